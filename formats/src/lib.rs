//! The files of cfqcd: text as people save it, points tables, Les Houches events and plots.
//!
//! Nothing here knows a model or a process. Particles are PDG codes. This crate serves the other
//! cfqcd crates, and may change in any release.

mod error;
pub mod lhe;
pub mod output;
pub mod plot;
pub mod points;
pub mod slha;
pub mod text;
pub mod xml;

pub use error::{Error, Result};

/// E, px, py and pz of one particle, in GeV.
pub type Momentum = [f64; 4];
