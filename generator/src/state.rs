//! What selects a part of a matrix element: helicities, colors and the Abelian order.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::legs::LegSet;
use crate::{Error, MAX_PARTONS, Process, Result};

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

/// The physical helicity of each leg.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Helicities {
    plus: u16,
    legs: u8,
}

impl Helicities {
    /// The configuration of `process` in which leg `i` is `+` where bit `i` of `plus` is set.
    pub fn from_bits(process: &Process, plus: u16) -> Self {
        let legs = process.legs().len() as u8;
        let plus = plus & ((1 << legs) - 1);
        Self { plus, legs }
    }

    /// Reads one sign a leg, such as `-++-+`.
    pub fn parse(process: &Process, text: &str) -> Result<Self> {
        let legs = process.legs().len();
        let signs = text.replace([',', ' '], "").replace('−', "-");
        if signs.len() != legs || signs.contains(|c| c != '+' && c != '-') {
            return Err(Error::Selection(format!(
                "the helicity {text:?} does not fit {process}: give + or - for each of its {legs} legs"
            )));
        }
        let plus = signs.match_indices('+').map(|(leg, _)| 1 << leg).sum();
        Ok(Self::from_bits(process, plus))
    }

    /// Every configuration of `process`.
    pub fn all(process: &Process) -> impl Iterator<Item = Self> + '_ {
        (0..1 << process.legs().len()).map(|plus| Self::from_bits(process, plus))
    }

    /// Twice the helicity of a quark, or the helicity of a gluon: ±1.
    #[inline]
    pub fn sign(self, leg: usize) -> i8 {
        2 * (self.plus >> leg & 1) as i8 - 1
    }

    /// The legs that are `+` and those that are `-` when all flow out.
    #[inline]
    pub(crate) fn flowing_out(self) -> (LegSet, LegSet) {
        let plus = LegSet(self.plus ^ 0b11);
        (plus, LegSet::first(self.legs.into()) - plus)
    }

    /// Checks that there is one helicity for each leg of `process`.
    pub fn check(self, process: &Process) -> Result<()> {
        Self::parse(process, &self.to_string()).map(drop)
    }
}

impl fmt::Display for Helicities {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = |leg| if self.sign(leg) > 0 { "+" } else { "-" };
        (0..self.legs.into()).try_for_each(|leg| f.write_str(sign(leg)))
    }
}

/// The color charges of each physical particle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Colors {
    /// Color and anticolor of each leg, 1 to 3, or 0 where it has none.
    charges: [[u8; 2]; MAX_PARTONS],
}

impl Colors {
    /// The configuration with this color and anticolor for each leg: 1 to 3, or 0 where it has none.
    pub fn new(process: &Process, charges: &[[u8; 2]]) -> Result<Self> {
        let legs = process.legs();
        if charges.len() != legs.len() {
            return Err(Error::Selection(format!(
                "{process} needs a color for each of its {} legs, not {}",
                legs.len(),
                charges.len()
            )));
        }
        let fits = |carried, charge| charge <= 3 && carried == (charge > 0);
        let mut colors = Self { charges: Default::default() };
        for (leg, (parton, &[color, anticolor])) in legs.iter().zip(charges).enumerate() {
            if !fits(parton.has_color(), color) || !fits(parton.has_anticolor(), anticolor) {
                return Err(Error::Selection(format!(
                    "bad color for leg {} ({parton}) of {process}: a quark or an antiquark takes \
                     one digit from 1 to 3, and a gluon two, as in 1,3,11,13,22",
                    leg + 1
                )));
            }
            colors.charges[leg] = [color, anticolor];
        }
        Ok(colors)
    }

    /// Reads a list such as `1,3,11,13,22`.
    pub fn parse(process: &Process, text: &str) -> Result<Self> {
        let words = text.split([',', ' ']).filter(|word| !word.is_empty());
        let charges = words.enumerate().map(|(leg, word)| {
            let colored = process.legs().get(leg).is_none_or(|p| p.has_color());
            match *word.as_bytes() {
                [c @ b'1'..=b'3'] if colored => [c - b'0', 0],
                [a @ b'1'..=b'3'] => [0, a - b'0'],
                [c @ b'1'..=b'3', a @ b'1'..=b'3'] => [c - b'0', a - b'0'],
                // No parton is colorless, so `new` refuses this and names the leg.
                _ => [0, 0],
            }
        });
        Self::new(process, &charges.collect_vec())
    }

    /// The physical color and anticolor of a leg: 1 to 3, or 0 where it has none.
    pub fn charges(&self, leg: usize) -> [u8; 2] {
        self.charges[leg]
    }

    /// Checks that the charges are those of the legs of `process`.
    pub fn check(&self, process: &Process) -> Result<()> {
        Self::new(process, &self.legs().collect_vec()).map(drop)
    }

    fn legs(&self) -> impl Iterator<Item = [u8; 2]> {
        self.charges.into_iter().take_while(|&leg| leg != [0, 0])
    }
}

impl fmt::Display for Colors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = |leg: [u8; 2]| leg.iter().filter(|&&charge| charge > 0).join("");
        write!(f, "{}", self.legs().map(digits).format(","))
    }
}
