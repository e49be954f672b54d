//! Unweighting without bias.
//!
//! A point of weight w gives w/w_max events on average: one or none below the maximum, and ⌊w/w_max⌋
//! or one more above it. That is exact for every w_max that was fixed before the point was drawn.
//! So a survey sets a first maximum, and it is revised as the run sees more of the tail.

use cfqcd_formats::lhe::{Event, Position};
use cfqcd_runtime::Result;
use rand::Rng;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use super::dress::Dresser;
use super::spectrum::Spectrum;
use crate::integration::{Batches, Integrand, Purpose, Recipe, Workers};
use crate::sampling::{Stream, Tally};

/// The share of the cross section that may lie in points over the maximum. It is half of the
/// promised 1%, since the points to come have a longer tail than those that set the maximum.
const OVERWEIGHT_SHARE: f64 = 0.005;

/// The survey sees as many points as would give the wanted events, within these bounds.
const SURVEY_EVENTS: [f64; 2] = [600.0, 3000.0];

/// The state of the event generation.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Generation {
    pub wanted: u64,
    pub weighted: bool,
    pub written: u64,
    /// Where the file stood at the last checkpoint.
    pub position: Option<Position>,
    /// The points that were drawn for them.
    pub trials: f64,
    pub non_finite: u64,
    /// `None` during the survey, and for weighted events.
    maximum: Option<f64>,
    next_batch: u64,
    /// All weights so far, the survey's included.
    spectrum: Spectrum,
    /// The sum of those that were over the maximum of their time.
    overweight: f64,
}

#[derive(Default, Serialize, Deserialize)]
struct Batch {
    events: Vec<Event>,
    spectrum: Spectrum,
    non_finite: u64,
}

impl Generation {
    pub fn new(wanted: u64, weighted: bool) -> Self {
        Self {
            wanted,
            weighted,
            written: 0,
            position: None,
            trials: 0.0,
            non_finite: 0,
            maximum: None,
            next_batch: 0,
            spectrum: Spectrum::default(),
            overweight: 0.0,
        }
    }

    pub fn is_done(&self) -> bool {
        self.written == self.wanted
    }

    pub fn is_surveying(&self) -> bool {
        !self.weighted && self.maximum.is_none()
    }

    /// How far the survey or the generation is, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        if !self.is_surveying() {
            return self.written as f64 / self.wanted as f64;
        }
        let [least, most] = SURVEY_EVENTS;
        let events = self.spectrum.total() / self.spectrum.maximum(OVERWEIGHT_SHARE);
        events / (self.wanted as f64).clamp(least, most)
    }

    pub fn overweight_share(&self) -> f64 {
        if self.overweight > 0.0 { self.overweight / self.spectrum.total() } else { 0.0 }
    }

    /// Computes some batches, and returns their events in order until there are enough. Their
    /// mean weight is the cross section of `integration`.
    pub fn step(
        &mut self,
        recipe: Recipe,
        integrand: &Integrand,
        dressers: &[Dresser],
        workers: &Workers,
        integration: &Tally,
    ) -> Result<Vec<Event>> {
        let factor = match self.weighted {
            true => integration.hits as f64 / integration.points as f64,
            false => integration.estimate().0,
        };
        let mut events = self.draw(recipe, integrand, dressers, workers)?;
        events.iter_mut().for_each(|event| event.weight *= factor);
        Ok(events)
    }

    /// The same, with the weights of the points, or 1 if they are unweighted.
    fn draw(
        &mut self,
        recipe: Recipe,
        integrand: &Integrand,
        dressers: &[Dresser],
        workers: &Workers,
    ) -> Result<Vec<Event>> {
        let mut written = Vec::new();
        let surveying = self.is_surveying();
        // The maximum is revised whenever the number of batches has doubled.
        let revision = (self.next_batch + 1).next_power_of_two().max(16);
        let expected = match self.fraction() {
            0.0 => 0,
            fraction => (self.next_batch as f64 * (1.0 / fraction - 1.0)) as u64,
        };
        let batches = Batches {
            purpose: if surveying { Purpose::Survey } else { Purpose::Events },
            first: self.next_batch,
            most: expected.max(workers.count()).min(revision - self.next_batch),
            cost: recipe.points as f64 * integrand.cost(recipe.method),
        };
        for mut batch in
            workers.compute(batches, |stream| self.batch(recipe, integrand, dressers, stream))?
        {
            self.next_batch += 1;
            self.spectrum.merge(&batch.spectrum);
            self.non_finite += batch.non_finite;
            if surveying {
                if self.fraction() >= 1.0 {
                    let maximum = self.spectrum.maximum(OVERWEIGHT_SHARE);
                    (self.maximum, self.next_batch) = (Some(maximum), 0);
                    self.overweight = self.spectrum.above(maximum);
                    return Ok(written);
                }
                continue;
            }
            self.overweight += self.maximum.map_or(0.0, |maximum| batch.spectrum.above(maximum));
            let (offered, room) = (batch.events.len(), self.wanted - self.written);
            batch.events.truncate((offered as u64).min(room) as usize);
            let used = if offered == 0 { 1.0 } else { batch.events.len() as f64 / offered as f64 };
            self.trials += used * recipe.points as f64;
            self.written += batch.events.len() as u64;
            written.append(&mut batch.events);
            if self.is_done() {
                return Ok(written);
            }
        }
        if self.next_batch == revision && self.maximum.is_some() {
            self.maximum = Some(self.spectrum.maximum(OVERWEIGHT_SHARE));
        }
        Ok(written)
    }

    fn batch(
        &self,
        recipe: Recipe,
        integrand: &Integrand,
        dressers: &[Dresser],
        stream: &mut Stream,
    ) -> Result<Batch> {
        let mut batch = Batch::default();
        integrand.sample(recipe, stream, |channel, sample, stream| {
            let mut accepted = Vec::new();
            for (index, point) in sample.points.iter().enumerate() {
                let weight = point.weight;
                batch.non_finite += u64::from(!weight.is_finite());
                if !(weight.is_finite() && weight > 0.0) {
                    continue;
                }
                batch.spectrum.add(weight);

                if self.weighted {
                    accepted.push((index, weight));
                } else if let Some(maximum) = self.maximum {
                    let copies = (weight / maximum + stream.random::<f64>()) as usize;
                    accepted.extend(std::iter::repeat_n((index, 1.0), copies));
                }
            }
            let (dresser, channel) = (&dressers[channel], &integrand.channels[channel]);
            batch.events.extend(dresser.dress(channel, sample, &accepted, stream)?);
            Ok(())
        })?;
        // Every part of the file is a fair sample, and so is the part of the last batch that fits.
        batch.events.shuffle(stream);
        Ok(batch)
    }
}
