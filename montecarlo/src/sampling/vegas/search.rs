//! The bins of a block of points, each in its own grid.

use std::sync::Arc;

use super::grid::Grid;
use super::starts::Starts;
use crate::columns::tables::{self, Found, Row};
use crate::columns::{Column, lanes_of};

/// Writes the bin that `x` is in, and the entries of some rows there, for the lanes whose bits are
/// `open`. `table` gives the starts and the rows of a lane's grid.
#[inline(always)]
pub(super) fn find<const N: usize>(
    grids: &[Arc<Grid>],
    (axes, open): (&Column<u32>, u64),
    x: &Column,
    table: impl Fn(&Grid) -> (&Starts, [&Row; N]),
    found: &mut Found<N>,
) {
    let of_axis = |axis: usize| (table(&grids[axis]).0.row(), table(&grids[axis]).1);
    if !tables::search(axes, open, x, of_axis, found) {
        by_lanes(grids, (axes, open), x, table, found);
    }
}

/// The same on any CPU.
#[inline(always)]
fn by_lanes<const N: usize>(
    grids: &[Arc<Grid>],
    (axes, open): (&Column<u32>, u64),
    x: &Column,
    table: impl Fn(&Grid) -> (&Starts, [&Row; N]),
    found: &mut Found<N>,
) {
    for lane in lanes_of(open) {
        let (starts, rows) = table(&grids[axes[lane] as usize]);
        let bin = starts.locate(x[lane]);
        found.places[lane] = bin as u32;
        found.entries.iter_mut().zip(rows).for_each(|(entries, row)| entries[lane] = row[bin]);
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::columns::LANES;

    #[test]
    fn a_block_finds_what_each_lane_would() {
        let mut stream = crate::sampling::stream(&[1]);
        let grids = [1, 4, 9, 20].map(|power| Arc::new(Grid::of(|x| x.powi(power) + 1e-6, 0.0)));
        for (count, share) in itertools::iproduct!(1..=4, [0.1, 0.5, 1.0]) {
            let axes = Column([0; LANES].map(|_| stream.random_range(0..count)));
            let open = Column([0; LANES].map(|_| stream.random_bool(share)));
            let mut x = Column([0; LANES].map(|_| stream.random()));
            [x[0], x[1], x[2]] = [0.0, 1.0, grids[axes[2] as usize].by_place().0.at(7)];
            x[3] = grids[axes[3] as usize].by_place().0.at(7).next_down();
            let (mut found, mut plain) = (Found::new(), Found::new());
            by_lanes(&grids, (&axes, open.bits()), &x, Grid::by_place, &mut plain);
            find(&grids, (&axes, open.bits()), &x, Grid::by_place, &mut found);
            for (found, lane) in itertools::iproduct!([&found, &plain], 0..LANES) {
                let (starts, rows) = grids[axes[lane] as usize].by_place();
                let bin = starts.row().iter().rposition(|&it| f64::from(it) <= x[lane]).unwrap();
                let entries = found.entries.map(|it| it[lane]);
                match open[lane] {
                    true => {
                        assert_eq!(
                            (found.places[lane] as usize, entries),
                            (bin, rows.map(|it| it[bin]))
                        )
                    }
                    false => assert!(entries.iter().all(|it| it.is_nan())),
                }
            }
        }
    }
}
