//! `cargo xtask xsec-times` and `cargo xtask event-rates`: whole runs, with kernels cached.

use anyhow::Result;

use super::{LHC_CARD, PAPER_CARD, Program, bracketed, print_head};

/// The process, its card and its precision.
const CROSS_SECTIONS: [(&str, &str, f64); 7] = [
    ("gg_5g", PAPER_CARD, 0.01),
    ("uux_5g", PAPER_CARD, 0.01),
    ("uu_uuggg", PAPER_CARD, 0.01),
    ("gg_6g", PAPER_CARD, 0.01),
    ("gg_8g", PAPER_CARD, 0.05),
    ("pp_3j", LHC_CARD, 0.003),
    ("pp_4j", LHC_CARD, 0.003),
];

/// The process and its number of events.
const EVENT_FILES: [(&str, u32); 8] = [
    ("pp_jj", 100_000),
    ("pp_3j", 100_000),
    ("pp_4j", 20_000),
    ("pp_5j", 5_000),
    ("pp_ttx", 100_000),
    ("pp_ttxj", 100_000),
    ("pp_ttx2j", 20_000),
    ("pp_ttx3j", 5_000),
];

pub fn cross_sections() -> Result<()> {
    let program = Program::build()?;
    print_head(&[
        "process",
        "precision",
        "σ, pb",
        "sum",
        "points",
        "seconds",
        "CPU seconds",
        "MiB",
    ]);
    for (process, card, precision) in CROSS_SECTIONS {
        let run = program
            .run_cached(&format!("xsec {card} --process {process} --precision {precision}"))?;
        println!(
            "| `{process}` | {}% | {} | {} | {} | {:.1} | {:.1} | {:.0} |",
            100.0 * precision,
            bracketed(run.sigma()),
            run.json["sum"].as_str().unwrap_or_default(),
            run.json["points"],
            run.seconds,
            run.cpu_seconds,
            run.mebibytes
        );
    }
    Ok(())
}

pub fn events() -> Result<()> {
    let program = Program::build()?;
    print_head(&[
        "process",
        "σ, pb",
        "events",
        "CPU seconds",
        "events a second",
        "efficiency",
        "over the maximum",
        "MiB",
    ]);
    for (process, events) in EVENT_FILES {
        let command = format!(
            "events {LHC_CARD} --process {process} -n {events} --out events.lhe --threads 1"
        );
        let run = program.run_cached(&command)?;
        println!(
            "| `{process}` | {} | {events} | {:.1} | {:.0} | {:.1}% | {:.2}% | {:.0} |",
            bracketed(run.sigma()),
            run.cpu_seconds,
            f64::from(events) / run.cpu_seconds,
            100.0 * run.number("efficiency"),
            100.0 * run.number("overweight_share"),
            run.mebibytes
        );
    }
    Ok(())
}
