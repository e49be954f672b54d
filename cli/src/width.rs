//! `cfqcd width`

use std::ops::ControlFlow;

use cfqcd_montecarlo::Width;
use serde_json::json;

use crate::card_args::CardFlags;
use crate::notice::warn;
use crate::progress::Bar;
use crate::shared::Shared;

const EXAMPLES: &str = "\
Examples:
  cfqcd width t
  cfqcd width h --mass h=400,b=4.7
  cfqcd width \"t > b e+ ve\"
  cfqcd width \"z > u u~ g\" --cuts \"{pt_min: 5, dr_min: 0.4}\"";

/// Compute the decays of a particle into two, or the width of any one decay
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A particle, such as t, or a decay, such as "t > b e+ ve", which is integrated to 0.1%
    #[arg(value_name = "PARTICLE|DECAY")]
    what: String,
    #[command(flatten)]
    flags: CardFlags,
}

pub fn run(args: Args, shared: &Shared) -> anyhow::Result<()> {
    let mut bar = Bar::new(true)?;
    let width =
        Width::of(&args.what, &args.flags.overrides(shared), shared.options()?, move |progress| {
            bar.show(progress);
            ControlFlow::Continue(())
        })?;
    width.warnings.iter().for_each(warn);
    shared.print(json!(width), [&width])
}
