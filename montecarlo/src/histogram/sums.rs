//! The sums of weights in each bin.

use cfqcd_generator::MAX_CHAIN_LEGS;
use cfqcd_models::Role;
use cfqcd_runtime::Momentum;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::legs::{Tag, ranked};
use super::observable::Observable;
use crate::beams::uncertainty::{Group, SCALE};

/// The distributions of a run.
///
/// A point enters each histogram with its whole weight, so that bins and errors add up as cross sections do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Histograms {
    pub(super) title: String,
    #[serde(deserialize_with = "whole")]
    pub(crate) histograms: Vec<Histogram>,
}

/// One distribution.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Histogram {
    pub(crate) observable: Observable,
    pub(super) edges: Vec<f64>,
    /// The sum of the weights and its variance: below the edges, in each bin, and above.
    pub(crate) sums: Vec<[f64; 2]>,
    /// The sums of the variations, bin after bin.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    varied: Vec<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    groups: Vec<Group>,
}

/// The uncertainty of a histogram from one group of variations.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Band {
    /// `scale`, `pdf`, and for further sets `pdf2` and so on.
    pub name: String,
    /// The low and the high cross section of each bin, in pb.
    pub bins: Vec<[f64; 2]>,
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
    /// Adds one point, given by the momenta of its jets in any order.
    pub fn fill(&mut self, jets: &[Momentum], weight: f64) {
        let jet = Tag { role: Role::Jet, code: 0, is_colored: true, is_decayed: false };
        self.fill_legs(
            jets.iter().take(MAX_CHAIN_LEGS).map(|&momentum| (jet, momentum)),
            weight,
            &[],
        );
    }

    /// The same for any final legs, with the factor of each variation.
    pub(crate) fn fill_legs(
        &mut self,
        legs: impl Iterator<Item = (Tag, Momentum)>,
        weight: f64,
        factors: &[f64],
    ) {
        let (ranked, mut found) = (ranked(legs), Vec::new());
        for Histogram { observable, edges, sums, varied, .. } in &mut self.histograms {
            let values = observable.values(&ranked);
            let bins = values.map(|value| edges.partition_point(|&edge| edge <= value));
            found.clear();
            found.extend(bins);
            found.sort_unstable();
            for (times, &bin) in found.iter().dedup_with_count() {
                let share = weight * (times as f64 / found.len() as f64);
                sums[bin] = [sums[bin][0] + share, sums[bin][1] + share * share];
                let varied = varied.iter_mut().skip(bin * factors.len());
                varied.zip(factors).for_each(|(sum, factor)| *sum += share * factor);
            }
        }
    }

    /// Makes room for variations.
    pub(super) fn vary(&mut self, groups: &[Group]) {
        let count = groups.last().map_or(0, |group| group.places.end);
        for histogram in &mut self.histograms {
            histogram.varied = vec![0.0; count * histogram.sums.len()];
            histogram.groups = groups.into();
        }
    }

    /// Adds histograms that were filled from other points. One that they lack, or have with other
    /// bins, is dropped.
    pub fn merge(&mut self, other: &Self) {
        self.histograms.retain_mut(|ours| {
            let alike =
                |h: &&Histogram| (&h.observable, &h.edges) == (&ours.observable, &ours.edges);
            let theirs = other.iter().find(alike);
            for (ours, theirs) in ours.sums.iter_mut().zip(theirs.iter().flat_map(|h| &h.sums)) {
                *ours = [ours[0] + theirs[0], ours[1] + theirs[1]];
            }
            let varied = theirs.iter().flat_map(|h| &h.varied);
            ours.varied.iter_mut().zip(varied).for_each(|(ours, theirs)| *ours += theirs);
            theirs.is_some()
        });
    }

    /// Multiplies every weight by `factor`.
    pub fn scale(&mut self, factor: f64) {
        for [sum, variance] in self.sums() {
            *sum *= factor;
            *variance *= factor * factor;
        }
        self.histograms.iter_mut().flat_map(|h| &mut h.varied).for_each(|sum| *sum *= factor);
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

    fn sums(&mut self) -> impl Iterator<Item = &mut [f64; 2]> {
        self.histograms.iter_mut().flat_map(|h| &mut h.sums)
    }
}

fn whole<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Vec<Histogram>, D::Error> {
    let all = Vec::<Histogram>::deserialize(deserializer)?;
    if all.iter().all(Histogram::is_whole) {
        Ok(all)
    } else {
        Err(serde::de::Error::custom("a histogram lacks bins"))
    }
}

impl Histogram {
    /// `edge` gives the edge at each fraction of the bins.
    pub(super) fn new(observable: Observable, bins: usize, edge: impl Fn(f64) -> f64) -> Self {
        let edges = (0..=bins).map(|place| edge(place as f64 / bins as f64));
        // Short decimals, the same on every machine.
        let edges = edges.map(|edge| format!("{edge:.5e}").parse().unwrap_or(edge));
        let (varied, groups) = Default::default();
        Self { observable, edges: edges.collect(), sums: vec![[0.0; 2]; bins + 2], varied, groups }
    }

    /// Whether it has a sum for each bin: a stored one may have been edited.
    fn is_whole(&self) -> bool {
        self.edges.len() > 1 && self.sums.len() == self.edges.len() + 1
    }

    /// Such as `pt_1`, `eta_lepton2`, `y_t` or `met`.
    pub fn name(&self) -> String {
        self.observable.name()
    }

    /// Its uncertainties, if the run has variations.
    pub fn bands(&self) -> Vec<Band> {
        let (count, mut sets) = ((self.varied.len() / self.sums.len()).max(1), 0);
        let band = |group: &Group| {
            sets += usize::from(group.source != SCALE);
            let name = match sets {
                0 => SCALE.into(),
                1 => "pdf".into(),
                _ => format!("pdf{sets}"),
            };
            let ends = self.varied.chunks(count).map(|values| group.band(values));
            Band { name, bins: ends.map(|[low, _, high]| [low, high]).collect() }
        };
        self.groups.iter().map(band).collect()
    }

    /// The bins from low to high. They add up to the cross section of the processes that have the
    /// observable.
    pub fn bins(&self) -> impl Iterator<Item = Bin> {
        let edges = [f64::NEG_INFINITY].into_iter().chain(self.edges.iter().copied());
        let edges = edges.chain([f64::INFINITY]).tuple_windows();
        edges.zip(&self.sums).map(|((low, high), &[sigma, variance])| Bin {
            low,
            high,
            sigma,
            error: variance.sqrt(),
        })
    }
}
