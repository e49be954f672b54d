//! What can go wrong between a process and its values.

use crate::kinematics::BadPoint;

/// The result of a runtime operation.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input, or a machine that cannot run a kernel. Each message names the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The process, the model, a selection or a file is wrong.
    #[error(transparent)]
    Generator(#[from] cfqcd_generator::Error),
    /// An option or the size of a batch is wrong.
    #[error("{0}")]
    Input(String),
    /// A point is not physical.
    #[error("point {}: {problem}", index + 1)]
    Point {
        /// Its place in the batch, from 0.
        index: usize,
        /// What is wrong with it.
        problem: String,
    },
    /// A kernel could not be compiled, stored, loaded or launched.
    #[error("{0}")]
    Backend(String),
}

impl From<BadPoint> for Error {
    fn from(BadPoint { index, problem }: BadPoint) -> Self {
        Self::Point { index, problem }
    }
}

impl From<cfqcd_formats::Error> for Error {
    fn from(error: cfqcd_formats::Error) -> Self {
        Self::Generator(error.into())
    }
}
