//! The first stage of unweighting: most points are dropped before their matrix element is known.
//!
//! A point passes with a chance in proportion to its estimated weight, and its true weight is then
//! divided by that chance. So a poor estimate costs time, and changes no mean. The same holds for
//! the summand of its pool that a point goes to.

use std::iter::once_with;

use cfqcd_runtime::Momentum;
use rand::Rng;

use super::bids::{Auction, Winner};
use super::integrand::Integrand;
use super::points::{Estimates, Point, Recipe, Sieve};
use super::pool::Pool;
use crate::columns::math::min;
use crate::columns::{self, Column, LANES, Mask, lanes, lanes_of};
use crate::phase_space::{Drawn, Hits};
use crate::sampling::{Stream, uniforms};

/// This share of the pool's mean weight is added to each estimate, so that no point is given up.
const FLOOR: f64 = 0.1;

/// The points that go to one summand, with their momenta in the order of its legs.
pub(super) type Seeds = (Vec<Point>, Vec<Momentum>);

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
        let is_tilted = self.bias.is_some() || !leader.narrow.is_empty();
        let mut passed = Vec::with_capacity(hits.points.len());
        let mut estimates = Estimates { points: Vec::new(), sums: vec![0.0; pool.summands.len()] };
        for (points, momenta) in hits.points.chunks(LANES).zip(hits.momenta.chunks(LANES * legs)) {
            let [mut weights, mut first, mut second] =
                [Column::of(1.0), Column::of(0.5), Column::of(0.5)];
            for (lane, drawn) in (0..LANES).zip(points) {
                (weights[lane], [first[lane], second[lane]]) = (drawn.weight, drawn.x);
            }
            for (weight, own) in weights.iter_mut().zip(momenta.chunks(legs)).filter(|_| is_tilted)
            {
                let bias =
                    self.bias.as_ref().map(|it| it.at(leader.entry, leader.final_legs(0, own)));
                *weight *=
                    leader.narrow.factor(own) * recipe.adaptation.emphasis(bias.unwrap_or(1.0));
            }
            let columns = columns::transposed(momenta, legs);
            let rough = self.beams.rough([&first, &second], &columns, sides, masses);
            auction.hold(columns, &weights, rough);
            let Verdict { expected, chance, passes } = Verdict::new(&auction, sieve, stream);
            let has_weight = points.iter().enumerate().filter(|it| it.1.weight != 0.0);
            let open = has_weight.fold(0, |bits, (lane, _)| bits | 1 << lane);
            if let Some((_, unit)) = sieve.filter(|_| recipe.training) {
                for lane in lanes_of(open).filter(|&lane| auction.total[lane].is_finite()) {
                    let own = auction.estimates(lane).map(|estimate| unit * estimate);
                    estimates.sums.iter_mut().zip(own.clone()).for_each(|(sum, own)| *sum += own);
                    estimates.points.push((points[lane].origin, own.sum()));
                }
            }
            for lane in lanes_of(open & passes.bits()) {
                let (drawn, momenta) = (&points[lane], &momenta[lane * legs..][..legs]);
                let winner = auction.winner(lane, stream.random());
                let (expected, chance) = (expected[lane], chance[lane]);
                let weight = drawn.weight * winner.factor / chance;
                let example = recipe.fitting.then(|| {
                    auction.example(lane, &winner, weight * leader.narrow.factor(momenta)).into()
                });
                passed.push(Passed { drawn, momenta, winner, weight, expected, chance, example });
            }
        }
        (deal(passed, pool.summands.len(), legs), estimates)
    }
}

/// What a sieve makes of a block.
struct Verdict {
    expected: Column,
    chance: Column,
    passes: Mask,
}

impl Verdict {
    /// `sieve` has the threshold, and the unit of the bids.
    fn new(auction: &Auction, sieve: Option<(f64, f64)>, stream: &mut Stream) -> Self {
        let Some((threshold, unit)) = sieve else {
            let [expected, chance] = [f64::INFINITY, 1.0].map(Column::of);
            return Self { expected, chance, passes: Mask::of(true) };
        };
        // An estimate that is not a number lets the point pass.
        let expected = lanes!(|i| {
            let bid = f64::from(auction.total[i]);
            if bid.is_finite() { unit * (bid + FLOOR * auction.mean) } else { f64::INFINITY }
        });
        let (chance, uniform) =
            (lanes!(|i| min(1.0, expected[i] / threshold)), uniforms(stream.random()));
        Self { passes: lanes!(|i| uniform[i] < chance[i]), expected, chance }
    }
}

/// A point that has passed, with what its [`Point`] is to have.
struct Passed<'a> {
    drawn: &'a Drawn,
    momenta: &'a [Momentum],
    winner: Winner<'a>,
    weight: f64,
    expected: f64,
    chance: f64,
    example: Option<Box<[f64]>>,
}

/// Gives each point to the one of so many summands that has won it.
fn deal(passed: Vec<Passed>, summands: usize, legs: usize) -> Vec<Seeds> {
    let mut counts = vec![0; summands];
    passed.iter().for_each(|point| counts[point.winner.member] += 1);
    let room = |count| (Vec::with_capacity(count), Vec::with_capacity(count * legs));
    let mut seeds: Vec<Seeds> = counts.into_iter().map(room).collect();
    for Passed { drawn, momenta, winner, weight, expected, chance, example } in passed {
        let (points, own) = &mut seeds[winner.member];
        points.extend(once_with(|| Point {
            weight,
            expected,
            chance,
            example,
            ..Point::from(*drawn)
        }));
        own.extend(winner.legs.iter().map(|&leg| momenta[leg]));
    }
    seeds
}
