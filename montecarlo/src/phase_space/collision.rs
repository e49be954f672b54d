//! What collides.

use cfqcd_generator::Sides;
use cfqcd_runtime::Momentum;

use super::body::two_body_momentum;

/// The beams and the legs of one subprocess.
#[derive(Clone, Debug)]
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
            let along =
                energies[beam] + (energies[beam].powi(2) - masses[beam].powi(2)).max(0.0).sqrt();
            (along, masses[beam].powi(2) / along)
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

    /// The flux factor of legs that collide at √s.
    pub(super) fn partonic_flux(&self) -> f64 {
        if self.sides.is_decay() {
            return 0.5 / self.sqrt_s;
        }
        0.25 / (self.momentum_of(self.masses[0], self.masses[1]) * self.sqrt_s)
    }

    /// The incoming legs with these fractions of the beams' momenta, in the laboratory.
    pub fn incoming(&self, x: [f64; 2]) -> impl Iterator<Item = Momentum> {
        let p = self.momentum_of(self.masses[0], self.masses[1]);
        self.sides.incoming().iter().zip([1.0, -1.0]).map(move |(beam, sign): (usize, f64)| {
            let mass = self.masses[beam];
            if self.sides.is_decay() {
                return [mass, 0.0, 0.0, 0.0];
            }
            let (energy, along) =
                (if mass == 0.0 { x[beam] * p } else { mass.hypot(p) }, x[beam] * p);
            if self.rapidity == 0.0 {
                return [energy, 0.0, 0.0, sign * along];
            }
            let forward = (energy + along) * (sign * self.rapidity).exp();
            let backward = mass * mass / forward;
            [0.5 * (forward + backward), 0.0, 0.0, 0.5 * sign * (forward - backward)]
        })
    }
}
