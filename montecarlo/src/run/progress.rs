//! What a run tells its caller while it works.

use std::fmt;

use super::report::measured;
use crate::integration::Doubt;

/// The stages of a run, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Tuning the sampling.
    Adapting,
    /// Integrating to the card's precision.
    Integrating,
    /// Looking for the maximum weight.
    Surveying,
    /// Drawing events.
    Generating,
}

/// Where a run stands.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The running stage.
    pub stage: Stage,
    /// The estimated part of that stage that is done, from 0 to 1.
    pub fraction: f64,
    /// The running cross section.
    pub sigma_pb: f64,
    /// Its standard error.
    pub error_pb: f64,
    /// Why the run is not converging. It is given once.
    pub doubt: Option<Doubt>,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["adapting", "integrating", "surveying", "generating"][*self as usize])
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.sigma_pb == 0.0 {
            return f.write_str("no points yet");
        }
        write!(f, "σ = {} pb", measured(self.sigma_pb, self.error_pb))
    }
}
