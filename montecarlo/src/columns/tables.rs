//! Short tables, which each lane reads at its own place.
//!
//! AVX-512 holds such a table in registers and reads it for eight lanes at once. No compiler finds
//! that, so it is written out here. Other CPUs go lane by lane, to the same digits.

use super::{Column, Picks, either, lanes};

/// The entries of a row.
pub(crate) const ROW: usize = 32;

pub(crate) type Row = [f64; ROW];

/// Rising starts in the order of a binary search: after the one at n comes that at 2n, or at 2n + 1
/// if it is not above the number. The search begins at 1.
pub(crate) fn search_tree(starts: &[f64]) -> Row {
    let start = |node: usize| starts[(((2 * node + 1) * (ROW / 2)) >> node.ilog2()) - ROW];
    std::array::from_fn(|node| start(node.max(1)))
}

/// For each lane, its entry of a table.
pub(crate) fn look_up(table: &[f64], picks: &Picks) -> Column {
    #[cfg(target_arch = "x86_64")]
    if super::paths::vector_bits() == 512 {
        // SAFETY: `vector_bits` has seen that the CPU has the features.
        return unsafe { wide::look_up(table, picks) };
    }
    match *table {
        [only] => Column::of(only),
        [a, b] => lanes!(|i| either(picks[i] == 0, a, b)),
        [a, b, c] => lanes!(|i| either(picks[i] == 0, a, either(picks[i] == 1, b, c))),
        _ => by_lanes(table, picks),
    }
}

fn by_lanes(table: &[f64], picks: &Picks) -> Column {
    Column(std::array::from_fn(|lane| table[picks[lane]]))
}

/// What a search finds: a place in each lane, and the entries of some rows there.
pub(crate) struct Found<const N: usize> {
    pub places: Picks,
    pub entries: [Column; N],
}

impl<const N: usize> Found<N> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { places: lanes!(|_| 0), entries: lanes!(|_| [f64::NAN; N]) }
    }
}

/// Finds the last of some rising starts that is not above `x`, for the lanes whose bits are `open`.
/// `table` gives their [`search_tree`] and the rows for the `key` of a lane.
///
/// Only keys of many lanes repay that. It returns the lanes that it has left to the caller.
#[inline(always)]
pub(crate) fn search<'a, const N: usize>(
    keys: &Picks,
    open: u64,
    x: &Column,
    table: impl Fn(usize) -> (&'a Row, [&'a Row; N]),
    found: &mut Found<N>,
) -> u64 {
    #[cfg(target_arch = "x86_64")]
    if super::paths::vector_bits() == 512 {
        // SAFETY: `vector_bits` has seen that the CPU has the features.
        return unsafe { wide::search(keys, open, x, table, found) };
    }
    let _ = (keys, x, table, found);
    open
}

#[cfg(target_arch = "x86_64")]
mod wide {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use itertools::izip;

    use super::{Found, ROW, Row};
    use crate::columns::{Column, LANES, Picks};

    const VECTORS: usize = LANES / 8;

    /// Fewer lanes are quicker one by one.
    const MANY: u32 = 11;

    fn reals(column: &Column) -> &[__m512d; VECTORS] {
        // SAFETY: both are 64 doubles on a boundary of 64 bytes.
        unsafe { transmute(column) }
    }

    fn reals_mut(column: &mut Column) -> &mut [__m512d; VECTORS] {
        // SAFETY: as above.
        unsafe { transmute(column) }
    }

    fn wholes(picks: &Picks) -> &[__m512i; VECTORS] {
        // SAFETY: both are 64 words on a boundary of 64 bytes.
        unsafe { transmute(picks) }
    }

    fn wholes_mut(picks: &mut Picks) -> &mut [__m512i; VECTORS] {
        // SAFETY: as above.
        unsafe { transmute(picks) }
    }

    /// The first entries of a table, up to eight.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn load(table: &[f64]) -> __m512d {
        let mask = ((1_u32 << table.len().min(8)) - 1) as u8;
        // SAFETY: it reads no entry that the mask lacks.
        unsafe { _mm512_maskz_loadu_pd(mask, table.as_ptr()) }
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn take(row: &Row, places: __m512i) -> __m512d {
        let low = _mm512_permutex2var_pd(load(row), places, load(&row[8..]));
        let high = _mm512_permutex2var_pd(load(&row[16..]), places, load(&row[24..]));
        _mm512_mask_blend_pd(_mm512_test_epi64_mask(places, _mm512_set1_epi64(16)), low, high)
    }

    #[target_feature(enable = "avx512f")]
    pub fn look_up(table: &[f64], picks: &Picks) -> Column {
        let largest = wholes(picks).iter().fold(wholes(picks)[0], |a, &b| _mm512_max_epu64(a, b));
        let length = _mm512_set1_epi64(table.len().min(16) as i64);
        if _mm512_cmpge_epu64_mask(largest, length) != 0 {
            return super::by_lanes(table, picks);
        }
        let (low, high) = (load(table), load(&table[if table.len() > 8 { 8 } else { 0 }..]));
        let mut column = Column::of(0.0);
        for (own, &picks) in reals_mut(&mut column).iter_mut().zip(wholes(picks)) {
            *own = _mm512_permutex2var_pd(low, picks, high);
        }
        column
    }

    #[target_feature(enable = "avx512f,popcnt")]
    pub fn search<'a, const N: usize>(
        keys: &Picks,
        mut open: u64,
        x: &Column,
        table: impl Fn(usize) -> (&'a Row, [&'a Row; N]),
        found: &mut Found<N>,
    ) -> u64 {
        let mut left = 0;
        while open.count_ones() >= MANY {
            let (key, mut lanes) = (keys[open.trailing_zeros() as usize % LANES], 0);
            for (vector, &keys) in wholes(keys).iter().enumerate() {
                let alike = _mm512_cmpeq_epi64_mask(keys, _mm512_set1_epi64(key as i64));
                lanes |= open & u64::from(alike) << (8 * vector);
            }
            open -= lanes;
            match lanes.count_ones() {
                ..MANY => left |= lanes,
                _ => search_in(table(key), lanes, x, found),
            }
        }
        left | open
    }

    /// A binary search. Inlined, its columns would all be copied before the caller's loop.
    #[inline(never)]
    #[target_feature(enable = "avx512f")]
    fn search_in<const N: usize>(
        (tree, rows): (&Row, [&Row; N]),
        lanes: u64,
        x: &Column,
        found: &mut Found<N>,
    ) {
        let one = _mm512_set1_epi64(1);
        let (mut places, lanes) = ([one; VECTORS], lanes.to_le_bytes());
        for nodes in [0, 0, 0, 0, 16].map(|first| &tree[first..]) {
            let (low, high) = (load(nodes), load(&nodes[8..]));
            for (places, &x) in places.iter_mut().zip(reals(x)) {
                let start = _mm512_permutex2var_pd(low, *places, high);
                let twice = _mm512_add_epi64(*places, *places);
                let has_started = _mm512_cmp_pd_mask::<_CMP_LE_OQ>(start, x);
                *places = _mm512_mask_add_epi64(twice, has_started, twice, one);
            }
        }
        for (own, lanes, places) in izip!(wholes_mut(&mut found.places), lanes, places) {
            *own = _mm512_mask_sub_epi64(*own, lanes, places, _mm512_set1_epi64(ROW as i64));
        }
        for (entries, row) in found.entries.iter_mut().zip(rows) {
            for (own, lanes, places) in izip!(reals_mut(entries), lanes, places) {
                *own = _mm512_mask_mov_pd(*own, lanes, take(row, places));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::columns::LANES;

    #[test]
    fn each_lane_gets_its_entry() {
        let mut stream = crate::sampling::stream(&[1]);
        for (length, most) in itertools::iproduct!(1..40, [1, 9, 16, 17, 40]) {
            let table: Vec<f64> = (0..length).map(|_| stream.random()).collect();
            let picks = Column([0; LANES].map(|_| stream.random_range(0..length.min(most))));
            assert_eq!(look_up(&table, &picks).0, picks.map(|pick| table[pick]));
        }
    }
}
