//! From a CFQCD model and a process to Rust and CUDA kernels.
//!
//! The pipeline has one type a stage:
//!
//! ```
//! use cfqcd_generator::{Abelian, Content, Diagram, FlowClass, Model, Plan, Process, Shape};
//!
//! let (model, process) = (Model::default(), "u u~ > g g g".parse::<Process>()?);
//! let classes = FlowClass::all(&process, Abelian::All);
//! assert_eq!(classes[0].to_string(), "u1 u4~ > g43 g32 g21");
//! assert_eq!(Diagram::all(&classes[0], &model, Abelian::All)?.len(), 4);
//!
//! let (shape, _) = Shape::of(&process, Content::Sum, |flavor| model.mass(flavor) > 0.0)?;
//! assert!(Plan::new(&shape).rust().contains("fn cfqcd_run"));
//! # Ok::<(), cfqcd_generator::Error>(())
//! ```

mod color;
mod diagram;
mod error;
mod flow;
mod formula;
pub mod helas;
mod legs;
mod model;
pub mod notation;
mod parton;
mod picture;
mod plan;
mod process;
mod render;
mod shape;
mod state;
pub mod text;
mod topology;

pub use diagram::{Diagram, Node};
pub use error::{Error, Result};
pub use flow::{ColorFlow, FlowClass, Pairing, Pattern};
pub use model::{Model, Particle, model_files};
pub use parton::{Flavor, Parton};
pub use picture::Picture;
pub use plan::Plan;
pub use process::{MAX_PARTONS, Process};
pub use render::{ABI, CudaProgram, CudaSource, fingerprint, kernel_files};
pub use shape::{Content, INPUTS_PER_LEG, Shape};
pub use state::{Abelian, Colors, Helicities};
