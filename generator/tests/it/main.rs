//! The tests of the generator, as one binary.

mod picture;
