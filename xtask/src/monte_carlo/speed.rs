//! `cargo xtask xsec-times` and `cargo xtask event-rates`: whole runs, with kernels cached.

use anyhow::Result;
use serde_json::json;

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
const EVENT_FILES: [(&str, u32); 9] = [
    ("p p > j j j", 1_000_000),
    ("p p > 5j", 10_000),
    ("p p > 6j", 10_000),
    ("p p > t t~ j j j", 10_000),
    ("p p > t t~ j j j j", 10_000),
    ("p p > e+ e- j j", 10_000),
    ("p p > e+ e- j j j", 10_000),
    ("p p > e+ e- j j j j", 10_000),
    ("p p > e+ e- j j j j j", 1000),
];

/// A shared host changes its speed within seconds, so a short run is repeated for this long.
const LEAST_SECONDS: f64 = 10.0;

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
        "events",
        "σ, pb",
        "CPU seconds",
        "efficiency",
        "over the maximum",
        "MiB",
    ]);
    for (process, events) in EVENT_FILES {
        let mut card = json!({
            "process": process,
            "sqrt_s": 13000,
            "pdf": "NNPDF23_lo_as_0130_qed",
            "scale": "ht/2",
            "alpha_s": {"mz": 0.13, "loops": 2},
            "precision": 0.02,
            "cuts": {"pt_min": 30, "eta_max": 5, "dr_min": 0.4},
        });
        if process.contains("e+") {
            card["cuts"]["lepton"] = json!({"pt_min": 20, "eta_max": 2.5});
            card["cuts"]["jet lepton"] = json!({"dr_min": 0.4});
            card["cuts"]["e+ e-"] = json!({"m_min": 66, "m_max": 116});
        }
        let command =
            format!("events {} -n {events} --out events.lhe --threads 1", program.save(&card)?);
        let (mut runs, mut seconds) = (0.0, 0.0);
        let run = loop {
            let run = program.run_cached(&command)?;
            (runs, seconds) = (runs + 1.0, seconds + run.cpu_seconds);
            if seconds >= LEAST_SECONDS {
                break run;
            }
        };
        println!(
            "| `{process}` | {events} | {} | {:.1} | {:.2}% | {:.2}% | {:.0} |",
            bracketed(run.sigma()),
            seconds / runs,
            100.0 * run.number("efficiency"),
            100.0 * run.number("overweight_share"),
            run.mebibytes
        );
    }
    Ok(())
}
