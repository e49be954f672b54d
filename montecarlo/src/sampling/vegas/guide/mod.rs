//! Correlations, which a product of grids cannot have.
//!
//! A class draws its variables one after another, and notes *clues* on the way: the p_T, rapidities
//! and picks so far. A small net for each step turns them into factors for the options of a choice,
//! or for the density of the uniform number that goes into a grid. So the leptons of a forward boson
//! learn to stay inside their cuts.
//!
//! Only the drawing knows of this. The weight of a point is divided by the product of its factors,
//! and the densities of the channels stay those of their grids. So a net needs no inverse, and is
//! never run on the points of another class. A share of the points is left alone, which bounds what
//! a poor net can add to a weight.

mod examples;
mod fit;
mod net;
mod trail;

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::columns::Column;
use crate::sampling::stream;
pub(crate) use examples::Examples;
use fit::Course;
use net::Net;
pub(super) use trail::Trail;

/// A net learns nothing from fewer examples.
const LEAST_EXAMPLES: usize = 1500;

/// The first rate of learning, and the least gain that is worth its time: for a new net, and for one
/// that has been of use.
const NEW: (f32, f64) = (0.02, 0.01);
const KNOWN: (f32, f64) = (0.005, 0.0);

/// A class, and the name of one of its steps.
type Site = (usize, u64);

/// The nets of the steps of each class.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Guide(BTreeMap<usize, BTreeMap<u64, Net>>);

impl Guide {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, class: usize) -> bool {
        self.0.contains_key(&class)
    }

    /// That of a block of one class. A `pupil` gets examples of its points, which have these weights.
    pub fn trail<'a>(
        &'a self,
        class: usize,
        uniform: &Column,
        pupil: Option<(&'a mut Examples, &Column)>,
    ) -> Trail<'a> {
        Trail::new(class, self.0.get(&class), uniform, pupil)
    }

    /// Trains a net for each step that has enough examples, and keeps those that gain.
    pub fn learn(&mut self, examples: &Examples) {
        let tables = examples.tables.par_iter().filter(|it| it.1.count() >= LEAST_EXAMPLES);
        let nets = tables.map(|(&(class, step), table)| {
            let known = self.0.get(&class).and_then(|nets| nets.get(&step));
            let known = known.filter(|net| net.fits(table.clues, table.cells)).cloned();
            let (course, (rate, least)) =
                (Course::new(table), if known.is_some() { KNOWN } else { NEW });
            let mut net = known.unwrap_or_else(|| course.fresh(&mut stream(&[step])));
            let gain = course.teach(&mut net, rate) / examples.totals[&class];
            (class, step, (gain > least && net.is_finite()).then_some(net))
        });
        for (class, step, net) in nets.collect::<Vec<_>>() {
            let nets = self.0.entry(class).or_default();
            nets.remove(&step);
            nets.extend(net.map(|net| (step, net)));
        }
        self.0.retain(|_, nets| !nets.is_empty());
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::Examples;
    use crate::columns::{Column, LANES, lanes};
    use crate::sampling::Tally;
    use crate::sampling::vegas::{Choice, Dice, Goal, Lesson, Scores, Vegas, Walk};

    /// Its second variable follows the first, on one side or the other as a choice has it. Its
    /// integral is 1, and so is that over any two of the three.
    fn ridge(x: f64, pick: usize, y: f64) -> f64 {
        let slope = (2.0 * x - 1.0) * if pick == 0 { 1.0 } else { -1.0 };
        (1.0 + slope * (2.0 * y - 1.0)) * (1.0 + 0.8 * slope)
    }

    #[test]
    fn it_flattens_a_ridge_that_no_grid_sees_and_keeps_the_integral() {
        const BLOCKS: u64 = 1000;
        let mut vegas = Vegas::default();
        let (axis, odds) = (vegas.add_axes(2), vegas.add_odds(2));
        let weights = |mut dice: Dice| {
            let (ends, mut picks) = ([0.0, 1.0].map(Column::of), Column::default());
            let [mut x, mut y] = ends;
            let walk = &mut Walk::Draw(&mut dice);
            walk.linear(|_| axis, &ends, &mut x);
            walk.choose(&Choice::plain(odds, [1.0; 2], 0.0), &mut picks);
            walk.linear(|_| axis + 1, &ends, &mut y);
            let guided = dice.weights();
            lanes!(|i| ridge(x[i], picks[i], y[i]) * guided[i])
        };
        let mut variances = Vec::new();
        for round in 0..4 {
            let keys = (0..BLOCKS)
                .map(|block| rand::Rng::random(&mut crate::sampling::stream(&[round, block])));
            let blocks =
                keys.map(|key| (key, weights(Dice::new(&vegas, key, 0, None)))).collect_vec();
            let mut tally = Tally::new(1, BLOCKS as usize * LANES);
            assert!(blocks.iter().flat_map(|it| *it.1).all(|weight| tally.add(0, weight)));
            let (mean, error) = tally.estimate();
            assert!((mean - 1.0).abs() < 4.0 * error, "{mean} ± {error}");
            variances.push(tally.variance().unwrap());

            let mut lesson =
                Lesson::for_guide(Examples::new(3e4, blocks.iter().flat_map(|it| *it.1)));
            for (key, own) in &blocks {
                let scores = Scores::new(own, Goal::Tail);
                assert_eq!(
                    weights(Dice::new(&vegas, *key, 0, Some((&mut lesson, &scores)))).0,
                    own.0
                );
            }
            vegas.learn(&lesson, Goal::Tail, 1.0);
        }
        assert!(variances[3] < 0.2 * variances[0], "{variances:?}");
    }
}
