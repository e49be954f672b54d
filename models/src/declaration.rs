//! What a model says of one field.

use crate::expression::Expression;
use crate::field::{Color, Field, Spin};

/// A field as the model declares it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// Its name in lower case, without color lines.
    pub name: String,
    /// Its antiparticle.
    pub anti: Field,
    /// Its spin.
    pub spin: Spin,
    /// Its color representation.
    pub color: Color,
    /// Its PDG code.
    pub pdg: i32,
    /// Three times its electric charge, if that is known and every vertex conserves it.
    #[doc(hidden)]
    pub charge: Option<i32>,
    /// Whether it is the gluon, and no other octet.
    #[doc(hidden)]
    pub is_gluon: bool,
    /// What it has that cfqcd lacks. Its spin or its color then only stand in for the true ones.
    #[doc(hidden)]
    pub unsupported: Option<&'static str>,
    /// Its mass in GeV, as a formula.
    pub mass: Expression,
    /// Its width in GeV, as a formula.
    pub width: Expression,
    /// How it is drawn if it has no color.
    pub style: LineStyle,
}

/// The look of a line in a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum LineStyle {
    Solid,
    Wavy,
    Dashed,
    /// Kept for the Abelian gluon.
    Dotted,
}

impl LineStyle {
    /// That of MadGraph's letter, or else the usual one for a spin.
    pub(crate) fn of(letter: &str, spin: Spin) -> Self {
        match (&*letter.to_uppercase(), spin) {
            ("S", _) => Self::Solid,
            ("D", _) => Self::Dashed,
            ("W", _) | (_, Spin::Vector | Spin::Tensor) => Self::Wavy,
            (_, Spin::Scalar) => Self::Dashed,
            _ => Self::Solid,
        }
    }
}
