//! From a random stream to a batch of weighted points: first all but the matrix element, then that
//! for many batches at once.
//!
//! Each point first draws its family of subprocesses, so all points of a run are independent and
//! alike, and the cross section is their mean weight.

use cfqcd_runtime::{Momentum, Result, Unchecked};
use itertools::Itertools;
use rand::Rng;

use super::cost::{DRAWING, Method};
use super::integrand::Integrand;
use super::points::{Point, Recipe, Sample};
use super::workers::Load;
use crate::beams::positive;
use crate::sampling::vegas::{Dice, Visit};
use crate::sampling::{ColorSampler, Stream, Tally};

/// (ħc)², from the Particle Data Group.
const PB_GEV2: f64 = 0.389_379_372_1e9;

impl Integrand {
    /// What a batch takes, if this share of its points goes to the kernels.
    pub fn load(&self, recipe: Recipe, share: f64) -> Load {
        let (drawn, extra) = (recipe.points as f64, f64::from(recipe.sieve.is_some()));
        let cost = share * self.cost(recipe.method) + extra * DRAWING * self.legs() as f64;
        Load { drawn, evaluated: share * drawn, cost: cost * drawn }
    }

    /// Draws a batch. `sifted` gets the channel, the cells and the estimated weight of each point
    /// that comes to a sieve.
    pub fn draw(
        &self,
        recipe: Recipe,
        stream: &mut Stream,
        mut sifted: impl FnMut(usize, &[Visit], f64),
    ) -> Vec<Sample> {
        let shares = &recipe.adaptation.shares;
        let edges =
            shares.iter().scan(0.0, |sum, share| Some(std::mem::replace(sum, *sum + share)));
        let edges = edges.skip(1).collect_vec();
        let mut counts = vec![0; shares.len()];
        for _ in 0..recipe.points {
            let uniform: f64 = stream.random();
            counts[edges.partition_point(|&edge| edge <= uniform)] += 1;
        }
        let samples = counts.into_iter().enumerate().map(|(channel, count)| {
            let sample = self.draw_channel(channel, count, recipe, stream);
            self.sift(sample, recipe, stream, |visits, weight| sifted(channel, visits, weight))
        });
        samples.filter(|sample| !sample.points.is_empty()).collect()
    }

    fn draw_channel(
        &self,
        index: usize,
        count: usize,
        recipe: Recipe,
        stream: &mut Stream,
    ) -> Sample {
        let channel = &self.channels[index];
        let (process, masses) = (&channel.family.process, channel.matrix_element.masses());
        let mut colors = (recipe.method == Method::Sampled && count > 0)
            .then(|| ColorSampler::new(process, self.options.abelian));
        let mut sample = Sample { channel: index, ..Sample::default() };
        sample.points.reserve(count);
        sample.momenta.reserve(count * masses.len());
        let mut momenta = vec![[0.0; 4]; masses.len()];
        for _ in 0..count {
            let first_visit = sample.points.last().map_or(0, |point| point.visits.end);
            sample.visits.truncate(first_visit);
            let mut dice = Dice {
                vegas: &recipe.adaptation.vegas[index],
                stream,
                visits: recipe.training.then_some(&mut sample.visits),
            };
            let Some(drawn) = channel.generator.draw(&mut dice, &mut momenta) else {
                continue;
            };
            let conditions = self.beams.conditions(drawn.x, &momenta, masses);
            let signed = self.beams.densities(&conditions);
            let densities = positive(signed);
            let luminosity = channel.luminosity.sum(&densities);
            let negative = if signed == densities {
                0.0
            } else {
                channel.luminosity.sum(&signed) - luminosity
            };
            if luminosity == 0.0 && negative == 0.0 {
                continue;
            }
            let mut weight = PB_GEV2 * drawn.weight / recipe.adaptation.shares[index];
            let state = colors.as_mut().map(|colors| {
                let (helicities, helicity_chance) = channel.helicities.draw(&mut dice, &momenta);
                let (colors, color_chance) = colors.draw(dice.stream, &momenta);
                weight /= helicity_chance * color_chance;
                (helicities, colors)
            });
            let member = channel.luminosity.choose(&densities, luminosity * dice.uniform());
            let bias = self.bias.as_ref().map(|bias| bias.at(channel.final_legs(member, &momenta)));
            sample.momenta.extend(&momenta);
            sample.points.push(Point {
                weight: weight * luminosity,
                negative: weight * negative,
                value: 1.0,
                bias: bias.unwrap_or(1.0),
                expected: f64::INFINITY,
                chance: 1.0,
                conditions,
                alpha_s: 0.0,
                member,
                state,
                visits: first_visit..sample.visits.len(),
            });
        }
        // In a loop of their own, the long chains of divisions of several points overlap.
        let power = channel.matrix_element.unchecked().coupling_power();
        for point in &mut sample.points {
            point.alpha_s = self.beams.alpha_s.at(point.conditions.mu_r);
            point.scale(point.alpha_s.powi(power));
        }
        sample
    }

    /// Completes the weights of the samples of some batches, in as few runs of kernels as can be.
    pub fn evaluate<'a>(
        &self,
        method: Method,
        samples: impl Iterator<Item = &'a mut Sample>,
    ) -> Result<()> {
        let mut samples = samples.sorted_by_key(|sample| sample.channel).collect_vec();
        let of_channels = samples.chunk_by(|a, b| a.channel == b.channel);
        let values = match method {
            Method::Exact => {
                let couplings =
                    samples.iter().map(|sample| couplings(&sample.points)).collect_vec();
                let parts = samples.iter().zip(&couplings).map(|(sample, couplings)| {
                    let kernels = self.channels[sample.channel].matrix_element.unchecked();
                    (kernels.at_couplings(couplings), &sample.momenta[..])
                });
                Unchecked::sums_together(&parts.collect_vec())?
            }
            Method::Sampled => of_channels
                .map(|own| {
                    let points = own.iter().flat_map(|sample| &sample.points).collect_vec();
                    let momenta = own.iter().flat_map(|sample| &sample.momenta).copied();
                    let alpha_s = couplings(points.iter().copied());
                    self.values(own[0].channel, &points, &momenta.collect_vec(), &alpha_s)
                })
                .try_collect()?,
        };
        let points = samples.iter_mut().flat_map(|sample| &mut sample.points);
        for (point, value) in points.zip(values.into_iter().flatten()) {
            point.value = value;
            point.scale(value);
        }
        Ok(())
    }

    /// The [`Point::value`] of some points of a channel, at these couplings.
    pub(super) fn values(
        &self,
        channel: usize,
        points: &[&Point],
        momenta: &[Momentum],
        alpha_s: &[f64],
    ) -> Result<Vec<f64>> {
        let kernels = self.channels[channel].matrix_element.unchecked().at_couplings(alpha_s);
        match points.iter().map(|point| point.state).collect::<Option<Vec<_>>>() {
            Some(states) => kernels.samples(momenta, &states),
            None => kernels.sums(momenta),
        }
    }

    /// Adds a point to the sums, and returns whether its weight is finite.
    pub fn count(&self, tally: &mut Tally, channel: usize, point: &Point) -> bool {
        let is_finite = tally.add(channel, point.weight);
        if is_finite {
            tally.negative += point.negative;
            if self.beams.is_outside(&point.conditions) {
                tally.add_outside(point.weight);
            }
            if self.bias.is_some() {
                tally.add_biased(point.weight * point.bias);
            }
        }
        is_finite
    }
}

fn couplings<'a>(points: impl IntoIterator<Item = &'a Point>) -> Vec<f64> {
    points.into_iter().map(|point| point.alpha_s).collect()
}
