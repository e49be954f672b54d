//! Points spread evenly over phase space, by the RAMBO algorithm of Kleiss, Stirling and Ellis.

use std::f64::consts::PI;

use cfqcd_generator::Sides;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::{Error, Momentum, Reaction, Result};

/// Maps four uniform numbers for each final leg to a point in the center-of-mass frame, with the
/// beams along z. `masses` and `out` have all legs. Gives the weight of dΦ_n with its factors of
/// 2π, or zero if there is no phase space. For one final leg `sqrt_s` is its mass, and the weight
/// is what multiplies δ(s − M²).
pub fn rambo(sqrt_s: f64, masses: &[f64], uniforms: &[f64], out: &mut [Momentum]) -> f64 {
    flat(Sides::collision(masses.len()), sqrt_s, masses, uniforms, out)
}

/// The same for any incoming legs. A particle that decays is at rest.
#[doc(hidden)]
pub fn flat(
    sides: Sides,
    sqrt_s: f64,
    masses: &[f64],
    uniforms: &[f64],
    out: &mut [Momentum],
) -> f64 {
    let (beam_masses, masses) = sides.split(masses);
    if !is_open(sqrt_s, beam_masses, masses) {
        return 0.0;
    }
    let (beams, out) = sides.split_mut(out);
    if let [a, b] = *beam_masses {
        let energy = (sqrt_s + (a * a - b * b) / sqrt_s) / 2.0;
        let along = (energy * energy - a * a).sqrt();
        beams.copy_from_slice(&[[energy, 0.0, 0.0, along], [sqrt_s - energy, 0.0, 0.0, -along]]);
    } else {
        beams[0] = [sqrt_s, 0.0, 0.0, 0.0];
    }
    if let [alone] = out {
        *alone = [sqrt_s, 0.0, 0.0, 0.0];
        return 2.0 * PI;
    }

    // Independent isotropic momenta, then boosted and scaled to the total that is wanted.
    for (p, u) in out.iter_mut().zip(uniforms.chunks_exact(4)) {
        let (cos, (sin_phi, cos_phi)) = (2.0 * u[0] - 1.0, (2.0 * PI * u[1]).sin_cos());
        let (energy, sin) = (-((1.0 - u[2]) * (1.0 - u[3])).ln(), (1.0 - cos * cos).sqrt());
        *p = [1.0, sin * cos_phi, sin * sin_phi, cos].map(|component| energy * component);
    }
    // A boost by γ loses the digits of γ². After a large one, a second mends that.
    if bring_to_rest(sqrt_s, out) > 10.0 {
        bring_to_rest(sqrt_s, out);
    }
    let n = out.len() as i32;
    let factorial = |k: i32| (1..=k).map(f64::from).product::<f64>();
    let volume =
        (PI / 2.0).powi(n - 1) * sqrt_s.powi(2 * n - 4) / (factorial(n - 1) * factorial(n - 2));
    volume * (2.0 * PI).powi(4 - 3 * n) * give_masses(sqrt_s, masses, out)
}

/// Boosts massless momenta to their rest frame, and scales them to `sqrt_s`. Gives the boost's γ.
fn bring_to_rest(sqrt_s: f64, out: &mut [Momentum]) -> f64 {
    let total: Momentum = std::array::from_fn(|k| out.iter().map(|p| p[k]).sum());
    let spatial = |p: &Momentum, q: &Momentum| p[1] * q[1] + p[2] * q[2] + p[3] * q[3];
    let mass = (total[0] * total[0] - spatial(&total, &total)).sqrt();
    for p in out.iter_mut() {
        let energy = (total[0] * p[0] - spatial(&total, p)) / mass;
        let push = (p[0] + energy) / (total[0] + mass);
        *p = std::array::from_fn(|k| (p[k] - push * total[k]) * sqrt_s / mass);
        p[0] = spatial(p, p).sqrt();
    }
    total[0] / mass
}

/// Whether there is phase space at this energy.
fn is_open(sqrt_s: f64, incoming: &[f64], outgoing: &[f64]) -> bool {
    [incoming, outgoing].iter().all(|side| match side {
        [mass] => (sqrt_s - mass).abs() <= 4.0 * f64::EPSILON * mass,
        _ => sqrt_s > side.iter().sum(),
    })
}

/// Shrinks massless momenta by one factor until they have these masses; gives the Jacobian.
fn give_masses(sqrt_s: f64, masses: &[f64], out: &mut [Momentum]) -> f64 {
    if masses.iter().all(|&mass| mass == 0.0) {
        return 1.0;
    }
    // The total energy is convex in the factor, so Newton's method comes down to it from 1.
    let mut factor = 1.0_f64;
    loop {
        let energies = || out.iter().zip(masses).map(|(p, m)| (p[0], m.hypot(factor * p[0])));
        let excess = energies().map(|(_, energy)| energy).sum::<f64>() - sqrt_s;
        let slope: f64 = energies().map(|(old, energy)| factor * old * old / energy).sum();
        match factor - excess / slope {
            next if next < factor => factor = next,
            _ => break,
        }
    }
    let (mut velocities, mut spread) = (1.0, 0.0);
    for (p, mass) in out.iter_mut().zip(masses) {
        *p = p.map(|component| factor * component);
        let length = p[0];
        p[0] = mass.hypot(length);
        velocities *= length / p[0];
        spread += length * length / p[0];
    }
    factor.powi(2 * out.len() as i32 - 3) * velocities * sqrt_s / spread
}

/// A reproducible stream of flat points.
pub struct RandomPoints {
    sides: Sides,
    sqrt_s: f64,
    masses: Vec<f64>,
    random: Pcg64,
}

impl RandomPoints {
    /// Points for legs of these masses. The energy is 1000 GeV by default, or twice the threshold
    /// if that is more. With one outgoing leg it is that leg's mass, and all points are the same.
    pub fn new(masses: &[f64], sqrt_s: Option<f64>, seed: u64) -> Result<Self> {
        if masses.len() < 3 {
            return Err(Error::Input("a point has two incoming legs and an outgoing one".into()));
        }
        Self::with_sides(Sides::collision(masses.len()), masses, sqrt_s, seed)
    }

    /// The same for the legs of a process, which may be the decay of a particle at rest.
    pub fn of(reaction: &Reaction, sqrt_s: Option<f64>, seed: u64) -> Result<Self> {
        Self::with_sides(reaction.sides(), &reaction.masses(), sqrt_s, seed)
    }

    fn with_sides(sides: Sides, masses: &[f64], sqrt_s: Option<f64>, seed: u64) -> Result<Self> {
        let (beams, others) = sides.split(masses);
        let threshold = others.iter().sum::<f64>().max(beams.iter().sum());
        let sqrt_s = sqrt_s.unwrap_or(match (beams, others) {
            (&[mass], _) | (_, &[mass]) => mass,
            _ => f64::max(1000.0, 2.0 * threshold),
        });
        if !(is_open(sqrt_s, beams, others) && sqrt_s.is_finite()) {
            let why = match others {
                _ if sides.is_decay() => format!(
                    "a particle decays at its mass, {} GeV, and only if that is above the {} GeV of its products",
                    beams[0],
                    others.iter().sum::<f64>()
                ),
                [mass] => format!(
                    "one outgoing particle is made only at its mass, {mass} GeV, and only if it \
                     is heavier than the incoming ones"
                ),
                _ => format!("the threshold is {threshold} GeV"),
            };
            return Err(Error::Input(format!(
                "there is no phase space at sqrt_s = {sqrt_s} GeV: {why}"
            )));
        }
        Ok(Self { sides, sqrt_s, masses: masses.into(), random: Pcg64::seed_from_u64(seed) })
    }

    /// The next points.
    pub fn take(&mut self, points: usize) -> Vec<Momentum> {
        let legs = self.masses.len();
        let mut momenta = vec![[0.0; 4]; points * legs];
        let mut uniforms = vec![0.0; 4 * self.sides.outgoing().len()];
        for point in momenta.chunks_exact_mut(legs) {
            uniforms.fill_with(|| self.random.random());
            flat(self.sides, self.sqrt_s, &self.masses, &uniforms, point);
        }
        momenta
    }
}
