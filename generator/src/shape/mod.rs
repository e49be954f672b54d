//! What a kernel depends on. Crossing, flavors and all numbers are left to run time, so every
//! process of one shape has the same kernel.

mod flows;
mod layout;
mod reduce;
mod shortcuts;

pub(crate) use flows::FlowProgram;
pub(crate) use layout::inputs_per_wave;
pub use layout::{Content, INPUTS_PER_LEG, Shape};
pub(crate) use reduce::Reduced;
pub(crate) use shortcuts::Shortcuts;
