//! What training points teach.
//!
//! Grids and odds learn by one rule. Every node and every option is a *cell*. The score that was
//! *seen* in a cell is compared with the one *expected* from its probability, and the probability
//! is scaled by the ratio.
//!
//! The score is a power of the weight. A high power aims at what matters, the variance or the
//! largest weights, but rests on few points. A low one is known well even far from the optimum. So
//! each cell goes through four powers, from the lowest, and leaves the answer of one only as far
//! as the points bear out that of the next.

use serde::{Deserialize, Serialize};

use super::grid::NODES;
use super::{Choice, Examples, Vegas};
use crate::columns::{Column, LANES, Mask, Picks, lanes, vectorized};

/// How readily the cells follow their scores.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// The number of dominant scores that a cell puts down to chance. It rises more readily than it
    /// falls, since too many points cost time, but too few hide a part of the integral.
    noise_to_rise: f64,
    noise_to_fall: f64,
    /// One iteration multiplies a probability by this at the least.
    least_factor: f64,
}

impl Pace {
    /// Grids that follow their noise get holes, where the largest weights then are.
    pub const STEADY: Self = Self { noise_to_rise: 1.5, noise_to_fall: 8.0, least_factor: 0.6 };

    /// That for grids which have far to go, with a scout to fill the holes.
    pub const SWIFT: Self = Self { noise_to_rise: 0.3, noise_to_fall: 2.0, least_factor: 0.3 };
}

/// What the scores of the next nodes count for a node.
const NEIGHBOR: f64 = 0.6;

/// A number for each of the four powers.
pub(super) type Powers = [f64; 4];

/// What training aims at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The least variance: the powers go up to 2.
    Variance,
    /// Few large weights, which is what the unweighting needs: they go up to 4.
    Tail,
}

impl Goal {
    fn powers(self) -> Powers {
        match self {
            Self::Variance => [0.25, 0.5, 1.0, 2.0],
            Self::Tail => [0.5, 1.0, 2.0, 4.0],
        }
    }

    fn scores(self, weight: f64) -> Powers {
        let (root, square) = (weight.sqrt(), weight * weight);
        match self {
            Self::Variance => [root.sqrt(), root, weight, square],
            Self::Tail => [root, weight, square, square * square],
        }
    }

    /// The factor of a cell. `noise` is the size of the scores that dominate.
    fn factor(self, pace: Pace, seen: Powers, expected: Powers, noise: Powers) -> f64 {
        self.powers()
            .into_iter()
            .enumerate()
            .fold(1.0, |known: f64, (n, power)| {
                // A ratio of the powers above 1 is that power of the step.
                let squarings = 0..(power.max(1.0) as u32).ilog2();
                let known_ratio = squarings.clone().fold(known, |x, _| x * x);
                let is_more = seen[n] > expected[n] * known_ratio;
                let noise =
                    noise[n] * if is_more { pace.noise_to_rise } else { pace.noise_to_fall };
                let ratio = (seen[n] + noise * known_ratio) / (expected[n] + noise);
                if ratio.is_normal() { squarings.fold(ratio, |x, _| x.sqrt()) } else { known }
            })
            .max(pace.least_factor)
    }
}

/// The scores of the lanes of one block.
pub(crate) struct Scores {
    pub(super) lanes: [Powers; LANES],
    /// Those that have any.
    pub scored: Mask,
    pub(super) weights: Column,
}

impl Scores {
    /// Those of weights that are of the order of 1, and 0 where a lane gave no point.
    pub fn new(weights: &Column, goal: Goal) -> Self {
        Self {
            lanes: weights.map(|weight| goal.scores(weight.abs())),
            scored: Column(weights.map(|w| w != 0.0)),
            weights: *weights,
        }
    }
}

/// The scores of training points, summed for each cell.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Lesson {
    /// By the number of the axis, if a point has used it.
    axes: Vec<Option<AxisSums>>,
    options: Vec<OptionSums>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) scout: Option<Box<Self>>,
    /// Where the guide learns in place of the grids.
    #[serde(skip)]
    pub(super) examples: Option<Examples>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct AxisSums {
    seen: Vec<Powers>,
    squares: Powers,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct OptionSums {
    seen: Powers,
    expected: Powers,
    /// Those of the scores where the option could be taken, and of their squares.
    offered: Powers,
    squares: Powers,
}

#[inline(always)]
fn add(sums: &mut Powers, factor: f64, values: &Powers) {
    *sums = std::array::from_fn(|n| sums[n] + factor * values[n]);
}

fn over(a: Powers, b: Powers) -> Powers {
    std::array::from_fn(|n| a[n] / b[n])
}

impl Lesson {
    /// One that leaves the grids as they are. The odds of the classes still learn from it.
    pub fn for_guide(examples: Examples) -> Self {
        Self { examples: Some(examples), ..Self::default() }
    }

    /// Whether a stored one can be for these grids.
    pub fn fits(&self, vegas: &Vegas) -> bool {
        self.axes().all(|(axis, sums)| axis < vegas.grids.len() && sums.seen.len() == NODES)
            && self.scout.as_ref().is_none_or(|scout| scout.fits(vegas))
    }

    /// Notes a point that lies this `fraction` of the way through a bin.
    #[inline]
    pub(super) fn add_place(&mut self, axis: usize, bin: usize, fraction: f64, scores: &Powers) {
        if axis >= self.axes.len() {
            self.axes.resize(axis + 1, None);
        }
        let sums = self.axes[axis]
            .get_or_insert_with(|| AxisSums { seen: vec![[0.0; 4]; NODES], squares: [0.0; 4] });
        add(&mut sums.seen[bin], 1.0 - fraction, scores);
        add(&mut sums.seen[bin + 1], fraction, scores);
        add(&mut sums.squares, 1.0, &scores.map(|score| score * score));
    }

    /// Notes what the `active` lanes have taken, with these chances.
    pub fn add_choice<const FACTORS: usize>(
        &mut self,
        choice: &Choice<FACTORS>,
        chances: &[Column],
        picks: &Picks,
        scores: &Scores,
        active: &Mask,
    ) {
        for (number, (option, chance)) in choice.options.iter().zip(chances).enumerate() {
            let offered = lanes!(|i| scores.scored[i] & active[i] & (chance[i] > 0.0));
            for (first, offsets) in &option.odds {
                vectorized(
                    #[inline(always)]
                    || {
                        for lane in offered.lanes() {
                            let odds = first.0 + offsets.map_or(0, |offsets| offsets[lane]);
                            self.add_option(
                                odds,
                                picks[lane] == number,
                                chance[lane],
                                &scores.lanes[lane],
                            );
                        }
                    },
                );
            }
        }
    }

    /// Notes a point that had this chance to take an option.
    #[inline(always)]
    fn add_option(&mut self, odds: usize, taken: bool, chance: f64, scores: &Powers) {
        if odds >= self.options.len() {
            self.options.resize(odds + 1, OptionSums::default());
        }
        let sums = &mut self.options[odds];
        add(&mut sums.seen, taken.into(), scores);
        add(&mut sums.expected, chance, scores);
        add(&mut sums.offered, 1.0, scores);
        add(&mut sums.squares, 1.0, &scores.map(|score| score * score));
    }

    pub fn merge(&mut self, other: Self) {
        if let Some((mine, theirs)) = self.examples.as_mut().zip(other.examples) {
            mine.merge(theirs);
        }
        if let Some(theirs) = other.scout {
            self.scout.get_or_insert_default().merge(*theirs);
        }
        self.axes.resize(other.axes.len().max(self.axes.len()), None);
        for (mine, theirs) in self.axes.iter_mut().zip(other.axes) {
            match (mine, theirs) {
                (Some(mine), Some(theirs)) => {
                    mine.seen
                        .iter_mut()
                        .zip(&theirs.seen)
                        .for_each(|(sum, seen)| add(sum, 1.0, seen));
                    add(&mut mine.squares, 1.0, &theirs.squares);
                }
                (mine @ None, theirs) => *mine = theirs,
                (_, None) => {}
            }
        }
        self.options.resize(other.options.len().max(self.options.len()), OptionSums::default());
        for (mine, theirs) in self.options.iter_mut().zip(other.options) {
            add(&mut mine.seen, 1.0, &theirs.seen);
            add(&mut mine.expected, 1.0, &theirs.expected);
            add(&mut mine.offered, 1.0, &theirs.offered);
            add(&mut mine.squares, 1.0, &theirs.squares);
        }
    }

    pub(super) fn axes(&self) -> impl Iterator<Item = (usize, &AxisSums)> {
        self.axes.iter().enumerate().filter_map(|(axis, sums)| Some((axis, sums.as_ref()?)))
    }

    pub(super) fn factors_of_odds(&self, goal: Goal, pace: Pace) -> impl Iterator<Item = f64> {
        self.options.iter().map(move |sums| {
            goal.factor(pace, sums.seen, sums.expected, over(sums.squares, sums.offered))
        })
    }
}

impl AxisSums {
    /// The factor of each node, which has these `shares` of the points.
    pub fn factors(&self, shares: &[f64; NODES], goal: Goal, pace: Pace) -> [f64; NODES] {
        let mut total = [0.0; 4];
        self.seen.iter().for_each(|seen| add(&mut total, 1.0, seen));
        std::array::from_fn(|node| {
            let (mut seen, mut expected) = ([0.0; 4], [0.0; 4]);
            for (near, weight) in
                [(node.wrapping_sub(1), NEIGHBOR), (node, 1.0), (node + 1, NEIGHBOR)]
            {
                if let Some((own, share)) = self.seen.get(near).zip(shares.get(near)) {
                    add(&mut seen, weight, own);
                    add(&mut expected, weight * share, &total);
                }
            }
            goal.factor(pace, seen, expected, over(self.squares, total))
        })
    }
}
