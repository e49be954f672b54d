//! Draws the variables of a block of points.
//!
//! Each number is a hash of the block's key and a counter. So a block can be drawn again once its
//! weights are known, which is how a training learns where its points were.

use super::grid::invert;
use super::lesson::{Lesson, Powers, Scores};
use super::{Axis, Choice, Vegas};
use crate::columns::{self, Column, LANES, Mask, Picks, each_lane, either, lanes};

/// The step and the two factors of SplitMix64 (Steele, Lea and Flood, OOPSLA 2014).
const GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;
const MIXERS: [u64; 2] = [0xbf58_476d_1ce4_e5b9, 0x94d0_49bb_1331_11eb];

pub(crate) struct Dice<'a> {
    pub vegas: &'a Vegas,
    counter: u64,
    /// The lanes that use what is drawn.
    pub active: Mask,
    pupil: Option<(&'a mut Lesson, &'a Scores)>,
}

impl<'a> Dice<'a> {
    pub fn new(vegas: &'a Vegas, key: u64) -> Self {
        Self { vegas, counter: key, active: Column::of(true), pupil: None }
    }

    /// The same dice, which note in a lesson where the points with these scores fall.
    pub fn teaching(self, lesson: &'a mut Lesson, scores: &'a Scores) -> Self {
        Self { pupil: Some((lesson, scores)), ..self }
    }

    pub fn is_teaching(&self) -> bool {
        self.pupil.is_some()
    }

    /// Draws something for those of its lanes that have made this pick, if there are any.
    pub fn where_picked(&mut self, picks: &Picks, pick: usize, draw: impl FnOnce(&mut Self)) {
        let all = self.active;
        self.active = lanes!(|i| all[i] & (picks[i] == pick));
        if self.active.any() {
            draw(self);
        }
        self.active = all;
    }

    /// Numbers strictly between 0 and 1.
    pub fn uniform(&mut self) -> Column {
        let first = self.counter;
        self.counter = first.wrapping_add(GAMMA.wrapping_mul(LANES as u64));
        lanes!(|i| {
            let bits = first.wrapping_add(GAMMA.wrapping_mul(i as u64));
            let bits = (bits ^ bits >> 30).wrapping_mul(MIXERS[0]);
            let bits = (bits ^ bits >> 27).wrapping_mul(MIXERS[1]);
            f64::from_bits(1f64.to_bits() | (bits ^ bits >> 31) >> 12) - (1.0 - 0.5 * f64::EPSILON)
        })
    }

    /// Numbers between 0 and 1 in the active lanes, each with the density of its lane's axis.
    #[inline(always)]
    pub fn along(&mut self, axis: impl Fn(usize) -> Axis) -> Column {
        self.along_each(&Column(std::array::from_fn(|lane| axis(lane).0)))
    }

    fn along_each(&mut self, axes: &Picks) -> Column {
        let (uniform, grids) = (self.uniform(), &self.vegas.grids);
        if axes[0] == Axis::FLAT.0 {
            return uniform;
        }
        let (mut bins, mut parts) = (Picks::default(), [Column::of(0.0); 4]);
        for lane in self.active.lanes() {
            let grid = &grids[axes[lane]];
            bins[lane] = grid.bin_of_uniform(uniform[lane]);
            [parts[0][lane], parts[1][lane], parts[2][lane], parts[3][lane]] =
                grid.segment(bins[lane], uniform[lane]);
        }
        let x = lanes!(|i| invert([parts[0][i], parts[1][i], parts[2][i], parts[3][i]]));
        self.teach(|lesson, lane, scores| {
            let fraction = grids[axes[lane]].fraction(bins[lane], x[lane]);
            lesson.add_place(axes[lane], bins[lane], fraction, scores);
        });
        x
    }

    /// The option that each lane takes.
    pub fn choose<const FACTORS: usize>(&mut self, choice: &Choice<FACTORS>) -> Picks {
        if choice.options.len() == 1 {
            return Picks::default();
        }
        let chances = self.vegas.chances(choice);
        let picks = pick_lanes(&chances, &self.uniform());
        self.note(choice, &chances, &picks);
        picks
    }

    /// Notes in the lesson what each lane has taken.
    pub fn note<const FACTORS: usize>(
        &mut self,
        choice: &Choice<FACTORS>,
        chances: &[Column],
        picks: &Picks,
    ) {
        self.teach(|lesson, lane, scores| {
            for (number, (option, chance)) in choice.options.iter().zip(chances).enumerate() {
                for (first, offsets) in option.odds.iter().filter(|_| chance[lane] > 0.0) {
                    let odds = first.0 + offsets.map_or(0, |offsets| offsets[lane]);
                    lesson.add_option(odds, picks[lane] == number, chance[lane], scores);
                }
            }
        });
    }

    fn teach(&mut self, mut note: impl FnMut(&mut Lesson, usize, &Powers)) {
        if let Some((lesson, scores)) = &mut self.pupil {
            for lane in lanes!(|i| scores.scored[i] & self.active[i]).lanes() {
                note(lesson, lane, &scores.lanes[lane]);
            }
        }
    }
}

/// The option that a `uniform` number selects, each with a probability in proportion to its weight.
pub(crate) fn pick_lanes(weights: &[Column], uniform: &Column) -> Picks {
    let (total, mut rest, mut picks) = (columns::sum(weights), *uniform, Picks::default());
    each_lane!(|i| rest[i] *= total[i]);
    for (option, weight) in weights.iter().enumerate() {
        picks = lanes!(|i| either((rest[i] >= 0.0) & (weight[i] > 0.0), option, picks[i]));
        each_lane!(|i| rest[i] -= weight[i]);
    }
    picks
}
