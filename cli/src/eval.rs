//! `cfqcd eval`

use anyhow::Result;
use cfqcd_runtime::{Colors, Error, Helicities, Inclusive, MatrixElement, Momentum, Process};

use crate::shared::{Parameters, Shared};
use crate::stream::Source;

/// Evaluate the squared matrix element, normalized as MadGraph's SMATRIX
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cfqcd eval uu_uuggg --points points.txt
  cfqcd eval \"p p > j j\" --points events.lhe.gz
  cfqcd eval \"g g > t t~ g\" --random 5 --mass t=172.5
  cfqcd eval uu_uug --random 5 --helicity -++-+ --color 1,2,1,1,21")]
pub struct Args {
    /// The process, such as uu_uuggg or "u u~ > g g g". With p and j, each event of a Les Houches
    /// file gets the value of its own subprocess
    process: Inclusive,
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
    let options = args.parameters.options(shared)?;
    let prepare = |process: &Process| -> Result<_, Error> {
        let helicities = args.helicity.as_ref().map(|text| Helicities::parse(process, text));
        let colors = args.color.as_ref().map(|text| Colors::parse(process, text));
        let (helicities, colors) = (helicities.transpose()?, colors.transpose()?);
        let element = MatrixElement::new(process, &options)?;
        Ok((element.masses().to_vec(), move |momenta: &[Momentum]| {
            let values = element.evaluate_part(momenta, helicities, colors)?;
            Ok(values.into_iter().map(|value| [value]).collect())
        }))
    };
    match args.process.exclusive() {
        Some(process) => {
            let (masses, evaluate) = prepare(&process)?;
            args.source.print(shared, &process, &masses, evaluate)
        }
        None => args.source.print_events(shared, &args.process, |subprocess, momenta| {
            let (_, evaluate) = prepare(subprocess)?;
            evaluate(momenta)
        }),
    }
}
