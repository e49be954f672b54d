//! Widths from the decays of a model, and what runs make of them.

use std::f64::consts::{PI, SQRT_2};
use std::ops::ControlFlow;

use cfqcd_montecarlo::{Driver, Task, Width};

use crate::rows::{find, generate};
use crate::runs::{assert_agrees, integrate, run};

fn width(what: &str, keys: &[(&str, &str)]) -> Width {
    let keys: Vec<_> = keys.iter().map(|&(key, value)| (key, value.into())).collect();
    Width::of(what, &keys, Default::default(), |_| ControlFlow::Continue(())).unwrap()
}

fn warnings(card: &str) -> String {
    Driver::new(&run(card), Task::CrossSection { out: None }).unwrap().warnings().join("\n")
}

#[test]
fn the_width_of_the_top_quark_follows_its_mass() {
    for mass in [173.0_f64, 500.0] {
        let ratio = (80.419002 / mass).powi(2);
        let expected = 1.16639e-5 * mass.powi(3) * (1.0 - ratio).powi(2) * (1.0 + 2.0 * ratio)
            / (8.0 * SQRT_2 * PI);
        let found = width("t", &[("masses", &format!("{{t: {mass}}}"))]).width_gev;
        assert!((found / expected - 1.0).abs() < 1e-7, "{found}, not {expected}");
    }
}

#[test]
fn the_formulas_of_all_structures_agree_with_the_kernels() {
    let zprime = concat!(env!("CARGO_MANIFEST_DIR"), "/../runtime/reference/zprime");
    let mut checked = 0;
    for (particle, keys) in [
        ("h", &[("model", "heft"), ("masses", "{h: 400}")][..]),
        ("z", &[("masses", "{b: 30, z: 300, w+: 70}")]),
        ("w+", &[("masses", "{t: 50, b: 20}"), ("parameters", "{LAMWS: 0.2}")]),
        ("t", &[("masses", "{b: 30}")]),
        ("zp", &[("model", zprime)]),
    ] {
        for channel in width(particle, keys).channels {
            let expected = width(&channel.process, keys).width_gev;
            assert!(
                (channel.width_gev / expected - 1.0).abs() < 1e-9,
                "{channel:?}, not {expected}"
            );
            checked += 1;
        }
    }
    assert!(checked > 25);
}

#[test]
fn the_muon_decays_as_fermi_says() {
    let found = width("mu- > e- ve~ vm", &[("masses", "{mu-: 0.10566}")]);
    let expected = 1.16639e-5_f64.powi(2) * 0.10566_f64.powi(5) / (192.0 * PI.powi(3));
    assert!((found.width_gev - expected).abs() < 4.0 * found.error_gev, "{found}");
    assert!(found.error_gev < 0.0011 * expected);
}

#[test]
fn an_automatic_width_makes_the_branching_ratios_add_up() {
    let keys = "sqrt_s: 1000, precision: 0.003, masses: {h: 135, b: 4.7}";
    let production = integrate(&format!("process: e+ e- > z h, {keys}"));
    let chain =
        integrate(&format!("process: 'e+ e- > z h, h > b b~', widths: {{h: auto}}, {keys}"));
    let inside = 2.0 / PI * 30_f64.atan();
    assert_agrees(&chain, inside * production.sigma_pb, production.error_pb);
}

#[test]
fn a_width_under_the_open_decays_gets_a_warning() {
    let card = "process: 'e+ e- > z h, h > w+ w-', sqrt_s: 1000, masses: {h: 400}";
    assert!(warnings(card).contains("`widths: {h: auto}`"));
    assert_eq!(warnings(&format!("{card}, widths: {{h: auto}}")), "");
}

#[test]
fn a_higgs_diagram_that_a_massless_fermion_lacks_gets_a_warning() {
    let card = "process: e+ e- > ve ve~ ta+ ta-, sqrt_s: 250, cuts: {ta+ ta-: {m_min: 100}, lepton: {pt_min: 10}}";
    assert!(warnings(card).contains("h couples to ta-"), "{}", warnings(card));
    assert_eq!(warnings(&format!("{card}, masses: {{ta-: 1.777}}")), "");
}

#[test]
fn a_long_lived_particle_gets_its_lifetime() {
    // ħc/Γ is 1.973 mm.
    let card =
        "process: 'e+ e- > z h, h > b b~', sqrt_s: 250, masses: {b: 1e-5}, widths: {h: 1e-13}";
    let lifetimes = |keys: &str| -> Vec<f64> {
        let events = generate(&format!("{card}{keys}"), 2000).events;
        assert!(events.iter().all(|event| find(event, 23).unwrap().lifetime == 0.0));
        events.iter().map(|event| find(event, 25).unwrap().lifetime).collect()
    };
    assert!(lifetimes("").iter().all(|&lifetime| lifetime == 0.0));
    let mean = lifetimes(", time_of_flight: 1e-6").iter().sum::<f64>() / 2000.0;
    assert!((mean / 1.973 - 1.0).abs() < 4.0 / 2000_f64.sqrt(), "{mean}");
}
