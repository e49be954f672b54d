//! Cross sections and events.

use std::ops::ControlFlow;
use std::path::PathBuf;

use cfqcd_montecarlo::{Card, CrossSection, Progress, Run};
use pyo3::prelude::*;

use crate::settings::Settings;
use crate::worker;

/// The attributes of `cfqcd._runs.Request`.
#[derive(FromPyObject)]
pub struct Request {
    card: Option<PathBuf>,
    overrides: Vec<(String, String)>,
    settings: Settings,
    checkpoint: Option<PathBuf>,
    resume: bool,
    /// The file, the number of events, and whether they keep their weights.
    events: Option<(PathBuf, u64, bool)>,
}

/// The name of each histogram, and the edges, cross section and error of each of its bins.
type Histograms = Vec<(String, Vec<[f64; 4]>)>;

/// Runs a card. Gives the JSON that the command line prints, and the histograms.
#[pyfunction]
pub fn run(py: Python<'_>, request: Request) -> PyResult<(String, Histograms)> {
    worker::run(py, request.settings.threads, move |stop| {
        let overrides = request.overrides.iter();
        let overrides: Vec<_> = overrides.map(|(key, text)| (&**key, &**text)).collect();
        let card = Card::load(request.card.as_deref(), &overrides)?;
        let mut run = Run::new(card, request.settings.options()?);
        (run.checkpoint, run.resume) = (request.checkpoint, request.resume);
        let observe = |_: &Progress| match stop.is_asked() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        Ok(match request.events {
            Some((out, count, weighted)) => {
                let events = run.events(&out, count, weighted, observe)?;
                (events.to_json(), histograms(&events.cross_section))
            }
            None => {
                let result = run.cross_section(observe)?;
                (result.to_json(), histograms(&result))
            }
        })
    })
}

fn histograms(result: &CrossSection) -> Histograms {
    let row = |bin: cfqcd_montecarlo::Bin| [bin.low, bin.high, bin.sigma, bin.error];
    let histograms = result.histograms();
    let named = histograms.iter().map(|h| (h.name(), h.bins().map(row).collect()));
    named.collect()
}
