//! Takes a run through its stages, and between their steps keeps the checkpoint and the caller
//! up to date.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::job::Job;
use super::store::{self, Stored};
use crate::events::Generation;
use crate::integration::Integrand;
use crate::integration::Integration;
use crate::integration::Workers;
use crate::integration::{Adaptation, Training};
use crate::lhe::Writer;
use crate::{CrossSection, Error, Histograms, Progress, Result, Run, Shard, Stage};

/// The least time between checkpoints. Large ones are spaced so that they take under 2% of the run.
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(1);

pub(crate) type Observer<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// All that a run has done: the content of a checkpoint.
#[derive(Serialize, Deserialize)]
pub(crate) struct State {
    job: Job,
    shard: Shard,
    pub adaptation: Adaptation,
    /// Kept after its end, for its estimate.
    training: Training,
    trained: bool,
    pub integration: Integration,
    pub generation: Option<Generation>,
}

impl Stored for State {
    const FORMAT: &'static str = "cfqcd checkpoint";
    const VERSION: u32 = 1;
}

#[derive(Serialize, Deserialize)]
struct SavedAdaptation {
    job: Job,
    adaptation: Adaptation,
}

impl Stored for SavedAdaptation {
    const FORMAT: &'static str = "cfqcd adaptation";
    const VERSION: u32 = 1;
}

pub(crate) struct Driver<'a> {
    run: &'a Run,
    integrand: &'a Integrand,
    observe: Observer<'a>,
    pub workers: Workers<'a>,
    pub state: State,
    /// The event file, once it is open, in the first process.
    pub writer: Option<Writer>,
    next_checkpoint: Instant,
}

impl<'a> Driver<'a> {
    /// Starts afresh, from a saved adaptation, or from the checkpoint.
    pub fn new(
        run: &'a Run,
        integrand: &'a Integrand,
        generation: Option<Generation>,
        observe: Observer<'a>,
    ) -> Result<Self> {
        let state = run.team.first(|| match run.resume {
            true => resume(run, integrand, generation),
            false => start(run, integrand, generation),
        })?;
        let workers = Workers::new(&run.team, run.card.seed, run.shard)?;
        Ok(Self {
            run,
            integrand,
            observe,
            workers,
            state,
            writer: None,
            next_checkpoint: Instant::now(),
        })
    }

    /// Trains, unless that is done. Breaks if the observer does.
    pub fn adapt(&mut self) -> Result<ControlFlow<()>> {
        let (card, integrand) = (&self.run.card, self.integrand);
        while !self.state.trained {
            let fraction = self.state.training.fraction(&self.state.adaptation, card, integrand);
            if self.pause(Stage::Adapting, fraction)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
            let State { training, adaptation, .. } = &mut self.state;
            let outcome = training.step(adaptation, card, integrand, &self.workers);
            if let (Err(_), None, Some(path)) =
                (&outcome, adaptation.variance, &self.run.checkpoint)
            {
                // The run failed before it learned anything, so there is nothing to resume.
                let _ = std::fs::remove_file(path);
            }
            self.state.trained = outcome?;
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Trains and integrates, unless that is done. Breaks if the observer does.
    pub fn integrate(&mut self) -> Result<ControlFlow<()>> {
        if self.adapt()?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
        let precision = self.precision();
        while !self.is_integrated() {
            let State { integration, adaptation, .. } = &self.state;
            let fraction =
                integration.tally.points as f64 / integration.points_needed(adaptation, precision);
            if self.pause(Stage::Integrating, fraction)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
            let State { integration, adaptation, .. } = &mut self.state;
            integration.step(adaptation, precision, self.integrand, &self.workers)?;
        }
        Ok(ControlFlow::Continue(()))
    }

    fn precision(&self) -> f64 {
        self.run.card.precision * (self.run.shard.count() as f64).sqrt()
    }

    fn is_integrated(&self) -> bool {
        self.state.trained
            && self.state.integration.is_done(&self.state.adaptation, self.precision())
    }

    /// Between two steps: writes the checkpoint if it is due, and asks the observer.
    /// All ranks break if one does.
    pub fn pause(&mut self, stage: Stage, fraction: f64) -> Result<ControlFlow<()>> {
        let mut saved = Ok(());
        let start = Instant::now();
        if self.run.team.is_first() && start >= self.next_checkpoint {
            saved = self.write_checkpoint();
            self.next_checkpoint = Instant::now() + CHECKPOINT_INTERVAL.max(50 * start.elapsed());
        }
        let (sigma_pb, error_pb) = self.tally().estimate();
        let progress = Progress { stage, fraction: fraction.clamp(0.0, 1.0), sigma_pb, error_pb };
        let stop = (self.observe)(&progress).is_break();
        let stops = self.run.team.gather(saved.map(|()| stop))?;
        Ok(if stops.contains(&true) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }

    pub fn save(&mut self) -> Result<()> {
        self.run.team.first(|| self.write_checkpoint())
    }

    fn write_checkpoint(&mut self) -> Result<()> {
        if let (Some(writer), Some(generation)) = (&mut self.writer, &mut self.state.generation) {
            generation.position = Some(writer.position()?);
        }
        self.run.checkpoint.as_ref().map_or(Ok(()), |path| store::save(&self.state, path))
    }

    pub fn save_adaptation(&self, path: &Path) -> Result<()> {
        let State { job, adaptation, .. } = &self.state;
        let saved = SavedAdaptation { job: job.clone(), adaptation: adaptation.clone() };
        self.run.team.first(|| store::save(&saved, path))
    }

    /// The integration's sums, or until it has any, the training's.
    fn tally(&self) -> &crate::sampling::Tally {
        let State { training, integration, .. } = &self.state;
        if integration.tally.points > 0 { &integration.tally } else { training.tally() }
    }

    pub fn result(&self) -> CrossSection {
        let State { job, shard, adaptation, integration, .. } = &self.state;
        let (tally, histograms) = (self.tally(), &integration.histograms);
        CrossSection::new(
            job,
            *shard,
            self.integrand,
            adaptation.method,
            tally,
            histograms,
            self.is_integrated(),
        )
    }
}

fn start(run: &Run, integrand: &Integrand, generation: Option<Generation>) -> Result<State> {
    let job = run.job();
    if let Some(path) = &run.checkpoint {
        store::check_writable(path)?;
        if store::is_foreign::<State>(path) {
            return Err(Error::Input(format!(
                "{} is no checkpoint, and would be lost: name another file",
                path.display()
            )));
        }
    }
    let mut adaptation = integrand.untrained(run.card.sum)?;
    if let Some(path) = &run.adaptation {
        let saved: SavedAdaptation = store::load(path)?;
        job.check(&saved.job, &["precision", "seed"], path)?;
        check_fit(&saved.adaptation, integrand, path)?;
        adaptation = saved.adaptation;
    }
    Ok(State {
        job,
        shard: run.shard,
        adaptation,
        training: Training::default(),
        trained: run.adaptation.is_some(),
        integration: Integration::new(Histograms::new(&run.card, integrand.jets())),
        generation,
    })
}

fn resume(run: &Run, integrand: &Integrand, generation: Option<Generation>) -> Result<State> {
    let Some(path) = run.checkpoint.as_deref().filter(|path| path.exists()) else {
        let path = run.checkpoint.as_deref().unwrap_or(Path::new("of this run")).display();
        return Err(Error::Input(format!(
            "there is no checkpoint {path} to resume from: use the card, seed and folder of the \
             interrupted run, or start again without --resume"
        )));
    };
    let (job, state): (_, State) = (run.job(), store::load(path)?);
    // A cross section can go on to a finer precision. An event file has its header already.
    job.check(&state.job, if generation.is_none() { &["precision"] } else { &[] }, path)?;
    check_fit(&state.adaptation, integrand, path)?;
    let task = |shard: Shard, generation: &Option<Generation>| match generation {
        None => format!("the cross section of shard {shard}"),
        Some(Generation { wanted, weighted: true, .. }) => {
            format!("{wanted} weighted events of shard {shard}")
        }
        Some(Generation { wanted, .. }) => format!("{wanted} unweighted events of shard {shard}"),
    };
    let (stored, asked) = (task(state.shard, &state.generation), task(run.shard, &generation));
    if stored != asked {
        return Err(Error::Input(format!(
            "{} is a checkpoint for {stored}, not for {asked}: repeat the interrupted command",
            path.display()
        )));
    }
    Ok(State { job, ..state })
}

fn check_fit(adaptation: &Adaptation, integrand: &Integrand, path: &Path) -> Result<()> {
    if adaptation.fits(&integrand.untrained(crate::Sum::Auto)?) {
        return Ok(());
    }
    Err(Error::Input(format!("the grids in {} are damaged: adapt again", path.display())))
}
