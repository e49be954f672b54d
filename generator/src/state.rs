//! What selects a part of a matrix element: helicities, colors and the Abelian order.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::error::{Error, Result};
use crate::legs::{LegSet, MAX_CHAIN_LEGS, Sides};

/// The most Abelian gluons, emitted or exchanged, that an amplitude keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Abelian {
    /// None: the U(3) theory.
    Zero,
    /// At most one.
    One,
    /// All of them: QCD.
    #[default]
    All,
}

impl Abelian {
    /// The three orders.
    pub const ALL: [Self; 3] = [Self::Zero, Self::One, Self::All];

    /// Whether a term with this many Abelian gluons is kept.
    pub fn keeps(self, gluons: usize) -> bool {
        self == Self::All || gluons <= self as usize
    }
}

impl FromStr for Abelian {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let named = |order: &Self| text.trim().eq_ignore_ascii_case(&order.to_string());
        Self::ALL.into_iter().find(named).ok_or_else(|| {
            Error::Selection(format!("the Abelian order is 0, 1 or all, not {text:?}"))
        })
    }
}

impl fmt::Display for Abelian {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["0", "1", "all"][*self as usize])
    }
}

/// The letters of the helicities from −2 to 2.
pub(crate) const HELICITIES: &str = "M-0+P";

/// The physical helicity of each leg.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Helicities {
    plus: LegSet,
    zero: LegSet,
    /// The legs of spin 2 that have ±2.
    double: LegSet,
    /// The legs that have one. All do, but while the parts of a chain get theirs in turn.
    given: LegSet,
    sides: Sides,
}

impl Helicities {
    /// The configuration with these helicities, as [`Self::sign`] gives them.
    pub(crate) fn of(sides: Sides, signs: impl IntoIterator<Item = i8>) -> Self {
        Self::of_legs(sides, signs.into_iter().enumerate())
    }

    /// That with the signs of some legs.
    pub(crate) fn of_legs(sides: Sides, signs: impl Iterator<Item = (usize, i8)>) -> Self {
        let [plus, zero, double, given] = [LegSet::default(); 4];
        let mut all = Self { plus, zero, double, given, sides };
        for (leg, sign) in signs {
            all.plus.0 |= u32::from(sign > 0) << leg;
            all.zero.0 |= u32::from(sign == 0) << leg;
            all.double.0 |= u32::from(sign.abs() == 2) << leg;
            all.given.0 |= 1 << leg;
        }
        all
    }

    /// These, and those of some other legs.
    #[doc(hidden)]
    pub fn and(self, other: Self) -> Self {
        Self {
            plus: self.plus | other.plus,
            zero: self.zero | other.zero,
            double: self.double | other.double,
            given: self.given | other.given,
            ..self
        }
    }

    /// Whether they are equal in the legs that both give.
    #[doc(hidden)]
    pub fn agree(self, other: Self) -> bool {
        (((self.plus ^ other.plus) | (self.zero ^ other.zero) | (self.double ^ other.double))
            & self.given
            & other.given)
            .is_empty()
    }

    /// Twice the helicity of a fermion, or the helicity of a boson: ±1, 0, or for spin 2 also ±2.
    #[inline]
    pub fn sign(self, leg: usize) -> i8 {
        (2 * i8::from(self.plus.contains(leg)) + i8::from(self.zero.contains(leg)) - 1)
            << u8::from(self.double.contains(leg))
    }

    /// The legs that are `+` when all flow out, among those that are not `0`.
    #[inline]
    pub(crate) fn flowing_out(self) -> LegSet {
        self.plus ^ self.sides.incoming()
    }
}

impl fmt::Display for Helicities {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = |leg| &HELICITIES[(self.sign(leg) + 2) as usize..][..1];
        (0..self.sides.legs()).try_for_each(|leg| f.write_str(sign(leg)))
    }
}

/// The color charges of each physical particle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Colors {
    /// Color and anticolor of each leg, 1 to 3, or 0 where it has none.
    pub(crate) charges: [[u8; 2]; MAX_CHAIN_LEGS],
}

impl Colors {
    /// The physical color and anticolor of a leg: 1 to 3, or 0 where it has none.
    pub fn charges(&self, leg: usize) -> [u8; 2] {
        self.charges[leg]
    }
}

/// The colored legs, as in `1,3,11,13,22`.
impl fmt::Display for Colors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = |leg: &[u8; 2]| leg.iter().filter(|&&charge| charge > 0).join("");
        let colored = self.charges.iter().filter(|&&leg| leg != [0, 0]);
        write!(f, "{}", colored.map(digits).format(","))
    }
}
