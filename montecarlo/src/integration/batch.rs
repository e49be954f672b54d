//! From a random stream to a batch of weighted points: first all but the matrix element, then that
//! for many batches at once.
//!
//! Each point first draws its pool of subprocesses, so all points of a run are independent and
//! alike, and the cross section is their mean weight.

use cfqcd_runtime::{Result, Unchecked};
use itertools::{Itertools, izip};
use rand::Rng;

use super::bids::Auction;
use super::cost::{DRAWING, Method};
use super::integrand::Integrand;
use super::points::{Batch, Estimates, Lot, Point, Recipe, Sample, Seed};
use super::sieve::Seeds;
use super::workers::Load;
use crate::beams::positive;
use crate::history::History;
use crate::sampling::{ColorSampler, Stream, Tally, counts};

/// (ħc)², from the Particle Data Group.
const PB_GEV2: f64 = 0.389_379_372_1e9;

impl Integrand {
    /// What a batch takes, if this share of its points goes to the kernels.
    pub fn load(&self, recipe: Recipe, share: f64) -> Load {
        let (drawn, extra) = (recipe.points as f64, f64::from(recipe.sieve.is_some()));
        let cost = share * self.cost(recipe.method) + extra * DRAWING * self.legs() as f64;
        Load { drawn, evaluated: share * drawn, cost: cost * drawn }
    }

    /// Draws a batch.
    pub fn draw(&self, recipe: Recipe, stream: &mut Stream) -> Batch {
        let (mut batch, shares) = (Batch::default(), &recipe.adaptation.shares);
        for (number, pool, count) in izip!(0.., &self.pools, counts(shares, recipe.points, stream))
        {
            let Some(generator) = pool.generator.as_ref().filter(|_| count > 0) else { continue };
            let mut drawing =
                generator.draw(recipe.adaptation.vegas_of(number), count, recipe.slack, stream);
            // The width of a decay stays in GeV.
            let is_decay = self.summands[pool.summands[0]].family.process.sides().is_decay();
            let unit = if is_decay { 1.0 } else { PB_GEV2 } / shares[number];
            drawing.points.iter_mut().for_each(|point| point.weight *= unit);
            let (seeds, estimates) = match &pool.estimator {
                Some(estimator) => {
                    let auction = Auction::new(self, (pool, estimator), shares[number], recipe);
                    self.sift(pool, auction, &drawing, recipe, stream)
                }
                None => {
                    let seeds = drawing.points.into_iter().map(Seed::from).collect();
                    (vec![(seeds, drawing.momenta)], Estimates::default())
                }
            };
            for (&summand, seeds) in pool.summands.iter().zip(seeds).filter(|it| !it.1.0.is_empty())
            {
                batch.samples.push(self.weigh(summand, seeds, recipe, stream));
            }
            batch.lots.push(Lot { pool: number, blocks: drawing.blocks, estimates });
        }
        batch
    }

    /// Gives the points of a summand all of their weights but the matrix element.
    fn weigh(
        &self,
        index: usize,
        (seeds, momenta): Seeds,
        Recipe { method, handfuls, .. }: Recipe,
        stream: &mut Stream,
    ) -> Sample {
        let summand = &self.summands[index];
        let (process, masses) = (&summand.family.process, summand.matrix_element.masses());
        let mut colors =
            (method == Method::Sampled).then(|| ColorSampler::new(process, self.options.abelian));
        let handfuls = handfuls && method == Method::Exact && self.takes_handfuls(summand);
        let mut sample = Sample {
            summand: index,
            points: Vec::with_capacity(seeds.len()),
            momenta: Vec::with_capacity(momenta.len()),
        };
        for (Seed { drawn, expected, chance, example }, momenta) in
            seeds.into_iter().zip(momenta.chunks(masses.len()))
        {
            if drawn.weight == 0.0 {
                continue;
            }
            let history = match &summand.historian {
                Some(historian) => historian.history(momenta, stream),
                None => Some(History::default()),
            };
            let conditions = history.and_then(|it| {
                self.beams.conditions(drawn.x, process.sides(), momenta, masses, it)
            });
            let Some(conditions) = conditions else {
                continue;
            };
            let signed = self.beams.densities(&conditions);
            let densities = positive(signed);
            let luminosity = summand.luminosity.sum(&densities);
            let negative = if signed == densities {
                0.0
            } else {
                summand.luminosity.sum(&signed) - luminosity
            };
            if luminosity == 0.0 && negative == 0.0 {
                continue;
            }
            let mut weight = drawn.weight * summand.narrow.factor(momenta);
            let state = colors.as_mut().map(|colors| {
                let (helicities, helicity_chance) = summand.helicities.draw(stream, momenta);
                let (colors, color_chance) = colors.draw(stream, momenta);
                weight /= helicity_chance * color_chance;
                (helicities, colors)
            });
            let member = summand.luminosity.choose(&densities, luminosity * stream.random::<f64>());
            if conditions.matched.is_some() {
                weight *=
                    self.beams.ladder_weight(&conditions, summand.partons(member, &self.beams));
            }
            let legs = summand.final_legs(member, momenta);
            let bias = self.bias.as_ref().map(|bias| bias.at(summand.entry, legs));
            sample.momenta.extend(momenta);
            sample.points.push(Point {
                weight: weight * luminosity,
                negative: weight * negative,
                value: 1.0,
                excess: 1.0,
                bias: bias.unwrap_or(1.0),
                expected,
                chance,
                example,
                conditions,
                alpha_s: 0.0,
                branching_weight: 1.0,
                member,
                state,
                handful: handfuls.then(|| summand.helicities.handful(stream, momenta).into()),
                origin: drawn.origin,
                is_rounded: false,
            });
        }
        // In a loop of their own, the long chains of divisions of several points overlap.
        let power = summand.coupling_power();
        for point in &mut sample.points {
            point.alpha_s = self.beams.alpha_s.at(point.conditions.mu_r);
            point.branching_weight =
                point.conditions.branching_weight(point.alpha_s, |at| self.beams.alpha_s.at(at));
            point.scale(point.alpha_s.powi(power) * point.branching_weight);
        }
        sample
    }

    /// Completes the weights of the samples of some batches, in as few runs of kernels as can be.
    pub fn evaluate<'a>(
        &self,
        method: Method,
        samples: impl Iterator<Item = &'a mut Sample>,
    ) -> Result<()> {
        let samples = samples.filter(|sample| !sample.points.is_empty());
        let samples = samples.sorted_by_key(|sample| sample.summand);
        let (mut few, mut samples): (Vec<_>, Vec<_>) =
            samples.partition(|it| it.points[0].handful.is_some());
        few.chunk_by_mut(|a, b| a.summand == b.summand).try_for_each(|own| self.settle(own))?;
        let of_summands = samples.chunk_by(|a, b| a.summand == b.summand);
        let values = match method {
            Method::Exact if self.beams.polarization.is_none() => {
                let couplings =
                    samples.iter().map(|sample| couplings(&sample.points)).collect_vec();
                let momenta = samples
                    .iter()
                    .map(|it| self.summands[it.summand].in_frame(&it.points, &it.momenta))
                    .collect_vec();
                let parts =
                    izip!(&samples, &couplings, &momenta).map(|(sample, couplings, momenta)| {
                        let kernels = self.summands[sample.summand].matrix_element.unchecked();
                        (kernels.at_couplings(couplings), &momenta[..])
                    });
                Unchecked::sums_together(&parts.collect_vec())?
            }
            _ => of_summands
                .map(|own| {
                    let points = own.iter().flat_map(|sample| &sample.points).collect_vec();
                    let momenta = own.iter().flat_map(|sample| &sample.momenta).copied();
                    let alpha_s = couplings(points.iter().copied());
                    self.summands[own[0].summand].values(
                        self.beams.polarization,
                        &points,
                        &momenta.collect_vec(),
                        &alpha_s,
                    )
                })
                .try_collect()?,
        };
        let points = samples.iter_mut().flat_map(|sample| &mut sample.points);
        points.zip(values.into_iter().flatten()).for_each(|(point, value)| point.value = value);
        for sample in samples.into_iter().chain(few) {
            self.audit(sample)?;
            self.weigh_signs(sample)?;
            sample.points.iter_mut().for_each(|point| point.scale(point.value));
        }
        Ok(())
    }

    /// Finds the values of some samples of one summand from their handfuls of helicities.
    fn settle(&self, samples: &mut [&mut Sample]) -> Result<()> {
        let summand = &self.summands[samples[0].summand];
        let momenta = samples
            .iter()
            .map(|it| summand.in_frame(&it.points, &it.momenta))
            .collect_vec()
            .concat();
        let points = samples.iter_mut().flat_map(|sample| &mut sample.points);
        let mut points =
            points.filter_map(|it| Some((it.handful.as_mut()?, &mut it.value))).collect_vec();
        let jobs = points
            .iter()
            .enumerate()
            .flat_map(|(number, (handful, _))| handful.states.iter().map(move |it| (number, it.0)));
        let parts =
            summand.matrix_element.unchecked().helicity_sums(&momenta, &jobs.collect_vec())?;
        let mut parts = &parts[..];
        for (handful, value) in &mut points {
            **value = handful.settle(parts.split_off(..handful.states.len()).unwrap_or_default());
        }
        Ok(())
    }

    /// Finds the [`Point::excess`] of each point of an interference.
    fn weigh_signs(&self, Sample { summand, points, momenta, .. }: &mut Sample) -> Result<()> {
        let summand = &self.summands[*summand];
        if summand.is_signed() {
            let parts = summand.helicity_parts(
                self.beams.polarization,
                &summand.in_frame(&*points, momenta),
                &couplings(&*points),
            )?;
            for (point, parts) in points.iter_mut().zip(parts).filter(|it| it.0.value != 0.0) {
                let [sum, sizes] = parts
                    .iter()
                    .fold([0.0; 2], |[sum, sizes], part| [sum + part, sizes + part.abs()]);
                point.excess = if sum == 0.0 { 1.0 } else { sizes / sum.abs() };
            }
        }
        Ok(())
    }

    /// Adds a point to the sums, and returns whether its weight is finite.
    pub fn count(&self, tally: &mut Tally, summand: usize, point: &Point) -> bool {
        let is_finite = tally.add(summand, point.weight);
        if is_finite {
            tally.negative += point.negative;
            tally.below_zero -= 0.5 * (point.magnitude() - point.weight.abs());
            if point.is_rounded {
                tally.rounded += point.weight.abs();
            }
            if self.beams.is_outside(&point.conditions) {
                tally.add_outside(point.weight);
            }
            if self.bias.is_some() {
                tally.add_biased(point.magnitude() * point.bias);
            }
        }
        is_finite
    }
}

fn couplings<'a>(points: impl IntoIterator<Item = &'a Point>) -> Vec<f64> {
    points.into_iter().map(|point| point.alpha_s).collect()
}
