//! The decays of one topology, each into two bodies: dΦ = ds/2π · p/(4π m) · dΩ/4π.

use std::f64::consts::PI;

use cfqcd_runtime::Momentum;
use itertools::Itertools;

use super::body::{Body, MAX_FINAL};
use super::collision::two_body_momentum;
use super::masses::{MassMap, Spectrum};
use super::region::Region;
use crate::process::members;
use crate::sampling::vegas::{Axis, Dice, Vegas};

/// A final leg or a decay, by its number.
#[derive(Clone, Copy, Debug)]
pub(super) enum Part {
    Leg(usize),
    Decay(usize),
}

struct Decay {
    legs: u16,
    mass: MassMap,
    parts: [Part; 2],
    /// cos θ, then φ.
    angles: Axis,
}

/// The mass of each decay.
pub(super) type Masses = [f64; MAX_FINAL];

pub(super) struct Decays {
    /// Each after those inside it.
    decays: Vec<Decay>,
    /// What is inside no decay, in the order of the legs.
    pub produced: Vec<Part>,
    /// The mass of each final leg.
    leg_masses: Vec<f64>,
}

impl Decays {
    pub fn new(
        sets: &[u16],
        spectrum: impl Fn(u16) -> Spectrum,
        region: &Region,
        vegas: &mut Vegas,
    ) -> Self {
        // The largest parts of some legs, among the first few sets.
        let parts = |legs: u16, sets: &[u16]| {
            let largest =
                |leg: usize| sets.iter().rposition(|&set| set & legs == set && set >> leg & 1 == 1);
            let parts = members(legs).map(|leg| largest(leg).ok_or(leg)).unique();
            parts.map(|part| part.map_or_else(Part::Leg, Part::Decay)).collect_vec()
        };
        let decay = |(number, &legs): (usize, &u16)| Decay {
            legs,
            mass: MassMap::new(spectrum(legs), vegas),
            parts: parts(legs, &sets[..number]).try_into().expect("a decay has two parts"),
            angles: vegas.add_axes(2),
        };
        let decays = sets.iter().enumerate().map(decay).collect();
        Self {
            decays,
            produced: parts(region.all(), sets),
            leg_masses: region.collision.final_masses().into(),
        }
    }

    /// A bit for each leg of a part.
    pub fn legs(&self, part: Part) -> u16 {
        match part {
            Part::Leg(leg) => 1 << leg,
            Part::Decay(decay) => self.decays[decay].legs,
        }
    }

    pub fn mass(&self, part: Part, masses: &Masses) -> f64 {
        match part {
            Part::Leg(leg) => self.leg_masses[leg],
            Part::Decay(decay) => masses[decay],
        }
    }

    /// Draws the masses from the outside in, and gives their weight. At a fixed `energy`, a decay
    /// of all legs has that mass.
    pub fn draw_masses(
        &self,
        dice: &mut Dice,
        energy: f64,
        is_fixed: bool,
        masses: &mut Masses,
    ) -> Option<f64> {
        masses.iter_mut().set_from(self.decays.iter().map(|decay| decay.mass.spectrum.range.min));
        let mut weight = match self.produced[..] {
            [Part::Decay(all)] if is_fixed => {
                masses[all] = energy;
                1.0
            }
            _ => self.share(dice, &self.produced, energy, masses)?,
        };
        for (number, decay) in self.decays.iter().enumerate().rev() {
            weight *= self.share(dice, &decay.parts, masses[number], masses)?;
        }
        Some(weight)
    }

    /// Draws the masses of parts that share an energy. Those still to come count with their least.
    fn share(
        &self,
        dice: &mut Dice,
        parts: &[Part],
        energy: f64,
        masses: &mut Masses,
    ) -> Option<f64> {
        let mut weight = 1.0;
        for &part in parts {
            if let Part::Decay(decay) = part {
                let spare = energy - parts.iter().map(|&part| self.mass(part, masses)).sum::<f64>();
                let (mass, factor) = self.decays[decay].mass.draw(dice, masses[decay] + spare)?;
                (masses[decay], weight) = (mass, weight * factor);
            }
        }
        Some(weight)
    }

    /// Writes the legs of a part that has been produced, and gives the weight of their angles.
    pub fn decay(
        &self,
        dice: &mut Dice,
        part: Part,
        body: Body,
        masses: &Masses,
        out: (&mut [Body], &mut [Momentum]),
    ) -> f64 {
        let (legs, momenta) = out;
        let decay = match part {
            Part::Decay(decay) => &self.decays[decay],
            Part::Leg(leg) => {
                (legs[leg], momenta[leg]) = (body, body.momentum());
                return 1.0;
            }
        };
        let [first, second] = decay.parts.map(|part| self.mass(part, masses));
        let p = two_body_momentum(body.mass, first, second);
        let [(u, of_u), (v, of_v)] = [0, 1].map(|axis| dice.along(decay.angles + axis));
        let mut weight = p / (4.0 * PI * body.mass * of_u * of_v);
        // Both signs of φ are nearly alike, so they share a grid.
        let (sin_phi, cos_phi) = (if dice.coin() { PI * v } else { -PI * v }).sin_cos();
        let (cos, sin) = (2.0 * u - 1.0, 2.0 * (u * (1.0 - u)).sqrt());
        for (part, mass, p) in [(decay.parts[0], first, p), (decay.parts[1], second, -p)] {
            let at_rest =
                [(p * p + mass * mass).sqrt(), p * sin * cos_phi, p * sin * sin_phi, p * cos];
            weight *= self.decay(
                dice,
                part,
                Body::new(body.boosted(at_rest), mass),
                masses,
                (legs, momenta),
            );
        }
        weight
    }
}
