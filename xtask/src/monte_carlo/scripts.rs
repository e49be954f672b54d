//! MadGraph's scripts as they stand, beside what MadEvent made of them.

use std::fs;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use serde_json::Value;

use super::summary::Summary;
use super::{Program, bracketed, print_head};
use crate::setup;

/// How far a cross section may be off beside three errors, without matching and with it.
const OFFSETS: [f64; 2] = [0.03, 0.05];

/// The same for a mean, and for that of the resonances: MadEvent writes one only if the diagram
/// that it sampled has it.
const SHIFTS: [f64; 2] = [0.03, 0.08];

fn folder() -> PathBuf {
    setup::root().join("montecarlo/tests/scripts")
}

/// What MadEvent made of each.
pub(super) fn references() -> Result<Vec<Value>> {
    Ok(serde_json::from_str(&fs::read_to_string(folder().join("madevent.json"))?)?)
}

/// Makes the script of a reference the program's `script.txt`, and gives its name.
pub(super) fn copy<'a>(reference: &'a Value, program: &Program) -> Result<&'a str> {
    let name = reference["script"].as_str().unwrap_or_default();
    fs::copy(folder().join(name).with_extension("txt"), program.folder.path().join("script.txt"))?;
    Ok(name)
}

/// Prints their table, and fails unless all agree. A run that `is_quick` stops at 1%.
pub fn check(is_quick: bool) -> Result<()> {
    let program = Program::build()?;
    let columns =
        ["script", "events", "cfqcd, pb", "MadEvent", "offset", "pull", "ln `SCALUP`, shift"];
    print_head(&columns);
    let mut strays = Vec::new();
    for reference in references()? {
        let (name, number) = (copy(&reference, &program)?, |key: &str| real(&reference[key]));
        let precision = if is_quick { "" } else { "--precision 0.003" };
        let run = program.run(&format!("events script.txt --out events.lhe {precision}"))?;
        let summary = Summary::of(&fs::read_to_string(program.folder.path().join("events.lhe"))?)?;
        let (ours, theirs) = (run.sigma(), (number("pb"), number("error_pb")));
        println!(
            "| `{name}` | {} | {} | {} | {:+.1}% | {:+.1} | {:+.3} |",
            summary.events,
            bracketed(ours),
            bracketed(theirs),
            100.0 * (ours.0 / theirs.0 - 1.0),
            (ours.0 - theirs.0) / ours.1.hypot(theirs.1),
            summary.mean("ln_scalup").0 - real(&reference["means"]["ln_scalup"][0]),
        );
        let offset = OFFSETS[usize::from(!run.json["card"]["matching"].is_null())];
        let mut compare = |what: &str, ours: (f64, f64), theirs: (f64, f64), bound: f64| {
            let agrees = (ours.0 - theirs.0).abs() < bound + 3.0 * ours.1.hypot(theirs.1);
            strays.extend(
                (!agrees).then(|| format!("{what} of {name} is {}, not {}", ours.0, theirs.0)),
            );
        };
        compare("σ", ours, theirs, offset * theirs.0.abs());
        compare(
            "the negative share",
            summary.mean("negative_share"),
            (number("negative_share"), 0.0),
            SHIFTS[0],
        );
        for (legs, pb) in reference["pb_by_final_legs"].as_object().into_iter().flatten() {
            let part = |(sigma, error): (f64, f64), share: f64| {
                let spread = (share * (1.0 - share).abs() / summary.events as f64).sqrt();
                (share * sigma, (share * error).hypot(spread * sigma))
            };
            let count = summary.by_final_legs.get(&legs.parse()?).copied().unwrap_or(0);
            let (own, its) = (
                part(ours, count as f64 / summary.events as f64),
                part(theirs, real(pb) / theirs.0),
            );
            compare(&format!("σ with {legs} legs"), own, its, offset * real(pb).abs());
        }
        for (what, mean) in reference["means"].as_object().into_iter().flatten() {
            let shift = SHIFTS[usize::from(what == "resonances")];
            compare(what, summary.mean(what), (real(&mean[0]), real(&mean[1])), shift);
        }
    }
    ensure!(strays.is_empty(), "these differ from MadEvent's: {}", strays.join("; "));
    Ok(())
}

fn real(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}
