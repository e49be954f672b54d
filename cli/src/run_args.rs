//! What `xsec` and `events` share: the options of a run, its printing and its interruption.

use std::io::{self, ErrorKind, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Result, bail};
use cfqcd_montecarlo::{Checkpoint, Driver, Error, PhaseSpace, Run, Shard, Task};

use crate::card_args::CardArgs;
use crate::launcher;
use crate::notice::{notice, warn};
use crate::progress::Bar;
use crate::shared::Shared;

/// The exit status of an interrupted run, as shells give it after Ctrl-C.
const INTERRUPTED_STATUS: i32 = 130;

/// Set by Ctrl-C or SIGTERM.
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args)]
pub struct RunArgs {
    #[command(flatten)]
    card: CardArgs,
    /// Go on from the checkpoint of an interrupted run
    #[arg(long, help_heading = "Run")]
    resume: bool,
    /// Keep the checkpoint in this file
    #[arg(long, value_name = "FILE", help_heading = "Run")]
    checkpoint: Option<PathBuf>,
    /// Run part I of N, with its own random numbers; I counts from 1
    #[arg(long, value_name = "I/N", help_heading = "Run")]
    shard: Option<Shard>,
    /// Skip the training: use the file that `xsec --save-adaptation` wrote
    #[arg(long, value_name = "FILE", help_heading = "Run")]
    adaptation: Option<PathBuf>,
    /// How momenta are drawn; rambo is flat and slow, a cross-check
    #[arg(long, value_parser = ["jets", "rambo"], default_value = "jets", help_heading = "Run")]
    phase_space: String,
    /// Write histograms to this folder, as CSV and SVG
    #[arg(long, value_name = "DIR", help_heading = "Run")]
    histograms: Option<PathBuf>,
    /// List every subprocess, and not only the largest
    #[arg(long, help_heading = "Run")]
    all_subprocesses: bool,
}

impl RunArgs {
    /// Does a task, which gets the number of events that MadGraph's cards ask for, and prints its
    /// outcome.
    pub fn run(
        self,
        task: impl FnOnce(Option<u64>) -> Result<Task>,
        shared: &Shared,
    ) -> Result<()> {
        let (card, events) = self.card.load(shared)?;
        let (task, mut run) = (task(events)?, Run::new(card, shared.options()?));
        if self.phase_space == "rambo" {
            run.phase_space = PhaseSpace::Rambo;
        }
        run.shard = self.shard.unwrap_or(Shard::WHOLE);
        run.checkpoint = self.checkpoint.map_or(Checkpoint::Default, Checkpoint::File);
        (run.adaptation, run.histograms) = (self.adaptation, self.histograms);
        run.resume = self.resume;
        run.team = launcher::join()?;
        if let Some(warning) = launcher::missed(&run.team).filter(|_| self.shard.is_none()) {
            warn(warning);
        }
        ctrlc::set_handler(|| {
            // The second time, the user will not wait. The last checkpoint is a few seconds old.
            if INTERRUPTED.swap(true, Ordering::Relaxed) {
                std::process::exit(INTERRUPTED_STATUS);
            }
        })?;
        if !drive(&run, task, self.all_subprocesses, shared)? {
            // This leaves MPI in good order.
            drop(run);
            std::process::exit(INTERRUPTED_STATUS);
        }
        Ok(())
    }
}

/// Returns whether the run is complete.
fn drive(run: &Run, task: Task, lists_all: bool, shared: &Shared) -> Result<bool> {
    let mut driver = Driver::new(run, task)?;
    driver.warnings().iter().for_each(warn);
    let is_interrupted = || INTERRUPTED.load(Ordering::Relaxed);
    let mut bar = Bar::new(run.team.is_first())?;
    let outcome = driver.drive(move |progress| {
        bar.show(progress);
        if is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let outcome = match outcome {
        Ok(outcome) => Some(outcome),
        // Ctrl-C also ends a compiler that the run waits for. That is no failure.
        Err(_) if is_interrupted() => None,
        Err(Error::Generator(error @ cfqcd_generator::Error::Io { .. }))
            if driver.checkpoint().is_some() =>
        {
            bail!("{error}: mend that, then repeat the command with --resume")
        }
        Err(error) => return Err(error.into()),
    };
    for warning in
        outcome.iter().filter(|_| run.team.is_first()).flat_map(|it| &it.cross_section.warnings)
    {
        warn(warning);
    }
    let printed = match outcome.as_ref().filter(|_| run.team.is_first()) {
        Some(outcome) if shared.json => writeln!(io::stdout(), "{}", outcome.to_json()),
        Some(outcome) if lists_all => writeln!(io::stdout(), "{outcome:#}"),
        Some(outcome) => writeln!(io::stdout(), "{outcome}"),
        None => Ok(()),
    };
    if !outcome.is_some_and(|outcome| outcome.complete) {
        if let Some(path) = driver.checkpoint().map(|path| path.display()) {
            notice(format_args!(
                "interrupted: repeat the command with --resume to go on from {path}"
            ));
        }
        return Ok(false);
    }
    // A reader that has closed the pipe wants no result. After a full disk one can be had again.
    printed
        .or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })?;
    driver.close();
    Ok(true)
}
