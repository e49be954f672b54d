//! The files of a model.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use cfqcd_formats::text::{Lines, excerpt};
use itertools::Itertools;

use crate::error::{Error, Result};

/// The largest file that is read, in bytes.
pub(crate) const MAX_FILE: u64 = 32 << 20;

/// Those that a model must have, and those that it may have.
const NEEDED: [&str; 5] =
    ["particles.py", "parameters.py", "couplings.py", "lorentz.py", "vertices.py"];
const OPTIONAL: [&str; 2] = ["coupling_orders.py", "function_library.py"];

/// What the text of the restriction goes by.
pub(super) const RESTRICTION: &str = "restrict_default.dat";

/// Whether a folder holds a UFO model. Some have stale files of CFQCD's names beside it.
pub(crate) fn is_in(folder: &Path) -> bool {
    let count = NEEDED.iter().filter(|file| folder.join(file).exists()).count();
    count == NEEDED.len() || (count > 0 && !folder.join("particles.dat").exists())
}

/// The path and the text of each file.
#[derive(PartialEq)]
pub(crate) struct Folder {
    path: PathBuf,
    files: BTreeMap<String, (PathBuf, String)>,
    /// Whether its Lorentz structures may call functions of its own.
    pub(super) has_form_factors: bool,
}

impl Folder {
    /// Reads the files with a restriction, or with the default one if there is one. `full` is none.
    pub fn open(path: &Path, restriction: Option<&str>) -> Result<Self> {
        let card = path
            .join(restriction.map_or(RESTRICTION.into(), |name| format!("restrict_{name}.dat")));
        if let Some(name) = restriction.filter(|&name| name != "full" && !card.exists()) {
            let files = std::fs::read_dir(path)
                .into_iter()
                .flatten()
                .flatten()
                .flat_map(|file| file.file_name().into_string());
            let names = files.filter_map(|file| {
                Some(file.strip_prefix("restrict_")?.strip_suffix(".dat")?.to_owned())
            });
            let names = names.sorted().chain(["full".into()]).join(", ");
            return Err(Error::Model(format!(
                "{} has no restriction {}, but {names}",
                path.display(),
                excerpt(name)
            )));
        }
        let optional =
            OPTIONAL.iter().map(|&name| (name, path.join(name))).chain([(RESTRICTION, card)]);
        let all = NEEDED
            .iter()
            .map(|&name| (name, path.join(name)))
            .chain(optional.filter(|file| file.1.exists()));
        let read = |(name, path): (&str, PathBuf)| {
            let text = Lines::open(&path)?.with_max_line(MAX_FILE as usize).into_text(MAX_FILE)?;
            Ok::<_, Error>((name.into(), (path, text)))
        };
        let has_form_factors =
            ["form_factors.py", "Fortran"].iter().any(|name| path.join(name).exists());
        Ok(Self { path: path.into(), files: all.map(read).try_collect()?, has_form_factors })
    }

    /// That of some names and texts.
    pub fn of(path: &Path, files: &[(&str, &str)]) -> Self {
        Self {
            path: path.into(),
            files: files
                .iter()
                .map(|&(name, text)| (name.into(), (path.join(name), text.into())))
                .collect(),
            has_form_factors: files.iter().any(|file| file.0 == "form_factors.py"),
        }
    }

    /// What messages call a file, and its text, which is empty if it is not there.
    pub(super) fn file(&self, name: &str) -> (String, &str) {
        match self.files.get(name) {
            Some((path, text)) => (path.display().to_string(), text),
            None => (self.path.join(name).display().to_string(), ""),
        }
    }
}
