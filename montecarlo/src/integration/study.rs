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
use crate::sampling::Tally;
use crate::sampling::vegas::{Goal, Lesson, Visit};

/// About the points of an iteration that pass its sieve.
const SIFTED_POINTS: f64 = 500.0;

/// The most points of one channel in one batch that its surrogate learns from.
const MAX_EXAMPLES: usize = 512;

/// What an iteration is to do.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub size: usize,
    pub goal: Goal,
    pub method: Method,
    /// Whether the grids learn from the surrogates, if there are any.
    pub sifts: bool,
}

/// The sums of an iteration, or of one of its batches.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Study {
    pub tally: Tally,
    /// The weights that it aims at: estimated where there is a surrogate, and with the bias.
    #[serde(default)]
    pub aimed: Tally,
    lessons: Vec<Lesson>,
}

/// A channel, a row of its [`Fit`], and the weight of that.
type Example = (usize, Vec<f64>, f64);

impl Study {
    fn new(channels: usize, points: usize) -> Self {
        let tally = Tally::new(channels, points);
        Self { aimed: tally.clone(), tally, lessons: vec![Lesson::default(); channels] }
    }

    fn merge(&mut self, other: Self) {
        self.tally.merge(&other.tally);
        self.aimed.merge(&other.aimed);
        self.lessons.resize(other.lessons.len(), Lesson::default());
        self.lessons.iter_mut().zip(other.lessons).for_each(|(sum, lesson)| sum.merge(lesson));
    }

    /// Adds some batches from the `first` on, and gives their number. Their exact values go to
    /// `fits`, if there are any.
    pub fn extend(
        &mut self,
        Plan { size, goal, method, sifts }: Plan,
        first: u64,
        fits: &mut [Fit],
        adaptation: &Adaptation,
        integrand: &Integrand,
        workers: &Workers,
    ) -> Result<u64> {
        let sieve = (size as f64 / SIFTED_POINTS).max(1.0);
        let is_sifted = sifts && adaptation.has_surrogates();
        let recipe = Recipe {
            training: true,
            sieve: is_sifted.then_some(Sieve::Relative(sieve)),
            ..integrand.recipe(adaptation, method)
        };
        let is_all_sifted = is_sifted && adaptation.surrogates.iter().all(Option::is_some);
        let batches = Batches {
            purpose: Purpose::Training,
            first,
            most: (size as u64).saturating_sub(self.tally.points).div_ceil(recipe.points as u64),
            load: integrand.load(recipe, if is_all_sifted { sieve.recip() } else { 1.0 }),
        };
        let (channels, wants_examples) = (integrand.channels.len(), !fits.is_empty());
        let record = |study: &mut Study, channel: usize, visits: &[Visit], weight: f64| {
            if study.aimed.add(channel, weight) {
                study.lessons[channel].record(&adaptation.vegas[channel], visits, weight, goal);
            }
        };
        let draw = |mut stream| {
            let mut study = Study::new(channels, recipe.points);
            let sifted =
                |channel, visits: &[Visit], weight| record(&mut study, channel, visits, weight);
            (integrand.draw(recipe, &mut stream, sifted), study)
        };
        let finish = |(samples, mut study): (Vec<Sample>, Study)| {
            let mut rows = Vec::new();
            for sample @ Sample { channel, points, visits, .. } in &samples {
                for point in points {
                    if integrand.count(&mut study.tally, *channel, point)
                        && point.expected.is_infinite()
                    {
                        let weight = point.weight * adaptation.emphasis(point.bias);
                        record(&mut study, *channel, &visits[point.visits.clone()], weight);
                    }
                }
                if wants_examples {
                    rows.extend(examples(sample, integrand));
                }
            }
            Ok((study, rows))
        };
        let launch = |batches: &mut [(Vec<Sample>, Study)]| {
            integrand.evaluate(method, batches.iter_mut().flat_map(|batch| &mut batch.0))
        };
        let results = workers.compute(batches, draw, launch, finish)?;
        let count = results.len() as u64;
        for (study, examples) in results {
            self.merge(study);
            for (channel, row, weight) in examples {
                fits.get_mut(channel).into_iter().for_each(|fit| fit.add(&row, weight));
            }
        }
        Ok(count)
    }

    /// Moves the grids and the shares. The part `even` of those is spread evenly.
    pub fn teach(&self, adaptation: &mut Adaptation, goal: Goal, even: f64) {
        if self.aimed.variance().is_none() {
            return;
        }
        for (vegas, lesson) in adaptation.vegas.iter_mut().zip(&self.lessons) {
            vegas.learn(lesson, goal);
        }
        adaptation.share_out(&self.aimed, even);
    }

    /// Renews the surrogates and the mean bias.
    pub fn calibrate(&self, adaptation: &mut Adaptation, fits: &[Fit]) {
        let means = self.aimed.channels.iter().map(|sums| sums.estimate(self.aimed.points).0);
        let surrogates = fits.iter().zip(means).map(|(fit, mean)| Surrogate::new(fit, mean));
        adaptation.surrogates = surrogates.collect();
        let mean_bias = self.tally.biased().map(|biased| biased / self.tally.estimate().0);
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
        integrand.channels[sample.channel].features.write(momenta, &mut row);
        row.push(point.value.log2());
        let weight =
            if point.expected.is_finite() { 1.0 } else { (0.1 + point.weight / mean).min(1.0) };
        (sample.channel, row, weight)
    })
}
