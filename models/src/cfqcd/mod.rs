//! Reads the three files of a CFQCD model.

mod entry;
mod interactions;
mod parameters;
mod particles;
mod rows;
mod table;
mod vertex;

pub(crate) use interactions::{G2, Interaction, Interactions};
pub(crate) use parameters::Parameters;
pub use particles::ColoredField;
pub(crate) use particles::Particles;
pub use rows::Row;
