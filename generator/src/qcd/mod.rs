//! The view of QCD alone: the types of the first release, which are closed over the gluon and six
//! quarks. Each stands for a general one, and nothing else in the generator uses them.
//!
//! | here | in general |
//! |---|---|
//! | [`Parton`], [`Flavor`] | [`crate::Field`] |
//! | [`Particle`] | [`crate::ColoredField`] |
//! | [`Process`] | [`crate::Reaction`] |
//! | [`FlowClass`] | [`crate::ColoredReaction`] |
//! | [`Diagram`], [`Node`] | [`crate::Tree`] |

mod class;
mod diagram;
mod methods;
mod notation;
mod particle;
mod parton;
mod process;

pub use class::FlowClass;
pub use diagram::{Diagram, Node};
pub use particle::Particle;
pub use parton::{Flavor, Parton};
pub use process::Process;
