//! The course of the unweighting: what the maximum weight is, and when there are enough events.
//!
//! The events are exact for every maximum that was fixed before their points were drawn. So a survey
//! sets a first one, and it is revised as the run sees more of the tail. The same holds for the
//! threshold of the sieve that comes before the exact sum.
//!
//! Where rare weights break the promise of `overweight.rs`, the same points are drawn again for a
//! higher maximum. So nothing but the maximum may depend on an earlier maximum.

use cfqcd_formats::lhe::{Position, Printed};
use cfqcd_runtime::Result;
use serde::{Deserialize, Serialize};

use super::overweight;
use super::sizes::WeightSizes;
use super::unweighting::{Rule, Shop, Yield};
use crate::integration::{Batches, Integration, Purpose, Recipe, Sieve};
use crate::phase_space::Rigor;
use crate::sampling::vegas::Vegas;

/// The survey sees as many points as would give this share of the wanted events, within these
/// bounds. It and the events together see at least those of so many.
const SURVEY: (f64, [f64; 2], f64) = (0.02, [150.0, 3000.0], 700.0);

/// The modeled microseconds of a further weight of an event.
const VARIATION: f64 = 0.2;

/// The threshold of the first sieve, in mean weights.
const FIRST_THRESHOLD: f64 = 32.0;

/// A run says so if an event takes more points than this, or so many times the usual ones.
const STALLED: (f64, f64) = (1e5, 4.0);

/// Points may come in clumps if one in so many is an event: two of a clump then seldom are.
const RARE: f64 = 100.0;

/// Weights up to this part of the maximum are harmless. A later maximum can fall no further.
const HARMLESS: f64 = 0.5;

/// The least points in a batch that goes through a sieve.
const SIFTED_BATCH: usize = 4096;

/// The state of the event generation.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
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
    /// Weights under this need not have their whole densities; 0 at first.
    #[serde(default)]
    harmless: f64,
    next_batch: u64,
    /// All weights so far, the survey's included.
    #[serde(rename = "spectrum")]
    sizes: WeightSizes,
    /// The sum of those that were over the maximum of their time.
    overweight: f64,
    /// The events that those gave beyond one each.
    #[serde(default)]
    repeats: u64,
    /// The least maximum of this attempt.
    #[serde(default)]
    least: f64,
    /// The state at the end of the survey.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    start: Option<Box<Self>>,
}

impl Generation {
    pub fn new(wanted: u64, weighted: bool) -> Self {
        Self { wanted, weighted, ..Self::default() }
    }

    /// Forgets what it knows of the weights, and keeps its events.
    pub fn survey_again(&mut self) {
        if !self.weighted {
            (self.maximum, self.threshold, self.next_batch) = (None, 0.0, 0);
            (self.sizes, self.overweight, self.harmless) = Default::default();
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
        let usual = || self.usual_maximum(self.threshold);
        !self.weighted
            && self.sizes.total() > 0.0
            && (usual() > STALLED.0 * mean || self.least > STALLED.1 * usual())
    }

    pub fn is_before_survey(&self) -> bool {
        self.is_surveying() && self.next_batch == 0
    }

    /// How far the survey or the generation is, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        if !self.is_surveying() {
            return self.written as f64 / self.wanted as f64;
        }
        let ((share, [least, most], together), wanted) = (SURVEY, self.wanted as f64);
        let events = (share * wanted).clamp(least, most).max(together - wanted);
        self.sizes.total() / self.usual_maximum(self.threshold) / events
    }

    /// The maximum behind a sieve with this threshold, for a run that has spent no overweight yet.
    fn usual_maximum(&self, threshold: f64) -> f64 {
        let wanted = self.wanted as f64;
        self.sizes.maximum(overweight::aim(wanted, wanted, 0.0), threshold)
    }

    pub fn overweight_share(&self) -> f64 {
        if self.overweight > 0.0 { self.overweight / self.sizes.total() } else { 0.0 }
    }

    /// Computes some batches, and returns their events in order until there are enough. Their
    /// mean weight is the cross section of `integration`. `None` if all events so far are void.
    pub fn step(
        &mut self,
        mut recipe: Recipe,
        shop: Shop,
        integration: &Integration,
    ) -> Result<Option<Vec<Printed>>> {
        let (integrand, tally) = (shop.integrand, &integration.tally);
        let (mean, mut passing) = (tally.unit(), 1.0);
        self.harmless = self.harmless.max(mean);
        // Weighted events have to have the integration's share of hits.
        if !self.weighted {
            recipe.even = 0.0;
            // A sieve needs close bounds, and a guide counts on the other classes.
            let needs_bounds = recipe.adaptation.has_surrogates()
                || recipe.adaptation.vegas.iter().any(Vegas::has_guide);
            recipe.manner.rigor = if needs_bounds { Rigor::Bound } else { Rigor::Least };
            recipe.manner.clumps =
                self.harmless > RARE * mean && integrand.wants_clumps(recipe.adaptation);
        }
        recipe.points = recipe.points.max(integrand.full_batch(recipe, self.wanted));
        if !self.weighted && recipe.adaptation.has_surrogates() {
            if self.threshold == 0.0 {
                self.threshold = FIRST_THRESHOLD * tally.magnitude();
            }
            recipe.points = recipe.points.max(SIFTED_BATCH);
            (recipe.sieve, recipe.handfuls) = (Some(Sieve::At(self.threshold)), true);
            passing = (mean * self.sizes.passing(self.threshold)).min(1.0);
        }
        let surveying = self.is_surveying();
        // The maximum is revised twice while the number of batches doubles.
        let stride = ((self.next_batch + 1).next_power_of_two() / 4).max(8);
        let revision = (self.next_batch + 1).next_multiple_of(stride);
        let expected = match self.fraction() {
            0.0 => 0,
            fraction => (self.next_batch as f64 * (1.0 / fraction - 1.0)) as u64,
        };
        let mut load = integrand.load(recipe, passing);
        load.cost += VARIATION * load.evaluated * integrand.variations.list.len() as f64;
        let batches = Batches {
            purpose: if surveying { Purpose::Survey } else { Purpose::Events },
            first: self.next_batch,
            most: expected.max(shop.workers.count()).min(revision - self.next_batch),
            load,
        };
        let rule = match self.maximum {
            _ if self.weighted => Rule::Weighted(integration.hit_share()),
            Some(maximum) => Rule::Unweighted { maximum, weight: mean },
            None => Rule::None,
        };
        let mut events = Vec::new();
        for batch in shop.compute(batches, recipe, self.harmless, rule)? {
            events.push(self.take(batch, recipe.points));
            if self.starts_again() {
                return Ok(None);
            } else if self.fraction() >= 1.0 {
                break;
            }
        }

        let has_surveyed = surveying && self.fraction() >= 1.0;
        if !self.weighted && (has_surveyed || self.next_batch == revision) {
            if recipe.sieve.is_some() {
                let dearness = integrand.dearness(recipe.adaptation);
                self.threshold = self.best_threshold(mean, dearness, tally.magnitude());
            }
            let usual = self.usual_maximum(self.threshold);
            self.harmless = HARMLESS * usual.min(STALLED.0 * mean);
            if has_surveyed {
                self.begin(usual);
            } else if !surveying {
                self.revise(usual);
            }
        }
        Ok(Some(events))
    }

    /// Goes from the survey to the events.
    fn begin(&mut self, maximum: f64) {
        (self.maximum, self.next_batch) = (Some(maximum), 0);
        self.overweight = self.sizes.above(maximum, self.threshold);
        self.start =
            Some(Box::new(Self { position: None, written: 0, trials: 0.0, ..self.clone() }));
    }

    /// Moves the maximum from the `usual` one, by what the events so far have left of their overweight.
    fn revise(&mut self, usual: f64) {
        let spent = self.overweight - self.start.as_ref().map_or(0.0, |start| start.overweight);
        let (wanted, left) = (self.wanted as f64, (self.wanted - self.written) as f64);
        let maximum =
            self.sizes.maximum(overweight::aim(wanted, left, spent / usual), self.threshold);
        self.maximum = Some(maximum.max(self.harmless).max(self.least));
    }

    /// Goes back to the end of the survey with a higher maximum, if it cannot keep the promise.
    fn starts_again(&mut self) -> bool {
        let Some(maximum) = self.maximum else { return false };
        let total = self.sizes.total() + maximum * (self.wanted - self.written) as f64;
        let wanted = self.wanted as f64;
        let fails = overweight::is_too_much(wanted, self.repeats as f64, self.overweight / total);
        let Some(start) = self.start.take_if(|_| fails) else { return false };
        let least = overweight::raised(maximum, wanted, |at| self.sizes.above(at, self.threshold));
        *self = Self { least, ..*start };
        self.begin(self.least);
        true
    }

    /// The threshold that gives an event soonest, if the exact sum takes `dearness` times as long
    /// as drawing a point. `mean` is that of the weights, and `unit` that of their estimates.
    fn best_threshold(&self, mean: f64, dearness: f64, unit: f64) -> f64 {
        let effort = |&threshold: &f64| {
            let points = self.usual_maximum(threshold) / mean;
            points * (1.0 + dearness * mean * self.sizes.passing(threshold))
        };
        let thresholds = (0..64).map(|step| unit * (0.25 * f64::from(step)).exp2());
        // After the survey it has little left to move.
        let is_near = |own: &f64| self.is_surveying() || (own / self.threshold).log2().abs() < 0.6;
        let thresholds = thresholds.filter(is_near);
        let efforts = thresholds.map(|threshold| (effort(&threshold), threshold));
        efforts.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(unit, |best| best.1)
    }

    /// Adds a batch of so many `points`, and gives those of its events that are still wanted.
    fn take(&mut self, mut batch: Yield, points: usize) -> Printed {
        self.next_batch += 1;
        self.sizes.merge(&batch.sizes);
        self.non_finite += batch.non_finite;
        if !self.is_surveying() {
            (self.overweight, self.repeats) =
                (self.overweight + batch.overweight, self.repeats + batch.repeats);
            let offered = batch.events.count();
            let taken = (offered as u64).min(self.wanted - self.written);
            batch.events.truncate(taken as usize);
            let used = if offered == 0 { 1.0 } else { taken as f64 / offered as f64 };
            self.trials += used * points as f64;
            self.written += taken;
        }
        batch.events
    }
}
