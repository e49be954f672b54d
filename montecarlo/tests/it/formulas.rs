//! Closed formulas of electroweak processes, with the inputs of MadGraph's default card.

use std::f64::consts::{PI, SQRT_2};

use cfqcd_pdf::Pdf;

use crate::pypi;

pub const Z_MASS: f64 = 91.188;
const Z_WIDTH: f64 = 2.441404;
const ALPHA: f64 = 1.0 / 132.507;
pub const FERMI: f64 = 1.16639e-5;
/// Picobarns in 1/GeV².
const PB: f64 = 0.389379372e9;

/// A neutral vector boson beside the photon.
pub struct Boson {
    pub mass: f64,
    pub width: f64,
}

pub const Z: Boson = Boson { mass: Z_MASS, width: Z_WIDTH };

/// The couplings of a fermion to the photon, and the left and the right one to the boson.
#[derive(Clone, Copy)]
pub struct Fermion(pub f64, pub [f64; 2]);

impl Fermion {
    pub fn standard(charge: f64) -> Self {
        let sine2 = 0.5 - (0.25 - PI * ALPHA / (SQRT_2 * FERMI * Z_MASS * Z_MASS)).sqrt();
        let e = (4.0 * PI * ALPHA).sqrt();
        let g = e / (sine2 * (1.0 - sine2)).sqrt();
        Self(e * charge, [0.5 * charge.signum(), 0.0].map(|isospin| g * (isospin - charge * sine2)))
    }
}

/// The cross section of one colorless pair into another, in pb, and its forward–backward asymmetry.
pub fn annihilation(from: Fermion, to: Fermion, boson: &Boson, s: f64) -> (f64, f64) {
    let (off, damping) = (s - boson.mass.powi(2), boson.mass * boson.width);
    let square = |i: usize, j: usize| {
        let factor = from.1[i] * to.1[j] * s / (off * off + damping * damping);
        (from.0 * to.0 + factor * off).powi(2) + (factor * damping).powi(2)
    };
    let (like, unlike) = (square(0, 0) + square(1, 1), square(0, 1) + square(1, 0));
    (PB * (like + unlike) / (48.0 * PI * s), 0.75 * (like - unlike) / (like + unlike))
}

/// The midpoint rule.
pub fn integral(low: f64, high: f64, steps: usize, f: impl Fn(f64) -> f64) -> f64 {
    let step = (high - low) / steps as f64;
    (0..steps).map(|i| f(low + (i as f64 + 0.5) * step) * step).sum()
}

/// Protons at 13 TeV, with their densities at the Z mass.
pub struct Protons(cfqcd_pdf::PdfSlice);

impl Protons {
    pub const SET: &str = "NNPDF23_lo_as_0130_qed";

    pub fn open() -> Self {
        Self(Pdf::open(pypi::pdf_dir().join(Self::SET).to_str().unwrap()).unwrap().at_scale(Z_MASS))
    }

    /// ∫ dy x₁q x₂q̄ for both orders of a flavor, at a mass and within two rapidities.
    pub fn luminosity(&self, flavor: usize, mass: f64, [low, high]: [f64; 2]) -> f64 {
        let edge = (13000.0 / mass).ln();
        integral(low.max(-edge), high.min(edge), 200, |y| {
            let [first, second] = [y, -y].map(|y| {
                let mut xf = [0.0; 12];
                self.0.xf((y - edge).exp(), &mut xf);
                xf.map(|xf| xf.max(0.0))
            });
            first[5 + flavor] * second[5 - flavor] + first[5 - flavor] * second[5 + flavor]
        })
    }

    /// The cross section of `p p > z` within two rapidities, in pb.
    pub fn z(&self, rapidities: [f64; 2]) -> f64 {
        let of = |flavor: usize| {
            let Fermion(_, [left, right]) = Fermion::standard([2.0 / 3.0, -1.0 / 3.0][flavor % 2]);
            (left * left + right * right) * self.luminosity(flavor, Z_MASS, rapidities)
        };
        PB * PI / (6.0 * Z_MASS * Z_MASS) * (1..=5).map(of).sum::<f64>()
    }
}
