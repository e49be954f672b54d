//! `cfqcd merge`

use std::fs;
use std::process::Output;

use cfqcd_formats::text;
use serde_json::Value;
use tempfile::TempDir;

const CARD: &str = "--process uux_ddx --sqrt-s 1000 --eta-max 2";

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn run(&self, line: &str) -> Output {
        let mut cfqcd = crate::cfqcd();
        cfqcd.args(line.split(' ')).arg("--json");
        cfqcd.current_dir(&self.0).output().unwrap()
    }

    /// σ, its error and its points.
    fn result(&self, line: &str) -> [f64; 3] {
        let output = self.run(line);
        assert!(output.status.success(), "{line}: {output:?}");
        let result: Value = serde_json::from_slice(&output.stdout).unwrap();
        ["sigma_pb", "error_pb", "points"].map(|key| result[key].as_f64().unwrap())
    }

    fn refuses(&self, line: &str, cause: &str) {
        let output = self.run(line);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && message.contains(cause), "{line}: {message}");
    }

    /// The weight and the particles of each event.
    fn events(&self, name: &str) -> Vec<(f64, String)> {
        let file = text::read(&self.0.path().join(name), 1 << 30).unwrap();
        let event = |event: &str| {
            let (first, rest) = event.split_once('\n').unwrap();
            let weight = first.split(' ').nth(2).unwrap().parse().unwrap();
            (weight, rest.split("</event>").next().unwrap().into())
        };
        file.split("<event>\n").skip(1).map(event).collect()
    }
}

fn assert_close(a: f64, b: f64) {
    assert!((a / b - 1.0).abs() < 1e-12, "{a} {b}");
}

#[test]
fn unequal_shards_join_into_events_of_one_weight() {
    let folder = Folder::new();
    let [a, b] = [
        "-n 30 --shard 1/3 --out a.lhe --precision 0.01",
        "-n 70 --shard 2/3 --out b.lhe.gz --precision 0.0001",
    ]
    .map(|part| folder.result(&format!("events {CARD} {part}")));
    assert!(a[0] != b[0] && a[2] != b[2]);
    let [sigma, error, points] = folder.result("merge a.lhe b.lhe.gz --out ab.lhe.gz");
    assert_close(sigma, (a[0] * a[2] + b[0] * b[2]) / points);
    assert_close(error, (a[1] * a[2]).hypot(b[1] * b[2]) / (a[2] + b[2]));
    let expected = [folder.events("a.lhe"), folder.events("b.lhe.gz")].concat();
    let merged = folder.events("ab.lhe.gz");
    assert_eq!(merged.len(), 100);
    for ((weight, particles), (_, expected)) in merged.into_iter().zip(expected) {
        assert_close(weight, sigma);
        assert_eq!(particles, expected);
    }

    // Merging in two steps is merging at once, and another seed is as good as another shard.
    folder.result(&format!("events {CARD} -n 5 --seed 2 --out c.lhe"));
    let in_steps = folder.result("merge ab.lhe.gz c.lhe --out abc.lhe");
    assert_close(in_steps[0], folder.result("merge c.lhe a.lhe b.lhe.gz --out cab.lhe")[0]);
    folder.refuses("merge abc.lhe b.lhe.gz --out twice.lhe", "repeats shard 2/3");
}

#[test]
fn weighted_events_keep_their_weights() {
    let folder = Folder::new();
    for part in ["1/2 --out a.lhe", "2/2 --out b.lhe"] {
        folder.result(&format!("events {CARD} -n 20 --weighted --shard {part}"));
    }
    folder.result("merge a.lhe b.lhe --out ab.lhe");
    assert_eq!(folder.events("ab.lhe"), [folder.events("a.lhe"), folder.events("b.lhe")].concat());
    let file = fs::read_to_string(folder.0.path().join("ab.lhe")).unwrap();
    let [stated, largest] = crate::runs::stated_and_largest_weight(&file);
    assert_eq!(stated, largest);
}

#[test]
fn results_join_by_their_points() {
    let folder = Folder::new();
    let [a, b] = ["1/2 --out a.json", "2/2 --out b.json"]
        .map(|part| folder.result(&format!("xsec {CARD} --shard {part}")));
    let [sigma, error, points] =
        folder.result("merge a.json b.json --out ab.json --histograms plots");
    assert_close(sigma, (a[0] * a[2] + b[0] * b[2]) / points);
    assert!(error < a[1].min(b[1]) && folder.0.path().join("plots/pt_1.svg").exists());
    folder.refuses("merge ab.json a.json", "repeats shard 1/2");
}

#[test]
fn a_refusal_leaves_the_earlier_file() {
    let folder = Folder::new();
    let path = |name| folder.0.path().join(name);
    for part in [
        "--shard 1/2 --out a.lhe",
        "--shard 2/2 --out b.lhe",
        "--shard 2/2 --out cut.lhe --pt-min 50",
        "--shard 2/2 --out weighted.lhe --weighted",
    ] {
        folder.result(&format!("events {CARD} -n 10 {part}"));
    }
    let whole = fs::read_to_string(path("b.lhe")).unwrap();
    for (name, text) in [
        ("out.lhe", "earlier"),
        ("short.lhe", whole.trim_end().trim_end_matches("</LesHouchesEvents>")),
        ("joined.lhe", &whole.repeat(2)),
        ("newer.lhe", &whole.replace("format=\"1\"", "format=\"2\"")),
        ("foreign.lhe", "<LesHouchesEvents>\n<init>\n</init>\n</LesHouchesEvents>\n"),
        ("result.json", "{}"),
    ] {
        fs::write(path(name), text).unwrap();
    }
    for (second, cause) in [
        ("a.lhe", "repeats shard 1/2"),
        ("cut.lhe", "different card"),
        ("weighted.lhe", "weighted events"),
        ("short.lhe", "cut off"),
        ("joined.lhe", "expected the end of the file"),
        ("newer.lhe", "upgrade cfqcd"),
        ("foreign.lhe", "not an event file of cfqcd"),
        ("result.json", "separately"),
    ] {
        folder.refuses(&format!("merge a.lhe {second} --out out.lhe"), cause);
        assert_eq!(fs::read_to_string(path("out.lhe")).unwrap(), "earlier");
        assert!(!path("out.lhe.part").exists());
    }
}
