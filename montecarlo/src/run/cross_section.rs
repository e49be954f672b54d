//! The result of a run.

use std::fmt;
use std::path::Path;

use cfqcd_runtime::{Flavor, Result};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::job::Job;
use super::state::State;
use super::store::{self, Stored};
use crate::card::Card;
use crate::histogram::Histograms;
use crate::integration::{Channel, Integrand, Method, Shard};
use crate::sampling::Tally;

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
    /// `false` if the run was stopped before it reached its precision.
    pub complete: bool,
    sum: Method,
    /// The subprocesses, in groups that share a matrix element.
    pub subprocesses: Vec<Subprocess>,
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
}

impl Stored for CrossSection {
    const FORMAT: &'static str = store::RESULT;
    const VERSION: u32 = 1;
}

impl CrossSection {
    pub(super) fn new(state: &State, integrand: &Integrand) -> Self {
        let job = &state.job;
        let subprocess = |channel: &Channel| {
            let members: Vec<_> = channel
                .family
                .members
                .iter()
                .map(|member| member.name(&integrand.options.model))
                .collect();
            Subprocess { process: members[0].clone(), sigma_pb: 0.0, error_pb: 0.0, members }
        };
        let mut result = Self {
            process: job.card.process.to_string(),
            sigma_pb: 0.0,
            error_pb: 0.0,
            points: 0,
            non_finite: 0,
            negative_densities_pb: 0.0,
            outside_grid_share: 0.0,
            complete: state.is_integrated(),
            sum: state.adaptation.method,
            subprocesses: integrand.channels.iter().map(subprocess).collect(),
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
        for (subprocess, moments) in self.subprocesses.iter_mut().zip(&self.tally.channels) {
            (subprocess.sigma_pb, subprocess.error_pb) = moments.estimate(self.points);
        }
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
        if result.job.is_released() {
            result.histogram_sums.correct_released(result.card().process.final_partons());
        }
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

/// The beams, the PDF, the scale, α_s and the cuts, a line for each.
pub(super) fn set_up(card: &Card) -> String {
    let process = card.process.to_string();
    let partons = process.split(" > ").next().unwrap_or_default();
    let is_parton =
        |name: &str| name.trim_end_matches('~').parse::<Flavor>().is_ok() || name == "g";
    let beams = partons
        .split(' ')
        .map(|name| if card.pdf.is_some() && is_parton(name) { "p" } else { name })
        .join(" ");
    let (Card { scale, alpha_s, cuts, .. }, pdf) = (card, card.pdf.as_deref().unwrap_or("none"));
    let sqrt_s = card
        .energies
        .map_or(card.sqrt_s.to_string(), |[first, second]| format!("{first} and {second}"));
    format!(
        "beams    {beams} at {sqrt_s} GeV\npdf      {pdf}\nscale    {scale}\n\
         alpha_s  {alpha_s}\ncuts     {cuts}"
    )
}

/// A value and its error, as `(1.5830 ± 0.0050)e6`.
pub(crate) fn measured(value: f64, error: f64) -> String {
    let magnitude = |x: f64| if x > 0.0 { x.log10().floor() as i32 } else { 0 };
    let exponent = magnitude(value.abs().max(error));
    let digits = (exponent - magnitude(error) + 1).clamp(1, 12) as usize;
    let unit = 10f64.powi(exponent);
    format!("({:.digits$} ± {:.digits$})e{exponent}", value / unit, error / unit)
}

impl fmt::Display for CrossSection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.points == 0 {
            return write!(f, "{}: no points yet", self.process);
        }
        let sum = if self.sum == Method::Exact { "summed exactly" } else { "sampled" };
        writeln!(f, "{}: σ = {} pb", self.process, measured(self.sigma_pb, self.error_pb))?;
        let percent = 100.0 * self.error_pb / self.sigma_pb.abs();
        write!(f, "{percent:.2}% from {} points, colors and helicities {sum}", self.points)?;
        write!(f, "\n{}", set_up(self.card()))?;
        if self.outside_grid_share > 0.0 {
            write!(
                f,
                "\na share of {:.1e} of σ lies outside the grid of the PDF, and has the densities of its edge",
                self.outside_grid_share
            )?;
        }
        let shift = 100.0 * self.negative_densities_pb / self.sigma_pb;
        if shift.abs() >= 0.005 {
            write!(
                f,
                "\nnegative parton densities count as zero; they would change σ by {shift:+.2}%"
            )?;
        }
        if self.non_finite > 0 {
            write!(
                f,
                "\n{} points had a weight that is not finite, and were left out",
                self.non_finite
            )?;
        }
        if self.subprocesses.iter().map(|group| group.members.len()).sum::<usize>() > 1 {
            let mut groups: Vec<_> = self.subprocesses.iter().collect();
            groups.sort_by(|a, b| b.sigma_pb.total_cmp(&a.sigma_pb));
            let width = groups.iter().map(|group| group.process.len()).fold(10, usize::max);
            write!(f, "\n\n{:width$}  alike    share  σ in pb", "subprocess")?;
            for Subprocess { process, sigma_pb, error_pb, members } in groups {
                let (alike, share) = (members.len(), 100.0 * sigma_pb / self.sigma_pb);
                write!(
                    f,
                    "\n{process:width$}  {alike:5}  {share:6.2}%  {}",
                    measured(*sigma_pb, *error_pb)
                )?;
            }
        }
        Ok(())
    }
}
