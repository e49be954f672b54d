//! Cross sections and events.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::PathBuf;

use cfqcd_cards::{Value, count};
use cfqcd_montecarlo::{Checkpoint, CrossSection, Driver, Error, Progress, Run, Task, Width};
use pyo3::prelude::*;

use crate::settings::Settings;
use crate::worker::{self, Stop};

/// The attributes of `cfqcd._runs.Request`.
#[derive(FromPyObject)]
pub struct Request {
    card: Option<PathBuf>,
    overrides: Vec<(String, Given)>,
    settings: Settings,
    checkpoint: Option<PathBuf>,
    resume: bool,
    /// The file, the number of events, and whether they keep their weights.
    events: Option<(PathBuf, Option<String>, bool)>,
}

/// What `cfqcd._runs._card_value` makes of a keyword's value.
#[derive(FromPyObject)]
pub enum Given {
    Text(String),
    List(Vec<Given>),
    Map { entries: Vec<(String, Given)> },
}

impl Given {
    fn value(&self) -> Value {
        match self {
            Self::Text(text) => Value::Text(text.clone()),
            Self::List(items) => Value::List(items.iter().map(Self::value).collect()),
            Self::Map { entries } => {
                Value::Map(entries.iter().map(|(k, v)| (k.clone(), v.value())).collect())
            }
        }
    }
}

/// The name of each histogram; the edges, cross section and error of each of its bins; its bands.
type Histograms = Vec<(String, Vec<[f64; 4]>, BTreeMap<String, Vec<[f64; 2]>>)>;

/// Runs a card. Gives the JSON that the command line prints, and the histograms.
#[pyfunction]
pub fn run(py: Python<'_>, request: Request) -> PyResult<(String, Histograms)> {
    worker::run(py, request.settings.threads, move |stop| {
        let (card, asked) =
            cfqcd_cards::open(request.card.as_deref(), &values(&request.overrides))?;
        let mut run = Run::new(card, request.settings.options()?);
        run.resume = request.resume;
        let task = match request.events {
            Some((out, n, weighted)) => {
                run.checkpoint = Checkpoint::Default;
                let missing = || Error::Input("the number of events is missing: give n".into());
                let count = n.as_deref().map(count).transpose()?.or(asked).ok_or_else(missing)?;
                Task::Events { out, count, weighted }
            }
            None => {
                run.checkpoint = request.checkpoint.map_or(Checkpoint::None, Checkpoint::File);
                Task::CrossSection { out: None }
            }
        };
        let mut driver = Driver::new(&run, task)?;
        stop.warn(driver.warnings().to_vec());
        let outcome = driver.drive(|progress| observe(progress, stop))?;
        stop.warn(outcome.cross_section.warnings.clone());
        Ok((outcome.to_json(), histograms(&outcome.cross_section)))
    })
}

fn observe(progress: &Progress, stop: &Stop) -> ControlFlow<()> {
    stop.warn(progress.doubt.map(|doubt| format!("the run is not converging: {doubt}")));
    if stop.is_asked() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

/// Gives the JSON that `cfqcd width` prints.
#[pyfunction]
pub fn width(
    py: Python<'_>,
    what: String,
    overrides: Vec<(String, Given)>,
    settings: Settings,
) -> PyResult<String> {
    worker::run(py, settings.threads, move |stop| {
        let observe = |progress: &_| observe(progress, stop);
        Ok(Width::of(&what, &values(&overrides), settings.options()?, observe)?.to_json())
    })
}

fn values(overrides: &[(String, Given)]) -> Vec<(&str, Value)> {
    overrides.iter().map(|(key, given)| (&**key, given.value())).collect()
}

fn histograms(result: &CrossSection) -> Histograms {
    let row = |bin: cfqcd_montecarlo::Bin| [bin.low, bin.high, bin.sigma, bin.error];
    let histograms = result.histograms();
    let named = histograms.iter().map(|histogram| {
        let bands = histogram.bands().into_iter().map(|band| (band.name, band.bins));
        (histogram.name(), histogram.bins().map(row).collect(), bands.collect())
    });
    named.collect()
}
