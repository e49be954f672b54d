//! LHAPDF sets with members, derived from one of Pythia's grids.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::pypi;

/// The LHAPDF id that such a set states.
pub const ID: u32 = 990_000;

/// Writes a set with these keys in its `.info`, and gives its folder. Each member has its own keys,
/// and a factor for its gluon.
pub fn derive(folder: &Path, info: &str, members: &[(&str, f64)]) -> PathBuf {
    let (set, count) = (folder.join("Derived"), members.len());
    fs::create_dir_all(&set).unwrap();
    fs::write(set.join("Derived.info"), format!("SetIndex: {ID}\nNumMembers: {count}\n{info}"))
        .unwrap();
    let grid = fs::read_to_string(pypi::pdf_dir().join("NNPDF23_lo_as_0130_qed_0000.dat")).unwrap();
    let lines = grid.lines().collect_vec();
    let flavors = lines[5].split_whitespace().collect_vec();
    let gluon = flavors.iter().position(|code| ["0", "21"].contains(code)).unwrap();
    for (member, (keys, factor)) in members.iter().enumerate() {
        let row = |line: &&str| {
            let mut words = line.split_whitespace().map(String::from).collect_vec();
            if let Some(value) = words.get_mut(gluon) {
                *value = (factor * value.parse::<f64>().unwrap()).to_string();
            }
            words.join(" ")
        };
        let text =
            format!("{keys}{}\n{}\n", lines[..6].join("\n"), lines[6..].iter().map(row).join("\n"));
        fs::write(set.join(format!("Derived_{member:04}.dat")), text).unwrap();
    }
    set
}
