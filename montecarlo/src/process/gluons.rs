//! The sum over the colors and helicities of four or five gluons, in closed form.
//!
//! All their amplitudes are Parke and Taylor's, and the leading colors are exact (Mangano and Parke,
//! Phys. Rep. 200 (1991) 301): N^(n−2) (N² − 1) Σ s_ij⁴ Σ 1/(s₁₂ s₂₃ … s_n1).

use std::f64::consts::PI;

use cfqcd_runtime::{Momentum, Reaction, dot};
use itertools::Itertools;

use super::has_only_gluons;

const MAX_LEGS: usize = 5;

pub(crate) struct GluonSum {
    /// The cyclic orders of the legs after the first; of an order and its reverse only one.
    orders: Vec<Vec<usize>>,
    factor: f64,
}

impl GluonSum {
    /// `None` for any other process.
    pub fn new(process: &Reaction) -> Option<Self> {
        let legs = process.legs().len();
        (has_only_gluons(process) && (4..=MAX_LEGS).contains(&legs)).then(|| {
            let orders = (1..legs).permutations(legs - 1).filter(|it| it[0] < it[legs - 2]);
            // Of four gluons, the conjugate of an amplitude is that of the other pair.
            let conjugates = if legs == 4 { 1.0 } else { 2.0 };
            let colors = 8.0 * (3.0 * 4.0 * PI).powi(legs as i32 - 2);
            let states = 256 * (1..=legs - 2).product::<usize>();
            Self { orders: orders.collect(), factor: 2.0 * conjugates * colors / states as f64 }
        })
    }

    /// What the kernels give for α_s = 1.
    pub fn at(&self, momenta: &[Momentum]) -> f64 {
        let (mut poles, mut numerator) = ([[0.0; MAX_LEGS]; MAX_LEGS], 0.0);
        for (i, j) in (1..momenta.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let s = 2.0 * dot(&momenta[i], &momenta[j]);
            (poles[i][j], poles[j][i], numerator) = (s.recip(), s.recip(), numerator + s.powi(4));
        }
        let antenna = |order: &Vec<usize>| {
            let step =
                |(last, product): (usize, f64), &leg: &usize| (leg, product * poles[last][leg]);
            let (last, product) = order.iter().fold((0, 1.0), step);
            product * poles[last][0]
        };
        self.factor * numerator * self.orders.iter().map(antenna).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use cfqcd_runtime::{Evaluator, Model, Options, RandomPoints};

    use super::*;

    #[test]
    fn it_is_the_sum_of_the_kernels() {
        let process = |text| Reaction::parse(text, &Model::default()).unwrap();
        assert!(["gg_4g", "ug_ugg"].iter().all(|it| GluonSum::new(&process(it)).is_none()));
        for process in ["gg_gg", "gg_ggg"].map(process) {
            let mut options = Options::default();
            options.alpha_s = 1.0;
            let element = Evaluator::new(&process, &options).unwrap();
            let momenta = RandomPoints::new(element.masses(), None, 1).unwrap().take(50);
            let sum = GluonSum::new(&process).unwrap();
            let points = momenta.chunks(process.legs().len());
            for (point, expected) in points.zip(element.evaluate(&momenta).unwrap()) {
                assert!(
                    (sum.at(point) / expected - 1.0).abs() < 1e-10,
                    "{process}: {}",
                    sum.at(point) / expected
                );
            }
        }
    }
}
