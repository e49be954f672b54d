//! Events that went through a sieve, or came from a pool or from polished grids, against those of the plain method.

use cfqcd_montecarlo::Task;
use itertools::Itertools;

use crate::rows::{Row, Sample, generate, generate_with_stop, mass, pt, rapidity, sum};
use crate::runs::{assert_agrees, assert_fits, drive, integrate, lhc, protons, run};

const PLAIN: u64 = 4000;

/// Whether the training of a card ends with a surrogate for its matrix element.
fn has_surrogate(card: &str) -> bool {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("adaptation.json");
    drive(&run(card), Task::Adaptation { out: out.clone() }).unwrap();
    let stored: serde_json::Value = serde_json::from_slice(&std::fs::read(out).unwrap()).unwrap();
    let surrogates = stored["adaptation"]["surrogates"].as_array();
    surrogates.is_some_and(|all| all.iter().any(|one| !one.is_null()))
}

fn finals(event: &[Row]) -> impl Iterator<Item = &Row> + Clone {
    event.iter().filter(|row| row.status == 1)
}

fn octaves(x: f64) -> i64 {
    (2.0 * x.log2()) as i64
}

/// Something about an event, as the number of a bin.
type Trait = (&'static str, fn(&[Row]) -> i64);

const TRAITS: [Trait; 11] = [
    ("the hardest p_T", |event| {
        octaves(finals(event).map(|row| pt(row.momentum)).fold(0.0, f64::max))
    }),
    ("the softest p_T", |event| {
        octaves(finals(event).map(|row| pt(row.momentum)).fold(1e9, f64::min).powi(4))
    }),
    ("the energy", |event| octaves(mass(sum(finals(event).map(|row| row.momentum))).powi(2))),
    ("the boost", |event| octaves(event[0].momentum[0])),
    ("the rapidities of the leptons", |event| {
        let leptons = finals(event).filter(|row| (11..17).contains(&row.pdg.abs()));
        leptons.fold(0, |bins, row| 32 * bins + (2.0 * rapidity(row.momentum).abs()) as i64)
    }),
    ("the least mass", |event| {
        let pairs = finals(event).tuple_combinations();
        octaves(pairs.map(|(a, b)| mass(sum([a.momentum, b.momentum]))).fold(1e9, f64::min).powi(2))
    }),
    ("flavors", |event| event.iter().map(|row| i64::from(row.pdg.abs())).sum()),
    ("the ranks of the quarks", |event| {
        let ranked = finals(event).sorted_by(|a, b| pt(a.momentum).total_cmp(&pt(b.momentum)));
        ranked.fold(0, |bits, row| 2 * bits + i64::from(row.pdg.abs() < 6))
    }),
    ("the places of the quarks", |event| {
        let slope = |row: &&Row| row.momentum[3] / row.momentum[0];
        let in_order =
            event[..2].iter().chain(finals(event).sorted_by(|a, b| slope(a).total_cmp(&slope(b))));
        in_order.fold(0, |bits, row| 2 * bits + i64::from((1..6).contains(&row.pdg)))
    }),
    ("helicities", |event| {
        let legs = event.iter().filter(|row| row.status != 2).take(4);
        legs.fold(0, |bits, row| 2 * bits + i64::from(row.helicity > 0.0))
    }),
    ("flows", |event| {
        let lines = event[..2].iter().flat_map(|row| row.lines).filter(|&line| line > 0.0);
        let end = |line| finals(event).position(|row| row.lines.contains(&line));
        lines.zip(1..).map(|(line, factor)| end(line).map_or(-1, |leg| leg as i64) * factor).sum()
    }),
];

/// Asserts that two samples have as many events, by proportion, in each bin of each trait.
fn assert_alike(what: &str, ours: &Sample, theirs: &Sample) {
    let repeats = ours.events.iter().duplicates_by(|event| event[0].momentum[0].to_bits()).count();
    assert!(100 * repeats < ours.events.len());
    let ratio = ours.events.len() as f64 / theirs.events.len() as f64;
    for (name, of) in TRAITS {
        let [ours, theirs] =
            [ours, theirs].map(|sample| sample.events.iter().counts_by(|event| of(event)));
        let bins =
            ours.iter().map(|(bin, &a)| (a as f64, theirs.get(bin).map_or(0.0, |&b| b as f64)));
        let bins = bins.filter(|(a, b)| a + b > 10.0 * (1.0 + ratio)).collect_vec();
        let chi2 = bins.iter().map(|(a, b)| (a - ratio * b).powi(2) / (ratio * (a + b))).sum();
        if bins.len() > 1 {
            assert_fits(&format!("{name} of {what}"), chi2, bins.len() - 1);
        }
    }
}

/// Dear sums go through a sieve unless `sum` is `exact`, and families with many jets share their points.
#[test]
fn sifted_events_are_those_of_the_plain_method() {
    for keys in [
        "process: u g > 5j",
        "process: u g > z u g g g, bias: {observable: pt_1, power: 2}",
        "process: p p > e+ ve j j j",
    ] {
        let card = format!("{keys}, precision: 0.05, {}", lhc());
        let plain = format!("{card}, sum: exact, seed: 2");
        assert!(has_surrogate(&card) && !has_surrogate(&plain), "{keys}");
        assert_alike(keys, &generate(&card, PLAIN), &generate(&plain, PLAIN));
    }
}

/// Many events get polished grids. Five gluons have a formula for their sum, unless `sum` is `exact`.
#[test]
fn polished_events_are_those_of_the_plain_method() {
    let card = format!("process: pp_3j, precision: 0.05, {}", lhc());
    assert_alike(
        &card,
        &generate(&card, 150_000),
        &generate(&format!("{card}, sum: exact, seed: 2"), PLAIN),
    );
}

/// A maximum that is far too low stands in for a rare large weight.
#[test]
fn a_run_with_too_many_repeats_draws_its_points_again() {
    let card = format!("process: pp_3j, precision: 0.05, {}", lhc());
    let again = generate_with_stop(&card, PLAIN, |stored| {
        let maximum = &mut stored["generation"]["maximum"];
        *maximum = (0.2 * maximum.as_f64().unwrap()).into();
    });
    assert_alike(&card, &again, &generate(&format!("{card}, seed: 2"), PLAIN));
    // The large weights would go missing if the points were new ones.
    let energies =
        |it: &Sample| it.events.iter().map(|rows| rows[0].momentum[0].to_bits()).collect_vec();
    let (first, second) = (energies(&generate(&card, PLAIN)), energies(&again));
    assert!(first != second && first.iter().filter(|it| second.contains(it)).count() > 100);
}

/// They also go through a checkpoint.
#[test]
#[ignore = "long: `cargo xtask validate` runs it"]
fn guided_events_are_those_of_the_plain_method() {
    let cuts = "pt_min: 30, eta_max: 5, dr_min: 0.4, lepton: {pt_min: 20, eta_max: 2.5}";
    let keys = format!("process: p p > e+ ve j j j, scale: ht/2, cuts: {{{cuts}}}");
    let card = format!("{keys}, precision: 0.02, {}", protons());
    let guided = generate_with_stop(&card, 300_000, |stored| {
        assert!(
            stored["adaptation"]["vegas"]
                .as_array()
                .unwrap()
                .iter()
                .any(|it| it["guide"].is_object())
        );
    });
    assert_alike(&keys, &guided, &generate(&format!("{card}, sum: exact, seed: 2"), 40_000));
}

/// Asserts that each family has the cross section that it has with points of its own.
fn assert_pool_agrees(keys: &str, precision: f64) {
    let card = format!("{keys}, precision: {precision}, {}", protons());
    let (pooled, plain) = (integrate(&card), integrate(&format!("{card}, sum: exact, seed: 2")));
    assert!(has_surrogate(&card), "{keys}");
    assert_agrees(&pooled, plain.sigma_pb, plain.error_pb);
    let pulls = pooled.subprocesses.iter().map(|own| {
        let its = plain.subprocesses.iter().find(|it| it.process == own.process).unwrap();
        assert!(own.error_pb < 0.3 * own.sigma_pb, "{}", own.process);
        (own.sigma_pb - its.sigma_pb) / own.error_pb.hypot(its.error_pb)
    });
    assert_fits(keys, pulls.map(|pull| pull * pull).sum(), plain.subprocesses.len());
}

const JETS: &str = "scale: ht/2, cuts: {pt_min: 30, eta_max: 5, dr_min: 0.4, leptons_m_min: 20}";

#[test]
fn families_that_share_their_points_keep_their_cross_sections() {
    assert_pool_agrees(&format!("process: p p > e+ e- j j, {JETS}"), 0.005);
    assert_pool_agrees(&format!("process: p p > 4j, {JETS}"), 0.01);
}

#[test]
#[ignore = "long: `cargo xtask validate` runs it"]
fn they_do_so_to_a_few_per_mille() {
    let chain = "process: 'p p > t t~ j j, t > b e+ ve', cut_decays: false";
    for process in ["process: p p > e+ e- j j j", "process: p p > t t~ j j j", chain] {
        assert_pool_agrees(&format!("{process}, {JETS}"), 0.004);
    }
    let matched = "process: p p > e+ ve j j j, matching: {xqcut: 20}, cuts: {eta_max: 5}";
    assert_pool_agrees(&format!("{matched}, alpha_s: {{mz: 0.13, loops: 2}}"), 0.004);
}

/// Each event then has had its chance from a handful of helicities.
#[test]
#[ignore = "long: `cargo xtask validate` runs it"]
fn events_of_seven_partons_are_those_of_the_plain_method() {
    for process in ["p p > 5j", "p p > t t~ j j j"] {
        let card = format!("process: {process}, precision: 0.05, {}", lhc());
        let plain = format!("{card}, sum: exact, seed: 2");
        assert_alike(process, &generate(&card, 50_000), &generate(&plain, PLAIN));
    }
}
