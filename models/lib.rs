//! The built-in CFQCD model, embedded so that an installed binary needs no checkout.

/// `particles.dat`, for ten color lines and six quarks.
pub const PARTICLES: &str = include_str!("particles.dat");

/// `interactions.dat`, for the same.
pub const INTERACTIONS: &str = include_str!("interactions.dat");

/// `couplings.yaml`, whose values are also the defaults of every other model.
pub const COUPLINGS: &str = include_str!("couplings.yaml");
