//! Flat phase space by RAMBO. It shares no formula with the channels, which it checks.

use cfqcd_runtime::flat;
use itertools::Itertools;

use super::body::Cone;
use super::collision::Collision;
use super::region::Region;
use crate::columns::Column;
use crate::sampling::vegas::{Axis, Dice, Vegas};

/// The least ŝ/s, where the cuts give none.
const LEAST_TAU: f64 = 1e-12;

pub(super) struct FlatSpace {
    /// ln τ = ln x₁x₂, then the rapidity of the partonic system.
    axes: Axis,
    /// The range of ln τ.
    range: f64,
}

impl FlatSpace {
    pub fn new(region: &Region, vegas: &mut Vegas) -> Self {
        let least = (region.least_mass() / region.collision.sqrt_s).powi(2);
        Self { axes: vegas.add_axes(2), range: -least.max(LEAST_TAU).ln() }
    }

    /// The legs of a block of points, and their weights.
    pub fn draw(&self, region: &Region, dice: &mut Dice) -> (Vec<Cone<Column>>, Column) {
        let collision @ Collision { sides, sqrt_s, hadrons, rapidity, masses } = &region.collision;
        let [(u, of_u), (v, of_v)] = [0, 1].map(|axis| {
            let x = dice.along(|_| self.axes + axis);
            (x, dice.vegas.density(|_| self.axes + axis, &x))
        });
        let uniforms = (0..4 * region.all().len()).map(|_| dice.uniform()).collect_vec();
        let (mut legs, mut weights) =
            (vec![Cone::<Column>::default(); masses.len()], Column::of(0.0));
        let mut momenta = vec![[0.0; 4]; masses.len()];
        for lane in dice.active.lanes() {
            let (mut tau, mut y, mut weight) = (1.0, 0.0, collision.partonic_flux());
            if collision.is_hadronic() {
                let depth = u[lane] * self.range;
                tau = (-depth).exp();
                // dx₁/x₁ dx₂/x₂ = d ln τ dy, and the flux factor is 1/2τs.
                weight *= self.range / (of_u[lane] * tau);
                y = match hadrons {
                    [false, _] => 0.5 * depth,
                    [_, false] => -0.5 * depth,
                    _ => {
                        weight *= depth / of_v[lane];
                        depth * (v[lane] - 0.5)
                    }
                };
            }
            let uniforms = uniforms.iter().map(|uniform| uniform[lane]).collect_vec();
            weights[lane] =
                weight * flat(*sides, sqrt_s * tau.sqrt(), masses, &uniforms, &mut momenta);
            let boost = (y + rapidity).exp();
            for leg in region.all().iter() {
                let own = Cone::new(momenta[leg], masses[leg]);
                legs[leg]
                    .set(lane, Cone { plus: own.plus * boost, minus: own.minus / boost, ..own });
            }
        }
        (legs, weights)
    }
}
