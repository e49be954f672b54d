//! `cfqcd xsec`: the cross section of a card.

use std::io::Write;
use std::path::PathBuf;

use crate::run_args::{RunArgs, exit_interrupted, observer, unless_interrupted};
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
    for out in args.out.iter().chain(&args.save_adaptation) {
        args.run.check_output(out)?;
    }
    let run = args.run.run(shared, |run| {
        let name = run.checkpoint_name();
        match run.check_writable(&name) {
            Ok(()) => name,
            Err(_) => std::env::temp_dir().join(name),
        }
    })?;
    if let Some(out) = &args.out {
        run.check_writable(out)?;
    }
    let outcome = match &args.save_adaptation {
        Some(path) => run.adapt(path, observer(&run)?),
        None => run.cross_section(observer(&run)?),
    };
    let (run, result) = unless_interrupted(run, outcome)?;
    if run.team.is_first() {
        let text = match &args.save_adaptation {
            _ if shared.json => result.to_json(),
            Some(path) if result.complete => format!(
                "{result}\n\nThis is the training's estimate. The adaptation is in {}.",
                path.display()
            ),
            _ => result.to_string(),
        };
        let printed = writeln!(std::io::stdout(), "{text}");
        // An interrupted run replaces no finished result.
        if result.complete {
            args.run.write_histograms(&result)?;
            args.out.map_or(Ok(()), |out| result.save(&out))?;
            printed?;
            if let (None, Some(checkpoint)) = (&args.run.checkpoint, &run.checkpoint) {
                // A twin of this run may have removed it already.
                let _ = std::fs::remove_file(checkpoint);
            }
        }
    }
    if !result.complete {
        exit_interrupted(run);
    }
    Ok(())
}
