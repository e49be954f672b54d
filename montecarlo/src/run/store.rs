//! Versioned JSON files: checkpoints, adaptations and results.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use cfqcd_formats::output::{self, Locked};
use cfqcd_formats::text::Lines;
use cfqcd_formats::{Error, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;

/// The largest file that is read. It is all one line.
const LIMIT_BYTES: usize = 1 << 28;

pub(super) const RESULT: &str = "cfqcd result";
pub(super) const ADAPTATION: &str = "cfqcd adaptation";
pub(super) const CHECKPOINT: &str = "cfqcd checkpoint";

/// A value that is kept in a file.
pub(super) trait Stored: Serialize + DeserializeOwned {
    /// The value of the key `format`.
    const FORMAT: &'static str;
    /// The value of the key `version`.
    const VERSION: u32;
}

#[derive(Serialize, Deserialize)]
struct Envelope<T> {
    format: String,
    version: u32,
    #[serde(flatten)]
    content: T,
}

/// The keys that every such file has.
#[derive(Deserialize)]
struct Head {
    format: String,
    version: u32,
}

fn envelope<T: Stored>(content: &T) -> Envelope<&T> {
    Envelope { format: T::FORMAT.into(), version: T::VERSION, content }
}

pub(super) fn to_json<T: Stored>(content: &T) -> String {
    serde_json::to_string(&envelope(content)).expect("stored values have string keys")
}

pub(super) fn to_value<T: Stored>(content: &T) -> serde_json::Value {
    serde_json::to_value(envelope(content)).expect("stored values have string keys")
}

/// Replaces the file in one step, so that a crash leaves the old one or the new one.
/// No other run can take the new one while the lock is kept.
pub(super) fn save<T: Stored>(content: &T, path: &Path) -> Result<Locked> {
    let (mut file, name) = draft(path)?.into_parts();
    let written = write(content, &mut file).and_then(|()| file.sync_data());
    written.map_err(Error::io(path))?;
    let locked = Locked::new(file);
    name.persist(output::target(path)).map_err(|error| Error::io(path)(error.error))?;
    Ok(locked)
}

fn write<T: Stored>(content: &T, file: &mut File) -> io::Result<()> {
    let mut writer = BufWriter::with_capacity(1 << 16, file);
    serde_json::to_writer(&mut writer, &envelope(content))?;
    writeln!(writer).and_then(|()| writer.flush())
}

/// Fails now, and not after the run, if `path` cannot be written.
pub(super) fn check_writable(path: &Path) -> Result<()> {
    draft(path).map(drop)
}

fn draft(path: &Path) -> Result<NamedTempFile> {
    let target = output::target(path);
    // `File::create_new` gives the usual permissions, where a temporary file would be private.
    let draft = tempfile::Builder::new()
        .prefix(".cfqcd-")
        .make_in(output::folder(&target), |path| File::create_new(path));
    draft.map_err(Error::io(path))
}

/// The lines of a file that may be one of these.
pub(super) fn lines(path: &Path) -> Result<Lines> {
    Ok(Lines::open(path)?.with_max_line(LIMIT_BYTES))
}

/// The value of the key `format` in the file that starts with `line`, if it has one.
pub(super) fn format_of(line: &str, path: &Path) -> Option<String> {
    // As it was written, the start tells, and so a file that is cut off is known too.
    if let Some((format, _)) = line.strip_prefix(r#"{"format":""#).and_then(|s| s.split_once('"')) {
        return Some(format.into());
    }
    let text = lines(path).and_then(|lines| lines.into_text(LIMIT_BYTES as u64)).ok()?;
    serde_json::from_str(&text).ok().map(|head: Head| head.format)
}

/// What a file holds.
pub(super) enum Loaded<T, First> {
    Current(T),
    /// Version 1, where that is not the current one.
    First(First),
}

pub(super) fn load<T: Stored>(path: &Path) -> Result<T> {
    load_any::<T, T>(path).map(|(Loaded::Current(content) | Loaded::First(content))| content)
}

pub(super) fn load_any<T: Stored, First: DeserializeOwned>(
    path: &Path,
) -> Result<Loaded<T, First>> {
    let text = lines(path)?.into_text(LIMIT_BYTES as u64)?;
    let refuse = |cause: String| Error::Input(format!("{}: {cause}", path.display()));
    let broken =
        |cause: serde_json::Error| refuse(format!("this is no intact {}: {cause}", T::FORMAT));
    let Head { format, version } = serde_json::from_str(&text).map_err(broken)?;
    if format != T::FORMAT {
        return Err(refuse(format!("this is a {format}, not a {}", T::FORMAT)));
    }
    if version > T::VERSION {
        return Err(refuse(format!(
            "this {format} has version {version}, and this release reads up to {}: update cfqcd",
            T::VERSION
        )));
    }
    match version < T::VERSION {
        true => serde_json::from_str(&text).map(Loaded::First).map_err(broken),
        false => serde_json::from_str(&text).map(Loaded::Current).map_err(broken),
    }
}
