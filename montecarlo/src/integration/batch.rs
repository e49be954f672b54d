//! From a random stream to a batch of points that have all of their weights but the matrix element.
//!
//! Each point first draws its pool of subprocesses, so all points of a run are independent and
//! alike, and the cross section is their mean weight.

use itertools::{Itertools, izip};

use super::bids::Auction;
use super::integrand::Integrand;
use super::kin::crews;
use super::points::{Batch, Estimates, Lot, Point, Recipe, Sample};
use super::sieve::Seeds;
use crate::phase_space::{Drawing, Hits};
use crate::sampling::{Stream, counts, picks};

/// (ħc)², from the Particle Data Group.
const PB_GEV2: f64 = 0.389_379_372_1e9;

impl Integrand {
    /// Draws a batch.
    pub fn draw(&self, recipe: Recipe, stream: &mut Stream) -> Batch {
        let (mut batch, adaptation) = (Batch::default(), recipe.adaptation);
        let crews = crews(&self.pools, adaptation);
        let shares = |crew: &[usize]| crew.iter().map(|&it| adaptation.shares[it]).collect_vec();
        let wholes = crews.iter().map(|crew| shares(crew).iter().sum()).collect_vec();
        for (crew, count) in crews.iter().zip(counts(&wholes, recipe.points, stream)) {
            let (leader, pool) = (crew[0], &self.pools[crew[0]]);
            let Some(generator) = pool.generator.as_ref().filter(|_| count > 0) else { continue };
            let Drawing { blocks, hits } =
                generator.draw(adaptation.vegas_of(leader), count, recipe.manner, stream);
            let mut lot = Lot { leader, blocks, estimates: Vec::new() };
            for (&number, hits) in crew.iter().zip(deal(hits, &shares(crew), stream)) {
                let (seeds, estimates) = self.share_out(number, hits, recipe, stream);
                let seeds = self.pools[number].summands.iter().zip(seeds);
                for (&summand, (points, momenta)) in seeds.filter(|it| !it.1.0.is_empty()) {
                    let mut sample = Sample {
                        leader,
                        pool: number,
                        summand,
                        is_settled: false,
                        points,
                        momenta,
                    };
                    self.weigh(&mut sample, recipe, stream);
                    batch.samples.push(sample);
                }
                lot.estimates.extend(estimates.map(|own| (number, own)));
            }
            batch.lots.push(lot);
        }
        batch
    }

    /// The points of a pool for each of its summands, and their estimates if it makes any.
    fn share_out(
        &self,
        number: usize,
        mut hits: Hits,
        recipe: Recipe,
        stream: &mut Stream,
    ) -> (Vec<Seeds>, Option<Estimates>) {
        let (pool, share) = (&self.pools[number], recipe.adaptation.shares[number]);
        // The width of a decay stays in GeV.
        let is_decay = self.summands[pool.summands[0]].family.process.sides().is_decay();
        let unit = if is_decay { 1.0 } else { PB_GEV2 } / share;
        hits.points.iter_mut().for_each(|point| point.weight *= unit);
        let Some(estimator) = pool.estimator.as_ref().filter(|_| !hits.points.is_empty()) else {
            return (
                vec![(hits.points.into_iter().map(Point::from).collect(), hits.momenta)],
                None,
            );
        };
        let auction = Auction::new(self, (pool, estimator), share, recipe);
        let (seeds, estimates) = self.sift(pool, auction, &hits, recipe, stream);
        (seeds, Some(estimates))
    }
}

/// Gives each point to one of some pools, by their shares.
fn deal(hits: Hits, shares: &[f64], stream: &mut Stream) -> Vec<Hits> {
    if shares.len() == 1 || hits.points.is_empty() {
        return vec![hits];
    }
    let (legs, mut counts) = (hits.momenta.len() / hits.points.len(), vec![0; shares.len()]);
    let pools = picks(shares, stream).take(hits.points.len()).collect_vec();
    pools.iter().for_each(|&pool| counts[pool] += 1);
    let mut hands = counts.into_iter().map(|count| Hits::with_room(count, legs)).collect_vec();
    for (point, momenta, pool) in izip!(hits.points, hits.momenta.chunks(legs), pools) {
        hands[pool].points.push(point);
        hands[pool].momenta.extend(momenta);
    }
    hands
}
