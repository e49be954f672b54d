//! The matrix elements of weighted points, for many batches at once.

use cfqcd_runtime::{Result, Unchecked};
use itertools::{Itertools, izip};

use super::cost::Method;
use super::integrand::Integrand;
use super::points::{Point, Recipe, Sample};
use crate::sampling::Tally;

impl Integrand {
    /// Completes the weights of the samples of some batches, in as few runs of kernels as can be.
    pub fn evaluate<'a>(
        &self,
        method: Method,
        samples: impl Iterator<Item = &'a mut Sample>,
    ) -> Result<()> {
        let samples = samples.filter(|sample| !sample.points.is_empty());
        let samples = samples.sorted_by_key(|sample| sample.summand);
        let (settled, samples): (Vec<_>, Vec<_>) = samples.partition(|it| it.is_settled);
        let (mut few, mut samples): (Vec<_>, Vec<_>) =
            samples.into_iter().partition(|it| it.points[0].handful.is_some());
        few.chunk_by_mut(|a, b| a.summand == b.summand).try_for_each(|own| self.settle(own))?;
        let of_summands = samples.chunk_by(|a, b| a.summand == b.summand);
        // The parts of a chain run for one summand at a time, and so take all its samples at once.
        let has_chains = self.summands.iter().any(|it| !it.family.process.parts().is_empty());
        let values = match method {
            Method::Exact if self.beams.polarization.is_none() && !has_chains => {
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
                    let momenta = own.iter().map(|sample| &sample.momenta[..]).collect_vec();
                    let alpha_s = couplings(points.iter().copied());
                    self.summands[own[0].summand].values(
                        self.beams.polarization,
                        &points,
                        &momenta.concat(),
                        &alpha_s,
                    )
                })
                .try_collect()?,
        };
        let points = samples.iter_mut().flat_map(|sample| &mut sample.points);
        points.zip(values.into_iter().flatten()).for_each(|(point, value)| point.value = value);
        for sample in samples.into_iter().chain(few).chain(settled) {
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

    /// Gives the evaluated points of a batch as much of their densities as it takes to bring their
    /// weights under a `harmless` one.
    pub fn correct(&self, samples: &mut [Sample], recipe: Recipe, harmless: f64) {
        for samples in samples.chunk_by_mut(|a, b| a.leader == b.leader) {
            let (leader, legs) = (samples[0].leader, self.summands[samples[0].summand].legs());
            let (mut open, mut momenta, mut sizes) = (Vec::new(), Vec::new(), Vec::new());
            for sample in samples {
                let order = self.pools[sample.pool].legs_in(sample.summand);
                let order = order.unwrap_or_else(|| (0..legs).collect());
                for (point, own) in sample.points.iter_mut().zip(sample.momenta.chunks(legs)) {
                    let Some(partial) = point.partial.take() else { continue };
                    let size = point.magnitude() * point.bias * point.chance / harmless;
                    if let Some(factor) = partial.factor(size) {
                        point.scale(factor);
                    } else {
                        open.push(point);
                        momenta.extend(order.iter().map(|&leg| own[leg]));
                        sizes.push((partial, size));
                    }
                }
            }
            if let Some(generator) =
                self.pools[leader].generator.as_ref().filter(|_| !open.is_empty())
            {
                let vegas = recipe.adaptation.vegas_of(leader);
                let factors = generator.corrections(vegas, recipe.manner.rigor, &momenta, sizes);
                open.into_iter().zip(factors).for_each(|(point, factor)| point.scale(factor));
            }
        }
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
