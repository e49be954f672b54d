//! What can be wrong with a file.

use std::path::{Path, PathBuf};

/// The result of reading or writing a file.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A file that cannot be used. Each message names the place and the cause.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The file is malformed or past a limit.
    #[error("{0}")]
    Input(String),
    /// The file could not be read or written.
    #[error("{}: {cause}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system reported.
        cause: std::io::Error,
    },
}

impl Error {
    /// Turns what the system reports into the error of the file at `path`.
    pub fn io(path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |cause| Self::Io { path: path.into(), cause }
    }
}
