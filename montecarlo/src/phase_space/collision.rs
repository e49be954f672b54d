//! What collides.

use cfqcd_generator::Sides;
use cfqcd_runtime::Momentum;

use super::body::two_body_momentum;
use crate::columns::{Column, boxed_lanes};

/// The beams and the legs of one subprocess.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Collision {
    pub sides: Sides,
    /// For a decay, the mass of the mother.
    pub sqrt_s: f64,
    /// Whether each incoming leg carries a fraction of its beam's momentum.
    pub hadrons: [bool; 2],
    /// The rapidity of the two beams together, in the laboratory.
    pub rapidity: f64,
    /// One a leg, the incoming ones first.
    pub masses: Vec<f64>,
}

impl Collision {
    /// That of beams with these energies in the laboratory.
    pub fn of_energies(energies: [f64; 2], hadrons: [bool; 2], masses: Vec<f64>) -> Self {
        let [(plus, back), (minus, forth)] = [0, 1].map(|beam| {
            let square = if hadrons[beam] { 0.0 } else { masses[beam].powi(2) };
            let along = energies[beam] + (energies[beam].powi(2) - square).max(0.0).sqrt();
            (along, square / along)
        });
        let (plus, minus) = (plus + forth, minus + back);
        Self {
            sides: Sides::collision(masses.len()),
            sqrt_s: (plus * minus).sqrt(),
            hadrons,
            rapidity: 0.5 * (plus / minus).ln(),
            masses,
        }
    }

    /// Whether the energy of the legs varies.
    pub fn is_hadronic(&self) -> bool {
        self.hadrons != [false; 2]
    }

    /// The momentum of two bodies that share the energy √s.
    pub(super) fn momentum_of(&self, a: f64, b: f64) -> f64 {
        two_body_momentum(self.sqrt_s, a, b)
    }

    /// The momentum of either beam in their rest frame. A hadron has no mass here.
    fn beam_momentum(&self) -> f64 {
        if self.is_hadronic() {
            0.5 * self.sqrt_s
        } else {
            self.momentum_of(self.masses[0], self.masses[1])
        }
    }

    /// Whether a hadron gives a parton that has a mass.
    pub(super) fn has_massive_parton(&self) -> bool {
        self.is_hadronic() && self.masses[0] + self.masses[1] > 0.0
    }

    /// Puts such partons on their shells, and gives the factor of their flux. As in MadGraph, they
    /// keep their sum, which has the fractions of massless ones.
    pub(super) fn give_masses(&self, incoming: &mut [Momentum]) -> f64 {
        let [plus, minus] = [0, 1].map(|beam| 2.0 * incoming[beam][0]);
        let (mass, boost) = ((plus * minus).sqrt(), (plus / minus).sqrt());
        let p = two_body_momentum(mass, self.masses[0], self.masses[1]);
        for (beam, boost, sign) in [(0, boost, 1.0), (1, boost.recip(), -1.0)] {
            let forward = (self.masses[beam].hypot(p) + p) * boost;
            let backward = self.masses[beam].powi(2) / forward;
            incoming[beam] =
                [0.5 * (forward + backward), 0.0, 0.0, 0.5 * sign * (forward - backward)];
        }
        if mass > self.masses[0] + self.masses[1] { 0.5 * mass / p } else { 0.0 }
    }

    /// The flux factor of legs that collide at √s.
    pub(super) fn partonic_flux(&self) -> f64 {
        if self.sides.is_decay() {
            return 0.5 / self.sqrt_s;
        }
        0.25 / (self.beam_momentum() * self.sqrt_s)
    }

    /// The incoming legs with these fractions of the beams' momenta, in the laboratory. Partons are massless.
    pub(super) fn incoming(&self, x: &[Column; 2]) -> impl Iterator<Item = Box<[Column; 4]>> {
        let p = self.beam_momentum();
        self.sides.incoming().iter().zip([1.0, -1.0]).map(move |(beam, sign): (usize, f64)| {
            let mass = if self.is_hadronic() { 0.0 } else { self.masses[beam] };
            if self.sides.is_decay() {
                return boxed_lanes!(|_| [mass, 0.0, 0.0, 0.0]);
            }
            let (x, whole, boost) = (&x[beam], mass.hypot(p), (sign * self.rapidity).exp());
            if self.rapidity == 0.0 {
                return boxed_lanes!(|i| [x[i] * whole, 0.0, 0.0, sign * (x[i] * p)]);
            }
            boxed_lanes!(|i| {
                let forward = x[i] * (whole + p) * boost;
                let backward = mass * mass / forward;
                [0.5 * (forward + backward), 0.0, 0.0, 0.5 * sign * (forward - backward)]
            })
        })
    }
}
