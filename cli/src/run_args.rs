//! What `xsec` and `events` share: the options of a run, its progress bar and its interruption.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, ensure};
use cfqcd_montecarlo::{CrossSection, PhaseSpace, Progress, Run, Shard, Team};
use indicatif::{ProgressBar, ProgressStyle};

use crate::card_args::CardArgs;
use crate::notice::notice;
use crate::shared::Shared;

/// The exit status of an interrupted run, as shells give it after Ctrl-C.
const INTERRUPTED_STATUS: i32 = 130;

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
    pub checkpoint: Option<PathBuf>,
    /// Run part I of N, with its own random numbers; I counts from 1
    #[arg(long, value_name = "I/N", help_heading = "Run")]
    shard: Option<Shard>,
    /// Skip the training: use the file that `xsec --save-adaptation` wrote
    #[arg(long, value_name = "FILE", help_heading = "Run")]
    adaptation: Option<PathBuf>,
    /// How momenta are drawn; rambo is flat and slow, a cross-check
    #[arg(long, value_parser = ["jets", "rambo"], default_value = "jets", help_heading = "Run")]
    phase_space: String,
    /// Write histograms of the jets to this folder, as CSV and SVG
    #[arg(long, value_name = "DIR", help_heading = "Run")]
    pub histograms: Option<PathBuf>,
}

impl RunArgs {
    /// The run, with the checkpoint that `default_checkpoint` names unless the user gave one.
    pub fn run(
        &self,
        shared: &Shared,
        default_checkpoint: impl FnOnce(&Run) -> PathBuf,
    ) -> anyhow::Result<Run> {
        let mut run = Run::new(self.card.load(shared.seed)?, shared.options()?);
        if self.phase_space == "rambo" {
            run.phase_space = PhaseSpace::Rambo;
        }
        run.shard = self.shard.unwrap_or(Shard::WHOLE);
        run.adaptation.clone_from(&self.adaptation);
        run.resume = self.resume;
        if let Some(folder) = &self.histograms {
            std::fs::create_dir_all(folder)
                .with_context(|| format!("cannot make {}", folder.display()))?;
        }
        run.team = Team::join()?;
        let launched = std::env::var("OMPI_COMM_WORLD_SIZE").is_ok_and(|size| size != "1");
        if launched && run.team.size() == 1 && self.shard.is_none() {
            notice(
                "warning: this cfqcd has no MPI, so each rank does the whole run: build it with --features mpi",
            );
        }
        let checkpoint = self.checkpoint.clone().unwrap_or_else(|| default_checkpoint(&run));
        self.check_output(&checkpoint)?;
        if run.team.is_first() && !run.resume && checkpoint.is_file() {
            notice(format_args!(
                "starting again; --resume would have gone on from {}",
                checkpoint.display()
            ));
        }
        run.checkpoint = Some(checkpoint);
        Ok(run)
    }

    /// Refuses to write over the card or the adaptation.
    pub fn check_output(&self, path: &Path) -> anyhow::Result<()> {
        let real = |path: &Path| path.canonicalize().ok();
        for (input, name) in [(&self.card.card, "card"), (&self.adaptation, "adaptation")] {
            let same = real(path).is_some() && input.as_deref().and_then(real) == real(path);
            ensure!(!same, "{} is the {name}: write to another file", path.display());
        }
        Ok(())
    }

    /// Writes the histograms, if they were asked for.
    pub fn write_histograms(&self, result: &CrossSection) -> anyhow::Result<()> {
        if let Some(folder) = &self.histograms {
            result.histograms().write(folder)?;
        }
        Ok(())
    }
}

/// Draws a progress bar on a terminal, and asks the run to stop after Ctrl-C or SIGTERM.
pub fn observer(run: &Run) -> anyhow::Result<impl FnMut(&Progress) -> ControlFlow<()> + use<>> {
    ctrlc::set_handler(|| {
        // The second time, the user will not wait. The last checkpoint is a few seconds old.
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(INTERRUPTED_STATUS);
        }
    })?;
    const STEPS: u64 = 1000;
    let bar = if run.team.is_first() { ProgressBar::new(STEPS) } else { ProgressBar::hidden() };
    let style = ProgressStyle::with_template("{prefix:11} [{bar:20}] {msg}, {eta} left")?;
    let bar = bar
        .with_style(style.progress_chars("=> "))
        .with_finish(indicatif::ProgressFinish::AndClear);
    let mut stage = None;
    Ok(move |progress: &Progress| {
        if stage.replace(progress.stage) != Some(progress.stage) {
            bar.set_prefix(progress.stage.to_string());
            bar.reset();
            if !bar.is_hidden() {
                bar.enable_steady_tick(Duration::from_millis(250));
            }
        }
        bar.set_message(progress.to_string());
        bar.set_position((progress.fraction * STEPS as f64) as u64);
        match INTERRUPTED.load(Ordering::Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    })
}

/// Ctrl-C also ends a compiler that the run waits for. That is an interruption, and no failure.
pub fn unless_interrupted<T, E>(run: Run, outcome: Result<T, E>) -> Result<(Run, T), E> {
    if outcome.is_err() && INTERRUPTED.load(Ordering::Relaxed) {
        exit_interrupted(run);
    }
    Ok((run, outcome?))
}

/// Says how to go on, and ends the process with the status of an interruption.
pub fn exit_interrupted(run: Run) -> ! {
    if let Some(checkpoint) =
        run.checkpoint.as_ref().filter(|path| run.team.is_first() && path.is_file())
    {
        notice(format_args!(
            "interrupted: repeat the command with --resume to go on from {}",
            checkpoint.display()
        ));
    }
    // This leaves MPI in good order.
    drop(run);
    std::process::exit(INTERRUPTED_STATUS)
}
