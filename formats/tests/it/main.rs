//! The tests of the file formats, as one binary.

mod lhe;
mod writer;
mod xml;
