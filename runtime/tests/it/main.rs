//! The runtime's tests, in one binary.

mod common;
mod diagrams;
mod identities;
mod points;
mod reference;
mod released;
mod sums;
