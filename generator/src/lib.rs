//! From a CFQCD model and a process to Rust and CUDA kernels.

mod error;
pub mod notation;
mod parton;
mod process;
mod state;
pub mod text;

pub use error::{Error, Result};
pub use parton::{Flavor, Parton};
pub use process::{MAX_PARTONS, Process};
pub use state::{Abelian, Colors, Helicities};
