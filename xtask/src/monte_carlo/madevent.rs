//! `cargo xtask madevent`: our scripts and cross sections beside MadEvent's.

use anyhow::{Result, ensure};
use serde_json::Value;

use super::{Program, bracketed, print_head, scripts};

/// MadEvent interpolates the PDF its own way, and drops the widths of spacelike propagators.
const OFFSET: f64 = 0.015;

/// A larger pull is named, even within that offset.
const MOST_PULL: f64 = 3.0;

/// The cards, each with MadEvent's `pb` and `error_pb`.
pub(super) fn cases() -> Result<Vec<Value>> {
    Ok(serde_json::from_str(include_str!("../../../montecarlo/tests/madevent.json"))?)
}

pub fn run() -> Result<()> {
    scripts::check(false)?;
    println!();
    let program = Program::build()?;
    let (mut strays, mut disagreements) = (Vec::new(), Vec::new());
    print_head(&["process", "cfqcd, pb", "MadEvent", "offset", "pull", "CPU seconds"]);
    for case in cases()? {
        let card = program.save(&case["card"])?;
        let run = program.run_cached(&format!("xsec {card} --precision 0.005 --threads 1"))?;
        let [theirs, its_error] = ["pb", "error_pb"].map(|key| case[key].as_f64().unwrap_or(0.0));
        let ((ours, error), process) =
            (run.sigma(), case["card"]["process"].as_str().unwrap_or_default().to_owned());
        let pull = (ours - theirs) / error.hypot(its_error);
        println!(
            "| `{process}` | {} | {} | {:+.1}% | {pull:+.1} | {:.1} |",
            bracketed(run.sigma()),
            bracketed((theirs, its_error)),
            100.0 * (ours / theirs - 1.0),
            run.cpu_seconds
        );
        if pull.abs() > MOST_PULL {
            disagreements.push(format!("`{process}` by {pull:+.1}"));
        }
        if (ours - theirs).abs() >= OFFSET * theirs + 3.0 * error.hypot(its_error) {
            strays.push(process);
        }
    }
    match &disagreements[..] {
        [] => println!("\nNo pull is above {MOST_PULL}."),
        all => println!("\nThese disagree by more than {MOST_PULL} errors: {}.", all.join(", ")),
    }
    ensure!(
        strays.is_empty(),
        "these are not within 1.5% and three errors of MadEvent's: {}",
        strays.join(", ")
    );
    Ok(())
}
