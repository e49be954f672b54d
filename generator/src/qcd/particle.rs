//! The particles of the CFQCD model and their names.

use std::fmt;
use std::str::FromStr;

use cfqcd_models::ColoredField;
use cfqcd_models::names::{self, MAX_LINE};

use super::parton::{Flavor, Parton};
use crate::model::Model;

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
    /// The particle that a colored field is, by its PDG code.
    pub(super) fn of(
        model: &Model,
        ColoredField { field, lines: [color, anticolor] }: ColoredField,
    ) -> Option<Self> {
        Some(Self::on_lines(Parton::of(model, field)?, color, anticolor))
    }

    /// The parton on these lines, where 0 is no line. A quark or antiquark takes the one it has.
    fn on_lines(parton: Parton, color: u8, anticolor: u8) -> Self {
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
        Self::on_lines(self.parton().anti(), anticolor, color)
    }
}

impl FromStr for Particle {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let model = Model::default();
        model.numbered(&name.to_lowercase()).and_then(|found| Self::of(&model, found)).ok_or_else(
            || {
                format!(
                    "unknown particle {name:?}: CFQCD particles carry their color lines, 1 to \
                 {MAX_LINE}, as in u3, u3~, g43 and g10_9, and g0 is the Abelian gluon"
                )
            },
        )
    }
}

impl fmt::Display for Particle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stem = self.parton().flavor().map_or('g', Flavor::letter);
        f.pad(&names::spell(&stem.to_string(), self.lines(), false))
    }
}
