//! Numbered random streams: a batch draws the same numbers whoever computes it, and whenever.

use rand::{Rng, SeedableRng};
use sha2::{Digest, Sha256};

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

/// The index that a `uniform` number selects, each with a probability proportional to its weight.
pub(crate) fn pick(weights: impl Iterator<Item = f64> + Clone, uniform: f64) -> usize {
    let mut rest = uniform * weights.clone().sum::<f64>();
    let mut picked = 0;
    for (index, weight) in weights.enumerate().filter(|&(_, weight)| weight > 0.0) {
        picked = index;
        rest -= weight;
        if rest < 0.0 {
            break;
        }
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
