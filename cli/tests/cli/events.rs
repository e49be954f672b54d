//! `cfqcd events`

use crate::runs::{Folder, assert_refused, stated_and_largest_weight};

#[test]
fn writes_exactly_the_events_that_were_asked_for() {
    let folder = Folder::new();
    for (options, count) in
        [("-n 1", 1), ("-n 1e3", 1000), ("-n 2k", 2000), ("-n 777 --weighted", 777)]
    {
        let summary = folder.json(&format!("events card.yaml --out out.lhe.gz {options}"));
        let file = folder.text("out.lhe.gz");
        assert_eq!(file.matches("<event>").count(), count);
        assert!(
            file.contains("<init>\n2212 2212 250 250 ") && file.ends_with("</LesHouchesEvents>\n")
        );
        let [stated, largest] = stated_and_largest_weight(&file);
        assert_eq!(stated, largest);
        assert_eq!(summary["events"], count);
        assert_eq!(summary["sigma_pb"], folder.json("xsec card.yaml")["sigma_pb"]);
        assert_eq!(folder.files(), ["card.yaml", "out.lhe.gz"]);
    }
}

#[test]
fn a_signal_or_a_full_disk_keeps_the_earlier_file_and_the_run_resumes() {
    let folder = Folder::new();
    let line = "events card.yaml -n 100000 --out out.lhe.gz --threads 1";
    let expected = (folder.json(line), folder.text("out.lhe.gz"));
    for failure in ["INT", "KILL", "disk"] {
        std::fs::write(folder.path("out.lhe.gz"), "earlier").unwrap();
        let started =
            || folder.path("out.lhe.gz.part").metadata().is_ok_and(|file| file.len() > 10_000);
        let output = match failure {
            // To the program, a limit on the size of files is a full disk.
            "disk" => folder
                .command(&["sh", "-c", r#"trap '' XFSZ; ulimit -f 8000; exec "$@""#, "sh"], line)
                .output()
                .unwrap(),
            signal => folder.interrupt(line, signal, started),
        };
        assert_refused(&output, if failure == "KILL" { "" } else { "--resume" });
        assert_eq!(folder.read("out.lhe.gz"), b"earlier");
        assert_refused(
            &folder.run(&format!("{line} --resume --weighted")),
            "repeat the interrupted command",
        );
        let resumed = (folder.json(&format!("{line} --resume")), folder.text("out.lhe.gz"));
        assert!(resumed == expected, "{failure}");
        assert_eq!(folder.files(), ["card.yaml", "out.lhe.gz"]);
    }
}

#[test]
fn bad_requests_are_refused_before_the_run() {
    let folder = Folder::new();
    for (options, cause) in [
        ("-n 0 --out out.lhe", "at least one event"),
        ("-n 5 --out missing/out.lhe", "missing/out.lhe"),
        ("-n 5 --out .", "not a regular file"),
        ("-n 5 --out card.yaml", "is the card"),
        ("-n 5 --out out.lhe --resume", "there is no checkpoint"),
    ] {
        assert_refused(&folder.run(&format!("events card.yaml --precision 1e-5 {options}")), cause);
    }
    assert_eq!(folder.files(), ["card.yaml"]);
}

/// The shower of a lepton collision starts at its whole energy.
#[test]
fn lepton_beams_without_a_scale_state_their_energy() {
    let folder = Folder::new();
    folder.write("card.yaml", "process: e+ e- > u u~\nsqrt_s: 200\n");
    folder.json("events card.yaml -n 5 --out out.lhe");
    let file = folder.text("out.lhe");
    let scales = file.split("<event>\n").skip(1).map(|event| event.split(' ').nth(3).unwrap());
    assert_eq!(scales.map(|scale| scale.parse().unwrap()).collect::<Vec<f64>>(), [200.0; 5]);
}

#[test]
fn eval_takes_the_multiplicities_and_the_masses_of_an_event_file() {
    let folder = Folder::new();
    folder.write(
        "card.yaml",
        "process: [p p > z, p p > z j]\nsqrt_s: 13000\npdf: cteq6l1\nmasses: {z: 95}\npt_min: 20\n",
    );
    folder.json("events card.yaml -n 40 --out out.lhe");
    let eval = |more: &[&str]| {
        let mut command = folder.command(&[], "eval --points out.lhe");
        command.args(more).output().unwrap()
    };
    let both = eval(&["p p > z", "p p > z j"]);
    assert!(both.status.success(), "{both:?}");
    assert_eq!(both.stdout, eval(&["p p > z j", "p p > z", "--mass", "z=95"]).stdout);
    let values = String::from_utf8(both.stdout).unwrap();
    assert_eq!(values.lines().filter(|line| line.parse::<f64>().unwrap() > 0.0).count(), 40);
    assert_refused(&eval(&["p p > z", "p p > z j", "--mass", "z=91"]), "off shell");
    assert_refused(&eval(&["p p > z"]), "event");
}
