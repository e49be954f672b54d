//! Histograms of the final legs, with their Monte Carlo errors.

mod bias;
mod choice;
mod files;
mod legs;
mod observable;
mod pair;
mod plot;
mod sums;

pub(crate) use bias::Bias;
pub(crate) use files::CSV_HEAD;
pub(crate) use legs::Tag;
pub(crate) use observable::Observable;
pub use sums::{Band, Bin, Histogram, Histograms};
