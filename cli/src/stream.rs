//! Streams points through an evaluation to stdout, in constant memory.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, anyhow};
use cfqcd_runtime::{Error, Momentum, Points, Process, RandomPoints};
use serde_json::json;

use crate::notice::notice;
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
    /// The energy of the random points in GeV [default: 1000, or twice the threshold]
    #[arg(long, value_name = "GEV", conflicts_with = "points")]
    sqrt_s: Option<f64>,
}

impl Source {
    /// Prints the `N` numbers that `evaluate` gives for each point.
    pub fn print<const N: usize>(
        &self,
        shared: &Shared,
        process: &Process,
        masses: &[f64],
        evaluate: impl Fn(&[Momentum]) -> Result<Vec<[f64; N]>, Error> + Sync,
    ) -> Result<()> {
        let mut next_batch = self.batches(shared, process, masses)?;
        let mut printer = Printer::new(shared.json, process);
        let mut next = next_batch();
        while let Some(batch) = next? {
            // One thread reads ahead and then joins the others.
            let printed;
            (printed, next) =
                rayon::join(|| printer.print(evaluate(&batch.momenta), &batch), &mut next_batch);
            printed?;
        }
        printer.finish()
    }

    fn batches(&self, shared: &Shared, process: &Process, masses: &[f64]) -> Result<Batches> {
        if let Some(path) = &self.points {
            let mut points = Points::open(path, process)?;
            let file = points.name().display().to_string();
            return Ok(Box::new(move || {
                let batch = points.next_batch(BATCH)?;
                Ok(batch.map(|read| Batch {
                    momenta: read.momenta,
                    origin: Some((file.clone(), read.lines)),
                }))
            }));
        }
        let mut points = RandomPoints::new(masses, self.sqrt_s, shared.seed.unwrap_or(1))?;
        let mut left = self.random.unwrap_or_default();
        Ok(Box::new(move || {
            let count = left.min(BATCH as u64);
            left -= count;
            Ok((count > 0).then(|| Batch { momenta: points.take(count as usize), origin: None }))
        }))
    }
}

type Batches = Box<dyn FnMut() -> Result<Option<Batch>> + Send>;

struct Batch {
    momenta: Vec<Momentum>,
    /// The file, and the line of each point.
    origin: Option<(String, Vec<u64>)>,
}

/// Prints values as they come: one a line, or as the array `values` of a JSON object.
struct Printer {
    json: bool,
    /// What is still to be written.
    text: Vec<u8>,
    printed: usize,
}

impl Printer {
    fn new(json: bool, process: &Process) -> Self {
        let opening =
            format!("{{\n  \"process\": {},\n  \"values\": [", json!(process.to_string()));
        Self { json, text: if json { opening.into() } else { Vec::new() }, printed: 0 }
    }

    fn print<const N: usize>(
        &mut self,
        values: Result<Vec<[f64; N]>, Error>,
        batch: &Batch,
    ) -> Result<()> {
        let place = |index: usize| match &batch.origin {
            Some((file, lines)) => format!("{file}:{}: ", lines[index]),
            None => String::new(),
        };
        let first = self.printed + 1;
        let values = values.map_err(|error| match error {
            Error::Point { index, problem } => {
                anyhow!("{}point {}: {problem}", place(index), first + index)
            }
            other => other.into(),
        })?;
        for (index, value) in values.iter().enumerate() {
            if value[0].is_nan() {
                notice(format_args!(
                    "warning: {}point {} is singular (a parton is exactly soft or collinear, or a \
                     propagator is on shell), so it has no value",
                    place(index),
                    first + index
                ));
            }
            self.value(value)?;
        }
        io::stdout().write_all(&self.text)?;
        self.text.clear();
        Ok(())
    }

    /// Each number has the fewest digits that read back as the same double.
    fn value(&mut self, numbers: &[f64]) -> Result<()> {
        if self.json {
            write!(self.text, "{}\n    ", if self.printed == 0 { "" } else { "," })?;
            match numbers {
                [number] => serde_json::to_writer(&mut self.text, number)?,
                _ => serde_json::to_writer(&mut self.text, numbers)?,
            }
        } else {
            for (number, place) in numbers.iter().zip(1..) {
                write!(self.text, "{number:e}{}", if place == numbers.len() { '\n' } else { ' ' })?;
            }
        }
        self.printed += 1;
        Ok(())
    }

    fn finish(mut self) -> Result<()> {
        if self.json {
            self.text.extend(b"\n  ]\n}\n");
        }
        io::stdout().write_all(&self.text)?;
        Ok(io::stdout().flush()?)
    }
}
