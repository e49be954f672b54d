//! The flags and the JSON keys of the releases, from `../released/commands.txt`.

use serde_json::Value;

use crate::cfqcd;
use crate::runs::PDFS;

const POINT: &str = "250 0 0 250  250 0 0 -250  250 250 0 0  250 -250 0 0\n";

/// Each command line, with the keys below it.
fn commands() -> Vec<(&'static str, Vec<&'static str>)> {
    let mut commands: Vec<(&str, Vec<&str>)> = Vec::new();
    for line in include_str!("../released/commands.txt").lines() {
        if line.starts_with(' ') {
            for key in line.split_whitespace() {
                let like = commands.iter().find(|(command, _)| command.starts_with(key));
                let keys = like.map_or(vec![key], |(_, keys)| keys.clone());
                commands.last_mut().unwrap().1.extend(keys);
            }
        } else if !line.is_empty() && !line.starts_with('#') {
            commands.push((line, Vec::new()));
        }
    }
    commands
}

/// Splits at blanks, except between double quotes.
fn words(line: &str) -> Vec<&str> {
    let parts = line.split('"').enumerate();
    let words = parts.flat_map(|(place, part)| match place % 2 {
        0 => part.split_whitespace().collect(),
        _ => vec![part],
    });
    words.collect()
}

fn is_a(value: &Value, kind: &str) -> bool {
    match kind {
        "text" => value.is_string(),
        "number" => value.is_number(),
        "integer" => value.is_i64(),
        "flag" => value.is_boolean(),
        "list" => value.is_array(),
        "object" => value.is_object(),
        _ => kind == "any",
    }
}

#[test]
fn every_released_flag_works_and_every_key_is_there() {
    let folder = tempfile::tempdir().unwrap();
    let card = "process: u d > u d\nsqrt_s: 500\ncuts: {pt_min: 50}\n";
    std::fs::write(folder.path().join("card.yaml"), card).unwrap();
    std::fs::write(folder.path().join("points.txt"), POINT).unwrap();
    std::fs::create_dir(folder.path().join("run")).unwrap();
    std::fs::write(folder.path().join("run/proc_card.dat"), "generate p p > t t~\n").unwrap();
    std::fs::write(folder.path().join("run/run_card.dat"), "100 = nevents\n1 = no_such_key\n")
        .unwrap();
    for (line, keys) in commands() {
        let (mut command, mut words) = (cfqcd(), words(line));
        if let Some((variable, value)) = words[0].split_once('=') {
            command.env(variable, value);
            words.remove(0);
        }
        command.args(words).args((!keys.is_empty()).then_some("--json"));
        let output = command
            .env("LHAPDF_DATA_PATH", PDFS)
            .current_dir(&folder)
            .write_stdin(POINT)
            .output()
            .unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        let json: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        for key in keys {
            let (pointer, kind) = key.split_once(':').unwrap();
            let found = json.pointer(pointer);
            assert!(found.is_some_and(|value| is_a(value, kind)), "{line}: {key} is {found:?}");
        }
    }
    let written = "model/particles.dat model/interactions.dat model/couplings.yaml \
        pictures/index.html source/kernel.rs source/kernel.cu source/process.yaml \
        lib/libcfqcd_ud_ud.so lib/libcfqcd_ud_ud.a lib/cfqcd_ud_ud.h lib/cfqcd_ud_ud.f90 \
        lib/cfqcd_ud_ud.pc h/pt_1.csv h/pt_1.svg h/eta_2.csv h/ht.csv h/dr_12.csv all.json all.lhe";
    for file in written.split(' ') {
        assert!(folder.path().join(file).is_file(), "{file}");
    }
}
