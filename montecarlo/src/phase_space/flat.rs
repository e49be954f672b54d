//! Flat phase space by RAMBO. It shares no formula with the jet phase space, which it checks.

use cfqcd_runtime::{Momentum, rambo};
use itertools::Itertools;

use super::{Acceptance, Collision, Drawn, Jet, MAX_FINAL};
use crate::sampling::vegas::{Axis, Dice, Vegas};

pub(crate) struct FlatSpace {
    collision: Collision,
    cuts: Acceptance,
    /// ln τ = ln x₁x₂, then the rapidity of the partonic system.
    axes: Axis,
}

impl FlatSpace {
    pub fn new(collision: Collision, cuts: Acceptance, vegas: &mut Vegas) -> Self {
        let axes = vegas.add_axes(2);
        Self { collision, cuts, axes }
    }

    pub fn draw(&self, dice: &mut Dice, momenta: &mut [Momentum]) -> Option<Drawn> {
        let Collision { sqrt_s, hadronic, ref masses } = self.collision;
        let (mut tau, mut y, mut weight) = (1.0, 0.0, self.collision.partonic_flux());
        if hadronic {
            let [u, v] = [0, 1].map(|axis| dice.along(self.axes + axis));
            let range = 2.0 * (sqrt_s / self.cuts.least_ht(&self.collision)).ln();
            (tau, y) = ((-u * range).exp(), u * range * (v - 0.5));
            // dx₁/x₁ dx₂/x₂ = d ln τ dy, and the flux factor is 1/2τs.
            let density = dice.density(self.axes, u) * dice.density(self.axes + 1, v);
            weight *= range * u * range / (density * tau);
        }
        let uniforms = &mut [0.0; 4 * MAX_FINAL][..4 * (masses.len() - 2)];
        uniforms.fill_with(|| dice.uniform());
        weight *= rambo(sqrt_s * tau.sqrt(), masses, uniforms, momenta);
        let (cosh, sinh) = (y.cosh(), y.sinh());
        for [e, _, _, pz] in &mut momenta[2..] {
            (*e, *pz) = (cosh * *e + sinh * *pz, sinh * *e + cosh * *pz);
        }
        let x = [y, -y].map(|y| tau.sqrt() * y.exp());
        momenta[..2].copy_from_slice(&self.collision.incoming(x));
        let finals = momenta.iter().zip(masses).skip(2);
        let jets = finals.map(|(&p, &mass)| Jet::new(p, mass)).collect_vec();
        self.cuts.accepts(&jets).then_some(Drawn { weight, x })
    }
}
