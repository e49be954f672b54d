//! LHAPDF ids. A set has one, and its members count up from it.

use std::path::{Path, PathBuf};

use cfqcd_formats::text;

use crate::info::Info;

/// Names with their ids.
type Sets = Vec<(String, u32)>;

/// The largest sets have a thousand replicas.
const MAX_MEMBER: u32 = 1000;

/// The largest `pdfsets.index` or `.info` file that is searched.
const MAX_BYTES: u64 = 4 << 20;

/// The name, id and members of common sets, which may come without their `.info` file.
const KNOWN: &[(&str, u32, u32)] = &[
    ("cteq6m", 10000, 41),
    ("cteq6l", 10041, 1),
    ("cteq6l1", 10042, 1),
    ("cteq66", 10550, 45),
    ("CT10", 10800, 53),
    ("CT10nlo", 11000, 53),
    ("CT14qed_proton", 13300, 31),
    ("MSTW2008lo68cl", 21000, 41),
    ("MSTW2008nlo68cl", 21100, 41),
    ("NNPDF23_nlo_as_0119_qed", 244800, 101),
    ("NNPDF23_nnlo_as_0119_qed", 246000, 101),
    ("NNPDF23_lo_as_0119_qed", 246800, 101),
    ("NNPDF23_lo_as_0130_qed", 247000, 101),
    ("NNPDF31_lo_as_0118", 315000, 101),
    ("NNPDF31_lo_as_0130", 315200, 101),
    ("NNPDF31_nlo_as_0118_luxqed", 324900, 101),
    ("NNPDF31_nnlo_as_0118_luxqed", 325100, 101),
];

/// The sets and members that `id` may stand for: by `pdfsets.index`, by `SetIndex`, and as known.
/// Like LHAPDF, the first two take the nearest set below, so the member need not exist.
pub(crate) fn members(id: u32, folders: &[PathBuf]) -> impl Iterator<Item = (String, u32)> {
    let sources: [fn(&Path) -> Sets; 2] = [listed, stated];
    let nearest = sources.into_iter().filter_map(move |sets| {
        let below = folders
            .iter()
            .flat_map(|folder| sets(folder))
            .filter_map(|(set, first)| Some((set, id.checked_sub(first)?)));
        below.min_by_key(|(_, member)| *member)
    });
    nearest.chain(known_member(id))
}

/// The set to fetch for an id whose file is nowhere.
pub(crate) fn wanted(id: u32, folders: &[PathBuf]) -> Option<String> {
    let by_index = || {
        let below = folders.iter().flat_map(|folder| listed(folder)).filter(|set| set.1 <= id);
        below.max_by_key(|set| set.1).filter(|set| id - set.1 <= MAX_MEMBER)
    };
    known_member(id).or_else(by_index).map(|(set, _)| set)
}

/// The id of a set that does not state it.
pub(crate) fn of_set(name: &str, folders: &[PathBuf]) -> Option<u32> {
    let known = KNOWN.iter().map(|&(set, id, _)| (set.to_owned(), id));
    let mut sets = folders.iter().flat_map(|folder| listed(folder)).chain(known);
    sets.find(|(set, _)| set.eq_ignore_ascii_case(name)).map(|(_, id)| id)
}

fn known_member(id: u32) -> Option<(String, u32)> {
    let holds = |&&(_, first, members): &&(&str, u32, u32)| (first..first + members).contains(&id);
    KNOWN.iter().find(holds).map(|&(set, first, _)| (set.into(), id - first))
}

/// The sets in the folder's `pdfsets.index`, whose lines start with an id and a name.
fn listed(folder: &Path) -> Sets {
    let index = read(&folder.join("pdfsets.index")).unwrap_or_default();
    let set = |line: &str| {
        let mut words = line.split_whitespace();
        let id = words.next()?.parse().ok()?;
        Some((words.next()?.to_owned(), id))
    };
    index.lines().filter_map(set).collect()
}

/// The sets in the folder whose `.info` file has a `SetIndex`.
fn stated(folder: &Path) -> Sets {
    let set = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let (set, info) = match name.strip_suffix(".info") {
            Some(set) => (set, entry.path()),
            None => (&*name, entry.path().join(format!("{name}.info"))),
        };
        Some((set.to_owned(), Info(read(&info)?).text("SetIndex")?.parse().ok()?))
    };
    folder.read_dir().into_iter().flatten().flatten().filter_map(set).collect()
}

fn read(path: &Path) -> Option<String> {
    path.is_file().then(|| text::read(path, MAX_BYTES).ok())?
}
