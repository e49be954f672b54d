//! From a model and a process to Rust and CUDA kernels.
//!
//! ```
//! use cfqcd_generator::{Abelian, Model, Reaction, kernel_files};
//!
//! let reaction = Reaction::parse("u u~ > e+ e- g", &Model::default())?;
//! let classes = reaction.classes(Abelian::All);
//! assert_eq!(classes[0].to_string(), "u1 u2~ > e+ e- g21");
//! // The gluon leaves either quark, and the leptons come from a photon or a Z boson.
//! assert_eq!(classes[0].diagrams(Abelian::All)?.count(), 4);
//!
//! let files = kernel_files(&reaction)?;
//! assert_eq!(files[0].0, "kernel.rs");
//! # Ok::<(), cfqcd_generator::Error>(())
//! ```
//!
//! Inside, each stage is a type. A `Model` has a `Theory`, of which a `Reaction` keeps what it uses
//! as its `Shape`. That has one `Graph` of currents for each color order. The graphs merge into the
//! `Dag` of a `Plan`, whose `Routine`s and `Schedule`s are printed.

mod color;
mod error;
mod flow;
mod formula;
mod graph;
mod legs;
mod model;
mod picture;
mod plan;
mod polarization;
mod qcd;
mod reaction;
mod render;
mod shape;
mod share;
mod state;

pub use cfqcd_models::{Color, ColoredField, Declaration, Field, Input, Spin};
pub use error::{Error, Result};
pub use flow::ColorFlow;
pub use legs::MAX_LEGS;
pub use model::Model;
pub use picture::Picture;
pub use qcd::{Diagram, Flavor, FlowClass, Node, Particle, Parton, Process};
pub use reaction::{Branch, ColoredReaction, End, Forest, Reaction, Restrictions, Tree};
pub use render::kernel_files;
pub use state::{Abelian, Colors, Helicities};

// The rest is for the other cfqcd crates and their tests, and may change in any release.
#[doc(hidden)]
pub use {
    cfqcd_models::{Expression, Function, numbered_files},
    legs::{LegSet, MAX_CHAIN_LEGS, Sides},
    plan::Plan,
    polarization::Polarization,
    reaction::{
        Assumption, Catalog, Choice, Exchange, FlowTerms, KernelInput, Leg, Likeness, Part,
        ProcessLine, QuarkPairing, Subprocess,
    },
    render::{ABI, CudaProgram, CudaSource, code, fingerprint},
    shape::{Content, INPUTS_PER_LEG, Shape},
};
