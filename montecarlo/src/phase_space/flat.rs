//! Flat phase space by RAMBO. It shares no formula with the jet phase space, which it checks.

use cfqcd_runtime::{Momentum, rambo};
use itertools::Itertools;

use super::body::{Body, MAX_FINAL};
use super::collision::{Collision, Drawn};
use super::region::Region;
use crate::sampling::vegas::{Axis, Dice, Vegas};

/// The least ŝ/s, where the cuts give none.
const LEAST_TAU: f64 = 1e-12;

pub(crate) struct FlatSpace {
    region: Region,
    /// ln τ = ln x₁x₂, then the rapidity of the partonic system.
    axes: Axis,
}

impl FlatSpace {
    pub fn new(region: Region, vegas: &mut Vegas) -> Self {
        Self { region, axes: vegas.add_axes(2) }
    }

    pub fn draw(&self, dice: &mut Dice, momenta: &mut [Momentum]) -> Option<Drawn> {
        let collision @ Collision { sqrt_s, hadrons, rapidity, masses } = &self.region.collision;
        let (mut tau, mut y, mut weight) = (1.0, 0.0, collision.partonic_flux());
        if collision.is_hadronic() {
            let [u, v] = [0, 1].map(|axis| dice.along(self.axes + axis).0);
            let range = -(self.region.least_ht() / sqrt_s).powi(2).max(LEAST_TAU).ln();
            tau = (-u * range).exp();
            // dx₁/x₁ dx₂/x₂ = d ln τ dy, and the flux factor is 1/2τs.
            weight *= range / (dice.density(self.axes, u) * tau);
            y = match hadrons {
                [false, _] => 0.5 * u * range,
                [_, false] => -0.5 * u * range,
                _ => {
                    weight *= u * range / dice.density(self.axes + 1, v);
                    u * range * (v - 0.5)
                }
            };
        }
        let uniforms = &mut [0.0; 4 * MAX_FINAL][..4 * (masses.len() - 2)];
        uniforms.fill_with(|| dice.uniform());
        weight *= rambo(sqrt_s * tau.sqrt(), masses, uniforms, momenta);
        let (cosh, sinh) = ((y + rapidity).cosh(), (y + rapidity).sinh());
        for [e, _, _, pz] in &mut momenta[2..] {
            (*e, *pz) = (cosh * *e + sinh * *pz, sinh * *e + cosh * *pz);
        }
        let x = [y, -y].map(|y| tau.sqrt() * y.exp());
        momenta[..2].copy_from_slice(&collision.incoming(x));
        let legs =
            momenta.iter().zip(masses).skip(2).map(|(&p, &mass)| Body::new(p, mass)).collect_vec();
        self.region.cuts.accepts(&legs, &momenta[2..]).then_some(Drawn { weight, x })
    }
}
