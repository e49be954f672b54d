//! A model: which fields and vertices there are, their masses and widths, and their couplings.
//!
//! This crate serves the other cfqcd crates, and may change in any release.

mod built_in;
mod cfqcd;
mod code;
mod counted;
mod decays;
mod declaration;
mod description;
mod error;
mod expression;
mod field;
mod inputs;
mod interaction;
mod model;
mod named;
pub mod names;
mod numbered;
mod param_card;
mod parameters;
mod particles;
mod python;
mod role;
mod rows;
mod structure;
mod tensor;
mod theory;
mod ufo;
mod warnings;

pub use counted::{Counted, Counting};
pub use decays::Decay;
pub use declaration::{Declaration, LineStyle};
pub use error::{Error, Result};
pub use expression::{Coupling, Expression, Function};
pub use field::{Color, Field, Spin};
pub use inputs::Input;
pub use interaction::Order;
pub use model::Model;
pub use numbered::numbered_files;
pub use particles::ColoredField;
pub use role::{Parton, Role};
pub use rows::Row;
pub use structure::Structure;
pub use tensor::{
    Chain, Chirality, End, Factor, Flow, MAX_VERTEX, NO_PLACE, Number, Polynomial, Tensor, Term,
    Wiring,
};
pub use theory::{Lineage, Orders, Slot, Species, Theory, Vertex};
