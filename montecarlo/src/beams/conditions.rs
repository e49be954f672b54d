//! The scales of a point, and the weight that a matched history gives it.
//!
//! Matching moves α_s at each branching to the scale of that, and takes the densities as a shower
//! would: f₁(x₁, q₁) · f₂(x₂, q₂)/f₂(x₂, q₁) ⋯ for the partons of a beam from the outside in. The
//! central weight and every variation come from the same two functions here.

use cfqcd_cards::Scale;
use cfqcd_generator::{Field, Sides};
use cfqcd_runtime::Momentum;

use super::{Beams, LEAST_CLUSTERED};
use crate::history::{History, Matched};

/// What the weight of a point depends on, beside its momenta.
#[derive(Clone, Debug)]
pub(crate) struct Conditions {
    /// The momentum fractions of the incoming legs.
    pub x: [f64; 2],
    pub mu_r: f64,
    /// One for each beam.
    pub mu_f: [f64; 2],
    pub matched: Option<Box<Matched>>,
    /// The card's factor of μ_F, which the ladders of the matching lack.
    pub(super) factor: f64,
}

impl Conditions {
    /// Those of a point that has no scales yet.
    #[inline(always)]
    pub fn at(x: [f64; 2]) -> Self {
        Self { x, mu_r: 0.0, mu_f: [0.0; 2], matched: None, factor: 1.0 }
    }

    /// The scale at which the density of an incoming leg is taken, with μ_F times a factor.
    pub fn first_scale(&self, beam: usize, factor: f64) -> f64 {
        self.rung_scales(beam, factor).next().unwrap_or(factor * self.mu_f[beam])
    }

    /// The last rung moves with μ_F, and no other lies above it.
    fn rung_scales(&self, beam: usize, factor: f64) -> impl Iterator<Item = f64> {
        let rungs = self.matched.as_ref().map_or(&[][..], |it| &it.ladders[beam]);
        let top = rungs.last().map(|last| self.factor * factor * last.scale);
        let lower = rungs.iter().take(rungs.len().saturating_sub(1));
        lower.map(move |rung| rung.scale.min(top.unwrap_or(0.0))).chain(top)
    }

    /// The ratios of densities that follow that of an incoming leg: the field of each parton's
    /// exchange, its x, and the scales of the denominator and the numerator.
    pub fn ratios(&self, beam: usize, factor: f64) -> impl Iterator<Item = (Field, f64, [f64; 2])> {
        let rungs = self.matched.iter().flat_map(move |it| &it.ladders[beam]).skip(1);
        let scales = self.rung_scales(beam, factor).zip(self.rung_scales(beam, factor).skip(1));
        let ratios = rungs.zip(scales).filter(|(_, (from, to))| from < to);
        ratios.map(move |(rung, scales)| (rung.field, self.x[beam] * rung.share, scales.into()))
    }

    /// The factor by which the branchings differ from vertices with the coupling `at_mu_r`.
    pub fn branching_weight(&self, at_mu_r: f64, alpha_s: impl Fn(f64) -> f64) -> f64 {
        let branchings = self.matched.iter().flat_map(|it| &it.branchings);
        branchings.map(|&scale| alpha_s(scale) / at_mu_r).product()
    }
}

/// One of the [`Conditions::ratios`]. A quark under its threshold cannot have come from a beam.
pub(super) fn evolution(from: f64, to: f64) -> f64 {
    if from > 1e-10 { to.max(0.0) / from } else { 0.0 }
}

impl Beams {
    /// Gives a point its scales. Returns `false` if its history has too low a one.
    #[inline(always)]
    pub fn settle(
        &self,
        at: &mut Conditions,
        sides: Sides,
        momenta: &[Momentum],
        masses: &[f64],
        History { mu_r, mu_f, matched }: History,
    ) -> bool {
        (at.mu_r, at.mu_f, at.matched) =
            (value(self.scale.mu_r, mu_r, sides, momenta, masses), mu_f, matched);
        match self.scale.mu_f {
            Scale::Clustered(factor) => {
                let is_soft = |beam: usize| at.first_scale(beam, 1.0) < LEAST_CLUSTERED;
                if (0..2).any(|beam| self.kinds[beam].is_hadron() && is_soft(beam)) {
                    return false;
                }
                (at.mu_f, at.factor) = (mu_f.map(|scale| factor * scale), factor);
            }
            same if same == self.scale.mu_r => at.mu_f = [at.mu_r; 2],
            other => at.mu_f = [value(other, 0.0, sides, momenta, masses); 2],
        }
        true
    }
}

/// That of a scale at a point, whose history gives this `clustered` one.
#[inline(always)]
fn value(scale: Scale, clustered: f64, sides: Sides, momenta: &[Momentum], masses: &[f64]) -> f64 {
    match scale {
        Scale::Fixed(scale) => scale,
        Scale::Ht(factor) => factor * ht(sides, momenta, masses),
        Scale::Shat(factor) if sides.is_decay() => factor * masses[0],
        Scale::Shat(factor) => {
            let (a, b) = (momenta[0], momenta[1]);
            let product = a[0] * b[0] - a[3] * b[3];
            factor * (masses[0].powi(2) + masses[1].powi(2) + 2.0 * product).sqrt()
        }
        Scale::Clustered(factor) => factor * clustered,
    }
}

/// The sum of the final transverse masses.
#[inline(always)]
fn ht(sides: Sides, momenta: &[Momentum], masses: &[f64]) -> f64 {
    let mt = |(p, mass): (&Momentum, &f64)| (p[1] * p[1] + p[2] * p[2] + mass * mass).sqrt();
    sides.finals(momenta).iter().zip(sides.finals(masses)).map(mt).sum()
}
