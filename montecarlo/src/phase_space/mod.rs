//! Phase space: momenta inside the cuts, and their weight.

mod acceptance;
mod body;
mod channels;
mod collision;
mod flat;
mod generator;
mod passing;
mod poles;
mod production;
mod region;
mod slack;
mod systems;
mod windows;

pub(crate) use acceptance::Acceptance;
pub(crate) use collision::Collision;
pub(crate) use generator::{
    Block, Drawing, Drawn, Generator, Hits, Manner, Origin, Partial, Rigor,
};
pub(crate) use poles::check_poles;
pub(crate) use region::Region;
pub(crate) use slack::Slack;

/// How momenta are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PhaseSpace {
    /// Inside the cuts, following the resonances and the soft and collinear poles.
    #[default]
    Jets,
    /// Flat, by RAMBO. It is slow, and serves as a cross-check.
    Rambo,
}
