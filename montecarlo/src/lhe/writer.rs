//! Streams events to disk so that no failure leaves a broken file under the final name.
//!
//! Events go to `FILE.part`, which is renamed when whole. A gzipped file is a series of complete
//! gzip members, so that it too can be cut back to a recorded position and continued.

use std::fmt::Display;
use std::fs::{self, File, TryLockError};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use cfqcd_formats::text::Lines;
use cfqcd_formats::{Error, Result};
use flate2::Compression;
use flate2::write::GzEncoder;
use serde::{Deserialize, Serialize};

use super::{Event, Init};

/// Text is written out once it has this many bytes.
const BLOCK: usize = 1 << 20;

/// Random digits hardly compress, so higher levels only cost time.
const LEVEL: Compression = Compression::new(2);

/// How much of a file is safely on disk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Position {
    /// The events before this position.
    pub events: u64,
    bytes: u64,
}

/// An event file being written. If it is dropped unfinished, `FILE.part` stays, to be resumed.
pub struct Writer {
    path: PathBuf,
    part: PathBuf,
    file: File,
    pending: Vec<u8>,
    /// The bytes in the file, and the events in it or pending.
    end: Position,
}

impl Writer {
    /// Starts a file, gzipped if its name ends in `.gz`. An earlier file stays until `finish`.
    pub fn create(path: &Path, init: &Init) -> Result<Self> {
        let mut writer = Self::open(path, Position::default())?;
        writer.append(init)?;
        Ok(writer)
    }

    /// Goes on with the file of the same `init` from a position that `position` gave.
    /// Whatever was written after that is dropped.
    pub fn resume(path: &Path, init: &Init, position: Position) -> Result<Self> {
        let part = Self::part_path(path);
        let is_ours = || -> Result<bool> {
            let mut lines = Lines::open(&part)?;
            for expected in init.to_string().lines() {
                if !lines.advance()? || lines.line() != expected {
                    return Ok(false);
                }
            }
            Ok(true)
        };
        let is_whole = fs::metadata(&part).is_ok_and(|part| part.len() >= position.bytes);
        if !is_whole || !is_ours()? {
            return Err(Error::Input(format!(
                "cannot resume: {} is missing, cut short or from another run; \
                 start again without resuming",
                part.display()
            )));
        }
        Self::open(path, position)
    }

    /// Where the events of `path` are until the file is whole.
    pub fn part_path(path: &Path) -> PathBuf {
        let mut part = path.as_os_str().to_owned();
        part.push(".part");
        part.into()
    }

    /// Refuses a name that cannot take an event file, before a long run finds out.
    pub(crate) fn check(path: &Path) -> Result<()> {
        if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
            return Err(Error::Input(format!(
                "{} is not a regular file: name the event file, such as events.lhe.gz",
                path.display()
            )));
        }
        let probe = tempfile::tempfile_in(folder(path));
        probe.map(drop).map_err(|cause| failed(path, cause))
    }

    /// Adds an event.
    pub fn write(&mut self, event: &Event) -> Result<()> {
        self.write_element(event)
    }

    /// Puts everything so far on disk, and tells from where `resume` can go on.
    pub fn position(&mut self) -> Result<Position> {
        let synced = self.flush().and_then(|()| self.file.sync_data());
        synced.map_err(|cause| failed(&self.part, cause))?;
        Ok(self.end)
    }

    /// Closes the file and gives it its name.
    pub fn finish(mut self) -> Result<()> {
        self.append("</LesHouchesEvents>\n")?;
        self.position()?;
        fs::rename(&self.part, &self.path).map_err(|cause| failed(&self.path, cause))
    }

    /// Adds whatever prints as one `<event>` element.
    pub(super) fn write_element(&mut self, event: impl Display) -> Result<()> {
        self.end.events += 1;
        self.append(event)
    }

    fn open(path: &Path, end: Position) -> Result<Self> {
        Self::check(path)?;
        let part = Self::part_path(path);
        let mut options = File::options();
        let file = options.write(true).create(true).truncate(false).open(&part);
        let file = file.map_err(|cause| failed(&part, cause))?;
        // Some cluster file systems have no locks; there the file is written without one.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::Input(format!(
                "another run is writing {}: give each run its own file",
                path.display()
            )));
        }
        file.set_len(end.bytes).map_err(|cause| failed(&part, cause))?;
        Ok(Self { path: path.into(), part, file, pending: Vec::new(), end })
    }

    fn append(&mut self, text: impl Display) -> Result<()> {
        let mut result = write!(self.pending, "{text}");
        if self.pending.len() >= BLOCK {
            result = self.flush();
        }
        result.map_err(|cause| failed(&self.part, cause))
    }

    /// Writes the pending text. After a failure it is still pending, and may be written again.
    fn flush(&mut self) -> io::Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        self.file.seek(SeekFrom::Start(self.end.bytes))?;
        if self.path.extension().is_some_and(|gz| gz.eq_ignore_ascii_case("gz")) {
            let mut member = GzEncoder::new(&self.file, LEVEL);
            member.write_all(&self.pending)?;
            member.finish()?;
        } else {
            self.file.write_all(&self.pending)?;
        }
        self.end.bytes = self.file.stream_position()?;
        self.pending.clear();
        Ok(())
    }
}

fn folder(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| *parent != Path::new(""));
    parent.unwrap_or(Path::new("."))
}

fn failed(path: &Path, cause: io::Error) -> Error {
    let path = path.into();
    Error::Io { path, cause }
}
