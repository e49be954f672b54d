//! The integrand, its training, and its integration in batches that threads and ranks share out.

mod adaptation;
mod batch;
mod channel;
mod cost;
mod estimate;
mod fit;
mod integrand;
mod points;
mod reweighting;
mod shard;
mod sieve;
mod study;
mod surrogate;
mod team;
mod training;
mod workers;

pub(crate) use adaptation::Adaptation;
pub(crate) use channel::Channel;
pub(crate) use cost::{DRAWING, Method};
pub(crate) use estimate::{Aim, Integration};
pub(crate) use integrand::Integrand;
pub(crate) use points::{Point, Recipe, Sample, Sieve};
pub use shard::Shard;
pub use team::Team;
pub(crate) use training::Training;
pub(crate) use workers::{Batches, Purpose, Workers};
