//! One iteration of a training: its points, and what the grids, shares and surrogates learn from them.

use cfqcd_runtime::Result;
use serde::{Deserialize, Serialize};

use super::adaptation::Adaptation;
use super::cost::Method;
use super::fit::Fit;
use super::integrand::Integrand;
use super::points::{Recipe, Sample, Sieve};
use super::surrogate::Surrogate;
use super::workers::{Batches, Purpose, Workers};
use crate::columns::Column;
use crate::phase_space::Slack;
use crate::sampling::vegas::{Goal, Lesson};
use crate::sampling::{Stream, Tally};

/// About the points of an iteration that pass its sieve.
const SIFTED_POINTS: f64 = 500.0;

/// An iteration ends after this many points for each hit that it wants.
const PATIENCE: u64 = 300;

/// The most points of one summand in one batch that its surrogate learns from.
const MAX_EXAMPLES: usize = 512;

/// What an iteration is to do.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// The points with a weight that it takes.
    pub hits: u64,
    /// About the mean weight.
    pub unit: f64,
    pub goal: Goal,
    pub method: Method,
    /// Whether the grids learn from the surrogates, if there are any.
    pub sifts: bool,
    pub slack: Slack,
}

/// The sums of an iteration, or of one of its batches.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Study {
    pub tally: Tally,
    /// The weights that it aims at: estimated where there is a surrogate, and with the bias.
    pub aimed: Tally,
    lessons: Vec<Lesson>,
}

/// A summand, a row of its [`Fit`], and the weight of that.
type Example = (usize, Vec<f64>, f64);

impl Study {
    fn new(summands: usize, points: usize) -> Self {
        let tally = Tally::new(summands, points);
        Self { aimed: tally.clone(), tally, lessons: vec![Lesson::default(); summands] }
    }

    fn merge(&mut self, other: Self) {
        self.tally.merge(&other.tally);
        self.aimed.merge(&other.aimed);
        self.lessons.resize(other.lessons.len(), Lesson::default());
        self.lessons.iter_mut().zip(other.lessons).for_each(|(sum, lesson)| sum.merge(lesson));
    }

    pub fn is_done(&self, plan: Plan) -> bool {
        self.aimed.hits >= plan.hits || self.aimed.points >= PATIENCE * plan.hits
    }

    /// Adds some batches from the `first` on, and gives their number. Their exact values go to
    /// `fits`, if there are any.
    pub fn extend(
        &mut self,
        plan: Plan,
        first: u64,
        fits: &mut [Fit],
        adaptation: &Adaptation,
        integrand: &Integrand,
        workers: &Workers,
    ) -> Result<u64> {
        let sieve = (plan.hits as f64 / SIFTED_POINTS).max(1.0);
        let is_sifted = plan.sifts && adaptation.has_surrogates();
        let recipe = Recipe {
            training: true,
            slack: plan.slack,
            sieve: is_sifted.then_some(Sieve::Relative(sieve)),
            ..integrand.recipe(adaptation, plan.method)
        };
        let is_all_sifted = is_sifted && adaptation.surrogates.iter().all(Option::is_some);
        let points_a_hit = (self.aimed.points + 1) as f64 / (self.aimed.hits + 1) as f64;
        let missing =
            plan.hits.saturating_sub(self.aimed.hits) as f64 * points_a_hit.min(PATIENCE as f64);
        let batches = Batches {
            purpose: Purpose::Training,
            first,
            most: ((missing / recipe.points as f64).ceil() as u64).max(workers.count()),
            load: integrand.load(recipe, if is_all_sifted { sieve.recip() } else { 1.0 }),
        };
        let mut count = 0;
        for (study, examples) in
            Self::of_batches(batches, plan, recipe, !fits.is_empty(), integrand, workers)?
        {
            count += 1;
            self.merge(study);
            for (summand, row, weight) in examples {
                fits.get_mut(summand).into_iter().for_each(|fit| fit.add(&row, weight));
            }
            if self.is_done(plan) {
                break;
            }
        }
        Ok(count)
    }

    /// What one batch of the integration teaches.
    pub fn of_integration(
        batch: u64,
        plan: Plan,
        adaptation: &Adaptation,
        integrand: &Integrand,
        workers: &Workers,
    ) -> Result<Self> {
        let recipe = integrand.recipe(adaptation, plan.method);
        let batches = Batches {
            purpose: Purpose::Integration,
            first: batch,
            most: 1,
            load: integrand.load(recipe, 1.0),
        };
        let studies = Self::of_batches(batches, plan, recipe, false, integrand, workers)?;
        Ok(studies.into_iter().map(|(study, _)| study).next().unwrap_or_default())
    }

    fn of_batches(
        batches: Batches,
        plan: Plan,
        recipe: Recipe,
        wants_examples: bool,
        integrand: &Integrand,
        workers: &Workers,
    ) -> Result<Vec<(Self, Vec<Example>)>> {
        let draw = |mut stream: Stream| integrand.draw(recipe, &mut stream);
        let launch = |batches: &mut [Vec<Sample>]| {
            integrand.evaluate(plan.method, batches.iter_mut().flatten())
        };
        workers.compute(batches, draw, launch, |samples| {
            let mut study = Self::new(integrand.summands.len(), recipe.points);
            samples.iter().for_each(|sample| study.add(sample, plan, recipe.adaptation, integrand));
            let teachers = samples.iter().filter(|_| wants_examples);
            Ok((study, teachers.flat_map(|sample| examples(sample, integrand)).collect()))
        })
    }

    fn add(&mut self, sample: &Sample, plan: Plan, adaptation: &Adaptation, integrand: &Integrand) {
        let (summand, mut weights) = (sample.summand, vec![Column::of(0.0); sample.blocks.len()]);
        let counted =
            sample.points.iter().filter(|point| integrand.count(&mut self.tally, summand, point));
        let unsifted = counted.filter(|point| point.expected.is_infinite());
        let exact =
            unsifted.map(|point| (point.origin, point.weight * adaptation.emphasis(point.bias)));
        for (origin, weight) in exact.chain(sample.estimates.iter().copied()) {
            if self.aimed.add(summand, weight) {
                weights[origin.block as usize][usize::from(origin.lane)] = weight.abs() / plan.unit;
            }
        }
        for (generator, (&block, weights)) in itertools::iproduct!(
            &integrand.summands[summand].generator,
            sample.blocks.iter().zip(&weights)
        ) {
            generator.teach(
                adaptation.vegas_of(summand),
                block,
                weights,
                plan.goal,
                &mut self.lessons[adaptation.kin(summand)],
            );
        }
    }

    /// Moves the grids and the shares. The floors of the grids are multiplied by `caution`, and the
    /// part `even` of the shares is spread evenly.
    pub fn teach(&self, adaptation: &mut Adaptation, goal: Goal, caution: f64, even: f64) {
        if self.aimed.variance().is_none() {
            return;
        }
        for (vegas, lesson) in adaptation.vegas.iter_mut().zip(&self.lessons) {
            vegas.learn(lesson, goal, caution);
        }
        adaptation.share_out(&self.aimed, even);
    }

    /// Renews the surrogates and the mean bias.
    pub fn calibrate(&self, adaptation: &mut Adaptation, fits: &[Fit]) {
        let means = self.aimed.summands.iter().map(|sums| sums.estimate(self.aimed.points).0);
        let surrogates = fits.iter().zip(means).map(|(fit, mean)| Surrogate::new(fit, mean));
        adaptation.surrogates = surrogates.collect();
        let mean_bias = self.tally.biased().map(|biased| biased / self.tally.magnitude());
        adaptation.mean_bias = mean_bias.filter(|mean| mean.is_normal()).or(adaptation.mean_bias);
    }
}

/// What the exact values of a sample teach its surrogate. Points that no sieve chose count by
/// their weights, and only the first few.
fn examples(sample: &Sample, integrand: &Integrand) -> impl Iterator<Item = Example> {
    let mean =
        sample.points.iter().map(|point| point.weight).sum::<f64>() / sample.points.len() as f64;
    let usable = sample.iter().filter(|(point, _)| point.value.is_normal());
    usable.take(MAX_EXAMPLES).map(move |(point, momenta)| {
        let mut row = Vec::new();
        integrand.summands[sample.summand].features.write(momenta, &mut row);
        row.push(point.value.log2());
        let weight =
            if point.expected.is_finite() { 1.0 } else { (0.1 + point.weight / mean).min(1.0) };
        (sample.summand, row, weight)
    })
}
