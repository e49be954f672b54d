//! Reads an event file, one event at a time and in constant memory.
//!
//! The frame of the file is parsed as XML. What stands inside `<header>`, `<init>` and `<event>`
//! is taken as it is, since generators write their cards and comments there without escapes.

use std::io::BufRead;

use quick_xml::events::Event;

use super::record::{Block, Record};
use super::source::Source;
use crate::Result;
use crate::text::Lines;
use crate::xml::find_tag;

/// The most bytes in one event, and in any other part of the file.
const MAX_EVENT: usize = 1 << 20;
const MAX_PART: usize = 64 << 20;

/// An event file, or several that were joined end to end.
pub struct Reader {
    xml: quick_xml::Reader<Source>,
    buffer: Vec<u8>,
    header: Block,
    init: Block,
    /// The opening tag of the event that comes next, or `None` at the end.
    next_tag: Option<String>,
    is_closed: bool,
    is_joined: bool,
}

impl Reader {
    /// Reads up to the first event.
    pub fn new(lines: Lines) -> Result<Self> {
        let mut xml = quick_xml::Reader::from_reader(Source::new(lines));
        let config = xml.config_mut();
        config.allow_dangling_amp = true;
        (config.check_end_names, config.allow_unmatched_ends) = (false, true);
        let mut reader = Self {
            xml,
            buffer: Vec::new(),
            header: Block::default(),
            init: Block::default(),
            next_tag: None,
            is_closed: false,
            is_joined: false,
        };
        reader.find_event()?;
        Ok(reader)
    }

    /// The content of the latest `<header>`, which is empty if there was none.
    pub fn header(&self) -> &Block {
        &self.header
    }

    /// The same for `<init>`.
    pub fn init(&self) -> &Block {
        &self.init
    }

    /// Whether a second file has begun after the end of the first.
    pub fn is_joined(&self) -> bool {
        self.is_joined
    }

    /// The file, for its name and for errors.
    pub fn lines(&self) -> &Lines {
        &self.xml.get_ref().lines
    }

    /// Reads the next event into `record`; `false` at the end of a whole file.
    pub fn read(&mut self, record: &mut Record) -> Result<bool> {
        let Some(tag) = self.next_tag.take() else {
            let problem = "the event file is cut off: it lacks the closing </LesHouchesEvents>";
            return if self.is_closed { Ok(false) } else { Err(self.lines().error(problem)) };
        };
        let content = self.content("event", MAX_EVENT)?;
        let parsed = record.set(tag, content);
        parsed.map_err(|(line, problem)| self.lines().error_at(line, problem))?;
        self.find_event()?;
        Ok(true)
    }

    /// Moves past the opening tag of the next event, or to the end.
    fn find_event(&mut self) -> Result<()> {
        self.xml.get_mut().limit(MAX_PART);
        loop {
            self.buffer.clear();
            match self.xml.read_event_into(&mut self.buffer) {
                Ok(Event::Start(tag)) => match tag.name().0 {
                    "event" => {
                        self.next_tag = Some(format!("<{}>", &*tag));
                        self.is_joined |= std::mem::take(&mut self.is_closed);
                        return Ok(());
                    }
                    "header" => self.header = self.content("header", MAX_PART)?,
                    "init" => self.init = self.content("init", MAX_PART)?,
                    "LesHouchesEvents" => self.is_joined |= std::mem::take(&mut self.is_closed),
                    _ => {}
                },
                Ok(Event::End(tag)) => match tag.name().0 {
                    "LesHouchesEvents" => self.is_closed = true,
                    "event" => {
                        let problem = "this event has no <event>: the file is damaged";
                        return Err(self.lines().error(problem));
                    }
                    _ => {}
                },
                Ok(Event::Eof) => return Ok(()),
                Ok(_) => {}
                Err(error) => return Err(self.xml.get_ref().explain(error)),
            }
        }
    }

    /// The text up to the tag that closes `name`, and moves past that.
    fn content(&mut self, name: &str, limit: usize) -> Result<Block> {
        let source = self.xml.get_mut();
        source.limit(limit);
        let mut block = Block { text: String::new(), line: source.lines.number() };
        loop {
            let rest = source.rest()?;
            let end = find_tag(rest, "</", name);
            let text = &rest[..end.unwrap_or(rest.len())];
            let is_reopened = || name != "header" && text.trim_start().starts_with("<event>");
            if rest.is_empty() || is_reopened() {
                let problem = format!("expected </{name}> here: the file is cut off or damaged");
                return Err(source.lines.error(problem));
            }
            block.text += text;
            let closing = rest[text.len()..].find('>').map(|at| text.len() + at + 1);
            let used = closing.unwrap_or(rest.len());
            source.consume(used);
            if end.is_some() {
                source.limit(MAX_PART);
                return Ok(block);
            }
        }
    }
}
