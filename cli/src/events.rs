//! `cfqcd events`: a Les Houches event file from a card.

use std::path::PathBuf;

use anyhow::Context;
use cfqcd_montecarlo::Task;

use crate::run_args::RunArgs;
use crate::shared::Shared;

const EXAMPLES: &str = "\
Examples:
  cfqcd events madgraph_script.txt --out events.lhe.gz
  cfqcd events card.yaml -n 10000 --out jets.lhe.gz
  cfqcd events card.yaml -n 10000 --out jets.lhe.gz --resume
  cfqcd events card.yaml -n 10000 --adaptation grids.json --shard 3/10 --out part3.lhe.gz";

/// Write unweighted events as a Les Houches file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The number of events in the file, such as 10000, 1e4 or 10k [default: MadGraph's nevents]
    #[arg(short = 'n', long = "events", value_name = "N", value_parser = cfqcd_cards::count)]
    count: Option<u64>,
    /// The event file; a name that ends in .gz is compressed
    #[arg(long, value_name = "FILE.lhe[.gz]")]
    out: PathBuf,
    /// Skip the unweighting: every point inside the cuts becomes an event
    #[arg(long)]
    weighted: bool,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: Args, shared: &Shared) -> anyhow::Result<()> {
    let Args { count, out, weighted, run } = args;
    let task = |asked| {
        let count =
            count.or(asked).context("the number of events is missing: give -n, such as -n 10k")?;
        Ok(Task::Events { out, count, weighted })
    };
    run.run(task, shared)
}
