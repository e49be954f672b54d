//! The cards of MadGraph runs.

use std::fs;
use std::path::Path;

use cfqcd_cards::{Card, Import, Sources, import};
use proptest::prelude::*;

const FIVE_FLAVORS: &str =
    "import model sm-no_masses\ndefine p = 21 2 4 1 3 -2 -4 -1 -3 5 -5 # five\ndefine j = p\n";

/// A run card that changes as little as can be imported.
const PLAIN: &str = "3 = dynamical_scale_choice ! H_T/2\n.false. = use_syst\n5 = maxjetflavor\n";

const SET_UP: &str = "sqrt_s: 13000, pdf: NNPDF23_lo_as_0130_qed, alpha_s: {mz: 0.13, loops: 2}";

fn imported(cards: [&str; 3], flags: &[(&str, &str)], lenient: bool) -> Result<Import, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in ["proc", "run", "param"].into_iter().zip(cards) {
        if (name, text) != ("param", "") {
            fs::write(folder.path().join(format!("{name}_card.dat")), text).unwrap();
        }
    }
    let flags: Vec<_> = flags.iter().map(|&(key, value)| (key, value.into())).collect();
    import(folder.path(), &flags, lenient).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_imports(cards: [&str; 3], expected: &str) {
    let (found, expected) = (imported(cards, &[], false).unwrap(), format!("{{{expected}}}"));
    assert_eq!(found.card.to_string(), expected.parse::<Card>().unwrap().to_string());
    assert_eq!(found.to_string().parse::<Card>().unwrap(), found.card);
}

#[test]
fn cuts_go_to_the_legs_that_madgraph_applies_them_to() {
    let processes =
        format!("{FIVE_FLAVORS}generate p p > l+ l- j @1\nadd process p p > e+ ve \\\n j j @2");
    let run = format!(
        "{PLAIN}3d1 = ptj\n66 = mmll\n116 = mmllmax\n0 = drll\n50 = ptj1min\n25 = misset\n99 = pta\n7 = iseed"
    );
    assert_imports(
        [&processes, &run, ""],
        &format!(
            "process: [p p > l+ l- j, p p > e+ ve j j], {SET_UP}, scale: ht/2, seed: 7, cuts: {{\
             pt_min: 30, eta_max: 5, dr_min: 0.4, met_min: 25, jet1: {{pt_min: 50}}, \
             lepton: {{pt_min: 10, y_max: 2.5}}, jet lepton: {{dr_min: 0.4}}, \
             e+ e-: {{m_min: 66, m_max: 116}}, mu+ mu-: {{m_min: 66, m_max: 116}}}}"
        ),
    );
}

#[test]
fn the_default_model_has_four_flavors_and_the_card_its_inputs() {
    let run = "2 = dynamical_scale_choice\n0.25 = scalefact\nT = fixed_fac_scale\n80 = dsqrt_q2fact1\n\
               80 = dsqrt_q2fact2\n-1 = lpp2\n980 = ebeam1\n900 = ebeam2\nlhapdf = pdlabel\n315000 = lhaid\n\
               15 = ptb\n{6: 2.1} = eta_max_pdg\n";
    let params = "Block MASS\n 6 1.725d2 # top\n 24 79\nDECAY 23 2.5\n 1.0 2 11 -11\nBLOCK SMINPUTS\n 2 1.2e-5\n";
    assert_imports(
        ["define q = p / g\ngenerate q p > t t~ b b~", run, params],
        "process: q p~ > t t~ b b~, define: {q: u c d s u~ c~ d~ s~}, energies: [980, 900], pdf: 315000, \
         alpha_s: pdf, scale: {mu_r: ht/4, mu_f: 80}, masses: {t: 172.5, b: 4.7, ta-: 1.777}, \
         widths: {z: 2.5}, parameters: {gf: 1.2e-5}, variations: {scale: 9, pdf: all}, \
         cuts: {b: {pt_min: 15}, t: {y_max: 2.1}}",
    );
}

#[test]
fn masses_and_widths_that_madgraph_does_not_read_are_passed_over() {
    let processes = format!("{FIVE_FLAVORS}generate p p > t t~ j");
    let card = |params| imported([&processes, PLAIN, params], &[], false).unwrap().card;
    let unread = "BLOCK MASS\n6 170\n3 0.1\n12 1e-105\n21 1e-105\nDECAY 2 1e-105\nDECAY 22 1";
    assert_eq!(card(unread), card("BLOCK MASS\n6 170"));
}

#[test]
fn the_default_scale_is_the_clustered_one() {
    let run = "0 = lpp1\n0 = lpp2\n45 = ebeam1\n45 = ebeam2\n0 = ptl\n-1 = etal\n0 = drll";
    assert_imports(
        ["import model sm-no_masses\ngenerate e+ e- > mu+ mu-", run, ""],
        "process: e+ e- > mu+ mu-, sqrt_s: 90, scale: clustered, alpha_s: {mz: 0.118, loops: 2}",
    );
}

#[test]
fn all_that_is_lacking_is_listed_at_once_and_flags_or_leniency_get_past_it() {
    let processes = "import model sm-ckm\nset complex_mass_scheme True\ngenerate p p > w+ h j\nadd process p p > t t~ [QCD]";
    let cards = [
        processes,
        "2 = ickkw\n0 = dynamical_scale_choice\n1 = etajmin\n$SETS = lhaid\nlhapdf = pdlabel\n3 = novelty",
        "DECAY 24 scan:[1,2]",
    ];
    let lacking = [
        "complex_mass_scheme",
        "generate p p > t t~ [qcd]",
        "decay 24",
        "lhaid = $SETS",
        "a scale of one's own: the nearest is --scale ht/2",
        "etajmin = 1",
        "ickkw = 2",
        "novelty = 3",
    ];
    let said = imported(cards, &[], false).unwrap_err();
    assert!(lacking.iter().all(|setting| said.contains(setting)), "{said}");

    let flags = [("scale", "100"), ("pdf", "cteq6l1"), ("widths", "w+=2.1"), ("sqrt_s", "7 TeV")];
    let import = imported(cards, &flags, true).unwrap();
    assert_eq!((import.lacking.len(), import.card.sqrt_s), (lacking.len() - 3, 7000.0), "{import}");
    assert!(import.to_string().contains("\n# Left out: ickkw = 2: the only matching is MLM"));
}

#[test]
fn a_banner_and_a_process_folder_give_the_card_of_their_cards() {
    let processes = format!("{FIVE_FLAVORS}generate p p > t t~");
    let expected = imported([&processes, PLAIN, "BLOCK MASS\n6 170"], &[], false).unwrap().card;
    let folder = tempfile::tempdir().unwrap();
    let (events, cards) = (folder.path().join("events.lhe"), folder.path().join("Cards"));
    let banner = format!(
        "<LesHouchesEvents>\n<header>\n<MG5ProcCard>\n<![CDATA[\n{processes}\n]]>\n</MG5ProcCard>\n\
         <MGRunCard>\n{PLAIN}</MGRunCard>\n<slha>\nBLOCK MASS\n6 170\n</slha>\n</header>\n<init>\n"
    );
    fs::write(&events, banner.replace('\n', "\r\n")).unwrap();
    fs::create_dir(&cards).unwrap();
    for (name, text) in [
        ("proc_card_mg5", &*processes),
        ("tops_run_card", PLAIN),
        ("tops_customizecards", "set param_card mass 6 170"),
    ] {
        fs::write(cards.join(format!("{name}.dat")), text).unwrap();
    }
    for path in [&events, folder.path()] {
        assert_eq!(import(path, &[], false).unwrap().card, expected);
    }
}

#[test]
fn a_bound_on_the_coupling_of_higgs_bosons_to_photons_frees_the_other_orders() {
    for orders in ["HIW<=1", "HIG<=1 HIW=0"] {
        let commands = format!("import model heft\ngenerate g g > b b~ {orders}");
        let card = imported([&commands, PLAIN, ""], &[], false).unwrap().to_string();
        assert!(card.contains("process: g g > b b~ HIG<=1\n"), "{card}");
    }
}

#[test]
fn a_damaged_card_is_refused_by_file_and_line() {
    for (run, params, cause) in [
        ("# cuts\nmany = ptj", "", "run_card.dat:2: ptj takes a number"),
        ("maybe = use_syst", "", "run_card.dat:1: use_syst takes True or False"),
        (PLAIN, "BLOCK MASS\n6 heavy", "param_card.dat:2: expected a code and a number"),
        (PLAIN, "\n", "param_card.dat:1: this parameter card has no mass"),
        ("", "", "run_card.dat:1: this run card has no line"),
    ] {
        let said = imported(["generate p p > j j", run, params], &[], true).unwrap_err();
        assert!(said.contains(cause), "{said}");
    }
}

/// What a run with these commands and further lines of its run card lacks.
fn lacking(commands: &str, run: &str) -> String {
    let import = imported([commands, &format!("{PLAIN}{run}"), ""], &[], true).unwrap();
    import.lacking.join("\n")
}

#[test]
fn a_leg_keeps_its_width_where_it_can_resonate() {
    let commands = format!("{FIVE_FLAVORS}generate u u~ > z e+ e-");
    let card = imported([&commands, &format!("{PLAIN}92 = mmll"), ""], &[], false).unwrap().card;
    assert_eq!(card.widths["z"], cfqcd_cards::Width::Given(2.441404));
}

#[test]
fn a_massless_b_in_a_label_has_the_cuts_of_a_jet() {
    let commands = format!("{FIVE_FLAVORS}generate p p > z j");
    let card = |flavors| {
        let run = format!("{PLAIN}100 = ptj\n{flavors} = maxjetflavor");
        imported([&commands, &run, ""], &[], false).unwrap().card
    };
    assert_eq!(card(4), card(5));
}

#[test]
fn of_linked_keys_the_last_wins_and_entries_add_up() {
    let card = |lines: &str| {
        let run = format!("{PLAIN}{lines}");
        imported(["generate p p > t t~ z", &run, ""], &[], false).unwrap().card
    };
    for (written, meant) in [
        ("T = fixed_fac_scale1\nT = fixed_fac_scale2\nF = fixed_fac_scale", ""),
        ("F = fixed_fac_scale\nT = fixed_fac_scale1\nT = fixed_fac_scale2", "T = fixed_fac_scale"),
        ("nn23lo = pdlabel1\nnn23lo = pdlabel2\ncteq6l1 = pdlabel", "cteq6l1 = pdlabel"),
        ("nn23lo = pdlabel\ncteq6l1 = pdlabel1\ncteq6l1 = pdlabel2", "cteq6l1 = pdlabel"),
        ("6: 100 = pt_min_pdg\n23: 50 = pt_min_pdg", "{6: 100, 23: 50} = pt_min_pdg"),
        ("14000/2 = ebeam1\n7k = ebeam2", "7000 = ebeam1\n7000 = ebeam2"),
    ] {
        assert_eq!(card(written), card(meant), "{written}");
        assert_eq!(card(meant) == card(""), meant.is_empty());
    }
}

#[test]
fn what_would_change_the_result_is_reported() {
    let (tops, pair, lepton) =
        ("generate p p > t t~", "generate p p > e+ e-", "generate p p > e+ ve");
    assert_eq!([tops, pair, lepton].map(|commands| lacking(commands, "")), [""; 3]);
    for (commands, run, setting) in [
        (tops, "0.938 = ebeam2", "at rest"),
        (tops, "193.7 = mass_ion1", "mass_ion1"),
        (&format!("set complex_mass_scheme\n{tops}"), "", "complex_mass_scheme"),
        (&format!("{tops} --diagram_filter"), "", "--diagram_filter"),
        (&format!("{tops} --no_warning=duplicate"), "", "--no_warning=duplicate"),
        (&format!("customize_model\n{tops}"), "", "customize_model"),
        (&format!("import model sm-mine\n{tops}"), "", "the restriction is not known"),
        (pair, "100 = mmll\n80 = mmllmax", "veto"),
        (lepton, "20 = ptl2min", "ptl2min"),
        (tops, "20 = xqcut", "or xqcut"),
        (tops, "1 = ickkw\n20 = xqcut", "beside ickkw = 1"),
        (tops, "-1 = dynamical_scale_choice\n2 = ktscheme", "ktscheme"),
        (tops, "80 = polbeam1", "polbeam1"),
    ] {
        let said = lacking(commands, run);
        assert!(said.contains(setting), "{setting}: {said}");
    }
}

#[test]
fn edited_fortran_is_reported() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("Cards/proc_card_mg5.dat", "generate p p > t t~"),
        ("Cards/run_card.dat", PLAIN),
        ("MGMEVersion.txt", "3.5.7"),
        ("SubProcesses/cuts.f", "      passcuts = .false."),
        ("SubProcesses/dummy_fct.f", "      dummy_cuts = .false."),
    ] {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let said = import(folder.path(), &[], false).unwrap_err().to_string();
    assert!(said.contains("cuts.f") && said.contains("dummy_fct.f"), "{said}");
}

#[test]
fn a_restriction_decides_the_masses_and_what_a_proton_holds() {
    let card = |model: &str, params: &str| {
        let commands = format!("import model {model}\ngenerate p p > z h");
        imported([&commands, PLAIN, params], &[], false).unwrap().card.to_string()
    };
    assert!(card("sm-no_widths", "").contains("h: 120"));
    // The built-in `p` holds the massless quarks, so no label of the card's own takes its place.
    for (params, has_mass) in [("BLOCK MASS\n5 0\n6 173", false), ("BLOCK MASS\n5 4.7", true)] {
        let card = card("sm-mine", params);
        assert!(card.contains("b: 4.7") == has_mass && !card.contains("define"), "{card}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(64))]

    #[test]
    fn whatever_is_imported_reads_back_the_same(
        process in "generate (p p|e\\+ e-|g 21) > (j j|l\\+ vl|t t~|z|a b|\\PC{0,3})( @1| QED=2| / a|)",
        lines in "((-1|0|1|2.5|40|T|\\{6: 9\\}|\\PC{0,2}) = (ptj|etal|mmll|lpp1|ktdurham|pt_min_pdg|xptl|maxjetflavor|scalefact|x)\n){0,4}",
    ) {
        let banner = format!("<MG5ProcCard>{process}</MG5ProcCard><MGRunCard>1 = nevents\n{lines}</MGRunCard>");
        if let Ok(import) = Sources::of_banner(&banner, Path::new("banner")).and_then(|cards| cards.import(&[])) {
            prop_assert_eq!(import.to_string().parse::<Card>().unwrap(), import.card);
        }
    }
}
