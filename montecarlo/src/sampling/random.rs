//! Numbered random streams: a batch draws the same numbers whoever computes it, and whenever.

use std::hint::select_unpredictable;

use rand::{Rng, SeedableRng};
use sha2::{Digest, Sha256};

use crate::columns::{Column, lanes};

/// The generator of one batch.
pub(crate) type Stream = rand_pcg::Pcg64Dxsm;

/// The stream with this name. Hashing the name makes all streams independent.
pub(crate) fn stream(name: &[u64]) -> Stream {
    let mut hash = Sha256::new();
    for part in name {
        hash.update(part.to_le_bytes());
    }
    Stream::from_seed(hash.finalize().into())
}

/// The step and the two factors of SplitMix64 (Steele, Lea and Flood, OOPSLA 2014).
pub(super) const GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;
const MIXERS: [u64; 2] = [0xbf58_476d_1ce4_e5b9, 0x94d0_49bb_1331_11eb];

/// Numbers strictly between 0 and 1, from the states of that generator from a `first` on.
pub(crate) fn uniforms(first: u64) -> Column {
    lanes!(|i| {
        let bits = first.wrapping_add(GAMMA.wrapping_mul(i as u64));
        let bits = (bits ^ bits >> 30).wrapping_mul(MIXERS[0]);
        let bits = (bits ^ bits >> 27).wrapping_mul(MIXERS[1]);
        f64::from_bits(1f64.to_bits() | (bits ^ bits >> 31) >> 12) - (1.0 - 0.5 * f64::EPSILON)
    })
}

/// The index that a `uniform` number selects, each with a probability proportional to its weight.
pub(crate) fn pick(weights: impl Iterator<Item = f64> + Clone, uniform: f64) -> usize {
    let mut rest = uniform * weights.clone().sum::<f64>();
    let mut picked = 0;
    for (index, weight) in weights.enumerate() {
        let (has_passed, counts) = (rest < 0.0, weight > 0.0);
        picked = select_unpredictable(counts & !has_passed, index, picked);
        rest -= weight.max(0.0);
    }
    picked
}

/// Independent draws of an option, each with a probability proportional to its weight.
pub(crate) fn picks(weights: &[f64], stream: &mut Stream) -> impl Iterator<Item = usize> {
    let edges = weights.iter().scan(0.0, |sum, weight| Some(std::mem::replace(sum, *sum + weight)));
    let (edges, total) = (edges.skip(1).collect::<Vec<f64>>(), weights.iter().sum::<f64>());
    stream.random_iter().map(move |uniform: f64| edges.partition_point(|&it| it <= uniform * total))
}

/// How many of some independent draws fall to each option, by its probability.
pub(crate) fn counts(chances: &[f64], draws: usize, stream: &mut Stream) -> Vec<usize> {
    if let [_] = chances {
        return vec![draws];
    }
    let mut counts = vec![0; chances.len()];
    picks(chances, stream).take(draws).for_each(|option| counts[option] += 1);
    counts
}
