//! `cfqcd events`: a Les Houches event file from a card.

use std::io::Write;
use std::path::PathBuf;

use anyhow::bail;
use cfqcd_runtime::Error;

use crate::run_args::{RunArgs, exit_interrupted, observer, unless_interrupted};
use crate::shared::Shared;

const EXAMPLES: &str = "\
Examples:
  cfqcd events card.yaml -n 10000 --out jets.lhe.gz
  cfqcd events card.yaml -n 10000 --out jets.lhe.gz --resume
  cfqcd events card.yaml -n 10000 --adaptation grids.json --shard 3/10 --out part3.lhe.gz";

/// Write unweighted events as a Les Houches file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The number of events in the file, such as 10000, 1e4 or 10k
    #[arg(short = 'n', long = "events", value_name = "N", value_parser = cfqcd_montecarlo::count)]
    count: u64,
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
    args.run.check_output(&args.out)?;
    let run = args.run.run(shared, |_| {
        let mut name = args.out.clone().into_os_string();
        name.push(".checkpoint");
        name.into()
    })?;
    let outcome = run.events(&args.out, args.count, args.weighted, observer(&run)?);
    let resumable = run.checkpoint.as_ref().is_some_and(|path| path.is_file());
    let (run, events) = match unless_interrupted(run, outcome) {
        Err(Error::Generator(error @ cfqcd_generator::Error::Io { .. })) if resumable => {
            bail!("{error}: mend that, then repeat the command with --resume")
        }
        outcome => outcome?,
    };
    if run.team.is_first() {
        let text = if shared.json { events.to_json() } else { events.to_string() };
        if events.complete {
            args.run.write_histograms(&events.cross_section)?;
        }
        writeln!(std::io::stdout(), "{text}")?;
    }
    if !events.complete {
        exit_interrupted(run);
    }
    Ok(())
}
