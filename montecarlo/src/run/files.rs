//! The files of a run, from claiming them to finishing them. Only the first process has any.

use std::path::{Path, PathBuf};
use std::time::Instant;

use cfqcd_formats::lhe::{Position, Printed, Writer};
use cfqcd_runtime::{Error, Result};

use super::checkpoint::{self, CheckpointFile};
use super::cross_section::CrossSection;
use super::header::Header;
use super::outputs::{FileKind, Outputs};
use super::settings::{Checkpoint, Run, Task};
use super::state::State;
use super::{merge, released, store};
use crate::integration::Integrand;

#[derive(Default)]
pub(super) struct Files {
    pub checkpoint: Option<CheckpointFile>,
    writer: Option<Writer>,
    /// Whether the event file has been begun or resumed.
    is_writing: bool,
    pub warnings: Vec<String>,
}

impl Files {
    /// Claims the files of a task, and gives the state from which it starts. If that is refused,
    /// no file has changed.
    pub fn claim(run: &Run, task: &Task, integrand: &Integrand) -> Result<(Self, State)> {
        let fresh = State::new(run, task, integrand)?;
        let (mut files, mut outputs) = (Self::default(), outputs(run, integrand));
        match task {
            Task::CrossSection { out: None } => {}
            Task::CrossSection { out: Some(out) } => outputs.add(out, FileKind::Result)?,
            Task::Adaptation { out } => outputs.add(out, FileKind::Adaptation)?,
            Task::Events { out, .. } => outputs.add_events(out)?,
        }
        if let Task::Events { out, .. } = task {
            if run.resume {
                released::follow_part(out)?;
            }
            files.writer = Some(Writer::claim(out)?);
        }
        let path = checkpoint::path(run, task, &fresh.job);
        if let Some(path) = &path {
            files.claim_checkpoint(run, path)?;
        }
        let state = match &run.adaptation {
            _ if run.resume => fresh.resumed(path.as_deref(), integrand, &mut files.warnings)?,
            Some(adaptation) => fresh.adapted(adaptation, integrand, &mut files.warnings)?,
            None => fresh,
        };
        path.iter().try_for_each(|path| outputs.add(path, FileKind::Checkpoint))?;
        if let Some(folder) = &run.histograms {
            outputs.add_histograms(&state.integration.histograms, folder)?;
            files.warnings.extend(state.integration.histograms.warnings(folder));
        }
        Ok((files, state))
    }

    fn claim_checkpoint(&mut self, run: &Run, path: &Path) -> Result<()> {
        self.checkpoint = CheckpointFile::claim(path);
        // No one named this file, so it is no reason to refuse the same card a second time.
        let is_optional = run.checkpoint == Checkpoint::Default && self.writer.is_none();
        let name = path.display();
        match self.checkpoint {
            Some(_) if run.resume || !path.is_file() => {}
            Some(_) => self
                .warnings
                .push(format!("starting again; --resume would have gone on from {name}")),
            None if is_optional && !run.resume => self.warnings.push(format!(
                "another run of this card has {name}, so this one keeps no checkpoint"
            )),
            None => {
                let remedy = "give each run its own file";
                return Err(Error::Input(format!("another run is writing {name}: {remedy}")));
            }
        }
        Ok(())
    }

    /// Puts the events so far on disk, and then the state.
    pub fn save(&mut self, state: &mut State) -> Result<()> {
        let start = Instant::now();
        if let (Some(writer), Some(generation)) = (&mut self.writer, &mut state.generation)
            && self.is_writing
        {
            generation.position = Some(writer.position()?);
        }
        self.checkpoint.as_mut().map_or(Ok(()), |checkpoint| checkpoint.save(state, start))
    }

    /// Begins the event file, or goes on with it from `position`.
    pub fn open_events(&mut self, out: &Path, header: &Header, at: Option<Position>) -> Result<()> {
        let Some(writer) = &mut self.writer else {
            return Ok(());
        };
        let part = Writer::part_path(out);
        let is_ours = || Header::open(&part).is_ok_and(|(theirs, _)| header.is_same_run(&theirs));
        match at {
            None => writer.start(&header.to_string(), &header.init)?,
            Some(position) if is_ours() && writer.resume(position, &header.init)? => {}
            Some(_) => {
                return Err(Error::Input(format!(
                    "cannot resume: {} is missing, cut short or from another run; \
                     start again without resuming",
                    part.display()
                )));
            }
        }
        self.is_writing = true;
        Ok(())
    }

    /// Gives up the events so far, for a `state` that has none. The checkpoint forgets them first.
    pub fn drop_events(&mut self, state: &mut State) -> Result<()> {
        self.is_writing = false;
        self.save(state)
    }

    pub fn write_events(&mut self, events: &[Printed]) -> Result<()> {
        let write = |writer: &mut Writer| events.iter().try_for_each(|some| writer.write(some));
        Ok(self.writer.as_mut().map_or(Ok(()), write)?)
    }

    /// Writes what a finished run gives.
    pub fn finish(
        &mut self,
        run: &Run,
        task: &Task,
        state: &State,
        result: &CrossSection,
    ) -> Result<()> {
        if let Some(folder) = &run.histograms {
            result.histograms().write(folder)?;
        }
        match task {
            Task::CrossSection { out: None } => {}
            Task::CrossSection { out: Some(out) } => drop(store::save(result, out)?),
            Task::Adaptation { out } => state.save_adaptation(out)?,
            Task::Events { out, weighted, .. } => {
                let end = self.writer.take().map(Writer::finish).transpose()?;
                self.remove_checkpoint();
                if *weighted && end.is_some_and(|end| !end.states_maximum()) {
                    merge::events(&[out], out)?;
                }
            }
        }
        Ok(())
    }

    pub fn remove_checkpoint(&mut self) {
        if let Some(checkpoint) = self.checkpoint.take() {
            checkpoint.remove();
        }
    }
}

/// Outputs that keep off the files which the run reads.
fn outputs(run: &Run, integrand: &Integrand) -> Outputs {
    let mut outputs = Outputs::default();
    outputs.promised.clone_from(&run.histograms);
    let mut protect = |paths: &[PathBuf], what| paths.iter().for_each(|p| outputs.protect(p, what));
    protect(run.card.origin.file.as_slice(), "card");
    protect(run.adaptation.as_slice(), "adaptation");
    protect(integrand.beams.pdf.as_ref().map_or(&[], |pdf| pdf.files()), "PDF");
    if let Some(folder) = run.card.model_folder() {
        protect(&cfqcd_runtime::Model::FILES.map(|name| folder.join(name)), "model");
    }
    outputs
}
