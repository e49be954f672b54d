//! `cfqcd xsec`

use serde_json::Value;

use crate::runs::{Folder, assert_refused, json};

#[test]
fn prints_the_result_and_its_subprocesses_and_leaves_only_what_was_asked_for() {
    let folder = Folder::new();
    let output = folder.run("xsec card.yaml --out result.json --histograms plots");
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.starts_with("u g > j j j: σ = ("), "{text}");
    for subprocess in ["u g > g g u ", "u g > d d~ u ", "u g > u u u~ "] {
        assert!(text.contains(subprocess), "{text}");
    }
    let saved: Value = serde_json::from_slice(&folder.read("result.json")).unwrap();
    assert_eq!(saved, folder.json("xsec card.yaml --threads 3"));
    assert_ne!(saved["sigma_pb"], folder.json("xsec card.yaml --seed 2")["sigma_pb"]);
    assert_eq!(folder.files(), ["card.yaml", "plots", "result.json"]);
    assert!(
        folder.read("plots/pt_1.csv").starts_with(b"low,high")
            && !folder.read("plots/ht.svg").is_empty()
    );
}

#[test]
fn an_interrupted_or_killed_run_resumes_to_the_same_digits() {
    for signal in ["INT", "KILL"] {
        let folder = Folder::new();
        folder.json("xsec card.yaml --save-adaptation grids");
        let line = "xsec card.yaml --adaptation grids --threads 1";
        let has_points = || {
            let name = folder.files().into_iter().find(|name| name.ends_with(".checkpoint"));
            let state =
                name.and_then(|name| serde_json::from_slice::<Value>(&folder.read(&name)).ok());
            state.is_some_and(|state| state["integration"]["tally"]["points"] != 0)
        };
        let output =
            folder.interrupt(&format!("{line} --precision 1e-5 --json"), signal, has_points);
        if signal == "INT" {
            assert_eq!(output.status.code(), Some(130));
            assert_refused(&output, "--resume");
            let so_far: Value = serde_json::from_slice(&output.stdout).unwrap();
            assert!(so_far["complete"] == false && so_far["sigma_pb"].as_f64().unwrap() > 0.0);
        }
        // A loose precision is met at once, by the points of the checkpoint.
        let name = folder.files().into_iter().find(|name| name.ends_with(".checkpoint")).unwrap();
        let kept = folder.json(&format!("{line} --precision 0.5 --resume --checkpoint {name}"));
        assert!(kept["points"].as_u64().unwrap() > 10_000);
        let precision =
            0.9 * kept["error_pb"].as_f64().unwrap() / kept["sigma_pb"].as_f64().unwrap();
        let line = format!("{line} --precision {precision}");
        assert_eq!(folder.json(&format!("{line} --resume")), folder.json(&line));
        assert!(!folder.path(&name).exists());
    }
}

#[test]
fn bad_requests_are_refused_before_the_run() {
    let folder = Folder::new();
    folder.json("xsec card.yaml --save-adaptation grids");
    for (options, cause) in [
        ("--shard 0/4", "from 1 to N"),
        ("--shard 5/4", "from 1 to N"),
        ("--resume", "there is no checkpoint"),
        ("--adaptation grids --pt-min 40", "different card"),
        ("--adaptation card.yaml", "no intact cfqcd adaptation"),
        ("--out missing/result.json", "missing/result.json"),
        ("--out card.yaml", "is the card"),
        ("--checkpoint card.yaml", "is the card"),
        ("--checkpoint grids", "is no checkpoint"),
        ("--dr-min 0", "infinite"),
    ] {
        assert_refused(&folder.run(&format!("xsec card.yaml --precision 1e-5 {options}")), cause);
    }
    assert_eq!(folder.files(), ["card.yaml", "grids"]);
}

#[test]
fn a_process_can_stand_in_place_of_the_card() {
    let folder = Folder::new();
    let expected = folder.json("xsec --process gg_ttx --sqrt-s 1000");
    assert_eq!(folder.json("xsec gg_ttx --sqrt-s 1000"), expected);
    let mut spaced = folder.command(&[], "events -n 1 --out t.lhe --sqrt-s 1000");
    spaced.arg("g g > t t~");
    assert_eq!(json(spaced)["sigma_pb"], expected["sigma_pb"]);
}

#[test]
fn the_jets_of_the_histograms_follow_the_masses_of_the_model() {
    let folder = Folder::new();
    folder.json("model --lines 5 --quarks b --out heavy");
    let particles = String::from_utf8(folder.read("heavy/particles.dat")).unwrap();
    let particles = particles.replace("F  S  ZERO ", "F  S  4.7  ");
    std::fs::write(folder.path("heavy/particles.dat"), particles).unwrap();
    let line = "xsec gg_bbxg --sqrt-s 200 --pt-min 20 --precision 0.05";
    let histograms = |option| folder.json(&format!("{line} {option}"))["histogram_sums"].clone();
    let by_model = histograms("--model heavy");
    // p_T, η and H_T of one jet.
    assert_eq!(by_model["histograms"].as_array().unwrap().len(), 3);
    assert_eq!(by_model, histograms("--mass b=4.7"));
}
