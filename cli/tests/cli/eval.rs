//! `cfqcd eval`

use std::f64::consts::PI;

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
fn no_points_give_no_values() {
    assert!(values(&["ud_ud"], "# nothing passed the cuts\n\n").is_empty());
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
