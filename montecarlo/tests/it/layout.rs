//! The folders of the crate depend on each other one way.

use std::fs;
use std::path::Path;

fn text(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| text(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

#[test]
fn each_folder_uses_only_those_that_are_declared_before_it() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = text(&source.join("lib.rs"));
    let folders: Vec<_> =
        root.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    assert_eq!(folders.last(), Some(&"run"));
    for (index, folder) in folders.iter().enumerate() {
        for path in text(&source.join(folder)).split("crate::").skip(1) {
            let used = path.split(|c: char| !c.is_alphabetic() && c != '_').next().unwrap();
            assert!(folders[..=index].contains(&used), "{folder} uses {used}");
        }
    }
}
