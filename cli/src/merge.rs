//! `cfqcd merge`

use std::io::Write;
use std::path::PathBuf;

use crate::notice::notice;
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
    /// List every subprocess, and not only the largest
    #[arg(long)]
    all_subprocesses: bool,
}

pub fn run(
    Args { files, out, histograms, all_subprocesses }: Args,
    shared: &Shared,
) -> anyhow::Result<()> {
    let merged = cfqcd_montecarlo::merge(&files, out.as_deref(), histograms.as_deref())?;
    merged.warnings.iter().for_each(|warning| notice(format_args!("warning: {warning}")));
    let text = if shared.json {
        merged.to_json()
    } else if all_subprocesses {
        format!("{merged:#}")
    } else {
        merged.to_string()
    };
    Ok(writeln!(std::io::stdout(), "{text}")?)
}
