//! The one place that turns the bytes of an input file into text.
//!
//! A file may be gzipped, in UTF-8, UTF-16 or Latin-1, with or without a byte-order mark, and
//! its lines may end in LF, CRLF or CR.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::{Error, Result};

/// The longest line that is read, in bytes.
pub const MAX_LINE: usize = 1 << 20;

type Bytes = Box<dyn Read + Send>;

/// Reads a whole file, every line ending in LF. `limit_bytes` applies after decompression.
pub fn read(path: &Path, limit_bytes: u64) -> Result<String> {
    Lines::open(path)?.into_text(limit_bytes)
}

/// Reads a number as Rust, C or Fortran prints it: `1e3`, `1.0D+03`, `0.1-100`.
///
/// `NaN` and `inf` are numbers here; the caller decides about them.
pub fn number(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| {
        let word = word.replace(['D', 'd'], "e").replace('−', "-");
        word.parse().ok().or_else(|| {
            // Fortran drops the letter before an exponent of three digits.
            let (mantissa, exponent) = word.split_at_checked(word.len().checked_sub(4)?)?;
            let fits = mantissa.contains('.') && exponent.starts_with(['+', '-']);
            fits.then(|| format!("{mantissa}e{exponent}").parse().ok())?
        })
    })
}

/// The start of some text of the user's, quoted for a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The lines of a file, one at a time and in constant memory.
pub struct Lines {
    name: PathBuf,
    bytes: BufReader<Bytes>,
    line: String,
    number: u64,
    after_cr: bool,
    max_line: usize,
    /// Whether `advance` is to stay on the current line.
    repeats: bool,
}

impl Lines {
    /// Opens a file.
    pub fn open(path: &Path) -> Result<Self> {
        Self::new(File::open(path).map_err(Error::io(path))?, path)
    }

    /// Opens a file, or standard input for `-`.
    pub fn open_or_stdin(path: &Path) -> Result<Self> {
        match path == Path::new("-") {
            true => Self::new(io::stdin(), Path::new("standard input")),
            false => Self::open(path),
        }
    }

    /// Reads from any source; `name` stands for it in messages.
    pub fn new(source: impl Read + Send + 'static, name: &Path) -> Result<Self> {
        let bytes = decoded(Box::new(source)).map_err(Error::io(name))?;
        Ok(Self {
            name: name.into(),
            bytes: BufReader::with_capacity(1 << 16, bytes),
            line: String::new(),
            number: 0,
            after_cr: false,
            max_line: MAX_LINE,
            repeats: false,
        })
    }

    /// Allows longer lines than [`MAX_LINE`], for a file that is one line of JSON.
    pub fn with_max_line(self, max_line: usize) -> Self {
        Self { max_line, ..self }
    }

    /// Moves to the next line; `false` at the end of the file.
    pub fn advance(&mut self) -> Result<bool> {
        if std::mem::take(&mut self.repeats) {
            return Ok(true);
        }
        let mut line = std::mem::take(&mut self.line).into_bytes();
        line.clear();
        if !self.read_line(&mut line).map_err(Error::io(&self.name))? {
            return Ok(false);
        }
        self.number += 1;
        if memchr::memchr(0, &line).is_some() {
            return Err(self.error("this is binary data: give a text file, plain or gzipped"));
        }
        if line.len() > self.max_line {
            return Err(
                self.error(format!("the line is longer than the limit of {} bytes", self.max_line))
            );
        }
        self.line = String::from_utf8(line).unwrap_or_else(|other| {
            let (latin, _) = WINDOWS_1252.decode_without_bom_handling(other.as_bytes());
            latin.into_owned()
        });
        Ok(true)
    }

    /// Makes the next `advance` give the current line again, unless that is empty.
    pub(crate) fn repeat(&mut self) {
        self.repeats = !self.line.is_empty();
    }

    /// The current line, without its end.
    pub fn line(&self) -> &str {
        // Joined files keep their byte-order marks, and DOS ends a file with Ctrl-Z.
        let line = self.line.trim_start_matches('\u{feff}');
        line.trim_end_matches('\u{1a}')
    }

    /// The number of the current line, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The file's name, as messages give it.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// An error at the current line.
    pub fn error(&self, problem: impl Display) -> Error {
        self.error_at(self.number, problem)
    }

    /// An error at some line.
    pub fn error_at(&self, line: u64, problem: impl Display) -> Error {
        Error::Input(format!("{}:{line}: {problem}", self.name.display()))
    }

    /// All the remaining lines, each ending in LF.
    pub fn into_text(mut self, limit_bytes: u64) -> Result<String> {
        let mut text = String::new();
        while self.advance()? {
            text.extend([self.line(), "\n"]);
            if text.len() as u64 > limit_bytes {
                return Err(Error::Input(format!(
                    "{}: the text is larger than the limit of {limit_bytes} bytes for such a file",
                    self.name.display()
                )));
            }
        }
        Ok(text)
    }

    /// Appends the bytes up to the next line end, or stops soon after `max_line` of them.
    fn read_line(&mut self, line: &mut Vec<u8>) -> io::Result<bool> {
        while line.len() <= self.max_line {
            let bytes = match self.bytes.fill_buf() {
                Ok([]) => return Ok(!line.is_empty()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            if std::mem::take(&mut self.after_cr) && bytes[0] == b'\n' {
                self.bytes.consume(1);
            } else if let Some(end) = memchr::memchr2(b'\n', b'\r', bytes) {
                line.extend_from_slice(&bytes[..end]);
                self.after_cr = bytes[end] == b'\r';
                self.bytes.consume(end + 1);
                break;
            } else {
                line.extend_from_slice(bytes);
                let length = bytes.len();
                self.bytes.consume(length);
            }
        }
        Ok(true)
    }
}

/// Undoes gzip and UTF-16, and drops a byte-order mark. Each is known by its first bytes.
fn decoded(bytes: Bytes) -> io::Result<Bytes> {
    let (start, bytes) = match peek(bytes)? {
        (start, bytes) if start.starts_with(&[0x1f, 0x8b]) => {
            peek(Box::new(Gzip(MultiGzDecoder::new(bytes))))?
        }
        plain => plain,
    };
    let encoding = match start[..] {
        [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => {
            return Err(io::Error::other("the file is in UTF-32: save it as UTF-8"));
        }
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255] => Some(UTF_16BE),
        _ => None,
    };
    let mut decoder = DecodeReaderBytesBuilder::new();
    decoder.encoding(encoding).utf8_passthru(true);
    Ok(Box::new(decoder.strip_bom(true).build(bytes)))
}

/// The first four bytes, and the source as if they had not been read.
fn peek(mut bytes: Bytes) -> io::Result<(Vec<u8>, Bytes)> {
    let mut start = Vec::new();
    bytes.by_ref().take(4).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(bytes))))
}

/// A gzip stream whose errors say what they are about.
struct Gzip(MultiGzDecoder<Bytes>);

impl Read for Gzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|cause| {
            let problem = format!("the gzip data is cut off or damaged ({cause}): copy it again");
            io::Error::new(cause.kind(), problem)
        })
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn decode(bytes: impl Into<Vec<u8>>) -> Result<String> {
        Lines::new(Cursor::new(bytes.into()), Path::new("in"))?.into_text(4 << 20)
    }

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    #[test]
    fn every_way_to_save_a_file_gives_the_same_text() {
        let clean = "a 1\n\n# café\nb 2\n";
        for end in ["\n", "\r\n", "\r"] {
            for mark in ["", "\u{feff}"] {
                let text = format!("{mark}{}", clean.trim_end().replace('\n', end));
                let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for bytes in [text.into_bytes(), little, big] {
                    assert_eq!(decode(gzip(&bytes)).unwrap(), clean);
                    assert_eq!(decode(bytes).unwrap(), clean);
                }
            }
        }
        assert_eq!(decode(*b"a 1\n\n# caf\xe9\nb 2\n").unwrap(), clean);
    }

    #[test]
    fn refuses_what_is_not_text_or_is_too_large() {
        let whole = gzip(&b"some text\n".repeat(100));
        for (bytes, cause) in [
            (b"ok\n\x01\0\x02".to_vec(), "in:2: this is binary data"),
            (gzip(&vec![b' '; 2 << 20]), "in:1: the line is longer"),
            (gzip(&b"1234567\n".repeat(1 << 20)), "larger than the limit"),
            (whole[..whole.len() - 9].to_vec(), "cut off"),
        ] {
            let message = decode(bytes).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }

    #[test]
    fn reads_fortran_numbers() {
        assert_eq!(number("1.0D+03"), Some(1000.0));
        assert_eq!(number("−.5d0"), Some(-0.5));
        assert_eq!(number("0.25-100"), Some(0.25e-100));
        assert_eq!(number("2024-100"), None);
        assert_eq!(number("1.5-2.5"), None);
    }
}
