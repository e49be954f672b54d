//! From a random stream to a batch of points that have all of their weights but the matrix element.
//!
//! Each point first draws its pool of subprocesses, so all points of a run are independent and
//! alike, and the cross section is their mean weight.

use itertools::Itertools;
use rand::Rng;

use super::bids::Auction;
use super::cost::Method;
use super::integrand::Integrand;
use super::kin::crews;
use super::points::{Batch, Estimates, Lot, Point, Recipe, Sample, Seed};
use super::sieve::Seeds;
use crate::beams::positive;
use crate::history::History;
use crate::phase_space::{Drawing, Hits};
use crate::sampling::{ColorSampler, Stream, counts, picks};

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
            let Drawing { blocks, hits } = generator.draw(
                adaptation.vegas_of(leader),
                count,
                recipe.slack,
                recipe.rigor,
                stream,
            );
            let mut lot = Lot { leader, blocks, estimates: Vec::new() };
            for (&number, hits) in crew.iter().zip(deal(hits, &shares(crew), stream)) {
                let (seeds, estimates) = self.share_out(number, hits, recipe, stream);
                let seeds = self.pools[number].summands.iter().zip(seeds);
                for (&summand, seeds) in seeds.filter(|it| !it.1.0.is_empty()) {
                    batch.samples.push(self.weigh(
                        [leader, number, summand],
                        seeds,
                        recipe,
                        stream,
                    ));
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
            return (vec![(hits.points.into_iter().map(Seed::from).collect(), hits.momenta)], None);
        };
        let auction = Auction::new(self, (pool, estimator), share, recipe);
        let (seeds, estimates) = self.sift(pool, auction, &hits, recipe, stream);
        (seeds, Some(estimates))
    }

    /// Gives the points of a summand all of their weights but the matrix element.
    fn weigh(
        &self,
        [leader, pool, index]: [usize; 3],
        (seeds, momenta): Seeds,
        Recipe { method, handfuls, formulas, training, .. }: Recipe,
        stream: &mut Stream,
    ) -> Sample {
        let summand = &self.summands[index];
        let (process, masses) = (&summand.family.process, summand.matrix_element.masses());
        let mut colors =
            (method == Method::Sampled).then(|| ColorSampler::new(process, self.options.abelian));
        let handfuls = handfuls && method == Method::Exact && self.takes_handfuls(summand);
        let formula =
            summand.formula.as_ref().filter(|_| formulas && self.beams.polarization.is_none());
        let mut sample = Sample {
            leader,
            pool,
            summand: index,
            is_settled: formula.is_some(),
            points: Vec::with_capacity(seeds.len()),
            momenta: Vec::with_capacity(momenta.len()),
        };
        for (Seed { drawn, expected, chance, example }, momenta) in
            seeds.into_iter().zip(momenta.chunks(masses.len()))
        {
            if drawn.weight == 0.0 {
                continue;
            }
            let history = match &summand.historian {
                Some(historian) => historian.history(momenta, training, stream),
                None => Some(History::default()),
            };
            let conditions = history.and_then(|it| {
                self.beams.conditions(drawn.x, process.sides(), momenta, masses, it)
            });
            let Some(conditions) = conditions else {
                continue;
            };
            let signed = self.beams.densities(&conditions);
            let densities = positive(signed);
            let luminosity = summand.luminosity.sum(&densities);
            let negative = if signed == densities {
                0.0
            } else {
                summand.luminosity.sum(&signed) - luminosity
            };
            if luminosity == 0.0 && negative == 0.0 {
                continue;
            }
            let mut weight = drawn.weight * summand.narrow.factor(momenta);
            let state = colors.as_mut().map(|colors| {
                let (helicities, helicity_chance) = summand.helicities.draw(stream, momenta);
                let (colors, color_chance) = colors.draw(stream, momenta);
                weight /= helicity_chance * color_chance;
                (helicities, colors)
            });
            let member = summand.luminosity.choose(&densities, luminosity * stream.random::<f64>());
            if conditions.matched.is_some() {
                weight *=
                    self.beams.ladder_weight(&conditions, summand.partons(member, &self.beams));
            }
            let legs = summand.final_legs(member, momenta);
            let bias = self.bias.as_ref().map(|bias| bias.at(summand.entry, legs));
            sample.momenta.extend(momenta);
            sample.points.push(Point {
                weight: weight * luminosity,
                negative: weight * negative,
                value: formula.map_or(1.0, |formula| formula.at(momenta)),
                excess: 1.0,
                bias: bias.unwrap_or(1.0),
                expected,
                chance,
                example,
                partial: drawn.partial,
                conditions,
                alpha_s: 0.0,
                branching_weight: 1.0,
                member,
                state,
                handful: handfuls.then(|| summand.helicities.handful(stream, momenta).into()),
                origin: drawn.origin,
                is_rounded: false,
            });
        }
        // In a loop of their own, the long chains of divisions of several points overlap.
        let power = summand.coupling_power();
        for point in &mut sample.points {
            point.alpha_s = self.beams.alpha_s.at(point.conditions.mu_r);
            point.branching_weight =
                point.conditions.branching_weight(point.alpha_s, |at| self.beams.alpha_s.at(at));
            point.scale(point.alpha_s.powi(power) * point.branching_weight);
        }
        sample
    }
}

/// Gives each point to one of some pools, by their shares.
fn deal(hits: Hits, shares: &[f64], stream: &mut Stream) -> Vec<Hits> {
    if shares.len() == 1 || hits.points.is_empty() {
        return vec![hits];
    }
    let (legs, mut hands) =
        (hits.momenta.len() / hits.points.len(), vec![Hits::default(); shares.len()]);
    let points = hits.points.into_iter().zip(hits.momenta.chunks(legs));
    for ((point, momenta), pool) in points.zip(picks(shares, stream)) {
        hands[pool].points.push(point);
        hands[pool].momenta.extend(momenta);
    }
    hands
}
