//! What can be wrong with a model.

/// The result of reading or changing a model.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Each message names the cause and the remedy.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The model is malformed.
    #[error("{0}")]
    Model(String),
    /// A mass, a width or a parameter cannot be set so.
    #[error("{0}")]
    Input(String),
    /// A file cannot be read.
    #[error(transparent)]
    File(#[from] cfqcd_formats::Error),
}
