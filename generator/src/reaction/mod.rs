//! A process of a model's fields: how it is spelled, which diagrams it has, and their flows.

mod assumptions;
mod colored;
mod coverage;
mod definition;
mod exchanges;
mod flows;
mod forest;
mod kernels;
mod laws;
mod likeness;
mod missing;
mod notation;
mod pairings;
mod restrictions;
mod states;
mod subprocesses;
mod survey;
mod tree;
mod unsupported;

pub use assumptions::Assumption;
pub use colored::ColoredReaction;
pub use definition::Reaction;
pub(crate) use definition::check_count;
pub use exchanges::Exchange;
pub use flows::FlowTerms;
pub use forest::Forest;
pub use kernels::KernelInput;
pub use likeness::Likeness;
pub use notation::{Choice, ProcessLine};
pub use pairings::QuarkPairing;
pub use restrictions::Restrictions;
pub use tree::{Branch, End, Tree};
