//! Vectors of points: one quantity of many points in a column, and formulas that fill columns.
//!
//! A formula is written for one lane, as `lanes!(|i| (x[i] * x[i] + y[i] * y[i]).sqrt())`. It is
//! compiled once for each vector path, and the CPU's widest is picked when it runs. No path fuses
//! a product and a sum, so all give the same digits. A formula is vectorized if it has no call but
//! to [`math`] and no index but its lane; it picks between two columns with [`either`]. A lane that has no value holds NaN.

pub(crate) mod math;
mod paths;
pub(crate) mod single;
pub(crate) mod tables;

use std::hint::select_unpredictable;
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};

use paths::onto;
pub(crate) use paths::vectorized;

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

    /// A bit for each lane.
    pub fn bits(&self) -> u64 {
        /// A product with this has the lowest bit of each byte in its top byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        let bytes = self.0.as_chunks::<8>().0.iter().map(|it| u64::from_le_bytes(it.map(u8::from)));
        bytes.rfold(0, |bits, bytes| bits << 8 | bytes.wrapping_mul(GATHER) >> 56)
    }

    /// The lanes that it has.
    pub fn lanes(&self) -> impl Iterator<Item = usize> + use<> {
        lanes_of(self.bits())
    }
}

/// The lanes that have a bit. No branch has to guess them.
pub(crate) fn lanes_of(bits: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(bits), |&bits| Some(bits & bits.wrapping_sub(1)));
    rests.take_while(|&bits| bits != 0).map(|bits| bits.trailing_zeros() as usize % LANES)
}

/// What a formula can give for one lane.
///
/// # Safety
///
/// Once `write` has been called for every lane, the columns must be whole.
pub(crate) unsafe trait Lane: Copy {
    type Columns;

    /// # Safety
    ///
    /// `columns` must be valid for writes, and `lane` under [`LANES`].
    unsafe fn write(self, columns: *mut Self::Columns, lane: usize);

    /// What [`either`] does.
    fn or(self, holds: bool, other: Self) -> Self;
}

macro_rules! plain_lanes {
    ($($type:ty),*) => {$(
        // SAFETY: a column is nothing but its lanes.
        unsafe impl Lane for $type {
            type Columns = Column<Self>;

            #[inline(always)]
            unsafe fn write(self, column: *mut Self::Columns, lane: usize) {
                // SAFETY: the caller's promise.
                unsafe { (*column).0[lane] = self }
            }

            #[inline(always)]
            fn or(self, holds: bool, other: Self) -> Self {
                select_unpredictable(holds, self, other)
            }
        }
    )*};
}
plain_lanes!(f64, f32, usize, u32, bool);

// SAFETY: it writes to each column.
unsafe impl<T: Lane, const N: usize> Lane for [T; N] {
    type Columns = [T::Columns; N];

    #[inline(always)]
    unsafe fn write(self, columns: *mut Self::Columns, lane: usize) {
        for (part, value) in self.iter().enumerate() {
            // SAFETY: the caller's promise.
            unsafe { value.write(&raw mut (*columns)[part], lane) }
        }
    }

    #[inline(always)]
    fn or(mut self, holds: bool, other: Self) -> Self {
        for part in 0..N {
            self[part] = self[part].or(holds, other[part]);
        }
        self
    }
}

/// The first value if something `holds`, and else the second. An `if` between the lanes of two
/// columns would choose the address, and load the lanes one by one.
#[inline(always)]
pub(crate) fn either<T: Lane>(holds: bool, first: T, second: T) -> T {
    first.or(holds, second)
}

/// Lets formulas give a struct `Name<T = f64>`, as a `Name<Column>` whose lanes `at` reads.
macro_rules! in_columns {
    ($name:ident { $($field:ident),* }) => {
        // SAFETY: it writes to each field; `at` would not compile if one were left out.
        unsafe impl $crate::columns::Lane for $name {
            type Columns = $name<$crate::columns::Column>;

            #[inline(always)]
            unsafe fn write(self, columns: *mut Self::Columns, lane: usize) {
                // SAFETY: the caller's promise.
                unsafe { $((*columns).$field.0[lane] = self.$field;)* }
            }

            #[inline(always)]
            fn or(self, holds: bool, other: Self) -> Self {
                $name { $($field: $crate::columns::either(holds, self.$field, other.$field)),* }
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
                $(self.$field[lane] = value.$field;)*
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

/// The same on the heap, where they are written without a copy.
macro_rules! boxed_lanes {
    (|$lane:pat_param| $formula:expr) => {
        $crate::columns::fill_box(
            #[inline(always)]
            |$lane: usize| $formula,
        )
    };
}
pub(crate) use boxed_lanes;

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

/// What [`lanes!`] calls. Columns that started blank would be cleared and copied, which takes as
/// long as most formulas.
#[inline(always)]
pub(crate) fn fill<T: Lane>(formula: impl Fn(usize) -> T) -> T::Columns {
    let mut columns = MaybeUninit::uninit();
    write_lanes(&mut columns, formula);
    // SAFETY: every lane has been written.
    unsafe { columns.assume_init() }
}

/// What [`boxed_lanes!`] calls.
#[inline(always)]
pub(crate) fn fill_box<T: Lane>(formula: impl Fn(usize) -> T) -> Box<T::Columns> {
    let mut columns = Box::new_uninit();
    write_lanes(&mut columns, formula);
    // SAFETY: every lane has been written.
    unsafe { columns.assume_init() }
}

#[inline(always)]
fn write_lanes<T: Lane>(columns: &mut MaybeUninit<T::Columns>, formula: impl Fn(usize) -> T) {
    apart(
        columns,
        #[inline(always)]
        move |columns| {
            for lane in 0..LANES {
                // SAFETY: the pointer is to the room for the columns.
                unsafe { formula(lane).write(columns.as_mut_ptr(), lane) }
            }
        },
    );
}

/// [`onto`] as one call that cannot unwind. Only then does the compiler let it write to where the
/// columns are wanted, and not to a copy.
#[inline(never)]
extern "C" fn apart<O>(target: &mut O, work: impl FnOnce(&mut O)) {
    onto(target, work)
}

/// The sum of some columns.
pub(crate) fn sum<'a>(columns: impl IntoIterator<Item = &'a Column>) -> Column {
    fold(columns, 0.0, |sum, term| sum + term)
}

/// The product of some columns.
pub(crate) fn product<'a>(columns: impl IntoIterator<Item = &'a Column>) -> Column {
    fold(columns, 1.0, |product, factor| product * factor)
}

#[inline(always)]
fn fold<'a>(
    columns: impl IntoIterator<Item = &'a Column>,
    start: f64,
    step: impl Fn(f64, f64) -> f64,
) -> Column {
    vectorized(
        #[inline(always)]
        || {
            let mut total = Column::of(start);
            for column in columns {
                for lane in 0..LANES {
                    total[lane] = step(total[lane], column[lane]);
                }
            }
            total
        },
    )
}

/// The option that a `uniform` number selects, each with a probability in proportion to its weight.
pub(crate) fn pick_lanes(weights: &[Column], uniform: &Column) -> Picks {
    let (total, mut rest, mut picks) = (sum(weights), *uniform, Picks::default());
    each_lane!(|i| rest[i] *= total[i]);
    for (option, weight) in weights.iter().enumerate() {
        each_lane!(|i| {
            picks[i] = either((rest[i] >= 0.0) & (weight[i] > 0.0), option, picks[i]);
            rest[i] -= weight[i];
        });
    }
    picks
}

/// The components of each leg of up to a block of points. The last fills the lanes that are left.
pub(crate) fn transposed(momenta: &[[f64; 4]], legs: usize) -> Vec<[Column; 4]> {
    let mut columns = vec![[Column::of(0.0); 4]; legs];
    let last = std::iter::repeat(&momenta[momenta.len() - legs..]);
    for (lane, point) in (0..LANES).zip(momenta.chunks(legs).chain(last)) {
        for (columns, momentum) in columns.iter_mut().zip(point) {
            columns.iter_mut().zip(momentum).for_each(|(column, &part)| column[lane] = part);
        }
    }
    columns
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn a_mask_lists_its_lanes() {
        let mut stream = crate::sampling::stream(&[1]);
        for step in 0..=100 {
            let mask = Column([0; LANES].map(|_| stream.random_bool(0.01 * f64::from(step))));
            assert!(mask.lanes().eq((0..LANES).filter(|&lane| mask[lane])));
        }
    }
}
