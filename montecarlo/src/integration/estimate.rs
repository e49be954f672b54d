//! The integration proper: independent points from a fixed adaptation, until the error is small.

use cfqcd_runtime::Result;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::adaptation::Adaptation;
use super::integrand::Integrand;
use super::points::Sample;
use super::trust::Doubt;
use super::workers::{Batches, Purpose, Workers};
use crate::histogram::Histograms;
use crate::sampling::Tally;

/// No run stops on fewer points, nor on fewer for each set of grids and for each summand: the small
/// ones need errors too.
const LEAST_POINTS: usize = 5000;
const LEAST_POINTS_A_KIN: usize = 2000;
const LEAST_POINTS_A_SUMMAND: usize = 200;

/// An error that rests on fewer points is itself uncertain by more than a tenth.
const POINTS_BEHIND_ERROR: f64 = 25.0;

/// How often a run trains again.
const MOST_RETRAININGS: u32 = 3;

/// The points that measure the share of the hits for weighted events, after a change of the sampler.
const HIT_SHARE_POINTS: u64 = 200_000;

/// Where an integration stops.
#[derive(Clone, Copy)]
pub(crate) struct Aim {
    /// Its own relative error.
    pub precision: f64,
    /// The shards of its job.
    pub shards: u64,
}

impl Aim {
    /// Its shard's part of so many points.
    fn part_of(self, points: u64) -> f64 {
        (points / self.shards) as f64
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Integration {
    next_batch: u64,
    pub tally: Tally,
    pub histograms: Histograms,
    /// The batch with the largest sum of squared weights, and that sum.
    #[serde(default)]
    heaviest: (u64, f64),
    #[serde(default)]
    retrainings: u32,
    /// No aim of this precision or a coarser one adds to the points, which another sampler drew.
    #[serde(default)]
    settled: Option<f64>,
    /// The points and the hits of this sampler, if weighted events need them after another one.
    #[serde(default)]
    own_hits: Option<(u64, u64)>,
}

impl Integration {
    pub fn new(histograms: Histograms) -> Self {
        Self {
            next_batch: 0,
            tally: Tally::default(),
            histograms,
            heaviest: (0, 0.0),
            retrainings: 0,
            settled: None,
            own_hits: None,
        }
    }

    /// Keeps the points so far for good, although the sampler changes. They are final if the header
    /// of an event file `is_written`.
    pub fn inherit(&mut self, is_written: bool, for_weighted_events: bool) {
        let (mean, error) = self.tally.estimate();
        let reached = (self.tally.points >= LEAST_POINTS as u64).then_some(error / mean.abs());
        self.retrainings = MOST_RETRAININGS;
        self.settled = if is_written { Some(0.0) } else { reached };
        self.own_hits = for_weighted_events.then_some((0, 0));
    }

    fn is_settled(&self, aim: Aim) -> bool {
        self.settled.is_some_and(|precision| precision <= aim.precision)
    }

    /// The share of the sampler's points that have a weight.
    pub fn hit_share(&self) -> f64 {
        let (points, hits) = self.own_hits.unwrap_or((self.tally.points, self.tally.hits));
        hits as f64 / points as f64
    }

    /// Whether it has met a weight for which it is quicker and safer to train again than to go on.
    pub fn wants_training(&self, adaptation: &Adaptation, aim: Aim) -> bool {
        let expected = adaptation.variance.unwrap_or(f64::INFINITY);
        let planned = (expected / aim.precision.powi(2)).max(self.least_points(adaptation, aim));
        let planned = planned.max(aim.part_of(adaptation.reserve));
        // Early on, every large weight stands out. One that the whole run would absorb is none.
        let is_costly = self
            .tally
            .variance()
            .is_some_and(|variance| variance * self.tally.points as f64 > 2.0 * expected * planned);
        let has_failed =
            self.is_done(adaptation, aim) && Doubt::of(&self.tally) == Some(Doubt::Tail);
        self.retrainings < MOST_RETRAININGS
            && (has_failed || (is_costly && Doubt::is_surprised(&self.tally, expected)))
    }

    /// Starts afresh with new random numbers. Gives the sums so far, and their heaviest batch.
    pub fn restart(&mut self) -> (Tally, u64) {
        self.retrainings += 1;
        self.histograms.scale(0.0);
        (std::mem::take(&mut self.tally), std::mem::take(&mut self.heaviest).0)
    }

    fn least_points(&self, adaptation: &Adaptation, aim: Aim) -> f64 {
        let least = LEAST_POINTS
            .max(LEAST_POINTS_A_KIN * adaptation.vegas.len())
            .max(LEAST_POINTS_A_SUMMAND * adaptation.surrogates.len());
        aim.part_of(adaptation.points).max(least as f64)
    }

    /// The points that this aim is expected to take.
    ///
    /// A sample that has missed its large weights has a low mean and a low error, and a run that
    /// stopped there would be biased. So it must also have the points that the training predicted,
    /// and it goes on for a while if its error rests on a few weights.
    pub fn points_needed(&self, adaptation: &Adaptation, aim @ Aim { precision, .. }: Aim) -> f64 {
        let predicted = 0.8 * adaptation.variance.unwrap_or(0.0);
        let measured = match self.tally.variance() {
            Some(variance) if self.tally.points_behind_error() < POINTS_BEHIND_ERROR => {
                1.5 * variance
            }
            Some(variance) => variance,
            None => self.tally.points as f64 * 2.0 * precision * precision,
        };
        let measured = measured.max(self.tally.biased_variance());
        let needed = (predicted.max(measured) / (precision * precision))
            .max(self.least_points(adaptation, aim));
        // One weight that carries the variance may be chance. More points tell.
        match Doubt::of(&self.tally) {
            Some(Doubt::Tail) => aim.part_of(adaptation.reserve).max(2.0 * needed),
            _ => needed,
        }
    }

    pub fn is_done(&self, adaptation: &Adaptation, aim: Aim) -> bool {
        (self.is_settled(aim) || self.tally.points as f64 >= self.points_needed(adaptation, aim))
            && self.own_hits.is_none_or(|(points, _)| points >= HIT_SHARE_POINTS)
    }

    /// Computes some batches, and adds them in order up to the first that reaches the precision.
    pub fn step(
        &mut self,
        adaptation: &Adaptation,
        aim: Aim,
        integrand: &Integrand,
        workers: &Workers,
    ) -> Result<()> {
        let recipe = integrand.recipe(adaptation, adaptation.method);
        let missing = self.points_needed(adaptation, aim) - self.tally.points as f64;
        let batches = Batches {
            purpose: Purpose::Integration,
            first: self.next_batch,
            most: ((missing / recipe.points as f64).ceil() as u64).max(workers.count()),
            load: integrand.load(recipe, 1.0),
        };
        let mut empty = self.histograms.clone();
        empty.scale(0.0);
        let results = workers.compute(
            batches,
            |mut stream| integrand.draw(recipe, &mut stream),
            |batches| {
                integrand.evaluate(recipe.method, batches.iter_mut().flat_map(|it| &mut it.samples))
            },
            |batch| {
                let mut sums = (Tally::new(integrand.summands.len(), recipe.points), empty.clone());
                batch.samples.iter().try_for_each(|sample| add(&mut sums, sample, integrand))?;
                Ok(sums)
            },
        )?;
        for (tally, histograms) in results {
            if tally.total().squares > self.heaviest.1 {
                self.heaviest = (self.next_batch, tally.total().squares);
            }
            self.next_batch += 1;
            if let Some((points, hits)) = &mut self.own_hits {
                (*points, *hits) = (*points + tally.points, *hits + tally.hits);
            }
            if !self.is_settled(aim) {
                self.tally.merge(&tally);
                self.histograms.merge(&histograms);
            }
            if self.is_done(adaptation, aim) || self.wants_training(adaptation, aim) {
                break;
            }
        }
        Ok(())
    }
}

fn add(
    (tally, histograms): &mut (Tally, Histograms),
    sample: &Sample,
    integrand: &Integrand,
) -> Result<()> {
    let (summand, points) = (sample.summand, sample.points.iter().collect_vec());
    let factors = integrand.factors(summand, &points, &sample.momenta)?;
    for ((point, momenta), factors) in sample.iter().zip(factors) {
        if integrand.count(tally, summand, point) && point.weight != 0.0 {
            tally.add_varied(point.weight, &factors);

            let legs = integrand.summands[summand].final_legs(point.member, momenta);
            histograms.fill_legs(legs, point.weight, &factors[..integrand.variations.grouped()]);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use cfqcd_cards::Card;

    use super::*;
    use crate::integration::Method;

    /// Whether a run trains again after a first weight of this size. The others have the mean 1
    /// and the variance 9, so its aim takes 22 500 points.
    fn trains_again(stray: f64, reserve: u64) -> bool {
        let adaptation = Adaptation {
            vegas: Vec::new(),
            shares: Vec::new(),
            method: Method::Exact,
            variance: Some(9.0),
            points: 0,
            reserve,
            surrogates: Vec::new(),
            mean_bias: None,
            kins: Vec::new(),
        };
        let aim = Aim { precision: 0.02, shards: 1 };
        let card = Card::load(None, &[("process", "gg_ttx".into()), ("sqrt_s", "1000".into())]);
        let mut run = Integration::new(Histograms::new(&card.unwrap(), 0));
        let mut batch = Tally::new(1, 10_000);
        assert!((0..1000).all(|_| batch.add(0, 10.0)));
        run.tally.merge(&batch);
        assert!(run.tally.add(0, stray));
        while !run.is_done(&adaptation, aim) && !run.wants_training(&adaptation, aim) {
            run.tally.merge(&batch);
        }
        run.wants_training(&adaptation, aim)
    }

    #[test]
    fn a_stray_weight_calls_for_a_training_only_if_the_reserve_cannot_outweigh_it() {
        for (stray, without, with) in
            [(100.0, false, false), (1500.0, true, false), (1e4, true, true)]
        {
            assert_eq!([0, 400_000].map(|it| trains_again(stray, it)), [without, with], "{stray}");
        }
    }
}
