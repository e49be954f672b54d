//! Color flows, and the patterns that they fall into.
//!
//! All legs count as outgoing here. A flow joins each color to an anticolor, so it is a set of
//! chains `q g … g q~` in the order of the color matrices, of Abelian gluons, which are joined to
//! themselves, and perhaps of rings of gluons. Colorless legs have no part in it.

mod color_flow;
mod cycles;
mod pairing;
mod pattern;
mod search;

pub use color_flow::ColorFlow;
pub(crate) use cycles::Cycles;
pub(crate) use pairing::Pairing;
pub(crate) use pattern::{LegDigits, Pattern};
pub(crate) use search::Palette;
