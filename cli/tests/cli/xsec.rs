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
    let particles = folder.text("heavy/particles.dat").replace("F  S  ZERO ", "F  S  4.7  ");
    folder.write("heavy/particles.dat", &particles);
    let line = "xsec gg_bbxg --sqrt-s 200 --pt-min 20 --precision 0.05";
    let histograms = |option| folder.json(&format!("{line} {option}"))["histogram_sums"].clone();
    let by_model = histograms("--model heavy");
    // p_T, η and H_T of one jet, and p_T and y of each quark.
    assert_eq!(by_model["histograms"].as_array().unwrap().len(), 7);
    assert_eq!(by_model, histograms("--mass b=4.7"));
}

#[test]
fn idle_cuts_and_a_default_coupling_get_a_warning_and_the_result_tells_its_set_up() {
    let folder = Folder::new();
    let line = "xsec --sqrt-s 13000 --pdf NNPDF23_lo_as_0130_qed --mass b=4.7 --precision 0.05";
    let cut = "--pt-min 100 --eta-max 2.5";
    let warnings = |rest: &str| folder.warnings(&format!("{line} {cut} {rest}"));
    let said = warnings("pp_bbx --alpha-s 0.118");
    assert!(
        said.contains("the cuts pt_min and eta_max act on nothing") && said.lines().count() == 1
    );
    assert!(
        warnings("gg_bbxg --alpha-s 0.118 --dr-min 1").contains("the cut dr_min acts on nothing")
    );
    assert_eq!(warnings("pp_jj --alpha-s 0.118 --dr-min 1"), "");
    assert!(warnings("pp_jj").contains("no alpha_s, so it is 0.118, fixed"));

    let text = String::from_utf8(folder.run(&format!("{line} {cut} pp_jj")).stdout).unwrap();
    let set_up = "beams    p p at 13000 GeV\npdf      NNPDF23_lo_as_0130_qed\nscale    ht/2\n\
                  alpha_s  0.118, fixed\ncuts     pt_min: 100, eta_max: 2.5\n";
    assert!(text.contains(set_up), "{text}");
}

#[test]
fn earlier_histograms_get_a_warning() {
    let folder = Folder::new();
    let tops = "xsec gg_ttx --sqrt-s 500 --histograms plots --out tops.json";
    assert_eq!(folder.warnings("xsec card.yaml --histograms plots --out plots/jets.json"), "");
    let said = folder.warnings("xsec card.yaml --process ug_ug --histograms plots");
    assert!(said.contains("an earlier run, which stay: dr_min, eta_3, pt_3\n"), "{said}");
    for line in [tops, "merge tops.json --histograms plots"] {
        assert!(folder.warnings(line).contains("an earlier run, which stay: dr_12, dr_min, eta_1"));
    }
}

#[test]
fn a_closed_pipe_leaves_no_checkpoint_and_a_full_disk_leaves_one() {
    let folder = Folder::new();
    let mut closed = folder.command(&[], "xsec card.yaml --out result.json");
    let (_, pipe) = std::io::pipe().unwrap();
    assert!(closed.stdout(pipe).status().unwrap().success());
    assert_eq!(folder.files(), ["card.yaml", "result.json"]);
    let mut full = folder.command(&[], "xsec card.yaml");
    assert!(!full.stdout(std::fs::File::create("/dev/full").unwrap()).status().unwrap().success());
    assert_eq!(folder.json("xsec card.yaml --resume"), folder.json("xsec card.yaml"));
}

#[test]
fn a_result_states_the_orders_that_it_used() {
    let folder = Folder::new();
    folder.write("card.yaml", "process: u u~ > t t~\nsqrt_s: 500\n");
    assert_eq!(folder.json("xsec card.yaml")["subprocesses"][0]["orders"], "QCD==2 QED==0");
    let printed = String::from_utf8(folder.run("xsec card.yaml").stdout).unwrap();
    assert!(printed.contains("QCD==2 QED==0"), "{printed}");
}

#[test]
fn a_photon_beside_a_proton_gets_a_warning() {
    let folder = Folder::new();
    folder.write("card.yaml", "process: p a > t t~\nsqrt_s: 1000\npdf: NNPDF23_lo_as_0130_qed\n");
    assert!(folder.warnings("xsec card.yaml").contains("has the whole energy of its beam"));
}
