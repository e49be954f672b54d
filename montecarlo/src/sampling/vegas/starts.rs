//! Where the bins of a grid start, and the search for the bin of a number.

use std::ops::Index;
use std::sync::Arc;

use super::grid::Grid;
use crate::columns::tables::{self, Found, ROW, Row};
use crate::columns::{Column, Picks, lanes_of};

/// The intervals between the nodes of a grid. It is a power of two.
pub(super) const BINS: usize = ROW;

/// The equal parts of (0, 1) that guide a search. It is a power of two.
const CELLS: usize = 128;

/// Rising numbers from 0 on, all under 1. The one after the last is infinite.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Starts {
    starts: [f64; BINS + 1],
    /// The bin that each cell starts in.
    guide: [u8; CELLS],
}

impl Starts {
    pub fn new(start: impl Fn(usize) -> f64) -> Self {
        let starts = std::array::from_fn(|bin| if bin < BINS { start(bin) } else { f64::INFINITY });
        let mut guide = [0; CELLS];
        for (bin, start) in (0..).zip(&starts[..BINS]) {
            let (place, cell) = (start * CELLS as f64, (start * CELLS as f64) as usize);
            // The first cell that starts in the bin or after it.
            guide
                .get_mut(cell + usize::from(place > cell as f64))
                .into_iter()
                .for_each(|it| *it = bin);
        }
        (1..CELLS).for_each(|cell| guide[cell] = guide[cell].max(guide[cell - 1]));
        Self { starts, guide }
    }

    #[inline(always)]
    pub fn row(&self) -> &Row {
        self.starts.first_chunk().expect("there is a start for each bin")
    }

    /// The last bin that starts at `x` or below. It is nearly always that of its cell, or the next.
    #[inline(always)]
    pub fn locate(&self, x: f64) -> usize {
        let cell = (1.0 + x).to_bits() >> (f64::MANTISSA_DIGITS - 1 - CELLS.ilog2());
        let first = usize::from(self.guide[cell as usize % CELLS]) % BINS;
        let bin = (first + usize::from(self.starts[first + 1] <= x)) % BINS;
        if self.starts[bin + 1] <= x { self.search(x) % BINS } else { bin }
    }

    #[cold]
    fn search(&self, x: f64) -> usize {
        self.starts[1..].partition_point(|&start| start <= x)
    }
}

/// Writes the bin that `x` is in, and the entries of some rows there, for the lanes whose bits are
/// `open`. `table` gives the starts and the rows of a lane's grid.
#[inline(always)]
pub(super) fn find<const N: usize>(
    grids: &[Arc<Grid>],
    (axes, open): (&Picks, u64),
    x: &Column,
    table: impl Fn(&Grid) -> (&Starts, [&Row; N]),
    found: &mut Found<N>,
) {
    let of_axis = |axis: usize| (table(&grids[axis]).0.row(), table(&grids[axis]).1);
    for lane in lanes_of(tables::search(axes, open, x, of_axis, found)) {
        let (starts, rows) = table(&grids[axes[lane]]);
        let bin = starts.locate(x[lane]);
        found.places[lane] = bin;
        found.entries.iter_mut().zip(rows).for_each(|(entries, row)| entries[lane] = row[bin]);
    }
}

impl Index<usize> for Starts {
    type Output = f64;

    #[inline(always)]
    fn index(&self, bin: usize) -> &f64 {
        &self.starts[bin]
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::columns::LANES;

    #[test]
    fn it_finds_the_bin_however_the_starts_crowd() {
        let mut stream = crate::sampling::stream(&[1]);
        for power in [0.05, 0.5, 1.0, 3.0, 12.0] {
            let starts = Starts::new(|bin| (bin as f64 / BINS as f64).powf(power));
            let places = (0..2000).map(|_| stream.random::<f64>().powf(power));
            for x in places.chain([0.0, 1.0]) {
                let bin = starts.locate(x);
                assert!(starts[bin] <= x && x < starts[bin + 1], "{x} is not in bin {bin}");
            }
        }
    }

    #[test]
    fn a_block_finds_what_each_lane_would() {
        let mut stream = crate::sampling::stream(&[1]);
        let grids = [1, 4, 9, 20].map(|power| Arc::new(Grid::of(|x| x.powi(power) + 1e-6, 0.0)));
        for (count, share) in itertools::iproduct!(1..=4, [0.1, 0.5, 1.0]) {
            let axes = Column([0; LANES].map(|_| stream.random_range(0..count)));
            let open = Column([0; LANES].map(|_| stream.random_bool(share)));
            let mut x = Column([0; LANES].map(|_| stream.random()));
            [x[0], x[1], x[2]] = [0.0, 1.0, grids[axes[2]].by_place().0[7]];
            let mut found = Found::new();
            find(&grids, (&axes, open.bits()), &x, Grid::by_place, &mut found);
            for lane in 0..LANES {
                let (starts, rows) = grids[axes[lane]].by_place();
                let bin = starts.search(x[lane]);
                let entries = found.entries.map(|it| it[lane]);
                match open[lane] {
                    true => {
                        assert_eq!((found.places[lane], entries), (bin, rows.map(|it| it[bin])))
                    }
                    false => assert!(entries.iter().all(|it| it.is_nan())),
                }
            }
        }
    }
}
