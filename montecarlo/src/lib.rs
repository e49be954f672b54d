//! Cross sections and events from cfqcd kernels.
//!
//! This crate serves the `cfqcd` program and the Python package, and may change in any release.

// Each folder uses only those above it.
mod card;

mod process;

mod sampling;

mod beams;

mod phase_space;

mod histogram;

mod integration;

mod events;

mod run;

pub use beams::{Pdf, PdfSlice};
pub use card::{
    AlphaS, Bins, Bounds, Card, Cuts, Flag, Key, Labels, ProcessText, Scale, Sum, Value, count,
};
pub use cfqcd_runtime::{Error, Result};
pub use histogram::{Bin, Histogram, Histograms};
pub use integration::{Shard, Team};
pub use phase_space::PhaseSpace;
pub use run::{
    Checkpoint, CrossSection, Driver, Events, Merged, Outcome, Progress, Run, Stage, Subprocess,
    Task, merge,
};
