//! One axis of VEGAS: a step function on (0, 1) whose steps move to where the integrand is.

use serde::{Deserialize, Serialize};

/// The bins of a grid.
pub(super) const BINS: usize = 24;

/// No bin's density falls below this, so no region is ever given up.
const DENSITY_FLOOR: f64 = 0.005;

/// A piecewise constant probability density.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Grid {
    edges: [f64; BINS + 1],
    /// The probability below each edge.
    below: [f64; BINS + 1],
}

impl Default for Grid {
    fn default() -> Self {
        let edges = std::array::from_fn(|edge| edge as f64 / BINS as f64);
        let below = edges;
        Self { edges, below }
    }
}

impl Grid {
    /// Maps a uniform number to a point and its bin.
    #[inline]
    pub fn map(&self, uniform: f64) -> (f64, usize) {
        interpolate(&self.below, &self.edges, uniform)
    }

    #[inline]
    pub fn density(&self, x: f64) -> f64 {
        self.height(locate(&self.edges, x))
    }

    /// The density in a bin.
    #[inline]
    pub fn height(&self, bin: usize) -> f64 {
        self.probability(bin) / self.width(bin)
    }

    pub fn probability(&self, bin: usize) -> f64 {
        self.below[bin + 1] - self.below[bin]
    }

    fn width(&self, bin: usize) -> f64 {
        self.edges[bin + 1] - self.edges[bin]
    }

    /// Multiplies each bin's probability by a factor, and moves the edges.
    pub fn refine(&mut self, factor: impl Fn(usize) -> f64) {
        let mut below = [0.0; BINS + 1];
        for bin in 0..BINS {
            let wanted = self.probability(bin) * factor(bin);
            below[bin + 1] = below[bin] + wanted.max(DENSITY_FLOOR * self.width(bin));
        }
        let below = below.map(|part| part / below[BINS]);
        // Bins of equal probability would cover a steep tail with one wide step, and the weights
        // at its inner end would spoil the unweighting. So half of the bins follow the width.
        let share = std::array::from_fn(|edge| 0.5 * (below[edge] + self.edges[edge]));
        let old = std::mem::take(self);
        for edge in 1..BINS {
            let quantile = edge as f64 / BINS as f64;
            self.edges[edge] = interpolate(&share, &old.edges, quantile).0;
            self.below[edge] = interpolate(&share, &below, quantile).0;
        }
    }

    /// Whether this is a density: a stored grid may have been edited.
    pub fn is_valid(&self) -> bool {
        let spans =
            |x: &[f64; BINS + 1]| x[0] == 0.0 && x[BINS] == 1.0 && x.is_sorted_by(|a, b| a < b);
        spans(&self.edges) && spans(&self.below)
    }
}

/// Finds the group of four bins, and then the bin, without a branch.
#[inline]
fn locate(nodes: &[f64; BINS + 1], x: f64) -> usize {
    let group = 4 * (1..BINS / 4).filter(|group| nodes[4 * group] <= x).count();
    group + (1..4).filter(|bin| nodes[group + bin] <= x).count()
}

#[inline]
fn interpolate(from: &[f64; BINS + 1], to: &[f64; BINS + 1], x: f64) -> (f64, usize) {
    let bin = locate(from, x);
    let fraction = (x - from[bin]) / (from[bin + 1] - from[bin]);
    (to[bin] + fraction * (to[bin + 1] - to[bin]), bin)
}
