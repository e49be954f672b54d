//! Short tables, which each lane reads at its own place.
//!
//! AVX-512 holds such a table in registers and reads it for 8 or 16 lanes at once. No compiler finds
//! that, so it is written out here. Other CPUs go lane by lane, to the same digits.

use super::single::Single;
use super::{Column, Picks, either, lanes};

/// The entries of a row.
pub(crate) const ROW: usize = 32;

pub(crate) type Row = [f32; ROW];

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
    pub places: Column<u32>,
    pub entries: [Single; N],
}

impl<const N: usize> Found<N> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { places: lanes!(|_| 0_u32), entries: lanes!(|_| [f32::NAN; N]) }
    }
}

/// Finds the last of some rising starts that is not above `x`, for the lanes whose bits are `open`.
/// `table` gives them and the rows for the `key` of a lane.
///
/// Returns `false`, and leaves that to the caller, without AVX-512.
#[inline(always)]
pub(crate) fn search<'a, const N: usize>(
    keys: &Column<u32>,
    open: u64,
    x: &Column,
    table: impl Fn(usize) -> (&'a Row, [&'a Row; N]),
    found: &mut Found<N>,
) -> bool {
    #[cfg(target_arch = "x86_64")]
    if super::paths::vector_bits() == 512 {
        // SAFETY: `vector_bits` has seen that the CPU has the features.
        unsafe { wide::search(keys, open, x, table, found) };
        return true;
    }
    let _ = (keys, open, x, table, found);
    false
}

#[cfg(target_arch = "x86_64")]
mod wide {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use itertools::izip;

    use super::{Found, ROW, Row};
    use crate::columns::{Column, LANES, Picks};

    const VECTORS: usize = LANES / 8;

    /// Those of a column of 32 bits.
    const HALF: usize = VECTORS / 2;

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

    fn halves<T>(column: &Column<T>) -> &[__m512i; HALF] {
        const { assert!(size_of::<T>() == 4) };
        // SAFETY: both are 64 numbers of 32 bits on a boundary of 64 bytes.
        unsafe { &*std::ptr::from_ref(column).cast() }
    }

    fn halves_mut<T>(column: &mut Column<T>) -> &mut [__m512i; HALF] {
        const { assert!(size_of::<T>() == 4) };
        // SAFETY: as above, and any bits are a number.
        unsafe { &mut *std::ptr::from_mut(column).cast() }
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
    fn take(row: &Row, places: __m512i) -> __m512 {
        // SAFETY: both are 32 numbers of 32 bits.
        let [low, high] = unsafe { transmute::<Row, [__m512; 2]>(*row) };
        _mm512_permutex2var_ps(low, places, high)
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

    #[target_feature(enable = "avx512f,avx512dq")]
    pub fn search<'a, const N: usize>(
        keys: &Column<u32>,
        mut open: u64,
        x: &Column,
        table: impl Fn(usize) -> (&'a Row, [&'a Row; N]),
        found: &mut Found<N>,
    ) {
        // A start is not above a number if it is not above the next single below.
        const DOWN: i32 = _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC;
        let mut singles = [_mm512_setzero_ps(); HALF];
        for (own, &[low, high]) in singles.iter_mut().zip(reals(x).as_chunks().0) {
            let low = _mm512_castps256_ps512(_mm512_cvt_roundpd_ps::<DOWN>(low));
            *own = _mm512_insertf32x8::<1>(low, _mm512_cvt_roundpd_ps::<DOWN>(high));
        }
        while open != 0 {
            let (key, mut alike) = (keys[open.trailing_zeros() as usize], [0; HALF]);
            for (vector, &keys) in halves(keys).iter().enumerate() {
                let (own, key) = ((open >> (16 * vector)) as u16, _mm512_set1_epi32(key as i32));
                alike[vector] = _mm512_mask_cmpeq_epi32_mask(own, keys, key);
                open -= u64::from(alike[vector]) << (16 * vector);
            }
            search_in(table(key as usize), alike, &singles, found);
        }
    }

    /// A binary search. Inlined, its columns would all be copied before the caller's loop.
    #[inline(never)]
    #[target_feature(enable = "avx512f")]
    fn search_in<const N: usize>(
        (starts, rows): (&Row, [&Row; N]),
        lanes: [u16; HALF],
        x: &[__m512; HALF],
        found: &mut Found<N>,
    ) {
        let mut places = [_mm512_setzero_si512(); HALF];
        for step in (0..ROW.ilog2()).rev() {
            for (places, &x) in places.iter_mut().zip(x) {
                let next = _mm512_or_si512(*places, _mm512_set1_epi32(1 << step));
                let has_started = _mm512_cmp_ps_mask::<_CMP_LE_OQ>(take(starts, next), x);
                *places = _mm512_mask_mov_epi32(*places, has_started, next);
            }
        }
        for (own, lanes, places) in izip!(halves_mut(&mut found.places), lanes, places) {
            *own = _mm512_mask_mov_epi32(*own, lanes, places);
        }
        for (entries, row) in found.entries.iter_mut().zip(rows) {
            for (own, lanes, places) in izip!(halves_mut(entries), lanes, places) {
                *own = _mm512_mask_mov_epi32(*own, lanes, _mm512_castps_si512(take(row, places)));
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
