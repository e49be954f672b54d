//! Takes a run through its stages, and between their steps keeps the checkpoint and the caller
//! up to date.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use cfqcd_cards::Sum;
use cfqcd_runtime::{Error, Result};
use itertools::Itertools;

use super::cross_section::CrossSection;
use super::files::Files;
use super::header::Header;
use super::outcome::{Events, Outcome};
use super::progress::{Progress, Stage};
use super::settings::{Checkpoint, Run, Task};
use super::state::State;
use super::warnings;
use crate::events::{Dresser, Shop};
use crate::integration::{Doubt, Integrand, Method, Polish, Recipe, Workers};
use crate::process::Family;

/// A run that is not converging says so after this time.
const PATIENCE: Duration = Duration::from_secs(30);

/// A run that has been checked and has claimed its files.
///
/// The same card gives the same digits on any number of threads and ranks, and with or without
/// interruptions. The threads are those of the current `rayon` pool.
///
/// ```no_run
/// # use cfqcd_cards::Card;
/// # use cfqcd_montecarlo::{Driver, Run, Task};
/// # use std::{ops::ControlFlow, path::Path};
/// let run = Run::new(Card::load(Some(Path::new("card.yaml")), &[])?, Default::default());
/// let mut driver = Driver::new(&run, Task::CrossSection { out: None })?;
/// println!("{}", driver.drive(|_| ControlFlow::Continue(()))?);
/// # Ok::<(), cfqcd_montecarlo::Error>(())
/// ```
pub struct Driver<'a> {
    run: &'a Run,
    task: Task,
    integrand: Integrand,
    workers: Workers<'a>,
    state: State,
    files: Files,
    /// Made when the events start.
    dressers: Vec<Dresser>,
    /// When to start looking for a doubt; `None` once one has been told.
    doubt_due: Option<Instant>,
}

impl<'a> Driver<'a> {
    /// Starts afresh, from a saved adaptation, or from the checkpoint. It computes nothing yet.
    pub fn new(run: &'a Run, task: Task) -> Result<Self> {
        let events = if let Task::Events { count, .. } = task { count } else { 0 };
        let integrand = Integrand::new(&run.card, run.card_options(), run.phase_space, events);
        let integrand = run.team.each(integrand)?;
        let mut files = Files::default();
        let state = run.team.first(|| {
            let state;
            (files, state) = Files::claim(run, &task, &integrand)?;
            files.warnings.extend(warnings::of(&run.card, &integrand));
            Ok(state)
        })?;
        let workers = Workers::new(&run.team, run.card.seed, run.shard, run.options.backend)?;
        Ok(Self {
            run,
            task,
            integrand,
            workers,
            state,
            files,
            dressers: Vec::new(),
            doubt_due: Some(Instant::now() + PATIENCE),
        })
    }

    /// What the user should hear before the run. Only the first process has any.
    pub fn warnings(&self) -> &[String] {
        &self.files.warnings
    }

    pub(super) fn families(&self) -> impl Iterator<Item = &Family> {
        self.integrand.summands.iter().map(|summand| &summand.family)
    }

    /// The file from which the run can be resumed, in the first process.
    pub fn checkpoint(&self) -> Option<&Path> {
        self.files.checkpoint.as_ref().map(|file| &*file.path).filter(|path| path.is_file())
    }

    /// Does the task and writes its files.
    ///
    /// `observe` is called several times a second. If it breaks, only the checkpoint is written,
    /// and the outcome so far is marked as not complete.
    pub fn drive(
        &mut self,
        mut observe: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Outcome> {
        self.check_grid()?;
        while let Some((stage, fraction)) = self.stage() {
            if self.pause(stage, fraction, &mut observe)?.is_break() {
                break;
            }
            match stage {
                Stage::Adapting => self.train()?,
                Stage::Integrating => self.integrate()?,
                Stage::Surveying | Stage::Generating => self.generate()?,
            }
        }
        let outcome = self.outcome();

        if outcome.complete {
            self.open_events()?;
        }
        self.run.team.first(|| {
            self.files.save(&mut self.state)?;
            match outcome.complete {
                true => {
                    self.files.finish(self.run, &self.task, &self.state, &outcome.cross_section)
                }
                false => Ok(()),
            }
        })?;
        Ok(outcome)
    }

    /// Removes a checkpoint that no one named. Call it once a complete outcome has been delivered.
    pub fn close(&mut self) {
        if self.run.checkpoint == Checkpoint::Default {
            self.files.remove_checkpoint();
        }
    }

    /// The stage that comes next, and the estimated part of it that is done.
    fn stage(&self) -> Option<(Stage, f64)> {
        let state @ State { adaptation, training, integration, .. } = &self.state;
        if !state.trained {
            let fraction = training.fraction(adaptation, &self.run.card);
            Some((Stage::Adapting, fraction))
        } else if matches!(self.task, Task::Adaptation { .. }) {
            None
        } else if !state.is_integrated() {
            let needed = integration.points_needed(adaptation, state.aim());
            Some((Stage::Integrating, integration.tally.points as f64 / needed))
        } else if self.polishing().is_some() {
            Some((Stage::Surveying, 0.0))
        } else {
            let generation = state.generation.as_ref().filter(|events| !events.is_done())?;
            let stage =
                if generation.is_surveying() { Stage::Surveying } else { Stage::Generating };
            Some((stage, generation.fraction()))
        }
    }

    /// The iteration of polishing that is due before the events.
    fn polishing(&self) -> Option<Polish> {
        let State { adaptation, training, generation, .. } = &self.state;
        let generation = generation.as_ref().filter(|generation| generation.is_before_survey())?;
        training.polishing(generation.wanted, adaptation, &self.integrand)
    }

    /// Between two steps: writes the checkpoint if it is due, and asks the observer.
    /// All ranks break if one does.
    fn pause(
        &mut self,
        stage: Stage,
        fraction: f64,
        observe: &mut impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let is_due = self.files.checkpoint.as_ref().is_some_and(|file| file.is_due());
        let saved = if is_due { self.files.save(&mut self.state) } else { Ok(()) };
        let (sigma_pb, error_pb) = self.state.tally().estimate();
        let doubt = self.doubt_due.filter(|&due| Instant::now() > due).and_then(|_| self.doubt());
        self.doubt_due = self.doubt_due.filter(|_| doubt.is_none());
        let progress =
            Progress { stage, fraction: fraction.clamp(0.0, 1.0), sigma_pb, error_pb, doubt };
        let stop = observe(&progress).is_break();
        let stops = self.run.team.gather(saved.map(|()| stop))?;
        Ok(if stops.contains(&true) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }

    /// Why the run may not be converging.
    fn doubt(&self) -> Option<Doubt> {
        let tally = self.state.tally();
        if !self.state.is_integrated() {
            return Doubt::under_way(tally);
        }
        self.state.generation.as_ref()?.is_stalled(tally.unit()).then_some(Doubt::Tail)
    }

    fn train(&mut self) -> Result<()> {
        let State { training, adaptation, .. } = &mut self.state;
        let trained = training.step(adaptation, &self.run.card, &self.integrand, &self.workers);
        if trained.is_err() && adaptation.variance.is_none() {
            // The run failed before it learned anything, so there is nothing to resume.
            self.files.remove_checkpoint();
        }
        self.state.trained = trained?;
        self.check_grid()?;
        self.check_rounding()
    }

    fn integrate(&mut self) -> Result<()> {
        let aim = self.state.aim();
        let State { integration, adaptation, training, trained, .. } = &mut self.state;
        integration.step(adaptation, aim, &self.integrand, &self.workers)?;
        if integration.wants_training(adaptation, aim) {
            let (tally, batch) = integration.restart();
            training.resume(batch, &tally, adaptation, &self.integrand, &self.workers)?;
            *trained = false;
        }
        self.check_grid()
    }

    /// Gives up on a run that rests on points whose values are lost in rounding, once the training
    /// has had its chance to find the others.
    fn check_rounding(&mut self) -> Result<()> {
        match Doubt::of(self.state.training.tally()) {
            Some(doubt @ Doubt::Rounding(_))
                if self.state.trained || self.state.training.is_mature() =>
            {
                self.close();
                Err(Error::Input(format!(
                    "{} cannot be integrated: {doubt}",
                    self.run.card.process
                )))
            }
            _ => Ok(()),
        }
    }

    /// Gives up on a run that rests on points beyond the grid of the PDF: as soon as that is
    /// certain, or else by its final figure.
    fn check_grid(&mut self) -> Result<()> {
        let (share, error) = self.state.tally().outside_share();
        let margin = if self.state.is_integrated() { 0.0 } else { 3.0 * error };
        let checked = self.integrand.beams.check_outside(&self.run.card, share, margin);
        checked.inspect_err(|_| self.close())
    }

    /// Opens the event file, if the task has one and that is not done.
    fn open_events(&mut self) -> Result<()> {
        let (Task::Events { out, .. }, Some(generation), []) =
            (&self.task, &self.state.generation, &self.dressers[..])
        else {
            return Ok(());
        };
        let header = Header::new(&self.state, &self.integrand);
        self.run.team.first(|| self.files.open_events(out, &header, generation.position))?;
        let dresser =
            |summand| Dresser::new(summand, &self.integrand, &self.run.card, generation.wanted);
        self.dressers = self.integrand.summands.iter().map(dresser).try_collect()?;
        Ok(())
    }

    fn generate(&mut self) -> Result<()> {
        self.open_events()?;
        let polishing = self.polishing();
        let Self { run, integrand, dressers, workers, state, files, .. } = self;
        let State { adaptation, training, integration, generation: Some(generation), .. } = state
        else {
            return Ok(());
        };
        // Sampled weights have a long tail, which costs the unweighting far more than the integration.
        let exact = !generation.weighted && run.card.sum == Sum::Auto && integrand.has_sum();
        let method = if exact { Method::Exact } else { adaptation.method };
        let formulas = exact && !run.options.backend.is_gpu();
        if let Some(polish) = polishing {
            return training.polish(polish, (method, formulas), adaptation, integrand, workers);
        }
        let recipe = Recipe { formulas, ..integrand.recipe(adaptation, method) };
        let names = run.card.variations.parameters.iter().map(|point| &*point.name).collect_vec();
        let shop = Shop { integrand, dressers, workers, names: &names };
        match generation.step(recipe, shop, integration)? {
            Some(events) => run.team.first(|| files.write_events(&events)),
            None => {
                // The next step begins the file again.
                dressers.clear();
                run.team.first(|| files.drop_events(state))
            }
        }
    }

    fn outcome(&self) -> Outcome {
        let complete = self.stage().is_none();
        let mut cross_section = CrossSection::new(&self.state, &self.integrand);
        cross_section.complete |= complete;
        let events = self.state.generation.as_ref().map(Events::new);
        Outcome { task: self.task.clone(), cross_section, events, complete }
    }
}
