//! MLM matching: its weight, its tags, and Pythia's matching of the manual's sample.

use cfqcd_montecarlo::{Run, merge};
use cfqcd_pdf::{GLUON, Pdf, Running};
use itertools::Itertools;

use crate::formulas::Protons;
use crate::pypi;
use crate::rows::{generate, mass, pt, sum};
use crate::runs::{assert_agrees, drive, events, integrate, protons, run};

const RUNNING: &str = "alpha_s: {mz: 0.13, loops: 2}";

/// Events at a fixed scale, weighted by hand. The gluon has an antiquark after it, whichever beam it
/// is in, since the quark is too soft and too near it to have emitted the Z boson.
#[test]
fn a_branching_has_its_own_coupling_and_its_ratio_of_densities() {
    let (set, running) = (
        Pdf::open(pypi::pdf_dir().join(Protons::SET).to_str().unwrap()).unwrap(),
        Running::new(0.13, 2),
    );
    let xf = |parton: usize, x: f64, scale: f64| set.of_x(scale)(x)[parton];
    let cuts = "cuts: {pt_min: 10, jet: {pt_max: 15}, jet z: {dy_min: 2.5}}";
    for (process, gluon) in [("g u > z u", 0), ("u g > z u", 1)] {
        let card =
            format!("process: {process}, {}, {RUNNING}, {cuts}, precision: 0.003", protons());
        let sample = generate(&format!("{card}, scale: 50"), 4000);
        let weights = sample.events.iter().map(|event| {
            let [x, other] = [gluon, 1 - gluon].map(|beam| event[beam].momentum[0] / 6500.0);
            let (z, pt) = (event[2].momentum, pt(event[3].momentum));
            let (after, mt) =
                (x * (mass(z) / mass(sum([z, event[3].momentum]))).powi(2), mass(z).hypot(pt));
            let ladder = xf(GLUON, x, pt) * xf(GLUON - 2, after, mt) / xf(GLUON - 2, after, pt);
            let quark = xf(GLUON + 2, other, mt) / xf(GLUON + 2, other, 50.0);
            ladder / xf(GLUON, x, 50.0) * quark * running.at(pt) / running.at(50.0)
        });
        let expected = sample.result.sigma_pb * weights.sum::<f64>() / 4000.0;
        assert_agrees(
            &integrate(&format!("{card}, matching: {{xqcut: 10}}")),
            expected,
            0.005 * expected,
        );
    }
}

#[test]
fn jets_are_tagged_above_the_cut_and_merged_files_keep_the_settings() {
    let card = format!(
        "process: [p p > t t~, p p > t t~ j j], {}, {RUNNING}, matching: {{xqcut: 25}}",
        protons()
    );
    let folder = tempfile::tempdir().unwrap();
    let paths = [1, 2].map(|seed| {
        let path = folder.path().join(format!("{seed}.lhe"));
        drive(&run(&format!("{card}, precision: 0.03, seed: {seed}")), events(&path, 300, false))
            .unwrap();
        path
    });
    let joined = folder.path().join("joined.lhe");
    merge(&paths, Some(&joined), None).unwrap();
    let text = std::fs::read_to_string(joined).unwrap();
    assert!(text.contains("<MGRunCard>\n1 = ickkw\n25 = xqcut\n5 = maxjetflavor\n1 = alpsfact\n"));
    let mut jets = 0;
    for event in text.split("<event>\n").skip(1) {
        for (place, row) in
            event.lines().enumerate().skip(3).take_while(|it| !it.1.starts_with('<'))
        {
            let tag = event.split_once(&format!("pt_clust_{place}=\"")).unwrap().1;
            let scale: f64 = tag.split('"').next().unwrap().parse().unwrap();
            let is_top = ["6 ", "-6 "].iter().any(|code| row.starts_with(code));
            assert!(if is_top { scale == 13000.0 } else { scale >= 25.0 }, "{event}");
            jets += usize::from(scale < 13000.0);
        }
    }
    assert!(jets > 300, "{jets}");
}

#[test]
fn a_bias_by_process_moves_events_and_keeps_each_cross_section() {
    let card = format!(
        "process: [p p > w+, p p > w+ j], {}, {RUNNING}, matching: {{xqcut: 30}}",
        protons()
    );
    let sample = generate(&format!("{card}, bias: {{processes: [1, 10]}}, precision: 0.003"), 4000);
    let [none, one] = [0, 1].map(|entry| sample.result.processes[entry].sigma_pb);
    let weights = sample.heads().filter(|head| head[1] == 2.0).map(|head| head[2]).collect_vec();
    let share = 10.0 * one / (none + 10.0 * one);
    let error = (share * (1.0 - share) / 4000.0).sqrt() + 0.003;
    assert!((weights.len() as f64 / 4000.0 - share).abs() < 4.0 * error);
    assert!((weights[0] * share / one - 1.0).abs() < 0.01 && weights.iter().all_equal());
}

#[test]
fn pythia_matches_the_sample_of_the_manual_whatever_its_scale() {
    const EVENTS: u64 = 10_000;
    let manual = include_str!("../../../docs/matching.md");
    let block = |kind: &str| {
        manual.split_once(&format!("```{kind}\n")).unwrap().1.split_once("```").unwrap().0
    };
    let card =
        block("yaml").replace(Protons::SET, pypi::pdf_dir().join(Protons::SET).to_str().unwrap());
    let folder = tempfile::tempdir().unwrap();
    let [many, few] = [EVENTS, 300].map(|count| {
        let path = folder.path().join(format!("{count}.lhe"));
        drive(&Run::new(card.parse().unwrap(), Default::default()), events(&path, count, false))
            .unwrap();
        path
    });
    let kept = |path: &std::path::Path, changes: &[(&str, &str)]| {
        let script = block("python").replace("zjets.lhe", path.to_str().unwrap());
        let script = changes.iter().fold(script, |script, (old, new)| script.replace(old, new));
        let log = pypi::python("pythia8mc", &script, &[]);
        log.lines()
            .find_map(|line| line.strip_suffix(" events are kept")?.parse::<f64>().ok())
            .unwrap()
    };
    let [at_19, at_30] = ["qCut = 19", "qCut = 30"].map(|cut| kept(&many, &[("qCut = 19", cut)]));
    assert!((at_30 / at_19 - 1.0).abs() < 0.05, "{at_19} and {at_30}");
    // Of MadEvent's 20 000 events for this card, Pythia keeps 40.1%.
    assert!((at_19 / EVENTS as f64 - 0.401).abs() < 0.02 + 3.0 * 0.006, "{at_19}");
    // With `setMad`, Pythia takes xqcut from the header in place of qCut.
    assert_eq!(
        kept(&few, &[("setMad = off", "setMad = on")]),
        kept(&few, &[("qCut = 19", "qCut = 10")])
    );
}
