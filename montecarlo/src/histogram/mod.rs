//! Histograms of the final legs, with their Monte Carlo errors.

mod bias;
mod choice;
mod files;
mod observable;
mod pair;
mod plot;
mod sums;

pub(crate) use bias::Bias;
pub(crate) use files::CSV_HEAD;
pub(crate) use observable::Observable;
pub(crate) use observable::Tag;
pub use sums::{Band, Bin, Histogram, Histograms};
