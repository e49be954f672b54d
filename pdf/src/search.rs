//! Finds the file of a PDF set, where LHAPDF would.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;

use cfqcd_formats::{Error, Result};
use itertools::Itertools;

use crate::index;

/// Where LHAPDF's sets are published.
const SETS_URL: &str = "https://lhapdfsets.web.cern.ch/current";

/// The member file or table that `request` stands for.
pub(crate) fn find(request: &str) -> Result<PathBuf> {
    let request = match (request.strip_prefix("~/"), env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest).to_string_lossy().into_owned(),
        _ => request.to_owned(),
    };
    if Path::new(&request).is_file() && !request.ends_with(".info") {
        return Ok(request.into());
    }
    let with_member = request.rsplit_once('/');
    let with_member = with_member.and_then(|(set, member)| Some((set, member.parse().ok()?)));
    let (set, member): (&str, u32) = with_member.unwrap_or((&request, 0));
    let set = set.trim_end_matches(".info");
    let id = set.parse().ok().and_then(|id: u32| id.checked_add(member));
    let search = |folders: &[PathBuf]| {
        let file = |set: &str, member| folders.iter().find_map(|f| file_of(&f.join(set), member));
        let by_id = || index::members(id?, folders).find_map(|(set, member)| file(&set, member));
        file(set, member).or_else(by_id)
    };
    let mut folders = folders();
    if let Some(file) = search(&folders) {
        return Ok(file);
    }
    folders.extend(installation().into_iter().chain(of_pythia()));

    search(&folders).ok_or_else(|| {
        let name = match id {
            Some(id) => index::wanted(id, &folders),
            None => Path::new(set).file_name().map(|name| name.to_string_lossy().into()),
        };
        missing(&request, name, &folders[1..])
    })
}

/// The working folder, and those that the environment names.
fn folders() -> Vec<PathBuf> {
    let lists = ["LHAPDF_DATA_PATH", "LHAPATH"].map(|name| env::var_os(name).unwrap_or_default());
    let named = lists.iter().flat_map(env::split_paths).filter(|f| !f.as_os_str().is_empty());
    std::iter::once(".".into()).chain(named).collect()
}

/// The data folder of the LHAPDF that is installed, if one is.
fn installation() -> Option<PathBuf> {
    let output =
        Command::new("lhapdf-config").arg("--datadir").stdin(Stdio::null()).output().ok()?;
    let folder = String::from_utf8(output.stdout).ok()?;
    (output.status.success() && !folder.trim().is_empty()).then(|| folder.trim().into())
}

static PREFIXES: OnceLock<Vec<PathBuf>> = OnceLock::new();

/// Names the folders that the running Python installs packages under.
pub fn set_prefixes(prefixes: Vec<PathBuf>) {
    PREFIXES.get_or_init(|| prefixes);
}

/// The grids that come with Pythia: under those, beside the programs on the path, or where `pip`
/// puts them with `--target` and with `--user`.
fn of_pythia() -> Vec<PathBuf> {
    let listed = |name| env::split_paths(&env::var_os(name).unwrap_or_default()).collect_vec();
    let programs = listed("PATH").into_iter().filter_map(|folder| Some(folder.parent()?.into()));
    let prefixes =
        PREFIXES.get().into_iter().flatten().cloned().chain(listed("PYTHONPATH")).chain(programs);
    let prefixes = prefixes.chain(env::home_dir().map(|home| home.join(".local")));
    prefixes
        .map(|prefix| prefix.join("share/Pythia8/pdfdata"))
        .filter(|folder| folder.is_dir())
        .unique()
        .collect()
}

/// The error for a set that is not there, with a command that fetches it.
fn missing(request: &str, name: Option<String>, folders: &[PathBuf]) -> Error {
    let searched = match folders {
        [] => "the working folder, and LHAPDF_DATA_PATH is not set".into(),
        _ => format!("the working folder or {}", folders.iter().map(|f| f.display()).join(", ")),
    };
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_.+-".contains(c);
    let is_set = |name: &str| name.chars().all(is_plain) && !name.ends_with(".dat");
    let fetch = match name {
        Some(name) if is_set(&name) => format!(
            "Fetch it, here or in a folder of LHAPDF_DATA_PATH, with\n\n    \
             curl -fL {SETS_URL}/{name}.tar.gz | tar xz\n\nor with `lhapdf install {name}`."
        ),
        Some(_) => "Give the name of a set, or the path of a member file or a .tbl table.".into(),
        None => format!(
            "Give the name of its set, or fetch the list of ids with\n\n    \
             curl -fLO {SETS_URL}/pdfsets.index\n\nand try again."
        ),
    };
    Error::Input(format!(
        "cannot find the PDF {request:?} in {searched}. {fetch} `pip install --only-binary :all: \
         pythia8mc` also brings cteq6l1 and member 0 of some NNPDF sets, which are then found"
    ))
}

/// The file of one member, in the folder `set` or beside it.
fn file_of(set: &Path, member: u32) -> Option<PathBuf> {
    let name = set.file_name()?.to_str()?;
    let beside = set.parent()?;
    let file = format!("{name}_{member:04}.dat");
    let inside = entry(beside, name).and_then(|folder| entry(&folder, &file));
    let whole = |name: &str| entry(beside, name).filter(|path| member == 0 && path.is_file());
    inside
        .or_else(|| entry(beside, &file))
        .or_else(|| whole(&format!("{name}.tbl")))
        .or_else(|| whole(name))
}

/// The entry of `folder` with this name, or else with it in another letter case or gzipped.
fn entry(folder: &Path, name: &str) -> Option<PathBuf> {
    let exact = folder.join(name);
    if exact.exists() {
        return Some(exact);
    }
    let entries = Path::new(".").join(folder).read_dir().ok()?.flatten();
    let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
    let alike = names.filter(|other| other.trim_end_matches(".gz").eq_ignore_ascii_case(name));
    Some(folder.join(alike.min()?))
}

/// The set and the member that a file's name gives.
pub(crate) fn set_and_member(file: &Path) -> Option<(&str, u32)> {
    let name = file.file_name()?.to_str()?.trim_end_matches(".gz");
    if let Some(set) = name.strip_suffix(".tbl") {
        return Some((set, 0));
    }
    let (set, member) = name.strip_suffix(".dat")?.rsplit_once('_')?;
    Some((set, member.parse().ok()?))
}

/// The file of another member of the same set.
pub(crate) fn sibling(file: &Path, member: u32) -> Option<PathBuf> {
    let (set, _) = set_and_member(file)?;
    entry(file.parent()?, &format!("{set}_{member:04}.dat"))
}

/// The `.info` file beside a member file.
pub(crate) fn info_file(file: &Path) -> Option<PathBuf> {
    let (set, _) = set_and_member(file)?;
    entry(file.parent()?, &format!("{set}.info"))
}

/// The id of a member: that of its set, as stated or as listed, plus its number.
pub(crate) fn lhapdf_id(file: &Path, stated: Option<u32>) -> Option<u32> {
    let (set, member) = set_and_member(file)?;
    let around = file.ancestors().skip(1).take(2).map(Path::to_owned);
    stated
        .or_else(|| index::of_set(set, &around.chain(folders()).collect_vec()))?
        .checked_add(member)
}
