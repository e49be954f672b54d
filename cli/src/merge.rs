//! `cfqcd merge`

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use cfqcd_montecarlo::{CrossSection, lhe};
use serde_json::json;

use crate::shared::Shared;

/// Join the event files, or the results, of the shards of one card
///
/// Runs that differ only in their seed can be joined too.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cfqcd merge part*.lhe.gz --out jets.lhe.gz
  cfqcd merge part*.json --out total.json --histograms plots")]
pub struct Args {
    /// Files from `cfqcd events`, or from `cfqcd xsec --out`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The joined file; results are only printed without it
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the histograms of joined results to this folder, as CSV and SVG
    #[arg(long, value_name = "DIR")]
    histograms: Option<PathBuf>,
}

pub fn run(args: Args, shared: &Shared) -> Result<()> {
    let first = &args.files[0];
    let are_events = lhe::is_event_file(first)?;
    for file in &args.files[1..] {
        ensure!(
            lhe::is_event_file(file)? == are_events,
            "only one of {} and {} is an event file: merge events and results separately",
            first.display(),
            file.display()
        );
    }
    if are_events { events(args, shared) } else { results(args, shared) }
}

fn events(args: Args, shared: &Shared) -> Result<()> {
    ensure!(
        args.histograms.is_none(),
        "event files hold no histograms: merge the results of `cfqcd xsec --out` for those"
    );
    let Some(out) = args.out else {
        anyhow::bail!("name the joined event file with --out");
    };
    let lhe::Merged { init, events, .. } = lhe::merge(&args.files, &out)?;
    let (process, sigma, error) = (init.card.process.to_string(), init.sigma_pb, init.error_pb);
    let (file, runs) = (out.display().to_string(), init.parts.len());
    let lines = [
        format!("{process}: σ = {sigma:.5e} ± {error:.1e} pb"),
        format!("{events} events of {runs} runs in {file}"),
    ];
    let result = json!({
        "process": process, "sigma_pb": sigma, "error_pb": error, "points": init.points,
        "events": events, "weighted": init.weighted, "file": file,
    });
    shared.print(result, lines)
}

fn results(args: Args, shared: &Shared) -> Result<()> {
    let result = CrossSection::merge(&args.files)?;
    if let Some(out) = &args.out {
        result.save(out)?;
    }
    if let Some(folder) = &args.histograms {
        result.histograms().write(folder)?;
    }
    let text = if shared.json { result.to_json() } else { result.to_string() };
    Ok(writeln!(std::io::stdout(), "{text}")?)
}
