//! The vertex routines, written once for every target.
//!
//! `rules` states each Feynman rule on symbolic complex numbers (`algebra`). Components that a
//! [`Kind`] does not store are zero and drop out, so one formula gives the routines for real and
//! complex gluons, and for Weyl and Dirac spinors. `routine` turns the result into statements.

mod algebra;
mod kind;
mod routine;
mod rules;
mod waves;

pub(crate) use kind::{Chirality, Kind};
pub(crate) use routine::{Routine, Statement};

/// Which states a wave function has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Spin {
    /// The helicity in the leg's input.
    Given,
    /// One helicity: that of a Weyl spinor, or either for a Dirac spinor.
    Fixed,
    /// Two: the helicities of a quark, or the linear polarizations of a gluon.
    Both,
}

/// What a routine computes. A routine has the operands `out`, `a`, `b`, `p` and `q`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Formula {
    /// The wave function of the leg whose input is `p`.
    Wave(Kind, Spin),
    /// `p + q`, with the mass and the pole of its propagator.
    Momentum,
    /// Adds to the first kind the vertex of currents `a` and `b`, whose momenta are `p` and `q`.
    Join(Kind, Kind, Kind),
    /// Applies the propagator of momentum `p` in place.
    Propagate(Kind),
    /// Adds to an amplitude the product of the currents `a` and `b`.
    Close(Kind, Kind, Kind),
    /// Adds the real `b` to a total.
    Total,
}

impl Formula {
    /// Whether the routine adds to its output, rather than overwriting it.
    pub fn accumulates(self) -> bool {
        matches!(self, Self::Join(..) | Self::Close(..) | Self::Total)
    }
}
