//! A perceptron with one hidden layer, for a block of points at a time.
//!
//! Its sums have a fixed order and no fused products, so every vector path gives the same digits.

use rand::Rng;
use serde::{Deserialize, Serialize};

use crate::columns::single::{Single, exp2};
use crate::columns::{LANES, vectorized};
use crate::sampling::Stream;

/// The hidden units. The first is the constant 1.
pub(super) const HIDDEN: usize = 16;

/// An output stays within so many powers of two of 1.
const REACH: f32 = 5.0;

/// From some clues, of which the first is 1, to a positive factor for each cell of a step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Net {
    /// A row of weights for each hidden unit but the first, and one for each output.
    pub inner: Vec<f32>,
    pub outer: Vec<f32>,
}

impl Net {
    /// One whose outputs are all 1.
    pub fn new(clues: usize, cells: usize, stream: &mut Stream) -> Self {
        let size = (3.0 / clues as f32).sqrt();
        Self {
            inner: (0..(HIDDEN - 1) * clues).map(|_| stream.random_range(-size..size)).collect(),
            outer: vec![0.0; cells * HIDDEN],
        }
    }

    pub fn fits(&self, clues: usize, cells: usize) -> bool {
        (self.inner.len(), self.outer.len()) == ((HIDDEN - 1) * clues, cells * HIDDEN)
    }

    pub fn is_finite(&self) -> bool {
        self.inner.iter().chain(&self.outer).all(|weight| weight.is_finite())
    }

    /// Writes the values of the hidden units but the first, and the factors.
    pub fn run(&self, clues: &[Single], hidden: &mut [Single], factors: &mut [Single]) {
        layer(&self.inner, clues, &mut hidden[1..], |sum| if sum > 0.0 { sum } else { 0.0 });
        layer(&self.outer, hidden, factors, |sum| {
            let sum = if sum < REACH { sum } else { REACH };
            exp2(if sum > -REACH { sum } else { -REACH })
        });
    }
}

/// For each row of `weights`, a function of the weighted sum of the `inputs`.
#[inline(always)]
pub(super) fn layer(
    weights: &[f32],
    inputs: &[Single],
    outputs: &mut [Single],
    function: impl Fn(f32) -> f32,
) {
    vectorized(
        #[inline(always)]
        || {
            for (row, output) in weights.chunks_exact(inputs.len()).zip(outputs) {
                let mut sum = [0.0; LANES];
                for (weight, input) in row.iter().zip(inputs) {
                    for lane in 0..LANES {
                        sum[lane] += weight * input[lane];
                    }
                }
                for lane in 0..LANES {
                    output[lane] = function(sum[lane]);
                }
            }
        },
    )
}
