//! Adaptive importance sampling of continuous variables (VEGAS), of discrete choices, and of how they
//! go together (`guide/`).
//!
//! Whatever it learns, every variable keeps a floor of density, and every option a share of the
//! chance that it had before any training. So no region is ever given up.

mod dice;
mod grid;
mod guide;
mod lesson;
mod scout;
mod search;
mod starts;
mod walk;

use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use crate::columns::math::{max, min};
use crate::columns::tables::{Found, look_up};
use crate::columns::{Column, Mask, Picks, each_lane, lanes};
pub(crate) use dice::Dice;
use grid::Grid;
pub(crate) use guide::Examples;
use guide::Guide;
use lesson::Pace;
pub(crate) use lesson::{Goal, Lesson, Scores};
pub(crate) use scout::Set;
pub(crate) use walk::Walk;

/// The least density of a variable between 0 and 1.
const DENSITY_FLOOR: f64 = 0.005;

/// The odds of an option stay within this factor of 1.
const ODDS_LIMIT: f64 = 300.0;

/// The floors of a sampler that has learned nothing are this many times the usual ones.
pub(crate) const FIRST_CAUTION: f64 = 5.0;

/// While they are this many times the usual ones or more, the grids have yet to find their shapes.
const YOUNG: f64 = 3.0;

/// The number of a grid in its [`Vegas`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Axis(usize);

impl Axis {
    /// One that is flat, and stays so. All lanes of a block use it, or none.
    pub const FLAT: Self = Self(0);
}

/// The number of a factor of an option's probability in its [`Vegas`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Odds(usize);

impl std::ops::Add<usize> for Axis {
    type Output = Self;

    #[inline(always)]
    fn add(self, offset: usize) -> Self {
        Self(self.0 + offset)
    }
}

impl std::ops::Add<usize> for Odds {
    type Output = Self;

    #[inline(always)]
    fn add(self, offset: usize) -> Self {
        Self(self.0 + offset)
    }
}

/// One option of a choice. Its learned probability is in proportion to `prior` times all its
/// odds. Each of those may be the first of several, of which a lane picks one.
pub(crate) struct Candidate<'a, const FACTORS: usize> {
    pub prior: Column,
    pub odds: [(Odds, Option<&'a Picks>); FACTORS],
}

/// A choice among some options.
pub(crate) struct Choice<'a, const FACTORS: usize> {
    pub options: Vec<Candidate<'a, FACTORS>>,
    /// The share of the points that go by the priors alone.
    pub floor: f64,
}

impl Choice<'_, 1> {
    /// One whose priors are the same in all lanes.
    pub fn plain(first: Odds, priors: impl IntoIterator<Item = f64>, floor: f64) -> Self {
        let option = |(option, prior)| Candidate {
            prior: Column::of(prior),
            odds: [(first + option, None)],
        };
        Self { options: priors.into_iter().enumerate().map(option).collect(), floor }
    }
}

/// All that one family of subprocesses has learned.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Vegas {
    /// Most of those of rare channels stay as they started, and are kept once.
    grids: Vec<Arc<Grid>>,
    odds: Vec<f64>,
    /// What all floors are multiplied by.
    caution: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    scout: Option<Box<Self>>,
    /// Whether it has had its scout from the start, and so may be quick to leave holes.
    #[serde(default)]
    is_swift: bool,
    #[serde(default, skip_serializing_if = "Guide::is_empty")]
    guide: Guide,
}

impl Default for Vegas {
    fn default() -> Self {
        Self {
            grids: vec![Grid::of(|_| 1.0, 0.0).into()],
            odds: Vec::new(),
            caution: FIRST_CAUTION,
            scout: None,
            is_swift: false,
            guide: Guide::default(),
        }
    }
}

impl Vegas {
    /// Adds flat grids and returns the first.
    pub fn add_axes(&mut self, count: usize) -> Axis {
        static FLAT: LazyLock<Arc<Grid>> = LazyLock::new(|| fresh_grid(|_| 1.0));
        self.add_grids(count, FLAT.clone())
    }

    /// Adds grids that start in proportion to `shape`, and returns the first.
    pub fn add_shaped(&mut self, count: usize, shape: impl Fn(f64) -> f64) -> Axis {
        if count == 0 { self.add_axes(0) } else { self.add_grids(count, fresh_grid(shape)) }
    }

    fn add_grids(&mut self, count: usize, grid: Arc<Grid>) -> Axis {
        let first = self.grids.len();
        self.grids.resize(first + count, grid);
        Axis(first)
    }

    /// Adds even odds and returns the first.
    pub fn add_odds(&mut self, count: usize) -> Odds {
        let first = self.odds.len();
        self.odds.resize(first + count, 1.0);
        Odds(first)
    }

    /// Whether this is a valid adaptation of the variables of `fresh`.
    pub fn fits(&self, fresh: &Self) -> bool {
        (self.grids.len(), self.odds.len()) == (fresh.grids.len(), fresh.odds.len())
            && self.grids[0] == fresh.grids[0]
            && self.odds.iter().chain([&self.caution]).all(|&odds| odds > 0.0)
            && self.scout.as_ref().is_none_or(|scout| scout.fits(fresh))
    }

    pub fn has_guide(&self) -> bool {
        !self.guide.is_empty()
    }

    /// Whether it is in the first half of a training. Hard cuts leave no time for that.
    pub fn is_young(&self) -> bool {
        !self.has_scout() && (YOUNG..=FIRST_CAUTION).contains(&self.caution)
    }

    /// The density of each lane on its axis. Rounding may have put `x` just outside 0 to 1.
    #[inline(always)]
    pub fn density(&self, axis: impl Fn(usize) -> Axis, x: &Column) -> Column {
        self.densities(&lanes!(|i| axis(i).0 as u32), u64::MAX, x)
    }

    /// The same on one axis, in a few lanes alone.
    pub fn density_where(&self, lanes: &Mask, axis: Axis, x: &Column) -> Column {
        self.densities(&Column::of(axis.0 as u32), lanes.bits(), x)
    }

    fn densities(&self, axes: &Column<u32>, open: u64, x: &Column) -> Column {
        let (x, mut found) = (lanes!(|i| min(max(x[i], 0.0), 1.0)), Found::new());
        search::find(&self.grids, (axes, open), &x, Grid::by_place, &mut found);
        let [edge, height, slope] = &found.entries;
        lanes!(|i| f64::from(height[i]) + f64::from(slope[i]) * (x[i] - f64::from(edge[i])))
    }

    /// The probability of each option.
    pub fn chances<const FACTORS: usize>(&self, choice: &Choice<FACTORS>) -> Vec<Column> {
        if choice.options.len() == 1 {
            return vec![Column::of(1.0)];
        }
        let mut chances: Vec<Column> = choice.options.iter().map(|option| option.prior).collect();
        let mut totals = [Column::of(0.0); 2];
        for (weight, Candidate { prior, odds }) in chances.iter_mut().zip(&choice.options) {
            let mut common = 1.0;
            for &(first, picks) in odds {
                let odds = &self.odds[first.0..];
                match picks {
                    Some(picks) => {
                        let odds = look_up(odds, picks);
                        each_lane!(|i| weight[i] *= odds[i]);
                    }
                    None => common *= odds[0],
                }
            }
            each_lane!(|i| {
                weight[i] *= common;
                totals[0][i] += weight[i];
                totals[1][i] += prior[i];
            });
        }
        let floor = (choice.floor * self.caution).min(0.5);
        let [learned, fixed] = &lanes!(|i| [(1.0 - floor) / totals[0][i], floor / totals[1][i]]);
        for (chance, Candidate { prior, .. }) in chances.iter_mut().zip(&choice.options) {
            each_lane!(|i| chance[i] = chance[i] * learned[i] + prior[i] * fixed[i]);
        }
        chances
    }

    /// Moves the probabilities towards the cells that saw more than was expected, and multiplies
    /// the floors by `caution` from now on. A guide does not outlast the grids that it was made for.
    pub fn learn(&mut self, lesson: &Lesson, goal: Goal, caution: f64) {
        self.teach_scout(lesson, goal);
        match &lesson.examples {
            Some(examples) => self.guide.learn(examples),
            None => self.guide = Guide::default(),
        }
        self.follow(lesson, goal, caution, if self.is_swift { Pace::SWIFT } else { Pace::STEADY });
    }

    fn follow(&mut self, lesson: &Lesson, goal: Goal, caution: f64, pace: Pace) {
        self.caution = caution;
        for (axis, sums) in lesson.axes() {
            let grid = &mut self.grids[axis];
            let factors = sums.factors(&grid.shares(), goal, pace);
            *grid = grid.refined(|node| factors[node], caution * DENSITY_FLOOR).into();
        }
        for (odds, factor) in self.odds.iter_mut().zip(lesson.factors_of_odds(goal, pace)) {
            *odds = (*odds * factor).clamp(ODDS_LIMIT.recip(), ODDS_LIMIT);
        }
    }
}

fn fresh_grid(shape: impl Fn(f64) -> f64) -> Arc<Grid> {
    Grid::of(|x| shape(x) + 1e-6, FIRST_CAUTION * DENSITY_FLOOR).into()
}
