//! What a card's process stands for: its beams, its subprocesses, and what selectors make of their legs.

mod families;
mod forms;
mod frame;
mod legs;
mod parke_taylor;

pub(crate) use families::{Family, Member, families};
pub(crate) use frame::Frame;
pub(crate) use legs::{Undecayed, boost, breit_wigner, flowing_out, has_only_gluons, mass2, total};
pub(crate) use parke_taylor::{Pair, ParkeTaylor};
