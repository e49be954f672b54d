//! What a beam turns into when it sends off a photon or another colorless particle.
//!
//! Its p_T spans many orders of magnitude, down to far under its mass. That of a point-like beam takes
//! up whatever energy the other bodies leave. That of a hadron, a jet of vector boson fusion, draws
//! its share of it: so its grid follows the parton density, whatever the others do.

use std::f64::consts::PI;

use crate::columns::math::{angle, exp, ln, only_if, sin_cos, wrap};
use crate::columns::{Column, lanes};
use crate::phase_space::acceptance::Range;
use crate::phase_space::body::Cone;
use crate::phase_space::region::Region;
use crate::sampling::vegas::{Axis, Vegas, Walk};

/// A hadron's has at least e to minus this of the energy that the bodies leave. Other channels draw less.
const DEPTH: f64 = 7.0;

pub(in crate::phase_space) struct Remnant {
    pub(super) beam: usize,
    mass: f64,
    pt: Range,
    /// The p_T under which the propagator is flat.
    shift: f64,
    axis: Axis,
    /// The logarithm of its share of the energy, if it comes from a hadron.
    share: Axis,
    /// Its azimuth from the remnant before it.
    azimuth: Axis,
}

impl Remnant {
    /// `sent` is the mass of what the beam sends off.
    pub fn new(region: &Region, beam: usize, leg: usize, sent: f64, vegas: &mut Vegas) -> Self {
        let (set, sqrt_s) = (cfqcd_generator::LegSet::single(leg), region.collision.sqrt_s);
        let pt = region.pt_of(set).and(Range { min: 0.0, max: 0.5 * sqrt_s });
        let shift = sent + region.least_transfer(beam, set);
        let shift = if shift + pt.min > 0.0 { shift } else { 1e-3 * sqrt_s };
        let (axis, share) = match region.collision.hadrons[beam] {
            true => (
                vegas.add_shaped(1, |x| (1.0 - x).powi(4)),
                vegas.add_shaped(1, |x| x.powi(3) * (1.0 - x).powi(2)),
            ),
            false => (vegas.add_axes(1), Axis::FLAT),
        };
        let azimuth = if beam == 1 && region.collision.hadrons[beam] {
            vegas.add_axes(1)
        } else {
            Axis::FLAT
        };
        Self { beam, mass: region.mass(leg), pt, shift, axis, share, azimuth }
    }

    /// The light-cone momentum of a hadron's along its beam, of which so much is `left`. The density
    /// is in rapidity.
    pub(super) fn walk_along(&self, walk: &mut Walk, left: &Column, along: &mut Column) {
        let mut log = lanes!(|i| ln(along[i] / left[i]));
        walk.linear(|_| self.share, &[-DEPTH, 0.0].map(Column::of), &mut log);
        walk.times(|| lanes!(|i| only_if((-DEPTH <= log[i]) & (log[i] <= 0.0), 1.0)));
        *along = lanes!(|i| left[i] * exp(log[i]));
    }

    /// The transverse momenta of some, with a density in d²p_T of each.
    pub(super) fn walk(all: &[Self], walk: &mut Walk, cones: &mut [Cone<Column>]) {
        let mut phi = Column::of(0.0);
        for (own, cone) in all.iter().zip(cones) {
            let [mut pt, mut turn] =
                lanes!(|i| [cone.at(i).pt(), wrap(angle(cone.x[i], cone.y[i]) - phi[i]).abs()]);
            let span = [own.pt.min, own.pt.max, own.shift].map(Column::of);
            walk.logarithmic(|_| own.axis, &span, &mut pt);
            walk.linear(|_| own.azimuth, &[0.0, PI].map(Column::of), &mut turn);
            walk.times(|| lanes!(|i| 0.5 / pt[i]));
            if let Walk::Draw(dice) = walk {
                let side = dice.uniform();
                [cone.x, cone.y, cone.mass] = lanes!(|i| {
                    let (sin, cos) = sin_cos(phi[i] + turn[i].copysign(side[i] - 0.5));
                    [pt[i] * cos, pt[i] * sin, own.mass]
                });
            }
            phi = lanes!(|i| angle(cone.x[i], cone.y[i]));
        }
    }
}
