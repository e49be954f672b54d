//! Running the program and reading what it says.

use std::ffi::OsStr;

use cfqcd_runtime::Momentum;
use serde_json::Value;

use crate::cfqcd;

/// The example points of `uu_uuggg`.
pub const POINTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/uu_uuggg.txt");

/// MadGraph's values at those points.
pub fn madgraph_values() -> Vec<f64> {
    let text = std::fs::read_to_string(POINTS).unwrap();
    let values = text.lines().filter_map(|line| line.split_once("MadGraph gives "));
    values.map(|(_, value)| value.trim_end_matches('.').parse().unwrap()).collect()
}

/// The folder of the reference values.
pub const REFERENCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../runtime/reference");

/// The points of a reference file that have `key`, and its values.
pub fn reference(name: &str, key: &str) -> (Vec<Vec<Momentum>>, Vec<f64>) {
    let path = format!("{REFERENCES}/{name}.json");
    let file: Value = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
    let read = |point: &Value| {
        let momenta: Vec<Momentum> = serde_json::from_value(point["momenta"].clone()).unwrap();
        Some((momenta, point[key].as_f64()?))
    };
    file["points"].as_array().unwrap().iter().filter_map(read).unzip()
}

/// The stdout of a run that succeeds and has nothing to say on stderr.
pub fn stdout(arguments: &[impl AsRef<OsStr>]) -> String {
    let run = cfqcd().args(arguments).assert().success().stderr("");
    String::from_utf8(run.get_output().stdout.clone()).unwrap()
}

pub fn json(arguments: &[&str]) -> Value {
    serde_json::from_str(&stdout(&[arguments, &["--json"]].concat())).unwrap()
}

pub fn numbers(text: &str) -> Vec<f64> {
    text.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

/// Checks that a run fails without a panic or a result, and names this cause.
#[track_caller]
pub fn assert_refused(command: &mut assert_cmd::Command, cause: &str) {
    let output = command.output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(matches!(output.status.code(), Some(1 | 2)) && output.stdout.is_empty(), "{output:?}");
    assert!(said.contains(cause), "expected {cause:?} in: {said}");
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance * b.abs();
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(close),
        "{found:?}, not {expected:?}"
    );
}
