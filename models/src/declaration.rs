//! What a model says of one field.

use crate::expression::Expression;
use crate::theory::{Color, Field, Spin};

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
