//! `cfqcd amplitude`

use anyhow::Result;
use cfqcd_runtime::{FlowClass, Helicities, PartialAmplitude};

use crate::shared::{Parameters, Shared};
use crate::stream::Source;

/// Evaluate the partial amplitude of one color flow: its real and imaginary parts
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cfqcd amplitude \"u1 d5 > u5 d4 g43 g32 g21\" --points points.txt --helicity ++++-+-
  cfqcd amplitude \"g32 g21 > g14 g43\" --random 1 --helicity ++++")]
pub struct Args {
    /// A CFQCD process, as `cfqcd flows` lists them
    process: FlowClass,
    #[command(flatten)]
    source: Source,
    /// The helicity configuration: + or - for each leg
    #[arg(long, value_name = "H", allow_hyphen_values = true)]
    helicity: String,
    #[command(flatten)]
    parameters: Parameters,
}

pub fn run(args: Args, shared: &Shared) -> Result<()> {
    let process = args.process.process();
    let helicities = Helicities::parse(process, &args.helicity)?;
    let amplitude = PartialAmplitude::new(&args.process, &args.parameters.options(shared)?)?;
    args.source.print(shared, process, amplitude.masses(), |momenta| {
        let values = amplitude.evaluate(momenta, helicities)?;
        Ok(values.into_iter().map(|value| [value.re, value.im]).collect())
    })
}
