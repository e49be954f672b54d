//! Streams points through an evaluation to stdout, in constant memory.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use cfqcd_cards::Card;
use cfqcd_formats::text::Lines;
use cfqcd_runtime::{Error, Events, Inclusive, Momentum, RandomPoints, Reaction};
use itertools::Itertools;
use rayon::prelude::*;

use crate::notice::notice;
use crate::printer::Printer;
use crate::shared::Shared;

/// The points in one batch.
const BATCH: usize = 1 << 14;

/// Where the points come from.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("source").required(true))]
pub struct Source {
    /// A file of points, or - for standard input: E px py pz of each leg in GeV, incoming first
    #[arg(long, value_name = "FILE", group = "source")]
    points: Option<PathBuf>,
    /// Evaluate this many random points instead
    #[arg(long, value_name = "N", group = "source")]
    random: Option<u64>,
    /// The energy of the random points in GeV [default: 1000, twice the threshold, or the mass of a
    /// single outgoing particle]
    #[arg(long, value_name = "GEV", conflicts_with = "points")]
    sqrt_s: Option<f64>,
}

/// The `N` numbers of each point.
type Values<const N: usize> = Result<Vec<[f64; N]>, Error>;

#[derive(Default)]
struct Batch {
    momenta: Vec<Momentum>,
    /// The line of each point of a file, and the subprocess of each event.
    lines: Vec<u64>,
    subprocesses: Vec<Reaction>,
}

impl Source {
    /// The card of the run that made the points, if they are in an event file that has one.
    pub fn card(&self) -> Option<Card> {
        // A pipe can be read only once.
        cfqcd_cards::card_of_events(self.points.as_ref().filter(|path| path.is_file())?)
    }

    /// Prints what `evaluate` gives for each point.
    pub fn print<const N: usize>(
        &self,
        shared: &Shared,
        process: &Reaction,
        evaluate: impl Fn(&[Momentum]) -> Values<N> + Sync,
    ) -> Result<()> {
        let evaluate = |batch: &Batch| evaluate(&batch.momenta);
        if let Some(path) = &self.points {
            return stream_file(shared, path, &[process.into()], evaluate);
        }
        let mut points = RandomPoints::of(process, self.sqrt_s, shared.seed.unwrap_or(1))?;
        let mut left = self.random.unwrap_or_default();
        let next_batch = || {
            let count = left.min(BATCH as u64);
            left -= count;
            let momenta = points.take(count as usize);
            Ok((count > 0).then(|| Batch { momenta, ..Batch::default() }))
        };
        stream(Printer::new(shared.json, &process.to_string()), "", next_batch, evaluate)
    }

    /// Prints what `evaluate` gives for each event and its own subprocess.
    pub fn print_events<const N: usize>(
        &self,
        shared: &Shared,
        processes: &[Inclusive],
        evaluate: impl Fn(&Reaction, &[Momentum]) -> Values<N> + Sync,
    ) -> Result<()> {
        let path = self.points.as_ref().with_context(|| {
            format!(
                "{} stands for many processes: name each particle, \
                 or give a Les Houches file with --points",
                names(processes)
            )
        })?;
        stream_file(shared, path, processes, |batch| by_subprocess(batch, &evaluate))
    }
}

fn names(processes: &[Inclusive]) -> String {
    processes.iter().join(", ")
}

/// Evaluates the events of each subprocess together, and gives the values in the order of the file.
fn by_subprocess<const N: usize>(
    batch: &Batch,
    evaluate: &(impl Fn(&Reaction, &[Momentum]) -> Values<N> + Sync),
) -> Values<N> {
    let groups = batch.subprocesses.iter().map(Reaction::legs).zip(0..).into_group_map();
    let groups: Vec<Vec<usize>> = groups.into_values().sorted().collect();
    let legs = batch.subprocesses.iter().map(|process| process.legs().len());
    let starts = legs.scan(0, |end, legs| Some(std::mem::replace(end, *end + legs))).collect_vec();
    let found = groups.par_iter().map(|events| {
        let process = &batch.subprocesses[events[0]];
        let momenta = events
            .iter()
            .flat_map(|&event| &batch.momenta[starts[event]..][..process.legs().len()]);
        evaluate(process, &momenta.copied().collect_vec()).map_err(|error| match error {
            Error::Point { index, problem } => {
                (events[index], Error::Point { index: events[index], problem })
            }
            other => (events[0], other),
        })
    });
    let (found, errors): (Vec<_>, Vec<_>) =
        found.collect::<Vec<_>>().into_iter().partition_result();
    if let Some((_, first)) = errors.into_iter().min_by_key(|(event, _)| *event) {
        return Err(first);
    }
    let mut values = vec![[f64::NAN; N]; batch.subprocesses.len()];
    for (events, found) in groups.iter().zip(found) {
        events.iter().zip(found).for_each(|(&event, value)| values[event] = value);
    }
    Ok(values)
}

fn stream_file<const N: usize>(
    shared: &Shared,
    path: &Path,
    processes: &[Inclusive],
    evaluate: impl Fn(&Batch) -> Values<N> + Sync,
) -> Result<()> {
    let lines = Lines::open_or_stdin(path)?;
    let file = lines.name().display().to_string();
    let (mut events, mut is_empty) =
        (Events::new(lines, processes[0].clone()).or(&processes[1..]), true);
    let next_batch = || {
        let mut subprocesses = Vec::new();
        let read = events.next_batch(BATCH, |subprocess| subprocesses.push(subprocess))?;
        is_empty &= read.is_none();
        ensure!(!is_empty, "{file}: no points found: the file is empty, or has only comments");
        Ok(read.map(|read| Batch { momenta: read.momenta, lines: read.lines, subprocesses }))
    };
    stream(Printer::new(shared.json, &names(processes)), &file, next_batch, evaluate)
}

fn stream<const N: usize>(
    mut printer: Printer,
    file: &str,
    mut next_batch: impl FnMut() -> Result<Option<Batch>> + Send,
    evaluate: impl Fn(&Batch) -> Values<N> + Sync,
) -> Result<()> {
    let mut next = next_batch();
    while let Some(batch) = next? {
        let first = printer.printed + 1;
        let point = |index: usize| match batch.lines.get(index) {
            Some(line) => format!("{file}:{line}: point {}", first + index),
            None => format!("point {}", first + index),
        };
        let print = || {
            let values = evaluate(&batch).map_err(|error| match error {
                Error::Point { index, problem } => anyhow!("{}: {problem}", point(index)),
                other => other.into(),
            })?;
            for index in values.iter().positions(|value| value[0].is_nan()) {
                notice(format_args!(
                    "warning: {} is singular (a particle is exactly soft or collinear, or a \
                     propagator is on shell), so it has no value",
                    point(index)
                ));
            }
            printer.print(&values)
        };
        // One thread reads ahead and then joins the others.
        let printed;
        (printed, next) = rayon::join(print, &mut next_batch);
        printed?;
    }
    printer.finish()
}
