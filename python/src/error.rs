//! Errors as ordinary Python exceptions.

use cfqcd_runtime::Error;
use pyo3::PyErr;
use pyo3::exceptions::{PyRuntimeError, PyValueError};

/// `OSError` for a file, `RuntimeError` for a compiler or a device, and `ValueError` for bad input.
pub fn raise(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = error.to_string();
    match error {
        Error::Generator(cfqcd_generator::Error::Io { cause, .. }) => {
            std::io::Error::new(cause.kind(), message).into()
        }
        Error::Backend(_) => PyRuntimeError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}
