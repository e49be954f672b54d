//! From a CFQCD model and a process to Rust and CUDA kernels.
//!
//! ```
//! use cfqcd_generator::{Abelian, Diagram, FlowClass, Model, Process, kernel_files};
//!
//! let (model, process) = (Model::default(), "u u~ > g g g".parse::<Process>()?);
//! let classes = FlowClass::all(&process, Abelian::All);
//! assert_eq!(classes[0].to_string(), "u1 u4~ > g43 g32 g21");
//! assert_eq!(Diagram::all(&classes[0], &model, Abelian::All)?.len(), 4);
//!
//! let files = kernel_files(&process, &model, |flavor| model.mass(flavor) > 0.0)?;
//! assert_eq!(files[0].0, "kernel.rs");
//! # Ok::<(), cfqcd_generator::Error>(())
//! ```
//!
//! Inside, each stage is a type: a `Shape` has `Pattern`s, each with a `Topology` of trees; these
//! merge into the `Currents` of a `Plan`, whose `Routine`s and `Schedule`s are printed.

mod color;
mod diagram;
mod error;
mod flow;
mod formula;
mod legs;
mod model;
mod parton;
mod picture;
mod plan;
mod process;
mod render;
mod shape;
mod state;
mod topology;

pub use diagram::{Diagram, Node};
pub use error::{Error, Result};
pub use flow::{ColorFlow, FlowClass};
pub use model::{Model, Particle, model_files};
pub use parton::{Flavor, Parton};
pub use picture::Picture;
pub use process::{MAX_PARTONS, Process};
pub use render::kernel_files;
pub use state::{Abelian, Colors, Helicities};

// The rest is for the other cfqcd crates and their tests, and may change in any release.
#[doc(hidden)]
pub mod helas;
#[doc(hidden)]
pub mod notation;
#[doc(hidden)]
pub use {
    flow::{Pairing, Pattern},
    plan::Plan,
    render::{ABI, CudaProgram, CudaSource, fingerprint},
    shape::{Content, INPUTS_PER_LEG, Shape},
};
