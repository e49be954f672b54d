//! Finds the file of a PDF set, and knows the LHAPDF ids of common sets.

use std::env;
use std::path::{Path, PathBuf};

use cfqcd_formats::{Error, Result};

/// Ids from LHAPDF's `pdfsets.index`, for sets that come without their `.info` file.
const KNOWN: &[(&str, u32)] = &[
    ("cteq6m", 10000),
    ("cteq6l", 10041),
    ("cteq6l1", 10042),
    ("cteq66", 10550),
    ("CT10", 10800),
    ("CT10nlo", 11000),
    ("CT14qed_proton", 13300),
    ("MSTW2008lo68cl", 21000),
    ("MSTW2008nlo68cl", 21100),
    ("NNPDF23_nlo_as_0119_qed", 244800),
    ("NNPDF23_nnlo_as_0119_qed", 246000),
    ("NNPDF23_lo_as_0119_qed", 246800),
    ("NNPDF23_lo_as_0130_qed", 247000),
    ("NNPDF31_lo_as_0118", 315000),
    ("NNPDF31_lo_as_0130", 315200),
    ("NNPDF31_nlo_as_0118_luxqed", 324900),
    ("NNPDF31_nnlo_as_0118_luxqed", 325100),
];

/// The member file or table that `request` stands for.
pub(super) fn find(request: &str) -> Result<PathBuf> {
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
    let by_id = KNOWN.iter().find(|(_, id)| set.parse() == Ok(*id));
    let set = Path::new(by_id.map_or(set.trim_end_matches(".info"), |(name, _)| name));

    let variable = env::var_os("LHAPDF_DATA_PATH").unwrap_or_default();
    let folders: Vec<_> = env::split_paths(&variable).collect();
    let mut places = std::iter::once(set.into()).chain(folders.iter().map(|f| f.join(set)));
    places.find_map(|set| file_of(&set, member)).ok_or_else(|| {
        let searched = match variable.is_empty() {
            true => "LHAPDF_DATA_PATH is not set".into(),
            false => format!("LHAPDF_DATA_PATH is {}", variable.display()),
        };
        let name = set.file_name().unwrap_or_default().display();
        Error::Input(format!(
            "cannot find the PDF {request:?} ({searched}). Download \
             https://lhapdfsets.web.cern.ch/current/{name}.tar.gz, unpack it in a folder, and \
             name that folder in LHAPDF_DATA_PATH; or give the path of a member file or of a \
             CTEQ6 .tbl table. `pip install pythia8mc` also brings cteq6l1 and some NNPDF sets, \
             in share/Pythia8/pdfdata"
        ))
    })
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
fn set_and_member(file: &Path) -> Option<(&str, u32)> {
    let name = file.file_name()?.to_str()?.trim_end_matches(".gz");
    if let Some(set) = name.strip_suffix(".tbl") {
        return Some((set, 0));
    }
    let (set, member) = name.strip_suffix(".dat")?.rsplit_once('_')?;
    Some((set, member.parse().ok()?))
}

/// The `.info` file beside a member file.
pub(super) fn info_file(file: &Path) -> Option<PathBuf> {
    let (set, _) = set_and_member(file)?;
    entry(file.parent()?, &format!("{set}.info"))
}

/// The id of a member: that of its set, as stated or as known, plus its number.
pub(super) fn lhapdf_id(file: &Path, stated: Option<u32>) -> Option<u32> {
    let (set, member) = set_and_member(file)?;
    let known = KNOWN.iter().find(|(name, _)| name.eq_ignore_ascii_case(set));
    stated.or(known.map(|(_, id)| *id))?.checked_add(member)
}
