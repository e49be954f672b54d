//! The numbers of the color sum, as a kernel holds them.

use itertools::Itertools;

/// The most columns that the color sum takes at once: enough to hide the latency of a
/// multiply-add, and few enough for the registers.
const TILE: usize = 8;

/// The blocks of the color matrix for each Abelian order.
#[derive(Debug)]
pub(crate) struct ColorTables {
    /// The columns that one pass over a block takes.
    pub tile: usize,
    /// The triangles of all blocks, one after another, for each order.
    pub entries: [Vec<i64>; 3],
    /// The factor of each order's entries.
    pub scales: [f64; 3],
    /// Where each distinct triangle starts, and its length.
    triangles: Vec<(usize, usize)>,
}

impl Default for ColorTables {
    fn default() -> Self {
        Self { tile: TILE, entries: Default::default(), scales: [1.0; 3], triangles: Vec::new() }
    }
}

/// The room for an amplitude of this many reals. A power of two would put all rows in the same
/// cache sets.
pub(super) fn padded(width: usize) -> usize {
    width + if width >= 4 * TILE { TILE } else { 0 }
}

impl ColorTables {
    /// Makes the tile fit amplitudes of this many reals, which is a power of two.
    pub fn fit(&mut self, width: usize) {
        self.tile = self.tile.min(width);
    }

    /// Adds a triangle unless it is there already, and gives its start.
    pub fn add(&mut self, triangle: Vec<[i64; 3]>) -> usize {
        let at = |place: usize| self.entries.each_ref().map(|entries| entries[place]);
        let same = |&&(start, length): &&(usize, usize)| {
            (start..start + length).map(at).eq(triangle.iter().copied())
        };
        if let Some(&(start, _)) = self.triangles.iter().find(same) {
            return start;
        }
        let start = self.entries[0].len();
        self.triangles.push((start, triangle.len()));
        for (order, entries) in self.entries.iter_mut().enumerate() {
            entries.extend(triangle.iter().map(|entry| entry[order]));
        }
        start
    }

    /// Sets the overall factor, and moves into it what the entries of each order have in common.
    pub fn normalize(&mut self, factor: f64) {
        fn gcd(a: i64, b: i64) -> i64 {
            if b == 0 { a.abs() } else { gcd(b, a % b) }
        }
        for (entries, scale) in self.entries.iter_mut().zip(&mut self.scales) {
            let common = entries.iter().copied().fold(0, gcd).max(1);
            entries.iter_mut().for_each(|entry| *entry /= common);
            *scale = factor * common as f64;
        }
    }

    /// The entries of the orders that differ, one after another, and where each order starts.
    pub fn merged(&self) -> (Vec<i64>, [usize; 3]) {
        let distinct = self.entries.iter().unique().collect_vec();
        let start = |entries: &Vec<i64>| {
            distinct.iter().take_while(|&&other| other != entries).count() * entries.len()
        };
        let starts = self.entries.each_ref().map(start);
        (distinct.into_iter().flatten().copied().collect(), starts)
    }
}
