//! `cargo xtask madevent`: our cross sections beside MadEvent's.

use anyhow::{Result, ensure};
use serde_json::Value;

use super::{Program, bracketed, print_head};

/// MadEvent interpolates the PDF its own way, and drops the widths of spacelike propagators.
const OFFSET: f64 = 0.015;

/// The cards, each with MadEvent's `pb` and `error_pb`.
pub(super) fn cases() -> Result<Vec<Value>> {
    Ok(serde_json::from_str(include_str!("../../../montecarlo/tests/madevent.json"))?)
}

pub fn run() -> Result<()> {
    let program = Program::build()?;
    let mut agree = true;
    print_head(&["process", "cfqcd, pb", "MadEvent", "offset", "CPU seconds"]);
    for case in cases()? {
        let card = program.save(&case["card"])?;
        let run = program.run_cached(&format!("xsec {card} --precision 0.005 --threads 1"))?;
        let [theirs, its_error] = ["pb", "error_pb"].map(|key| case[key].as_f64().unwrap_or(0.0));
        let (ours, error) = run.sigma();
        println!(
            "| `{}` | {} | {} | {:+.1}% | {:.1} |",
            case["card"]["process"].as_str().unwrap_or_default(),
            bracketed(run.sigma()),
            bracketed((theirs, its_error)),
            100.0 * (ours / theirs - 1.0),
            run.cpu_seconds
        );
        agree &= (ours - theirs).abs() < OFFSET * theirs + 3.0 * error.hypot(its_error);
    }
    ensure!(agree, "a cross section is not within 1.5% and three errors of MadEvent's");
    Ok(())
}
