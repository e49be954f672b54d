//! The events of any process, as the rows of their file.

use std::ops::ControlFlow;
use std::path::Path;

use cfqcd_montecarlo::{Checkpoint, CrossSection, Driver, Outcome, Progress, Stage};
use cfqcd_runtime::Momentum;
use serde_json::Value;

use crate::runs::{drive, events, run};

pub struct Row {
    pub pdg: i32,
    pub status: i32,
    /// The row of the first mother, counted from 1.
    pub mother: usize,
    pub lines: [f64; 2],
    pub momentum: Momentum,
    pub lifetime: f64,
    pub helicity: f64,
}

pub struct Sample {
    pub result: CrossSection,
    pub text: String,
    pub events: Vec<Vec<Row>>,
}

impl Sample {
    /// The numbers in the first line of each event.
    pub fn heads(&self) -> impl Iterator<Item = Vec<f64>> {
        let lines = self.text.split("<event>\n").skip(1).filter_map(|event| event.lines().next());
        lines.map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect())
    }
}

fn row(line: &str) -> Row {
    let x: Vec<f64> = line.split_whitespace().map(|word| word.parse().unwrap()).collect();
    Row {
        pdg: x[0] as i32,
        status: x[1] as i32,
        mother: x[2] as usize,
        lines: [x[4], x[5]],
        momentum: [x[9], x[6], x[7], x[8]],
        lifetime: x[11],
        helicity: x[12],
    }
}

pub fn generate(card: &str, count: u64) -> Sample {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("events.lhe");
    read(drive(&run(card), events(&out, count, false)).unwrap(), &out, count)
}

/// The same, with a stop before the first event, at which `edit` gets the checkpoint.
pub fn generate_with_stop(card: &str, count: u64, edit: impl FnOnce(&mut Value)) -> Sample {
    let folder = tempfile::tempdir().unwrap();
    let [out, path] = ["events.lhe", "checkpoint"].map(|name| folder.path().join(name));
    let (mut run, task) = (run(card), events(&out, count, false));
    run.checkpoint = Checkpoint::File(path.clone());
    let stop = |progress: &Progress| match progress.stage {
        Stage::Generating => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    assert!(!Driver::new(&run, task.clone()).unwrap().drive(stop).unwrap().complete);
    let mut stored = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
    edit(&mut stored);
    std::fs::write(path, stored.to_string()).unwrap();
    run.resume = true;
    read(drive(&run, task).unwrap(), &out, count)
}

fn read(outcome: Outcome, out: &Path, count: u64) -> Sample {
    assert!(outcome.events.unwrap().overweight_share < 0.01);
    let text = std::fs::read_to_string(out).unwrap();
    let rows = |event: &str| {
        event.lines().skip(1).take_while(|line| !line.starts_with('<')).map(row).collect()
    };
    let events: Vec<_> = text.split("<event>\n").skip(1).map(rows).collect();
    assert_eq!(events.len() as u64, count);
    Sample { result: outcome.cross_section, text, events }
}

/// The first row of a particle that is not incoming.
pub fn find(event: &[Row], pdg: i32) -> Option<&Row> {
    event[2..].iter().find(|row| row.pdg == pdg)
}

pub fn sum(momenta: impl IntoIterator<Item = Momentum>) -> Momentum {
    momenta.into_iter().fold([0.0; 4], |sum, p| std::array::from_fn(|mu| sum[mu] + p[mu]))
}

pub fn mass([e, x, y, z]: Momentum) -> f64 {
    (e * e - x * x - y * y - z * z).max(0.0).sqrt()
}

pub fn pt(p: Momentum) -> f64 {
    p[1].hypot(p[2])
}

pub fn rapidity(p: Momentum) -> f64 {
    (p[3] / p[0]).atanh()
}
