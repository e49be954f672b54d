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
