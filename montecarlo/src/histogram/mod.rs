//! Histograms of jet observables, with their Monte Carlo errors.

mod plot;

use std::f64::consts::PI;
use std::fmt::Write;
use std::path::Path;

use cfqcd_generator::{Error, MAX_PARTONS, Result};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::card::Card;

const BINS: usize = 20;

/// p_T and η of each jet from the hardest down, H_T, ΔR of the two hardest jets, and the least ΔR.
///
/// A point enters each histogram once, so that bins and errors add up as cross sections do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Histograms {
    title: String,
    histograms: Vec<Histogram>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Observable {
    /// Of the jet with this many harder ones.
    Pt(usize),
    Eta(usize),
    Ht,
    Dr12,
    DrMin,
}

/// One distribution.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Histogram {
    observable: Observable,
    edges: [f64; BINS + 1],
    /// The sum of the weights and its variance: below the edges, in each bin, and above.
    sums: [[f64; 2]; BINS + 2],
}

/// One bin of a histogram. The first reaches down to −∞ and the last up to ∞.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bin {
    /// The lower edge.
    pub low: f64,
    /// The upper edge.
    pub high: f64,
    /// The cross section in the bin, in pb.
    pub sigma: f64,
    /// Its error.
    pub error: f64,
}

impl Histograms {
    /// Empty histograms for this many jets, with ranges that suit the cuts of a card.
    pub fn new(card: &Card, jets: usize) -> Self {
        let highest = card.sqrt_s / 2.0;
        let lowest = match card.cuts.pt_min {
            pt if pt > 0.0 && pt < highest => pt,
            _ => (highest / 10.0).min(10.0),
        };
        let eta = card.cuts.eta_max.unwrap_or(5.0).min(10.0);
        let histogram = |observable| {
            let energies = |low: f64, high: f64| (low, high.min(30.0 * low));
            let (low, high) = match observable {
                Observable::Pt(_) => energies(lowest, highest),
                Observable::Ht => energies((jets as f64 * lowest).min(highest), card.sqrt_s),
                Observable::Eta(_) => (-eta, eta),
                Observable::Dr12 | Observable::DrMin => {
                    (0.0, (2.0 * eta).hypot(PI).ceil().min(8.0))
                }
            };
            Histogram::new(observable, low, high)
        };
        let observables = (0..jets).map(Observable::Pt);
        let observables = observables
            .chain((0..jets).map(Observable::Eta))
            .chain((jets > 0).then_some(Observable::Ht))
            .chain((jets > 1).then_some(Observable::Dr12))
            .chain((jets > 2).then_some(Observable::DrMin));
        Self {
            title: format!("{} at {} GeV", card.process, card.sqrt_s),
            histograms: observables.map(histogram).collect(),
        }
    }

    /// Adds one point, given by the momenta of its jets in any order.
    pub fn fill(&mut self, jets: &[[f64; 4]], weight: f64) {
        let mut sorted = [Jet::default(); MAX_PARTONS];
        let sorted = &mut sorted[..jets.len().min(MAX_PARTONS)];
        for (jet, momentum) in sorted.iter_mut().zip(jets) {
            *jet = Jet::new(momentum);
        }
        sorted.sort_by(|a, b| b.pt.total_cmp(&a.pt));
        for histogram in &mut self.histograms {
            if let Some(value) = histogram.observable.of(sorted) {
                let bin = histogram.edges.partition_point(|&edge| edge <= value);
                let [sum, variance] = &mut histogram.sums[bin];
                *sum += weight;
                *variance += weight * weight;
            }
        }
    }

    /// Adds histograms of the same card that were filled from other points.
    pub fn merge(&mut self, other: &Self) {
        let theirs = other.histograms.iter().flat_map(|h| &h.sums);
        for (ours, theirs) in self.sums().zip(theirs) {
            *ours = [ours[0] + theirs[0], ours[1] + theirs[1]];
        }
    }

    /// Multiplies every weight by `factor`.
    pub fn scale(&mut self, factor: f64) {
        for [sum, variance] in self.sums() {
            *sum *= factor;
            *variance *= factor * factor;
        }
    }

    /// Turns sums of weights into means over `points` points, those that failed the cuts included.
    pub fn average(&mut self, points: u64) {
        let points = points.max(1) as f64;
        for [sum, variance] in self.sums() {
            *variance = (*variance - *sum * *sum / points).max(0.0);
        }
        self.scale(1.0 / points);
    }

    /// Each histogram.
    pub fn iter(&self) -> impl Iterator<Item = &Histogram> {
        self.histograms.iter()
    }

    /// Writes `NAME.csv` and `NAME.svg` for each histogram into `folder`, which it creates.
    pub fn write(&self, folder: &Path) -> Result<()> {
        let failed = |path: &Path, cause| Error::Io { path: path.into(), cause };
        std::fs::create_dir_all(folder).map_err(|cause| failed(folder, cause))?;
        for histogram in self.iter() {
            let svg = plot::svg(histogram, &self.title);
            for (extension, text) in [("csv", histogram.csv()), ("svg", svg)] {
                let path = folder.join(histogram.name()).with_extension(extension);
                std::fs::write(&path, text).map_err(|cause| failed(&path, cause))?;
            }
        }
        Ok(())
    }

    fn sums(&mut self) -> impl Iterator<Item = &mut [f64; 2]> {
        self.histograms.iter_mut().flat_map(|h| &mut h.sums)
    }
}

impl Histogram {
    fn new(observable: Observable, low: f64, high: f64) -> Self {
        let edge = |i: usize| {
            let t = i as f64 / BINS as f64;
            let edge = match observable.is_energy() {
                true => low * (high / low).powf(t),
                false => (1.0 - t) * low + t * high,
            };
            // Short decimals, the same on every machine.
            format!("{edge:.5e}").parse().unwrap_or(edge)
        };
        Self { observable, edges: std::array::from_fn(edge), sums: [[0.0; 2]; BINS + 2] }
    }

    /// `pt_1`, `eta_2`, `ht`, `dr_12` or `dr_min`.
    pub fn name(&self) -> String {
        match self.observable {
            Observable::Pt(harder) => format!("pt_{}", harder + 1),
            Observable::Eta(harder) => format!("eta_{}", harder + 1),
            Observable::Ht => "ht".into(),
            Observable::Dr12 => "dr_12".into(),
            Observable::DrMin => "dr_min".into(),
        }
    }

    /// The bins from low to high. They add up to the whole cross section.
    pub fn bins(&self) -> impl Iterator<Item = Bin> {
        let edges = [f64::NEG_INFINITY].into_iter().chain(self.edges);
        let edges = edges.chain([f64::INFINITY]).tuple_windows();
        edges.zip(self.sums).map(|((low, high), [sigma, variance])| Bin {
            low,
            high,
            sigma,
            error: variance.sqrt(),
        })
    }

    fn csv(&self) -> String {
        let mut csv = String::from("low,high,sigma_pb,error_pb\n");
        for bin in self.bins() {
            let _ = writeln!(csv, "{},{},{:e},{:e}", bin.low, bin.high, bin.sigma, bin.error);
        }
        csv
    }
}

impl Observable {
    fn is_energy(self) -> bool {
        matches!(self, Self::Pt(_) | Self::Ht)
    }

    /// The value for jets in falling p_T, if they are enough.
    fn of(self, jets: &[Jet]) -> Option<f64> {
        match self {
            Self::Pt(harder) => Some(jets.get(harder)?.pt),
            Self::Eta(harder) => Some(jets.get(harder)?.eta),
            Self::Ht => Some(jets.iter().map(|jet| jet.pt).sum()),
            Self::Dr12 => Some(jets.first()?.distance(jets.get(1)?)),
            Self::DrMin => {
                let pairs = jets.iter().tuple_combinations();
                pairs.map(|(a, b)| a.distance(b)).reduce(f64::min)
            }
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Jet {
    pt: f64,
    eta: f64,
    phi: f64,
}

impl Jet {
    fn new(&[_, px, py, pz]: &[f64; 4]) -> Self {
        let pt = (px * px + py * py).sqrt();
        let (eta, phi) = ((pz / pt).asinh(), py.atan2(px));
        Self { pt, eta, phi }
    }

    /// ΔR.
    fn distance(&self, other: &Self) -> f64 {
        let phi = PI - (PI - (self.phi - other.phi).abs()).abs();
        ((self.eta - other.eta).powi(2) + phi * phi).sqrt()
    }
}
