//! The first stage of unweighting: most points are dropped before their matrix element is known.
//!
//! A point passes with a chance in proportion to its estimated weight, and its true weight is then
//! divided by that chance. So a poor estimate costs time, and changes no mean. The same holds for
//! the summand of its pool that a point goes to.

use cfqcd_runtime::Momentum;
use itertools::Itertools;
use rand::Rng;

use super::bids::Auction;
use super::integrand::Integrand;
use super::points::{Estimates, Recipe, Seed, Sieve};
use super::pool::Pool;
use crate::columns::{Column, LANES};
use crate::phase_space::{Drawn, Hits};
use crate::sampling::Stream;

/// This share of the pool's mean weight is added to each estimate, so that no point is given up.
const FLOOR: f64 = 0.1;

/// The points that go to one summand, with their momenta in the order of its legs.
pub(super) type Seeds = (Vec<Seed>, Vec<Momentum>);

impl Integrand {
    /// Shares out those points of a pool that pass the recipe's sieve.
    pub(super) fn sift(
        &self,
        pool: &Pool,
        mut auction: Auction,
        hits: &Hits,
        recipe: Recipe,
        stream: &mut Stream,
    ) -> (Vec<Seeds>, Estimates) {
        let leader = &self.summands[pool.summands[0]];
        let (legs, sides, masses) =
            (leader.legs(), leader.family.process.sides(), leader.matrix_element.masses());
        let sieve = recipe.sieve.zip(auction.unit).map(|(sieve, unit)| match sieve {
            Sieve::At(threshold) => (threshold, unit),
            Sieve::Relative(times) => (times * auction.mean * unit, unit),
        });
        let mut seeds = pool.summands.iter().map(|_| Seeds::default()).collect_vec();
        let mut estimates = Estimates { points: Vec::new(), sums: vec![0.0; seeds.len()] };
        for (points, momenta) in hits.points.chunks(LANES).zip(hits.momenta.chunks(LANES * legs)) {
            let each = || points.iter().zip(momenta.chunks(legs));
            let mut weights = Column::of(1.0);
            for (weight, (drawn, momenta)) in weights.iter_mut().zip(each()) {
                let bias =
                    self.bias.as_ref().map(|it| it.at(leader.entry, leader.final_legs(0, momenta)));
                *weight = drawn.weight
                    * leader.narrow.factor(momenta)
                    * recipe.adaptation.emphasis(bias.unwrap_or(1.0));
            }
            auction.hold(
                momenta,
                &weights,
                self.beams.rough(each().map(|(drawn, own)| (drawn.x, own)), sides, masses),
            );
            for (lane, (&drawn, momenta)) in each().enumerate().filter(|(_, it)| it.0.weight != 0.0)
            {
                let (mut expected, mut chance) = (f64::INFINITY, 1.0);
                if let Some((threshold, unit)) = sieve {
                    let bid = f64::from(auction.total[lane]);
                    // An estimate that is not a number lets the point pass.
                    if bid.is_finite() {
                        expected = unit * (bid + FLOOR * auction.mean);
                        chance = (expected / threshold).min(1.0);
                    }
                    if recipe.training && bid.is_finite() {
                        let own = auction.estimates(lane).map(|estimate| unit * estimate);
                        estimates
                            .sums
                            .iter_mut()
                            .zip(own.clone())
                            .for_each(|(sum, own)| *sum += own);
                        estimates.points.push((drawn.origin, own.sum()));
                    }
                    if stream.random::<f64>() >= chance {
                        continue;
                    }
                }
                let winner = auction.winner(lane, stream.random());
                let drawn = Drawn { weight: drawn.weight * winner.factor / chance, ..drawn };
                let example = recipe.fitting.then(|| {
                    auction.example(lane, &winner, drawn.weight * leader.narrow.factor(momenta))
                });
                let (seeds, own) = &mut seeds[winner.member];
                seeds.push(Seed { drawn, expected, chance, example: example.map(Into::into) });
                own.extend(winner.legs.iter().map(|&leg| momenta[leg]));
            }
        }
        (seeds, estimates)
    }
}
