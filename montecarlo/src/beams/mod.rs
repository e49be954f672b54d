//! Parton densities, scale and coupling at a point.

mod alpha_s;
mod luminosity;
mod pdf;

use std::ops::RangeInclusive;

use cfqcd_runtime::{Error, Momentum, Reaction, Result};

use crate::card::{AlphaS, Card, Scale};
use crate::process::Beam;
pub(crate) use luminosity::{Densities, Luminosity};
pub use pdf::{Pdf, PdfSlice};

/// The largest share of a cross section that may come from beyond the grid of the PDF.
const MAX_OUTSIDE: f64 = 1e-3;

/// How far under 1 a grid may end in x.
const LAST_X: f64 = 1e-3;

/// The ends of a grid are rounded to about this.
const ROUNDING: f64 = 1e-6;

pub(crate) struct Beams {
    pub kinds: [Beam; 2],
    pub pdf: Option<Pdf>,
    /// The PDF at a fixed scale.
    slice: Option<PdfSlice>,
    /// The scales that the grid covers, and its least x.
    scales: RangeInclusive<f64>,
    least_x: f64,
    scale: Scale,
    pub alpha_s: AlphaS,
}

impl Beams {
    pub fn new(card: &Card, kinds: [Beam; 2]) -> Result<Self> {
        let (scale, alpha_s) = (card.scale, card.alpha_s);
        let Some(name) = card.pdf.as_ref().filter(|_| kinds.iter().any(|kind| kind.is_hadron()))
        else {
            let scales = 0.0..=f64::INFINITY;
            return Ok(Self {
                kinds,
                pdf: None,
                slice: None,
                scales,
                least_x: 0.0,
                scale,
                alpha_s,
            });
        };
        let pdf = Pdf::open(name)?;
        let (least_x, last_x) = pdf.x_range().into_inner();
        if 1.0 - last_x > LAST_X * (1.0 + ROUNDING) {
            return Err(Error::Input(format!(
                "the grid of {name} ends at x = {last_x}, and partons reach x = 1, outside the \
                 grid: nothing is extrapolated, so take another set"
            )));
        }
        let slice = match scale {
            Scale::Fixed(scale) => Some(pdf.at_scale(scale)),
            Scale::HalfHt => None,
        };
        let (first, last) = pdf.q_range().into_inner();
        let scales = first * (1.0 - ROUNDING)..=last * (1.0 + ROUNDING);
        Ok(Self { kinds, pdf: Some(pdf), slice, scales, least_x, scale, alpha_s })
    }

    /// Refuses a card whose points lie beyond the grid of the PDF, or can reach the Landau pole.
    /// `least_ht` is the least sum of the transverse masses of the final legs, and `rapidity` their largest.
    pub fn check(
        &self,
        card: &Card,
        process: &Reaction,
        least_ht: f64,
        rapidity: f64,
    ) -> Result<()> {
        let (least_scale, remedy) = match self.scale {
            Scale::Fixed(scale) => {
                self.check_outside(card, f64::from(!self.scales.contains(&scale)), 0.0)?;
                (scale, "raise the scale")
            }
            Scale::HalfHt => (least_ht / 2.0, "fix the scale, or raise pt_min"),
        };
        // x₁x₂ is at least this squared, and hardly a parton has more than half of a proton.
        let x = least_ht / card.sqrt_s;
        let least = (x * (-rapidity).exp()).max(2.0 * x * x);
        if let Some(name) = card.pdf.as_ref().filter(|_| process.is_qcd() && least < self.least_x) {
            return Err(Error::Input(format!(
                "these cuts reach x = {least:.1e}, outside the grid of {name}, which starts at \
                 {:.1e}: raise pt_min, lower eta_max or take another set",
                self.least_x
            )));
        }
        if process.alpha_s_power() != Some(0) && !self.alpha_s.at(least_scale).is_finite() {
            return Err(Error::Input(format!(
                "the scale reaches {least_scale:.3} GeV, too near the Landau pole of the running \
                 alpha_s: {remedy}"
            )));
        }
        Ok(())
    }

    /// Whether a point lies beyond the grid, and so gets the densities at its edge.
    pub fn is_outside(&self, x: [f64; 2], scale: f64) -> bool {
        !self.scales.contains(&scale) || x[0].min(x[1]) < self.least_x
    }

    /// Refuses a run if the `share` of σ from beyond the grid is too large by more than `margin`.
    pub fn check_outside(&self, card: &Card, share: f64, margin: f64) -> Result<()> {
        let Some(name) = card.pdf.as_ref().filter(|_| share - margin > MAX_OUTSIDE) else {
            return Ok(());
        };
        Err(Error::Input(format!(
            "with the scale {}, {:.2}% of the cross section lies outside the grid of {name} \
             ({:.3} to {:.0} GeV, x from {:.1e}), and the limit is {}%: \
             fix a scale inside the grid, change the cuts or take another set",
            self.scale,
            100.0 * share,
            self.scales.start(),
            self.scales.end(),
            self.least_x,
            100.0 * MAX_OUTSIDE
        )))
    }

    /// The renormalization and factorization scale. H_T sums the final transverse masses.
    pub fn scale(&self, momenta: &[Momentum], masses: &[f64]) -> f64 {
        let mt = |(p, mass): (&Momentum, &f64)| (p[1] * p[1] + p[2] * p[2] + mass * mass).sqrt();
        match self.scale {
            Scale::Fixed(scale) => scale,
            Scale::HalfHt => 0.5 * momenta.iter().zip(masses).skip(2).map(mt).sum::<f64>(),
        }
    }

    /// All ones for a beam that is no hadron.
    pub fn densities(&self, x: [f64; 2], scale: f64) -> Densities {
        let mut densities = [[1.0; 11]; 2];
        for ((x, densities), _) in
            x.into_iter().zip(&mut densities).zip(self.kinds).filter(|(_, kind)| kind.is_hadron())
        {
            match (&self.slice, &self.pdf) {
                (Some(slice), _) => slice.xf(x, densities),
                (None, Some(pdf)) => pdf.xf(x, scale, densities),
                (None, None) => {}
            }
        }
        densities
    }
}
