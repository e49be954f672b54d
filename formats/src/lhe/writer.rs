//! Streams events to disk so that no failure leaves a broken file under the final name.
//!
//! Events go to `FILE.part`, which is renamed when whole. A gzipped file is a series of complete
//! gzip members, so that it too can be cut back to a recorded position and continued.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::gzip::{member, stored_member};
use super::{Init, Printed, Record};
use crate::output::{self, Locked};
use crate::{Error, Result};

/// Text is written out once it has this many bytes.
const BLOCK: usize = 1 << 20;

/// After each so many bytes of a long file, the system is told to store them and to stop caching those
/// that it has stored. The next ones then reuse that memory, which is quicker than fresh memory.
#[cfg(target_os = "linux")]
const STRETCH: u64 = 8 << 20;

/// How much of a file is safely on disk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Position {
    /// The events before this position.
    pub events: u64,
    bytes: u64,
    /// A file that release 0.1.0 began has no room for it.
    maximum: Option<Maximum>,
}

/// The largest weight so far, and the byte where the rows of `<init>` start, which state it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Maximum {
    weight: f64,
    at: u64,
}

impl Position {
    /// Whether the finished file will state its largest weight.
    pub fn states_maximum(&self) -> bool {
        self.maximum.is_some()
    }
}

/// An event file being written. If it is dropped unfinished, `FILE.part` stays, to be resumed.
pub struct Writer {
    path: PathBuf,
    part: PathBuf,
    file: Locked,
    is_gzipped: bool,
    init: Init,
    pending: Vec<u8>,
    /// The bytes in the file, and the events in it or pending.
    end: Position,
}

impl Writer {
    /// Keeps other runs from `path`, and changes nothing yet. If the name ends in `.gz` the file
    /// is gzipped. An earlier file stays until `finish`.
    pub fn claim(name: &Path) -> Result<Self> {
        let (path, part) = (output::target(name), Self::part_path(name));
        let file = Locked::open(&part, File::options().write(true).create(true).truncate(false));
        let file = file.map_err(Error::io(&part))?.ok_or_else(|| Self::taken(name))?;
        let is_gz = |path: &Path| path.extension().is_some_and(|gz| gz.eq_ignore_ascii_case("gz"));
        let is_gzipped = is_gz(name) || is_gz(&path);
        let (init, pending, end) = Default::default();
        Ok(Self { path, part, file, is_gzipped, init, pending, end })
    }

    /// Refuses `path` if a run is writing events for it.
    pub fn check_free(path: &Path) -> Result<()> {
        if Locked::is_taken(&Self::part_path(path)) { Err(Self::taken(path)) } else { Ok(()) }
    }

    fn taken(path: &Path) -> Error {
        let path = path.display();
        Error::Input(format!("another run is writing {path}: give each run its own file"))
    }

    /// Where the events of `path` are until the file is whole.
    pub fn part_path(path: &Path) -> PathBuf {
        output::with_suffix(&output::target(path), ".part")
    }

    /// Begins the file, without any events so far. `header` is the content of `<header>`.
    pub fn start(&mut self, header: &str, init: &Init) -> Result<()> {
        let [before, after] = init.around_rows();
        self.file.0.set_len(0).map_err(Error::io(&self.part))?;
        (self.init, self.pending, self.end) = (init.clone(), Vec::new(), Position::default());
        self.append(&format!("<LesHouchesEvents version=\"3.0\">\n<header>\n{header}"))?;
        self.append(&format!("</header>\n{before}"))?;
        self.flush().map_err(Error::io(&self.part))?;
        let maximum = Maximum { weight: 0.0, at: self.end.bytes };
        self.end.bytes = self.state(maximum).map_err(Error::io(&self.part))?;
        self.end.maximum = Some(maximum);
        self.append(&after)
    }

    /// Goes on from a position that `position` gave, and drops whatever was written after that.
    /// Returns `false`, and leaves the file alone, if it is shorter.
    pub fn resume(&mut self, position: Position, init: &Init) -> Result<bool> {
        if self.file.0.metadata().map_err(Error::io(&self.part))?.len() < position.bytes {
            return Ok(false);
        }
        self.file.0.set_len(position.bytes).map_err(Error::io(&self.part))?;
        (self.init, self.end) = (init.clone(), position);
        Ok(true)
    }

    /// Adds some events.
    pub fn write(&mut self, events: &Printed) -> Result<()> {
        events.events.iter().for_each(|&(_, weight)| self.count(weight));
        self.append(&events.text)
    }

    /// Adds an event of another file.
    pub fn copy(&mut self, record: &Record) -> Result<()> {
        self.count(record.weight);
        self.append(&record.to_string())
    }

    /// Puts everything so far on disk, and tells from where `resume` can go on.
    pub fn position(&mut self) -> Result<Position> {
        self.flush().and_then(|()| self.file.0.sync_data()).map_err(Error::io(&self.part))?;
        Ok(self.end)
    }

    /// Closes the file and gives it its name.
    pub fn finish(mut self) -> Result<Position> {
        self.append("</LesHouchesEvents>\n")?;
        let stated = self.end.maximum.map(|maximum| self.state(maximum));
        stated.transpose().map_err(Error::io(&self.part))?;
        self.position()?;
        fs::rename(&self.part, &self.path).map_err(Error::io(&self.path))?;
        Ok(self.end)
    }

    /// Gives up the events so far.
    pub fn discard(self) {
        let _ = fs::remove_file(&self.part);
    }

    fn count(&mut self, weight: f64) {
        self.end.events += 1;
        if let Some(maximum) = &mut self.end.maximum {
            maximum.weight = maximum.weight.max(weight.abs());
        }
    }

    /// After a failure the text is pending.
    fn append(&mut self, text: &str) -> Result<()> {
        let is_direct = text.len() >= BLOCK / 8 && !self.is_gzipped;
        if is_direct && let Ok(end) = self.flush().and_then(|()| self.put(text.as_bytes())) {
            self.end.bytes = end;
            return Ok(());
        }
        self.pending.extend_from_slice(text.as_bytes());
        let result = if is_direct || self.pending.len() >= BLOCK { self.flush() } else { Ok(()) };
        result.map_err(Error::io(&self.part))
    }

    /// Writes the pending text. After a failure it is still pending, and may be written again.
    fn flush(&mut self) -> io::Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        self.end.bytes = match self.is_gzipped {
            true => self.put(&member(&self.pending))?,
            false => self.put(&self.pending)?,
        };
        self.pending.clear();
        Ok(())
    }

    /// Writes at the end of the file, and returns where that is then.
    fn put(&self, bytes: &[u8]) -> io::Result<u64> {
        let (mut file, end) = (&self.file.0, self.end.bytes + bytes.len() as u64);
        file.seek(SeekFrom::Start(self.end.bytes))?;
        file.write_all(bytes)?;
        #[cfg(target_os = "linux")]
        if end > 4 * STRETCH && end / STRETCH > self.end.bytes / STRETCH {
            let _ = rustix::fs::fadvise(file, 0, None, rustix::fs::Advice::DontNeed);
        }
        Ok(end)
    }

    /// Writes the rows with XMAXUP in their place. Returns where they end.
    fn state(&self, Maximum { weight, at }: Maximum) -> io::Result<u64> {
        let text = self.init.rows(weight);
        let bytes = if self.is_gzipped { stored_member(text.as_bytes()) } else { text.into() };
        let mut file = &self.file.0;
        file.seek(SeekFrom::Start(at))?;
        file.write_all(&bytes)?;
        file.stream_position()
    }
}

impl Drop for Writer {
    /// A claim that came to nothing leaves nothing.
    fn drop(&mut self) {
        if self.file.0.metadata().is_ok_and(|part| part.len() == 0) {
            let _ = fs::remove_file(&self.part);
        }
    }
}
