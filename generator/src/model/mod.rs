//! A model: which fields and vertices there are, their masses and widths, and their couplings.

mod charges;
mod contents;
mod declaration;
mod expression;
mod inputs;
mod interactions;
mod lookup;
mod named;
pub(crate) mod names;
mod parameters;
mod particles;
mod rows;
mod table;
mod vertex;
mod write;

pub use contents::Model;
pub use declaration::Declaration;
pub(crate) use declaration::LineStyle;
pub use expression::{Expression, Function};
pub use inputs::Input;
pub use particles::ColoredField;
pub(crate) use rows::Row;
pub use write::numbered_files;
