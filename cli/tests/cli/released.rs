//! What users stored with a release still opens.

use std::fs;
use std::path::Path;

use cfqcd_formats::text;
use itertools::Itertools;
use serde_json::Value;

use crate::running::{assert_close, reference};
use crate::runs::{Folder, assert_refused, stated_and_largest_weight};

const FIRST: &str = "41d36da";
const SECOND: &str = "dfb12e7";

/// A working folder with the files of a release, unpacked.
fn released(commit: &str) -> Folder {
    fn unpack(from: &Path, to: &Path) {
        fs::create_dir_all(to).unwrap();
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            let name = entry.file_name().into_string().unwrap();
            let copy = to.join(name.trim_end_matches(".gz"));
            match entry.path().is_dir() {
                true => unpack(&entry.path(), &copy),
                false => fs::write(copy, text::read(&entry.path(), 1 << 30).unwrap()).unwrap(),
            }
        }
    }
    let folder = Folder::new();
    let releases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released");
    unpack(&releases.join(commit), &folder.path(""));
    folder
}

fn stored(folder: &Folder, name: &str) -> Value {
    serde_json::from_slice(&folder.read(name)).unwrap()
}

fn number(result: &Value, key: &str) -> f64 {
    result[key].as_f64().unwrap()
}

#[track_caller]
fn assert_agree(a: &Value, b: &Value) {
    let error = number(a, "error_pb").hypot(number(b, "error_pb"));
    assert!((number(a, "sigma_pb") - number(b, "sigma_pb")).abs() < 4.0 * error, "{a}\n{b}");
}

/// Asserts that `merged` is the mean of `parts`, weighted by their points.
#[track_caller]
fn assert_joins(merged: &Value, parts: &[Value]) {
    let points: f64 = parts.iter().map(|part| number(part, "points")).sum();
    let sum: f64 = parts.iter().map(|part| number(part, "points") * number(part, "sigma_pb")).sum();
    assert_eq!(number(merged, "points"), points);
    assert!((number(merged, "sigma_pb") * points / sum - 1.0).abs() < 1e-12);
}

/// The text of each event in a file.
fn events(folder: &Folder, name: &str) -> Vec<String> {
    let file = String::from_utf8(folder.read(name)).unwrap();
    let event = |rest: &str| rest.split("</event>").next().unwrap().to_owned();
    file.split("<event>\n").skip(1).map(event).collect()
}

#[test]
fn the_card_runs_and_its_results_merge_with_a_new_shard() {
    for folder in [FIRST, SECOND].map(released) {
        let [first, second] = ["result-1.json", "result-2.json"].map(|name| stored(&folder, name));
        let both = folder.json("merge result-1.json result-2.json");
        assert_agree(&folder.json("xsec card.yaml"), &both);
        let new =
            folder.json("xsec card.yaml --adaptation adaptation.json --shard 3/3 --out new.json");
        assert_agree(&new, &both);
        let parts = [first, second, new];
        assert_joins(&both, &parts[..2]);
        for files in
            ["result-1.json result-2.json new.json", "new.json result-2.json result-1.json"]
        {
            let merged = folder.json(&format!("merge {files} --histograms plots"));
            assert_joins(&merged, &parts);
            let leptons = folder.path("plots/met.csv").exists();
            let table = folder.text(if leptons { "plots/met.csv" } else { "plots/pt_1.csv" });
            let sigma = |row: &str| row.split(',').nth(2).unwrap().parse::<f64>().unwrap();
            let sum: f64 = table.lines().skip(1).map(sigma).sum();
            assert!((sum / number(&merged, "sigma_pb") - 1.0).abs() < 1e-10);
        }
    }
}

#[test]
fn the_event_files_merge_with_a_new_shard() {
    for folder in [FIRST, SECOND].map(released) {
        let new = folder.json("events card.yaml -n 10 --shard 3/3 --out new.lhe");
        // Each shard of events has the cross section of the same shard of results.
        let parts = [stored(&folder, "result-1.json"), stored(&folder, "result-2.json"), new];
        assert_joins(&folder.json("merge events-1.lhe events-2.lhe --out two.lhe"), &parts[..2]);
        assert_joins(&folder.json("merge two.lhe new.lhe --out all.lhe"), &parts);
        let particles = |name| {
            let after_weight = |event: String| {
                let (particles, _) = event.split_once("<rwgt>").unwrap_or((&event, ""));
                particles.splitn(4, ' ').last().unwrap().to_owned()
            };
            events(&folder, name).into_iter().map(after_weight).collect::<Vec<_>>()
        };
        let expected = ["events-1.lhe", "events-2.lhe", "new.lhe"].map(particles).concat();
        assert_eq!(particles("all.lhe"), expected);
    }
}

#[test]
fn the_checkpoint_of_a_cross_section_keeps_its_points() {
    // Each with the name that its release gives the checkpoint of this card by default.
    let files = [
        (FIRST, "xsec.checkpoint", "cfqcd-e0ad91ce"),
        (SECOND, "finished.checkpoint", "cfqcd-3693af0b"),
    ];
    for (commit, file, name) in files {
        let folder = released(commit);
        let tally = stored(&folder, file)["integration"]["tally"].clone();
        let line = format!("xsec card.yaml --checkpoint {file} --resume");
        let kept = folder.json(&line);
        let sum: f64 = tally["channels"].as_array().unwrap().iter().map(|c| number(c, "sum")).sum();
        assert_eq!(kept["points"], tally["points"]);
        assert!((number(&kept, "sigma_pb") * number(&tally, "points") / sum - 1.0).abs() < 1e-12);
        fs::copy(folder.path(file), folder.path(&format!("{name}.checkpoint"))).unwrap();
        assert_eq!(folder.json("xsec card.yaml --resume"), kept);
        let finer = folder.json(&format!("{line} --precision 0.003"));
        assert!(number(&finer, "points") > number(&kept, "points"));
        assert_agree(&finer, &kept);
    }
}

#[test]
fn the_checkpoint_of_a_training_goes_on() {
    let folder = released(SECOND);
    let result = folder.json("xsec card.yaml --checkpoint xsec.checkpoint --resume");
    assert_agree(&result, &folder.json("merge result-1.json result-2.json"));
}

#[test]
fn the_interrupted_event_file_ends_with_its_first_events_unchanged() {
    for (commit, written, wanted) in [(FIRST, 91, 600), (SECOND, 226, 3000)] {
        let folder = released(commit);
        let first = events(&folder, "cut.lhe.part");
        assert_eq!(first.len(), written);
        folder.json(&format!("events slow.yaml -n {wanted} --out cut.lhe --resume"));
        let all = events(&folder, "cut.lhe");
        assert_eq!((all.len(), &all[..written]), (wanted, &first[..]));
        assert_eq!(folder.json("merge cut.lhe --out copy.lhe")["events"], wanted);
    }
}

#[test]
fn interrupted_weighted_events_end_in_a_file_that_states_its_largest_weight() {
    let folder = released(FIRST);
    let first = events(&folder, "weighted.lhe.part");
    // The release kept the unfinished file beside a link, and not beside its target.
    std::os::unix::fs::symlink("target.lhe", folder.path("weighted.lhe")).unwrap();
    let card = "--process gg_5g --sqrt-s 500 --pt-min 60 --dr-min 1.2 --sum exact --precision 0.1";
    folder.json(&format!("events {card} -n 1000 --weighted --out weighted.lhe --resume"));
    let all = events(&folder, "target.lhe");
    assert!(!first.is_empty() && all.len() == 1000 && all.starts_with(&first));
    let [stated, largest] = stated_and_largest_weight(&folder.text("target.lhe"));
    assert_eq!(stated, largest);
}

#[test]
fn the_bias_in_the_histograms_of_two_jets_is_taken_out() {
    let folder = released(FIRST);
    folder.json("merge dijets.json --histograms plots");
    let sums = &stored(&folder, "dijets.json")["histogram_sums"]["histograms"];
    assert_ne!(sums[2]["sums"], sums[3]["sums"]);
    let table = folder.text("plots/eta_1.csv");
    assert_eq!(table, folder.text("plots/eta_2.csv"));
    let bin = |edges: &str| {
        let row = table.lines().find_map(|row| row.strip_prefix(edges)).unwrap();
        row.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>()
    };
    let (forward, backward) = (bin("0.5,1,"), bin("-1,-0.5,"));
    assert!((forward[0] - backward[0]).abs() < 4.0 * forward[1].hypot(backward[1]));
}

#[test]
fn the_model_evaluates_and_is_the_built_in_one_to_a_run() {
    let folder = released(FIRST);
    fs::write(folder.path("point"), "250 0 0 250\n250 0 0 -250\n250 250 0 0\n250 -250 0 0\n")
        .unwrap();
    let values = folder.json("eval ud_ud --points point --model model");
    // At right angles, 4/9 g⁴ (s² + u²)/t² is 20/9 g⁴.
    let expected = 20.0 / 9.0 * (4.0 * std::f64::consts::PI * 0.118).powi(2);
    assert!((values["values"][0].as_f64().unwrap() / expected - 1.0).abs() < 1e-12);

    let line = "xsec --process gg_ttx --sqrt-s 1000 --shard";
    let parts = ["1/2 --out a.json --model model", "2/2 --out b.json"];
    let parts = parts.map(|part| folder.json(&format!("{line} {part}")));
    assert_joins(&folder.json("merge a.json b.json"), &parts);
}

#[test]
fn the_model_with_formulas_evaluates_and_is_the_built_in_one_to_a_run() {
    let folder = released(SECOND);
    let (points, expected) = reference("electroweak/gg_hggg", "value");
    let rows = points.iter().map(|point| point.as_flattened().iter().join(" ")).join("\n");
    folder.write("points", &rows);
    let values = folder.json("eval gg_hggg --points points --model model");
    let values: Vec<f64> = serde_json::from_value(values["values"].clone()).unwrap();
    assert_close(&values, &expected, 1e-9);

    let new = folder.json("xsec card.yaml --model model --shard 3/3 --out new.json");
    let parts = [stored(&folder, "result-1.json"), new];
    assert_joins(&folder.json("merge result-1.json new.json"), &parts);
}

#[test]
fn a_stored_result_is_told_from_one_with_other_couplings() {
    let folder = released(SECOND);
    folder.json("xsec card.yaml --parameter AEWM1=130 --shard 3/3 --out new.json");
    assert_refused(&folder.run("merge result-1.json new.json"), "different card or model");
}
