//! Reads phase-space points from a file, in constant memory.

mod columns;
mod fields;
mod lhe;
mod table;

use std::path::Path;

use cfqcd_generator::text::Lines;
use cfqcd_generator::{Process, Result};

use crate::Momentum;

/// The most lines in a row that hold no momentum, so that no file is read without end.
const MAX_GAP: u32 = 1_000_000;

/// A stream of points for one process, from a table of numbers or a Les Houches event file.
///
/// Numbers are finite and as many as the process needs. Whether a point is physical is checked
/// when it is evaluated.
pub struct Points {
    lines: Lines,
    process: Process,
    /// Known from the first line that is not blank.
    format: Option<Format>,
    /// Whether there has been more than comments, and whether there has been a point.
    has_text: bool,
    has_points: bool,
}

enum Format {
    Table(table::Table),
    Events(lhe::Events),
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
        let lines = if path == Path::new("-") {
            Lines::new(std::io::stdin(), Path::new("standard input"))?
        } else {
            Lines::open(path)?
        };
        Ok(Self::new(lines, process))
    }

    /// Reads from any source of lines.
    pub fn new(lines: Lines, process: &Process) -> Self {
        Self { lines, process: process.clone(), format: None, has_text: false, has_points: false }
    }

    /// The file's name, as messages give it.
    pub fn name(&self) -> &Path {
        self.lines.name()
    }

    /// The next `max_points` points, or those that are left; `None` after the last.
    pub fn next_batch(&mut self, max_points: usize) -> Result<Option<PointBatch>> {
        let Self { lines, process, .. } = self;
        let wanted = max_points.max(1).saturating_mul(process.legs().len());
        let mut batch = PointBatch::default();
        let mut gap = 0;
        while batch.momenta.len() < wanted {
            if !lines.advance()? {
                self.check_end(&batch)?;
                break;
            }
            let (before, line) = (batch.momenta.len(), lines.line().trim_start());
            self.has_text |= !line.is_empty() && !line.starts_with('#');
            if self.format.is_none() && !line.is_empty() {
                self.format = Some(match line.starts_with('<') {
                    true => Format::Events(Default::default()),
                    false => Format::Table(Default::default()),
                });
            }
            let read = match &mut self.format {
                _ if line.is_empty() => Ok(()),
                Some(Format::Table(table)) => table.read(line, process, &mut batch.momenta),
                Some(Format::Events(events)) => events.read(line, process, &mut batch.momenta),
                None => Ok(()),
            };
            read.map_err(|problem| lines.error(problem))?;
            if batch.momenta.len() > batch.lines.len() * process.legs().len() {
                let earlier = match &self.format {
                    Some(Format::Events(events)) => events.lines_read(),
                    _ => 0,
                };
                batch.lines.push(lines.number() - earlier);
            }
            gap = if batch.momenta.len() > before { 0 } else { gap + 1 };
            if gap > MAX_GAP {
                return Err(lines.error(format!("no momentum within the limit of {MAX_GAP} lines")));
            }
        }
        self.has_points |= !batch.lines.is_empty();
        Ok((!batch.lines.is_empty()).then_some(batch))
    }

    fn check_end(&self, batch: &PointBatch) -> Result<()> {
        let (process, legs) = (&self.process, self.process.legs().len());
        if matches!(&self.format, Some(Format::Events(events)) if !events.is_closed()) {
            let problem = "the event file is cut off: it lacks the closing </LesHouchesEvents>";
            return Err(self.lines.error(problem));
        }
        match (batch.lines.last(), batch.momenta.len() % legs) {
            (None, _) if self.has_text && !self.has_points => Err(self.lines.error_at(
                self.lines.number().max(1),
                format!(
                    "no points found: give E px py pz for each of the {legs} legs of {process}"
                ),
            )),
            (Some(&line), found @ 1..) => Err(self.lines.error_at(
                line,
                format!(
                    "wrong number of momenta: the last point has {found}, but {process} has \
                     {legs} legs; the file is cut off or is for another process"
                ),
            )),
            _ => Ok(()),
        }
    }
}
