//! Cross sections and events from cfqcd kernels.
//!
//! This crate serves the `cfqcd` program and the Python package, and may change in any release.

// Each folder uses only those above it.
mod columns;

mod process;

mod sampling;

mod history;

mod beams;

mod surrogate;

mod phase_space;

mod histogram;

mod integration;

mod events;

mod run;

pub use beams::Variation;
pub use cfqcd_runtime::{Error, Result};
pub use histogram::{Band, Bin, Histogram, Histograms};
pub use integration::{Doubt, Ranks, Shard, Team, check};
pub use phase_space::PhaseSpace;
pub use run::{
    Channel, Checkpoint, CrossSection, Driver, Events, ListedProcess, Merged, Outcome, Progress,
    Run, Stage, Subprocess, Task, Uncertainty, Width, merge,
};
