//! Threads, interruptions and shards.

use std::fs;
use std::ops::ControlFlow;

use cfqcd_montecarlo::{Checkpoint, CrossSection, Driver, Progress, Run, Stage, Task, merge};
use tempfile::tempdir;

use crate::runs::{assert_agrees, cross_section, drive, events, integrate, lhc, run};

fn three_jets() -> String {
    format!("process: pp_3j, precision: 0.002, {}", lhc())
}

#[test]
fn threads_change_no_digit() {
    let folder = tempdir().unwrap();
    let out = folder.path().join("events.lhe");
    for sum in ["exact", "sampled"] {
        let outcomes = [1, 2, 7].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let card = format!("process: pp_3j, sum: {sum}, {}", lhc());
            let events = pool.install(|| drive(&run(&card), events(&out, 5000, false))).unwrap();
            (events.to_json(), fs::read(&out).unwrap())
        });
        assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]));
    }
}

#[test]
fn a_run_that_stops_at_every_step_gives_the_same_file() {
    let folder = tempdir().unwrap();
    let out = folder.path().join("events.lhe");
    let (mut run, task) = (run(&three_jets()), events(&out, 20_000, false));
    let expected = drive(&run, task.clone()).unwrap().to_json();
    let file = fs::read(&out).unwrap();
    fs::write(&out, "an earlier file").unwrap();

    run.checkpoint = Checkpoint::Default;
    let mut stages = Vec::new();
    let events = loop {
        let mut steps = 0..1;
        let one_step = |progress: &Progress| {
            stages.push(progress.stage);
            steps.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()))
        };
        let events = Driver::new(&run, task.clone()).unwrap().drive(one_step).unwrap();
        if events.complete {
            break events;
        }
        assert_eq!(fs::read_to_string(&out).unwrap(), "an earlier file");
        run.resume = true;
    };
    stages.dedup();
    assert_eq!(stages, [Stage::Adapting, Stage::Integrating, Stage::Surveying, Stage::Generating]);
    assert_eq!(events.to_json(), expected);
    assert!(fs::read(&out).unwrap() == file);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn shards_add_up_to_the_whole() {
    // So fine that each shard needs more than the least points of any run.
    let card = format!("process: pp_3j, precision: 0.001, {}", lhc());
    let folder = tempdir().unwrap();
    let grids = folder.path().join("grids.json");
    drive(&run(&card), Task::Adaptation { out: grids.clone() }).unwrap();
    let shard = |index: u32, saved: bool, out| {
        let mut run = run(&card);
        run.shard = format!("{index}/3").parse().unwrap();
        run.adaptation = saved.then(|| grids.clone());
        drive(&run, Task::CrossSection { out }).unwrap()
    };
    assert_eq!(shard(2, true, None).to_json(), shard(2, false, None).to_json());
    let paths = [1, 2, 3].map(|index| {
        let path = folder.path().join(format!("{index}.json"));
        shard(index, true, Some(path.clone()));
        path
    });
    let total = folder.path().join("total.json");
    merge(&paths, Some(&total), None).unwrap();
    let merged = CrossSection::load(&total).unwrap();
    let parts = paths.each_ref().map(|path| CrossSection::load(path).unwrap());
    assert!(parts[0].sigma_pb != parts[1].sigma_pb);
    assert_eq!(merged.points, parts.iter().map(|part| part.points).sum::<u64>());
    assert!(merged.error_pb / merged.sigma_pb < 0.001005);
    let whole = integrate(&card);
    // The shards share the work of the whole.
    assert!((merged.points as f64 / whole.points as f64 - 1.0).abs() < 0.1);
    assert_agrees(&merged, whole.sigma_pb, whole.error_pb);
    for histogram in merged.histograms().iter() {
        let sum: f64 = histogram.bins().map(|bin| bin.sigma).sum();
        assert!((sum / merged.sigma_pb - 1.0).abs() < 1e-10);
    }
}

#[test]
fn foreign_and_damaged_checkpoints_are_refused() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("checkpoint");
    let keeping = |card: &str, resume| {
        let mut run: Run = run(&format!("process: gg_ttx, {card}"));
        (run.checkpoint, run.resume) = (Checkpoint::File(path.clone()), resume);
        cross_section(&run)
    };
    let refusal = |card| keeping(card, true).unwrap_err().to_string();
    assert!(refusal("sqrt_s: 500").contains("there is no checkpoint"));
    let rough = keeping("sqrt_s: 500", false).unwrap();
    assert!(refusal("sqrt_s: 600").contains("its sqrt_s is 500.0, not 600.0"));
    assert!(refusal("sqrt_s: 500, seed: 2").contains("its seed is 1, not 2"));
    let finer = format!("sqrt_s: 500, precision: {}", 0.5 * rough.error_pb / rough.sigma_pb);
    assert!(keeping(&finer, true).unwrap().points > rough.points);

    let text = fs::read_to_string(&path).unwrap();
    // The checkpoint of many jets is one line of several MiB.
    fs::write(&path, " ".repeat(3 << 20) + &text).unwrap();
    assert!(keeping("sqrt_s: 500", true).unwrap().points > rough.points);
    let block = r#"{"key":0,"set":"First","class":99,"lanes":1}"#;
    let stray = format!(r#""weighed":[{{"pool":0,"block":{block},"weights":[1]}}]"#);
    for (damaged, cause) in [
        (text[..text.len() / 2].into(), "no intact cfqcd checkpoint"),
        (text.replacen(r#""version":2"#, r#""version":3"#, 1), "update cfqcd"),
        (text.replace(r#""caution":"#, r#""caution":-"#), "are damaged"),
        (text.replacen(r#""lessons":[]"#, &format!(r#""lessons":[],{stray}"#), 1), "are damaged"),
        (rough.to_json(), "this is a cfqcd result"),
    ] {
        fs::write(&path, damaged).unwrap();
        assert!(refusal("sqrt_s: 500").contains(cause), "{cause}");
    }
}
