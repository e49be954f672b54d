//! The runtime's tests, in one binary.

mod common;
mod crossing;
mod diagrams;
mod helas;
mod identities;
mod lines;
mod models;
mod points;
mod reference;
mod released;
mod sums;
mod ufo;
