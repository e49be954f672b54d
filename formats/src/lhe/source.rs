//! Decoded lines as the byte stream that an XML parser takes.

use std::io::{self, BufRead, Read};

use crate::text::Lines;
use crate::{Error, Result};

/// Gives out one line at a time, so that `lines` always knows where the parser is.
pub(super) struct Source {
    pub lines: Lines,
    /// The current line with its end, and how much of it is used up.
    line: String,
    used: usize,
    /// The limit on the bytes of what is being read, and the bytes so far.
    limit: usize,
    taken: usize,
}

impl Source {
    pub fn new(lines: Lines) -> Self {
        Self { line: String::new(), used: 0, limit: 0, taken: 0, lines }
    }

    /// Refuses to go on for more than `bytes` from here.
    pub fn limit(&mut self, bytes: usize) {
        (self.limit, self.taken) = (bytes, 0);
    }

    /// What is left of this line, or else the next one. It is empty at the end of the file.
    pub fn rest(&mut self) -> Result<&str> {
        if self.used == self.line.len() && self.lines.advance()? {
            self.line.clear();
            self.line.extend([self.lines.line(), "\n"]);
            self.used = 0;
            self.taken += self.line.len();
            if self.taken > self.limit {
                return Err(self.lines.error(format!(
                    "this part of the event file is longer than the limit of {} bytes",
                    self.limit
                )));
            }
        }
        Ok(&self.line[self.used..])
    }

    /// The error behind a failure of the parser.
    pub fn explain(&self, error: quick_xml::Error) -> Error {
        if let quick_xml::Error::Io(cause) = &error {
            match cause.get_ref().and_then(|inner| inner.downcast_ref()) {
                Some(Error::Input(message)) => return Error::Input(message.clone()),
                Some(Error::Io { path, cause }) => {
                    let cause = io::Error::new(cause.kind(), cause.to_string());
                    return Error::Io { path: path.clone(), cause };
                }
                None => {}
            }
        }
        self.lines.error(format!("the event file is cut off or damaged ({error})"))
    }
}

impl BufRead for Source {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.used == self.line.len() {
            self.rest().map_err(io::Error::other)?;
        }
        Ok(&self.line.as_bytes()[self.used..])
    }

    fn consume(&mut self, bytes: usize) {
        self.used += bytes;
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}
