//! The routines of a kernel, written once for every target.
//!
//! `rules` states each Lorentz structure on symbolic complex numbers (`algebra`), as `lines` does
//! for the propagators and `waves` for the legs. Components that a [`Kind`] does not store are zero
//! and drop out, so one formula gives the routines for real and complex vectors, and for Weyl and
//! Dirac spinors. `lower` turns the result into statements, which are still trees.

mod algebra;
mod catalog;
mod kind;
mod lines;
mod lorentz;
mod lower;
mod routine;
mod rules;
mod waves;

pub(crate) use catalog::Formula;
pub(crate) use cfqcd_models::Chirality;
pub(crate) use kind::Kind;
pub(crate) use lines::Propagator;
pub(crate) use routine::{Expr, Routine, Signed, Statement};
pub(crate) use rules::Rule;
pub(crate) use waves::States;
