//! How the cross section is spread over the sizes of the weights, and over their ratios to what a
//! sieve expected. That tells the maximum weight for any sieve.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// A bin is a number's exponent and the first three bits of its mantissa: eight bins an octave.
const DROPPED_BITS: u32 = 49;

/// A cell has the bin of the weight in this many bits, and above them that of the ratio.
const WEIGHT_BITS: u32 = 16;

/// A share of the total is too small to go by if it is that of so few events. The weights at these
/// two shares are known better.
const FEW: f64 = 10.0;
const KNOWN: [f64; 2] = [0.1, 0.03];

/// The sum of the weights in each cell, in the order of the cells.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct WeightSizes(Vec<(u64, f64)>);

impl FromIterator<(u64, f64)> for WeightSizes {
    fn from_iter<I: IntoIterator<Item = (u64, f64)>>(weights: I) -> Self {
        let mut sums = FxHashMap::<u64, f64>::default();
        weights.into_iter().for_each(|(cell, weight)| *sums.entry(cell).or_default() += weight);
        Self(sums.into_iter().sorted_unstable_by_key(|it| it.0).collect())
    }
}

impl WeightSizes {
    /// The weight of a point in its cell, if it had this `chance` to pass a sieve which `expected` so much.
    pub fn cell(weight: f64, chance: f64, expected: f64) -> (u64, f64) {
        let plain = weight * chance;
        let [size, ratio] =
            [plain, (plain / expected).max(0.0)].map(|x| x.to_bits() >> DROPPED_BITS);
        (ratio << WEIGHT_BITS | size, weight)
    }

    pub fn merge(&mut self, other: &Self) {
        let cells = self.0.iter().merge_by(&other.0, |a, b| a.0 <= b.0).copied();
        let sums =
            cells.coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) });
        self.0 = sums.collect();
    }

    pub fn total(&self) -> f64 {
        self.0.iter().map(|cell| cell.1).sum()
    }

    /// For each cell, a bound of its weights behind a sieve with this threshold, and their sum.
    fn weights(&self, threshold: f64) -> impl Iterator<Item = (f64, f64)> {
        let edge = |bin: u64| f64::from_bits((bin + 1) << DROPPED_BITS);
        self.0.iter().map(move |&(cell, sum)| {
            let (size, ratio) = (cell % (1 << WEIGHT_BITS), cell >> WEIGHT_BITS);
            (edge(size).max(threshold * edge(ratio)), sum)
        })
    }

    /// The sum of the weights that may be over `maximum`.
    pub fn above(&self, maximum: f64, threshold: f64) -> f64 {
        self.weights(threshold).filter(|cell| cell.0 > maximum).map(|cell| cell.1).sum()
    }

    /// A weight that is expected to leave at most `share` of the cross section above it. While few
    /// points lie there, that is between once and twice where the power law of the smaller weights leads.
    pub fn maximum(&self, share: f64, threshold: f64) -> f64 {
        let mut falling = self.falling(threshold);
        let seen = quantile(&falling, share);
        if share * self.total() > FEW * seen || share >= KNOWN[1] {
            return seen;
        }
        // One point alone must not bend the law, so the largest counts as one of the next.
        if let [(largest, its_sum), (next, sum), ..] = &mut falling[..] {
            let point = its_sum.min(*largest);
            (*its_sum, *sum) = (*its_sum - point, *sum + point * *next / *largest);
        }
        let [low, high] = KNOWN.map(|share| quantile(&falling, share));
        let steps = (KNOWN[1] / share).ln() / (KNOWN[0] / KNOWN[1]).ln();
        let law = high * (high / low).min(KNOWN[0] / KNOWN[1]).powf(steps);
        seen.max(law).min(2.0 * law)
    }

    /// [`Self::weights`], the largest first.
    fn falling(&self, threshold: f64) -> Vec<(f64, f64)> {
        self.weights(threshold).sorted_by(|a, b| b.0.total_cmp(&a.0)).collect()
    }

    /// The points that pass a sieve, for each unit of weight.
    pub fn passing(&self, threshold: f64) -> f64 {
        self.weights(threshold).map(|(bound, sum)| sum / bound).sum::<f64>() / self.total()
    }
}

/// The lowest of some falling bounds that leaves at most `share` of all their sums above it.
fn quantile(falling: &[(f64, f64)], share: f64) -> f64 {
    let mut allowed = share * falling.iter().map(|cell| cell.1).sum::<f64>();
    let cell = falling.iter().find(|(_, sum)| {
        allowed -= sum;
        allowed < 0.0
    });
    cell.map_or(f64::MAX, |cell| cell.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plain(weights: impl Iterator<Item = f64>) -> WeightSizes {
        weights.map(|weight| WeightSizes::cell(weight, 1.0, f64::INFINITY)).collect()
    }

    #[test]
    fn the_maximum_leaves_no_more_than_its_share_above() {
        let sizes = plain([1.0; 970].into_iter().chain([10.0, 20.0]));
        assert_eq!(quantile(&sizes.falling(0.0), 0.01), 22.0);
        assert_eq!(quantile(&sizes.falling(0.0), 0.025), 11.0);
        assert_eq!(sizes.above(11.0, 0.0), 20.0);
        assert_eq!(quantile(&sizes.falling(0.0), 0.05), 1.125);
    }

    #[test]
    fn a_tail_that_ends_for_lack_of_points_is_continued() {
        // The share above a weight w is 1/w², but no point is above 8.
        let sizes = plain((1..2000).map(|it| (f64::from(it) / 2000.0).powf(-1.0 / 3.0).min(8.0)));
        assert!(quantile(&sizes.falling(0.0), 0.003) <= 9.0);
        assert!((sizes.maximum(0.003, 0.0) * 0.003f64.sqrt() - 1.0).abs() < 0.3);
    }

    #[test]
    fn one_stray_weight_does_not_lead_the_law() {
        // As above, the share 0.003 is over 18. The stray weight has a tenth of the total.
        let weights = (1..2000).map(|it| (f64::from(it) / 2000.0).powf(-1.0 / 3.0));
        let maximum = plain(weights.chain([300.0])).maximum(0.003, 0.0);
        assert!((18.0..3.0 * 18.0).contains(&maximum), "{maximum}");
    }

    #[test]
    fn a_sieve_lifts_each_weight_to_its_threshold_times_the_ratio() {
        // A weight of 2, where 1 was expected, behind a sieve at 4.
        let sizes = WeightSizes::from_iter([WeightSizes::cell(8.0, 0.25, 1.0)]);
        assert_eq!(
            [0.5, 16.0].map(|threshold| quantile(&sizes.falling(threshold), 0.0)),
            [2.25, 36.0]
        );
    }
}
