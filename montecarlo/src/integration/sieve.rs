//! The first stage of unweighting: most points are dropped before their matrix element is known.
//!
//! A point passes with a chance in proportion to its estimated weight, and its true weight is then
//! divided by that chance. So a poor estimate costs time, and changes no mean.

use rand::Rng;

use super::integrand::Integrand;
use super::points::{Recipe, Sample, Sieve};
use crate::sampling::Stream;

/// This share of the summand's mean weight is added to each estimate, so that no point is given up.
const FLOOR: f64 = 0.1;

impl Integrand {
    /// The points that pass the recipe's sieve, if the summand has a surrogate.
    pub(super) fn sift(
        &self,
        sample: Sample,
        Recipe { adaptation, sieve, training, .. }: Recipe,
        stream: &mut Stream,
    ) -> Sample {
        let (summand, features) = (sample.summand, &self.summands[sample.summand].features);
        let (Some(sieve), Some(Some(surrogate))) = (sieve, adaptation.surrogates.get(summand))
        else {
            return sample;
        };
        let mean = surrogate.mean / adaptation.shares[summand];
        let threshold = match sieve {
            Sieve::At(threshold) => threshold,
            Sieve::Relative(times) => times * mean * surrogate.margin,
        };
        let (mut passed, mut row) = (Sample { summand, ..Sample::default() }, Vec::new());
        for (point, momenta) in sample.iter() {
            features.write(momenta, &mut row);
            let estimate = surrogate.at(&row) * point.weight * adaptation.emphasis(point.bias);
            passed.estimates.extend(training.then_some((point.origin, estimate)));
            let expected = surrogate.margin * (estimate + FLOOR * mean);
            // An estimate that is not a number lets the point pass.
            let chance = (expected / threshold).min(1.0);
            if stream.random::<f64>() < chance {
                let mut point = point.clone();
                (point.expected, point.chance) = (expected, chance);
                point.scale(chance.recip());
                passed.points.push(point);
                passed.momenta.extend(momenta);
            }
        }
        Sample { blocks: sample.blocks, ..passed }
    }
}
