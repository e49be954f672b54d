//! The densities and the coupling of a block of points, as far as an estimate needs them.
//!
//! They are interpolated linearly in a table whose knots are the numbers with a short mantissa. So
//! the bits of a number give its cell and its place there, without a logarithm or a search.

use cfqcd_cards::Scale;
use cfqcd_generator::Sides;
use cfqcd_pdf::{Flavors, GLUON, PHOTON};

use super::{Beams, LEAST_CLUSTERED};
use crate::columns::math::max;
use crate::columns::single::Single;
use crate::columns::{self, Column, LANES, each_lane, lanes, vectorized};

/// No density is taken for less than this share of the gluon's: at the true scale it may be there.
const FLOOR: f64 = 1e-4;

/// The knots in x/(1 − x), and those in GeV.
const FRACTIONS: Knots = Knots { first: 1.0 / (1 << 28) as f32, octaves: 34, bits: 3 };
const SCALES: Knots = Knots { first: 1.0, octaves: 16, bits: 1 };

#[derive(Default)]
pub(crate) struct Rough {
    pub(super) densities: Box<[[Single; PHOTON + 1]; 2]>,
    /// The binary logarithm of α_s.
    pub log_alpha_s: Single,
}

/// The numbers with so many `bits` of mantissa, from a power of two on.
struct Knots {
    first: f32,
    octaves: u32,
    bits: u32,
}

impl Knots {
    const fn count(&self) -> usize {
        (self.octaves << self.bits) as usize + 1
    }

    /// What the bits of a number grow by from one knot to the next.
    const fn step(&self) -> u32 {
        1 << (f32::MANTISSA_DIGITS - 1 - self.bits)
    }

    fn all(&self) -> impl Iterator<Item = f64> {
        let bits = (self.first.to_bits()..).step_by(self.step() as usize).take(self.count());
        bits.map(|bits| f32::from_bits(bits).into())
    }

    /// The knot before a value, which is held between the ends, and the weight of the next one.
    #[inline(always)]
    fn locate(&self, value: f64) -> (usize, f32) {
        let last = (self.octaves << self.bits) * self.step() - 1;
        let bits = (value as f32).to_bits().saturating_sub(self.first.to_bits()).min(last);
        ((bits / self.step()) as usize, (bits % self.step()) as f32 / self.step() as f32)
    }
}

pub(super) struct Table {
    /// By the scale, then by the fraction. Empty without a PDF.
    densities: Vec<[f32; PHOTON + 1]>,
    log_alpha_s: Vec<f32>,
}

impl Table {
    fn new(beams: &Beams) -> Self {
        let floored = |own: Flavors| own.map(|it| (it.abs() + FLOOR * own[GLUON].abs()) as f32);
        let rows = beams.pdf.iter().flat_map(|pdf| SCALES.all().map(|scale| pdf.of_x(scale)));
        let row = |of_x| FRACTIONS.all().map(|ratio| ratio / (1.0 + ratio)).map(of_x);
        let log_alpha_s = |scale| beams.alpha_s.at(scale).min(1.0).log2() as f32;
        Self {
            densities: rows.flat_map(row).map(floored).collect(),
            log_alpha_s: SCALES.all().map(log_alpha_s).collect(),
        }
    }

    /// Those at a `ratio` x/(1 − x).
    #[inline(always)]
    fn densities(&self, ratio: f64, scale: f64) -> [f32; PHOTON + 1] {
        let ((column, right), (row, up)) = (FRACTIONS.locate(ratio), SCALES.locate(scale));
        let mut sum = [0.0; PHOTON + 1];
        for (row, height) in [(row, 1.0 - up), (row + 1, up)] {
            let knots = &self.densities[row * FRACTIONS.count() + column..][..2];
            for (knot, weight) in knots.iter().zip([height * (1.0 - right), height * right]) {
                sum.iter_mut().zip(knot).for_each(|(sum, own)| *sum += weight * own);
            }
        }
        sum
    }

    #[inline(always)]
    fn log_alpha_s(&self, scale: f64) -> f32 {
        let (knot, next) = SCALES.locate(scale);
        (1.0 - next) * self.log_alpha_s[knot] + next * self.log_alpha_s[knot + 1]
    }
}

impl Beams {
    /// Those of a block of points, from their momentum fractions and the momenta of their legs.
    /// H_T/2 stands in for a clustered scale.
    pub fn rough(
        &self,
        x: [&Column; 2],
        legs: &[[Column; 4]],
        sides: Sides,
        masses: &[f64],
    ) -> Rough {
        let (mut rough, table) = (Rough::default(), self.table.get_or_init(|| Table::new(self)));
        let mut ht = Column::of(0.0);
        for ([_, x, y, _], mass) in sides.finals(legs).iter().zip(sides.finals(masses)) {
            each_lane!(|i| ht[i] += (x[i] * x[i] + y[i] * y[i] + mass * mass).sqrt());
        }
        let value = |scale| match scale {
            Scale::Fixed(scale) => Column::of(scale),
            Scale::Ht(factor) => lanes!(|i| factor * ht[i]),
            Scale::Clustered(factor) => {
                lanes!(|i| factor * max(0.5 * ht[i], 2.0 * LEAST_CLUSTERED))
            }
            Scale::Shat(factor) => {
                let total = |mu: usize| columns::sum(sides.finals(legs).iter().map(|leg| &leg[mu]));
                let (e, z) = (total(0), total(3));
                lanes!(|i| factor * ((e[i] - z[i]) * (e[i] + z[i])).sqrt())
            }
        };
        let (mu_r, mu_f) = (value(self.scale.mu_r), value(self.scale.mu_f));
        let ratios = lanes!(|i| [x[0][i] / (1.0 - x[0][i]), x[1][i] / (1.0 - x[1][i])]);
        vectorized(
            #[inline(always)]
            || {
                for lane in 0..LANES {
                    for (beam, columns) in rough.densities.iter_mut().enumerate() {
                        let own = match self.pdf.is_some() && self.kinds[beam].is_hadron() {
                            true => table.densities(ratios[beam][lane], mu_f[lane]),
                            false => [1.0; PHOTON + 1],
                        };
                        columns.iter_mut().zip(own).for_each(|(column, own)| column[lane] = own);
                    }
                    rough.log_alpha_s[lane] = table.log_alpha_s(mu_r[lane]);
                }
            },
        );
        rough
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn the_bits_of_a_number_give_its_place_between_the_knots() {
        for knots in [FRACTIONS, SCALES] {
            let all = knots.all().collect_vec();
            for (knot, (low, high)) in all.iter().tuple_windows().enumerate() {
                assert_eq!(knots.locate(0.75 * low + 0.25 * high), (knot, 0.25));
            }
            assert_eq!(knots.locate(0.0), (0, 0.0));
            assert_eq!(knots.locate(f64::INFINITY).0, all.len() - 2);
        }
    }
}
