//! Parton densities, scale and coupling at a point.

mod alpha_s;
mod luminosity;
mod pdf;

use cfqcd_runtime::{Error, Momentum, Result};

use crate::card::{AlphaS, Card, Scale};
pub(crate) use luminosity::{Densities, Luminosity};
pub use pdf::{Pdf, PdfSlice};

pub(crate) struct Beams {
    pub pdf: Option<Pdf>,
    /// The PDF at a fixed scale.
    slice: Option<PdfSlice>,
    scale: Scale,
    pub alpha_s: AlphaS,
}

impl Beams {
    pub fn new(card: &Card) -> Result<Self> {
        let pdf = card.pdf.as_deref().map(Pdf::open).transpose()?;
        let slice = match (&pdf, card.scale) {
            (Some(pdf), Scale::Fixed(scale)) => Some(pdf.at_scale(scale)),
            _ => None,
        };
        Ok(Self { pdf, slice, scale: card.scale, alpha_s: card.alpha_s })
    }

    /// Refuses a card whose points can leave the grid of the PDF, or reach the Landau pole.
    /// `least_ht` is the least sum of the transverse masses of the final legs, which have `masses`.
    pub fn check(&self, card: &Card, masses: &[f64], least_ht: f64) -> Result<()> {
        let refuse = |cause: String| Err(Error::Input(cause));
        let (low, high, scale, remedy) = match self.scale {
            Scale::Fixed(scale) => {
                (scale, scale, format!("the scale {scale} GeV is"), "change scale")
            }
            Scale::HalfHt => {
                let (low, high) = (least_ht / 2.0, card.sqrt_s / 2.0);
                let scale = format!("the scale ht/2 runs from {low:.3} to {high} GeV, and so gets");
                (low, high, scale, "fix the scale, or change pt_min or sqrt_s")
            }
        };
        if let (Some(pdf), Some(name)) = (&self.pdf, &card.pdf) {
            let (first, last) = pdf.q_range().into_inner();
            if low < first * (1.0 - 1e-6) || high > last * (1.0 + 1e-6) {
                return refuse(format!(
                    "{scale} outside the grid of {name}, {first:.3} to {last:.0} GeV: {remedy}"
                ));
            }
            // x₁x₂ is at least this squared, and hardly a parton has more than half of a proton.
            let x = least_ht / card.sqrt_s;
            let all_cut = masses.iter().all(|&mass| mass == 0.0);
            let by_eta = card.cuts.eta_max.filter(|_| all_cut).map_or(0.0, |eta| x * (-eta).exp());
            let (least, first) = (by_eta.max(2.0 * x * x), *pdf.x_range().start());
            if least < first {
                return refuse(format!(
                    "these cuts reach x = {least:.1e}, outside the grid of {name}, which starts at \
                     {first:.1e}: raise pt_min, lower eta_max or take another set"
                ));
            }
        }
        if !self.alpha_s.at(low).is_finite() {
            return refuse(format!(
                "{scale} too near the Landau pole of the running alpha_s: {remedy}"
            ));
        }
        Ok(())
    }

    /// The renormalization and factorization scale. H_T sums the final transverse masses.
    pub fn scale(&self, momenta: &[Momentum], masses: &[f64]) -> f64 {
        let mt = |(p, mass): (&Momentum, &f64)| (p[1] * p[1] + p[2] * p[2] + mass * mass).sqrt();
        match self.scale {
            Scale::Fixed(scale) => scale,
            Scale::HalfHt => 0.5 * momenta.iter().zip(masses).skip(2).map(mt).sum::<f64>(),
        }
    }

    /// All ones for partons that collide at a fixed energy.
    pub fn densities(&self, x: [f64; 2], scale: f64) -> Densities {
        let mut densities = [[1.0; 11]; 2];
        for (x, densities) in x.into_iter().zip(&mut densities) {
            match (&self.slice, &self.pdf) {
                (Some(slice), _) => slice.xf(x, densities),
                (None, Some(pdf)) => pdf.xf(x, scale, densities),
                (None, None) => {}
            }
        }
        densities
    }
}
