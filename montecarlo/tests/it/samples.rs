//! Samples with filled tails, and with several processes.

use std::path::Path;

use cfqcd_formats::lhe::{Init, Reader, Record};
use cfqcd_formats::text::Lines;
use cfqcd_montecarlo::merge;
use itertools::Itertools;

use crate::pypi;
use crate::runs::{assert_agrees, cross_section, drive, events, integrate, protons, run};

/// The weight of each event, and the p_T of its last particle.
fn weights_and_pts(path: &Path) -> Vec<(f64, f64)> {
    let (mut reader, mut event) =
        (Reader::new(Lines::open(path).unwrap()).unwrap(), Record::default());
    let read = || {
        reader.read(&mut event).unwrap().then(|| {
            let [_, px, py, _] = event.particles[event.particles.len() - 1].momentum;
            (event.weight, px.hypot(py))
        })
    };
    std::iter::from_fn(read).collect()
}

#[test]
fn a_biased_sample_fills_the_tail_and_agrees_with_slices() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second, joint] = ["1.lhe", "2.lhe", "all.lhe"].map(|name| folder.path().join(name));
    let card = format!("process: pp_jj, {}, scale: ht/2, pt_min: 30, eta_max: 5", protons());
    let results = [(1, &first), (2, &second)].map(|(seed, path)| {
        let keys =
            format!("{card}, precision: 0.004, bias: {{observable: pt_1, power: 4}}, seed: {seed}");
        drive(&run(&keys), events(path, 50_000, false)).unwrap().cross_section
    });
    merge(&[first, second], Some(&joint), None).unwrap();
    let sample = weights_and_pts(&joint);
    let (least, most) =
        sample.iter().map(|(weight, pt)| weight * pt.powi(4)).minmax().into_option().unwrap();
    assert!(most / least - 1.0 < 1e-9, "the events are not unweighted in the biased density");

    let (mut whole, mut variance) = (0.0, 0.0);
    for (low, high) in [30.0, 100.0, 300.0, 1000.0, 2000.0, 3000.0].into_iter().tuple_windows() {
        let slice = integrate(&format!(
            "{card}, precision: 0.004, cuts: {{jet1: {{pt_min: {low}, pt_max: {high}}}}}"
        ));
        let inside = sample.iter().filter(|(_, pt)| (low..high).contains(pt));
        let weights = inside.map(|(weight, _)| weight / sample.len() as f64).collect_vec();
        let [sum, squares] = [1, 2].map(|power| weights.iter().map(|w| w.powi(power)).sum::<f64>());
        assert!(weights.len() > 20, "{} events above {low} GeV", weights.len());
        assert_agrees(&slice, sum, squares.sqrt().hypot(0.003 * sum));
        (whole, variance) = (whole + slice.sigma_pb, variance + slice.error_pb.powi(2));
    }
    assert_agrees(&results[0], whole, f64::sqrt(variance));
}

#[test]
fn a_bias_must_be_positive_for_every_process() {
    for (process, observable, cause) in [
        ("p p > z j", "eta_1", "is not positive for every process"),
        ("[p p > z, p p > z j]", "pt_1", "is not positive for every process"),
        ("p p > z j", "met", "is no histogram of this card: take one of pt_1"),
    ] {
        let card = format!(
            "process: {process}, {}, pt_min: 30, bias: {{observable: {observable}, power: 2}}",
            protons()
        );
        let said = cross_section(&run(&card)).unwrap_err().to_string();
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn each_listed_process_has_its_line_and_its_id() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("events.lhe");
    let (processes, keys) =
        (["p p > z", "p p > z j", "p p > w+ j"], format!("{}, pt_min: 30", protons()));
    let card = format!("process: [{}], {keys}, precision: 0.003", processes.join(", "));
    let result = drive(&run(&card), events(&path, 10_000, false)).unwrap().cross_section;
    let init = Init::read(&Reader::new(Lines::open(&path).unwrap()).unwrap()).unwrap();
    let text = std::fs::read_to_string(&path).unwrap();
    let kind = |event: &str| {
        (
            event.split(' ').nth(1).unwrap().to_owned(),
            event.contains("\n24 1 "),
            event.starts_with('3'),
        )
    };
    let counts = text.split("<event>\n").skip(1).counts_by(kind);
    assert_eq!(counts.len(), 3);
    for (id, (process, &[sigma, error])) in (1..).zip(processes.iter().zip_eq(&init.processes)) {
        assert_agrees(
            &integrate(&format!("process: {process}, {keys}, precision: 0.003")),
            sigma,
            error,
        );
        assert_eq!(result.processes[id - 1].sigma_pb, sigma);
        let (seen, expected) =
            (counts[&(id.to_string(), id == 3, id == 1)] as f64, 1e4 * sigma / result.sigma_pb);
        assert!((seen - expected).abs() < 4.5 * expected.sqrt(), "{process}");
    }
    let mixed = cross_section(&run(&format!("process: [p p > z, p p~ > z], {}", protons())));
    assert!(mixed.unwrap_err().to_string().contains("different beams"));
}

/// Prints the merged cross section at each of the scales that follow the file and the settings.
const CKKW_L: &str = "
import sys, pythia8mc
for scale in sys.argv[3:]:
    pythia = pythia8mc.Pythia('', False)
    for setting in ['Beams:frameType = 4', 'Beams:LHEF = ' + sys.argv[1], 'Print:quiet = on',
                    'HadronLevel:all = off', 'PartonLevel:MPI = off', 'PartonLevel:Remnants = off',
                    'Check:event = off', *sys.argv[2].splitlines(), 'Merging:TMS = ' + scale]:
        assert pythia.readString(setting)
    assert pythia.init()
    total = 0
    while True:
        if pythia.next():
            total += pythia.infoPython().weight()
        elif pythia.infoPython().atEndOfFile():
            break
    print('merged', total / open(sys.argv[1]).read().count('<event>'), flush=True)
";

#[test]
fn pythia_merges_the_sample_of_the_manual_whatever_the_merging_scale() {
    let manual = include_str!("../../../docs/samples.md").split_once("## Merging").unwrap().1;
    let block = |kind: &str| {
        manual.split_once(&format!("```{kind}\n")).unwrap().1.split_once("```").unwrap().0
    };
    let grid = pypi::pdf_dir().join("NNPDF23_lo_as_0130_qed");
    let card = block("yaml").replace("NNPDF23_lo_as_0130_qed", grid.to_str().unwrap());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("events.lhe");
    let run = cfqcd_montecarlo::Run::new(card.parse().unwrap(), Default::default());
    let result = drive(&run, events(&path, 4000, false)).unwrap().cross_section;
    let log =
        pypi::python("pythia8mc", CKKW_L, &[path.to_str().unwrap(), block("text"), "20", "40"]);
    let merged = log.lines().filter_map(|line| line.strip_prefix("merged ")?.parse::<f64>().ok());
    let (at_20, at_40) = merged.collect_tuple().unwrap();
    assert!((at_40 / at_20 - 1.0).abs() < 0.1, "{at_20} and {at_40} pb");
    // Merging takes out what the samples count twice, and leaves about the inclusive Z.
    assert!(
        (at_20 / result.processes[0].sigma_pb - 1.0).abs() < 0.2 && at_20 < 0.9 * result.sigma_pb,
        "{at_20}: {result}"
    );
}
