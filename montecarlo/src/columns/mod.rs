//! Vectors of points: one quantity of many points in a column, and formulas that fill columns.
//!
//! A formula is written for one lane, as `lanes!(|i| (x[i] * x[i] + y[i] * y[i]).sqrt())`. It is
//! compiled once for each vector path, and the CPU's widest is picked when it runs. No path fuses
//! a product and a sum, so all give the same digits. A formula is vectorized if it has no call but
//! to [`math`] and no index but its lane. A lane that has no value holds NaN.

pub(crate) mod math;
pub(crate) mod single;

use std::ops::{Deref, DerefMut};

/// The points in a column.
pub(crate) const LANES: usize = 64;

/// One value for each lane.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Column<T = f64>(pub [T; LANES]);

/// Some of the lanes.
pub(crate) type Mask = Column<bool>;

/// One of a few options for each lane.
pub(crate) type Picks = Column<usize>;

impl<T: Copy> Column<T> {
    #[inline]
    pub const fn of(value: T) -> Self {
        Self([value; LANES])
    }
}

impl<T: Copy + Default> Default for Column<T> {
    #[inline]
    fn default() -> Self {
        Self::of(T::default())
    }
}

impl<T> Deref for Column<T> {
    type Target = [T; LANES];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for Column<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl Mask {
    pub fn any(&self) -> bool {
        self.0 != [false; LANES]
    }

    /// The lanes that it has.
    pub fn lanes(&self) -> impl Iterator<Item = usize> {
        (0..LANES).filter(|&lane| self[lane])
    }
}

/// What a formula can give for one lane.
pub(crate) trait Lane: Copy {
    type Columns;

    fn blank() -> Self::Columns;

    fn put(self, columns: &mut Self::Columns, lane: usize);
}

macro_rules! plain_lanes {
    ($($type:ty),*) => {$(
        impl Lane for $type {
            type Columns = Column<Self>;

            #[inline(always)]
            fn blank() -> Self::Columns {
                Column::default()
            }

            #[inline(always)]
            fn put(self, column: &mut Self::Columns, lane: usize) {
                column[lane] = self;
            }
        }
    )*};
}
plain_lanes!(f64, f32, usize, bool);

impl<const N: usize> Lane for [f64; N] {
    type Columns = [Column; N];

    #[inline(always)]
    fn blank() -> Self::Columns {
        [const { Column::of(0.0) }; N]
    }

    #[inline(always)]
    fn put(self, columns: &mut Self::Columns, lane: usize) {
        for part in 0..N {
            columns[part][lane] = self[part];
        }
    }
}

/// Lets formulas give a struct `Name<T = f64>`, as a `Name<Column>` whose lanes `at` reads.
macro_rules! in_columns {
    ($name:ident { $($field:ident),* }) => {
        impl $crate::columns::Lane for $name {
            type Columns = $name<$crate::columns::Column>;

            #[inline(always)]
            fn blank() -> Self::Columns {
                $name { $($field: const { $crate::columns::Column::of(0.0) }),* }
            }

            #[inline(always)]
            fn put(self, columns: &mut Self::Columns, lane: usize) {
                $(columns.$field[lane] = self.$field;)*
            }
        }

        impl $name<$crate::columns::Column> {
            #[inline(always)]
            pub fn at(&self, lane: usize) -> $name {
                $name { $($field: self.$field[lane]),* }
            }

            #[inline(always)]
            #[allow(dead_code, reason = "not every such struct is written lane by lane")]
            pub fn set(&mut self, lane: usize, value: $name) {
                $crate::columns::Lane::put(value, self, lane);
            }
        }
    };
}
pub(crate) use in_columns;

/// The columns of a formula for one lane.
macro_rules! lanes {
    (|$lane:pat_param| $formula:expr) => {
        $crate::columns::fill(
            #[inline(always)]
            |$lane: usize| $formula,
        )
    };
}
pub(crate) use lanes;

/// Runs statements for each lane, which may change columns in place.
macro_rules! each_lane {
    (|$lane:pat_param| $statements:expr) => {
        $crate::columns::vectorized(
            #[inline(always)]
            || {
                for $lane in 0..$crate::columns::LANES {
                    $statements
                }
            },
        )
    };
}
pub(crate) use each_lane;

/// What [`lanes!`] calls.
#[inline(always)]
pub(crate) fn fill<T: Lane>(formula: impl Fn(usize) -> T) -> T::Columns {
    vectorized(
        #[inline(always)]
        move || {
            let mut columns = T::blank();
            for lane in 0..LANES {
                formula(lane).put(&mut columns, lane);
            }
            columns
        },
    )
}

/// Does some work, which has to be inlined, on the CPU's widest vector path.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f,avx512dq,avx512vl,avx512bw")]
        fn avx512<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        #[target_feature(enable = "avx2")]
        fn avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        match vector_bits() {
            // SAFETY: `vector_bits` has seen that the CPU has these features.
            512 => return unsafe { avx512(work) },
            // SAFETY: as above.
            256 => return unsafe { avx2(work) },
            _ => {}
        }
    }

    #[cold]
    #[inline(never)]
    fn portable<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
    portable(work)
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn vector_bits() -> u32 {
    static BITS: std::sync::LazyLock<u32> = std::sync::LazyLock::new(|| {
        let has_avx512 = is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512bw");
        if has_avx512 {
            512
        } else if is_x86_feature_detected!("avx2") {
            256
        } else {
            128
        }
    });
    *BITS
}

/// For each lane, its entry of a table.
pub(crate) fn look_up(table: &[f64], picks: &Picks) -> Column {
    match table {
        [first, rest @ ..] if rest.iter().all(|other| other == first) => Column::of(*first),
        _ => Column(std::array::from_fn(|lane| table[picks[lane]])),
    }
}

/// The sum of some columns.
pub(crate) fn sum<'a>(columns: impl IntoIterator<Item = &'a Column>) -> Column {
    vectorized(
        #[inline(always)]
        || {
            let mut total = Column::of(0.0);
            for column in columns {
                for lane in 0..LANES {
                    total[lane] += column[lane];
                }
            }
            total
        },
    )
}

/// The components of each leg of up to a block of points. The last fills the lanes that are left.
pub(crate) fn transposed(momenta: &[[f64; 4]], legs: usize) -> Vec<[Column; 4]> {
    let mut columns = vec![[Column::of(0.0); 4]; legs];
    let last = std::iter::repeat(&momenta[momenta.len() - legs..]);
    for (lane, point) in (0..LANES).zip(momenta.chunks(legs).chain(last)) {
        for (columns, &momentum) in columns.iter_mut().zip(point) {
            momentum.put(columns, lane);
        }
    }
    columns
}
