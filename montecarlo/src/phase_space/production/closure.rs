//! What makes the energy and the longitudinal momentum of the bodies fit the beams.
//!
//! - Hadrons take a common boost, which fixes x₁ and x₂ as in Chili (arXiv:2302.10449). Beside a
//!   lepton beam it is the one that gives the lepton all its energy.
//! - The remnants of hadrons draw their shares of what the bodies leave. Those of point-like beams
//!   take it all: two beside a free boost, and one with the boost.
//! - Without either, every p_T is scaled until the energy fits. Solving for rapidities instead
//!   would bring a Jacobian peak, and unbounded weights.

use itertools::{Itertools, izip};

use super::{Production, Ranked};
use crate::columns::math::{exp, ln, max, min, only_if, square};
use crate::columns::{Column, lanes};
use crate::phase_space::body::Cone;
use crate::sampling::vegas::{Dice, Walk};

/// The boost ignores a cut that takes less than this share of its range from one end. That costs
/// few points, and its grid then has the ends where the parton densities vanish.
const MILD_CUT: f64 = 0.3;

/// The most steps of Newton's method. Ten are usual.
const MAX_STEPS: usize = 100;

impl Production {
    /// Finishes bodies whose hardest has rapidity 0, and that have these sums of m_T e^±y.
    pub(super) fn close(
        &self,
        dice: &mut Dice,
        ranked: &mut Ranked,
        sums @ [plus, minus]: &[Column; 2],
    ) {
        let (sqrt_s, mut boost) = (self.collision.sqrt_s, Column::of(0.0));
        dice.notice_size(|i| plus[i] * minus[i]);
        dice.notice_size(|i| plus[i] / minus[i]);
        if self.has_free_boost() {
            self.walk_boost(&mut Walk::Draw(dice), ranked, sums, &mut boost);
        }
        let is_hadron = self.collision.hadrons;
        match &self.remnants[..] {
            [] if self.is_scaled => boost = self.scale(ranked),
            [] if is_hadron == [false, true] => boost = lanes!(|i| ln(sqrt_s / plus[i])),
            [] if is_hadron == [true, false] => boost = lanes!(|i| ln(minus[i] / sqrt_s)),
            [] => {}
            [only] => {
                let (own, all) = (&mut ranked.remnants[0], Column::of(sqrt_s));
                let squares = [lanes!(|i| mt2(own.at(i))), lanes!(|i| plus[i] * minus[i])];
                let [along, against] = part([&all, &all], &squares);
                lay(own, only.beam, &along);
                boost = match only.beam {
                    0 => lanes!(|i| ln(minus[i] / against[i])),
                    _ => lanes!(|i| ln(against[i] / plus[i])),
                };
            }
            _ => {
                let left = self.left(sums, &boost);
                let mut along = left;
                if self.collision.is_hadronic() {
                    for (own, left, along) in izip!(&self.remnants, &left, &mut along) {
                        own.walk_along(&mut Walk::Draw(dice), left, along);
                    }
                } else {
                    let squares = [0, 1].map(|beam| lanes!(|i| mt2(ranked.remnants[beam].at(i))));
                    along = part([&left[0], &left[1]], &squares);
                }
                for (beam, along) in along.iter().enumerate() {
                    lay(&mut ranked.remnants[beam], beam, along);
                }
            }
        }
        let (shift, factor) = (self.collision.rapidity, self.collision.rapidity.exp());
        for body in &mut ranked.bodies {
            body.y = lanes!(|i| body.y[i] + boost[i] + shift);
        }
        for own in &mut ranked.remnants {
            [own.plus, own.minus] = lanes!(|i| [own.plus[i] * factor, own.minus[i] / factor]);
        }
    }

    /// Undoes [`Self::close`], and multiplies the density by what that gives.
    pub(super) fn open(&self, walk: &mut Walk, ranked: &mut Ranked) {
        let (hardest, flux) = (ranked.bodies[0].y, self.collision.partonic_flux());
        let mut boost = lanes!(|i| hardest[i] - self.collision.rapidity);
        ranked.bodies.iter_mut().for_each(|body| body.y = lanes!(|i| body.y[i] - hardest[i]));
        let [plus, minus, slope] = sums(ranked, &Column::of(1.0));
        if self.has_free_boost() {
            self.walk_boost(walk, ranked, &[plus, minus], &mut boost);
        }
        // ∫ dy₁ dy₂ δ(E) δ(p_z) = 2/(p₁⁺p₂⁻ − p₁⁻p₂⁺), where the first is ahead of the second.
        let apart = |first: [&Column; 2], second: [&Column; 2]| {
            lanes!(
                |i| 0.5 * max(first[0][i] * second[1][i] - first[1][i] * second[0][i], 0.0) / flux
            )
        };
        match &ranked.remnants[..] {
            // ∫ dx₁ dx₂ δ(E) δ(p_z) / (2ŝ x₁x₂) = 1/ŝ².
            [] if self.collision.is_hadronic() => {
                walk.times(|| lanes!(|i| square(plus[i] * minus[i])))
            }
            [first, second] if self.collision.is_hadronic() => {
                let (left, factor) =
                    (self.left(&[plus, minus], &boost), self.collision.rapidity.exp());
                let mut along = lanes!(|i| [first.plus[i] / factor, second.minus[i] * factor]);
                for (own, left, along) in izip!(&self.remnants, &left, &mut along) {
                    own.walk_along(walk, left, along);
                }
                walk.times(|| {
                    lanes!(|i| {
                        let boost = exp(hardest[i]);
                        let plus = plus[i] * boost + first.plus[i] + second.plus[i];
                        square(plus * (minus[i] / boost + first.minus[i] + second.minus[i]))
                    })
                });
            }
            // With every p_T scaled by √t, ∫ tⁿ⁻¹ d ln √t dy δ(E) δ(p_z) = tⁿ⁻² / (dŝ/dt).
            [] if self.is_scaled => {
                let unit = ranked.bodies[ranked.bodies.len() - 1].pt;
                walk.times(|| lanes!(|i| slope[i] / flux));
                for (rank, (body, slot)) in ranked.bodies.iter_mut().zip(&*ranked.slots).enumerate()
                {
                    let is_there =
                        lanes!(|i| only_if(body.pt[i] >= slot.least_pt[i] * (1.0 - 1e-9), 1.0));
                    walk.times(|| {
                        if rank == 0 { is_there } else { lanes!(|i| is_there[i] / square(unit[i])) }
                    });
                    body.pt = lanes!(|i| body.pt[i] / unit[i]);
                }
            }
            // One cluster of all legs: its mass is not drawn, and what the factors of 2π stand for is 1.
            [] => walk.times(|| Column::of(std::f64::consts::PI / flux)),
            [own] => {
                let rest = lanes!(|i| [plus[i] * exp(hardest[i]), minus[i] / exp(hardest[i])]);
                let (own, rest) = ([&own.plus, &own.minus], [&rest[0], &rest[1]]);
                walk.times(|| {
                    if self.remnants[0].beam == 0 { apart(own, rest) } else { apart(rest, own) }
                });
            }
            [first, second, ..] => {
                walk.times(|| apart([&first.plus, &first.minus], [&second.plus, &second.minus]))
            }
        }
    }

    /// The light-cone momentum that boosted bodies leave to each beam, in the rest frame of the beams.
    fn left(&self, [plus, minus]: &[Column; 2], boost: &Column) -> [Column; 2] {
        let sqrt_s = self.collision.sqrt_s;
        lanes!(|i| [sqrt_s - plus[i] * exp(boost[i]), sqrt_s - minus[i] / exp(boost[i])])
    }

    fn has_free_boost(&self) -> bool {
        self.collision.hadrons == [true; 2] || self.remnants.len() == 2
    }

    /// The rapidity of the hardest body, in the rest frame of the beams.
    fn walk_boost(
        &self,
        walk: &mut Walk,
        ranked: &Ranked,
        [plus, minus]: &[Column; 2],
        boost: &mut Column,
    ) {
        let (sqrt_s, shift) = (self.collision.sqrt_s, self.collision.rapidity);
        // The boosts that give the bodies all the energy of one beam.
        let mut wide = lanes!(|i| [ln(minus[i] / sqrt_s), ln(sqrt_s / plus[i])]);
        let mut tight = wide;
        for (body, slot) in ranked.bodies.iter().zip(&*ranked.slots) {
            let [low, high] =
                lanes!(|i| [-slot.y_max[i] - body.y[i] - shift, slot.y_max[i] - body.y[i] - shift]);
            tight = lanes!(|i| [max(tight[0][i], low[i]), min(tight[1][i], high[i])]);
            // A cluster fades out before its bound, as the densities do.
            wide = lanes!(|i| match slot.is_cluster[i] > 0.0 {
                true => [max(wide[0][i], low[i]), min(wide[1][i], high[i])],
                false => [wide[0][i], wide[1][i]],
            });
        }
        let ends = lanes!(|i| {
            let mild = MILD_CUT * (wide[1][i] - wide[0][i]);
            let low = if tight[0][i] - wide[0][i] < mild { wide[0][i] } else { tight[0][i] };
            [low, if wide[1][i] - tight[1][i] < mild { wide[1][i] } else { tight[1][i] }]
        });
        walk.linear(|i| self.ranks[0].rapidity + ranked.slots[0].sort[i], &ends, boost);
    }

    /// Scales every p_T by √t so that ŝ = s, and returns the boost to the rest frame.
    fn scale(&self, ranked: &mut Ranked) -> Column {
        let (s, least) = (square(self.collision.sqrt_s), self.least_unit(ranked));
        let mut t = lanes!(|i| square(least[i]));
        // ŝ(t) is concave, so Newton's method climbs to the root; without masses in one step.
        for _ in 0..MAX_STEPS {
            let [plus, minus, slope] = sums(ranked, &t);
            let missing = lanes!(|i| s - plus[i] * minus[i]);
            t = lanes!(|i| t[i] + missing[i] / slope[i]);
            if !lanes!(|i| missing[i] > 1e-13 * s).any() {
                break;
            }
        }
        let [plus, minus, _] = sums(ranked, &t);
        ranked.bodies.iter_mut().for_each(|body| body.pt = lanes!(|i| body.pt[i] * t[i].sqrt()));
        lanes!(|i| only_if(
            (plus[i] * minus[i] - s).abs() < 1e-12 * s,
            0.5 * ln(minus[i] / plus[i])
        ))
    }
}

/// Σ m_T e^y, Σ m_T e^−y and the slope of their product in t, with every p_T² times t.
fn sums(ranked: &Ranked, t: &Column) -> [Column; 3] {
    let terms = ranked.bodies.iter().map(|body| {
        lanes!(|i| {
            let (pt2, boost) = (square(body.pt[i]), exp(body.y[i]));
            let mt = (t[i] * pt2 + square(body.mass[i])).sqrt();
            [mt * boost, mt / boost, 0.5 * pt2 / mt * boost, 0.5 * pt2 / (mt * boost)]
        })
    });
    let terms = terms.collect_vec();
    let [plus, minus, d_plus, d_minus] =
        [0, 1, 2, 3].map(|part| crate::columns::sum(terms.iter().map(|term| &term[part])));
    [plus, minus, lanes!(|i| d_plus[i] * minus[i] + plus[i] * d_minus[i])]
}

#[inline(always)]
fn mt2(own: Cone) -> f64 {
    square(own.x) + square(own.y) + square(own.mass)
}

/// Parts a momentum between two bodies with these m_T², and gives the p⁺ of the one ahead and the
/// p⁻ of the other.
fn part([plus, minus]: [&Column; 2], [a, b]: &[Column; 2]) -> [Column; 2] {
    lanes!(|i| {
        let s = plus[i] * minus[i];
        let spare = only_if((plus[i] > 0.0) & (s > a[i] + b[i]), s - a[i] - b[i]);
        let both = spare + (spare * spare - 4.0 * a[i] * b[i]).sqrt();
        [(0.5 * both + a[i]) / minus[i], (0.5 * both + b[i]) / plus[i]]
    })
}

/// Gives a remnant its light-cone momentum along its beam.
fn lay(own: &mut Cone<Column>, beam: usize, along: &Column) {
    let against = lanes!(|i| mt2(own.at(i)) / along[i]);
    (own.plus, own.minus) = if beam == 0 { (*along, against) } else { (against, *along) };
}
