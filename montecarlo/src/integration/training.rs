//! Training: iterations that tune the sampling, and decide `sum: auto`.
//!
//! No training point enters the result, so the adaptation cannot bias it.

use cfqcd_runtime::{Error, Result};
use serde::{Deserialize, Serialize};

use super::adaptation::Adaptation;
use super::cost::Method;
use super::integrand::{Integrand, Recipe};
use super::workers::{Batches, Purpose, Workers};
use crate::card::{Card, Sum};
use crate::sampling::Tally;
use crate::sampling::vegas::{Goal, Lesson};

/// The iterations that aim at the shape of the integrand. The later ones aim at the variance.
const SHAPING: u32 = 4;
const LEAST_ITERATIONS: u32 = 8;
const MOST_ITERATIONS: u32 = 20;
/// Each iteration has this many times the points of the last.
const GROWTH: f64 = 1.3;
/// Training goes on until it has this share of the points that the precision will take.
const BUDGET: f64 = 0.25;
/// A shaping iteration is doubled, up to three times, until (Σw)²/Σw² is this share of the
/// points of the first.
const EFFECTIVE_SHARE: f64 = 0.1;
/// A run gives up if this many points all have the weight zero.
const HOPELESS: u64 = 5_000_000;
/// The points that measure the variance of the exact sum after a training on the sampled one.
const TRIAL_POINTS: usize = 2048;

/// A training under way.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Training {
    /// The finished iterations that saw any weight.
    iteration: u32,
    /// Whether the iterations are over, and the exact sum is on trial.
    on_trial: bool,
    /// How often the running iteration was doubled.
    doublings: u32,
    next_batch: u64,
    /// The points of all finished iterations.
    spent: u64,
    /// The last finished iteration, and the running one.
    last: Tally,
    tally: Tally,
    lessons: Vec<Lesson>,
}

impl Training {
    /// The best estimate so far.
    pub fn tally(&self) -> &Tally {
        if self.tally.points > self.last.points { &self.tally } else { &self.last }
    }

    /// The estimated part of the training that is done.
    pub fn fraction(&self, adaptation: &Adaptation, card: &Card, integrand: &Integrand) -> f64 {
        let total = |iterations| {
            first_size(integrand) * (GROWTH.powf(f64::from(iterations)) - 1.0) / (GROWTH - 1.0)
        };
        let budget = BUDGET * adaptation.variance.unwrap_or(0.0) / card.precision.powi(2);
        let planned = budget.clamp(total(LEAST_ITERATIONS), total(MOST_ITERATIONS));
        (self.spent + self.tally.points) as f64 / planned
    }

    /// Computes some batches. Returns whether the adaptation is final.
    pub fn step(
        &mut self,
        adaptation: &mut Adaptation,
        card: &Card,
        integrand: &Integrand,
        workers: &Workers,
    ) -> Result<bool> {
        let method = if self.on_trial { Method::Exact } else { adaptation.method };
        let recipe = Recipe { training: true, ..integrand.recipe(adaptation, method) };
        let goal = if self.iteration < SHAPING { Goal::Shape } else { Goal::Variance };
        let channels = integrand.channels.len();
        let missing = (self.size(integrand) as u64).saturating_sub(self.tally.points);
        let batches = Batches {
            purpose: Purpose::Training,
            first: self.next_batch,
            most: missing.div_ceil(recipe.points as u64),
            cost: recipe.points as f64 * integrand.cost(method),
        };
        let results = workers.compute(batches, |stream| {
            let mut tally = Tally::new(channels, recipe.points);
            let mut lessons = vec![Lesson::default(); channels];
            integrand.sample(recipe, stream, |channel, sample, _| {
                for point in &sample.points {
                    if point.add_to(&mut tally, channel) {
                        let visits = &sample.visits[point.visits.clone()];
                        lessons[channel].record(
                            &adaptation.vegas[channel],
                            visits,
                            point.weight,
                            goal,
                        );
                    }
                }
                Ok(())
            })?;
            Ok((tally, lessons))
        })?;
        self.lessons.resize(channels, Lesson::default());
        for (tally, lessons) in results {
            self.next_batch += 1;
            self.tally.merge(&tally);
            self.lessons.iter_mut().zip(lessons).for_each(|(sum, lesson)| sum.merge(lesson));
        }
        if self.tally.points < self.size(integrand) as u64 {
            return Ok(false);
        }
        // Far from the optimum a few weights dominate, and there is little to learn from them.
        let effective =
            self.tally.points as f64 / self.tally.variance().map_or(f64::INFINITY, |v| v + 1.0);
        if effective < EFFECTIVE_SHARE * first_size(integrand)
            && self.doublings < 3
            && goal == Goal::Shape
        {
            self.doublings += 1;
            return Ok(false);
        }
        self.doublings = 0;
        self.conclude(adaptation, card, integrand, goal)
    }

    /// The points of the running iteration.
    fn size(&self, integrand: &Integrand) -> usize {
        if self.on_trial {
            return TRIAL_POINTS;
        }
        (first_size(integrand) * GROWTH.powi(self.iteration as i32)) as usize
            * (1 << self.doublings)
    }

    fn conclude(
        &mut self,
        adaptation: &mut Adaptation,
        card: &Card,
        integrand: &Integrand,
        goal: Goal,
    ) -> Result<bool> {
        let (tally, lessons) = (std::mem::take(&mut self.tally), std::mem::take(&mut self.lessons));
        self.spent += tally.points;
        if !self.on_trial {
            self.last = tally.clone();
        }
        let Some(variance) = tally.variance() else {
            if self.iteration > 0 || self.spent < HOPELESS {
                return Ok(self.on_trial);
            }
            return Err(Error::Input(format!(
                "{} has no phase space, or too little to find: none of {} points has a finite \
                 weight other than zero; loosen the cuts or raise sqrt_s",
                card.process, self.spent
            )));
        };
        let sampled_effort =
            adaptation.variance.unwrap_or(variance) * integrand.cost(Method::Sampled);
        let exact_wins = |variance: f64| {
            let quicker = variance * integrand.cost(Method::Exact) < sampled_effort;
            card.sum == Sum::Exact || (card.sum == Sum::Auto && integrand.has_sum() && quicker)
        };
        if self.on_trial {
            if exact_wins(variance) {
                (adaptation.method, adaptation.variance) = (Method::Exact, Some(variance));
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
        for (vegas, lesson) in adaptation.vegas.iter_mut().zip(&lessons) {
            vegas.learn(lesson, goal);
        }
        let needed = variance / card.precision.powi(2);
        let enough = self.spent as f64 > BUDGET * needed || self.iteration >= MOST_ITERATIONS;
        let done = self.iteration >= LEAST_ITERATIONS && enough;
        adaptation.share_out(
            &tally,
            if goal == Goal::Shape {
                0.4
            } else if done {
                0.04
            } else {
                0.2
            },
        );
        // The phase space alone leaves a variance of about 1: try the exact sum if that would do.
        self.on_trial = done && adaptation.method == Method::Sampled && exact_wins(1.0);
        Ok(done && !self.on_trial)
    }
}

/// The points of the first iteration.
fn first_size(integrand: &Integrand) -> f64 {
    let parts: usize = integrand.channels.iter().map(|channel| channel.generator.parts()).sum();
    let resonant = 3 * (parts - integrand.channels.len());
    ((1000 + 100 * (parts + resonant)) * (integrand.legs() - 3).max(1)) as f64
}
