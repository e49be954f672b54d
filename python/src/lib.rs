//! `cfqcd._native`: what the Python files in `cfqcd/` call. Its types are in `_native.pyi`.
//!
//! Arrays cross as bytes, so the module needs no particular NumPy.

mod amplitudes;
mod error;
mod flows;
mod runs;
mod settings;
mod worker;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::amplitudes::{Element, amplitudes};
    #[pymodule_export]
    use crate::flows::{Diagram, Flow, flows};
    #[pymodule_export]
    use crate::runs::{run, width};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
