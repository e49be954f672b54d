//! `cargo xtask xsec-times` and `cargo xtask event-rates`: whole runs.

use std::fmt::Display;

use anyhow::Result;
use serde_json::{Value, json};

use super::{LHC_CARD, Outcome, PAPER_CARD, Program, bracketed, print_head, scripts};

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

/// The process, its number of events, and what its card has beside the usual keys.
fn event_files() -> [(&'static str, u32, Value); 11] {
    let (plain, massive_b) = (json!({}), json!({"masses": {"b": 4.7}}));
    let matched = json!({
        "process": (0..5).map(|jets| format!("p p > e+ e-{}", " j".repeat(jets))).collect::<Vec<_>>(),
        "scale": "clustered",
        "matching": {"xqcut": 10},
        "cuts": {"eta_max": 5, "e+ e-": {"m_min": 50}},
    });
    let decayed = json!({
        "process": "p p > t t~, (t > b w+, w+ > all all), (t~ > b~ w-, w- > all all)",
        "cut_decays": false,
    });
    let mut apart = json!({"cuts": usual_cuts("e+")});
    apart["cuts"]["jet jet"] = json!({"m_min": 500});
    [
        ("`p p > j j j`", 1_000_000, plain.clone()),
        ("`p p > 6j`", 10_000, plain.clone()),
        ("`p p > t t~ j j j j`", 10_000, plain.clone()),
        ("`p p > e+ e- j j`", 1_000_000, plain.clone()),
        ("`p p > e+ e- j j j j`", 10_000, plain.clone()),
        ("`p p > e+ e- j j j j j`", 1000, plain),
        ("`p p > e+ ve mu+ vm j j QCD=0`, jet pairs above 500 GeV", 10_000, apart),
        ("`p p > e+ ve b d u~ b~ QCD=2 QED=4`, massive b", 10_000, massive_b.clone()),
        ("`p p > e+ ve b d u~ b~ j QCD=3 QED=4`, massive b", 1000, massive_b),
        ("`p p > t t~`, each decayed to every channel", 1_000_000, decayed),
        ("`p p > e+ e-` with 0 to 4 jets, MLM at 10 GeV, pairs above 50 GeV", 100_000, matched),
    ]
}

fn usual_cuts(process: &str) -> Value {
    let mut cuts = json!({"pt_min": 30, "eta_max": 5, "dr_min": 0.4});
    if process.contains("e+") {
        cuts["lepton"] = json!({"pt_min": 20, "eta_max": 2.5});
        cuts["jet lepton"] = json!({"dr_min": 0.4});
    }
    if process.contains("e+ e-") {
        cuts["e+ e-"] = json!({"m_min": 66, "m_max": 116});
    }
    cuts
}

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
    let mut program = Program::build()?;
    print_head(&[
        "process or script",
        "events",
        "σ, pb",
        "CPU seconds",
        "MadEvent's",
        "efficiency",
        "over the maximum",
        "MiB",
    ]);
    for (name, events, keys) in event_files() {
        let process = name.split('`').nth(1).unwrap_or_default();
        let mut card = json!({
            "process": process,
            "sqrt_s": 13000,
            "pdf": "NNPDF23_lo_as_0130_qed",
            "scale": "ht/2",
            "alpha_s": {"mz": 0.13, "loops": 2},
            "precision": 0.02,
            "cuts": usual_cuts(process),
        });
        keys.as_object().into_iter().flatten().for_each(|(key, value)| card[key] = value.clone());
        let command =
            format!("events {} -n {events} --out events.lhe --threads 1", program.save(&card)?);
        print_rate(name, &program.run_cached(&command)?, &"");
    }

    for reference in scripts::references()? {
        let (name, cache) = (scripts::copy(&reference, &program)?, tempfile::tempdir()?);
        program.kernels = cache.path().into();
        let run =
            program.run("events script.txt --out events.lhe --precision 0.005 --threads 1")?;
        print_rate(&format!("`{name}`"), &run, &reference["cpu_seconds"]);
    }
    Ok(())
}

fn print_rate(name: &str, run: &Outcome, madevent: &dyn Display) {
    println!(
        "| {name} | {} | {} | {:.1} | {madevent} | {:.2}% | {:.2}% | {:.0} |",
        run.json["events"],
        bracketed(run.sigma()),
        run.cpu_seconds,
        100.0 * run.number("efficiency"),
        100.0 * run.number("overweight_share"),
        run.mebibytes
    );
}
