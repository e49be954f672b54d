//! From a random stream to a batch of weighted points: first all but the matrix element, then that
//! for many batches at once.
//!
//! Each point first draws its family of subprocesses, so all points of a run are independent and
//! alike, and the cross section is their mean weight.

use cfqcd_runtime::{Result, Unchecked};
use itertools::{Itertools, izip};
use rand::Rng;

use super::cost::{DRAWING, Method};
use super::integrand::Integrand;
use super::points::{Point, Recipe, Sample};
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
    pub fn draw(&self, recipe: Recipe, stream: &mut Stream) -> Vec<Sample> {
        let counts =
            counts(&recipe.adaptation.shares, recipe.points, stream).into_iter().enumerate();
        let samples = counts.map(|(summand, count)| {
            let sample = self.draw_summand(summand, count, recipe, stream);
            self.sift(sample, recipe, stream)
        });
        samples
            .filter(|sample| !(sample.points.is_empty() && sample.estimates.is_empty()))
            .collect()
    }

    fn draw_summand(
        &self,
        index: usize,
        count: usize,
        recipe: Recipe,
        stream: &mut Stream,
    ) -> Sample {
        let summand = &self.summands[index];
        let (process, masses) = (&summand.family.process, summand.matrix_element.masses());
        let Some(generator) = summand.generator.as_ref().filter(|_| count > 0) else {
            return Sample { summand: index, ..Sample::default() };
        };
        let mut colors = (recipe.method == Method::Sampled)
            .then(|| ColorSampler::new(process, self.options.abelian));
        let drawing =
            generator.draw(recipe.adaptation.vegas_of(index), count, recipe.slack, stream);
        let mut sample = Sample { summand: index, blocks: drawing.blocks, ..Sample::default() };
        // The width of a decay stays in GeV.
        let unit = if process.sides().is_decay() { 1.0 } else { PB_GEV2 };
        sample.points.reserve(drawing.points.len());
        sample.momenta.reserve(drawing.momenta.len());
        for (drawn, momenta) in drawing.points.into_iter().zip(drawing.momenta.chunks(masses.len()))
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
            let mut weight = unit * drawn.weight * summand.narrow.factor(momenta)
                / recipe.adaptation.shares[index];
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
                expected: f64::INFINITY,
                chance: 1.0,
                conditions,
                alpha_s: 0.0,
                branching_weight: 1.0,
                member,
                state,
                origin: drawn.origin,
                is_rounded: false,
            });
        }
        // In a loop of their own, the long chains of divisions of several points overlap.
        let power = summand.matrix_element.unchecked().coupling_power();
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
        let mut samples = samples.sorted_by_key(|sample| sample.summand).collect_vec();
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
        for sample in samples {
            self.audit(sample)?;
            self.weigh_signs(sample)?;
            sample.points.iter_mut().for_each(|point| point.scale(point.value));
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
