//! A model: which fields and vertices there are, their masses and widths, and their couplings.
//!
//! This crate serves the other cfqcd crates, and may change in any release.

mod built_in;
mod cfqcd;
mod charges;
mod code;
mod decays;
mod declaration;
mod error;
mod expression;
mod inputs;
mod model;
mod named;
pub mod names;
mod numbered;
mod role;
mod theory;
mod warnings;

pub use cfqcd::{ColoredField, Row};
pub use decays::Decay;
pub use declaration::{Declaration, LineStyle};
pub use error::{Error, Result};
pub use expression::{Expression, Function};
pub use inputs::Input;
pub use model::Model;
pub use numbered::numbered_files;
pub use role::{Parton, Role};
pub use theory::{Color, Field, Orders, Slot, Species, Spin, Structure, Theory, Vertex};
