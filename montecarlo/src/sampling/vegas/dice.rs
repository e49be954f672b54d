//! Draws the variables of a block of points.
//!
//! Each number is a hash of the block's key and a counter. So a block can be drawn again once its
//! weights are known, which is how a training learns where its points were.

use super::grid::{Grid, invert};
use super::guide::Trail;
use super::lesson::{Lesson, Scores};
use super::{Axis, Choice, Vegas, search};
use crate::columns::tables::Found;
use crate::columns::{Column, LANES, Mask, Picks, lanes, pick_lanes};
use crate::sampling::random::{GAMMA, uniforms};

pub(crate) struct Dice<'a> {
    pub vegas: &'a Vegas,
    counter: u64,
    /// The lanes that use what is drawn.
    pub active: Mask,
    pupil: Option<(&'a mut Lesson, &'a Scores)>,
    /// `None` unless a guide leads the points, or learns from them.
    trail: Option<Trail<'a>>,
}

impl<'a> Dice<'a> {
    /// Those of a block of one class. They note in the lesson of a `pupil` where the points with
    /// its scores fall.
    pub fn new(
        vegas: &'a Vegas,
        key: u64,
        class: usize,
        pupil: Option<(&'a mut Lesson, &'a Scores)>,
    ) -> Self {
        let mut this =
            Self { vegas, counter: key, active: Column::of(true), pupil: None, trail: None };
        let uniform = if vegas.guide.has(class) { Some(this.uniform()) } else { None };
        match pupil {
            Some((Lesson { examples: Some(examples), .. }, scores)) => {
                let (uniform, pupil) = (uniform.unwrap_or_default(), (examples, &scores.weights));
                this.trail = Some(vegas.guide.trail(class, &uniform, Some(pupil)));
            }
            pupil => {
                this.pupil = pupil;
                this.trail = uniform.map(|uniform| vegas.guide.trail(class, &uniform, None));
            }
        }
        this
    }

    /// What the weights of its points have to be multiplied by, for the guide.
    pub fn weights(&self) -> Column {
        self.trail.as_ref().map_or(Column::of(1.0), Trail::weights)
    }

    /// Gives the guide a clue for the steps to come: a number of the order of 1.
    #[inline(always)]
    pub fn notice(&mut self, clue: impl Fn(usize) -> f64) {
        if let Some(trail) = &mut self.trail {
            trail.notice(&lanes!(|i| clue(i)));
        }
    }

    /// The same for a positive number, of which the logarithm counts.
    #[inline(always)]
    pub fn notice_size(&mut self, size: impl Fn(usize) -> f64) {
        if let Some(trail) = &mut self.trail {
            trail.notice_size(&lanes!(|i| size(i)));
        }
    }

    /// The same for one of so many options.
    pub fn notice_pick(&mut self, picks: &Picks, options: usize) {
        (1..options).for_each(|option| self.notice(|i| f64::from(picks[i] == option)));
    }

    /// Draws something for those of its lanes that have made this pick, if there are any. The
    /// clues that it gives end with it.
    pub fn where_picked(&mut self, picks: &Picks, pick: usize, draw: impl FnOnce(&mut Self)) {
        let (all, outer) = (self.active, self.trail.as_mut().map(Trail::enter));
        self.active = lanes!(|i| all[i] & (picks[i] == pick));
        if self.active.any() {
            draw(self);
        }
        self.active = all;
        self.trail.iter_mut().zip(outer).for_each(|(trail, outer)| trail.leave(outer));
    }

    /// Numbers strictly between 0 and 1.
    pub fn uniform(&mut self) -> Column {
        let first = self.counter;
        self.counter = first.wrapping_add(GAMMA.wrapping_mul(LANES as u64));
        uniforms(first)
    }

    /// Numbers between 0 and 1 in the active lanes, each with the density of its lane's axis.
    #[inline(always)]
    pub fn along(&mut self, axis: impl Fn(usize) -> Axis) -> Column {
        self.along_each(&lanes!(|i| axis(i).0 as u32))
    }

    fn along_each(&mut self, axes: &Column<u32>) -> Column {
        let (mut uniform, grids) = (self.uniform(), &self.vegas.grids);
        if axes[0] as usize == Axis::FLAT.0 {
            return uniform;
        }
        if let Some(trail) = &mut self.trail {
            trail.steer(&self.active, &mut uniform);
        }
        let mut found = Found::new();
        search::find(grids, (axes, self.active.bits()), &uniform, Grid::by_probability, &mut found);
        let Found { places: bins, entries: [edge, below, height, slope] } = &found;
        let x = lanes!(|i| {
            let probability = uniform[i] - f64::from(below[i]);
            invert([edge[i].into(), probability, height[i].into(), slope[i].into()])
        });
        if let Some((lesson, scores)) = &mut self.pupil {
            for lane in lanes!(|i| scores.scored[i] & self.active[i]).lanes() {
                let (axis, bin) = (axes[lane] as usize, bins[lane] as usize);
                let fraction = grids[axis].fraction(bin, x[lane]);
                lesson.add_place(axis, bin, fraction, &scores.lanes[lane]);
            }
        }
        x
    }

    /// The option that each lane takes.
    pub fn choose<const FACTORS: usize>(&mut self, choice: &Choice<FACTORS>) -> Picks {
        if choice.options.len() == 1 {
            return Picks::default();
        }
        let (chances, uniform) = (self.vegas.chances(choice), self.uniform());
        let picks = match &mut self.trail {
            Some(trail) => trail.pick(&self.active, &chances, &uniform),
            None => pick_lanes(&chances, &uniform),
        };
        if let Some((lesson, scores)) = &mut self.pupil {
            lesson.add_choice(choice, &chances, &picks, scores, &self.active);
        }
        picks
    }
}
