//! Reads back an event file that cfqcd wrote, one event at a time.

use std::fmt::{self, Display};
use std::str::FromStr;

use cfqcd_formats::text::{self, Lines};
use cfqcd_formats::xml::Element as Xml;
use cfqcd_formats::{Error, Result};
use itertools::Itertools;

use super::init::FORMAT;
use super::{Init, Part};
use crate::{Card, Shard};

/// The most lines up to the end of `<init>`, and the most bytes in the card or in one event.
const MAX_HEADER_LINES: u64 = 2_000_000;
const MAX_ELEMENT: usize = 1 << 20;

/// An event file after its `<init>` block.
pub(super) struct Reader {
    pub init: Init,
    lines: Lines,
}

/// An `<event>` element as it stands in its file, but for its weight.
#[derive(Default)]
pub(super) struct Element {
    before: String,
    pub weight: f64,
    after: String,
}

impl Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:e} {}", self.before, self.weight, self.after)
    }
}

impl Reader {
    pub fn new(mut lines: Lines) -> Result<Self> {
        let init = init(&mut lines)?;
        Ok(Self { init, lines })
    }

    /// Reads the next event into `event`; `false` at the end of a whole file.
    pub fn read(&mut self, event: &mut Element) -> Result<bool> {
        let lines = &mut self.lines;
        match &*next(lines)?.to_owned() {
            "<event>" => {}
            "</LesHouchesEvents>" if skip_blank(lines)? => {
                return Err(damaged(lines, "the end of the file"));
            }
            "</LesHouchesEvents>" => return Ok(false),
            _ => return Err(damaged(lines, "<event>")),
        }
        let mut fields = next(lines)?.split_whitespace();
        let start = fields.next_array().and_then(|[legs, process, weight]| {
            event.before = format!("<event>\n{legs} {process}");
            event.weight = text::number(weight).filter(|weight| weight.is_finite())?;
            legs.parse::<usize>().ok()
        });
        event.after = fields.join(" ") + "\n";
        let legs = start.ok_or_else(|| damaged(lines, "the number of legs and the weight"))?;
        for _ in 0..legs {
            if next(lines)?.split_ascii_whitespace().count() != 13 {
                return Err(damaged(lines, "a particle"));
            }
            event.after.extend([lines.line(), "\n"]);
            if event.after.len() > MAX_ELEMENT {
                return Err(damaged(lines, "</event>"));
            }
        }
        event.after += &(content(lines, "</event>")? + "</event>\n");
        Ok(true)
    }
}

fn init(lines: &mut Lines) -> Result<Init> {
    let foreign = "this is not an event file of cfqcd: its header has no <cfqcd> element";
    while !lines.line().trim().starts_with("<cfqcd ") {
        if !lines.advance()? || lines.line().contains("<init") || lines.number() > MAX_HEADER_LINES
        {
            return Err(lines.error(foreign));
        }
    }
    let format: u32 = attribute(lines, "format")?;
    if format > FORMAT {
        return Err(lines.error(format!(
            "the header has format {format}, and this cfqcd reads up to {FORMAT}: upgrade cfqcd"
        )));
    }
    let (points, weighted) = (attribute(lines, "points")?, attribute(lines, "weighted")?);
    expect(lines, "<card>")?;
    let card = Xml::find(&format!("<card>{}</card>", content(lines, "</card>")?), "card");
    let card = card.map_err(|problem| lines.error(problem))?.unwrap_or_default().text;
    let card =
        card.parse::<Card>().map_err(|error| lines.error(format!("in the card above: {error}")))?;
    let mut parts = Vec::new();
    while next(lines)?.starts_with("<part ") && lines.number() <= MAX_HEADER_LINES {
        let shard = match attribute_text(lines, "shard") {
            Some(_) => attribute::<Shard>(lines, "shard")?.numbers(),
            None => None,
        };
        let seed = attribute(lines, "seed")?;
        parts.push(Part { seed, shard });
    }
    if parts.is_empty() || points == 0 {
        return Err(damaged(lines, "a <part> of a run with points"));
    }
    content(lines, "<init>")?;
    let [beam_1, beam_2, energy_1, energy_2, _, _, pdf_id] = numbers(lines)?;
    let [sigma_pb, error_pb] = numbers(lines)?;
    content(lines, "</init>")?;
    Ok(Init {
        card,
        beams: [(beam_1 as i32, energy_1), (beam_2 as i32, energy_2)],
        pdf_id: (pdf_id > 0.0).then_some(pdf_id as u32),
        sigma_pb,
        error_pb,
        points,
        weighted,
        parts,
    })
}

/// Moves to the next line that is not blank, if one comes soon enough.
fn skip_blank(lines: &mut Lines) -> Result<bool> {
    let start = lines.number();
    while lines.advance()? && lines.number() - start < MAX_HEADER_LINES {
        if !lines.line().trim().is_empty() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The next line that is not blank, trimmed.
fn next(lines: &mut Lines) -> Result<&str> {
    match skip_blank(lines)? {
        true => Ok(lines.line().trim()),
        false => Err(lines.error("the event file is cut off: copy it again")),
    }
}

fn expect(lines: &mut Lines, tag: &str) -> Result<()> {
    match next(lines)? == tag {
        true => Ok(()),
        false => Err(damaged(lines, tag)),
    }
}

/// The lines before the one that is `end`.
fn content(lines: &mut Lines, end: &str) -> Result<String> {
    let mut content = String::new();
    while next(lines)? != end {
        content.extend([lines.line(), "\n"]);
        if content.len() > MAX_ELEMENT || lines.line().trim() == "<event>" {
            return Err(damaged(lines, end));
        }
    }
    Ok(content)
}

fn attribute_text<'a>(lines: &'a Lines, name: &str) -> Option<&'a str> {
    let (_, rest) = lines.line().split_once(&format!(" {name}=\""))?;
    Some(rest.split_once('"')?.0)
}

fn attribute<T: FromStr>(lines: &Lines, name: &str) -> Result<T> {
    let value = attribute_text(lines, name).and_then(|value| value.parse().ok());
    value.ok_or_else(|| damaged(lines, &format!("the attribute {name}")))
}

/// The first numbers of the next line.
fn numbers<const N: usize>(lines: &mut Lines) -> Result<[f64; N]> {
    let number = |word| text::number(word).filter(|number| number.is_finite());
    let numbers = next(lines)?.split_whitespace().map_while(number).next_array();
    numbers.ok_or_else(|| damaged(lines, &format!("{N} numbers")))
}

fn damaged(lines: &Lines, expected: &str) -> Error {
    lines.error(format!("expected {expected} here: the event file is cut off or damaged"))
}
