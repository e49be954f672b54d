//! Phase-space points, from a table of numbers or a Les Houches file, in constant memory.

mod cells;
mod columns;
mod fields;
mod point;
mod table;

pub use point::{Point, Wanted};

use crate::text::Lines;
use crate::{Error, Result, lhe};

/// The most lines in a row that hold no momentum, so that no file is read without end.
const MAX_GAP: u32 = 1_000_000;

/// A stream of points with finite momenta. Whether they are physical is for the caller to check.
pub struct Reader {
    wanted: Wanted,
    format: Format,
    /// Whether there has been more than comments, and whether there has been a point.
    has_text: bool,
    has_points: bool,
}

enum Format {
    Table(Lines, table::Table),
    Events(Box<lhe::Reader>, lhe::Record),
}

impl Reader {
    /// Tells the format by the first line that is not blank.
    pub fn new(mut lines: Lines, wanted: Wanted) -> Result<Self> {
        let mut gap = 0;
        while lines.advance()? && lines.line().trim().is_empty() {
            widen(&mut gap, &lines)?;
        }
        let is_xml = lines.line().trim_start().starts_with('<');
        lines.repeat();
        let format = match is_xml {
            true => Format::Events(lhe::Reader::new(lines)?.into(), Default::default()),
            false => Format::Table(lines, Default::default()),
        };
        Ok(Self { wanted, format, has_text: is_xml, has_points: false })
    }

    /// Reads the next point into `point`; `false` after the last.
    ///
    /// A row of a table has the wanted number of legs. An event has those that it has.
    pub fn read(&mut self, point: &mut Point) -> Result<bool> {
        point.clear();
        match &mut self.format {
            Format::Events(events, record) => {
                if events.read(record)? {
                    let taken = point.take(record);
                    taken.map_err(|(line, problem)| events.lines().error_at(line, problem))?;
                    self.has_points = true;
                    return Ok(true);
                }
            }
            Format::Table(lines, table) => {
                let mut gap = 0;
                while lines.advance()? {
                    let (before, line) = (point.momenta.len(), lines.line().trim_start());
                    if !line.is_empty() {
                        self.has_text |= !line.starts_with('#');
                        let read = table.read(line, &self.wanted, &mut point.momenta);
                        read.map_err(|problem| lines.error(problem))?;
                    }
                    if before == 0 {
                        point.line = lines.number();
                    }
                    match point.momenta.len() {
                        legs if legs == self.wanted.legs => {
                            self.has_points = true;
                            return Ok(true);
                        }
                        legs if legs == before => widen(&mut gap, lines)?,
                        _ => gap = 0,
                    }
                }
            }
        }
        self.check_end(point).map(|()| false)
    }

    /// An error at some line of the file.
    pub fn error_at(&self, line: u64, problem: impl std::fmt::Display) -> Error {
        self.lines().error_at(line, problem)
    }

    fn lines(&self) -> &Lines {
        match &self.format {
            Format::Table(lines, _) => lines,
            Format::Events(events, _) => events.lines(),
        }
    }

    fn check_end(&self, last: &Point) -> Result<()> {
        let Wanted { process, legs } = &self.wanted;
        match last.momenta.len() {
            0 if self.has_text && !self.has_points => Err(self.lines().error(format!(
                "no points found: give E px py pz for each of the {legs} legs of {process}"
            ))),
            0 => Ok(()),
            found => Err(self.error_at(
                last.line,
                format!(
                    "wrong number of momenta: the last point has {found}, but {process} has \
                     {legs} legs; the file is cut off or is for another process"
                ),
            )),
        }
    }
}

/// Counts one more line without a momentum.
fn widen(gap: &mut u32, lines: &Lines) -> Result<()> {
    *gap += 1;
    match *gap > MAX_GAP {
        true => Err(lines.error(format!("no momentum within the limit of {MAX_GAP} lines"))),
        false => Ok(()),
    }
}
