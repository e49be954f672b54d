//! Sets of external legs.

use std::ops::{BitAnd, BitOr, Sub};

/// The most legs in a process, the incoming ones included.
pub const MAX_LEGS: usize = 10;

/// Stands in a table of legs where one has no other to point at.
pub(crate) const NO_LEG: u8 = u8::MAX;

/// A set of external legs, one bit a leg.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LegSet(pub u16);

impl LegSet {
    pub fn single(leg: usize) -> Self {
        Self(1 << leg)
    }

    /// The legs `0..count`.
    pub fn first(count: usize) -> Self {
        Self((1 << count) - 1)
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn contains(self, leg: usize) -> bool {
        self.0 >> leg & 1 == 1
    }

    /// The lowest leg of a set that is not empty.
    pub fn lowest(self) -> usize {
        self.0.trailing_zeros() as usize
    }

    pub fn iter(mut self) -> impl Iterator<Item = usize> + Clone {
        std::iter::from_fn(move || {
            let leg = (!self.is_empty()).then(|| self.lowest())?;
            self.0 &= self.0 - 1;
            Some(leg)
        })
    }

    /// The subsets other than the empty set and the set itself.
    pub fn parts(self) -> impl Iterator<Item = Self> {
        let below = move |part: &Self| Some(Self(part.0.wrapping_sub(1) & self.0));
        std::iter::successors(below(&self), below).take_while(|part| !part.is_empty())
    }

    /// Each way to cut the set in two, the part with the lowest leg first.
    pub fn halves(self) -> impl Iterator<Item = (Self, Self)> {
        let others = self - Self::single(self.lowest());
        let seconds = std::iter::once(others).filter(|set| !set.is_empty()).chain(others.parts());
        seconds.map(move |second| (self - second, second))
    }
}

impl FromIterator<usize> for LegSet {
    fn from_iter<I: IntoIterator<Item = usize>>(legs: I) -> Self {
        Self(legs.into_iter().fold(0, |set, leg| set | 1 << leg))
    }
}

impl BitOr for LegSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for LegSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for LegSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
