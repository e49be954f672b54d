//! Histograms of jet observables, with their Monte Carlo errors.

mod files;
mod observable;
mod plot;

use std::f64::consts::PI;

use cfqcd_generator::MAX_LEGS;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::card::Card;
pub(crate) use files::CSV_HEAD;
use observable::{Jet, Observable};

const BINS: usize = 20;

/// p_T and η of each jet from the hardest down, H_T, ΔR of the two hardest jets, and the least ΔR.
///
/// A point enters each histogram with its whole weight, so that bins and errors add up as cross sections do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Histograms {
    title: String,
    histograms: Vec<Histogram>,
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
        let mut ranked = [Jet::default(); MAX_LEGS];
        let ranked = &mut ranked[..jets.len().min(MAX_LEGS)];
        for (jet, momentum) in ranked.iter_mut().zip(jets) {
            *jet = Jet::new(momentum);
        }
        ranked.sort_by(|a, b| b.pt.total_cmp(&a.pt));
        for Histogram { observable, edges, sums } in &mut self.histograms {
            let values = observable.values(ranked);
            let bins = values.map(|value| edges.partition_point(|&edge| edge <= value));
            let (mut found, mut count) = ([0; MAX_LEGS], 0);
            for bin in bins {
                (found[count], count) = (bin, count + 1);
            }
            found[..count].sort_unstable();
            for (times, &bin) in found[..count].iter().dedup_with_count() {
                let share = weight * (times as f64 / count as f64);
                sums[bin] = [sums[bin][0] + share, sums[bin][1] + share * share];
            }
        }
    }

    /// Adds histograms that were filled from other points. One that they lack, or have with other
    /// bins, is dropped.
    pub fn merge(&mut self, other: &Self) {
        self.histograms.retain_mut(|ours| {
            let alike = |h: &&Histogram| (h.observable, h.edges) == (ours.observable, ours.edges);
            let theirs = other.iter().find(alike);
            for (ours, theirs) in ours.sums.iter_mut().zip(theirs.iter().flat_map(|h| h.sums)) {
                *ours = [ours[0] + theirs[0], ours[1] + theirs[1]];
            }
            theirs.is_some()
        });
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

    /// Corrects histograms that release 0.1.0 filled. It had empty ones for the massive quarks of
    /// a model. It also ranked two jets that recoil against each other with a bias in η, which
    /// their mean does not have.
    pub(crate) fn correct_released(&mut self, final_legs: usize) {
        let is_filled = |h: &Histogram| h.sums.iter().any(|[sum, _]| *sum != 0.0);
        if self.iter().any(is_filled) {
            self.histograms.retain(is_filled);
        }
        let etas =
            self.histograms.iter_mut().filter(|h| matches!(h.observable, Observable::Eta(_)));
        if let Some((first, second)) = etas.collect_tuple().filter(|_| final_legs == 2) {
            for (a, b) in first.sums.iter_mut().zip(&mut second.sums) {
                *a = [a[0].midpoint(b[0]), a[1].midpoint(b[1])];
                *b = *a;
            }
        }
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
        self.observable.name()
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
}
