//! `cfqcd diagrams --out`

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::cfqcd;

/// The paths of the pictures in `folder`, from there.
fn pictures(folder: &Path) -> BTreeSet<String> {
    let classes = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = classes.filter(|path| path.is_dir()).flat_map(|class| fs::read_dir(class).unwrap());
    let relative = |path: &Path| path.strip_prefix(folder).unwrap().display().to_string();
    files.map(|file| relative(&file.unwrap().path())).collect()
}

#[test]
fn the_page_links_every_picture() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = cfqcd();
    let run = command
        .args(["diagrams", "uux_gg", "--json", "--out"])
        .arg(folder.path())
        .assert()
        .success();
    let report: Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
    // With none, one and two Abelian gluons; each class has two diagrams.
    assert_eq!((&report["class_count"], &report["diagram_count"]), (&3.into(), &6.into()));

    let page = fs::read_to_string(report["page"].as_str().unwrap()).unwrap();
    let links = page.split('"').filter(|text| text.ends_with(".svg") || text.ends_with(".dot"));
    let links: BTreeSet<_> = links.map(String::from).collect();
    assert_eq!(links, pictures(folder.path()));
    assert_eq!(links.len(), 2 * (3 + 6));
    assert!(page.contains("<code>u1 u3~ > g32 g21</code>"));
    assert!(page.contains("href=\"#u1u3x_g32g21\"") && page.contains("id=\"u1u3x_g32g21\""));
}

#[test]
fn the_picture_in_the_docs_is_current() {
    let folder = tempfile::tempdir().unwrap();
    let arguments = ["diagrams", "u1 d2 > u4 d1 g43 g32 g0", "--out"];
    cfqcd().args(arguments).arg(folder.path()).assert().success();
    let drawn = |file: &String| fs::read_to_string(folder.path().join(file)).unwrap();
    let shown =
        fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/diagram.svg")).unwrap();
    assert!(pictures(folder.path()).iter().any(|file| drawn(file) == shown));
}

#[test]
fn too_many_diagrams_are_refused_before_any_is_drawn() {
    let folder = tempfile::tempdir().unwrap();
    let run = cfqcd().args(["diagrams", "uux_8g", "--out"]).arg(folder.path()).assert().code(1);
    assert!(String::from_utf8_lossy(&run.get_output().stderr).contains("over 50000 diagrams"));
    assert_eq!(fs::read_dir(folder).unwrap().count(), 0);
}

#[test]
fn signs_and_orders_stay_out_of_the_file_names() {
    let folder = tempfile::tempdir().unwrap();
    cfqcd()
        .args(["diagrams", "u u~ > e+ e- / z QED<3", "--out"])
        .arg(folder.path())
        .assert()
        .success();
    let page = fs::read_to_string(folder.path().join("index.html")).unwrap();
    assert!(page.contains("<code>u1 u1~ > e+ e- / z QED&lt;3</code>"));
    let svg = fs::read_to_string(folder.path().join("u1u1x_epem/flow.svg")).unwrap();
    assert!(svg.contains("QED&lt;3</title>"));
}
