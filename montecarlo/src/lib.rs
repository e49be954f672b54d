//! Cross sections and events from cfqcd kernels.

mod alpha_s;
mod card;
mod histogram;
pub mod lhe;
mod pdf;
mod xml;

pub use alpha_s::AlphaS;
pub use card::{Card, Cuts, Scale, Sum};
pub use histogram::{Bin, Histogram, Histograms};
pub use pdf::{Pdf, PdfSlice};
