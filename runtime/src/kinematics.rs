//! Checks that points are physical, and mends the rounding of printed ones.
//!
//! Gauge invariance holds only on shell and with momentum conserved. A point printed to seven
//! digits misses both by 10⁻⁷, which a boost or a collinear pair would blow up. So such a point is
//! replaced by the nearest exact one.
//!
//! Exported libraries hold this file too, so it uses only `std` and Rust 2021.

use std::borrow::Cow;
use std::fmt::Display;

use crate::Momentum;

/// How far an energy or the sum of the momenta may be off, relative to the energies. Seven digits
/// are off by 10⁻⁶ at most.
const TOLERANCE: f64 = 3e-6;

/// Up to here a point is as exact as doubles are.
const ROUNDING: f64 = 1e-14;

/// The 1 − cos θ below which a propagator is lost in rounding: an angle of a microradian.
const COLLINEAR: f64 = 5e-13;

pub(crate) struct Kinematics<'a, Leg> {
    pub legs: &'a [Leg],
    pub masses: &'a [f64],
    /// −1 for each leg that comes in, and 1 for the others.
    pub signs: &'a [f64],
    /// The pairs of massless legs that can come from one particle.
    pub poles: &'a [(usize, usize)],
}

/// A point that is not physical.
pub(crate) struct BadPoint {
    pub index: usize,
    pub problem: String,
}

impl<Leg: Display> Kinematics<'_, Leg> {
    /// The exact points, and which of them are singular. `first` is the index of the first one.
    pub fn prepare<'m>(
        &self,
        momenta: &'m [Momentum],
        first: usize,
    ) -> Result<(Cow<'m, [Momentum]>, Vec<usize>), BadPoint> {
        let legs = self.masses.len();
        let (mut exact, mut singular) = (Cow::Borrowed(momenta), Vec::new());
        for (index, point) in momenta.chunks_exact(legs).enumerate() {
            let place = index * legs..(index + 1) * legs;
            if self.flaw(point, ROUNDING).is_some() {
                if let Some(flaw) = self.flaw(point, TOLERANCE) {
                    return Err(BadPoint {
                        index: first + index,
                        problem: self.explain(flaw, point),
                    });
                }
                self.mend(&mut exact.to_mut()[place.clone()]);
            }
            if self.is_singular(&exact[place]) {
                singular.push(index);
            }
        }
        Ok((exact, singular))
    }

    fn flaw(&self, point: &[Momentum], tolerance: f64) -> Option<Flaw> {
        for (leg, (p, mass)) in point.iter().zip(self.masses).enumerate() {
            let on_shell = (dot(p, p) - mass * mass).abs() <= 2.0 * tolerance * p[0] * p[0];
            if !(on_shell && (0.0..MAX_ENERGY).contains(&p[0])) {
                return Some(Flaw::Leg(leg));
            }
        }
        let energies: f64 = point.iter().map(|p| p[0]).sum();
        let unbalanced = |excess: &f64| excess.abs() > tolerance * energies / 2.0;
        self.excess(point).iter().position(unbalanced).map(Flaw::Balance)
    }

    fn explain(&self, flaw: Flaw, point: &[Momentum]) -> String {
        let leg = match flaw {
            Flaw::Leg(leg) => leg,
            Flaw::Balance(component) => {
                return format!(
                    "momentum is not conserved: {} of the outgoing legs differs from that of the \
                     incoming ones by {:.3e} GeV; give physical momenta, the incoming first",
                    ["E", "px", "py", "pz"][component],
                    self.excess(point)[component]
                );
            }
        };
        let (p, parton) = (point[leg], &self.legs[leg]);
        let problem = if !p.iter().all(|component| component.is_finite()) {
            format!("is not finite: {p:?}")
        } else if !(0.0..MAX_ENERGY).contains(&p[0]) {
            format!("has the energy {:e}; energies are positive and below {MAX_ENERGY:e} GeV", p[0])
        } else {
            format!(
                "is off shell: E² − p² is {:.6e} GeV², but its mass is {} GeV; give E px py pz \
                 to seven digits or more, or set the mass",
                dot(&p, &p),
                self.masses[leg]
            )
        };
        format!("leg {} ({parton}) {problem}", leg + 1)
    }

    /// Takes each energy from its momentum, and moves the momenta as little as possible, relative
    /// to their energies, until they balance. Each round squares the error.
    fn mend(&self, point: &mut [Momentum]) {
        let put_on_shell = |point: &mut [Momentum]| {
            for (p, mass) in point.iter_mut().zip(self.masses) {
                p[0] = (p[1] * p[1] + p[2] * p[2] + p[3] * p[3] + mass * mass).sqrt();
            }
        };
        put_on_shell(point);
        for _ in 0..3 {
            // With multipliers λ, leg i moves by ∓E (λ₀ p + E λ), which changes E by p·δp/E.
            let mut matrix = [[0.0; 4]; 4];
            for p in point.iter() {
                for k in 1..4 {
                    matrix[0][0] += p[k] * p[k];
                    matrix[k][k] += p[0] * p[0];
                    matrix[k][0] += p[0] * p[k];
                }
            }
            let excess = self.excess(point);
            let eliminated = |column: &dyn Fn(usize) -> f64| {
                column(0) - (1..4).map(|k| matrix[k][0] / matrix[k][k] * column(k)).sum::<f64>()
            };
            let pivot = eliminated(&|k| matrix[k][0]);
            // If all legs are at rest or parallel, no move changes the energy alone.
            let is_rigid = pivot <= ROUNDING * matrix[1][1];
            let time = if is_rigid { 0.0 } else { eliminated(&|k| excess[k]) / pivot };
            for (leg, p) in point.iter_mut().enumerate() {
                for k in 1..4 {
                    let space = (excess[k] - matrix[k][0] * time) / matrix[k][k];
                    p[k] -= self.signs[leg] * p[0] * (time * p[k] + p[0] * space);
                }
            }
            put_on_shell(point);
        }
    }

    /// What goes out, less what comes in.
    fn excess(&self, point: &[Momentum]) -> Momentum {
        let add = |sum: Momentum, (leg, p): (usize, &Momentum)| {
            std::array::from_fn(|k| sum[k] + self.signs[leg] * p[k])
        };
        point.iter().enumerate().fold([0.0; 4], add)
    }

    fn is_singular(&self, point: &[Momentum]) -> bool {
        let collinear = |&(i, j): &(usize, usize)| {
            dot(&point[i], &point[j]) <= COLLINEAR * point[i][0] * point[j][0]
        };
        point.iter().any(|p| p[0] == 0.0) || self.poles.iter().any(collinear)
    }
}

/// Far above any collider, and low enough that no product of invariants overflows.
const MAX_ENERGY: f64 = 1e20;

#[derive(Clone, Copy)]
enum Flaw {
    Leg(usize),
    Balance(usize),
}

/// The Minkowski product.
#[inline]
pub fn dot(p: &Momentum, q: &Momentum) -> f64 {
    p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3]
}
