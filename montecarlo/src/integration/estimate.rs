//! The integration proper: independent points from a fixed adaptation, until the error is small.

use cfqcd_runtime::Result;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::adaptation::Adaptation;
use super::integrand::Integrand;
use super::points::Sample;
use super::workers::{Batches, Purpose, Workers};
use crate::histogram::Histograms;
use crate::sampling::Tally;

/// No run stops on fewer points, nor on fewer for each channel: the small ones need errors too.
const LEAST_POINTS: usize = 5000;
const LEAST_POINTS_A_CHANNEL: usize = 2000;

/// An error that rests on fewer points is itself uncertain by more than a tenth.
const POINTS_BEHIND_ERROR: f64 = 25.0;

/// Where an integration stops.
#[derive(Clone, Copy)]
pub(crate) struct Aim {
    /// Its own relative error.
    pub precision: f64,
    /// The shards of its job.
    pub shards: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Integration {
    next_batch: u64,
    pub tally: Tally,
    pub histograms: Histograms,
}

impl Integration {
    pub fn new(histograms: Histograms) -> Self {
        Self { next_batch: 0, tally: Tally::default(), histograms }
    }

    /// The points that this aim is expected to take.
    ///
    /// A sample that has missed its large weights has a low mean and a low error, and a run that
    /// stopped there would be biased. So it must also have the points that the training predicted,
    /// and it goes on for a while if its error rests on a few weights.
    pub fn points_needed(&self, adaptation: &Adaptation, Aim { precision, shards }: Aim) -> f64 {
        let predicted = 0.8 * adaptation.variance.unwrap_or(0.0);
        let measured = match self.tally.variance() {
            Some(variance) if self.tally.points_behind_error() < POINTS_BEHIND_ERROR => {
                1.5 * variance
            }
            Some(variance) => variance,
            None => self.tally.points as f64 * 2.0 * precision * precision,
        };
        let measured = measured.max(self.tally.biased_variance());
        let least = LEAST_POINTS.max(LEAST_POINTS_A_CHANNEL * adaptation.shares.len());
        let least = least.max((adaptation.points / shards) as usize);
        (predicted.max(measured) / (precision * precision)).max(least as f64)
    }

    pub fn is_done(&self, adaptation: &Adaptation, aim: Aim) -> bool {
        self.tally.points as f64 >= self.points_needed(adaptation, aim)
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
            |mut stream| integrand.draw(recipe, &mut stream, |_, _, _| {}),
            |batches| integrand.evaluate(recipe.method, batches.iter_mut().flatten()),
            |samples| {
                let mut sums = (Tally::new(integrand.channels.len(), recipe.points), empty.clone());
                samples.iter().try_for_each(|sample| add(&mut sums, sample, integrand))?;
                Ok(sums)
            },
        )?;
        for (tally, histograms) in results {
            self.next_batch += 1;
            self.tally.merge(&tally);
            self.histograms.merge(&histograms);
            if self.is_done(adaptation, aim) {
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
    let (channel, points) = (sample.channel, sample.points.iter().collect_vec());
    let factors = integrand.factors(channel, &points, &sample.momenta)?;
    for ((point, momenta), factors) in sample.iter().zip(factors) {
        if integrand.count(tally, channel, point) && point.weight != 0.0 {
            tally.add_varied(point.weight, &factors);
            let legs = integrand.channels[channel].final_legs(point.member, momenta);
            histograms.fill_legs(legs, point.weight, &factors);
        }
    }
    Ok(())
}
