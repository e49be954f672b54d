//! The run card, and MadGraph's cards read into it.
//!
//! This crate serves the other cfqcd crates, and may change in any release.

mod card;
mod events;
mod madgraph;

pub use card::{
    AlphaS, Beam, Bias, Bins, Bounds, Card, CutDecays, Cuts, Flag, Group, Isolation, Key, Labels,
    Matching, NamedPoint, Points, ProcessText, Scale, Scales, Selection, Selector, Sum, Value,
    Variations, Width, count,
};
pub use events::card_of_events;
pub use madgraph::{Import, Sources, import, open};
