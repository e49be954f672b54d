//! All that a run has done, and where it starts from: nothing, an adaptation or a checkpoint.

use std::path::Path;

use cfqcd_runtime::{Error, Result};
use serde::{Deserialize, Serialize};

use super::job::Job;
use super::released::{self, FirstAdaptation, FirstCheckpoint};
use super::settings::{Run, Task};
use super::store::{self, Loaded, Stored};
use crate::events::Generation;
use crate::histogram::Histograms;
use crate::integration::{Adaptation, Aim, Integrand, Integration, Shard, Training};
use crate::sampling::Tally;

/// The content of a checkpoint.
#[derive(Serialize, Deserialize)]
pub(super) struct State {
    pub job: Job,
    pub shard: Shard,
    pub adaptation: Adaptation,
    /// Kept after its end, for its estimate.
    pub training: Training,
    pub trained: bool,
    pub integration: Integration,
    pub generation: Option<Generation>,
}

impl Stored for State {
    const FORMAT: &'static str = store::CHECKPOINT;
    const VERSION: u32 = 2;
}

#[derive(Serialize, Deserialize)]
struct SavedAdaptation {
    job: Job,
    adaptation: Adaptation,
}

impl Stored for SavedAdaptation {
    const FORMAT: &'static str = store::ADAPTATION;
    const VERSION: u32 = 2;
}

impl State {
    /// A run that has done nothing.
    pub fn new(run: &Run, task: &Task, integrand: &Integrand) -> Result<Self> {
        let generation = match *task {
            Task::Events { count: 0, .. } => {
                return Err(Error::Input("ask for at least one event".into()));
            }
            Task::Events { count, weighted, .. } => Some(Generation::new(count, weighted)),
            _ => None,
        };
        Ok(Self {
            job: Job::new(&run.card, integrand, run.phase_space),
            shard: run.shard,
            adaptation: integrand.untrained(run.card.sum)?,
            training: Training::default(),
            trained: false,
            integration: Integration::new(Histograms::of_states(
                &run.card,
                &integrand.options.model,
                &integrand.final_states(),
                &integrand.decayed(),
                &integrand.variations.groups,
            )?),
            generation,
        })
    }

    /// This fresh state with the training that is saved at `path`.
    pub fn adapted(
        self,
        path: &Path,
        integrand: &Integrand,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let free = ["precision", "seed", "histograms", "variations"];
        match store::load_any(path)? {
            Loaded::Current(SavedAdaptation { job, adaptation }) => {
                self.job.check(&job, &free, path)?;
                check_fit(&adaptation, integrand, path)?;
                Ok(Self { adaptation, trained: true, ..self })
            }
            Loaded::First(FirstAdaptation { job }) => {
                self.job.check(&job, &free, path)?;
                warnings.push(released::training_again(path));
                Ok(self)
            }
        }
    }

    /// The checkpoint at `path`, if it goes on from this fresh state.
    pub fn resumed(
        self,
        path: Option<&Path>,
        integrand: &Integrand,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let Some(path) = path.filter(|path| path.exists()) else {
            return Err(Error::Input(format!(
                "there is no checkpoint {} to resume from: use the card, model, PDF, seed and \
                 folder of the interrupted run, or start again without --resume",
                path.unwrap_or(Path::new("of this run")).display()
            )));
        };
        let mut stored = match store::load_any::<Self, FirstCheckpoint>(path)? {
            Loaded::Current(stored) => stored,
            Loaded::First(first) => {
                warnings.push(released::training_again(path));
                let FirstCheckpoint { job, shard, integration, generation } = first.migrated();
                let (adaptation, training) = (self.adaptation.clone(), self.training.clone());
                Self { job, shard, adaptation, training, trained: false, integration, generation }
            }
        };
        // A cross section can go on to a finer precision. An event file has its header already.
        let free: &[_] = if self.generation.is_none() { &["precision"] } else { &[] };
        self.job.check(&stored.job, free, path)?;
        check_fit(&stored.adaptation, integrand, path)?;
        if !stored.training.fits(&stored.adaptation, integrand) {
            let name = path.display();
            return Err(Error::Input(format!("the sums in {name} are damaged: start again")));
        }
        let (theirs, ours) = (stored.purpose(), self.purpose());
        if theirs != ours {
            return Err(Error::Input(format!(
                "{} is a checkpoint for {theirs}, not for {ours}: repeat the interrupted command",
                path.display()
            )));
        }
        if stored.integration.tally.points == 0 {
            stored.integration = self.integration;
        }
        Ok(Self { job: self.job, ..stored })
    }

    pub fn save_adaptation(&self, path: &Path) -> Result<()> {
        let saved = SavedAdaptation { job: self.job.clone(), adaptation: self.adaptation.clone() };
        Ok(store::save(&saved, path).map(drop)?)
    }

    /// Where this shard stops.
    pub fn aim(&self) -> Aim {
        let shards = self.shard.count();
        Aim { precision: self.job.card.precision * (shards as f64).sqrt(), shards }
    }

    pub fn is_integrated(&self) -> bool {
        self.trained && self.integration.is_done(&self.adaptation, self.aim())
    }

    /// The integration's sums, or until it has any, the training's.
    pub fn tally(&self) -> &Tally {
        let integrated = &self.integration.tally;
        if integrated.points > 0 { integrated } else { self.training.tally() }
    }

    fn purpose(&self) -> String {
        let what = match self.generation {
            None => "the cross section".into(),
            Some(Generation { wanted, weighted: true, .. }) => format!("{wanted} weighted events"),
            Some(Generation { wanted, .. }) => format!("{wanted} unweighted events"),
        };
        format!("{what} of shard {}", self.shard)
    }
}

fn check_fit(stored: &Adaptation, integrand: &Integrand, path: &Path) -> Result<()> {
    if integrand.takes(stored) {
        return Ok(());
    }
    Err(Error::Input(format!("the grids in {} are damaged: adapt again", path.display())))
}
