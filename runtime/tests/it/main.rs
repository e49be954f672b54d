//! The runtime's tests, in one binary.

mod reference;
