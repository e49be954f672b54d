//! The result of a run.

use std::ops::Range;
use std::path::Path;

use cfqcd_cards::Card;
use cfqcd_runtime::Result;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::job::Job;
use super::released;
use super::state::State;
use super::store::{self, Stored};
use crate::beams::Variation;
use crate::beams::uncertainty::Group;
use crate::histogram::Histograms;
use crate::integration::{Doubt, Integrand, Method, Shard, Summand};
use crate::sampling::Tally;

/// A named point is far from the sample if its relative error is this many times as large.
const FAR: f64 = 10.0;

/// A cross section with its Monte Carlo error.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CrossSection {
    /// The process, as the card spells it.
    pub process: String,
    /// The cross section.
    pub sigma_pb: f64,
    /// Its standard error.
    pub error_pb: f64,
    /// The points that it rests on, those outside the cuts included and those of the training not.
    pub points: u64,
    /// The points whose weight was infinite or not a number. They count as zero.
    pub non_finite: u64,
    /// Some PDF sets have negative densities, which count as zero. This is what they would add.
    pub negative_densities_pb: f64,
    /// The share of it from beyond the grid of the PDF, where the densities are those of the edge.
    #[serde(default)]
    pub outside_grid_share: f64,
    /// The share of negative weights among unweighted events. Only an interference has any.
    #[serde(default)]
    pub negative_share: f64,
    /// `false` if the run was stopped before it reached its precision.
    pub complete: bool,
    /// Why its error cannot be trusted, if it cannot.
    #[serde(default)]
    pub warnings: Vec<String>,
    pub(super) sum: Method,
    /// The subprocesses, in groups that share a matrix element.
    pub subprocesses: Vec<Subprocess>,
    /// The processes of the card, if it lists several.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub processes: Vec<ListedProcess>,
    /// The cross section under each variation of the card.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub variations: Vec<Variation>,
    /// What those of the scales span, and those of each PDF set.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub uncertainties: Vec<Uncertainty>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    variation_groups: Vec<Group>,
    histogram_sums: Histograms,
    #[serde(flatten)]
    pub(super) job: Job,
    /// The seed and shard of each run in it.
    pub(super) parts: Vec<(u64, Shard)>,
    tally: Tally,
}

/// Subprocesses that share a matrix element, such as those that differ only by light flavors.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Subprocess {
    /// The first of them.
    pub process: String,
    /// Their cross section together.
    pub sigma_pb: f64,
    /// Its standard error.
    pub error_pb: f64,
    /// All of them.
    pub members: Vec<String>,
    /// The coupling orders of their diagrams, as a process line gives them.
    #[serde(default)]
    pub orders: String,
}

/// One of the processes that a card lists.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ListedProcess {
    /// The process, as the card spells it.
    pub process: String,
    /// Its cross section.
    pub sigma_pb: f64,
    /// The standard error of that.
    pub error_pb: f64,
    /// Whether it has no events, since it lacks the jets that a lower bound asks for.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub lacks_jets: bool,
    /// Its places among the subprocesses.
    subprocesses: Range<usize>,
}

/// The uncertainty from the scales, or from one PDF set.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Uncertainty {
    /// `scale`, or the name of the set.
    pub source: String,
    /// `envelope`, or the `ErrorType` of the set.
    pub method: String,
    /// Its lower end.
    pub low_pb: f64,
    /// The value that it is around: for replicas their mean.
    pub central_pb: f64,
    /// Its upper end.
    pub high_pb: f64,
}

impl Stored for CrossSection {
    const FORMAT: &'static str = store::RESULT;
    const VERSION: u32 = 1;
}

impl CrossSection {
    pub(super) fn new(state: &State, integrand: &Integrand) -> Self {
        let job = &state.job;
        let subprocess = |summand: &Summand| {
            let members: Vec<_> = summand
                .family
                .members
                .iter()
                .map(|member| member.name(&integrand.options.model))
                .collect();
            Subprocess {
                process: members[0].clone(),
                sigma_pb: 0.0,
                error_pb: 0.0,
                members,
                orders: summand.family.process.orders(),
            }
        };
        let entries = job.card.process.entries();
        let start = |entry| integrand.summands.partition_point(|summand| summand.entry < entry);
        let part = |(entry, process): (usize, &String)| ListedProcess {
            process: process.clone(),
            sigma_pb: 0.0,
            error_pb: 0.0,
            lacks_jets: !integrand.summands[start(entry)..start(entry + 1)]
                .iter()
                .any(Summand::is_open),
            subprocesses: start(entry)..start(entry + 1),
        };
        // A training has no variations.
        let (variations, variation_groups) = match state.integration.tally.points {
            0 => Default::default(),
            _ => (integrand.variations.list.clone(), integrand.variations.groups.clone()),
        };
        let mut result = Self {
            process: job.card.process.to_string(),
            sigma_pb: 0.0,
            error_pb: 0.0,
            points: 0,
            non_finite: 0,
            negative_densities_pb: 0.0,
            outside_grid_share: 0.0,
            negative_share: 0.0,
            complete: state.is_integrated(),
            warnings: Vec::new(),
            sum: state.adaptation.method,
            subprocesses: integrand.summands.iter().map(subprocess).collect(),
            processes: entries.iter().enumerate().filter(|_| entries.len() > 1).map(part).collect(),
            variations,
            uncertainties: Vec::new(),
            variation_groups,
            histogram_sums: state.integration.histograms.clone(),
            job: job.clone(),
            parts: vec![(job.card.seed, state.shard)],
            tally: Tally::default(),
        };
        result.add(state.tally());
        result
    }

    fn add(&mut self, tally: &Tally) {
        self.tally.merge(tally);
        (self.sigma_pb, self.error_pb) = self.tally.estimate();
        (self.points, self.non_finite) = (self.tally.points, self.tally.non_finite);
        self.negative_densities_pb = self.tally.negative / self.points.max(1) as f64;
        (self.outside_grid_share, _) = self.tally.outside_share();
        self.negative_share = self.tally.negative_share();
        for (subprocess, moments) in self.subprocesses.iter_mut().zip(&self.tally.summands) {
            (subprocess.sigma_pb, subprocess.error_pb) = moments.estimate(self.points);
        }
        for ListedProcess { sigma_pb, error_pb, subprocesses, .. } in &mut self.processes {
            (*sigma_pb, *error_pb) =
                self.tally.estimate_of(|at| Range::contains(subprocesses, &at));
        }

        let varied = self.tally.varied.iter().map(|sum| sum / self.points as f64).collect_vec();
        for (place, (own, &pb)) in self.variations.iter_mut().zip(&varied).enumerate() {
            (own.sigma_pb, own.error_pb) =
                (pb, own.name.as_ref().and(self.tally.error_of_varied(place)));
        }
        self.warnings = self.doubt().into_iter().chain(self.far_points()).collect();
        let uncertainty = |group: &Group| {
            let (source, method) = (group.source.clone(), group.method.clone());
            let [low_pb, central_pb, high_pb] = group.band(&varied);
            Uncertainty { source, method, low_pb, central_pb, high_pb }
        };
        self.uncertainties = self
            .variation_groups
            .iter()
            .filter(|group| group.places.len() > 1)
            .map(uncertainty)
            .collect();
    }

    fn doubt(&self) -> Option<String> {
        let doubt = Doubt::of(&self.tally).filter(|_| self.complete)?;
        let worst = self.subprocesses.iter().max_by(|a, b| a.error_pb.total_cmp(&b.error_pb))?;
        Some(format!("the error cannot be trusted, above all for {}: {doubt}", worst.process))
    }

    fn far_points(&self) -> Option<String> {
        let size = |pb: f64| pb.abs().max(self.tally.magnitude());
        let is_far = |it: &&Variation| {
            it.error_pb
                .is_some_and(|error| error / size(it.sigma_pb) > FAR * self.error_pb / size(0.0))
        };
        let names = self.variations.iter().filter(is_far).flat_map(|it| &it.name).join(", ");
        (self.complete && !names.is_empty()).then(|| {
            format!("a few large weights carry {names}, and even the error may be too small: make the sample nearer to there")
        })
    }

    /// Whether its weights of both signs nearly cancel.
    pub(super) fn cancels(&self) -> bool {
        self.tally.cancels()
    }

    /// The card of the run.
    pub fn card(&self) -> &Card {
        &self.job.card
    }

    /// The distributions of the final legs.
    pub fn histograms(&self) -> Histograms {
        let mut histograms = self.histogram_sums.clone();
        histograms.average(self.points);
        histograms
    }

    /// The result as one line of JSON, which is also the format of a result file.
    pub fn to_json(&self) -> String {
        store::to_json(self)
    }

    /// Reads a result file.
    pub fn load(path: &Path) -> Result<Self> {
        let mut result: Self = store::load(path)?;
        released::correct_histograms(&mut result.histogram_sums, &result.job);
        Ok(result)
    }

    /// Adds the points of another run of the same job.
    pub(super) fn join(&mut self, other: Self) {
        self.add(&other.tally);
        self.histogram_sums.merge(&other.histogram_sums);
        self.parts.extend(other.parts);
        self.job.content.extend(other.job.content);
    }
}
