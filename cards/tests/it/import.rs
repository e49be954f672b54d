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
fn a_scale_that_nothing_depends_on_is_no_reason_to_refuse() {
    let run = "0 = lpp1\n0 = lpp2\n45 = ebeam1\n45 = ebeam2\n0 = ptl\n-1 = etal\n0 = drll";
    assert_imports(
        ["import model sm-no_masses\ngenerate e+ e- > mu+ mu-", run, ""],
        "process: e+ e- > mu+ mu-, sqrt_s: 90, scale: shat, alpha_s: {mz: 0.118, loops: 2}",
    );
}

#[test]
fn all_that_is_lacking_is_listed_at_once_and_flags_or_leniency_get_past_it() {
    let processes = "import model sm-ckm\nset complex_mass_scheme True\ngenerate p p > w+ h j\nadd process p p > t t~, t > w+ b";
    let cards = [
        processes,
        "1 = ickkw\n1 = etajmin\n$SETS = lhaid\nlhapdf = pdlabel\n3 = novelty",
        "DECAY 24 Auto",
    ];
    let lacking = [
        "complex_mass_scheme",
        "generate p p > t t~, t > w+ b",
        "decay 24",
        "CKM",
        "lhaid = $SETS",
        "clustered scale: the nearest is --scale ht/2",
        "etajmin = 1",
        "ickkw = 1",
        "novelty = 3",
    ];
    let said = imported(cards, &[], false).unwrap_err();
    assert!(lacking.iter().all(|setting| said.contains(setting)), "{said}");

    let flags = [("scale", "100"), ("pdf", "cteq6l1"), ("widths", "w+=2.1"), ("sqrt_s", "7 TeV")];
    let import = imported(cards, &flags, true).unwrap();
    assert_eq!((import.lacking.len(), import.card.sqrt_s), (lacking.len() - 3, 7000.0), "{import}");
    assert!(import.to_string().contains("\n# Left out: ickkw = 1: there is no MLM matching"));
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

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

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
