//! `cfqcd eval`

use anyhow::Result;
use cfqcd_runtime::{Error, Evaluator, Inclusive, Momentum, Reaction};

use crate::shared::{Parameters, Shared};
use crate::stream::Source;

/// Evaluate the squared matrix element, normalized as MadGraph's SMATRIX
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cfqcd eval uu_uuggg --points points.txt
  cfqcd eval \"p p > e+ e- j\" --points events.lhe.gz
  cfqcd eval \"g g > t t~ g\" --random 5 --mass t=172.5
  cfqcd eval \"g g > h g g\" --random 5 --model heft
  cfqcd eval uu_uug --random 5 --helicity -++-+ --color 1,2,1,1,21")]
pub struct Args {
    /// The process, such as uu_uuggg or "u u~ > e+ e- g". With labels such as p, j and l+, each
    /// event of a Les Houches file gets the value of its own subprocess
    process: String,
    #[command(flatten)]
    source: Source,
    /// One helicity configuration: +, - or 0 for each leg [default: their sum]
    #[arg(long, value_name = "H", allow_hyphen_values = true)]
    helicity: Option<String>,
    /// The colors of the colored legs, such as 1,3,11,13,22 [default: their sum]
    #[arg(long, value_name = "C")]
    color: Option<String>,
    #[command(flatten)]
    parameters: Parameters,
}

pub fn run(args: Args, shared: &Shared) -> Result<()> {
    let options = args.parameters.options(shared)?;
    let prepare = |process: &Reaction| -> Result<_, Error> {
        let helicities = args.helicity.as_ref().map(|text| process.helicities(text));
        let colors = args.color.as_ref().map(|text| process.colors(text));
        let (helicities, colors) = (helicities.transpose()?, colors.transpose()?);
        let element = Evaluator::new(process, &options)?;
        Ok(move |momenta: &[Momentum]| {
            let values = element.evaluate_part(momenta, helicities, colors)?;
            Ok(values.into_iter().map(|value| [value]).collect())
        })
    };
    let process = Inclusive::parse(&args.process, &options.effective_model()?)?;
    match process.exclusive() {
        Some(process) => args.source.print(shared, process, prepare(process)?),
        None => args
            .source
            .print_events(shared, &process, |subprocess, momenta| prepare(subprocess)?(momenta)),
    }
}
