//! Gives the points of a summand all of their weights but the matrix element.
//!
//! Each step is a loop of its own over all points. Their long chains of roots and logarithms then
//! overlap, and no branch that the CPU guesses wrong comes between.

use itertools::izip;

use super::cost::Method;
use super::integrand::Integrand;
use super::points::{Recipe, Sample};
use crate::columns::LANES;
use crate::history::History;
use crate::sampling::{ColorSampler, Stream};

impl Integrand {
    /// Takes points that have the weight of their phase space alone, and keeps those that count.
    pub(super) fn weigh(&self, sample: &mut Sample, recipe: Recipe, stream: &mut Stream) {
        let (summand, legs) = (&self.summands[sample.summand], sample.legs());
        let (process, masses) = (&summand.family.process, summand.matrix_element.masses());
        sample.retain(|point, momenta| {
            let history = match &summand.historian {
                _ if point.weight == 0.0 => None,
                Some(historian) => historian.history(momenta, recipe.training, stream),
                None => Some(History::default()),
            };
            let Some(history) = history else { return false };
            self.beams.settle(&mut point.conditions, process.sides(), momenta, masses, history)
        });
        for points in sample.points.chunks_mut(LANES) {
            let densities = self.beams.block_of_densities(points.iter().map(|it| &it.conditions));
            let shares = summand.luminosity.draw(&densities, points.len(), stream);
            for (point, (member, luminosity, negative)) in points.iter_mut().zip(shares) {
                (point.member, point.negative) = (member, point.weight * negative);
                point.weight *= luminosity;
            }
        }
        sample.retain(|point, _| point.weight != 0.0 || point.negative != 0.0);

        let power = summand.coupling_power();
        for point in &mut sample.points {
            point.alpha_s = self.beams.alpha_s.at(point.conditions.mu_r);
            point.branching_weight =
                point.conditions.branching_weight(point.alpha_s, |at| self.beams.alpha_s.at(at));
            point.scale(point.alpha_s.powi(power) * point.branching_weight);
        }

        let mut colors = (recipe.method == Method::Sampled)
            .then(|| ColorSampler::new(process, self.options.abelian));
        let handfuls = recipe.handfuls && colors.is_none() && self.takes_handfuls(summand);
        for (point, momenta) in sample.points.iter_mut().zip(sample.momenta.chunks(legs)) {
            point.scale(summand.narrow.factor(momenta));
            if let Some(colors) = &mut colors {
                let (helicities, helicity_chance) = summand.helicities.draw(stream, momenta);
                let (colors, color_chance) = colors.draw(stream, momenta);
                point.scale((helicity_chance * color_chance).recip());
                point.state = Some(Box::new((helicities, colors)));
            }
            if handfuls {
                point.handful = Some(summand.helicities.handful(stream, momenta).into());
            }
            if point.conditions.matched.is_some() {
                let partons = summand.partons(point.member, &self.beams);
                point.scale(self.beams.ladder_weight(&point.conditions, partons));
            }
            if let Some(bias) = &self.bias {
                point.bias = bias.at(summand.entry, summand.final_legs(point.member, momenta));
            }
        }

        if let Some(formula) = summand.formula.as_ref().filter(|_| recipe.formulas) {
            izip!(&mut sample.points, formula.sums(&sample.momenta))
                .for_each(|(it, sum)| it.value = sum);
            sample.is_settled = true;
        }
    }
}
