//! Squared matrix elements, partial amplitudes, and the points to evaluate them at.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use cfqcd_formats::text::Lines;
use cfqcd_runtime::{
    Check, ColoredReaction, Error, Evaluator, Momentum, Points, RandomPoints, Result,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyByteArray;

use crate::error::raise;
use crate::settings::Settings;
use crate::worker::{self, Stop};

/// The most points in a batch.
const BATCH: usize = 1 << 16;

/// Batches grow until one takes this long, so that an interrupted evaluation ends soon.
const BATCH_TIME: Duration = Duration::from_millis(50);

type Doubles<'py> = PyResult<Bound<'py, PyByteArray>>;

/// The matrix element of a process with its settings.
#[pyclass(frozen, module = "cfqcd._native")]
pub struct Element {
    element: Arc<Evaluator>,
    threads: usize,
}

#[pymethods]
impl Element {
    #[new]
    fn new(process: &str, settings: Settings) -> PyResult<Self> {
        let options = settings.options().map_err(raise)?;
        let element =
            options.reaction(process).and_then(|process| Evaluator::new(&process, &options));
        Ok(Self { element: Arc::new(element.map_err(raise)?), threads: settings.threads })
    }

    #[getter]
    fn process(&self) -> String {
        self.element.reaction().to_string()
    }

    #[getter]
    fn legs(&self) -> Vec<&str> {
        let reaction = self.element.reaction();
        reaction.legs().iter().map(|&leg| &*reaction.model()[leg].name).collect()
    }

    #[getter]
    fn masses(&self) -> Vec<f64> {
        self.element.masses().into()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.element.reaction().model().warnings()
    }

    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        momenta: PyBackedBytes,
        helicity: Option<String>,
        color: Option<String>,
    ) -> Doubles<'py> {
        let element = self.element.clone();
        doubles(py, self.threads, move |stop| {
            let process = element.reaction();
            let helicities = helicity.map(|text| process.helicities(&text));
            let colors = color.map(|text| process.colors(&text));
            let (helicities, colors) = (helicities.transpose()?, colors.transpose()?);
            in_batches(&momenta, process.legs().len(), stop, |batch| {
                element.evaluate_part(batch, helicities, colors)
            })
        })
    }

    fn random_points<'py>(
        &self,
        py: Python<'py>,
        count: usize,
        sqrt_s: Option<f64>,
        seed: u64,
    ) -> Doubles<'py> {
        let (masses, reaction) = (self.masses(), self.element.reaction().clone());
        doubles(py, self.threads, move |stop| {
            let (mut points, mut all) = (RandomPoints::of(&reaction, sqrt_s, seed)?, Vec::new());
            all.try_reserve_exact(count.saturating_mul(4 * masses.len()))
                .map_err(|_| Error::Input(format!("{count} points do not fit in memory")))?;
            for first in (0..count).step_by(BATCH).take_while(|_| !stop.is_asked()) {
                all.extend(points.take(BATCH.min(count - first)).as_flattened());
            }
            Ok(all)
        })
    }

    fn read_points<'py>(&self, py: Python<'py>, path: PathBuf) -> Doubles<'py> {
        let process = self.element.reaction().clone();
        doubles(py, self.threads, move |stop| {
            let (mut points, mut all) =
                (Points::of_reaction(Lines::open(&path)?, &process), Vec::new());
            while let Some(batch) = points.next_batch(BATCH)?.filter(|_| !stop.is_asked()) {
                all.extend(batch.momenta.as_flattened());
            }
            Ok(all)
        })
    }
}

/// The name of a test, its deviation, whether it has passed, and a remark.
type Outcome = (String, Option<f64>, bool, &'static str);

/// The tests of `cfqcd check`.
#[pyfunction]
pub fn check(
    py: Python<'_>,
    process: String,
    settings: Settings,
    points: usize,
    seed: u64,
) -> PyResult<Vec<Outcome>> {
    worker::run(py, settings.threads, move |_| {
        let options = settings.options()?;
        let checks = Check::all(&options.reaction(&process)?, &options, points, seed)?;
        Ok(checks.into_iter().map(|it| (it.name, it.deviation, it.holds, it.remark)).collect())
    })
}

/// The real and the imaginary part of one flow's partial amplitude at each point.
#[pyfunction]
pub fn amplitudes(
    py: Python<'_>,
    flow: String,
    settings: Settings,
    momenta: PyBackedBytes,
    helicity: String,
) -> Doubles<'_> {
    doubles(py, settings.threads, move |stop| {
        let options = settings.options()?;
        let class = ColoredReaction::parse(&flow, &options.effective_model()?)?;
        let helicities = class.reaction().helicities(&helicity)?;
        let evaluator = Evaluator::of_class(&class, &options)?;
        in_batches(&momenta, evaluator.masses().len(), stop, |batch| {
            let values = evaluator.amplitudes(batch, helicities, class.flow())?;
            Ok(values.iter().flat_map(|z| [z.re, z.im]).collect())
        })
    })
}

/// The numbers that `work` gives, as a buffer for NumPy.
fn doubles(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(&Stop) -> Result<Vec<f64>> + Send + 'static,
) -> Doubles<'_> {
    buffer(py, &worker::run(py, threads, work)?)
}

pub fn buffer<'py>(py: Python<'py>, numbers: &[f64]) -> Doubles<'py> {
    PyByteArray::new_with(py, size_of_val(numbers), |bytes| {
        for (bytes, number) in bytes.as_chunks_mut().0.iter_mut().zip(numbers) {
            *bytes = number.to_ne_bytes();
        }
        Ok(())
    })
}

/// Evaluates the points in `bytes` a batch at a time, until they end or `stop` is asked.
fn in_batches(
    bytes: &[u8],
    legs: usize,
    stop: &Stop,
    evaluate: impl Fn(&[Momentum]) -> Result<Vec<f64>>,
) -> Result<Vec<f64>> {
    let mut rest: &[[[u8; 8]; 4]] = bytes.as_chunks().0.as_chunks().0;
    let (mut values, mut done, mut size) = (Vec::new(), 0, 64);
    while !rest.is_empty() && !stop.is_asked() {
        let (batch, start) = (&rest[..rest.len().min(size * legs)], Instant::now());
        let momenta: Vec<_> = batch.iter().map(|p| p.map(f64::from_ne_bytes)).collect();
        values.extend(evaluate(&momenta).map_err(|error| match error {
            Error::Point { index, problem } => {
                Error::Input(format!("momenta[{}]: {problem}", done + index))
            }
            other => other,
        })?);
        (rest, done) = (&rest[batch.len()..], done + size);
        if start.elapsed() < BATCH_TIME {
            size = BATCH.min(4 * size);
        }
    }
    Ok(values)
}
