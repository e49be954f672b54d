//! Color flows and their diagrams.

use cfqcd_generator::Tree;
use cfqcd_runtime::{ColoredReaction, Picture, Result};
use pyo3::prelude::*;

use crate::error::raise;
use crate::settings::Settings;
use crate::worker;

/// A CFQCD process.
#[pyclass(frozen, module = "cfqcd._native")]
pub struct Flow(ColoredReaction);

#[pymethods]
impl Flow {
    #[new]
    fn new(name: &str, settings: Settings) -> PyResult<Self> {
        let class = || -> Result<_> {
            Ok(ColoredReaction::parse(name, &settings.options()?.effective_model()?)?)
        };
        class().map(Self).map_err(raise)
    }

    #[getter]
    fn name(&self) -> String {
        self.0.to_string()
    }

    #[getter]
    fn legs(&self) -> usize {
        self.0.reaction().legs().len()
    }

    fn svg(&self) -> String {
        Picture::of_flow(&self.0).svg()
    }

    fn diagrams(&self, py: Python<'_>, settings: Settings) -> PyResult<Vec<Diagram>> {
        let name = self.name();
        worker::run(py, settings.threads, move |_| {
            let options = settings.options()?;
            let class = ColoredReaction::parse(&name, &options.effective_model()?)?;
            let forest = class.diagrams(options.abelian)?;
            Ok(forest.trees().map(|tree| Diagram(class.clone(), tree)).collect())
        })
    }
}

/// One Feynman diagram of a flow. `str` gives its tree; a notebook shows its picture.
#[pyclass(frozen, module = "cfqcd")]
pub struct Diagram(ColoredReaction, Tree);

#[pymethods]
impl Diagram {
    /// The name of its flow.
    #[getter]
    fn flow(&self) -> String {
        self.0.to_string()
    }

    /// Its sign from Fermi statistics.
    #[getter]
    fn sign(&self) -> i8 {
        self.1.sign
    }

    /// Its number of Abelian gluons.
    #[getter]
    fn abelian(&self) -> usize {
        self.1.abelian
    }

    /// Its picture in double-line notation, as an SVG document.
    fn svg(&self) -> String {
        Picture::of_tree(&self.0, &self.1).svg()
    }

    /// The same as a Graphviz graph.
    fn dot(&self) -> String {
        Picture::of_tree(&self.0, &self.1).dot()
    }

    fn _repr_svg_(&self) -> String {
        self.svg()
    }

    fn __str__(&self) -> String {
        self.1.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<Diagram {}>", self.1)
    }
}

/// The flow classes of a process, or the flows of one color configuration.
#[pyfunction]
pub fn flows(
    py: Python<'_>,
    process: String,
    settings: Settings,
    color: Option<String>,
) -> PyResult<Vec<Flow>> {
    worker::run(py, settings.threads, move |_| {
        let options = settings.options()?;
        let (process, abelian) =
            (options.reaction(&process)?, options.model.abelian(options.abelian));
        let mut classes = Vec::new();
        match color {
            Some(text) => {
                let add = |flow| classes.push(process.class_of(flow));
                process.each_flow(&process.colors(&text)?, abelian, add);
            }
            None => classes = process.classes(abelian),
        }
        Ok(classes.into_iter().map(Flow).collect())
    })
}
