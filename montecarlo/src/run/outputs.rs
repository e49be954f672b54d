//! Refuses an output that would replace an input, another output, or a file of another kind.

use std::fs;
use std::path::{Path, PathBuf};

use cfqcd_formats::lhe::Writer;
use cfqcd_formats::{Error, Result, output};

use super::store;
use crate::histogram::{CSV_HEAD, Histograms};

/// The lines at the start of a file that tell its kind.
const FIRST_LINES: u64 = 1000;

/// The kinds of files that hold someone's work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FileKind {
    Card,
    Result,
    Adaptation,
    Checkpoint,
    Events,
    Histogram,
}

impl FileKind {
    /// The kind of a file by its content, if it is one of these.
    pub fn of(path: &Path) -> Result<Option<Self>> {
        let (mut lines, mut is_first) = (store::lines(path)?, true);
        while lines.number() < FIRST_LINES && lines.advance()? {
            let line = lines.line().trim();
            if is_first && line.starts_with('{') {
                match store::format_of(line, path).as_deref() {
                    Some(store::RESULT) => return Ok(Some(Self::Result)),
                    Some(store::ADAPTATION) => return Ok(Some(Self::Adaptation)),
                    Some(store::CHECKPOINT) => return Ok(Some(Self::Checkpoint)),
                    _ => {}
                }
            }
            if line.contains("<LesHouchesEvents") {
                return Ok(Some(Self::Events));
            } else if is_first && (line.starts_with(CSV_HEAD) || line.starts_with("<svg ")) {
                return Ok(Some(Self::Histogram));
            } else if line.trim_start_matches('{').starts_with("process:") {
                return Ok(Some(Self::Card));
            }
            is_first &= line.is_empty();
        }
        Ok(None)
    }

    fn name(self) -> &'static str {
        ["card", "result", "adaptation", "checkpoint", "event file", "histogram"][self as usize]
    }
}

/// The files of one command, as they are named one after another.
#[derive(Default)]
pub(super) struct Outputs {
    /// Each file by its one true path, and what it is.
    named: Vec<(PathBuf, &'static str)>,
    /// The folder of the histograms. It is made when it is needed, and may hold other outputs.
    pub promised: Option<PathBuf>,
}

impl Outputs {
    /// Keeps all outputs from a file that is read.
    pub fn protect(&mut self, path: &Path, what: &'static str) {
        self.named.push((true_path(path), what));
    }

    /// Fails now, and not after the run, unless a file of this kind can be written at `path`.
    pub fn add(&mut self, path: &Path, kind: FileKind) -> Result<()> {
        self.check(path, kind)?;
        if let Some(folder) = self.promised.as_ref().filter(|folder| holds(folder, path)) {
            fs::create_dir_all(folder).map_err(Error::io(folder))?;
        }
        self.protect(path, kind.name());
        store::check_writable(path)
    }

    /// The same for an event file, with its unfinished part.
    pub fn add_events(&mut self, path: &Path) -> Result<()> {
        self.add(path, FileKind::Events)?;
        self.add(&Writer::part_path(path), FileKind::Events)
    }

    /// The same for the files of histograms, whose folder may still be missing.
    pub fn add_histograms(&mut self, histograms: &Histograms, folder: &Path) -> Result<()> {
        let paths = histograms.paths(folder);
        let Some(first) = paths.first() else {
            return Ok(());
        };
        if let Some(what) = self.known_as(folder) {
            let folder = folder.display();
            return Err(Error::Input(format!("{folder} is the {what}: name another folder")));
        }
        paths.iter().try_for_each(|path| self.check(path, FileKind::Histogram))?;
        fs::create_dir_all(folder).map_err(Error::io(folder))?;
        store::check_writable(first)
    }

    fn known_as(&self, path: &Path) -> Option<&'static str> {
        let path = true_path(path);
        self.named.iter().find(|(other, _)| *other == path).map(|(_, what)| *what)
    }

    fn check(&self, path: &Path, kind: FileKind) -> Result<()> {
        let refuse = |cause: String| Err(Error::Input(format!("{} {cause}", path.display())));
        if let Some(what) = self.known_as(path) {
            return refuse(format!("is the {what}: write to another file"));
        }
        Writer::check_free(path)?;
        let existing = match fs::metadata(path) {
            Ok(existing) if existing.is_file() => existing,
            Err(_) if !output::target(path).is_symlink() => return Ok(()),
            _ => return refuse("is not a regular file: name one to write".into()),
        };
        let wanted = kind.name();
        match FileKind::of(path).ok().flatten() {
            Some(found) if found != kind => refuse(format!(
                "is no {wanted}, and the {} in it would be lost: name another file",
                found.name()
            )),
            // A checkpoint is removed in the end, so it replaces nothing but its like.
            None if kind == FileKind::Checkpoint && existing.len() > 0 => {
                refuse(format!("is no {wanted}, and would be lost: name another file"))
            }
            _ => Ok(()),
        }
    }
}

fn holds(folder: &Path, path: &Path) -> bool {
    let [folder, path] = [folder, path].map(std::path::absolute);
    folder.is_ok_and(|folder| path.is_ok_and(|path| output::folder(&path).starts_with(folder)))
}

/// One path for all the names of a file, be it there or not.
fn true_path(path: &Path) -> PathBuf {
    let target = output::target(path);
    let folder = output::folder(&target).canonicalize();
    match (folder, target.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => target,
    }
}
