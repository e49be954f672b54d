//! The final legs of a point, as observables see them.

use std::f64::consts::PI;

use cfqcd_models::Role;
use cfqcd_runtime::Momentum;
use itertools::Itertools;

/// What the observables need to know of a particle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tag {
    pub role: Role,
    pub code: i32,
    pub is_colored: bool,
    /// Whether it is no final leg, since a chain decays it.
    pub is_decayed: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub tag: Tag,
    pub momentum: Momentum,
    pub pt: f64,
    pub eta: f64,
    phi: f64,
}

/// Final legs in falling p_T.
pub(super) fn ranked(legs: impl Iterator<Item = (Tag, Momentum)>) -> Vec<Leg> {
    let mut ranked = legs.map(|(tag, momentum)| Leg::new(tag, momentum)).collect_vec();
    ranked.sort_by(|a, b| b.pt.total_cmp(&a.pt));
    ranked
}

impl Leg {
    fn new(tag: Tag, momentum @ [_, px, py, pz]: Momentum) -> Self {
        let pt = (px * px + py * py).sqrt();
        let slope = (pz / pt).abs();
        let eta = (slope + (slope * slope + 1.0).sqrt()).ln().copysign(pz);
        Self { tag, momentum, pt, eta, phi: py.atan2(px) }
    }

    /// Δφ, from 0 to π.
    pub fn azimuth_from(&self, other: &Self) -> f64 {
        PI - (PI - (self.phi - other.phi).abs()).abs()
    }

    /// ΔR.
    pub fn distance(&self, other: &Self) -> f64 {
        let phi = self.azimuth_from(other);
        ((self.eta - other.eta).powi(2) + phi * phi).sqrt()
    }
}
