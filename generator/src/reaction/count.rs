//! The limits on the legs of one part.

use std::fmt;

use crate::error::{Error, Result};
use crate::legs::MAX_LEGS;

pub(crate) fn check_count(legs: usize) -> Result<()> {
    match legs {
        ..3 => Err(Error::Process(
            "a process has two incoming particles and at least one outgoing, or one and at least two".into(),
        )),
        3..=MAX_LEGS => Ok(()),
        _ => Err(too_many(legs)),
    }
}

pub(super) fn too_many(legs: impl fmt::Display) -> Error {
    Error::Process(format!(
        "too many legs ({legs}): the limit is {MAX_LEGS}, the incoming ones included"
    ))
}
