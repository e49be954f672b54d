//! The weights of points under the card's variations.

use cfqcd_runtime::{Momentum, Result};
use itertools::{Itertools, izip};

use super::integrand::Integrand;
use super::points::Point;
use super::summand::Summand;
use crate::beams::positive;

impl Integrand {
    /// For some evaluated points of a summand, the weight of each variation over their own.
    pub fn factors(
        &self,
        index: usize,
        points: &[&Point],
        momenta: &[Momentum],
    ) -> Result<Vec<Vec<f64>>> {
        let (summand, variations) = (&self.summands[index], &self.variations);
        let mut factors = match variations.grouped() {
            0 => vec![Vec::new(); points.len()],
            _ => self.of_scales_and_pdfs(summand, points, momenta)?,
        };
        for other in &self.other_points {
            let own = other.factors((index, summand), &self.beams, points, momenta)?;
            factors.iter_mut().zip(own).for_each(|(all, factor)| all.push(factor));
        }
        Ok(factors)
    }

    fn of_scales_and_pdfs(
        &self,
        summand: &Summand,
        points: &[&Point],
        momenta: &[Momentum],
    ) -> Result<Vec<Vec<f64>>> {
        let variations = &self.variations;

        let power = summand.coupling_power();
        let of_coupling = |coupling: usize| {
            let (alpha_s, branchings): (Vec<_>, Vec<_>) =
                points.iter().map(|point| variations.alpha_s(coupling, &point.conditions)).unzip();
            let factor = |(point, alpha_s, branchings): (&&Point, &f64, f64)| {
                (alpha_s / point.alpha_s).powi(power) * branchings / point.branching_weight
            };
            let mut factors = izip!(points, &alpha_s, branchings).map(factor).collect_vec();
            // Where powers of α_s mix, only the kernels can tell.
            if summand.family.process.alpha_s_power().is_none() {
                let values = summand.values(self.beams.polarization, points, momenta, &alpha_s)?;
                for ((factor, value), point) in factors.iter_mut().zip(values).zip(points) {
                    *factor *= if point.value == 0.0 { 0.0 } else { value / point.value };
                }
            }
            Ok(factors)
        };
        let others =
            (1..variations.coupling_count()).map(of_coupling).collect::<Result<Vec<_>>>()?;
        let factors = points.iter().enumerate().map(|(number, point)| {
            let coupling = |place: usize| place.checked_sub(1).map_or(1.0, |at| others[at][number]);
            variations.factors(&self.luminosity_factors(summand, point), coupling)
        });
        Ok(factors.collect())
    }

    /// The same for the parton densities of the point's own subprocess.
    ///
    /// A subprocess without luminosity is never drawn, though a variation may give it some, as it
    /// does to a b quark under its threshold. The others then share that out, so the mean is right.
    fn luminosity_factors(&self, summand: &Summand, point: &Point) -> Vec<f64> {
        let of = |member| {
            self.variations.luminosities(summand.partons(member, &self.beams), &point.conditions)
        };
        let mut factors = of(point.member);
        let own = factors[0];
        factors.iter_mut().for_each(|factor| *factor = if own > 0.0 { *factor / own } else { 1.0 });
        let densities = positive(self.beams.densities(&point.conditions));
        for (member, weight) in summand.luminosity.absent(&densities).filter(|_| own > 0.0) {
            let ladder = self
                .beams
                .ladder_weight(&point.conditions, summand.partons(point.member, &self.beams));
            let share = weight / (summand.luminosity.sum(&densities) * ladder);
            factors.iter_mut().zip(of(member)).for_each(|(factor, part)| *factor += share * part);
        }
        factors
    }
}
