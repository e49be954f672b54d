//! No output of `xsec`, `events` or `merge` takes the place of someone's work.

use std::os::unix::fs::symlink;

use crate::runs::{Folder, PDFS, assert_refused, send};

const TOPS: &str = "gg_ttx --sqrt-s 500";

/// The name and the bytes of each file at the top of the folder.
fn contents(folder: &Folder) -> Vec<(Vec<u8>, String)> {
    folder.files().into_iter().map(|name| (folder.read(&name), name)).collect()
}

#[test]
fn a_second_run_touches_nothing_of_the_first() {
    // The first is in its integration, or writes events.
    for (precision, least_bytes) in [("1e-6", 0), ("0.01", 1)] {
        let folder = Folder::new();
        folder.json(&format!("events {TOPS} -n 1 --out other.lhe"));
        let line = format!("events {TOPS} -n 1e9 --precision {precision} --out x.lhe");
        let is_running = || {
            folder.path("x.lhe.checkpoint").exists()
                && folder.read("x.lhe.part").len() >= least_bytes
        };
        let mut first = folder.start(&line, is_running);
        send("STOP", &first);
        // The signal takes effect once a write under way has ended.
        std::thread::sleep(std::time::Duration::from_millis(200));
        let before = contents(&folder);
        let outputs = [
            "events card.yaml -n 5 --out x.lhe --histograms plots",
            &format!("{line} --resume"),
            "events card.yaml -n 5 --out y.lhe --checkpoint x.lhe.checkpoint",
            "xsec card.yaml --out x.lhe",
            "merge other.lhe --out x.lhe",
        ]
        .map(|second| folder.run(second));
        let after = contents(&folder);
        first.kill().unwrap();
        first.wait().unwrap();
        outputs.iter().for_each(|output| assert_refused(output, "another run is writing"));
        assert!(before == after);
        assert_refused(&folder.run("merge other.lhe --out x.lhe"), "is an interrupted run");
    }
}

#[test]
fn two_cross_sections_of_one_card_can_run_side_by_side() {
    let folder = Folder::new();
    let has_checkpoint = || folder.files().iter().any(|name| name.ends_with(".checkpoint"));
    let mut first = folder.start(&format!("xsec {TOPS} --precision 1e-6"), has_checkpoint);
    let second = folder.run(&format!("xsec {TOPS}"));
    first.kill().unwrap();
    first.wait().unwrap();
    assert!(second.status.success() && has_checkpoint(), "{second:?}");
}

#[test]
fn an_input_or_a_file_of_another_kind_is_not_replaced() {
    let folder = Folder::new();
    folder.json(&format!("events {TOPS} -n 1 --out x.lhe.gz"));
    folder.json(&format!("xsec {TOPS} --save-adaptation grids --checkpoint state"));
    folder.json("xsec card.yaml --out result --histograms .");
    folder.json("model --lines 4 --quarks t --out .");
    std::fs::copy(format!("{PDFS}/cteq6l1.tbl"), folder.path("mine.tbl")).unwrap();
    symlink("x.lhe.gz", folder.path("link")).unwrap();
    let before = contents(&folder);

    let files = ["x.lhe.gz", "result", "grids", "state", "card.yaml", "ht.csv", "ht.svg"];
    for (own, line) in [
        ("x.lhe.gz", format!("events {TOPS} -n 1 --out")),
        ("x.lhe.gz", "merge x.lhe.gz --out".into()),
        ("result", format!("xsec {TOPS} --out")),
        ("result", "merge result --out".into()),
        ("grids", format!("xsec {TOPS} --save-adaptation")),
        ("state", format!("xsec {TOPS} --checkpoint")),
    ] {
        for file in files.into_iter().filter(|&file| file != own) {
            assert_refused(&folder.run(&format!("{line} {file}")), "would be lost");
        }
    }
    for (options, cause) in [
        ("--out link", "would be lost"),
        ("--pdf mine --out ./mine.tbl", "is the PDF"),
        ("--model . --out particles.dat", "is the model"),
        ("--adaptation grids --checkpoint grids", "is the adaptation"),
        ("--out new --checkpoint new", "is the result"),
    ] {
        assert_refused(&folder.run(&format!("xsec {TOPS} {options}")), cause);
    }
    assert!(before == contents(&folder));
}

#[test]
fn a_merge_can_replace_one_of_its_files() {
    let folder = Folder::new();
    for command in ["xsec", "events -n 5"] {
        let parts = ["1/2 --out a", "2/2 --out b"];
        for part in parts {
            folder.json(&format!("{command} {TOPS} --shard {part}"));
        }
        let expected = folder.json("merge a b --out c")["sigma_pb"].clone();
        assert_eq!(folder.json("merge a b --out a")["sigma_pb"], expected);
        assert_eq!(folder.read("a"), folder.read("c"));
        ["a", "b", "c"]
            .into_iter()
            .for_each(|name| std::fs::remove_file(folder.path(name)).unwrap());
    }
}

#[test]
fn the_target_of_a_link_is_written() {
    let folder = Folder::new();
    folder.json(&format!("events {TOPS} -n 1 --out x.lhe"));
    folder.write("store/kept", "");
    for (line, start) in [
        (format!("xsec {TOPS} --out"), r#"{"format":"cfqcd result""#),
        (format!("xsec {TOPS} --save-adaptation"), r#"{"format":"cfqcd adaptation""#),
        (format!("xsec {TOPS} --checkpoint"), r#"{"format":"cfqcd checkpoint""#),
        (format!("events {TOPS} -n 1 --out"), "<LesHouchesEvents"),
        ("merge x.lhe --out".into(), "<LesHouchesEvents"),
    ] {
        symlink("store/near", folder.path("far")).unwrap();
        symlink("target", folder.path("store/near")).unwrap();
        // The target is missing the first time, and there the second.
        for _ in 0..2 {
            folder.json(&format!("{line} far"));
            assert!(folder.path("far").is_symlink() && folder.path("store/near").is_symlink());
            assert!(folder.text("store/target").starts_with(start));
        }
        for name in ["far", "store/near", "store/target"] {
            std::fs::remove_file(folder.path(name)).unwrap();
        }
    }
}
