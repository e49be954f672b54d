//! The particles of QCD.

use std::fmt;
use std::str::FromStr;

use cfqcd_models::Field;

use crate::error::{Error, Result};
use crate::model::Model;

/// A quark flavor, in the order of the PDG codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Flavor {
    Down,
    Up,
    Strange,
    Charm,
    Bottom,
    Top,
}

impl Flavor {
    /// The six flavors.
    pub const ALL: [Self; 6] =
        [Self::Down, Self::Up, Self::Strange, Self::Charm, Self::Bottom, Self::Top];

    /// The letter that names the quark.
    pub fn letter(self) -> char {
        ['d', 'u', 's', 'c', 'b', 't'][self as usize]
    }

    pub(super) fn from_letter(letter: char) -> Option<Self> {
        let letter = letter.to_ascii_lowercase();
        Self::ALL.into_iter().find(|f| f.letter() == letter)
    }
}

impl fmt::Display for Flavor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.letter())
    }
}

impl FromStr for Flavor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let flavor = text.trim().parse().ok().and_then(Self::from_letter);
        flavor.ok_or_else(|| {
            Error::Process(format!("unknown quark {text:?}: the quarks are d, u, s, c, b and t"))
        })
    }
}

/// A gluon, a quark or an antiquark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Parton {
    Gluon,
    Quark(Flavor),
    Antiquark(Flavor),
}

impl Parton {
    /// The parton that a field is, by its PDG code.
    pub(super) fn of(model: &Model, field: Field) -> Option<Self> {
        let quarks = Flavor::ALL.into_iter().flat_map(|f| [Self::Quark(f), Self::Antiquark(f)]);
        quarks.chain([Self::Gluon]).find(|parton| parton.pdg() == model[field].pdg)
    }

    /// The antiparticle.
    pub fn anti(self) -> Self {
        match self {
            Self::Gluon => Self::Gluon,
            Self::Quark(flavor) => Self::Antiquark(flavor),
            Self::Antiquark(flavor) => Self::Quark(flavor),
        }
    }

    /// The flavor of a quark or antiquark.
    pub fn flavor(self) -> Option<Flavor> {
        match self {
            Self::Gluon => None,
            Self::Quark(flavor) | Self::Antiquark(flavor) => Some(flavor),
        }
    }

    /// The PDG code.
    pub fn pdg(self) -> i32 {
        match self {
            Self::Gluon => 21,
            Self::Quark(flavor) => flavor as i32 + 1,
            Self::Antiquark(flavor) => -(flavor as i32 + 1),
        }
    }

    /// Whether the parton carries a color.
    pub fn has_color(self) -> bool {
        !matches!(self, Self::Antiquark(_))
    }

    /// Whether the parton carries an anticolor.
    pub fn has_anticolor(self) -> bool {
        !matches!(self, Self::Quark(_))
    }
}

impl fmt::Display for Parton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Gluon => write!(f, "g"),
            Self::Quark(flavor) => write!(f, "{flavor}"),
            Self::Antiquark(flavor) => write!(f, "{flavor}~"),
        }
    }
}
