//! `cfqcd xsec`: the cross section of a card.

use std::path::PathBuf;

use cfqcd_montecarlo::Task;

use crate::run_args::RunArgs;
use crate::shared::Shared;

const EXAMPLES: &str = "\
Examples:
  cfqcd xsec card.yaml
  cfqcd xsec card.yaml --precision 0.001 --histograms plots
  cfqcd xsec \"g g > t t~\" --sqrt-s 1000

On many machines:
  cfqcd xsec card.yaml --save-adaptation grids.json
  cfqcd xsec card.yaml --adaptation grids.json --shard 3/10 --out part3.json
  cfqcd merge part*.json --out total.json";

/// Compute the cross section of a run card
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Also write the result to this file, for `cfqcd merge`
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Only train, and write the adaptation to this file for the shards
    #[arg(long, value_name = "FILE", conflicts_with_all = ["out", "histograms", "shard", "adaptation"])]
    save_adaptation: Option<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: Args, shared: &Shared) -> anyhow::Result<()> {
    let task = match args.save_adaptation {
        Some(out) => Task::Adaptation { out },
        None => Task::CrossSection { out: args.out },
    };
    args.run.run(|_| Ok(task), shared)
}
