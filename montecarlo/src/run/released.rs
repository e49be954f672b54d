//! All that is done only so that the files of earlier releases open.
//!
//! Version 1 of an adaptation or a checkpoint has the grids of another sampler. Those are trained
//! again. Its points and events stay, since any sampler gives weights with the same mean.

use std::path::Path;

use cfqcd_formats::lhe::{PROTON, Writer};
use cfqcd_formats::output;
use cfqcd_runtime::Result;
use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Value, json};

use super::job::Job;
use crate::events::Generation;
use crate::histogram::{Histogram, Histograms, Observable};
use crate::integration::{Integration, Shard};

/// What an adaptation of version 1 still gives.
#[derive(Deserialize)]
pub(super) struct FirstAdaptation {
    pub job: Job,
}

/// What a checkpoint of version 1 still gives.
#[derive(Deserialize)]
pub(super) struct FirstCheckpoint {
    pub job: Job,
    pub shard: Shard,
    pub integration: Integration,
    pub generation: Option<Generation>,
}

impl FirstCheckpoint {
    /// Readies it to go on with another sampler.
    pub fn migrated(mut self) -> Self {
        let Self { job, integration, generation, .. } = &mut self;
        correct_histograms(&mut integration.histograms, job);
        let is_written = generation.as_ref().is_some_and(|it| it.position.is_some());
        let is_weighted = generation.as_ref().is_some_and(|it| it.weighted && !it.is_done());
        integration.inherit(is_written, is_weighted);
        generation.iter_mut().filter(|it| !it.is_done()).for_each(Generation::survey_again);
        self
    }
}

pub(super) fn training_again(path: &Path) -> String {
    format!(
        "{} has the grids of an earlier release, so the sampler trains again; no finished point or event is lost",
        path.display()
    )
}

/// Corrects histograms that release 0.1.0 filled, whose jobs have no content. It had empty ones for
/// the massive quarks of a model. It also ranked two jets that recoil against each other with a
/// bias in η, which their mean does not have.
pub(super) fn correct_histograms(Histograms { histograms, .. }: &mut Histograms, job: &Job) {
    if !job.content.is_empty() {
        return;
    }
    let is_filled = |h: &Histogram| h.sums.iter().any(|[sum, _]| *sum != 0.0);
    if histograms.iter().any(is_filled) {
        histograms.retain(is_filled);
    }
    let etas = histograms.iter_mut().filter(|h| matches!(h.observable, Observable::Eta(_)));
    if let Some((first, second)) =
        etas.collect_tuple().filter(|_| job.card.process.final_partons() == 2)
    {
        for (a, b) in first.sums.iter_mut().zip(&mut second.sums) {
            *a = [a[0].midpoint(b[0]), a[1].midpoint(b[1])];
            *b = *a;
        }
    }
}

/// What release 0.1.0 named the checkpoint of a cross section by.
pub(super) fn checkpoint_settings(job: &Job) -> Value {
    let card = json!(job.card);
    let mut settings =
        json!({"version": 1, "masses": job.quark_masses, "phase space": job.phase_space});
    for key in "process sqrt_s pdf scale alpha_s cuts abelian sum seed".split(' ') {
        settings[key] = card[key].clone();
    }
    settings
}

/// Release 0.1.0 kept the unfinished events beside a symbolic link, and not beside its target.
pub(super) fn follow_part(out: &Path) -> Result<()> {
    let (released, part) = (output::with_suffix(out, ".part"), Writer::part_path(out));
    if released.is_file() && !part.exists() {
        let moved = std::fs::copy(&released, &part).and_then(|_| std::fs::remove_file(&released));
        moved.map_err(cfqcd_formats::Error::io(&part))?;
    }
    Ok(())
}

/// Release 0.1.0 named the partons as the beams of an event file.
pub(super) fn beam_code(code: i32) -> i32 {
    if matches!(code, -6..=6 | 21) { PROTON } else { code }
}
