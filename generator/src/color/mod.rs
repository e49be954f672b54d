//! The exact sum over colors.
//!
//! Every color flow, Abelian gluons included, is a linear combination of at most (n − 2)!
//! primitive amplitudes (`basis`). The sum over colors is then a quadratic form in them (`matrix`),
//! which its symmetries split into small blocks (`blocks`).

mod basis;
mod blocks;
mod matrix;

pub(crate) use basis::Primitive;
pub(crate) use blocks::Blocks;
pub(crate) use matrix::ColorMatrix;
