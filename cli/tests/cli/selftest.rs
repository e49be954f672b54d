//! `cfqcd selftest`

use std::fs;

use cfqcd_runtime::Reference;
use serde_json::Value;

use crate::cfqcd;

#[test]
fn every_reference_file_is_embedded() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../runtime/reference");
    let files = ["", "electroweak", "lines", "zprime", "ufo"]
        .map(|inner| fs::read_dir(format!("{folder}/{inner}")).unwrap());
    let files = files.into_iter().flatten();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> =
        names.filter_map(|name| name.strip_suffix(".json").map(String::from)).collect();
    let mut embedded: Vec<_> = Reference::all().iter().map(|r| r.name().to_owned()).collect();
    names.sort();
    embedded.sort();
    assert_eq!(embedded, names);
}

#[test]
fn this_machine_passes() {
    let run = cfqcd().args(["selftest", "--json"]).assert().success();
    let report: Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
    assert_eq!(report["passed"], true);
    assert_eq!(report["references"][0]["values"], 36);
    assert_eq!(report["batches"][0]["points"], 100_003);
    assert!(report["batches"][0]["points_per_second"].as_f64().unwrap() > 0.0);
}

#[test]
fn a_wrong_coupling_fails() {
    let model = tempfile::tempdir().unwrap();
    let arguments = ["model", "--lines", "7", "--quarks", "u,t", "--out"];
    cfqcd().args(arguments).arg(model.path()).assert().success();
    let path = model.path().join("couplings.yaml");
    let couplings = fs::read_to_string(&path).unwrap();
    let couplings = couplings.replace("0.7071067811865476", "0.7071068518972257");
    fs::write(path, couplings.replace("0.23570226039551587", "0.2357022839657419")).unwrap();

    let run = cfqcd().arg("selftest").arg("--model").arg(model.path()).assert().code(1);
    let report = String::from_utf8_lossy(&run.get_output().stdout);
    assert!(report.contains("FAILED g g > g g: 36 reference values"), "{report}");
}
