//! From random streams to printed events, for a maximum weight that is given.
//!
//! A point of weight w gives w/w_max events on average: one or none below the maximum, and ⌊w/w_max⌋
//! or one more above it. An interference counts by the sizes of its parts, and an event has the sign
//! of its helicity's.

use std::sync::Arc;

use cfqcd_formats::lhe::Printed;
use cfqcd_runtime::Result;
use itertools::Itertools;
use rand::Rng;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use super::draft::{Draft, prefetch};
use super::dress::Dresser;
use super::sizes::WeightSizes;
use crate::integration::{Batches, Integrand, Recipe, Sample, Workers};
use crate::sampling::Stream;

/// What an event needs is fetched into the cache so many events before.
const AHEAD: usize = 2;

/// What it takes to make events.
#[derive(Clone, Copy)]
pub(crate) struct Shop<'a> {
    pub integrand: &'a Integrand,
    pub dressers: &'a [Dresser],
    pub workers: &'a Workers<'a>,
    /// Those of the card's other parameters.
    pub names: &'a [&'a str],
}

/// Which points become events.
#[derive(Clone, Copy)]
pub(super) enum Rule {
    /// None: a survey.
    None,
    /// All, with their weights times a factor.
    Weighted(f64),
    /// They go by their shares of the `maximum`, and have the `weight` over their bias.
    Unweighted { maximum: f64, weight: f64 },
}

/// What a batch gives.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Yield {
    pub events: Printed,
    pub sizes: WeightSizes,
    /// The sum of the weights over the maximum, and the events that they gave beyond one each.
    pub overweight: f64,
    pub repeats: u64,
    pub non_finite: u64,
}

/// A batch on its way.
struct Batch {
    stream: Stream,
    samples: Vec<Sample>,
    drafts: Vec<Draft>,
    result: Yield,
}

impl Shop<'_> {
    /// Computes the next few batches. Weights under a `harmless` one need not have their whole
    /// densities.
    pub(super) fn compute(
        self,
        batches: Batches,
        recipe: Recipe,
        harmless: f64,
        rule: Rule,
    ) -> Result<Vec<Yield>> {
        let Self { integrand, dressers, workers, names } = self;
        let draw = |mut stream| {
            let samples = integrand.draw(recipe, &mut stream).samples;
            Batch { stream, samples, drafts: Vec::new(), result: Yield::default() }
        };
        let launch = |batches: &mut [Batch]| {
            integrand.evaluate(recipe.method, batches.iter_mut().flat_map(|b| &mut b.samples))?;
            for batch in &mut *batches {
                integrand.correct(&mut batch.samples, recipe, harmless);
                batch.unweight(integrand, rule);
            }
            let drafts = batches.iter_mut().flat_map(|batch| &mut batch.drafts);
            let mut drafts = drafts.sorted_by_key(|draft| draft.summand()).collect_vec();
            let mut of_summands = drafts.chunk_by_mut(|a, b| a.summand() == b.summand());
            of_summands.try_for_each(|own| dressers[own[0].summand()].complete(integrand, own))
        };
        let finish = |Batch { mut stream, mut drafts, result, .. }| {
            // Every part of the file is a fair sample, and so is the part of the last batch that fits.
            let mut order = (0..drafts.len()).collect_vec();
            order.shuffle(&mut stream);
            let event = |(place, &number): (usize, &usize)| {
                if let Some(&later) = order.get(place + 2 * AHEAD) {
                    prefetch(&drafts[later..=later]);
                }
                if let Some(&later) = order.get(place + AHEAD) {
                    drafts[later].prefetch();
                }
                let draft = &mut drafts[number];
                dressers[draft.summand()].event(integrand, draft, &mut stream)
            };
            Ok(Yield { events: Printed::new(order.iter().enumerate().map(event), names), ..result })
        };
        workers.compute(batches, draw, launch, finish)
    }
}

impl Batch {
    fn unweight(&mut self, integrand: &Integrand, rule: Rule) {
        let Self { stream, samples, drafts, result } = self;
        let mut sizes = Vec::with_capacity(samples.iter().map(|it| it.points.len()).sum());
        for sample in samples.drain(..).map(Arc::new) {
            // The points and the weights of its events. No branch has to guess which points give one.
            let (mut accepted, mut count) = (vec![(0, 0.0); sample.points.len()], 0);
            let mut repeated = Vec::new();
            for (place, point) in sample.points.iter().enumerate() {
                let biased = point.magnitude() * point.bias;
                result.non_finite += u64::from(!biased.is_finite());
                if !(biased.is_finite() && biased > 0.0) {
                    continue;
                }
                sizes.push(WeightSizes::cell(biased, point.chance, point.expected));
                let (copies, weight) = match rule {
                    Rule::None => continue,
                    Rule::Weighted(factor) => (1, factor * point.weight * point.excess),
                    Rule::Unweighted { maximum, weight } => {
                        let copies = (biased / maximum + stream.random::<f64>()) as u64;
                        result.overweight += if biased > maximum { biased } else { 0.0 };
                        result.repeats += copies.saturating_sub(1);
                        (copies, weight / point.bias.copysign(point.weight))
                    }
                };
                accepted[count] = (place, weight);
                count += usize::from(copies > 0);
                repeated.extend((1..copies.max(1)).map(|_| (place, weight)));
            }
            let draft = |&(place, weight)| Draft::new(integrand, &sample, place, weight, stream);
            drafts.extend(accepted[..count].iter().chain(&repeated).map(draft));
        }
        result.sizes = sizes.into_iter().collect();
    }
}
