//! What the tests of cross sections and events share.

use std::ops::ControlFlow;
use std::path::Path;

use cfqcd_cards::Card;
use cfqcd_montecarlo::{CrossSection, Driver, Outcome, Progress, Result, Run, Task};

use crate::pypi;

fn go_on(_: &Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

/// A run of the card whose keys are the inside of a YAML map.
pub fn run(keys: &str) -> Run {
    let card: Card = format!("{{{keys}}}").parse().unwrap();
    Run::new(card, Default::default())
}

pub fn drive(run: &Run, task: Task) -> Result<Outcome> {
    Driver::new(run, task)?.drive(go_on)
}

pub fn cross_section(run: &Run) -> Result<CrossSection> {
    Ok(drive(run, Task::CrossSection { out: None })?.cross_section)
}

pub fn events(out: &Path, count: u64, weighted: bool) -> Task {
    Task::Events { out: out.into(), count, weighted }
}

pub fn integrate(keys: &str) -> CrossSection {
    let result = cross_section(&run(keys)).unwrap();
    assert!(result.complete && result.non_finite == 0);
    assert!(result.error_pb <= result.card().precision * result.sigma_pb.abs());
    result
}

/// The key for one of Pythia's PDF files.
pub fn pdf(file: &str) -> String {
    format!("pdf: {:?}", pypi::pdf_dir().join(file))
}

/// The keys for protons at 13 TeV.
pub fn protons() -> String {
    format!("sqrt_s: 13000, {}", pdf(crate::formulas::Protons::SET))
}

/// The key for a user's model with a Z′.
pub fn zprime() -> String {
    format!("model: {:?}", concat!(env!("CARGO_MANIFEST_DIR"), "/../runtime/reference/zprime"))
}

/// The key for one of the UFO models of the references.
pub fn ufo(name: &str) -> String {
    format!(
        "model: {:?}",
        format!("{}/../runtime/reference/ufo/{name}", env!("CARGO_MANIFEST_DIR"))
    )
}

/// For each event of a file, its weight and then its further ones.
pub fn weights(path: &Path) -> Vec<Vec<f64>> {
    let of_event = |event: &str| {
        let lines =
            event.lines().take(1).chain(event.lines().filter(|line| line.starts_with("<wgt")));
        lines.map(|line| line.split(' ').nth(2).unwrap().parse().unwrap()).collect()
    };
    std::fs::read_to_string(path).unwrap().split("<event>\n").skip(1).map(of_event).collect()
}

/// The mean of some numbers, and its error.
pub fn mean(numbers: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let count = numbers.clone().count() as f64;
    let mean = numbers.clone().sum::<f64>() / count;
    (mean, numbers.map(|it| (it - mean).powi(2)).sum::<f64>().sqrt() / count)
}

/// The set-up of the table in arXiv:1010.0748.
pub fn paper() -> String {
    let cuts = "cuts: {pt_min: 20, eta_max: 2.5, kt_min: 20}";
    format!("sqrt_s: 14000, {}, scale: 20, alpha_s: 0.171, {cuts}", pdf("cteq6l1.tbl"))
}

/// The set-up of AmpliCol's multi-jet cross sections.
pub fn lhc() -> String {
    let (pdf, cuts) =
        (pdf("NNPDF23_nlo_as_0119_qed_0000.dat"), "cuts: {pt_min: 30, eta_max: 6, dr_min: 0.4}");
    format!("sqrt_s: 14000, {pdf}, scale: 91.188, alpha_s: 0.119, {cuts}")
}

/// Asserts agreement within four standard deviations.
#[track_caller]
pub fn assert_agrees(result: &CrossSection, expected: f64, its_error: f64) {
    let pull = (result.sigma_pb - expected) / result.error_pb.hypot(its_error);
    assert!(pull.abs() < 4.0, "expected {expected:e}, a pull of {pull:.1}: {result}");
}

/// Asserts that a χ² lies within 4.5 standard deviations, by the Wilson-Hilferty approximation.
#[track_caller]
pub fn assert_fits(what: &str, chi2: f64, freedom: usize) {
    let variance = 2.0 / (9.0 * freedom as f64);
    let deviation = ((chi2 / freedom as f64).cbrt() - 1.0 + variance) / variance.sqrt();
    assert!(deviation.abs() < 4.5, "{what}: χ² = {chi2:.1} for {freedom}");
}

/// Asserts that the results of many seeds scatter about the truth as their errors say.
pub fn assert_honest(card: &str, seeds: usize, truth: f64, its_error: f64) {
    let results: Vec<_> =
        (1..=seeds).map(|seed| integrate(&format!("{card}, seed: {seed}"))).collect();
    let pulls: Vec<_> =
        results.iter().map(|result| (result.sigma_pb - truth) / result.error_pb).collect();
    let mean = pulls.iter().sum::<f64>() / seeds as f64;
    let mean_error = (seeds as f64).sqrt().recip().hypot(its_error / results[0].error_pb);
    assert!(mean.abs() < 4.0 * mean_error, "the mean pull is {mean}");
    assert_fits("the pulls", pulls.iter().map(|pull| (pull - mean).powi(2)).sum(), seeds - 1);
}
