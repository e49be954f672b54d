//! Unweighting without bias.
//!
//! A point of weight w gives w/w_max events on average: one or none below the maximum, and ⌊w/w_max⌋
//! or one more above it. That is exact for every w_max that was fixed before the point was drawn.
//! So a survey sets a first maximum, and it is revised as the run sees more of the tail. The same
//! holds for the threshold of the sieve that comes before the exact sum.
//!
//! An interference counts by the sizes of its parts, and an event has the sign of its helicity's.

use cfqcd_formats::lhe::{Event, Position};
use cfqcd_runtime::Result;
use itertools::Itertools;
use rand::Rng;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use super::draft::Draft;
use super::dress::Dresser;
use super::sizes::WeightSizes;
use crate::integration::{
    Batches, Integrand, Integration, Purpose, Recipe, Sample, Sieve, Workers,
};
use crate::phase_space::Rigor;
use crate::sampling::Stream;

/// The survey sees as many points as would give a tenth of the wanted events, within these bounds.
const SURVEY_EVENTS: [f64; 2] = [600.0, 3000.0];

/// The bounds of the share of the cross section that is meant to lie over the maximum weight.
const OVERWEIGHT: [f64; 2] = [0.003, 0.009];

/// The share that does lie there may be larger by this over the root of the number of events.
const OVERWEIGHT_SCATTER: f64 = 0.4;

/// The threshold of the first sieve, in mean weights.
const FIRST_THRESHOLD: f64 = 32.0;

/// A run says so if an event takes more points than this.
const STALLED: f64 = 1e5;

/// Points may come in clumps if the thinning leaves one in so many: two of a clump are then seldom events.
const RARE: f64 = 100.0;

/// The least points in a batch that goes through a sieve.
const SIFTED_BATCH: usize = 4096;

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
    /// That of the sieve; 0 without one.
    #[serde(default)]
    threshold: f64,
    /// Bounds of weights under this are thinned out before they are corrected; 0 at first.
    #[serde(default)]
    thinning: f64,
    next_batch: u64,
    /// All weights so far, the survey's included.
    #[serde(rename = "spectrum")]
    sizes: WeightSizes,
    /// The sum of those that were over the maximum of their time.
    overweight: f64,
}

/// What a batch gives.
#[derive(Default, Serialize, Deserialize)]
struct Yield {
    events: Vec<Event>,
    sizes: WeightSizes,
    overweight: f64,
    non_finite: u64,
}

/// A batch on its way.
struct Batch {
    stream: Stream,
    samples: Vec<Sample>,
    drafts: Vec<Draft>,
    result: Yield,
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
            threshold: 0.0,
            thinning: 0.0,
            next_batch: 0,
            sizes: WeightSizes::default(),
            overweight: 0.0,
        }
    }

    /// Forgets what it knows of the weights, and keeps its events.
    pub fn survey_again(&mut self) {
        if !self.weighted {
            (self.maximum, self.threshold, self.next_batch) = (None, 0.0, 0);
            (self.sizes, self.overweight, self.thinning) = Default::default();
        }
    }

    pub fn is_done(&self) -> bool {
        self.written == self.wanted
    }

    pub fn is_surveying(&self) -> bool {
        !self.weighted && self.maximum.is_none()
    }

    /// Whether a few weights, far above the `mean`, have made events all but impossible.
    pub fn is_stalled(&self, mean: f64) -> bool {
        !self.weighted
            && self.sizes.total() > 0.0
            && self.sizes.maximum(self.allowed_share(), 0.0) > STALLED * mean
    }

    pub fn is_before_survey(&self) -> bool {
        self.is_surveying() && self.next_batch == 0
    }

    /// How far the survey or the generation is, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        if !self.is_surveying() {
            return self.written as f64 / self.wanted as f64;
        }
        let [least, most] = SURVEY_EVENTS;
        let maximum = self.sizes.maximum(self.allowed_share(), self.threshold);
        self.sizes.total() / maximum / (0.1 * self.wanted as f64).clamp(least, most)
    }

    /// The share of the cross section that may lie in points over the maximum. It stays the further
    /// under the promised 1%, the more a few large weights to come could add.
    fn allowed_share(&self) -> f64 {
        let [least, most] = OVERWEIGHT;
        let allowed = (most - OVERWEIGHT_SCATTER / (self.wanted as f64).sqrt()).max(least);
        (2.0 * allowed - self.overweight_share()).clamp(0.6 * allowed, allowed)
    }

    pub fn overweight_share(&self) -> f64 {
        if self.overweight > 0.0 { self.overweight / self.sizes.total() } else { 0.0 }
    }

    /// Computes some batches, and returns their events in order until there are enough. Their
    /// mean weight is the cross section of `integration`.
    pub fn step(
        &mut self,
        mut recipe: Recipe,
        integrand: &Integrand,
        dressers: &[Dresser],
        workers: &Workers,
        integration: &Integration,
    ) -> Result<Vec<Event>> {
        let (hit_share, integration) = (integration.hit_share(), &integration.tally);
        let mean = integration.unit();
        let mut passing = 1.0;
        self.thinning = self.thinning.max(mean);
        // Weighted events have to have the integration's share of hits.
        if !self.weighted {
            recipe.even = 0.0;
            recipe.rigor = if self.thinning > RARE * mean { Rigor::Clumps } else { Rigor::Bounds };
        }
        recipe.points = recipe.points.max(integrand.full_batch(recipe));
        if !self.weighted && recipe.adaptation.has_surrogates() {
            if self.threshold == 0.0 {
                self.threshold = FIRST_THRESHOLD * integration.magnitude();
            }
            recipe.points = recipe.points.max(SIFTED_BATCH);
            (recipe.sieve, recipe.handfuls) = (Some(Sieve::At(self.threshold)), true);
            passing = (mean * self.sizes.passing(self.threshold)).min(1.0);
        }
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
            load: integrand.load(recipe, passing),
        };
        let yields = self.compute(batches, recipe, integrand, dressers, workers)?;
        let mut events = self.take(yields, recipe.points);

        let has_surveyed = surveying && self.fraction() >= 1.0;
        if !self.weighted && (has_surveyed || self.next_batch == revision) {
            if recipe.sieve.is_some() {
                let dearness = integrand.dearness(recipe.adaptation);
                self.threshold = self.best_threshold(mean, dearness, integration.magnitude());
            }
            let maximum = self.sizes.maximum(self.allowed_share(), self.threshold);
            self.thinning = 0.5 * maximum.min(STALLED * mean);
            self.maximum = (has_surveyed || !surveying).then_some(maximum);
            if has_surveyed {
                (self.overweight, self.next_batch) = (self.sizes.above(maximum, self.threshold), 0);
            }
        }
        let factor = if self.weighted { hit_share } else { mean };
        events.iter_mut().for_each(|event| event.weight *= factor);
        Ok(events)
    }

    /// The threshold that gives an event soonest, if the exact sum takes `dearness` times as long
    /// as drawing a point. `mean` is that of the weights, and `unit` that of their estimates.
    fn best_threshold(&self, mean: f64, dearness: f64, unit: f64) -> f64 {
        let effort = |&threshold: &f64| {
            let points = self.sizes.maximum(self.allowed_share(), threshold) / mean;
            points * (1.0 + dearness * mean * self.sizes.passing(threshold))
        };
        let thresholds = (0..64).map(|step| unit * (0.25 * f64::from(step)).exp2());
        let efforts = thresholds.map(|threshold| (effort(&threshold), threshold));
        efforts.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(unit, |best| best.1)
    }

    /// Adds batches of so many `points` in order, until the survey or the generation is done.
    fn take(&mut self, yields: Vec<Yield>, points: usize) -> Vec<Event> {
        let mut written = Vec::new();
        for mut batch in yields {
            self.next_batch += 1;
            self.sizes.merge(&batch.sizes);
            self.non_finite += batch.non_finite;
            if !self.is_surveying() {
                self.overweight += batch.overweight;
                let (offered, room) = (batch.events.len(), self.wanted - self.written);
                batch.events.truncate((offered as u64).min(room) as usize);
                let used =
                    if offered == 0 { 1.0 } else { batch.events.len() as f64 / offered as f64 };
                self.trials += used * points as f64;
                self.written += batch.events.len() as u64;
                written.append(&mut batch.events);
            }
            if self.fraction() >= 1.0 {
                break;
            }
        }
        written
    }

    /// Events have the weights of their points, or if they are unweighted their inverse bias.
    fn compute(
        &self,
        batches: Batches,
        recipe: Recipe,
        integrand: &Integrand,
        dressers: &[Dresser],
        workers: &Workers,
    ) -> Result<Vec<Yield>> {
        let draw = |mut stream| {
            let samples = integrand.draw(recipe, &mut stream).samples;
            Batch { stream, samples, drafts: Vec::new(), result: Yield::default() }
        };
        let launch = |batches: &mut [Batch]| {
            integrand.evaluate(recipe.method, batches.iter_mut().flat_map(|b| &mut b.samples))?;
            for batch in &mut *batches {
                integrand.correct(
                    &mut batch.samples,
                    recipe.adaptation,
                    self.thinning,
                    &mut batch.stream,
                );
                self.unweight(integrand, batch);
            }
            let drafts = batches.iter_mut().flat_map(|batch| &mut batch.drafts);
            let mut drafts = drafts.sorted_by_key(|draft| draft.summand).collect_vec();
            let mut of_summands = drafts.chunk_by_mut(|a, b| a.summand == b.summand);
            of_summands.try_for_each(|own| dressers[own[0].summand].complete(integrand, own))
        };
        let finish = |Batch { mut stream, drafts, mut result, .. }| {
            let event = |draft: Draft| dressers[draft.summand].event(integrand, draft, &mut stream);
            result.events = drafts.into_iter().map(event).collect();
            // Every part of the file is a fair sample, and so is the part of the last batch that fits.
            result.events.shuffle(&mut stream);
            Ok(result)
        };
        workers.compute(batches, draw, launch, finish)
    }

    fn unweight(
        &self,
        integrand: &Integrand,
        Batch { stream, samples, drafts, result }: &mut Batch,
    ) {
        for sample in std::mem::take(samples) {
            for (point, momenta) in sample.iter() {
                let biased = point.magnitude() * point.bias;
                result.non_finite += u64::from(!biased.is_finite());
                if !(biased.is_finite() && biased > 0.0) {
                    continue;
                }
                result.sizes.add(biased, point.chance, point.expected);
                let (copies, weight) = match self.maximum {
                    Some(maximum) => {
                        result.overweight += if biased > maximum { biased } else { 0.0 };
                        (
                            (biased / maximum + stream.random::<f64>()) as usize,
                            point.bias.recip().copysign(point.weight),
                        )
                    }
                    None => (usize::from(self.weighted), point.weight * point.excess),
                };
                for _ in 0..copies {
                    drafts.push(Draft::new(
                        integrand,
                        sample.summand,
                        point,
                        momenta,
                        weight,
                        stream,
                    ));
                }
            }
        }
    }
}
