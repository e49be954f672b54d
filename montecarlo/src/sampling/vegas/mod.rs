//! Adaptive importance sampling of continuous variables (VEGAS) and of discrete choices.
//!
//! Both learn by one rule. Every bin and every option is a *cell*. Training compares the weight
//! that was *seen* in a cell with the weight *expected* from its probability, and scales the
//! probability by the ratio.

mod grid;

use std::f64::consts::PI;

use rand::Rng;
use rand::distr::Open01;
use serde::{Deserialize, Serialize};

use super::random::{Stream, pick};
use grid::{BINS, Grid};

/// The odds of an option stay within this factor of 1, so none is ever given up.
const ODDS_LIMIT: f64 = 20.0;

/// The number of a grid in its [`Vegas`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Axis(usize);

/// The number of a factor of an option's probability in its [`Vegas`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Odds(usize);

impl std::ops::Add<usize> for Axis {
    type Output = Self;

    fn add(self, offset: usize) -> Self {
        Self(self.0 + offset)
    }
}

impl std::ops::Add<usize> for Odds {
    type Output = Self;

    fn add(self, offset: usize) -> Self {
        Self(self.0 + offset)
    }
}

/// All that one subprocess has learned.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Vegas {
    grids: Vec<Grid>,
    odds: Vec<f64>,
}

impl Vegas {
    /// Adds flat grids and returns the first.
    pub fn add_axes(&mut self, count: usize) -> Axis {
        let first = self.grids.len();
        self.grids.resize(first + count, Grid::default());
        Axis(first)
    }

    /// Adds grids that start as a power of a sine, and returns the first.
    pub fn add_bumps(&mut self, count: usize, power: i32) -> Axis {
        let first = self.add_axes(count);
        for grid in &mut self.grids[first.0..] {
            grid.refine(|bin| (PI * (bin as f64 + 0.5) / BINS as f64).sin().powi(power));
        }
        first
    }

    /// Adds even odds and returns the first.
    pub fn add_odds(&mut self, count: usize) -> Odds {
        self.add_uneven_odds(std::iter::repeat_n(1.0, count))
    }

    /// Adds odds that start at these values, and returns the first.
    pub fn add_uneven_odds(&mut self, values: impl IntoIterator<Item = f64>) -> Odds {
        let first = self.odds.len();
        self.odds.extend(values);
        Odds(first)
    }

    /// Whether this is a valid adaptation of the variables of `fresh`.
    pub fn fits(&self, fresh: &Self) -> bool {
        (self.grids.len(), self.odds.len()) == (fresh.grids.len(), fresh.odds.len())
            && self.grids.iter().all(Grid::is_valid)
            && self.odds.iter().all(|&odds| odds > 0.0)
    }

    /// Moves the probabilities towards the cells that saw more than was expected.
    pub fn learn(&mut self, lesson: &Lesson, goal: Goal) {
        if !lesson.squares.is_normal() {
            return;
        }
        // The size of the contributions that dominate. Added to both sides of the ratio, it keeps
        // a few large weights from tearing the grids apart.
        let noise = 2.0 * lesson.squares / lesson.sum;
        let factor = |seen: f64, expected: f64| goal.step((seen + noise) / (expected + noise));
        for (grid, seen) in self.grids.iter_mut().zip(lesson.bins.chunks(BINS)) {
            let (old, total) = (grid.clone(), seen.iter().sum::<f64>());
            let smooth = |value: &dyn Fn(usize) -> f64, bin: usize| {
                value(bin) + 0.25 * (value(bin.max(1) - 1) + value((bin + 1).min(BINS - 1)))
            };
            grid.refine(|bin| {
                let expected = total * smooth(&|bin| old.probability(bin), bin);
                factor(smooth(&|bin| seen[bin], bin), expected)
            });
        }
        for (odds, &[seen, expected]) in self.odds.iter_mut().zip(&lesson.options) {
            *odds = (*odds * factor(seen, expected)).clamp(1.0 / ODDS_LIMIT, ODDS_LIMIT);
        }
    }
}

/// What training aims at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Half the way to the shape. Many points count for this, even at the very start.
    Outline,
    /// A density like the integrand. This is robust far from the optimum.
    Shape,
    /// The least variance.
    Variance,
    /// Few large weights, which is what the unweighting needs.
    Tail,
}

impl Goal {
    fn score(self, weight: f64) -> f64 {
        match self {
            Self::Outline => weight.abs().sqrt(),
            Self::Shape => weight.abs(),
            Self::Variance => weight * weight,
            Self::Tail => weight.powi(4),
        }
    }

    fn step(self, ratio: f64) -> f64 {
        match self {
            Self::Outline | Self::Shape => ratio,
            Self::Variance => ratio.sqrt(),
            Self::Tail => ratio.sqrt().sqrt(),
        }
    }
}

/// A cell that a point went through, or could have.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Visit {
    Bin(usize),
    Option { odds: Odds, taken: bool, chance: f64 },
}

/// The scores of training points, summed for each cell.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Lesson {
    bins: Vec<f64>,
    /// Seen and expected.
    options: Vec<[f64; 2]>,
    sum: f64,
    squares: f64,
}

impl Lesson {
    pub fn record(&mut self, vegas: &Vegas, visits: &[Visit], weight: f64, goal: Goal) {
        self.bins.resize(vegas.grids.len() * BINS, 0.0);
        self.options.resize(vegas.odds.len(), [0.0; 2]);
        let score = goal.score(weight);
        self.sum += score;
        self.squares += score * score;
        for visit in visits {
            match *visit {
                Visit::Bin(bin) => self.bins[bin] += score,
                Visit::Option { odds, taken, chance } => {
                    let [seen, expected] = &mut self.options[odds.0];
                    *seen += score * f64::from(taken);
                    *expected += score * chance;
                }
            }
        }
    }

    pub fn merge(&mut self, other: Self) {
        if self.sum == 0.0 {
            *self = other;
            return;
        }
        let mine = self.bins.iter_mut().chain(self.options.as_flattened_mut());
        let theirs = other.bins.iter().chain(other.options.as_flattened());
        mine.zip(theirs).for_each(|(mine, theirs)| *mine += theirs);
        self.sum += other.sum;
        self.squares += other.squares;
    }
}

/// One option of a choice. Its probability is proportional to `prior` times all its odds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate<const FACTORS: usize> {
    pub prior: f64,
    pub odds: [Odds; FACTORS],
}

/// Draws random variables from a [`Vegas`], and notes the cells that they visit.
pub(crate) struct Dice<'a> {
    pub vegas: &'a Vegas,
    pub stream: &'a mut Stream,
    /// `None` outside training.
    pub visits: Option<&'a mut Vec<Visit>>,
}

impl Dice<'_> {
    /// A number strictly between 0 and 1.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        self.stream.sample(Open01)
    }

    pub fn coin(&mut self) -> bool {
        self.stream.random()
    }

    /// A number between 0 and 1 with the density of the axis, and that density there.
    #[inline]
    pub fn along(&mut self, axis: Axis) -> (f64, f64) {
        let grid = &self.vegas.grids[axis.0];
        let (x, bin) = grid.map(self.uniform());
        if let Some(visits) = &mut self.visits {
            visits.push(Visit::Bin(axis.0 * BINS + bin));
        }
        (x, grid.height(bin))
    }

    #[inline]
    pub fn density(&self, axis: Axis, x: f64) -> f64 {
        self.vegas.grids[axis.0].density(x)
    }

    /// Chooses one of `chances.len()` options, and writes the probability of each to `chances`.
    #[inline]
    pub fn choose<const FACTORS: usize>(
        &mut self,
        chances: &mut [f64],
        candidate: impl Fn(usize) -> Candidate<FACTORS>,
    ) -> usize {
        for (option, chance) in chances.iter_mut().enumerate() {
            let Candidate { prior, odds } = candidate(option);
            *chance = odds.iter().fold(prior, |p, odds| p * self.vegas.odds[odds.0]);
        }
        let scale = chances.iter().sum::<f64>().recip();
        chances.iter_mut().for_each(|chance| *chance *= scale);
        let chosen = pick(chances.iter().copied(), self.uniform());
        if let Some(visits) = &mut self.visits {
            for (option, &chance) in chances.iter().enumerate().filter(|(_, p)| **p > 0.0) {
                let taken = option == chosen;
                let visit = |odds| Visit::Option { odds, taken, chance };
                visits.extend(candidate(option).odds.map(visit));
            }
        }
        chosen
    }
}
