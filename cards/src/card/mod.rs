//! The run card: what to compute, and how.
//!
//! A file, the flags and Python all give [`Value`]s by the names of keys, and each value is read
//! once, into its field. The keys are declared in `fields.rs` and `cuts.rs`; the flags, the Python
//! keywords and the printed card follow from there.

mod beam;
mod bins;
mod cuts;
mod fields;
mod keys;
mod line;
mod load;
mod matching;
mod named;
mod numbers;
mod points;
mod process;
mod scales;
mod selector;
mod value;
mod version;
mod weights;

pub use beam::Beam;
pub use bins::Bins;
pub use cuts::{Bounds, CutDecays, Cuts, Isolation};
pub use fields::{Card, Sum};
pub use keys::{Flag, Key};
pub(crate) use load::as_process;
pub use matching::Matching;
pub use named::Width;
pub use numbers::count;
pub use points::{NamedPoint, Points};
pub use process::{Labels, ProcessText};
pub use scales::{AlphaS, Scale, Scales};
pub use selector::{Group, Selection, Selector};
pub use value::Value;
pub use weights::{Bias, Variations};
