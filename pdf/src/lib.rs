//! Parton densities and their α_s, from LHAPDF6 `lhagrid1` sets and CTEQ6 `.tbl` tables.
//!
//! A format is one reader beside `lhagrid.rs` and `cteq.rs`, which gives the grids of `grid.rs`.
//! This crate serves the other cfqcd crates, and may change in any release.

mod axis;
mod bundle;
mod coupling;
mod cteq;
mod grid;
mod index;
mod info;
mod lhagrid;
mod member;
mod running;
mod search;
mod set;
mod source;

pub use bundle::Bundle;
pub use coupling::SetCoupling;
pub use grid::{Flavors, GLUON, PHOTON};
pub use member::{Pdf, PdfSlice};
pub use running::Running;
pub use search::set_prefixes;
