//! From weighted points to events: unweighting, then flavors, helicities and a color flow.

mod draft;
mod dress;
mod flows;
mod generation;
mod helicities;
mod overweight;
mod resonances;
mod sizes;
mod unweighting;

pub(crate) use dress::Dresser;
pub(crate) use generation::Generation;
pub(crate) use unweighting::Shop;
