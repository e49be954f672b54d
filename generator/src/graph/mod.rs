//! The graph of currents: all diagrams of one color order at once.
//!
//! A current stands for every tree that turns one field into some of the legs. It is made by
//! junctions, each a vertex of the theory with the currents that leave it. The diagrams are the
//! trees in this graph; listings, pictures and the plan all read it.
//!
//! Four gluons need no junction of their own: their vertex is two of three gluons, joined by a
//! tensor that travels with the current. The same holds for the gluons at a scalar.

mod budget;
mod currents;
mod fits;
mod grow;
mod lines;
mod marks;
mod sketch;

pub(crate) use currents::{Current, Graph, Junction};
pub(crate) use grow::{ColorOrder, Grower};
pub(crate) use lines::FermionLine;
pub(crate) use marks::{Mark, SChannels, Wave};
pub(crate) use sketch::Sketch;
