//! Sets of external legs, and which legs come in.

use std::ops::{BitAnd, BitOr, BitXor, Sub};

use cfqcd_models::{Field, Model};

/// The most legs in a process or in one part of a decay chain, the incoming ones included.
pub const MAX_LEGS: usize = 10;

/// The most legs in a whole decay chain.
pub const MAX_CHAIN_LEGS: usize = 24;

/// Stands in a table of legs where one has no other to point at.
pub(crate) const NO_LEG: u8 = u8::MAX;

/// A set of external legs, one bit a leg.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LegSet(pub(crate) u32);

impl LegSet {
    /// The set of one leg.
    #[inline]
    pub fn single(leg: usize) -> Self {
        Self(1 << leg)
    }

    /// The legs `0..count`.
    #[inline]
    pub fn first(count: usize) -> Self {
        Self((1 << count) - 1)
    }

    /// The number of its legs.
    #[inline]
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Whether it has none.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether it has every leg of another.
    #[inline]
    pub fn includes(self, other: Self) -> bool {
        (other - self).is_empty()
    }

    /// Its bits, which number the sets so that each comes after its parts.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Whether it has a leg.
    #[inline]
    pub fn contains(self, leg: usize) -> bool {
        self.0 >> leg & 1 == 1
    }

    /// The lowest leg of a set that is not empty.
    #[inline]
    pub fn lowest(self) -> usize {
        self.0.trailing_zeros() as usize
    }

    /// Its legs in ascending order.
    #[inline]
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

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for LegSet {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for LegSet {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitXor for LegSet {
    type Output = Self;

    #[inline]
    fn bitxor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}

/// Which legs of a process come in. They stand first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sides {
    incoming: u8,
    legs: u8,
}

impl Sides {
    /// Those of two particles that collide, with this many legs in all.
    pub fn collision(legs: usize) -> Self {
        Self { incoming: 2, legs: legs as u8 }
    }

    /// Those of a particle that decays.
    pub fn decay(legs: usize) -> Self {
        Self { incoming: 1, legs: legs as u8 }
    }

    /// The same incoming legs among another number of legs.
    pub fn among(self, legs: usize) -> Self {
        Self { legs: legs as u8, ..self }
    }

    /// Whether one leg comes in.
    pub fn is_decay(self) -> bool {
        self.incoming == 1
    }

    /// The number of all legs.
    #[inline]
    pub fn legs(self) -> usize {
        self.legs.into()
    }

    /// All legs.
    pub fn all(self) -> LegSet {
        LegSet::first(self.legs())
    }

    /// The legs that come in.
    #[inline]
    pub fn incoming(self) -> LegSet {
        LegSet::first(self.incoming.into())
    }

    /// The final legs.
    pub fn outgoing(self) -> LegSet {
        self.all() - self.incoming()
    }

    /// Whether a leg comes in.
    #[inline]
    pub fn comes_in(self, leg: usize) -> bool {
        leg < self.incoming.into()
    }

    /// What turns the momentum of a leg into the one that flows out.
    #[inline]
    pub fn sign(self, leg: usize) -> f64 {
        if self.comes_in(leg) { -1.0 } else { 1.0 }
    }

    /// What the incoming legs have of a list, and what the final ones have.
    #[inline]
    pub fn split<T>(self, all: &[T]) -> (&[T], &[T]) {
        all.split_at(self.incoming.into())
    }

    /// The same, to be changed.
    #[inline]
    pub fn split_mut<T>(self, all: &mut [T]) -> (&mut [T], &mut [T]) {
        all.split_at_mut(self.incoming.into())
    }

    /// What the final legs have of a list.
    #[inline]
    pub fn finals<T>(self, all: &[T]) -> &[T] {
        self.split(all).1
    }

    /// The physical field of a leg as it flows out, and the other way round.
    pub fn crossed(self, model: &Model, leg: usize, field: Field) -> Field {
        if self.comes_in(leg) { model[field].anti } else { field }
    }

    /// Physical fields as they flow out.
    pub fn flowing_out(self, model: &Model, fields: &[Field]) -> Vec<Field> {
        fields.iter().enumerate().map(|(leg, &field)| self.crossed(model, leg, field)).collect()
    }

    /// The names of the legs, with `gap` between those of one side and `arrow` between the sides.
    pub fn spell(self, names: &[impl std::borrow::Borrow<str>], gap: &str, arrow: &str) -> String {
        let (incoming, outgoing) = self.split(names);
        [incoming.join(gap), outgoing.join(gap)].join(arrow)
    }
}
