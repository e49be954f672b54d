//! `cfqcd._native`: what the Python files in `cfqcd/` call. Its types are in `_native.pyi`.
//!
//! Arrays cross as bytes, so the module needs no particular NumPy.

mod amplitudes;
mod error;
mod events;
mod flows;
mod runs;
mod settings;
mod worker;

#[global_allocator]
static ALLOCATOR: cfqcd::Allocator = cfqcd::Allocator;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::amplitudes::{Element, amplitudes, check};
    #[pymodule_export]
    use crate::events::read_events;
    #[pymodule_export]
    use crate::flows::{Diagram, Flow, flows};
    #[pymodule_export]
    use crate::runs::{run, width};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command line, and gives its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| cfqcd::main(arguments))
    }

    /// Names the folders that this Python installs packages under.
    #[pyfunction]
    fn set_prefixes(prefixes: Vec<PathBuf>) {
        cfqcd_pdf::set_prefixes(prefixes);
    }
}
