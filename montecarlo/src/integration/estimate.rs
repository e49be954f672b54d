//! The integration proper: independent points from a fixed adaptation, until the error is small.

use cfqcd_runtime::Result;
use rand::Rng;
use serde::{Deserialize, Serialize};

use super::adaptation::Adaptation;
use super::integrand::Integrand;
use super::workers::{Batches, Purpose, Workers};
use crate::histogram::{Histograms, Tag};
use crate::sampling::Tally;

/// No run stops on fewer points, nor on fewer for each channel: the small ones need errors too.
const LEAST_POINTS: usize = 5000;
const LEAST_POINTS_A_CHANNEL: usize = 2000;

/// An error that rests on fewer points is itself uncertain by more than a tenth.
const POINTS_BEHIND_ERROR: f64 = 25.0;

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

    /// The points that this relative error is expected to take.
    ///
    /// A sample that has missed its large weights has a low mean and a low error, and a run that
    /// stopped there would be biased. So it must also have the points that the training predicted,
    /// and it goes on for a while if its error rests on a few weights.
    pub fn points_needed(&self, adaptation: &Adaptation, precision: f64) -> f64 {
        let predicted = 0.8 * adaptation.variance.unwrap_or(0.0);
        let measured = match self.tally.variance() {
            Some(variance) if self.tally.points_behind_error() < POINTS_BEHIND_ERROR => {
                1.5 * variance
            }
            Some(variance) => variance,
            None => self.tally.points as f64 * 2.0 * precision * precision,
        };
        let least = LEAST_POINTS.max(LEAST_POINTS_A_CHANNEL * adaptation.shares.len());
        (predicted.max(measured) / (precision * precision)).max(least as f64)
    }

    pub fn is_done(&self, adaptation: &Adaptation, precision: f64) -> bool {
        self.tally.points as f64 >= self.points_needed(adaptation, precision)
    }

    /// Computes some batches, and adds them in order up to the first that reaches the precision.
    pub fn step(
        &mut self,
        adaptation: &Adaptation,
        precision: f64,
        integrand: &Integrand,
        workers: &Workers,
    ) -> Result<()> {
        let recipe = integrand.recipe(adaptation, adaptation.method);
        let missing = self.points_needed(adaptation, precision) - self.tally.points as f64;
        let batches = Batches {
            purpose: Purpose::Integration,
            first: self.next_batch,
            most: ((missing / recipe.points as f64).ceil() as u64).max(workers.count()),
            cost: recipe.points as f64 * integrand.cost(recipe.method),
        };
        let mut empty = self.histograms.clone();
        empty.scale(0.0);
        let results = workers.compute(batches, |stream| {
            let mut tally = Tally::new(integrand.channels.len(), recipe.points);
            let mut histograms = empty.clone();
            integrand.sample(recipe, stream, |index, sample, stream| {
                let channel = &integrand.channels[index];
                let masses = channel.matrix_element.masses();
                for (point, momenta) in
                    sample.points.iter().zip(sample.momenta.chunks(masses.len()))
                {
                    if point.add_to(&mut tally, index) {
                        let member = channel.luminosity.choose(&point.densities, stream.random());
                        let member = &channel.family.members[member];
                        let leg = |leg: usize| {
                            (
                                Tag::of(&integrand.options.model, member.field(leg)),
                                member.orient(momenta[leg]),
                            )
                        };
                        histograms.fill_legs((2..momenta.len()).map(leg), point.weight);
                    }
                }
                Ok(())
            })?;
            Ok((tally, histograms))
        })?;
        for (tally, histograms) in results {
            self.next_batch += 1;
            self.tally.merge(&tally);
            self.histograms.merge(&histograms);
            if self.is_done(adaptation, precision) {
                break;
            }
        }
        Ok(())
    }
}
