//! Cuts and histograms by selector, against what is counted in a sample of events.

use std::f64::consts::PI;

use cfqcd_montecarlo::{Driver, Task};
use cfqcd_runtime::Momentum;
use itertools::Itertools;

use crate::rows::{Row, find, generate, mass, pt, rapidity, sum};
use crate::runs::{assert_agrees, assert_fits, integrate, protons, run};

const EVENTS: u64 = 10_000;
const PROCESS: &str = "process: u d~ > e+ ve a g g, sqrt_s: 400";
const LOOSE: &str = "kt_min: 30, photon: {pt_min: 20}, lepton photon: {dr_min: 0.5}";

struct Legs {
    lepton: Momentum,
    neutrino: Momentum,
    photon: Momentum,
    /// The harder first.
    jets: [Momentum; 2],
}

impl Legs {
    fn of(event: &[Row]) -> Self {
        let [lepton, neutrino, photon] =
            [-11, 12, 22].map(|pdg| find(event, pdg).unwrap().momentum);
        let jets = event.iter().filter(|row| row.pdg == 21).map(|row| row.momentum);
        let jets = jets.sorted_by(|&a, &b| pt(b).total_cmp(&pt(a))).collect_array().unwrap();
        Self { lepton, neutrino, photon, jets }
    }
}

fn distance(a: Momentum, b: Momentum) -> f64 {
    let phi = (a[2].atan2(a[1]) - b[2].atan2(b[1])).abs();
    (rapidity(a) - rapidity(b)).hypot(phi.min(2.0 * PI - phi))
}

#[test]
fn cuts_and_histograms_take_the_share_of_the_events_that_they_should() {
    let bins = "histograms: {met: {min: 0, max: 100, bins: 4}}";
    let sample =
        generate(&format!("{PROCESS}, cuts: {{{LOOSE}}}, {bins}, precision: 0.005"), EVENTS);
    let events = sample.events.iter().map(|event| Legs::of(event)).collect_vec();
    let (total, count) = (sample.result.sigma_pb, EVENTS as f64);
    let counted = |passes: &dyn Fn(&Legs) -> bool| {
        let share = events.iter().filter(|legs| passes(legs)).count() as f64 / count;
        (
            share * total,
            (total * (share * (1.0 - share) / count).sqrt()).hypot(share * sample.result.error_pb),
        )
    };

    type Cut = (&'static str, fn(&Legs) -> bool);
    let cuts: [Cut; 8] = [
        ("ht_min: 90, ht_max: 140", |l| (90.0..140.0).contains(&(pt(l.jets[0]) + pt(l.jets[1])))),
        ("met_min: 50", |l| pt(l.neutrino) > 50.0),
        ("jet1: {pt_min: 60, pt_max: 90}, jet2: {eta_max: 1}", |l| {
            (60.0..90.0).contains(&pt(l.jets[0])) && rapidity(l.jets[1]).abs() < 1.0
        }),
        ("e-: {y_max: 1, pt_max: 60}", |l| rapidity(l.lepton).abs() < 1.0 && pt(l.lepton) < 60.0),
        ("jet jet: {m_min: 80, m_max: 150}", |l| (80.0..150.0).contains(&mass(sum(l.jets)))),
        ("jet1 jet2: {dy_min: 2.5}", |l| (rapidity(l.jets[0]) - rapidity(l.jets[1])).abs() > 2.5),
        ("e+ ve: {pt_min: 40, pt_max: 90}", |l| {
            (40.0..90.0).contains(&pt(sum([l.lepton, l.neutrino])))
        }),
        ("jet photon: {dr_min: 2}", |l| l.jets.iter().all(|&jet| distance(jet, l.photon) > 2.0)),
    ];
    for (cut, passes) in cuts {
        let (expected, error) = counted(&passes);
        assert!(expected < 0.8 * total, "{cut} takes too little to be seen");
        let card = format!("{PROCESS}, cuts: {{{LOOSE}, {cut}}}, precision: 0.015, seed: 2");
        assert_agrees(&integrate(&card), expected, error);
    }

    type Observable = (&'static str, fn(&Legs) -> f64);
    let observables: [Observable; 5] = [
        ("pt_lepton1", |l| pt(l.lepton)),
        ("eta_photon1", |l| rapidity(l.photon)),
        ("met", |l| pt(l.neutrino)),
        ("m_colorless", |l| mass(sum([l.lepton, l.neutrino, l.photon]))),
        ("pt_colorless", |l| pt(sum(l.jets))),
    ];
    let histograms = sample.result.histograms();
    for (name, value) in observables {
        let histogram = histograms.iter().find(|histogram| histogram.name() == name).unwrap();
        let pulls = histogram.bins().filter(|bin| bin.sigma > 0.01 * total).map(|bin| {
            let (expected, error) = counted(&|legs| (bin.low..bin.high).contains(&value(legs)));
            ((bin.sigma - expected) / bin.error.hypot(error)).powi(2)
        });
        let pulls = pulls.collect_vec();
        assert_fits(name, pulls.iter().sum(), pulls.len());
        if name == "met" {
            assert!(histogram.bins().skip(1).map(|bin| bin.low).eq([0.0, 25.0, 50.0, 75.0, 100.0]));
        }
    }
}

#[test]
fn the_warning_on_an_idle_cut_names_the_selector_that_was_meant() {
    let run = run(&format!("process: p p > t t~, {}, alpha_s: 0.13, pt_min: 100", protons()));
    let driver = Driver::new(&run, Task::CrossSection { out: None }).unwrap();
    assert!(matches!(driver.warnings(), [warning] if warning.contains("`t: {pt_min: 100}`")));
}

/// Asserts that a cut leaves the share of the events that pass it, and no others.
fn assert_leaves(card: &str, cut: &str, passes: impl Fn(&[Row]) -> bool) {
    let [all, left] = ["", cut]
        .map(|cut| generate(&format!("{}, precision: 0.005", card.replace("CUT", cut)), 3000));
    assert!(left.events.iter().all(|event| passes(event)), "{cut}");
    let share = all.events.iter().filter(|event| passes(event)).count() as f64 / 3000.0;
    assert!((0.05..0.9).contains(&share), "{cut} leaves {share}");
    let error = (share * (1.0 - share) / 3000.0).sqrt().hypot(0.005 * share);
    assert_agrees(&left.result, share * all.result.sigma_pb, error * all.result.sigma_pb);
}

fn finals(event: &[Row], is_wanted: impl Fn(i32) -> bool) -> Vec<Momentum> {
    let rows = event.iter().filter(|row| row.status == 1 && is_wanted(row.pdg.abs()));
    rows.map(|row| row.momentum).sorted_by(|a, b| pt(*b).total_cmp(&pt(*a))).collect()
}

#[test]
fn a_photon_is_isolated_by_frixiones_cone() {
    let cuts =
        "cuts: {pt_min: 10, dr_min: 0.2, jet photon: {dr_min: 0.1}, photon: {pt_min: 40, CUT}}";
    let card = format!("process: u u~ > a d d~ QED=1, sqrt_s: 300, {cuts}");
    assert_leaves(&card, "isolation: {r: 1.5, n: 2, epsilon: 0.7}", |event| {
        let (photon, jets) = (finals(event, |code| code == 22)[0], finals(event, |code| code < 6));
        let distance = |p: Momentum| {
            let cos = (p[1] * photon[1] + p[2] * photon[2]) / (pt(p) * pt(photon));
            cos.clamp(-1.0, 1.0).acos().hypot(rapidity(p) - rapidity(photon))
        };
        jets.iter().map(|&jet| distance(jet)).filter(|&dr| dr < 1.5).all(|dr| {
            let inside: f64 =
                jets.iter().filter(|&&jet| distance(jet) <= dr).map(|&jet| pt(jet)).sum();
            inside <= 0.7 * pt(photon) * ((1.0 - dr.cos()) / (1.0 - 1.5f64.cos())).powi(2)
        })
    });
}

#[test]
fn leptons_and_heavy_particles_are_ranked_and_jets_lie_in_opposite_hemispheres() {
    let card = format!(
        "process: u d~ > e+ ve mu+ mu- / a, {}, cuts: {{lepton: {{pt_min: 10}}, CUT}}",
        protons()
    );
    assert_leaves(&card, "lepton2: {pt_min: 45}, leptons_m_min: 250", |event| {
        let all = mass(sum(finals(event, |_| true)));
        pt(finals(event, |code| code % 2 == 1)[1]) >= 45.0 && all >= 250.0
    });
    let card = "process: g g > t t~ h, sqrt_s: 1000, cuts: {CUT}";
    assert_leaves(card, "heavy1: {pt_min: 300}", |event| pt(finals(event, |_| true)[0]) >= 300.0);
    let card =
        format!("process: g g > g g g, {}, cuts: {{pt_min: 100, dr_min: 0.4, CUT}}", protons());
    assert_leaves(&card, "jet1 jet2: {dy_min: 1, opposite: true}", |event| {
        let [a, b] = [0, 1].map(|rank| rapidity(finals(event, |_| true)[rank]));
        a * b < 0.0 && (a - b).abs() >= 1.0
    });
}
