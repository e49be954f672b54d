//! The particles of the CFQCD model and their names.

use std::fmt;
use std::str::FromStr;

use crate::{Flavor, Parton};

/// The highest number of a color line.
pub(super) const MAX_LINE: u8 = 99;

/// A parton with the numbers of its color lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Particle {
    /// The U(3) gluon `g43`, which flows out with anticolor line 4 and color line 3.
    Gluon {
        /// The first number of its name.
        anticolor: u8,
        /// The second number of its name.
        color: u8,
    },
    /// The Abelian gluon `g0`.
    AbelianGluon,
    /// The quark `u3`.
    Quark {
        /// Its flavor.
        flavor: Flavor,
        /// Its color line.
        line: u8,
    },
    /// The antiquark `u3~`.
    Antiquark {
        /// Its flavor.
        flavor: Flavor,
        /// Its anticolor line.
        line: u8,
    },
}

impl Particle {
    /// The parton on these lines, where 0 is no line. A quark or antiquark takes the one it has.
    pub(crate) fn of(parton: Parton, color: u8, anticolor: u8) -> Self {
        let line = color.max(anticolor);
        match parton {
            Parton::Gluon if line == 0 => Self::AbelianGluon,
            Parton::Gluon => Self::Gluon { anticolor, color },
            Parton::Quark(flavor) => Self::Quark { flavor, line },
            Parton::Antiquark(flavor) => Self::Antiquark { flavor, line },
        }
    }

    /// The parton, without its lines.
    pub fn parton(self) -> Parton {
        match self {
            Self::Gluon { .. } | Self::AbelianGluon => Parton::Gluon,
            Self::Quark { flavor, .. } => Parton::Quark(flavor),
            Self::Antiquark { flavor, .. } => Parton::Antiquark(flavor),
        }
    }

    /// The color line and the anticolor line, or 0 where there is none.
    pub fn lines(self) -> [u8; 2] {
        match self {
            Self::Gluon { anticolor, color } => [color, anticolor],
            Self::AbelianGluon => [0, 0],
            Self::Quark { line, .. } => [line, 0],
            Self::Antiquark { line, .. } => [0, line],
        }
    }

    /// The same propagator, seen from its other end.
    pub fn anti(self) -> Self {
        let [color, anticolor] = self.lines();
        Self::of(self.parton().anti(), anticolor, color)
    }

    fn parse(name: &str) -> Option<Self> {
        let line = |digits: &str| {
            let plain = digits.bytes().all(|b| b.is_ascii_digit()) && !digits.starts_with('0');
            digits.parse().ok().filter(|&line| plain && line <= MAX_LINE)
        };
        let (letter, rest) = name.split_at_checked(1)?;
        if letter == "g" {
            if rest == "0" {
                return Some(Self::AbelianGluon);
            }
            let (first, second) = match rest.split_once('_') {
                None if rest.len() == 2 => rest.split_at_checked(1)?,
                apart => apart?,
            };
            let (anticolor, color) = (line(first)?, line(second)?);
            return (color != anticolor).then_some(Self::Gluon { anticolor, color });
        }
        let flavor = letter.parse().ok()?;
        let bar = ['~', 'x'];
        let (parton, digits) = match rest.strip_suffix(bar).or(rest.strip_prefix(bar)) {
            Some(digits) => (Parton::Antiquark(flavor), digits),
            None => (Parton::Quark(flavor), rest),
        };
        Some(Self::of(parton, line(digits)?, 0))
    }
}

impl FromStr for Particle {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::parse(&name.to_lowercase()).ok_or_else(|| {
            format!(
                "unknown particle {name:?}: CFQCD particles carry their color lines, 1 to \
                 {MAX_LINE}, as in u3, u3~, g43 and g10_9, and g0 is the Abelian gluon"
            )
        })
    }
}

impl fmt::Display for Particle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Gluon { anticolor, color } if anticolor.max(color) > 9 => {
                f.pad(&format!("g{anticolor}_{color}"))
            }
            Self::Gluon { anticolor, color } => f.pad(&format!("g{anticolor}{color}")),
            Self::AbelianGluon => f.pad("g0"),
            Self::Quark { flavor, line } => f.pad(&format!("{flavor}{line}")),
            Self::Antiquark { flavor, line } => f.pad(&format!("{flavor}{line}~")),
        }
    }
}
