//! The points of a file, with their legs in the order of a process.

use std::path::{Path, PathBuf};

use cfqcd_formats::points::{Point, Reader, Wanted};
use cfqcd_formats::text::Lines;
use cfqcd_generator::{Process, Result};
use itertools::Itertools;

use crate::{Inclusive, Model, Momentum, Reaction};

/// A stream of points for one process, from a table of numbers or a Les Houches event file.
///
/// Numbers are finite and as many as the process needs. Whether a point is physical is checked
/// when it is evaluated.
pub struct Points(Events);

/// Some points, and where they stand in their file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PointBatch {
    /// The points one after another, each with its legs in the order of the process.
    pub momenta: Vec<Momentum>,
    /// The first line of each point.
    pub lines: Vec<u64>,
}

impl Points {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path, process: &Process) -> Result<Self> {
        Ok(Self::new(Lines::open_or_stdin(path)?, process))
    }

    /// The same for a process of any model.
    pub fn open_for(path: &Path, reaction: &Reaction) -> Result<Self> {
        Ok(Self::of_reaction(Lines::open_or_stdin(path)?, reaction))
    }

    /// Reads from any source of lines.
    pub fn new(lines: Lines, process: &Process) -> Self {
        let general = process.in_model(&Model::default()).expect("the Standard Model has QCD");
        Self::of_reaction(lines, &general)
    }

    /// The same for a process of any model.
    #[doc(hidden)]
    pub fn of_reaction(lines: Lines, reaction: &Reaction) -> Self {
        Self(Events::new(lines, reaction.into()))
    }

    /// The file's name, as messages give it.
    pub fn name(&self) -> &Path {
        &self.0.name
    }

    /// The next `max_points` points, or those that are left; `None` after the last.
    pub fn next_batch(&mut self, max_points: usize) -> Result<Option<PointBatch>> {
        self.0.next_batch(max_points, drop)
    }
}

/// The same for a process that may have labels. Then the file must hold events.
pub struct Events {
    name: PathBuf,
    processes: Vec<Inclusive>,
    /// The file until it is first read, and its reader from then on.
    lines: Option<Lines>,
    reader: Option<Reader>,
}

impl Events {
    /// Reads from any source of lines.
    pub fn new(lines: Lines, process: Inclusive) -> Self {
        Self {
            name: lines.name().into(),
            processes: vec![process],
            lines: Some(lines),
            reader: None,
        }
    }

    /// Takes the events of some more processes too. Each event belongs to the first that has it.
    #[doc(hidden)]
    pub fn or(mut self, others: &[Inclusive]) -> Self {
        self.processes.extend_from_slice(others);
        self
    }

    /// The next points, each in the order of its subprocess. `found` gets that for each event.
    pub fn next_batch(
        &mut self,
        max_points: usize,
        mut found: impl FnMut(Reaction),
    ) -> Result<Option<PointBatch>> {
        let (processes, process) = (self.processes.len(), self.processes.iter().join(" or "));
        if let Some(lines) = self.lines.take() {
            let wanted = Wanted { process: process.clone(), legs: self.processes[0].legs() };
            self.reader = Some(Reader::new(lines, wanted)?);
        }
        let Some(reader) = &mut self.reader else {
            return Ok(None);
        };
        let needs_codes = processes > 1 || self.processes[0].exclusive().is_none();
        let (mut batch, mut point) = (PointBatch::default(), Point::default());
        while batch.lines.len() < max_points.max(1) && reader.read(&mut point)? {
            if let Some(codes) = &point.codes {
                let subprocess = Inclusive::subprocess(&mut self.processes, codes);
                let subprocess = subprocess.map_err(|why| reader.error_at(point.line, why))?;
                point.arrange(&subprocess.codes());
                found(subprocess);
            } else if needs_codes {
                let problem = format!(
                    "a table does not say which subprocess of {process} a point is: \
                     name each particle, or give a Les Houches file"
                );
                return Err(reader.error_at(point.line, problem).into());
            }
            batch.momenta.extend(&point.momenta);
            batch.lines.push(point.line);
        }
        Ok((!batch.lines.is_empty()).then_some(batch))
    }
}
