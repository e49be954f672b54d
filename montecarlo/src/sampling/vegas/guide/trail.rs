//! The way of a block of points through the steps of its class, under a guide.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::examples::Examples;
use super::net::{HIDDEN, Net};
use crate::columns::math::{max, min};
use crate::columns::single::{Single, log2};
use crate::columns::{self, Column, Mask, Picks, each_lane, either, lanes, pick_lanes};

use crate::sampling::vegas::grid::invert;

/// A guided uniform number has a density that is linear between these knots.
const KNOTS: [f64; 8] = [0.0, 0.04, 0.17, 0.38, 0.62, 0.83, 0.96, 1.0];
const CELLS: usize = KNOTS.len();

/// The part of a flat density that belongs to each.
static AREAS: LazyLock<[Column; CELLS]> = LazyLock::new(|| {
    let area = |n: usize| 0.5 * (KNOTS[(n + 1).min(CELLS - 1)] - KNOTS[n.saturating_sub(1)]);
    std::array::from_fn(|knot| Column::of(area(knot)))
});

/// The share of the points that the guide leaves alone.
const FREE: f64 = 0.1;

pub(in crate::sampling::vegas) struct Trail<'a> {
    class: usize,
    nets: Option<&'a BTreeMap<u64, Net>>,
    /// The name of the last step.
    step: u64,
    clues: Vec<Single>,
    hidden: Vec<Single>,
    factors: Vec<Single>,
    is_guided: Mask,
    /// The density of the guided points over that of the others, in the steps so far.
    density: Column,
    /// Where examples go, and the weight of each lane as one.
    pupil: Option<(&'a mut Examples, Column)>,
}

impl<'a> Trail<'a> {
    /// A `uniform` number decides for each lane whether it follows the nets.
    pub(super) fn new(
        class: usize,
        nets: Option<&'a BTreeMap<u64, Net>>,
        uniform: &Column,
        pupil: Option<(&'a mut Examples, &Column)>,
    ) -> Self {
        let mut clues = Vec::with_capacity(2 * HIDDEN);
        clues.push(Single::of(1.0));
        Self {
            class,
            nets,
            step: 0,
            clues,
            hidden: vec![Single::of(1.0); HIDDEN],
            factors: Vec::new(),
            is_guided: lanes!(|i| uniform[i] > FREE),
            density: Column::of(1.0),
            pupil: pupil.map(|(examples, weights)| {
                let weights = examples.select(class, weights);
                (examples, weights)
            }),
        }
    }

    /// What the weights of the points have to be multiplied by.
    pub fn weights(&self) -> Column {
        lanes!(|i| 1.0 / (FREE + (1.0 - FREE) * self.density[i]))
    }

    pub fn notice(&mut self, clue: &Column) {
        self.clues.push(lanes!(|i| if clue[i].abs() < 1e3 { clue[i] as f32 } else { 0.0 }));
    }

    pub fn notice_size(&mut self, size: &Column) {
        self.clues.push(lanes!(|i| if size[i] > 1e-30 { log2(size[i] as f32) } else { 0.0 }));
    }

    /// Starts some steps that a block may pass over. They get names of their own,
    /// so that those after them keep theirs. It gives what [`Self::leave`] takes.
    pub fn enter(&mut self) -> (u64, usize) {
        let outer = (self.step + 1, self.clues.len());
        self.step = outer.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 16;
        outer
    }

    /// Forgets those steps and their clues.
    pub fn leave(&mut self, (step, clues): (u64, usize)) {
        self.step = step;
        self.clues.truncate(clues);
    }

    /// Goes on to the next step, and finds the factors of its cells if it has a net.
    fn advance(&mut self, cells: usize) -> bool {
        self.step += 1;
        let net = self.nets.and_then(|nets| nets.get(&self.step));
        let Some(net) = net.filter(|net| net.fits(self.clues.len(), cells)) else { return false };
        self.factors.resize(cells.max(self.factors.len()), Single::of(0.0));
        net.run(&self.clues, &mut self.hidden, &mut self.factors);
        true
    }

    /// Moves the uniform numbers of a variable.
    pub fn steer(&mut self, active: &Mask, uniform: &mut Column) {
        let mut own = Column::of(1.0);
        if self.advance(CELLS)
            && let Some(factors) = self.factors.first_chunk::<CELLS>()
        {
            [*uniform, own] = lanes!(|i| {
                let mut heights = [0.0; CELLS];
                for knot in 0..CELLS {
                    heights[knot] = f64::from(factors[knot][i]);
                }
                steered(heights, uniform[i], self.is_guided[i])
            });
            each_lane!(|i| self.density[i] *= if active[i] { own[i] } else { 1.0 });
        }
        self.record(active, &*AREAS, &own, |lane| {
            let knot = KNOTS[1..CELLS - 1].iter().filter(|&&knot| knot <= uniform[lane]).count();
            knot as f64 + (uniform[lane] - KNOTS[knot]) / (KNOTS[knot + 1] - KNOTS[knot])
        });
    }

    /// The option of a choice that each lane takes.
    pub fn pick(&mut self, active: &Mask, chances: &[Column], uniform: &Column) -> Picks {
        let mut own = Column::of(1.0);
        let picks = if self.advance(chances.len()) {
            let (mut odds, mut whole) = (chances.to_vec(), Column::of(0.0));
            for (odds, factor) in odds.iter_mut().zip(&self.factors) {
                each_lane!(|i| {
                    let guided = odds[i] * f64::from(factor[i]);
                    whole[i] += guided;
                    odds[i] = either(self.is_guided[i], guided, odds[i]);
                });
            }
            let (picks, total) = (pick_lanes(&odds, uniform), columns::sum(chances));
            for lane in active.lanes() {
                own[lane] = f64::from(self.factors[picks[lane]][lane]) * total[lane] / whole[lane];
                self.density[lane] *= own[lane];
            }
            picks
        } else {
            pick_lanes(chances, uniform)
        };
        self.record(active, chances, &own, |lane| picks[lane] as f64);
        picks
    }

    fn record(
        &mut self,
        active: &Mask,
        chances: &[Column],
        density: &Column,
        place: impl Fn(usize) -> f64,
    ) {
        if let Some((examples, weights)) = &mut self.pupil {
            let lanes = lanes!(|i| active[i] & (weights[i] > 0.0)).lanes();
            let lanes = lanes.map(|lane| (lane, [place(lane), weights[lane], density[lane]]));
            examples.add((self.class, self.step), &self.clues, chances, lanes);
        }
    }
}

/// Where a uniform number goes if the density has these heights at the knots, and the density there.
/// It stays in its place unless it `is_guided`.
#[inline(always)]
fn steered(heights: [f64; CELLS], uniform: f64, is_guided: bool) -> [f64; 2] {
    let mut below = [0.0; CELLS];
    for n in 1..CELLS {
        below[n] = below[n - 1] + (heights[n - 1] + heights[n]) * (0.5 * (KNOTS[n] - KNOTS[n - 1]));
    }
    let (wanted, mut segment) = (uniform * below[CELLS - 1], [0.0; 4]);
    for n in 0..CELLS - 1 {
        let slope = (heights[n + 1] - heights[n]) * (1.0 / (KNOTS[n + 1] - KNOTS[n]));
        let has_reached = either(is_guided, wanted - below[n], uniform - KNOTS[n]) >= 0.0;
        segment = either(has_reached, [KNOTS[n], wanted - below[n], heights[n], slope], segment);
    }
    let x = either(is_guided, min(max(invert(segment), 1e-17), 1.0 - f64::EPSILON), uniform);
    [x, (segment[2] + segment[3] * (x - segment[0])) / below[CELLS - 1]]
}
