//! Weighted points, and how they are to be drawn.

use cfqcd_runtime::{Colors, Helicities, Momentum};

use super::adaptation::Adaptation;
use super::cost::Method;
use crate::beams::Conditions;
use crate::phase_space::{Block, Drawn, Manner, Origin, Partial};
use crate::sampling::Handful;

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
    /// While surrogates are fitted: its row, which ends with the logarithm of what they know of its weight.
    pub(super) example: Option<Box<[f64]>>,
    /// `None` if its weight has the whole density.
    pub(super) partial: Option<Partial>,
    pub conditions: Conditions,
    pub alpha_s: f64,
    /// The factor that its weight has from the couplings of a matched history.
    pub(super) branching_weight: f64,
    /// Its subprocess, drawn by the parton luminosities.
    pub member: usize,
    /// Where they are sampled.
    pub state: Option<Box<(Helicities, Colors)>>,
    /// Where the helicities alone are. Once the point is evaluated, it has one left.
    pub(super) handful: Option<Box<Handful>>,
    pub origin: Origin,
    /// Whether its value changes with the frame by more than it should, for rounding.
    pub is_rounded: bool,
}

impl From<Drawn> for Point {
    /// It has the weight of its phase space alone.
    #[inline(always)]
    fn from(Drawn { weight, partial, x, origin }: Drawn) -> Self {
        Self {
            weight,
            negative: 0.0,
            value: 1.0,
            excess: 1.0,
            bias: 1.0,
            expected: f64::INFINITY,
            chance: 1.0,
            example: None,
            partial,
            conditions: Conditions::at(x),
            alpha_s: 0.0,
            branching_weight: 1.0,
            member: 0,
            state: None,
            handful: None,
            origin,
            is_rounded: false,
        }
    }
}

impl Point {
    /// Those that its weight is for, unless it is for all.
    pub fn helicities(&self) -> Option<Helicities> {
        self.state
            .as_ref()
            .map(|state| state.0)
            .or_else(|| Some(self.handful.as_ref()?.states.first()?.0))
    }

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
pub(crate) struct Sample {
    /// The pool whose generator drew them, and that of their summand.
    pub(super) leader: usize,
    pub(super) pool: usize,
    pub summand: usize,
    /// Whether its points have their values from a formula.
    pub(super) is_settled: bool,
    pub points: Vec<Point>,
    /// Points × legs.
    pub momenta: Vec<Momentum>,
}

/// The points of one crew in one batch, as a training needs them.
pub(super) struct Lot {
    pub leader: usize,
    pub blocks: Vec<Block>,
    /// Each with its pool.
    pub estimates: Vec<(usize, Estimates)>,
}

/// The estimated weights of the points that came to a sieve in a training.
pub(super) struct Estimates {
    pub points: Vec<(Origin, f64)>,
    /// Their sum for each summand of the pool.
    pub sums: Vec<f64>,
}

/// What one random stream gives.
#[derive(Default)]
pub(crate) struct Batch {
    pub samples: Vec<Sample>,
    pub(super) lots: Vec<Lot>,
}

impl Sample {
    /// Each point with its momenta.
    pub fn iter(&self) -> impl Iterator<Item = (&Point, &[Momentum])> {
        self.points.iter().zip(self.momenta.chunks(self.legs()))
    }

    pub fn legs(&self) -> usize {
        self.momenta.len().checked_div(self.points.len()).unwrap_or(1)
    }

    /// Keeps the points that pass a test, which may change them.
    #[inline(always)]
    pub(super) fn retain(&mut self, mut test: impl FnMut(&mut Point, &[Momentum]) -> bool) {
        let (legs, mut read, mut kept) = (self.legs(), 0, 0);
        self.points.retain_mut(|point| {
            let passes = test(point, &self.momenta[read..][..legs]);
            if passes && kept < read {
                self.momenta.copy_within(read..read + legs, kept);
            }
            (read, kept) = (read + legs, kept + if passes { legs } else { 0 });
            passes
        });
        self.momenta.truncate(kept);
    }
}

/// How to draw a batch.
#[derive(Clone, Copy)]
pub(crate) struct Recipe<'a> {
    pub adaptation: &'a Adaptation,
    pub method: Method,
    pub points: usize,
    pub training: bool,
    /// Whether surrogates learn from its points.
    pub fitting: bool,
    pub manner: Manner,
    /// Whether a handful of helicities may stand for the exact sum.
    pub handfuls: bool,
    /// Whether a closed formula may stand for the kernels.
    pub formulas: bool,
    /// Each summand of a pool gets at least this part of an even share of its points.
    pub even: f64,
    pub sieve: Option<Sieve>,
}

/// The estimate from which every point passes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Sieve {
    /// This one, in every pool.
    At(f64),
    /// This many times the mean estimate of the pool.
    Relative(f64),
}
