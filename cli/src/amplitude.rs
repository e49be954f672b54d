//! `cfqcd amplitude`

use anyhow::Result;
use cfqcd_runtime::{ColoredReaction, Evaluator};

use crate::shared::{Parameters, Shared};
use crate::stream::Source;

/// Evaluate the partial amplitude of one color flow: its real and imaginary parts
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cfqcd amplitude \"u1 d5 > u5 d4 g43 g32 g21\" --points points.txt --helicity ++++-+-
  cfqcd amplitude \"u1 d2~ > w+ g21\" --random 1 --helicity -+0+")]
pub struct Args {
    /// A CFQCD process, as `cfqcd flows` lists them
    process: String,
    #[command(flatten)]
    source: Source,
    /// The helicity configuration: +, - or 0 for each leg
    #[arg(long, value_name = "H", allow_hyphen_values = true)]
    helicity: String,
    #[command(flatten)]
    parameters: Parameters,
}

pub fn run(args: Args, shared: &Shared) -> Result<()> {
    let options = args.parameters.options(shared)?;
    let class = ColoredReaction::parse(&args.process, &options.effective_model()?)?;
    let helicities = class.reaction().helicities(&args.helicity)?;
    let evaluator = Evaluator::of_class(&class, &options)?;
    args.source.print(shared, class.reaction(), |momenta| {
        let values = evaluator.amplitudes(momenta, helicities, class.flow())?;
        Ok(values.into_iter().map(|value| [value.re, value.im]).collect())
    })
}
