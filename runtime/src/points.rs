//! The points of a file, with their legs in the order of a process.

use std::path::{Path, PathBuf};

use cfqcd_formats::points::{Point, Reader, Wanted};
use cfqcd_formats::text::Lines;
use cfqcd_generator::{Process, Result};
use itertools::Itertools;

use crate::Momentum;

/// A stream of points for one process, from a table of numbers or a Les Houches event file.
///
/// Numbers are finite and as many as the process needs. Whether a point is physical is checked
/// when it is evaluated.
pub struct Points {
    name: PathBuf,
    process: Process,
    /// The file until it is first read, and its reader from then on.
    lines: Option<Lines>,
    reader: Option<Reader>,
}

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

    /// Reads from any source of lines.
    pub fn new(lines: Lines, process: &Process) -> Self {
        let name = lines.name().into();
        Self { name, process: process.clone(), lines: Some(lines), reader: None }
    }

    /// The file's name, as messages give it.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// The next `max_points` points, or those that are left; `None` after the last.
    pub fn next_batch(&mut self, max_points: usize) -> Result<Option<PointBatch>> {
        let process = &self.process;
        if let Some(lines) = self.lines.take() {
            let wanted = Wanted { process: process.to_string(), legs: process.legs().len() };
            self.reader = Some(Reader::new(lines, wanted)?);
        }
        let Some(reader) = &mut self.reader else {
            return Ok(None);
        };
        let codes = process.legs().iter().map(|leg| leg.pdg()).collect_vec();
        let (mut batch, mut point) = (PointBatch::default(), Point::default());
        while batch.lines.len() < max_points.max(1) && reader.read(&mut point)? {
            if !point.arrange([&codes[..2], &codes[2..]]) {
                let problem = format!(
                    "this event has the PDG codes {}, which is not {process}: \
                     give a file with events of that process alone",
                    point.spell_codes()
                );
                return Err(reader.error_at(point.line, problem).into());
            }
            batch.momenta.extend(&point.momenta);
            batch.lines.push(point.line);
        }
        Ok((!batch.lines.is_empty()).then_some(batch))
    }
}
