//! The parts of an event file as they were read.

use std::fmt;
use std::ops::Range;

use itertools::Itertools;

use crate::Momentum;
use crate::text::{self, excerpt};

/// The most particles in an event: the standard's MAXNUP.
const MAX_PARTICLES: usize = 500;

/// The content of an element, as it stands in the file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Block {
    /// What is between the tags.
    pub text: String,
    /// The line on which that starts.
    pub line: u64,
}

impl Block {
    /// The lines that are neither blank nor comments, each after its number.
    pub fn rows(&self) -> impl Iterator<Item = (u64, &str)> {
        let lines = (self.line..).zip(self.text.lines().map(str::trim));
        lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
    }
}

/// One particle of an event.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    /// The PDG code.
    pub pdg: i32,
    /// −1 if it comes in and 1 if it goes out. Other values mark resonances and beams.
    pub status: i32,
    /// Its momentum, which need not be finite.
    pub momentum: Momentum,
    /// Its line in the file.
    pub line: u64,
}

/// One event. It prints as the element that it was read from, but for its weight,
/// which those in its `<rwgt>` follow.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    /// The weight, which need not be finite.
    pub weight: f64,
    /// The particles; there is at least one.
    pub particles: Vec<Entry>,
    tag: String,
    content: Block,
    /// Where the weight stands in `content`.
    weight_at: Range<usize>,
}

impl Record {
    /// What stands between its tags.
    pub fn content(&self) -> &Block {
        &self.content
    }

    /// Becomes the event with this opening tag and content. An error has a line and a cause.
    pub(super) fn set(&mut self, tag: String, content: Block) -> Result<(), (u64, String)> {
        (self.tag, self.content) = (tag, content);
        let mut rows = self.content.rows();
        let (mut line, first) = rows.next().unwrap_or((self.content.line, ""));
        let start =
            first.split_ascii_whitespace().next_array().and_then(|[count, _process, weight]| {
                let at = weight.as_ptr().addr() - self.content.text.as_ptr().addr();
                (self.weight, self.weight_at) = (text::number(weight)?, at..at + weight.len());
                count.parse().ok().filter(|count| (1..=MAX_PARTICLES).contains(count))
            });
        let count = start.ok_or_else(|| {
            let problem = format!(
                "an event starts with its number of particles (at most {MAX_PARTICLES}), \
                 its process and its weight: the file is damaged"
            );
            (line, problem)
        })?;
        self.particles.clear();
        for _ in 0..count {
            let row;
            (line, row) = rows.next().unwrap_or((line + 1, "</event>"));
            let fields = row.split_ascii_whitespace().map_while(text::number).next_array();
            let Some([pdg, status, _, _, _, _, px, py, pz, e, _mass]) = fields else {
                let problem = "is not a particle's line: the event is cut off or damaged";
                return Err((line, format!("{} {problem}", excerpt(row))));
            };
            let (pdg, status) = (pdg as i32, status as i32);
            self.particles.push(Entry { pdg, status, momentum: [e, px, py, pz], line });
        }
        Ok(())
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = &self.content.text;
        let (before, after) = (&text[..self.weight_at.start], &text[self.weight_at.end..]);
        write!(f, "{}{before}{:e}", self.tag, self.weight)?;
        let read = text::number(&text[self.weight_at.clone()]);
        let factor = read.filter(|&read| read != self.weight).map(|read| self.weight / read);
        for part in after.split_inclusive("</wgt>") {
            let scaled = factor.and_then(|factor| {
                let (start, weight) = part.strip_suffix("</wgt>")?.rsplit_once('>')?;
                Some((start, factor * text::number(weight.trim())?))
            });
            match scaled {
                Some((start, weight)) => write!(f, "{start}> {weight:e} </wgt>")?,
                None => f.write_str(part)?,
            }
        }
        writeln!(f, "</event>")
    }
}
