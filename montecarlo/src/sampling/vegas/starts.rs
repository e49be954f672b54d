//! Where the bins of a grid start, and the search for the bin of a number.

use crate::columns::tables::{ROW, Row};

/// The intervals between the nodes of a grid. It is a power of two.
pub(super) const BINS: usize = ROW;

/// The equal parts of (0, 1) that guide a search. It is a power of two.
const CELLS: usize = 128;

/// Rising numbers from 0 on, all under 1. The one after the last is infinite.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Starts {
    starts: [f32; BINS + 1],
    /// The bin that each cell starts in.
    guide: [u8; CELLS],
}

impl Starts {
    pub fn new(start: impl Fn(usize) -> f32) -> Self {
        let starts = std::array::from_fn(|bin| if bin < BINS { start(bin) } else { f32::INFINITY });
        let mut guide = [0; CELLS];
        for (bin, start) in (0..).zip(&starts[..BINS]) {
            let (place, cell) = (start * CELLS as f32, (start * CELLS as f32) as usize);
            // The first cell that starts in the bin or after it.
            if let Some(first) = guide.get_mut(cell + usize::from(place > cell as f32)) {
                *first = bin;
            }
        }
        (1..CELLS).for_each(|cell| guide[cell] = guide[cell].max(guide[cell - 1]));
        Self { starts, guide }
    }

    #[inline(always)]
    pub fn row(&self) -> &Row {
        self.starts.first_chunk().expect("there is a start for each bin")
    }

    #[inline(always)]
    pub fn at(&self, bin: usize) -> f64 {
        self.starts[bin].into()
    }

    /// The last bin ends at 1.
    #[inline(always)]
    pub fn width(&self, bin: usize) -> f64 {
        self.at(bin + 1).min(1.0) - self.at(bin)
    }

    /// The last bin that starts at `x` or below. It is nearly always that of its cell, or the next.
    #[inline(always)]
    pub fn locate(&self, x: f64) -> usize {
        let cell = (1.0 + x).to_bits() >> (f64::MANTISSA_DIGITS - 1 - CELLS.ilog2());
        let first = usize::from(self.guide[cell as usize % CELLS]) % BINS;
        let bin = (first + usize::from(self.at(first + 1) <= x)) % BINS;
        if self.at(bin + 1) <= x { self.search(x) % BINS } else { bin }
    }

    #[cold]
    fn search(&self, x: f64) -> usize {
        self.starts[1..].partition_point(|&start| f64::from(start) <= x)
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn it_finds_the_bin_however_the_starts_crowd() {
        let mut stream = crate::sampling::stream(&[1]);
        for power in [0.05, 0.5, 1.0, 3.0, 12.0] {
            let starts = Starts::new(|bin| (bin as f64 / BINS as f64).powf(power) as f32);
            let places = (0..2000).map(|_| stream.random::<f64>().powf(power));
            for x in places.chain([0.0, 1.0]) {
                let bin = starts.locate(x);
                assert!(starts.at(bin) <= x && x < starts.at(bin + 1), "{x} is not in bin {bin}");
            }
        }
    }
}
