//! Fits the net of one step to its examples.
//!
//! Where the factor of the step goes from q₀ to q, the weight of an example goes by q₀/q. The loss
//! is the sum of a power of that, each with its emphasis.

use itertools::{Itertools, izip};

use super::examples::{POWER, Table};
use super::net::{HIDDEN, Net, layer};
use crate::columns::single::{self, Single, exp2, log2};
use crate::columns::{LANES, each_lane, lanes, vectorized};
use crate::sampling::Stream;

/// The times that a net sees each example.
const EPOCHS: usize = 3;

/// How strongly the mean of the factors is drawn to 1. The loss does not see it, so it would drift
/// until the factors are all at their limit.
const PULL: f32 = 0.02;

/// An example's part of the loss grows by at most so many powers of two.
const MOST_LIFT: f32 = 4.0;

/// One block of examples in so many is kept for the test.
const TESTED: usize = 8;

/// What Adam (Kingma and Ba, arXiv:1412.6980) keeps of its mean slopes, and of their squares.
const MEMORY: [f32; 2] = [0.9, 0.99];

/// A clue that varies less is not stretched further.
const LEAST_SPREAD: f32 = 0.2;

/// The examples of a step in columns, with clues of mean 0 and spread 1.
pub(super) struct Course {
    clues: usize,
    cells: usize,
    width: usize,
    /// For each block, a column for each entry of a [`Table`]'s row.
    columns: Vec<Single>,
    /// The mean and the spread that each clue had.
    scales: Vec<[f32; 2]>,
}

/// What one block gives on its way through a net.
struct Pass {
    hidden: Vec<Single>,
    factors: Vec<Single>,
    /// The slopes of the gain in the sums of the hidden units, and in those of the outputs.
    inner: Vec<Single>,
    outer: Vec<Single>,
}

impl Course {
    pub fn new(table: &Table) -> Self {
        let (clues, cells, width) = (table.clues, table.cells, table.width());
        let mut columns = vec![Single::of(0.0); table.count() / LANES * width];
        let mut rows = table.rows();
        for block in columns.chunks_mut(width) {
            for (lane, row) in (0..LANES).zip(&mut rows) {
                block.iter_mut().zip(row).for_each(|(column, &value)| column[lane] = value);
            }
        }
        let mut scales = vec![[0.0, 1.0]; clues];
        for (clue, scale) in scales.iter_mut().enumerate().skip(1) {
            let all = columns.iter().skip(clue).step_by(width);
            let count = (all.len() * LANES) as f32;
            let mean =
                single::weighted(all.clone().map(|it| (1.0, it))).iter().sum::<f32>() / count;
            let square = single::products(all.map(|it| [it, it])).iter().sum::<f32>() / count;
            let spread = (square - mean * mean).sqrt().max(LEAST_SPREAD);
            for column in columns.iter_mut().skip(clue).step_by(width) {
                each_lane!(|i| column[i] = (column[i] - mean) / spread);
            }
            *scale = [mean, spread];
        }
        Self { clues, cells, width, columns, scales }
    }

    /// Trains a net, in steps that fall from `rate` to nothing. Gives by how much its loss is
    /// under that of no net, as the examples show that it has not seen.
    pub fn teach(&self, net: &mut Net, rate: f32) -> f64 {
        let blocks = self.columns.chunks(self.width).collect_vec();
        let (tested, taught) = blocks.split_at(blocks.len().div_ceil(TESTED));
        let [hidden, outputs] = [HIDDEN, self.cells].map(|count| vec![Single::of(1.0); count]);
        let mut pass =
            Pass { inner: hidden.clone(), outer: outputs.clone(), hidden, factors: outputs };
        for row in net.inner.chunks_mut(self.clues) {
            for (clue, [mean, spread]) in self.scales.iter().enumerate().skip(1) {
                row[0] += row[clue] * mean;
                row[clue] *= spread;
            }
        }
        let (mut inner, mut outer) = (Adam::new(&net.inner), Adam::new(&net.outer));
        let steps = EPOCHS * taught.len();
        let mut turned = net.outer.clone();
        for (step, block) in taught.iter().cycle().take(steps).enumerate() {
            self.forward(net, block, &mut pass);
            for (cell, row) in net.outer.chunks(HIDDEN).enumerate() {
                let column = turned[cell..].iter_mut().step_by(self.cells);
                column.zip(row).for_each(|(turned, &weight)| *turned = weight);
            }
            layer(&turned, &pass.outer, &mut pass.inner, |sum| sum);
            for (slope, value) in pass.inner.iter_mut().zip(&pass.hidden) {
                each_lane!(|i| slope[i] = if value[i] > 0.0 { slope[i] } else { 0.0 });
            }
            let rate = rate * (1.0 - step as f32 / steps as f32);
            inner.step(&mut net.inner, &pass.inner[1..], &block[..self.clues], rate);
            outer.step(&mut net.outer, &pass.outer, &pass.hidden, rate);
        }
        let gains = tested.iter().flat_map(|block| self.forward(net, block, &mut pass).0);
        let gain = gains.map(f64::from).sum::<f64>() * blocks.len() as f64 / tested.len() as f64;
        self.unscale(net);
        gain
    }

    /// A net that has learned nothing.
    pub fn fresh(&self, stream: &mut Stream) -> Net {
        let mut net = Net::new(self.clues, self.cells, stream);
        self.unscale(&mut net);
        net
    }

    /// Makes a net for these clues one for clues as they come.
    fn unscale(&self, net: &mut Net) {
        for row in net.inner.chunks_mut(self.clues) {
            for (clue, [mean, spread]) in self.scales.iter().enumerate().skip(1) {
                row[clue] /= spread;
                row[0] -= row[clue] * mean;
            }
        }
    }

    /// Takes a block as far as the slopes of the outputs, and gives the gains of its examples.
    fn forward(&self, net: &Net, block: &[Single], pass: &mut Pass) -> Single {
        let (clues, rest) = block.split_at(self.clues);
        let (chances, [place, weight, old]) =
            (&rest[..self.cells], [0, 1, 2].map(|n| &rest[self.cells + n]));
        net.run(clues, &mut pass.hidden, &mut pass.factors);
        let (mut own, mut whole) = (Single::of(0.0), Single::of(0.0));
        for (cell, (factor, chance, near)) in
            izip!(&pass.factors, chances, &mut pass.outer).enumerate()
        {
            each_lane!(|i| {
                let share = 1.0 - (place[i] - cell as f32).abs();
                near[i] = if share > 0.0 { share * factor[i] } else { 0.0 };
                own[i] += near[i];
                whole[i] += chance[i] * factor[i];
            });
        }
        let [without, with] = [old, &lanes!(|i| old[i] * whole[i] / own[i])].map(|ratio| {
            lanes!(|i| weight[i] * exp2((POWER as f32 * log2(ratio[i])).min(MOST_LIFT)))
        });
        let gains = lanes!(|i| (without[i] - with[i]) / POWER as f32);
        each_lane!(|i| {
            let pull = 1.0 + PULL * log2(whole[i]);
            (own[i], whole[i]) = (with[i] / own[i], pull * with[i] / whole[i]);
        });
        for (factor, chance, slope) in izip!(&pass.factors, chances, &mut pass.outer) {
            each_lane!(|i| slope[i] = slope[i] * own[i] - chance[i] * factor[i] * whole[i]);
        }
        gains
    }
}

/// What moves the weights of one layer.
struct Adam {
    slopes: Vec<f32>,
    means: Vec<f32>,
    squares: Vec<f32>,
    /// What the squares add up to where each is 1.
    seen: f32,
}

impl Adam {
    fn new(weights: &[f32]) -> Self {
        let zeros = vec![0.0; weights.len()];
        Self { slopes: zeros.clone(), means: zeros.clone(), squares: zeros, seen: 0.0 }
    }

    /// A step uphill, where the sums of a layer with these `inputs` have these slopes.
    fn step(&mut self, weights: &mut [f32], of_sums: &[Single], inputs: &[Single], rate: f32) {
        let (Self { slopes, means, squares, seen }, [first, second]) = (self, MEMORY);
        *seen = second * *seen + (1.0 - second);
        let rate = rate * seen.sqrt();
        vectorized(
            #[inline(always)]
            || {
                for (row, of_sum) in slopes.chunks_exact_mut(inputs.len()).zip(of_sums) {
                    for (slope, input) in row.iter_mut().zip(inputs) {
                        *slope = dot(of_sum, input);
                    }
                }
                for (((weight, &slope), mean), square) in
                    weights.iter_mut().zip(&*slopes).zip(means).zip(squares)
                {
                    // The constants keep an idle weight clear of subnormal numbers, and of 0/0.
                    *mean = first * *mean + (1.0 - first) * slope + 1e-20;
                    *square = second * *square + (1.0 - second) * slope * slope + 1e-6;
                    *weight += rate * *mean / square.sqrt();
                }
            },
        )
    }
}

/// Σ a b over the lanes, in halves. The black box keeps the compiler from taking the vectors apart.
#[inline(always)]
fn dot(a: &Single, b: &Single) -> f32 {
    #[inline(always)]
    fn halved<const N: usize>(all: &[f32]) -> [f32; N] {
        let mut sums = [0.0; N];
        for lane in 0..N {
            sums[lane] = all[lane] + all[N + lane];
        }
        sums
    }
    let mut sums = [0.0; LANES];
    for lane in 0..LANES {
        sums[lane] = a[lane] * b[lane];
    }
    let sums = halved::<8>(&halved::<16>(&halved::<{ LANES / 2 }>(&sums)));
    halved::<1>(&halved::<2>(&halved::<4>(&std::hint::black_box(sums))))[0]
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::columns::Column;
    use crate::sampling::stream;
    use crate::sampling::vegas::Examples;

    /// The second clue tilts the points towards the first of eight options or the last.
    #[test]
    fn a_long_training_keeps_the_factors_around_one() {
        let (mut stream, mut examples) = (stream(&[1]), Examples::default());
        let mut clues = [Single::of(1.0); 2];
        for _ in 0..200 {
            clues[1] = Column([0; LANES].map(|_| stream.random_range(-1.0..1.0)));
            let lanes = (0..LANES).map(|lane| {
                let place = stream.random_range(0.0..1.0_f64).powf(f64::from(clues[1][lane]).exp());
                (lane, [(8.0 * place).floor(), stream.random_range(0.05..1.0_f64).recip(), 1.0])
            });
            examples.add((0, 0), &clues, &[Column::of(0.125); 8], lanes);
        }
        let course = Course::new(&examples.tables[&(0, 0)]);
        let mut net = course.fresh(&mut stream);
        let gains = (0..40).map(|_| course.teach(&mut net, 0.02)).collect_vec();
        assert!(gains[39] > 0.5 * gains[0] && gains[0] > 0.0, "{gains:?}");

        let (mut hidden, mut factors) = ([Single::of(1.0); HIDDEN], [Single::of(0.0); 8]);
        net.run(&clues, &mut hidden, &mut factors);
        let means = single::weighted(factors.iter().map(|it| (0.125, it)));
        assert!(means.iter().all(|mean| mean.log2().abs() < 1.0), "{means:?}");
    }
}
