//! One iteration of a training: its points, and what the grids, shares and surrogates learn from them.

use cfqcd_runtime::Result;
use itertools::iproduct;

use serde::{Deserialize, Serialize};

use super::adaptation::Adaptation;
use super::cost::Method;
use super::integrand::Integrand;
use super::points::{Batch, Estimates, Lot, Recipe, Sample, Sieve};
use super::weighed::Weighed;
use super::workers::{Batches, Purpose, Workers};
use crate::columns::Column;
use crate::phase_space::{Manner, Origin, Rigor, Slack};
use crate::sampling::vegas::{Goal, Lesson};
use crate::sampling::{Stream, Tally};
use crate::surrogate::{Fit, Surrogate};

/// About so many points of an iteration pass its sieve: what so many modeled microseconds give, but
/// at least so many, and at most so many more for each summand.
const SIFTED: (f64, f64, f64) = (3e5, 300.0, 40.0);

/// The least points in a batch that is all sifted.
const SIFTED_BATCH: usize = 2048;

/// The [`Recipe::even`] of a training.
const EVEN: f64 = 0.4;

/// A summand that is alone has no use for a surrogate that misses by more powers of two than the
/// first of these. One in a pool has, up to the second.
const MOST_SCATTER: [f64; 2] = [2.0, 4.0];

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
    /// Whether the guides learn in place of the grids.
    pub guides: bool,
    /// That of its [`Recipe`].
    pub formulas: bool,
}

/// The sums of an iteration, or of one of its batches.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Study {
    pub tally: Tally,
    /// The weights that it aims at: estimated where there is a surrogate, and with the bias.
    pub aimed: Tally,
    /// Their sum for each summand. In `aimed`, the first of a pool has all its estimates.
    sums: Vec<f64>,
    lessons: Vec<Lesson>,
    /// What the guides will learn from.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    weighed: Vec<Weighed>,
}

/// A summand, a row of its [`Fit`], and the weight of that.
type Example = (usize, Vec<f64>, f64);

impl Study {
    fn new(integrand: &Integrand, points: usize) -> Self {
        let summands = integrand.summands.len();
        let (tally, lessons) =
            (Tally::new(summands, points), vec![Lesson::default(); integrand.pools.len()]);
        Self {
            aimed: tally.clone(),
            tally,
            sums: vec![0.0; summands],
            lessons,
            weighed: Vec::new(),
        }
    }

    fn merge(&mut self, other: Self) {
        self.tally.merge(&other.tally);
        self.aimed.merge(&other.aimed);
        self.weighed.extend(other.weighed);
        self.sums.resize(other.sums.len(), 0.0);
        self.sums.iter_mut().zip(other.sums).for_each(|(sum, own)| *sum += own);
        self.lessons.resize(other.lessons.len(), Lesson::default());
        self.lessons.iter_mut().zip(other.lessons).for_each(|(sum, lesson)| sum.merge(lesson));
    }

    /// Whether a stored one can be continued.
    pub fn fits(&self, adaptation: &Adaptation, integrand: &Integrand) -> bool {
        self.weighed.iter().all(|weighed| weighed.fits(integrand))
            && self.lessons.iter().zip(&adaptation.vegas).all(|(lesson, vegas)| lesson.fits(vegas))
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
        let (time, least, each) = SIFTED;
        let dearest =
            integrand.summands.iter().map(|it| integrand.sifted_cost(it)).fold(0.0, f64::max);
        let sifted = (time / dearest).clamp(least, least + each * fits.len() as f64);
        let sieve = (plan.hits as f64 / sifted).max(1.0);
        let is_sifted = plan.sifts && adaptation.has_surrogates();
        let recipe = integrand.recipe(adaptation, plan.method);
        let is_all_sifted = is_sifted && integrand.is_all_estimated(adaptation);
        let recipe = Recipe {
            training: true,
            fitting: !fits.is_empty() && plan.method == Method::Exact,
            handfuls: !fits.is_empty() || is_sifted,
            formulas: plan.formulas,
            manner: Manner {
                rigor: Rigor::Bound,
                clumps: integrand.wants_clumps(adaptation),
                slack: plan.slack,
            },
            even: EVEN,
            sieve: is_sifted.then_some(Sieve::Relative(sieve)),
            points: if is_all_sifted { recipe.points.max(SIFTED_BATCH) } else { recipe.points },
            ..recipe
        };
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
        for (study, examples) in Self::of_batches(batches, plan, recipe, integrand, workers)? {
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
        let studies = Self::of_batches(batches, plan, recipe, integrand, workers)?;
        Ok(studies.into_iter().map(|(study, _)| study).next().unwrap_or_default())
    }

    fn of_batches(
        batches: Batches,
        plan: Plan,
        recipe: Recipe,
        integrand: &Integrand,
        workers: &Workers,
    ) -> Result<Vec<(Self, Vec<Example>)>> {
        let draw = |mut stream: Stream| integrand.draw(recipe, &mut stream);
        let launch = |batches: &mut [Batch]| {
            integrand.evaluate(plan.method, batches.iter_mut().flat_map(|it| &mut it.samples))
        };
        workers.compute(batches, draw, launch, |Batch { samples, lots }| {
            let mut study = Self::new(integrand, recipe.points);
            for lot in &lots {
                let own = samples.iter().filter(|it| it.leader == lot.leader);
                study.add(lot, own, plan, recipe.adaptation, integrand);
            }
            Ok((study, samples.iter().flat_map(examples).collect()))
        })
    }

    /// Adds the points of a crew: by their estimates if they have any, and else by its `samples`.
    fn add<'a>(
        &mut self,
        Lot { leader, blocks, estimates }: &Lot,
        samples: impl Iterator<Item = &'a Sample>,
        plan: Plan,
        adaptation: &Adaptation,
        integrand: &Integrand,
    ) {
        let mut weights = vec![Column::of(0.0); blocks.len()];
        let mut aim = |summand: usize, origin: Origin, weight: f64| {
            if self.aimed.add(summand, weight) {
                weights[origin.block as usize][usize::from(origin.lane)] = weight.abs() / plan.unit;
            }
        };
        for Sample { summand, points, .. } in samples {
            let counted =
                points.iter().filter(|point| integrand.count(&mut self.tally, *summand, point));
            for point in counted.filter(|point| point.expected.is_infinite()) {
                let weight = point.weight * adaptation.emphasis(point.bias);
                self.sums[*summand] += weight;
                aim(*summand, point.origin, weight);
            }
        }
        for (pool, Estimates { points, sums }) in estimates {
            let summands = &integrand.pools[*pool].summands;
            points.iter().for_each(|&(origin, weight)| aim(summands[0], origin, weight));
            summands.iter().zip(sums).for_each(|(&it, sum)| self.sums[it] += sum);
        }
        if plan.guides {
            let weighed = |(&block, weights)| Weighed::new(*leader, block, weights);
            return self.weighed.extend(blocks.iter().zip(&weights).map(weighed));
        }
        let (vegas, lesson) =
            (adaptation.vegas_of(*leader), &mut self.lessons[adaptation.kin(*leader)]);
        for (generator, (&block, weights)) in
            iproduct!(&integrand.pools[*leader].generator, blocks.iter().zip(&weights))
        {
            generator.teach(vegas, block, weights, plan.goal, lesson);
        }
    }

    /// Moves the shares, and the grids or the guides. The floors of the grids are multiplied by `caution`, and the
    /// part `even` of the shares is spread evenly.
    pub fn teach(
        &self,
        adaptation: &mut Adaptation,
        integrand: &Integrand,
        goal: Goal,
        caution: f64,
        even: f64,
    ) {
        if self.aimed.variance().is_none() {
            return;
        }
        let for_guides = (!self.weighed.is_empty())
            .then(|| Weighed::lessons(&self.weighed, adaptation, integrand));
        for (vegas, lesson) in
            adaptation.vegas.iter_mut().zip(for_guides.as_ref().unwrap_or(&self.lessons))
        {
            vegas.learn(lesson, goal, caution);
        }
        adaptation.share_out(integrand.by_pools(&self.aimed), goal, even);
    }

    /// Renews the surrogates and the mean bias.
    pub fn calibrate(&self, adaptation: &mut Adaptation, integrand: &Integrand, fits: &[Fit]) {
        adaptation.surrogates = vec![None; fits.len()];
        for pool in integrand.pools.iter().filter(|_| !fits.is_empty()) {
            for &summand in &pool.summands {
                // One without a surrogate has had no estimates.
                let sum = if self.sums[summand] == 0.0 {
                    self.tally.summands[summand].sum
                } else {
                    self.sums[summand]
                };
                let mean = sum / self.aimed.points as f64;
                adaptation.surrogates[summand] = Surrogate::new(
                    &fits[summand],
                    mean,
                    MOST_SCATTER[usize::from(pool.is_shared())],
                );
            }
        }
        let mean_bias = self.tally.biased().map(|biased| biased / self.tally.magnitude());
        adaptation.mean_bias = mean_bias.filter(|mean| mean.is_normal()).or(adaptation.mean_bias);
    }
}

/// What the exact values of a sample teach its surrogate. Points that no sieve chose count by
/// their weights, and only the first few.
fn examples(Sample { summand, points, .. }: &Sample) -> impl Iterator<Item = Example> {
    let mean = points.iter().map(|point| point.weight).sum::<f64>() / points.len() as f64;
    let examples = points.iter().filter_map(move |point| {
        let mut row = point.example.as_ref()?.to_vec();
        let known = row.pop()?;
        row.push(point.weight.log2() - known);
        let weight =
            if point.expected.is_finite() { 1.0 } else { (0.1 + point.weight / mean).min(1.0) };
        (row.iter().sum::<f64>() + weight).is_finite().then_some((*summand, row, weight))
    });
    examples.take(MAX_EXAMPLES)
}
