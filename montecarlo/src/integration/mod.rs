//! The integrand, its training, and its integration in batches that threads and ranks share out.

mod adaptation;
mod batch;
mod bids;
mod budget;
mod cost;
pub(crate) mod deferral;
mod estimate;
mod evaluation;

mod hard_cuts;
mod integrand;
mod kin;
mod narrow;
mod other_point;
mod outline;
mod points;
mod polish;
mod pool;
mod reweighting;
mod rounding;
mod shard;
mod sieve;
mod study;
mod summand;

mod team;
mod training;
mod trust;
mod weighed;
mod weighing;
mod workers;

pub(crate) use adaptation::Adaptation;
pub(crate) use cost::Method;
pub(crate) use estimate::{Aim, Integration};
pub(crate) use integrand::Integrand;
pub use integrand::check;
pub(crate) use points::{Point, Recipe, Sample, Sieve};
pub(crate) use polish::Polish;
pub use shard::Shard;
pub(crate) use summand::Summand;
pub use team::{Ranks, Team};
pub(crate) use training::Training;
pub use trust::Doubt;
pub(crate) use workers::{Batches, Purpose, Workers};
