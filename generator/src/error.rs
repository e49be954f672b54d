//! What can be wrong with a process, a selection or a model.

use std::path::PathBuf;

/// The result of a generator operation.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input to the generator. Each message names the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The process is misspelled or is not a QCD process within the limits.
    #[error("{0}")]
    Process(String),
    /// A helicity, color or Abelian order does not fit the process.
    #[error("{0}")]
    Selection(String),
    /// The model is malformed or does not cover the process.
    #[error("{0}")]
    Model(String),
    /// An input file is malformed or past a limit.
    #[error("{0}")]
    Input(String),
    /// A file could not be read or written.
    #[error("{}: {cause}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system reported.
        cause: std::io::Error,
    },
}

impl From<cfqcd_formats::Error> for Error {
    fn from(error: cfqcd_formats::Error) -> Self {
        match error {
            cfqcd_formats::Error::Input(message) => Self::Input(message),
            cfqcd_formats::Error::Io { path, cause } => Self::Io { path, cause },
        }
    }
}

impl From<cfqcd_models::Error> for Error {
    fn from(error: cfqcd_models::Error) -> Self {
        match error {
            cfqcd_models::Error::Model(message) => Self::Model(message),
            cfqcd_models::Error::Input(message) => Self::Input(message),
            cfqcd_models::Error::File(error) => error.into(),
        }
    }
}
