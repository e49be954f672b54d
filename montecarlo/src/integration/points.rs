//! Weighted points, and how they are to be drawn.

use cfqcd_runtime::{Colors, Helicities, Momentum};

use super::adaptation::Adaptation;
use super::cost::Method;
use crate::beams::Conditions;
use crate::phase_space::{Block, Origin, Slack};

/// A point inside the cuts.
#[derive(Clone)]
pub(crate) struct Point {
    /// In pb. Until the point is evaluated it lacks `value`.
    pub weight: f64,
    /// What negative parton densities would have added to it. They count as zero.
    pub(super) negative: f64,
    /// The squared matrix element, without the power of α_s that all its diagrams have.
    pub value: f64,
    /// The sum of the sizes of that for each helicity, over its own size. Only an interference has more than 1.
    pub excess: f64,
    /// How much more often the card wants events here.
    pub bias: f64,
    /// What the sieve expected of it, and its chance to pass; ∞ and 1 if there was none.
    pub expected: f64,
    pub chance: f64,
    pub conditions: Conditions,
    pub alpha_s: f64,
    /// The factor that its weight has from the couplings of a matched history.
    pub(super) branching_weight: f64,
    /// Its subprocess, drawn by the parton luminosities.
    pub member: usize,
    /// Where they are sampled.
    pub state: Option<(Helicities, Colors)>,
    pub origin: Origin,
    /// Whether its value changes with the frame by more than it should, for rounding.
    pub is_rounded: bool,
}

impl Point {
    /// What its events weigh together, without their signs.
    pub fn magnitude(&self) -> f64 {
        self.weight.abs() * self.excess
    }

    pub(super) fn scale(&mut self, factor: f64) {
        self.weight *= factor;
        self.negative *= factor;
    }
}

/// The points of one summand in one batch.
#[derive(Default)]
pub(crate) struct Sample {
    pub summand: usize,
    pub points: Vec<Point>,
    /// Points × legs.
    pub momenta: Vec<Momentum>,
    /// Where they come from.
    pub blocks: Vec<Block>,
    /// For a training, the estimated weight of each point that came to a sieve.
    pub estimates: Vec<(Origin, f64)>,
}

impl Sample {
    /// Each point with its momenta.
    pub fn iter(&self) -> impl Iterator<Item = (&Point, &[Momentum])> {
        let legs = self.momenta.len().checked_div(self.points.len()).unwrap_or(1);
        self.points.iter().zip(self.momenta.chunks(legs))
    }
}

/// How to draw a batch.
#[derive(Clone, Copy)]
pub(crate) struct Recipe<'a> {
    pub adaptation: &'a Adaptation,
    pub method: Method,
    pub points: usize,
    pub training: bool,
    /// Only a training has any.
    pub slack: Slack,
    pub sieve: Option<Sieve>,
}

/// The estimate from which every point passes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Sieve {
    /// This one, in every summand.
    At(f64),
    /// This many times the mean weight of the summand.
    Relative(f64),
}
