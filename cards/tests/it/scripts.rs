//! MadGraph's scripts, with the defaults that it gives their processes.

use std::fs;

use cfqcd_cards::{Card, open};
use proptest::prelude::*;

const LHC: &str = "sqrt_s: 13000, pdf: NNPDF23_lo_as_0130_qed, alpha_s: {mz: 0.13, loops: 2}";
const WEIGHTS: &str = "variations: {scale: 9, pdf: all}";

fn opened(script: impl AsRef<[u8]>) -> Result<(Card, Option<u64>), String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("script.txt");
    fs::write(&path, script).unwrap();
    fs::write(folder.path().join("point.dat"), "Block MASS\n6 160").unwrap();
    open(Some(&path), &[]).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_means(script: &str, expected: &str) {
    let found = opened(format!("import model sm-no_masses\n{script}")).unwrap().0;
    assert_eq!(found.to_string(), format!("{{{expected}}}").parse::<Card>().unwrap().to_string());
    assert_eq!(found.to_string().parse::<Card>().unwrap(), found);
}

#[test]
fn the_beams_follow_from_the_process() {
    let (script, events) = opened("generate p p > t t~\noutput\nlaunch\n").unwrap();
    let card = format!(
        "{{process: p p > t t~, {LHC}, {WEIGHTS}, scale: clustered, masses: {{b: 4.7, ta-: 1.777}}}}"
    );
    assert_eq!((script.version, script, events), (3, card.parse().unwrap(), Some(10_000)));
    assert_means(
        "generate e+ e- > t t~\nlaunch\nset polbeam1 30\nset polbeam2 -80",
        "process: e+ e- > t t~, sqrt_s: 1000, scale: clustered, alpha_s: {mz: 0.118}, polarization: [0.3, -0.8]",
    );
    assert_means(
        "generate a a > t t~",
        &format!("process: a a > t t~, beams: p p, {LHC}, {WEIGHTS}, scale: clustered"),
    );
    let mixed = LHC.replace("sqrt_s: 13000", "energies: [1000, 6500]");
    assert_means(
        "generate ve p > ve j\nlaunch\nset use_syst F",
        &format!(
            "process: ve p > ve j, {mixed}, scale: clustered, polarization: [-1, 0], pt_min: 20, eta_max: 5"
        ),
    );
}

#[test]
fn further_jets_turn_the_matching_on() {
    let (jets, card) =
        ("generate p p > z @0\nadd process p p > z j j @1\n", "process: [p p > z, p p > z j j]");
    assert_means(jets, &format!("{card}, {LHC}, {WEIGHTS}, matching: {{xqcut: 30}}, eta_max: 5"));
    assert_means(
        &format!(
            "{jets}launch\nset use_syst F\nset xqcut = 15\nset alpsfact 2\nset auto_ptj_mjj F\nset ptj 5"
        ),
        &format!(
            "{card}, {LHC}, matching: {{xqcut: 15, alpsfact: 2, auto_ptj_mjj: false}}, pt_min: 5, eta_max: 5"
        ),
    );
    assert_eq!(opened("generate p p > z\nadd process p p > z h").unwrap().0.matching, None);
}

#[test]
fn answers_after_launch_reach_both_cards() {
    let answers = "shower=Pythia8\nanalysis = OFF\n0\n./point.dat\nset lhc 14\nset fixed_scale 80\nset MH 120\n\
                   set param_card decay 23 2.5\nset run_card use_syst False\nset no_parton_cut\nset ptheavy 50\ndone";
    let set_up = LHC.replace("13000", "14000");
    assert_means(
        &format!("generate p p > t t~ a\noutput tops\nlaunch tops\n{answers}"),
        &format!(
            "process: p p > t t~ a, {set_up}, scale: 80, masses: {{t: 160, h: 120}}, widths: {{z: 2.5}}, \
             cuts: {{heavy1: {{pt_min: 50}}}}"
        ),
    );
    let said =
        opened("generate p p > t t~\nlaunch\nmadspin=ON\nset novelty 1\nlaunch").unwrap_err();
    assert!(
        ["madspin=on", "novelty", "second launch"].iter().all(|it| said.contains(it)),
        "{said}"
    );
}

#[test]
fn isolation_and_ranks_are_carried_over() {
    assert_means(
        "generate p p > e+ ve mu+ mu- a j j\nlaunch\nset use_syst F\nset no_parton_cut\nset ptgmin 30\nset pta 50\n\
         set draj 1\nset r0gamma 0.3\nset ptl1min 40\nset ptl3min 5\nset mmnl 100\nset deltaeta 2",
        &format!(
            "process: p p > e+ ve mu+ mu- a j j, {LHC}, scale: clustered, cuts: {{leptons_m_min: 100, \
             photon: {{pt_min: 30, isolation: {{r: 0.3, electromagnetic: true}}}}, lepton1: {{pt_min: 40}}, \
             lepton: {{pt_min: 5}}, jet1 jet2: {{dy_min: 2, opposite: true}}}}"
        ),
    );
}

#[test]
fn a_script_is_read_however_it_was_saved() {
    let script = "# tops\nGENERATE p p > t t~ ; output\n  launch\n\tset nevents 2k  # few\n";
    let clean = opened("generate p p > t t~\nlaunch\nset nevents 2000").unwrap();
    let wide = format!("\u{feff}{script}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in
        [script.into(), format!("\u{feff}{}", script.replace('\n', "\r\n")).into_bytes(), wide]
    {
        assert_eq!(opened(saved).unwrap(), clean);
    }
}

#[test]
fn the_keys_of_a_matched_card_are_checked() {
    for (keys, cause) in [
        ("matching: {xqcut: 20}, scale: ht/2", "needs the clustered scale"),
        ("matching: {alpsfact: 2}", "lacks `xqcut`"),
        ("bias: {processes: [1, 2]}", "give one for each"),
        ("polarization: [30, -80]", "80% is 0.8"),
        ("cuts: {jet: {isolation: {r: 0.4}}}", "only `photon`"),
    ] {
        let said =
            format!("{{process: e+ e- > t t~, sqrt_s: 500, {keys}}}").parse::<Card>().unwrap_err();
        assert!(said.to_string().contains(cause), "{said}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(64))]

    #[test]
    fn whatever_a_script_gives_reads_back_the_same(
        processes in "generate (p p|e\\+ e-|a a|ve|) > (z|t t~|a j|\\PC{0,3})(\nadd process p p > z j)?",
        answers in "(set (xqcut|ickkw|lhc|mt|ptgmin|xn|polbeam1|alpsfact|\\PC{0,2})( |=)(-1|0|1|40|T|\\PC{0,2})\n){0,4}",
    ) {
        if let Ok((card, _)) = opened(format!("{processes}\nlaunch\n{answers}")) {
            prop_assert_eq!(card.to_string().parse::<Card>().unwrap(), card);
        }
    }
}

#[test]
fn chains_bring_their_keys() {
    let keys = "sqrt_s: 1000, scale: clustered, alpha_s: {mz: 0.118}";
    assert_means(
        "generate e+ e- > z{0} h, z > ve ve~\nlaunch\nset bwcutoff 5\nset me_frame 3,4\nset time_of_flight 0.5",
        &format!(
            "process: 'e+ e- > z{{0}} h, z > ve ve~', {keys}, resonance_window: 5, cut_decays: false, \
             frame: [3, 4], time_of_flight: 0.5"
        ),
    );
}

#[test]
fn a_restriction_brings_the_mixing_of_quarks() {
    let card = opened("import model sm-ckm_no_b_mass\ngenerate p p > t j\nlaunch\nset wt auto")
        .unwrap()
        .0
        .to_string();
    assert!(
        ["lamws: 0.2253", "etaws: 0.341", "t: auto"].iter().all(|key| card.contains(key)),
        "{card}"
    );
}

#[test]
fn the_decays_of_madspin_become_chains() {
    let folder = tempfile::tempdir().unwrap();
    let open_with = |madspin: &str| {
        for (name, text) in [
            ("proc_card.dat", "generate p p > t t~\nadd process p p > t t~ z"),
            ("run_card.dat", "6500 = ebeam1\n6500 = ebeam2"),
            ("madspin_card.dat", madspin),
        ] {
            fs::write(folder.path().join(name), text).unwrap();
        }
        open(Some(folder.path()), &[]).map(|opened| opened.0).map_err(|error| error.to_string())
    };
    let card =
        open_with("set BW_cut 8\ndecay t > w+ b, w+ > e+ ve\ndecay z > e+ e-\nlaunch").unwrap();
    assert_eq!(
        card.process.entries(),
        ["p p > t t~, (t > w+ b, w+ > e+ ve)", "p p > t t~ z, (t > w+ b, w+ > e+ ve), z > e+ e-"]
    );
    assert_eq!(card.resonance_window, 8.0);
    assert!(open_with("set spinmode none\ndecay t > w+ b").unwrap_err().contains("spinmode"));
}

const UFO: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../runtime/reference/ufo");

#[test]
fn a_ufo_model_takes_its_inputs_by_block_and_by_name() {
    let edits = "set use_syst F\nset mass 1000021 500\nset MIX 2 0.3\nset yL = 0.1\nset width go auto\nset WSQ 1.5";
    let (card, _) = opened(format!(
        "import model {UFO}/superpartners\ngenerate g g > go go, go > u ul~\nlaunch\n{edits}"
    ))
    .unwrap();
    let inputs = "parameters: {mgo: 500, yl: 0.1, yr: 0.3}, widths: {go: auto}, cut_decays: false";
    let expected = format!(
        "{{process: 'g g > go go, go > u ul~', model: {UFO}/superpartners, {LHC}, scale: clustered, {inputs}}}"
    );
    assert_eq!(card.to_string(), expected.parse::<Card>().unwrap().to_string());
}

#[test]
fn the_flag_for_a_ufo_model_serves_a_script_that_imports_none() {
    let (folder, model) = (tempfile::tempdir().unwrap(), format!("{UFO}/superpartners"));
    let (path, script) =
        (folder.path().join("script.txt"), "generate g g > go go\nlaunch\nset mgo 500");
    fs::write(&path, script).unwrap();
    let flagged = open(Some(&path), &[("model", model.as_str().into())]).unwrap().0;
    let imported = opened(format!("import model {model}\n{script}")).unwrap().0;
    assert_eq!(flagged.to_string(), imported.to_string());
}

#[test]
fn an_interference_has_half_of_ht_and_a_reweighting_card_names_points() {
    let folder = tempfile::tempdir().unwrap();
    let points = "change rwgt_dir rwgt\nlaunch --rwgt_name=Strong\n set wilson 4 2\n set cV8 -1\nlaunch\nset decay 6 auto\n";
    fs::write(folder.path().join("points.dat"), points).unwrap();
    let script = format!(
        "import model {UFO}/contacts\ngenerate u u~ > t t~ NP=1 NP^2==1\nlaunch\nreweight=ON\npoints.dat"
    );
    fs::write(folder.path().join("script.txt"), script).unwrap();
    let (card, _) = open(Some(&folder.path().join("script.txt")), &[]).unwrap();
    let points = "variations: {parameters: {Strong: {cdip: 2, cv8: -1}, rwgt_2: {wt: auto}}}";
    let expected = format!(
        "{{process: u u~ > t t~ NP=1 NP^2==1, model: {UFO}/contacts, {LHC}, scale: ht/2, {points}}}"
    );
    assert_eq!(card.to_string(), expected.parse::<Card>().unwrap().to_string());
}

#[test]
fn parameters_that_differ_only_by_their_case_stay_apart() {
    let folder = tempfile::tempdir().unwrap();
    for file in fs::read_dir(format!("{UFO}/contacts")).unwrap().flatten() {
        let text = fs::read_to_string(file.path()).unwrap().replace("MX", "Mt");
        fs::write(folder.path().join(file.file_name()), text).unwrap();
    }
    let card = |parameters: &str| {
        let keys = [
            ("model", folder.path().to_str().unwrap()),
            ("sqrt_s", "1000"),
            ("parameters", parameters),
        ];
        Card::load(Some("u u~ > t t~".as_ref()), &keys.map(|(key, text)| (key, text.into())))
    };
    for (parameters, masses) in [("MT=180", [180.0, 50.0]), ("Mt=60", [173.0, 60.0])] {
        let stored: Card = card(parameters).unwrap().to_string().parse().unwrap();
        let model = stored.model(&Default::default()).unwrap();
        assert_eq!(["t", "xd"].map(|name| model.mass_of(model.field(name).unwrap())), masses);
    }
    assert!(card("mt=60").unwrap_err().to_string().contains("MT and Mt"));
}
