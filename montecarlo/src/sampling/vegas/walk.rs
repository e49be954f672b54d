//! A way through the variables of a block of points, in either direction.
//!
//! A channel has to draw points, and to tell its density at any point. It states each variable
//! once, as a step of a walk: drawing sets the variable, and weighing reads it.

use super::{Axis, Choice, Dice, Vegas};
use crate::columns::math::{exp, ln, only_if};
use crate::columns::{Column, Picks, each_lane, either, lanes};

pub(crate) enum Walk<'a, 'b> {
    Draw(&'a mut Dice<'b>),
    /// With the density so far.
    Weigh(&'a Vegas, &'a mut Column),
}

impl Walk<'_, '_> {
    /// Multiplies the density by a factor, which a walk that draws does not work out.
    #[inline(always)]
    pub fn times(&mut self, factor: impl FnOnce() -> Column) {
        if let Self::Weigh(_, density) = self {
            let factor = factor();
            each_lane!(|i| density[i] *= factor[i]);
        }
    }

    /// A value between two ends.
    #[inline(always)]
    pub fn linear(
        &mut self,
        axis: impl Fn(usize) -> Axis,
        [low, high]: &[Column; 2],
        value: &mut Column,
    ) {
        match self {
            Self::Draw(dice) => {
                *value = stretched(&dice.along(axis), low, high);
                dice.notice(|i| value[i]);
            }
            Self::Weigh(vegas, density) => {
                let own =
                    vegas.density(axis, &lanes!(|i| (value[i] - low[i]) / (high[i] - low[i])));
                each_lane!(|i| density[i] *= own[i] / (high[i] - low[i]));
            }
        }
    }

    /// The same, with a grid on the logarithm of the value plus a shift.
    #[inline(always)]
    pub fn logarithmic(
        &mut self,
        axis: impl Fn(usize) -> Axis,
        span: &[Column; 3],
        value: &mut Column,
    ) {
        let [low, high, shift] = span;
        let range =
            lanes!(|i| only_if(low[i] < high[i], ln((high[i] + shift[i]) / (low[i] + shift[i]))));
        match self {
            Self::Draw(dice) => {
                let x = dice.along(axis);
                *value = lanes!(|i| (low[i] + shift[i]) * exp(x[i] * range[i]) - shift[i]);
                dice.notice_size(|i| value[i] + shift[i]);
            }
            Self::Weigh(vegas, density) => {
                let x = lanes!(|i| ln((value[i] + shift[i]) / (low[i] + shift[i])) / range[i]);
                let own = vegas.density(axis, &x);
                each_lane!(|i| density[i] *= own[i] / (range[i] * (value[i] + shift[i])));
            }
        }
    }

    /// One of some options.
    pub fn choose<const FACTORS: usize>(&mut self, choice: &Choice<FACTORS>, picks: &mut Picks) {
        match self {
            Self::Draw(dice) => {
                *picks = dice.choose(choice);
                dice.notice_pick(picks, choice.options.len());
            }
            Self::Weigh(vegas, density) => {
                for (option, chance) in vegas.chances(choice).iter().enumerate() {
                    each_lane!(|i| density[i] *= either(picks[i] == option, chance[i], 1.0));
                }
            }
        }
    }
}

fn stretched(x: &Column, low: &Column, high: &Column) -> Column {
    lanes!(|i| only_if(low[i] < high[i], low[i] + (high[i] - low[i]) * x[i]))
}
