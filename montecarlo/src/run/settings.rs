//! A run of a card: its settings, and what can be asked of it.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use cfqcd_runtime::Options;
use sha2::{Digest, Sha256};

use super::driver::Driver;
use super::{events, store};
use crate::integration::Integrand;
use crate::{Card, CrossSection, Events, PhaseSpace, Progress, Result, Shard, Team};

/// A card, and how to run it.
///
/// The same card gives the same digits on any number of threads and ranks, and with or without
/// interruptions. The threads are those of the current `rayon` pool.
///
/// ```no_run
/// # use cfqcd_montecarlo::{Card, Run};
/// # use std::{ops::ControlFlow, path::Path};
/// let card = Card::load(Some(Path::new("card.yaml")), &[])?;
/// let result = Run::new(card, Default::default()).cross_section(|_| ControlFlow::Continue(()))?;
/// println!("{} ± {} pb", result.sigma_pb, result.error_pb);
/// # Ok::<(), cfqcd_montecarlo::Error>(())
/// ```
#[non_exhaustive]
pub struct Run {
    /// What to compute.
    pub card: Card,
    /// The model and the back end. The card overrides α_s, the Abelian order and its masses.
    pub options: Options,
    /// How momenta are drawn.
    pub phase_space: PhaseSpace,
    /// The part of the job. Each of N shards aims at √N times the card's precision.
    pub shard: Shard,
    /// A saved adaptation to use instead of training.
    pub adaptation: Option<PathBuf>,
    /// Where to keep the state, every few seconds and when the run stops.
    pub checkpoint: Option<PathBuf>,
    /// Whether to go on from the checkpoint.
    pub resume: bool,
    /// The processes that share the work.
    pub team: Team,
}

impl Run {
    /// The whole job, in this process, with no checkpoint.
    pub fn new(card: Card, options: Options) -> Self {
        Self {
            card,
            options,
            phase_space: PhaseSpace::default(),
            shard: Shard::WHOLE,
            adaptation: None,
            checkpoint: None,
            resume: false,
            team: Team::default(),
        }
    }

    /// A file name for the checkpoint that runs of other cards, seeds and shards do not share.
    pub fn checkpoint_name(&self) -> PathBuf {
        let settings = serde_json::json!([self.job().settings(&["precision"]), self.shard]);
        let hash = Sha256::digest(settings.to_string());
        let hash = u32::from_be_bytes([hash[0], hash[1], hash[2], hash[3]]);
        format!("cfqcd-{hash:08x}.checkpoint").into()
    }

    /// Integrates to the card's precision.
    ///
    /// `observe` is called several times a second. If it breaks, the result so far is returned,
    /// marked as not complete.
    pub fn cross_section(
        &self,
        mut observe: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<CrossSection> {
        let integrand = self.integrand()?;
        let mut driver = Driver::new(self, &integrand, None, &mut observe)?;
        let _ = driver.integrate()?;
        driver.save()?;
        Ok(driver.result())
    }

    /// Trains, and saves the adaptation for the shards of a job. The result is the estimate of the
    /// last iteration. If it is not complete, `observe` broke and nothing was saved.
    pub fn adapt(
        &self,
        out: &Path,
        mut observe: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<CrossSection> {
        let integrand = self.integrand()?;
        self.check_writable(out)?;
        let mut driver = Driver::new(self, &integrand, None, &mut observe)?;
        let complete = driver.adapt()?.is_continue();
        driver.save()?;
        if complete {
            driver.save_adaptation(out)?;
        }
        let mut result = driver.result();
        result.complete = complete;
        Ok(result)
    }

    /// Integrates, then writes `count` events as a Les Houches file, compressed if `out` ends in `.gz`.
    ///
    /// The events wait in a file with `.part` added to the name; `out` appears when it is whole.
    /// If `observe` breaks, the summary is marked as not complete and `out` is left alone.
    pub fn events(
        &self,
        out: &Path,
        count: u64,
        weighted: bool,
        mut observe: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Events> {
        events::write(self, out, count, weighted, &mut observe)
    }

    /// Fails if a file cannot be written at `path`. Ask before a long run, not after it.
    pub fn check_writable(&self, path: &Path) -> Result<()> {
        self.team.first(|| store::check_writable(path))
    }

    pub(crate) fn job(&self) -> super::job::Job {
        super::job::Job::new(&self.card, &self.card_options(), self.phase_space)
    }

    fn card_options(&self) -> Options {
        let mut options = self.options.clone();
        options.abelian = self.card.abelian;
        for (&flavor, &mass) in &self.card.masses {
            options.set_mass(flavor, mass);
        }
        options
    }

    /// A rank that cannot find the PDF must not leave the others waiting, so all hear of it.
    pub(crate) fn integrand(&self) -> Result<Integrand> {
        match Integrand::new(&self.card, self.card_options(), self.phase_space) {
            Ok(integrand) => self.team.gather(Ok(())).map(|_| integrand),
            Err(error) => {
                Err(self.team.gather::<()>(Err(error)).expect_err("an error reaches all"))
            }
        }
    }
}
