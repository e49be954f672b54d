//! The integrand, its training, and its integration in batches that threads and ranks share out.

mod adaptation;
mod cost;
mod estimate;
mod integrand;
mod shard;
mod team;
mod training;
mod workers;

pub(crate) use adaptation::Adaptation;
pub(crate) use cost::Method;
pub(crate) use estimate::Integration;
pub(crate) use integrand::{Channel, Integrand, Recipe, Sample};
pub use shard::Shard;
pub use team::Team;
pub(crate) use training::Training;
pub(crate) use workers::{Batches, Purpose, Workers};
