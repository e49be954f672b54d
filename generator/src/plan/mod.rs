//! The plan of a kernel: what is computed, in which order and where. It knows no target language.
//!
//! A program goes from graphs of currents to shared values (`feynman`, `dag`, `weights`), which
//! `amplitudes` closes, to an ordered list of calls (`script`), to steps with storage (`schedule`).
//! A vertex without a usual structure is taken apart into products of two values (`network`,
//! `recipe`, `general`), which are shared like any others.

mod amplitudes;
mod calls;
mod color_tables;
mod dag;
mod feynman;
mod flow;
mod general;
mod network;
mod programs;
mod recipe;
mod schedule;
mod script;
mod step;
mod sum;
mod tensors;
mod weights;

pub(crate) use color_tables::ColorTables;
pub use programs::Plan;
pub(crate) use programs::{Output, Program};
pub(crate) use schedule::Schedule;
pub(crate) use step::{Arguments, Mode, Operation};
