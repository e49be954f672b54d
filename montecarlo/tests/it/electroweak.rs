//! Cross sections beyond QCD, against MadEvent and closed formulas.

use std::f64::consts::{PI, SQRT_2};

use crate::formulas::{Boson, FERMI, Fermion, Protons, Z, Z_MASS, annihilation, integral};
use crate::runs::{assert_agrees, assert_honest, cross_section, integrate, protons, run};
use crate::{pypi, runs};

/// MadGraph5_aMC@NLO 3.5.7 interpolates the PDF its own way, and drops spacelike widths.
const MADEVENT_OFFSET: f64 = 0.015;

#[test]
fn cards_of_up_to_three_final_legs_give_madevents_values() {
    let cases: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../madevent.json")).unwrap();
    let is_quick = |case: &serde_json::Value| {
        let words = case["card"]["process"].as_str().unwrap().split(' ');
        words.filter(|word| !word.contains('=')).count() <= 6
    };
    let quick: Vec<_> = cases.into_iter().filter(is_quick).collect();
    assert_eq!(quick.len(), 12);
    for mut case in quick {
        if let Some(set) = case["card"].get_mut("pdf") {
            *set = pypi::pdf_dir().join(set.as_str().unwrap()).to_str().into();
        }
        let card = case["card"].to_string();
        let ours = integrate(&format!("{}, precision: 0.005", &card[1..card.len() - 1]));
        let [theirs, error] = ["pb", "error_pb"].map(|key| case[key].as_f64().unwrap());
        let allowed = MADEVENT_OFFSET * theirs + 3.0 * error.hypot(ours.error_pb);
        assert!((ours.sigma_pb - theirs).abs() < allowed, "MadEvent has {theirs}: {ours}");
    }
}

#[test]
fn muon_pairs_follow_the_formula_across_the_z_peak() {
    let lepton = Fermion::standard(-1.0);
    for energy in [10.0, 88.0, Z_MASS, 94.0, 500.0] {
        let ours =
            integrate(&format!("process: e+ e- > mu+ mu-, sqrt_s: {energy}, precision: 0.001"));
        assert_agrees(&ours, annihilation(lepton, lepton, &Z, energy * energy).0, 0.0);
    }
}

#[test]
fn one_z_follows_the_formula_also_between_unequal_beams() {
    let (formula, card) = (Protons::open(), "process: p p > z, scale: 91.188, precision: 0.001");
    assert_agrees(&integrate(&format!("{card}, {}", protons())), formula.z([-9.0, 9.0]), 0.0);
    let beams = format!("energies: [26000, 1625], {}", runs::pdf(Protons::SET));
    let central = integrate(&format!("{card}, {beams}, cuts: {{z: {{y_max: 2.5}}}}"));
    assert_agrees(&central, formula.z([-2.5, 2.5].map(|y| y - 4f64.ln())), 0.0);
}

#[test]
fn a_users_resonance_is_found() {
    let (boson, muon) =
        (Boson { mass: 550.0, width: 5.0 }, Fermion(0.307953767, [0.183041957, -0.175203602]));
    let quarks = [
        Fermion(0.102651256, [0.299844359, -0.058401201]),
        Fermion(-0.205302511, [-0.241443158, 0.116802402]),
    ];
    let formula = Protons::open();
    let expected = integral(300f64.ln(), 5000f64.ln(), 2000, |log| {
        let of = |flavor: usize| {
            let (sigma, _) = annihilation(quarks[flavor - 1], muon, &boson, (2.0 * log).exp());
            2.0 * sigma / 3.0 * formula.luminosity(flavor, log.exp(), [-9.0, 9.0])
        };
        of(1) + of(2)
    });
    let card = format!("process: p p > mu+ mu-, {}, {}, scale: 91.188", runs::zprime(), protons());
    let rest = "widths: {zp: 5}, cuts: {mu+ mu-: {m_min: 300}}, precision: 0.002";
    assert_agrees(&integrate(&format!("{card}, {rest}")), expected, 0.0);
}

#[test]
fn a_higgs_boson_of_6_mev_is_found() {
    let card =
        format!("model: heft, masses: {{b: 4.7}}, scale: 125, precision: 0.002, {}", protons());
    let stable = integrate(&format!("process: g g > h, {card}"));
    let speed = (1.0 - (2.0 * 4.7 / 125f64).powi(2)).sqrt();
    let share = 3.0 * SQRT_2 * FERMI * 4.7 * 4.7 * 125.0 * speed.powi(3) / (8.0 * PI) / 6.382339e-3;
    let decayed = integrate(&format!("process: g g > b b~ QCD=0, {card}"));
    assert_agrees(&decayed, share * stable.sigma_pb, share * stable.error_pb);
}

/// The values are integrals of the closed formulas for heavy quarks.
#[test]
fn cuts_act_on_heavy_quarks() {
    let card = format!("precision: 0.002, {}", protons());
    let bottoms = "process: p p > b b~, masses: {b: 4.7}, cuts: {b: {pt_min: 100, eta_max: 2.5}}";
    assert_agrees(&integrate(&format!("{card}, {bottoms}")), 3776.0, 0.5);
    let tops = "process: p p > t t~, cuts: {t: {pt_min: 500}}";
    assert_agrees(&integrate(&format!("{card}, {tops}")), 1.974, 0.0005);
}

#[test]
fn a_process_of_labels_is_the_sum_of_its_subprocesses() {
    let card = format!("{}, cuts: {{pt_min: 30, dr_min: 0.4}}, precision: 0.005", protons());
    let whole =
        integrate(&format!("process: q q > w+ x x, define: {{q: u d~, x: g u d d~}}, {card}"));
    let parts =
        ["u d~ > w+ g g", "u d~ > w+ d d~", "d~ u > w+ g g", "d~ u > w+ d d~", "u u > w+ u d"];
    let parts = parts.map(|process| integrate(&format!("process: {process}, {card}")));
    let error = parts.iter().fold(0.0, |error: f64, part| error.hypot(part.error_pb));
    assert_agrees(&whole, parts.iter().map(|part| part.sigma_pb).sum(), error);
}

#[test]
fn sampled_sums_and_flat_phase_space_agree_with_the_default() {
    let cuts = "cuts: {pt_min: 20, dr_min: 0.6, lepton: {pt_min: 15}, e+ e-: {m_min: 40}}";
    for process in ["u u~ > e+ e- g g, widths: {z: 25}", "u d~ > w+ z g", "u u > u u z"] {
        let card = format!("process: {process}, sqrt_s: 400, {cuts}");
        let exact = integrate(&format!("{card}, sum: exact, precision: 0.005"));
        let sampled = integrate(&format!("{card}, sum: sampled, seed: 2"));
        assert_agrees(&sampled, exact.sigma_pb, exact.error_pb);
        let mut flat = run(&format!("{card}, seed: 3"));
        flat.phase_space = cfqcd_montecarlo::PhaseSpace::Rambo;
        assert_agrees(&cross_section(&flat).unwrap(), exact.sigma_pb, exact.error_pb);
    }
}

/// Unlike beams would show a remnant that is drawn in the wrong frame.
#[test]
fn fusion_gives_what_flat_phase_space_does() {
    let beams = format!("energies: [300, 700], {}, scale: 100", runs::pdf(Protons::SET));
    for process in ["u d > u d h QCD=0", "u u > w+ w+ d d QCD=0", "u d > u d h h h QCD=0"] {
        let card = format!("process: {process}, {beams}, cuts: {{pt_min: 20}}");
        let mut flat = run(&format!("{card}, precision: 0.01"));
        flat.phase_space = cfqcd_montecarlo::PhaseSpace::Rambo;
        let result = integrate(&format!("{card}, precision: 0.005"));
        assert_agrees(&cross_section(&flat).unwrap(), result.sigma_pb, result.error_pb);
    }
}

#[test]
fn alpha_s_runs_in_an_amplitude_of_mixed_orders() {
    let card = "process: u d > u d QED=2, sqrt_s: 2000, precision: 0.002, \
                cuts: {jet: {pt_min: 799, pt_max: 801}}";
    let at_800 = 0.118 / (1.0 + 0.118 * 23.0 / (6.0 * PI) * (800.0 / 91.1876f64).ln());
    let fixed = integrate(&format!("{card}, alpha_s: {at_800}"));
    let running = integrate(&format!("{card}, alpha_s: {{mz: 0.118, loops: 1}}, seed: 2"));
    assert_agrees(&running, fixed.sigma_pb, fixed.error_pb);
}

#[test]
#[ignore = "long: `cargo xtask validate` runs it"]
fn errors_with_two_resonances_are_honest() {
    let card = "process: u d~ > e+ ve mu+ mu-, sqrt_s: 300, cuts: {mu+ mu-: {m_min: 20}}";
    let long = integrate(&format!("{card}, precision: 0.001, seed: 0"));
    assert_honest(card, 100, long.sigma_pb, long.error_pb);
}

#[test]
fn open_poles_are_refused_with_the_cut_that_closes_them() {
    let (protons, leptons) = (protons(), "sqrt_s: 200".to_owned());
    for (process, beams, cuts, remedy) in [
        ("p p > e+ e- j", &protons, "pt_min: 30, lepton: {pt_min: 20}", "e+ e-: {m_min"),
        ("p p > e+ e-", &protons, "", "lepton: {pt_min"),
        ("e+ e- > mu+ mu- a", &leptons, "", "photon: {pt_min"),
        ("e+ e- > mu+ mu- a", &leptons, "photon: {pt_min: 5}, mu+ mu-: {m_min: 9}", "{dr_min"),
        ("e+ e- > e+ e-", &leptons, "", "t-channel"),
        (
            "e+ e- > z mu+ mu-",
            &"sqrt_s: 300, widths: {z: 0}".to_owned(),
            "mu+ mu-: {m_min: 9}",
            "widths: {z",
        ),
    ] {
        let card = format!("process: {process}, {beams}, cuts: {{{cuts}}}");
        let message = cross_section(&run(&card)).unwrap_err().to_string();
        assert!(message.contains("infinite") && message.contains(remedy), "{card}: {message}");
    }
    integrate(&format!("process: p p > e+ e-, {protons}, cuts: {{lepton: {{pt_min: 20}}}}"));
    integrate(&format!("process: u u~ > e+ ve mu- vm~, {leptons}"));
}
