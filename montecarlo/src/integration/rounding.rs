//! Finds the points whose matrix element is lost in rounding.
//!
//! A photon that a light beam sends off can have a virtuality under the last digit of s. Where the
//! cuts allow that, each point is evaluated again after a small boost and a turn, which change
//! nothing but the rounding. Its errors only add to a square, so the least value is the best.

use cfqcd_runtime::Result;
use itertools::Itertools;

use super::integrand::Integrand;
use super::points::Sample;

/// A point counts as spoiled if its values differ by more than this factor.
const TOLERANCE: f64 = 1.3;

/// The rapidity of the boost and the angle of the turn, for each further evaluation.
const MOVES: [(f64, f64); 2] = [(0.011, 1.0), (-0.017, 2.0)];

impl Integrand {
    /// Checks the values of a sample, if its summand is delicate.
    pub(super) fn audit(&self, sample: &mut Sample) -> Result<()> {
        let summand = &self.summands[sample.summand];
        let mut doubted = (0..sample.points.len()).filter(|_| summand.is_delicate).collect_vec();
        for (rapidity, angle) in MOVES {
            if doubted.is_empty() {
                break;
            }
            let (cosh, sinh, (sin, cos)) = (rapidity.cosh(), rapidity.sinh(), angle.sin_cos());
            let momenta = doubted
                .iter()
                .flat_map(|&point| &sample.momenta[point * summand.legs()..][..summand.legs()]);
            let momenta = momenta.map(|&[e, x, y, z]| {
                [cosh * e + sinh * z, cos * x - sin * y, sin * x + cos * y, sinh * e + cosh * z]
            });
            let points = doubted.iter().map(|&point| &sample.points[point]).collect_vec();
            let couplings = points.iter().map(|point| point.alpha_s).collect_vec();
            let mut values = summand
                .values(self.beams.polarization, &points, &momenta.collect_vec(), &couplings)?
                .into_iter();
            doubted.retain(|&point| {
                let (point, again) = (&mut sample.points[point], values.next().unwrap_or_default());
                let (own, other) = (point.value.abs(), again.abs());
                let agree = other <= TOLERANCE * own && own <= TOLERANCE * other;
                if !agree {
                    (point.value, point.is_rounded) = (own.min(other).copysign(point.value), true);
                }
                !agree
            });
        }
        Ok(())
    }
}
