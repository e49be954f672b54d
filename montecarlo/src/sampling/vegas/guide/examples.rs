//! What a guide learns from: for each step, the clues and the outcomes of some weighted points.

use std::collections::BTreeMap;

use super::Site;
use crate::columns::Column;
use crate::columns::single::Single;

/// The guide aims at few large weights: at the mean of this power of the weights, times their own.
pub(super) const POWER: i32 = 3;

/// That holds from a typical weight up to this many times that. Others count by their size alone.
const TAIL: f64 = 4.0;

/// A point outside the cuts counts for this share of a mean one. It is cheap, and a guide that
/// shunned it would also thin out the edges of the cuts.
const MISSED: f64 = 0.4;

/// No example counts for more than so many others.
const MOST: f64 = 20.0;

/// The rows that get their memory together.
const PAGE: usize = 32;

/// The examples of one step. A row has the clues, the chance of each cell without a guide, and the
/// three numbers of an [`Outcome`].
#[derive(Clone, Debug)]
pub(super) struct Table {
    pub clues: usize,
    pub cells: usize,
    /// Each has some rows. Joining them would take their memory twice.
    pages: Vec<Vec<f32>>,
}

/// The place among the cells where a point fell, its weight, and the factor that the guide had there.
pub(super) type Outcome = [f64; 3];

impl Table {
    pub fn width(&self) -> usize {
        self.clues + self.cells + 3
    }

    pub fn count(&self) -> usize {
        self.pages.iter().map(Vec::len).sum::<usize>() / self.width()
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f32]> {
        self.pages.iter().flat_map(|page| page.chunks(self.width()))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Examples {
    pub(super) tables: BTreeMap<Site, Table>,
    /// The sum of the weights of the examples of each class.
    pub(super) totals: BTreeMap<usize, f64>,
    typical: f64,
    /// The emphasis of a point outside the cuts, and that under which points are thinned out.
    missed: f64,
    least: f64,
    /// How far the points that were left out have come towards another example.
    owed: f64,
}

impl Examples {
    /// Room for at most about so many of the points with these weights.
    pub fn new(count: f64, weights: impl Iterator<Item = f64> + Clone) -> Self {
        let total = |of: &dyn Fn(f64) -> f64| weights.clone().map(of).sum::<f64>();
        let (points, sum) = (total(&|_| 1.0), total(&|it| it));
        let typical = (sum / points).midpoint(total(&|it| it * it) / sum);
        let mut this = Self { typical, ..Self::default() };
        this.missed = MISSED * total(&|it| this.emphasis(it)) / points;
        this.least = total(&|it| this.emphasis(it)) / count;
        this
    }

    fn emphasis(&self, weight: f64) -> f64 {
        let lift = (weight / self.typical).clamp(1.0, TAIL).powi(POWER);
        if weight == 0.0 { self.missed } else { weight * lift }
    }

    /// The weights as examples of the points of a block of one class; 0 for most.
    pub(super) fn select(&mut self, class: usize, weights: &Column) -> Column {
        let chosen = Column(weights.map(|weight| {
            let share = self.emphasis(weight) / self.least;
            self.owed += share.min(1.0);
            let is_taken = self.owed >= 1.0;
            self.owed -= f64::from(is_taken);
            if is_taken { share.clamp(1.0, MOST) } else { 0.0 }
        }));
        *self.totals.entry(class).or_default() += chosen.iter().sum::<f64>();
        chosen
    }

    /// Adds some lanes. Those that have lost their point on the way are left out.
    pub(super) fn add(
        &mut self,
        site: Site,
        clues: &[Single],
        chances: &[Column],
        lanes: impl Iterator<Item = (usize, Outcome)>,
    ) {
        let Some(table) = self.table(site, clues.len(), chances.len()) else { return };
        let (width, pages) = (table.width(), &mut table.pages);
        for (lane, outcome) in lanes {
            let rest = chances.iter().map(|chance| chance[lane]).chain(outcome);
            if rest.clone().sum::<f64>().is_finite() {
                if pages.last().is_none_or(|page| page.len() == PAGE * width) {
                    pages.push(Vec::with_capacity(PAGE * width));
                }
                let page = pages.len() - 1;
                pages[page].extend(clues.iter().map(|clue| clue[lane]));
                pages[page].extend(rest.map(|number| number as f32));
            }
        }
    }

    /// `None` if the step is known with another shape, from another pool of the kin.
    fn table(&mut self, site: Site, clues: usize, cells: usize) -> Option<&mut Table> {
        let table = self.tables.entry(site).or_insert(Table { clues, cells, pages: Vec::new() });
        ((table.clues, table.cells) == (clues, cells)).then_some(table)
    }

    pub fn merge(&mut self, other: Self) {
        for (site, Table { clues, cells, mut pages }) in other.tables {
            self.table(site, clues, cells).into_iter().for_each(|own| own.pages.append(&mut pages));
        }
        for (class, sum) in other.totals {
            *self.totals.entry(class).or_default() += sum;
        }
    }
}
