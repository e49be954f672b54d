//! What a training does about cuts that an untrained sampler seldom passes.
//!
//! The grids then have far to move, and would leave a part of the integral behind. So each gets a
//! scout. Where hardly a point passes, the first hits would also draw them to one of several regions,
//! or there are none. That training starts with loosened cuts, and tightens them no faster than the
//! grids follow.

use itertools::{Itertools, izip};

use super::adaptation::Adaptation;
use super::integrand::Integrand;
use crate::phase_space::{Generator, Slack};
use crate::sampling::{Tally, counts, stream};

/// Cuts are hard if less than this share of the first points have a weight.
const HARD: f64 = 0.2;

/// The least hits of a first iteration with scouts, which live on rare points.
pub(super) const SCOUTED_HITS: f64 = 4000.0;

/// The next cuts keep this share of the points that pass the last.
const KEPT: f64 = 0.1;

/// That is measured on so many hits, in at most so many rounds of so many points.
const PROBE: (usize, usize, usize) = (300, 100, 2048);

/// Whether the `first` points of a training show hard cuts.
pub(super) fn are_hard(first: &Tally) -> bool {
    (first.hits as f64) < HARD * first.points as f64
}

impl Integrand {
    /// Gives a scout to each pool that has channels.
    pub(super) fn add_scouts(&self, adaptation: &mut Adaptation) {
        let leaders = adaptation.leaders().map(|leader| &self.pools[leader]).collect_vec();
        for (pool, vegas) in leaders.into_iter().zip(&mut adaptation.vegas) {
            if pool.generator.as_ref().is_some_and(Generator::has_channels) {
                vegas.add_scout(&pool.fresh);
            }
        }
    }

    /// The slack that comes after this one. It takes no matrix element.
    pub(super) fn tightened(&self, slack: Slack, adaptation: &Adaptation, seed: u64) -> Slack {
        let (wanted, rounds, points) = PROBE;
        let (slacks, mut stream) = (slack.downwards().collect_vec(), stream(&[seed]));
        let mut hits = vec![0; slacks.len()];
        for _ in 0..rounds {
            let counts = counts(&adaptation.shares, points, &mut stream);
            for (place, pool, count) in izip!(0.., &self.pools, counts) {
                if let Some(generator) = &pool.generator {
                    generator.probe(
                        adaptation.vegas_of(place),
                        count,
                        &slacks,
                        &mut stream,
                        &mut hits,
                    );
                }
            }
            if hits[0] >= wanted {
                break;
            }
        }
        let next = hits.iter().rposition(|&own| own as f64 >= KEPT * hits[0] as f64);
        slacks.get(next.unwrap_or(0).max(1)).copied().unwrap_or(Slack::NONE)
    }
}
