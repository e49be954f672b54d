//! Color flows and their diagrams.

use std::sync::Arc;

use cfqcd_runtime::{ColorFlow, Colors, FlowClass, Picture, Process};
use pyo3::prelude::*;

use crate::error::raise;
use crate::settings::Settings;
use crate::worker;

/// A CFQCD process.
#[pyclass(frozen, module = "cfqcd._native")]
pub struct Flow(Arc<FlowClass>);

#[pymethods]
impl Flow {
    #[new]
    fn new(name: &str) -> PyResult<Self> {
        Ok(Self(Arc::new(name.parse().map_err(raise)?)))
    }

    #[getter]
    fn name(&self) -> String {
        self.0.to_string()
    }

    #[getter]
    fn legs(&self) -> usize {
        self.0.process().legs().len()
    }

    fn svg(&self) -> String {
        Picture::of_class(&self.0).svg()
    }

    fn diagrams(&self, py: Python<'_>, settings: Settings) -> PyResult<Vec<Diagram>> {
        let class = self.0.clone();
        worker::run(py, settings.threads, move |_| {
            let options = settings.options()?;
            let diagrams = cfqcd_runtime::Diagram::all(&class, &options.model, options.abelian)?;
            let of_class = |diagram| Diagram(class.clone(), diagram);
            Ok(diagrams.into_iter().map(of_class).collect())
        })
    }
}

/// One Feynman diagram of a flow. `str` gives its tree; a notebook shows its picture.
#[pyclass(frozen, module = "cfqcd")]
pub struct Diagram(Arc<FlowClass>, cfqcd_runtime::Diagram);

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
        self.1.sign()
    }

    /// Its number of Abelian gluons.
    #[getter]
    fn abelian(&self) -> usize {
        self.1.abelian()
    }

    /// Its picture in double-line notation, as an SVG document.
    fn svg(&self) -> String {
        Picture::of_diagram(&self.0, &self.1).svg()
    }

    /// The same as a Graphviz graph.
    fn dot(&self) -> String {
        Picture::of_diagram(&self.0, &self.1).dot()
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

/// The names of the flow classes of a process, or of the flows of one color configuration.
#[pyfunction]
pub fn flows(
    py: Python<'_>,
    process: String,
    settings: Settings,
    color: Option<String>,
) -> PyResult<Vec<String>> {
    worker::run(py, settings.threads, move |_| {
        let (process, options): (Process, _) = (process.parse()?, settings.options()?);
        let abelian = options.model.abelian(options.abelian);
        let mut flows = Vec::new();
        match color {
            Some(text) => {
                let add = |flow| flows.push(FlowClass::new(&process, flow));
                ColorFlow::each_of(&process, &Colors::parse(&process, &text)?, abelian, add);
            }
            None => flows = FlowClass::all(&process, abelian),
        }
        Ok(flows.iter().map(FlowClass::to_string).collect())
    })
}
