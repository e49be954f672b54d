//! A final leg, or some of them together, in the variables of a hadron collider.

use cfqcd_runtime::Momentum;

use crate::columns::math::{angle, exp, ln, max, square, wrap};
use crate::columns::{Column, Picks, each_lane, either, in_columns};

/// A momentum on the light cone of the beams. Unlike E and p_z, these keep their digits in the
/// forward direction.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cone<T = f64> {
    /// E + p_z and E − p_z.
    pub plus: T,
    pub minus: T,
    pub x: T,
    pub y: T,
    pub mass: T,
}
in_columns!(Cone { plus, minus, x, y, mass });

/// The same by p_T, rapidity and azimuth.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Body<T = f64> {
    pub mass: T,
    pub pt: T,
    pub y: T,
    /// From −π to π.
    pub phi: T,
    pub cos: T,
    pub sin: T,
}
in_columns!(Body { mass, pt, y, phi, cos, sin });

impl Cone {
    #[inline(always)]
    pub fn new([e, x, y, z]: Momentum, mass: f64) -> Self {
        let large = e + z.abs();
        let small = (x * x + y * y + mass * mass) / large;
        let (plus, minus) = if z > 0.0 { (large, small) } else { (small, large) };
        Self { plus, minus, x, y, mass }
    }

    #[inline(always)]
    pub fn momentum(self) -> Momentum {
        [0.5 * (self.plus + self.minus), self.x, self.y, 0.5 * (self.plus - self.minus)]
    }

    #[inline(always)]
    pub fn pt(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    /// The sum of two. Its mass is a sum of positive terms, so none of its digits cancel.
    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        let (a, b, ratio) = (self, other, other.plus / self.plus);
        let apart = (square(a.x * ratio - b.x) + square(a.y * ratio - b.y)) / ratio;
        let masses = square(a.mass) * (1.0 + ratio) + square(b.mass) * (1.0 + 1.0 / ratio);
        let (plus, minus) = (a.plus + b.plus, a.minus + b.minus);
        Self { plus, minus, x: a.x + b.x, y: a.y + b.y, mass: (masses + apart).sqrt() }
    }

    /// p_T, and the cosine and sine of the azimuth.
    #[inline(always)]
    fn transverse(self) -> (f64, f64, f64) {
        let pt = self.pt();
        if pt == 0.0 { (pt, 1.0, 0.0) } else { (pt, self.x / pt, self.y / pt) }
    }

    #[inline(always)]
    pub fn body(self) -> Body {
        let ((pt, cos, sin), y) = (self.transverse(), 0.5 * ln(self.plus / self.minus));
        Body { mass: self.mass, pt, y, phi: angle(cos, sin), cos, sin }
    }

    /// A momentum of this `mass` in its rest frame, as it is in the laboratory. The first axis there
    /// is along its transverse momentum, and the third along the beams.
    #[inline(always)]
    pub fn boosted(self, [x, y, z]: [f64; 3], mass: f64) -> Self {
        let (pt, cos, sin) = self.transverse();
        let mt = (pt * pt + square(self.mass)).sqrt();
        let e = (x * x + y * y + z * z + mass * mass).sqrt();
        let (e, x) = ((mt * e + pt * x) / self.mass, (pt * e + mt * x) / self.mass);
        let own = Self::new([e, x * cos - y * sin, x * sin + y * cos, z], mass);
        Self { plus: own.plus * (self.plus / mt), minus: own.minus * (mt / self.plus), ..own }
    }

    /// The direction of another momentum in that rest frame.
    #[inline(always)]
    pub fn direction_of(self, other: Self) -> [f64; 3] {
        let (pt, cos, sin) = self.transverse();
        let mt = (pt * pt + square(self.mass)).sqrt();
        let (plus, minus) = (other.plus * (mt / self.plus), other.minus * (self.plus / mt));
        let x = (mt * (other.x * cos + other.y * sin) - pt * 0.5 * (plus + minus)) / self.mass;
        let (y, z) = (other.y * cos - other.x * sin, 0.5 * (plus - minus));
        let length = (x * x + y * y + z * z).sqrt();
        if length == 0.0 { [0.0, 0.0, 1.0] } else { [x / length, y / length, z / length] }
    }
}

impl Body {
    #[inline(always)]
    pub fn mt(self) -> f64 {
        (square(self.pt) + square(self.mass)).sqrt()
    }

    /// ΔR².
    #[inline(always)]
    pub fn distance2(self, other: Self) -> f64 {
        square(self.y - other.y) + square(wrap(self.phi - other.phi))
    }

    #[inline(always)]
    pub fn cone(self) -> Cone {
        let (mt, boost, Self { mass, pt, cos, sin, .. }) = (self.mt(), exp(self.y), self);
        Cone { plus: mt * boost, minus: mt / boost, x: pt * cos, y: pt * sin, mass }
    }
}

impl Body<Column> {
    /// The one of some bodies that each lane picks.
    pub fn picked(all: &[Self], picks: &Picks) -> Self {
        let mut body = all[0];
        for (pick, other) in all.iter().enumerate().skip(1) {
            each_lane!(|i| body.set(i, either(picks[i] == pick, other.at(i), body.at(i))));
        }
        body
    }
}

/// The momentum of the two bodies that a mass decays into, in its rest frame. Rounding may have
/// left the mass just under their threshold.
#[inline(always)]
pub(super) fn two_body_momentum(mass: f64, a: f64, b: f64) -> f64 {
    let spare = max(mass - a - b, 1e-16 * mass);
    (spare * (mass + a + b) * (spare + 2.0 * a) * (spare + 2.0 * b)).sqrt() / (2.0 * mass)
}
