//! The numbers of a member, as every format gives them.

use crate::axis::Axis;

/// One value for each of b~ c~ s~ u~ d~ g d u s c b and the photon. The index of a quark is its PDG
/// code plus that of the gluon.
pub type Flavors = [f64; PHOTON + 1];

/// The index of the gluon.
pub const GLUON: usize = 5;

/// That of the photon, which is zero in a set without one.
pub const PHOTON: usize = 11;

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub x: Axis,
    pub q: Axis,
    /// For each Q knot, the values at each x knot.
    pub rows: Vec<Vec<Flavors>>,
}

/// How interpolated values become x·f.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Form {
    /// Whether the table holds f, not x·f.
    pub times_x: bool,
    /// The least value; −∞ for a set that may go negative.
    pub floor: f64,
}

impl Form {
    #[inline]
    pub fn xf(self, x: f64, value: f64) -> f64 {
        let value = if self.times_x { x * value } else { value };
        if value < self.floor { self.floor } else { value }
    }
}
