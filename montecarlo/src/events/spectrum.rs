//! How the cross section is spread over the sizes of the weights.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// A bin is a weight's exponent and the first three bits of its mantissa: eight bins an octave.
const DROPPED_BITS: u32 = 49;

/// The sum of the weights in each bin.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Vec<(u64, f64)>", into = "Vec<(u64, f64)>")]
pub(super) struct Spectrum(BTreeMap<u64, f64>);

impl Spectrum {
    pub fn add(&mut self, weight: f64) {
        *self.0.entry(weight.to_bits() >> DROPPED_BITS).or_default() += weight;
    }

    pub fn merge(&mut self, other: &Self) {
        for (&bin, &sum) in &other.0 {
            *self.0.entry(bin).or_default() += sum;
        }
    }

    pub fn total(&self) -> f64 {
        self.0.values().sum()
    }

    /// The sum of the weights from `maximum` up, which is a bin's edge.
    pub fn above(&self, maximum: f64) -> f64 {
        self.0.range(maximum.to_bits() >> DROPPED_BITS..).map(|(_, sum)| sum).sum()
    }

    /// The lowest edge that leaves at most `share` of the total above it.
    pub fn maximum(&self, share: f64) -> f64 {
        let mut allowed = share * self.total();
        let too_much = |&(_, sum): &(&u64, &f64)| {
            allowed -= sum;
            allowed < 0.0
        };
        let bin = self.0.iter().rev().find(too_much);
        bin.map_or(f64::MAX, |(bin, _)| f64::from_bits((bin + 1) << DROPPED_BITS))
    }
}

impl From<Vec<(u64, f64)>> for Spectrum {
    fn from(bins: Vec<(u64, f64)>) -> Self {
        Self(bins.into_iter().collect())
    }
}

impl From<Spectrum> for Vec<(u64, f64)> {
    fn from(spectrum: Spectrum) -> Self {
        spectrum.0.into_iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_maximum_leaves_no_more_than_its_share_above() {
        let mut spectrum = Spectrum::default();
        (0..970).for_each(|_| spectrum.add(1.0));
        [10.0, 20.0].into_iter().for_each(|weight| spectrum.add(weight));
        assert_eq!(spectrum.maximum(0.01), 22.0);
        assert_eq!(spectrum.maximum(0.025), 11.0);
        assert_eq!(spectrum.above(11.0), 20.0);
        assert_eq!(spectrum.maximum(0.05), 1.125);
    }
}
