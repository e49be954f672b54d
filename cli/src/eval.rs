//! `cfqcd eval`

use anyhow::Result;
use cfqcd_cards::Card;
use cfqcd_runtime::{Error, Evaluator, Inclusive, Momentum, Options, Reaction};
use itertools::Itertools;

use crate::notice::warn;
use crate::shared::{Parameters, Shared};
use crate::stream::Source;

/// Evaluate the squared matrix element, normalized as MadGraph's SMATRIX
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cfqcd eval uu_uuggg --points points.txt
  cfqcd eval \"p p > e+ e- j\" --points events.lhe.gz
  cfqcd eval \"p p > z\" \"p p > z j\" --points merged.lhe.gz
  cfqcd eval \"g g > t t~ g\" --random 5 --mass t=172.5
  cfqcd eval \"g g > h g g\" --random 5 --model heft
  cfqcd eval uu_uug --random 5 --helicity -++-+ --color 1,2,1,1,21")]
pub struct Args {
    /// The process, such as uu_uuggg or "u u~ > e+ e- g". With labels such as p, j and l+, each
    /// event of a Les Houches file gets the value of its own subprocess, and several may be given
    #[arg(value_name = "PROCESS", required = true)]
    processes: Vec<String>,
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
    let mut options = shared.options()?;
    if let Some(card) = args.source.card() {
        take_inputs(card, shared, &mut options);
    }
    args.parameters.apply(&mut options)?;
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
    let model = options.effective_model()?;
    let processes: Vec<_> =
        args.processes.iter().map(|text| Inclusive::parse(text, &model)).try_collect()?;
    match processes[0].exclusive().filter(|_| processes.len() == 1) {
        Some(process) => args.source.print(shared, process, prepare(process)?),
        None => args
            .source
            .print_events(shared, &processes, |subprocess, momenta| prepare(subprocess)?(momenta)),
    }
}

/// Puts the model and the inputs of an event file's card under those of the flags.
fn take_inputs(mut card: Card, shared: &Shared, options: &mut Options) {
    // A folder that a file names is not opened unasked.
    let has_folder = card.model_folder().is_some();
    card.model = card.model.filter(|_| shared.model.is_none() && !has_folder);
    match card.model(&options.model) {
        Ok(model) => options.model = model,
        Err(error) => {
            warn(format_args!("the inputs of the file's own card are not taken: {error}"))
        }
    }
}
