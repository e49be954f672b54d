//! The runtime's tests, in one binary.

mod points;
mod reference;
