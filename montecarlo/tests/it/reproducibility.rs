//! Threads, interruptions and shards.

use std::fs;
use std::ops::ControlFlow;

use cfqcd_montecarlo::{CrossSection, Progress, Run, Stage};
use tempfile::tempdir;

use crate::runs::{assert_agrees, go_on, integrate, lhc, run};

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
            let events = pool.install(|| run(&card).events(&out, 5000, false, go_on)).unwrap();
            (events.to_json(), fs::read(&out).unwrap())
        });
        assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]));
    }
}

#[test]
fn a_run_that_stops_at_every_step_gives_the_same_file() {
    let folder = tempdir().unwrap();
    let out = folder.path().join("events.lhe");
    let mut run = run(&three_jets());
    let expected = run.events(&out, 20_000, false, go_on).unwrap().to_json();
    let file = fs::read(&out).unwrap();
    fs::write(&out, "an earlier file").unwrap();

    run.checkpoint = Some(folder.path().join("checkpoint"));
    let mut stages = Vec::new();
    let events = loop {
        let mut steps = 0..1;
        let one_step = |progress: &Progress| {
            stages.push(progress.stage);
            steps.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()))
        };
        let events = run.events(&out, 20_000, false, one_step).unwrap();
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
    let folder = tempdir().unwrap();
    let grids = folder.path().join("grids.json");
    run(&three_jets()).adapt(&grids, go_on).unwrap();
    let shard = |index: u32, saved: bool| {
        let mut run = run(&three_jets());
        run.shard = format!("{index}/3").parse().unwrap();
        run.adaptation = saved.then(|| grids.clone());
        run.cross_section(go_on).unwrap()
    };
    assert_eq!(shard(2, true).to_json(), shard(2, false).to_json());
    let paths = [1, 2, 3].map(|index| {
        let path = folder.path().join(format!("{index}.json"));
        shard(index, true).save(&path).unwrap();
        path
    });
    let merged = CrossSection::merge(&paths).unwrap();
    let parts = paths.each_ref().map(|path| CrossSection::load(path).unwrap());
    assert!(parts[0].sigma_pb != parts[1].sigma_pb);
    assert_eq!(merged.points, parts.iter().map(|part| part.points).sum::<u64>());
    assert!((0.0017..0.00201).contains(&(merged.error_pb / merged.sigma_pb)));
    let whole = integrate(&three_jets());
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
        (run.checkpoint, run.resume) = (Some(path.clone()), resume);
        run.cross_section(go_on)
    };
    let refusal = |card| keeping(card, true).unwrap_err().to_string();
    assert!(refusal("sqrt_s: 500").contains("there is no checkpoint"));
    let rough = keeping("sqrt_s: 500", false).unwrap();
    assert!(refusal("sqrt_s: 600").contains("its sqrt_s is 500.0, not 600.0"));
    assert!(refusal("sqrt_s: 500, seed: 2").contains("its seed is 1, not 2"));
    assert!(keeping("sqrt_s: 500, precision: 0.0003", true).unwrap().points > rough.points);

    let text = fs::read_to_string(&path).unwrap();
    for (damaged, cause) in [
        (text[..text.len() / 2].into(), "no intact cfqcd checkpoint"),
        (text.replacen(r#""version":1"#, r#""version":2"#, 1), "update cfqcd"),
        (text.replace(r#""edges":[0.0"#, r#""edges":[0.5"#), "are damaged"),
        (rough.to_json(), "this is a cfqcd result"),
    ] {
        fs::write(&path, damaged).unwrap();
        assert!(refusal("sqrt_s: 500").contains(cause), "{cause}");
    }
}
