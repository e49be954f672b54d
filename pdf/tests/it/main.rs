//! Tests against LHAPDF and Pythia.

mod coupling;
mod members;
mod pypi;
mod sets;
