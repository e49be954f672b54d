//! A model: which fields and vertices there are, their masses and widths, and their couplings.
//!
//! This crate serves the other cfqcd crates, and may change in any release.
#![allow(missing_docs)]

mod built_in;
mod charges;
mod code;
mod declaration;
mod error;
mod expression;
mod inputs;
mod interactions;
mod lookup;
mod model;
mod named;
pub mod names;
mod parameters;
mod particles;
mod role;
mod rows;
mod table;
mod theory;
mod vertex;
mod write;

pub use declaration::{Declaration, LineStyle};
pub use error::{Error, Result};
pub use expression::{Expression, Function};
pub use inputs::Input;
pub use model::Model;
pub use particles::ColoredField;
pub use role::{Parton, Role};
pub use rows::Row;
pub use theory::{Color, Field, Orders, Slot, Species, Spin, Structure, Theory, Vertex};
pub use write::numbered_files;
