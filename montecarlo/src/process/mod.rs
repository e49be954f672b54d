//! What a card's process stands for: its beams, its subprocesses, and what selectors make of their legs.

mod beam;
mod families;
mod legs;
mod selector;

pub(crate) use beam::Beam;
pub(crate) use families::{Family, Member, families};
pub(crate) use legs::{has_only_gluons, members};
pub(crate) use selector::{Role, Selection, Selector};
