//! PDG codes of the Standard Model.

pub const BOTTOM: i32 = 5;
pub const GLUON: i32 = 21;
pub const PHOTON: i32 = 22;
