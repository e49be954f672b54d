//! `cfqcd eval`

use anyhow::Result;
use cfqcd_runtime::{Colors, Helicities, MatrixElement, Process};

use crate::shared::{Parameters, Shared};
use crate::stream::Source;

/// Evaluate the squared matrix element, normalized as MadGraph's SMATRIX
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cfqcd eval uu_uuggg --points points.txt
  cfqcd eval \"g g > t t~ g\" --random 5 --mass t=172.5
  cfqcd eval uu_uug --random 5 --helicity -++-+ --color 1,2,1,1,21")]
pub struct Args {
    /// The process, such as uu_uuggg or "u u~ > g g g"
    process: Process,
    #[command(flatten)]
    source: Source,
    /// One helicity configuration: + or - for each leg [default: their sum]
    #[arg(long, value_name = "H", allow_hyphen_values = true)]
    helicity: Option<String>,
    /// One color configuration, such as 1,3,11,13,22 [default: their sum]
    #[arg(long, value_name = "C")]
    color: Option<String>,
    #[command(flatten)]
    parameters: Parameters,
}

pub fn run(args: Args, shared: &Shared) -> Result<()> {
    let process = &args.process;
    let helicities = args.helicity.map(|text| Helicities::parse(process, &text)).transpose()?;
    let colors = args.color.map(|text| Colors::parse(process, &text)).transpose()?;
    let element = MatrixElement::new(process, &args.parameters.options(shared)?)?;
    args.source.print(shared, process, element.masses(), |momenta| {
        let values = element.evaluate_part(momenta, helicities, colors)?;
        Ok(values.into_iter().map(|value| [value]).collect())
    })
}
