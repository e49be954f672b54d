//! `cfqcd eval`

use std::f64::consts::PI;
use std::process::{Command, Stdio};

use crate::cfqcd;
use crate::running::{
    POINTS, assert_close, assert_refused, json, madgraph_values, numbers, stdout,
};

const RIGHT_ANGLE: &str = "250 0 0 250  250 0 0 -250  250 250 0 0  250 -250 0 0\n";

fn evaluate(arguments: &[&str], points: &str) -> assert_cmd::Command {
    let mut command = cfqcd();
    command.args(["eval", "--points", "-"]).args(arguments).write_stdin(points);
    command
}

fn values(arguments: &[&str], points: &str) -> Vec<f64> {
    let run = evaluate(arguments, points).assert().success();
    numbers(std::str::from_utf8(&run.get_output().stdout).unwrap())
}

#[test]
fn the_main_job_gives_madgraphs_values() {
    let found = numbers(&stdout(&["eval", "uu_uuggg", "--points", POINTS]));
    assert_close(&found, &madgraph_values(), 1e-10);
    assert_eq!(json(&["eval", "uu_uuggg", "--points", POINTS])["values"], serde_json::json!(found));
}

/// At right angles u d → u d has 4/9 g⁴ (s² + u²)/t², of which each helicity pair has a quarter.
#[test]
fn options_select_and_scale() {
    let g4 = (4.0 * PI * 0.2_f64).powi(2);
    for (options, expected) in [
        ("", 20.0 / 9.0),
        ("--helicity ----", 8.0 / 9.0),
        ("--helicity -+-+", 2.0 / 9.0),
        ("--helicity -++-", 0.0),
        // U(3) has the color factor 9/4 for SU(3)'s 2.
        ("--abelian 0", 2.5),
        // T^a_21 T^a_12 is 1/2, and T^a_11 T^a_22 is −1/6.
        ("--color 1,2,2,1", 20.0 / 9.0 / 8.0),
        ("--color 1,2,1,2 --helicity ++++", 8.0 / 9.0 / 72.0),
    ] {
        let arguments: Vec<_> =
            ["ud_ud", "--alpha-s", "0.2"].into_iter().chain(options.split_whitespace()).collect();
        assert_close(&values(&arguments, RIGHT_ANGLE), &[expected * g4], 1e-13);
    }
}

/// q q̄ → Q Q̄ has 4/9 g⁴ (τ₁² + τ₂² + 2m²/s), where both τ are 1/2 at right angles.
#[test]
fn masses_are_run_time_parameters() {
    let point = "250 0 0 250  250 0 0 -250  250 200 0 0  250 -200 0 0";
    let expected = 4.0 / 9.0 * (4.0 * PI * 0.118_f64).powi(2) * (0.5 + 2.0 * 0.09);
    for (process, mass) in [("uux_ttx", "t=150"), ("uux_bbx", "b=150")] {
        assert_close(&values(&[process, "--mass", mass], point), &[expected], 1e-13);
    }
}

#[test]
fn random_points_follow_the_seed_and_not_the_threads() {
    let run = |seed, threads| {
        stdout(&["eval", "ud_udg", "--random", "40000", "--seed", seed, "--threads", threads])
    };
    let first = run("7", "1");
    assert_eq!(first.lines().count(), 40000);
    assert!(first == run("7", "3") && first != run("8", "1"));
    assert_eq!(json(&["eval", "ud_udg", "--random", "0"])["values"], serde_json::json!([]));
}

#[test]
fn a_file_without_points_is_refused() {
    for text in ["", "\n \n", "# nothing passed the cuts\n\n", "E,px,py,pz\n", &event_file(&[])] {
        assert_refused(&mut evaluate(&["ud_ud", "--json"], text), "no points found");
    }
    assert_refused(&mut evaluate(&["p p > j j"], ""), "no points found");
}

/// Events at t = −0.1 s, between the first and the third of these PDG codes.
fn event_file(events: &[[i32; 4]]) -> String {
    let momenta = ["0 0 500", "0 0 -500", "300 0 400", "-300 0 -400"];
    let mut file = String::from("<LesHouchesEvents version='1.0'>\n");
    for codes in events {
        file += "<event>\n4 1 1.0 91 0.0078 0.118\n";
        for leg in 0..4 {
            let status = if leg < 2 { -1 } else { 1 };
            file += &format!("{} {status} 0 0 0 0 {} 500 0 0 9\n", codes[leg], momenta[leg]);
        }
        file += "</event>\n";
    }
    file + "</LesHouchesEvents>\n"
}

/// The textbook formulas, in units of g⁴ and with s = 1.
#[test]
fn each_event_gets_the_value_of_its_own_subprocess() {
    let (t, u) = (-0.1, -0.9);
    let quarks = |t: f64, u: f64| 4.0 / 9.0 * (1.0 + u * u) / (t * t);
    let compton = |t: f64, u: f64| (1.0 + u * u) * (1.0 / (t * t) - 4.0 / 9.0 / u);
    let (events, expected): (Vec<_>, Vec<_>) = [
        ([21, 21, 21, 21], 4.5 * (3.0 - t * u - u / (t * t) - t / (u * u)) / 2.0),
        ([2, 1, 2, 1], quarks(t, u)),
        ([21, -5, 21, -5], compton(t, u)),
        ([2, 1, 1, 2], quarks(u, t)),
        ([-3, 3, 4, -4], 4.0 / 9.0 * (t * t + u * u)),
        ([2, 1, 2, 1], quarks(t, u)),
        ([21, 2, 2, 21], compton(u, t)),
    ]
    .map(|(codes, value)| (codes, value * (4.0 * PI * 0.118_f64).powi(2)))
    .into_iter()
    .unzip();
    let file = event_file(&events);
    assert_close(&values(&["p p > j j"], &file), &expected, 1e-12);
    assert_close(&values(&["u p > j u"], &event_file(&events[5..])), &expected[5..], 1e-12);

    let remedy = ":11: this event has the PDG codes 2 1 > 2 1, which is not g g > g g: \
        `cfqcd eval \"p p > j j\"` gives each event";
    assert_refused(&mut evaluate(&["gg_gg"], &file), remedy);
    let off_shell = file.replace("\n4 1 0 0 0 0 300", "\n4 1 0 0 0 0 301");
    for (file, cause) in [
        (&*off_shell, ":32: point 5: leg 3 (c) is off shell"),
        (&event_file(&[[21, 21, 6, -6]]), "`cfqcd eval \"p p > j j\" \"p p > t t~\"`"),
        (&event_file(&[[2, -2, 11, -11]]), "2 -2 > 11 -11, which is not p p > j j"),
        (&event_file(&[[2, 2, 2, 1]]), "2 2 > 2 1, which is not p p > j j"),
        (RIGHT_ANGLE, "a table does not say which subprocess"),
    ] {
        assert_refused(&mut evaluate(&["pp_jj"], file), cause);
    }
}

#[test]
fn a_full_or_closed_stderr_changes_nothing_else() {
    let singular = "250 0 0 250  250 0 0 -250  250 0 0 250  250 0 0 -250\n";
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("points"), singular).unwrap();
    for (arguments, status, printed) in
        [("gg_gg --points points", 0, "NaN\n"), ("gg_gg --points none", 1, ""), ("gg_g", 2, "")]
    {
        let full = std::fs::File::create("/dev/full").unwrap();
        let (_, closed) = std::io::pipe().unwrap();
        for stderr in [Stdio::from(full), closed.into()] {
            let mut command = Command::new(env!("CARGO_BIN_EXE_cfqcd"));
            command.arg("eval").args(arguments.split(' ')).current_dir(&folder);
            let output = command.stderr(stderr).output().unwrap();
            assert_eq!((output.status.code(), &*output.stdout), (Some(status), printed.as_bytes()));
        }
    }
}

#[test]
fn a_singular_point_is_named_and_spoils_nothing() {
    let forward = "250 0 0 250  250 0 0 -250  250 0 0 250  250 0 0 -250\n";
    let points = [RIGHT_ANGLE, forward, RIGHT_ANGLE].concat();
    let output = evaluate(&["gg_gg"], &points).output().unwrap();
    assert!(String::from_utf8(output.stderr).unwrap().contains(":2: point 2 is singular"));
    let found = numbers(std::str::from_utf8(&output.stdout).unwrap());
    // 9/2 g⁴ (3 − tu/s² − su/t² − st/u²), halved for the identical gluons.
    assert_close(
        &[found[0], found[2]],
        &[4.5 * 6.75 / 2.0 * (4.0 * PI * 0.118_f64).powi(2); 2],
        1e-13,
    );
    assert!(found[1].is_nan());
    // Nothing is exchanged between the beams here, so the same point is regular.
    assert!(values(&["uux_ddx"], forward)[0] > 0.0);
}

#[test]
fn bad_points_are_refused_with_their_line() {
    for (point, cause) in [
        ("250 0 0 250  250 0 0 -250  250 250 0 0", ":2:"),
        ("250 0 0 250  250 0 0 -250  250 NaN 0 0  250 -250 0 0", "NaN"),
        (
            "250 0 0 250  250 0 0 -250  250 249.9 0 0  250 -249.9 0 0",
            ":2: point 2: leg 3 (u) is off shell",
        ),
        (
            "250 0 0 250  250 0 0 -250  250 250 0 0  250 0 250 0",
            ":2: point 2: momentum is not conserved",
        ),
        ("-250 0 0 250  250 0 0 -250  250 250 0 0  250 -250 0 0", "energies are positive"),
    ] {
        assert_refused(&mut evaluate(&["ud_ud"], &format!("{RIGHT_ANGLE}{point}")), cause);
    }
}

#[test]
fn bad_arguments_are_refused_with_their_cause() {
    for (arguments, cause) in [
        ("uu_uq", "unknown particle"),
        ("uu_dd", "flavor is not conserved"),
        ("pp_jj", "give a Les Houches file"),
        ("gg_9g", "the limit is 10"),
        ("gg_8g", "--color"),
        ("uux_7g --helicity +++++++--", "--color"),
        ("ud_ud --helicity +++", "4 legs"),
        ("ud_ud --color 1,2,3,11", "leg 4"),
        ("ud_ud --abelian 2", "0, 1 or all"),
        ("ud_ud --alpha-s -1", "positive"),
        ("ud_ud --mass t", "t=172.5"),
        ("ud_ud --mass u=nan", "the mass of u"),
        ("gg_ttx --sqrt-s 300", "threshold is 346"),
        ("ud_ud --simd sse", "avx512, avx2 or portable"),
        ("ud_ud --model nowhere", "particles.dat"),
    ] {
        assert_refused(cfqcd().args(["eval", "--random", "1"]).args(arguments.split(' ')), cause);
    }
}
