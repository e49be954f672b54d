//! Importance sampling of helicities and colors, given the momenta.

mod colors;
mod helicities;

pub(crate) use colors::ColorSampler;
pub(crate) use helicities::{HelicitySampler, allowed_helicities};
