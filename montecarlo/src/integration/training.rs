//! Training: iterations that tune the sampling, and decide `sum: auto`.
//!
//! No training point enters the result, so the adaptation cannot bias it. Where the exact sum is
//! dear, the grids learn from surrogates, which in turn learn from the few points that pass a sieve.

use cfqcd_cards::{Card, Sum};
use cfqcd_runtime::{Error, Result};
use serde::{Deserialize, Serialize};

use super::adaptation::Adaptation;
use super::cost::Method;
use super::fit::Fit;
use super::integrand::Integrand;
use super::study::{Plan, Study};
use super::workers::Workers;
use crate::sampling::Tally;
use crate::sampling::vegas::Goal;

/// The short iterations at the start that aim at an outline.
const OUTLINING: u32 = 4;
/// The iterations that aim at the shape of the integrand. The later ones aim at the variance.
const SHAPING: u32 = 4;
const LEAST_ITERATIONS: u32 = 8;
const MOST_ITERATIONS: u32 = 20;
/// Each iteration has this many times the points of the last.
const GROWTH: f64 = 1.3;
/// Training goes on until it has this share of the points that the precision will take.
const BUDGET: f64 = 0.25;
/// The integration gets at least this share of the training's points. That costs little, and a
/// longer run is less often misled by the large weights that it has not seen.
const LEAST_SHARE: f64 = 0.3;
/// A shaping iteration is doubled, up to three times, until (Σw)²/Σw² is this share of the
/// points of the first.
const EFFECTIVE_SHARE: f64 = 0.1;
/// A run gives up if this many points all have the weight zero.
const HOPELESS: u64 = 5_000_000;
/// The points that measure the variance of the exact sum after a training on the sampled one.
const TRIAL_POINTS: usize = 2048;
/// The first surrogates take rounds of this many points for each channel, and at most so many.
const FIRST_FIT: (usize, u32) = (128, 8);
/// Polishing takes this share of the points that the events would waste, within so many iterations of
/// at most so many points.
const POLISH: (f64, u32, f64) = (0.1, 8, 1e6);

/// A training under way.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Training {
    /// The finished iterations that saw any weight.
    iteration: u32,
    /// Those before them, and those after the integration.
    #[serde(default)]
    outlined: u32,
    #[serde(default)]
    polished: u32,
    /// Whether the iterations are over, and the other kind of sum is on trial.
    on_trial: bool,
    /// How often the running iteration was doubled.
    doublings: u32,
    next_batch: u64,
    /// The points of all finished iterations.
    spent: u64,
    /// The last finished iteration, and the running one.
    last: Tally,
    #[serde(flatten)]
    study: Study,
    /// One a channel, while there are surrogates to learn.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    fits: Vec<Fit>,
}

impl Training {
    /// The best estimate so far.
    pub fn tally(&self) -> &Tally {
        if self.study.tally.points > self.last.points { &self.study.tally } else { &self.last }
    }

    /// The estimated part of the training that is done.
    pub fn fraction(&self, adaptation: &Adaptation, card: &Card, integrand: &Integrand) -> f64 {
        let total = |iterations| {
            first_size(integrand) * (GROWTH.powf(f64::from(iterations)) - 1.0) / (GROWTH - 1.0)
        };
        let budget = BUDGET * adaptation.variance.unwrap_or(0.0) / card.precision.powi(2);
        let planned = budget.clamp(total(LEAST_ITERATIONS), total(MOST_ITERATIONS));
        (self.spent + self.study.tally.points) as f64 / planned
    }

    /// Computes some batches. Returns whether the adaptation is final.
    pub fn step(
        &mut self,
        adaptation: &mut Adaptation,
        card: &Card,
        integrand: &Integrand,
        workers: &Workers,
    ) -> Result<bool> {
        if self.next_batch == 0 && integrand.wants_surrogates(card.sum) {
            self.fits = vec![Fit::default(); integrand.channels.len()];
            // A checkpoint of release 0.1.0 starts with the sampled sum.
            adaptation.method = Method::Exact;
        }
        let (goal, size) = (self.goal(integrand), self.size(adaptation, integrand));
        let method = if self.on_trial { adaptation.method.other() } else { adaptation.method };
        if !self.compute(
            Plan { size, goal, method, sifts: !self.on_trial },
            adaptation,
            integrand,
            workers,
        )? {
            return Ok(false);
        }
        if self.is_fitting(adaptation) {
            self.doublings += 1;
            if self.fits.iter().all(Fit::has_enough) || self.doublings >= FIRST_FIT.1 {
                self.close().calibrate(adaptation, &self.fits);
            }
            return Ok(false);
        }
        if goal == Goal::Outline {
            let study = self.close();
            self.outlined += 1;
            study.calibrate(adaptation, &self.fits);
            study.teach(adaptation, goal, 0.4);
            return Ok(false);
        }
        // Far from the optimum a few weights dominate, and there is little to learn from them.
        let aimed = &self.study.aimed;
        let effective = aimed.points as f64 / aimed.variance().map_or(f64::INFINITY, |v| v + 1.0);
        if effective < EFFECTIVE_SHARE * first_size(integrand)
            && self.doublings < 3
            && goal == Goal::Shape
        {
            self.doublings += 1;
            return Ok(false);
        }
        self.conclude(adaptation, card, integrand, goal)
    }

    /// The points of the next iteration of polishing, if so many `events` repay one.
    pub fn polishing(
        &self,
        events: u64,
        adaptation: &Adaptation,
        integrand: &Integrand,
    ) -> Option<usize> {
        let (share, iterations, most) = POLISH;
        // The points that an event wastes are about ten times the variance.
        let budget = share * events as f64 * 10.0 * adaptation.variance.unwrap_or(0.0).min(20.0);
        let size = (budget / f64::from(iterations)).min(most).max(8.0 * first_size(integrand));
        (self.polished < iterations && f64::from(self.polished + 1) * size <= budget)
            .then_some(size as usize)
    }

    /// Computes some batches of an iteration of `size` points that tunes the grids for unweighting.
    /// It comes after the integration, whose digits so stay those of a run without events.
    pub fn polish(
        &mut self,
        size: usize,
        method: Method,
        adaptation: &mut Adaptation,
        integrand: &Integrand,
        workers: &Workers,
    ) -> Result<()> {
        self.on_trial = false;
        if self.compute(
            Plan { size, goal: Goal::Tail, method, sifts: true },
            adaptation,
            integrand,
            workers,
        )? {
            self.polished += 1;
            self.close().teach(adaptation, Goal::Tail, 0.02);
        }
        Ok(())
    }

    fn goal(&self, integrand: &Integrand) -> Goal {
        // Topologies that compete for a point would be starved before their peaks are found.
        let is_plain = integrand.channels.iter().all(|channel| channel.generator.parts() == 1);
        match self.iteration {
            0 if self.outlined < OUTLINING && is_plain => Goal::Outline,
            ..SHAPING => Goal::Shape,
            _ => Goal::Variance,
        }
    }

    /// Adds some batches to the running iteration, and returns whether it has its size.
    fn compute(
        &mut self,
        plan: Plan,
        adaptation: &Adaptation,
        integrand: &Integrand,
        workers: &Workers,
    ) -> Result<bool> {
        let Self { study, next_batch, fits, .. } = self;
        *next_batch += study.extend(plan, *next_batch, fits, adaptation, integrand, workers)?;
        Ok(study.tally.points >= plan.size as u64)
    }

    /// Whether it is gathering the points for the first surrogates.
    fn is_fitting(&self, adaptation: &Adaptation) -> bool {
        !self.fits.is_empty() && adaptation.surrogates.is_empty()
    }

    /// The points of the running iteration.
    fn size(&self, adaptation: &Adaptation, integrand: &Integrand) -> usize {
        match adaptation.method {
            Method::Sampled if self.on_trial => TRIAL_POINTS,
            Method::Exact if self.on_trial => first_size(integrand) as usize,
            _ if self.is_fitting(adaptation) => {
                FIRST_FIT.0 * integrand.channels.len() * (1 + self.doublings as usize)
            }
            _ if self.goal(integrand) == Goal::Outline => first_size(integrand) as usize / 2,
            _ => {
                let size = first_size(integrand) * GROWTH.powi(self.iteration as i32);
                (size as usize) << self.doublings
            }
        }
    }

    /// Ends the running iteration, and gives its sums.
    fn close(&mut self) -> Study {
        let study = std::mem::take(&mut self.study);
        (self.spent, self.doublings) = (self.spent + study.tally.points, 0);
        if !self.on_trial {
            self.last = study.tally.clone();
        }
        study
    }

    fn conclude(
        &mut self,
        adaptation: &mut Adaptation,
        card: &Card,
        integrand: &Integrand,
        goal: Goal,
    ) -> Result<bool> {
        let study = self.close();
        let Some(variance) = study.aimed.variance() else {
            if self.iteration > 0 || self.spent < HOPELESS {
                return Ok(self.on_trial);
            }
            return Err(Error::Input(format!(
                "{} has no phase space, or too little to find: none of {} points has a finite \
                 weight other than zero; loosen the cuts or raise sqrt_s",
                card.process, self.spent
            )));
        };
        let method = adaptation.method;
        let other_wins = |own: f64, other: f64| {
            let is_quicker = other * integrand.cost(method.other()) < own * integrand.cost(method);
            match card.sum {
                Sum::Auto => is_quicker && integrand.has_sum(),
                sum => sum == Sum::Exact && method == Method::Sampled,
            }
        };
        if self.on_trial {
            if other_wins(adaptation.variance.unwrap_or(variance), variance) {
                (adaptation.method, adaptation.variance) = (method.other(), Some(variance));
            }
            return Ok(true);
        }

        // Shaping goes on while it halves the variance.
        let falling = adaptation.variance.is_some_and(|last| variance < 0.5 * last);
        self.iteration += u32::from(!(falling && self.iteration + 1 == SHAPING));
        // One large weight inflates one estimate, but seldom two.
        let recent = adaptation.variance.filter(|_| self.iteration >= LEAST_ITERATIONS);
        let variance = recent.map_or(variance, |last| variance.min(1.5 * last));
        adaptation.variance = Some(variance);
        let needed = variance / card.precision.powi(2);
        let enough = self.spent as f64 > BUDGET * needed || self.iteration >= MOST_ITERATIONS;
        let done = self.iteration >= LEAST_ITERATIONS && enough;
        study.calibrate(adaptation, &self.fits);
        let even = if goal == Goal::Shape {
            0.4
        } else if done {
            0.04
        } else {
            0.2
        };
        study.teach(adaptation, goal, even);
        // The phase space alone leaves a variance of about 1, and sampling at least triples the
        // mean square: try the other sum if that would do.
        let hope = if method == Method::Sampled { 1.0 } else { 3.0 * variance + 2.0 };
        let may_change = method == Method::Sampled || !self.fits.is_empty();
        self.on_trial = done && may_change && other_wins(variance, hope);
        if done {
            // Only points that cost as much as those to come are a measure for them.
            let is_alike = self.fits.is_empty() && !self.on_trial;
            adaptation.points = (LEAST_SHARE * self.spent as f64) as u64 * u64::from(is_alike);
            self.fits.clear();
        }
        Ok(done && !self.on_trial)
    }
}

/// The points of the first iteration.
fn first_size(integrand: &Integrand) -> f64 {
    let parts: usize = integrand.channels.iter().map(|channel| channel.generator.parts()).sum();
    let resonant = 3 * (parts - integrand.channels.len());
    ((1000 + 100 * (parts + resonant)) * (integrand.legs() - 3).max(1)) as f64
}
