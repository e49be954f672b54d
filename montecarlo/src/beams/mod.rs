//! Parton densities, scale and coupling at a point.

mod alpha_s;
mod conditions;
mod luminosity;
mod polarization;
mod rough;
pub(crate) mod uncertainty;
mod variations;

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use cfqcd_cards::{AlphaS, Beam, Card, Scale, Scales};
use cfqcd_generator::Color;
use cfqcd_models::Parton;
use cfqcd_pdf::{Flavors, PHOTON, Pdf, PdfSlice};
use cfqcd_runtime::{Error, Model, Reaction, Result};

use crate::columns::{Column, LANES, vectorized};
use alpha_s::Coupling;
pub(crate) use conditions::Conditions;
pub(crate) use luminosity::{Densities, Luminosity, Partons, positive};
pub(crate) use polarization::Polarization;
pub(crate) use rough::Rough;
pub use variations::Variation;
pub(crate) use variations::Variations;

/// The largest share of a cross section that may come from beyond the grid of the PDF.
const MAX_OUTSIDE: f64 = 1e-3;

/// How far under 1 a grid may end in x.
const LAST_X: f64 = 1e-3;

/// The ends of a grid are rounded to about this.
const ROUNDING: f64 = 1e-6;

/// As in MadGraph, a point is dropped if its clustering gives a hadron a scale under this, in GeV.
const LEAST_CLUSTERED: f64 = 2.0;

/// How far the cuts let the final legs go.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    /// The least sum of their transverse masses, and their least mass together.
    pub ht: f64,
    pub mass: f64,
    /// Their largest |y|.
    pub rapidity: f64,
}

pub(crate) struct Beams {
    pub kinds: [Beam; 2],
    pub sqrt_s: f64,
    pub polarization: Polarization,
    pub pdf: Option<Pdf>,
    /// The PDF at a fixed scale.
    slice: Option<PdfSlice>,
    table: OnceLock<rough::Table>,
    /// The scales that the grid covers, and its least x.
    scales: RangeInclusive<f64>,
    least_x: f64,
    scale: Scales,
    /// The largest factor by which a variation moves a scale.
    swing: f64,
    pub alpha_s: Coupling,
    /// Where a shower starts, if not at μ_F.
    pub shower_scale: Option<f64>,
}

impl Beams {
    pub fn new(card: &Card, model: &Model, kinds: [Beam; 2]) -> Result<Self> {
        let has_hadron = kinds.iter().any(|kind| kind.is_hadron());
        let name = card.pdf.as_ref().filter(|_| has_hadron || card.alpha_s == AlphaS::Pdf);
        let pdf = name.map(|name| Pdf::open(name)).transpose()?;
        let is_colorless = |kind: &Beam| matches!(*kind, Beam::Point(field) if model[field].color == Color::Singlet);
        let is_unscaled = (kinds.iter().all(is_colorless) || card.process.is_decay())
            && !card.origin.given.contains(&"scale");
        let without = Self {
            shower_scale: is_unscaled.then_some(card.sqrt_s),
            kinds,
            sqrt_s: card.sqrt_s,
            polarization: Polarization::new(card.polarization, kinds, model)?,
            pdf: None,
            slice: None,
            table: OnceLock::new(),
            scales: 0.0..=f64::INFINITY,
            least_x: 0.0,
            scale: card.scale,
            swing: if card.variations.scale.is_some() { variations::FACTORS[2] } else { 1.0 },
            alpha_s: Coupling::new(card.alpha_s, pdf.as_ref())?,
        };
        let Some((name, pdf)) = name.zip(pdf).filter(|_| has_hadron) else {
            return Ok(without);
        };
        let (least_x, last_x) = pdf.x_range().into_inner();
        if 1.0 - last_x > LAST_X * (1.0 + ROUNDING) {
            return Err(Error::Input(format!(
                "the grid of {name} ends at x = {last_x}, and partons reach x = 1, outside the \
                 grid: nothing is extrapolated, so take another set"
            )));
        }
        let slice = match card.scale.mu_f {
            Scale::Fixed(scale) => Some(pdf.at_scale(scale)),
            _ => None,
        };
        let (first, last) = pdf.q_range().into_inner();
        let scales = first * (1.0 - ROUNDING)..=last * (1.0 + ROUNDING);
        Ok(Self { pdf: Some(pdf), slice, scales, least_x, ..without })
    }

    /// Refuses a card whose points lie beyond the grid of the PDF, or can reach the Landau pole.
    pub fn check(&self, card: &Card, process: &Reaction, reach: Reach) -> Result<()> {
        if let Scale::Fixed(scale) = self.scale.mu_f {
            self.check_outside(card, f64::from(!self.covers(scale)), 0.0)?;
        }
        let (least_scale, remedy) = match self.scale.mu_r {
            Scale::Fixed(scale) => (scale, "raise the scale"),
            Scale::Ht(factor) => (factor * reach.ht, "fix the scale, or raise pt_min"),
            // Points whose clustering gives a hadron less are dropped.
            Scale::Clustered(factor) if self.pdf.is_some() && self.scale.clustered() == 2 => {
                (factor * reach.mass.max(LEAST_CLUSTERED), "raise the scale")
            }
            Scale::Shat(factor) | Scale::Clustered(factor) => {
                (factor * reach.mass, "fix the scale, or raise pt_min")
            }
        };
        let (least_scale, remedy) =
            match card.matching.filter(|it| !it.only_cut).map(|it| it.alpsfact * it.xqcut) {
                Some(cut) if cut > 0.0 && cut < least_scale / self.swing => (cut, "raise xqcut"),
                _ => (least_scale / self.swing, remedy),
            };
        let has_photon = |(&leg, kind): (_, Beam)| {
            kind.is_hadron() && process.model().parton(leg) == Some(Parton::Photon)
        };
        if let Some(pdf) =
            self.pdf.as_ref().filter(|_| process.legs().iter().zip(self.kinds).any(has_photon))
            && !pdf.has_photon()
        {
            return Err(Error::Input(format!(
                "{process} takes a photon from a proton, and {} holds none: take a set with QED, \
                 such as NNPDF23_lo_as_0130_qed",
                pdf.name().0
            )));
        }
        // x₁x₂ is at least this squared, and hardly a parton has more than half of a proton.
        let x = reach.mass / card.sqrt_s;
        let least = (x * (-reach.rapidity).exp()).max(2.0 * x * x);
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
    pub fn is_outside(&self, at: &Conditions) -> bool {
        !at.mu_f.iter().zip(self.kinds).all(|(&mu_f, kind)| !kind.is_hadron() || self.covers(mu_f))
            || at.x[0].min(at.x[1]) < self.least_x
    }

    /// Whether the grid has a scale, and its variations too.
    fn covers(&self, mu_f: f64) -> bool {
        [mu_f / self.swing, mu_f * self.swing].iter().all(|scale| self.scales.contains(scale))
    }

    /// Refuses a run if the `share` of σ from beyond the grid is too large by more than `margin`.
    pub fn check_outside(&self, card: &Card, share: f64, margin: f64) -> Result<()> {
        let Some(name) = card.pdf.as_ref().filter(|_| share - margin > MAX_OUTSIDE) else {
            return Ok(());
        };
        Err(Error::Input(format!(
            "with the scale {}{}, {:.2}% of the cross section lies outside the grid of {name} \
             ({:.3} to {:.0} GeV, x from {:.1e}), and the limit is {}%: \
             fix a scale inside the grid, change the cuts or take another set",
            self.scale.mu_f,
            if self.swing > 1.0 { " and its variations" } else { "" },
            100.0 * share,
            self.scales.start(),
            self.scales.end(),
            self.least_x,
            100.0 * MAX_OUTSIDE
        )))
    }

    /// Those of the incoming legs. All ones for a beam that is no hadron.
    #[inline(always)]
    pub fn densities(&self, at: &Conditions) -> Densities {
        let mut densities = [Flavors::default().map(|_| 1.0); 2];
        let hadrons = (0..2).filter(|&beam| self.kinds[beam].is_hadron());
        if let Some(slice) = &self.slice {
            hadrons.for_each(|beam| slice.xf(at.x[beam], &mut densities[beam]));
        } else if let Some(pdf) = &self.pdf {
            let scales = [at.first_scale(0, 1.0), at.first_scale(1, 1.0)];
            let of_x = pdf.of_x(scales[0]);
            for beam in hadrons {
                let (x, is_same) = (at.x[beam], scales[beam] == scales[0]);
                densities[beam] = if is_same { of_x(x) } else { pdf.of_x(scales[beam])(x) };
            }
        }
        densities
    }

    /// The same for up to a block of points.
    pub fn block_of_densities<'a>(
        &self,
        points: impl Iterator<Item = &'a Conditions>,
    ) -> [[Column; PHOTON + 1]; 2] {
        let mut block = [[Column::of(0.0); PHOTON + 1]; 2];
        vectorized(
            #[inline(always)]
            || {
                for (lane, at) in (0..LANES).zip(points) {
                    let densities = self.densities(at);
                    let pairs = block.as_flattened_mut().iter_mut().zip(densities.as_flattened());
                    pairs.for_each(|(column, &density)| column[lane] = density);
                }
            },
        );
        block
    }

    /// The product of the ratios of densities that a matched history gives a subprocess.
    pub fn ladder_weight(&self, at: &Conditions, partons: Partons) -> f64 {
        let ratios = (0..2).flat_map(|beam| at.ratios(beam, 1.0).map(move |it| (beam, it)));
        let weights = ratios.filter_map(|(beam, (field, x, scales))| {
            let (pdf, parton) = self.pdf.as_ref().zip(partons.of_exchange(beam, field))?;
            let [from, to] = scales.map(|scale| pdf.of_x(scale)(x)[parton]);
            Some(conditions::evolution(from, to))
        });
        weights.product()
    }
}
