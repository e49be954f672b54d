//! Prints a plan as source text, or gives it as data for an interpreter.

pub mod code;
mod cuda;
mod cuda_routine;
mod files;
mod frame;
mod rust;
mod rust_routine;
mod tables;

pub use cuda::{CudaProgram, CudaSource};
pub use files::kernel_files;
pub use frame::fingerprint;
pub use rust::ABI;
