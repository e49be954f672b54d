//! The values in `reference/`, which were computed outside the project.

use cfqcd_runtime::{Abelian, Colors, Helicities, MatrixElement, Momentum, Options, Process};
use serde_json::Value;

/// Checks every value of each file whose process is `wanted`, and gives their number.
pub fn check(options: &Options, wanted: impl Fn(&Process) -> bool) -> usize {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/reference");
    let mut count = 0;
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().unwrap() != "json" {
            continue;
        }
        let file: Value = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
        let process: Process = file["process"].as_str().unwrap().parse().unwrap();
        if wanted(&process) {
            for point in file["points"].as_array().unwrap() {
                count += check_point(&process, options, point);
            }
        }
    }
    count
}

fn check_point(process: &Process, options: &Options, point: &Value) -> usize {
    let momenta: Vec<Momentum> = serde_json::from_value(point["momenta"].clone()).unwrap();
    let parts = ["helicities", "colors"].map(|key| point[key].as_array());
    let mut count = 0;
    for part in parts.into_iter().flatten().flatten().chain([point]) {
        let helicities = part["helicity"]
            .as_str()
            .map(|h| Helicities::parse(process, h).unwrap());
        let colors = part["color"]
            .as_str()
            .map(|c| Colors::parse(process, c).unwrap());
        for (key, abelian) in ["abelian_0", "abelian_1", "value"]
            .into_iter()
            .zip(Abelian::ALL)
        {
            let Some(expected) = part[key].as_f64() else {
                continue;
            };
            let mut options = options.clone();
            options.abelian = abelian;
            let element = MatrixElement::new(process, &options).unwrap();
            let found = element.evaluate_part(&momenta, helicities, colors).unwrap()[0];
            let allowed = match expected {
                0.0 => 1e-12 * part["value"].as_f64().unwrap(),
                _ if key != "value" || point["kind"] == "collinear" => 1e-8 * expected,
                _ => 1e-10 * expected,
            };
            let (kind, h, c) = (&point["kind"], &part["helicity"], &part["color"]);
            assert!(
                (found - expected).abs() <= allowed,
                "{process}, {kind}, {h}, {c}, {key}: {found:e}, not {expected:e}"
            );
            count += 1;
        }
    }
    count
}

#[test]
fn every_value_holds() {
    assert_eq!(check(&Options::default(), |_| true), 824);
}
