//! Versioned JSON files: checkpoints, adaptations and results.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// The largest file that is read.
const LIMIT_BYTES: u64 = 1 << 28;

/// A value that is kept in a file.
pub(crate) trait Stored: Serialize + DeserializeOwned {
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

pub(crate) fn io_error(path: &Path) -> impl Fn(std::io::Error) -> Error {
    move |cause| cfqcd_generator::Error::Io { path: path.into(), cause }.into()
}

fn envelope<T: Stored>(content: &T) -> Envelope<&T> {
    Envelope { format: T::FORMAT.into(), version: T::VERSION, content }
}

pub(crate) fn to_json<T: Stored>(content: &T) -> String {
    serde_json::to_string(&envelope(content)).expect("stored values have string keys")
}

pub(crate) fn to_value<T: Stored>(content: &T) -> serde_json::Value {
    serde_json::to_value(envelope(content)).expect("stored values have string keys")
}

/// Replaces the file in one step, so that a crash leaves the old one or the new one.
pub(crate) fn save<T: Stored>(content: &T, path: &Path) -> Result<()> {
    let mut draft = draft(path)?;
    let written = writeln!(draft.as_file_mut(), "{}", to_json(content))
        .and_then(|()| draft.as_file().sync_data());
    written.map_err(io_error(path))?;
    draft.persist(path).map(drop).map_err(|error| io_error(path)(error.error))
}

/// Fails now, and not after the run, if `path` cannot be written.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    if path.exists() && !path.is_file() {
        return Err(Error::Input(format!(
            "{} is not a regular file: name one to write",
            path.display()
        )));
    }
    draft(path).map(drop)
}

/// Whether there is a file at `path` that does not start as a `T` does, and so must not be replaced.
pub(crate) fn is_foreign<T: Stored>(path: &Path) -> bool {
    let (expected, mut start) = (format!(r#"{{"format":"{}""#, T::FORMAT), Vec::new());
    let read = |file: File| file.take(expected.len() as u64).read_to_end(&mut start);
    File::open(path).and_then(read).is_ok() && !expected.as_bytes().starts_with(&start)
}

fn draft(path: &Path) -> Result<tempfile::NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    // `File::create_new` gives the usual permissions, where a temporary file would be private.
    let builder = tempfile::Builder::new()
        .prefix(".cfqcd-")
        .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path));
    builder.map_err(io_error(path))
}

pub(crate) fn load<T: Stored>(path: &Path) -> Result<T> {
    let text = cfqcd_formats::text::read(path, LIMIT_BYTES)?;
    let refuse = |cause: String| Error::Input(format!("{}: {cause}", path.display()));
    let broken =
        |cause: serde_json::Error| refuse(format!("this is no intact {}: {cause}", T::FORMAT));
    #[derive(Deserialize)]
    struct Head {
        format: String,
        version: u32,
    }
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
    serde_json::from_str(&text).map_err(broken)
}
