//! `cfqcd export`: C and Fortran programs against MadGraph's values in `runtime/reference`.

use std::f64::consts::PI;
use std::path::{Path, PathBuf};
use std::process::Output;
use std::sync::LazyLock;
use std::{fs, str};

use assert_cmd::Command;
use cfqcd_runtime::{MatrixElement, Momentum, Options, RandomPoints};
use itertools::Itertools;

use crate::cfqcd;
use crate::running::{assert_close, assert_refused, reference};

/// Three libraries, in a folder that was moved after the export.
static LIBRARIES: LazyLock<PathBuf> = LazyLock::new(|| {
    let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("export");
    let _ = fs::remove_dir_all(&home);
    let export = |arguments: &[&str]| {
        let mut command = cfqcd();
        command.arg("export").args(arguments).arg("--out");
        command.arg(home.join("first")).assert().success();
    };
    export(&["g g > t t~ g"]);
    export(&["uux_gg"]);
    let oldest = if cfg!(target_arch = "x86_64") { "x86-64" } else { "generic" };
    export(&["uu_uug", "--abelian", "1", "--cpu", oldest]);
    fs::rename(home.join("first"), home.join("lib")).unwrap();
    home.join("lib")
});

/// Builds a program by a shell command, in which `$LIB` and `$SOURCES` are folders.
fn build(name: &str, command: &str) -> PathBuf {
    build_with(&LIBRARIES, name, command)
}

pub fn build_with(libraries: &Path, name: &str, command: &str) -> PathBuf {
    let folder = libraries.with_file_name(name);
    fs::create_dir_all(&folder).unwrap();
    Command::new("sh")
        .args(["-c", &format!("{command} -Wall -Werror -o program")])
        .envs([("LIB", libraries), ("PKG_CONFIG_PATH", libraries)])
        .env("SOURCES", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs"))
        .current_dir(&folder)
        .assert()
        .success();
    folder.join("program")
}

/// Runs a program with no environment, so with no Rust on its paths.
pub fn run(
    program: &Path,
    arguments: &[&str],
    points: &[Vec<Momentum>],
) -> (Vec<f64>, String, Output) {
    let input = points.iter().flatten().flatten().map(|x| format!("{x:e}\n")).join("");
    let output =
        Command::new(program).args(arguments).env_clear().write_stdin(input).output().unwrap();
    let words = str::from_utf8(&output.stdout).unwrap().split_whitespace();
    let values = words.map(|word| word.parse().unwrap()).collect();
    (values, String::from_utf8_lossy(&output.stderr).into(), output)
}

const FLAGS: &str = "$(pkg-config --cflags --libs cfqcd_gg_ttxg)";

#[test]
fn c_and_cpp_programs_get_the_reference_values() {
    let (points, expected) = reference("gg_ttxg", "value");
    // More than one vector, and no whole number of them.
    let (points, expected) = (vec![points; 7].concat(), expected.repeat(7));
    for (name, command) in [
        ("c", format!("cc -std=c99 -pedantic $SOURCES/batch.c {FLAGS}")),
        ("cpp", format!("g++ -x c++ $SOURCES/batch.c {FLAGS}")),
        ("static", "cc -I$LIB $SOURCES/batch.c $LIB/libcfqcd_gg_ttxg.a -lm -lpthread -ldl".into()),
    ] {
        let program = build(name, &command);
        let (values, said, _) = run(&program, &[], &points);
        assert_eq!(said, "");
        assert_close(&values, &expected, 1e-10);
        assert_eq!(run(&program, &[], &[]).0, [0.0; 0]);
    }
}

#[test]
fn parameters_and_checks_are_those_of_the_runtime() {
    let program = build("checks", &format!("cc $SOURCES/batch.c {FLAGS}"));
    let mut options = Options::default();
    options.alpha_s = 0.2;
    options.set_mass("t".parse().unwrap(), 150.0);
    let element = MatrixElement::new(&"gg_ttxg".parse().unwrap(), &options).unwrap();
    let seven_digits = |x: f64| format!("{x:.6e}").parse::<f64>().unwrap();
    let momenta = RandomPoints::new(element.masses(), None, 1).unwrap().take(3);
    let momenta = momenta.iter().map(|p| p.map(seven_digits)).collect_vec();
    let expected = element.evaluate(&momenta).unwrap();

    let mut points = momenta.chunks(5).map(Vec::from).collect_vec();
    points[1][2][0] += 1.0;
    let (values, said, _) = run(&program, &["0.2", "150"], &points);
    assert_close(&[values[0], values[2]], &[expected[0], expected[2]], 1e-12);
    assert!(values[1].is_nan());
    assert!(said.starts_with("status 1: point 2: leg 3 (t) is off shell"), "{said}");

    let said = run(&program, &["-1", "150"], &[]).1;
    assert_eq!(said, "alpha_s must be a positive number, not -1\n");
}

/// Each prints the value of the batch call, of `SMATRIX`, and at twice the coupling.
#[test]
fn programs_for_the_first_release_still_build_and_run() {
    let (c, fortran) =
        ("$SOURCES/../released/41d36da/interface.c", "$SOURCES/../released/41d36da/interface.f90");
    let module = "$(pkg-config --variable=fortran_module cfqcd_gg_ttxg)";
    let (points, expected) = reference("gg_ttxg", "value");
    for (name, command) in [
        ("released-c", format!("cc {c} {FLAGS}")),
        ("released-static", format!("cc -I$LIB {c} $LIB/libcfqcd_gg_ttxg.a -lm -lpthread -ldl")),
        ("released-fortran", format!("gfortran {module} {fortran} {FLAGS}")),
    ] {
        let (values, said, output) = run(&build(name, &command), &[], &points[..1]);
        assert!(output.status.success(), "{name}: {said}");
        assert_close(&values, &[expected[0], expected[0], 8.0 * expected[0]], 1e-10);
    }
}

#[test]
fn a_madgraph_program_only_relinks() {
    let (points, expected) = reference("gg_ttxg", "value");
    let at_g_2 = expected[0] * (4.0 / (4.0 * PI * 0.118)).powi(3);
    for (name, libraries) in [("relinked", FLAGS), ("relinked-static", "$LIB/libcfqcd_gg_ttxg.a")] {
        let program = build(name, &format!("gfortran $SOURCES/madgraph.f {libraries}"));
        assert_close(&run(&program, &[], &points[..1]).0, &[expected[0], at_g_2], 1e-10);
        let (values, said, _) = run(&program, &[], &reference("uu_uug", "value").0[..1]);
        assert!(values[0].is_nan());
        assert!(said.starts_with("SMATRIX of g g > t t~ g gives NaN: point 1: leg 3"), "{said}");
    }
}

/// At t = −0.1 s, half of g⁴ (t² + u²)/s² · (32/27 s²/tu − 8/3) is 9.4676456676.
#[test]
fn a_program_that_traps_floating_point_exceptions_gets_none() {
    let command = "gfortran -ffpe-trap=invalid,zero,overflow $LIB/cfqcd_uux_gg.f90 \
        $SOURCES/traps.f90 $(pkg-config --libs cfqcd_uux_gg)";
    let beams = [[500.0, 0.0, 0.0, 500.0], [500.0, 0.0, 0.0, -500.0]];
    let gluons = [[500.0, 300.0, 0.0, 400.0], [500.0, -300.0, 0.0, -400.0]];
    let (values, said, output) = run(&build("traps", command), &[], &[[beams, gluons].concat()]);
    assert!(output.status.success() && said.is_empty(), "{said}");
    assert_close(&[values[0], values[1], values[8]], &[9.4676456676; 3], 1e-10);
    assert!(values[2] == 1.0 && values[3..8].iter().all(|value| value.is_nan()), "{values:?}");
}

#[test]
fn one_fortran_program_uses_two_processes() {
    let (top, quarks) = (reference("gg_ttxg", "value"), reference("uu_uug", "abelian_1"));
    let modules = "$LIB/cfqcd_gg_ttxg.f90 $(pkg-config --variable=fortran_module cfqcd_uu_uug)";
    for (name, libraries) in [
        ("module", "$(pkg-config --libs cfqcd_gg_ttxg cfqcd_uu_uug)"),
        ("module-static", "$LIB/libcfqcd_gg_ttxg.a $LIB/libcfqcd_uu_uug.a"),
    ] {
        let program =
            build(name, &format!("gfortran -std=f2008 {modules} $SOURCES/batch.f90 {libraries}"));
        let (values, said, output) = run(&program, &[], &[top.0[0].clone(), quarks.0[0].clone()]);
        assert_close(&values[..2], &[top.1[0], 173.0], 1e-10);
        assert_close(&values[2..], &quarks.1[..1], 1e-8);
        assert!(said.contains("cfqcd_gg_ttxg: point 2: leg 3 (t) is off shell"), "{said}");
        assert_eq!(output.status.code(), Some(1));
    }
}

#[test]
fn what_cannot_be_exported_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, cause) in [
        (&["gg_gg", "--cpu", "zen9"][..], "unknown CPU \"zen9\""),
        (&["gg_gg", "--cpu", "i686"], "unknown CPU \"i686\""),
        (&["gg_gg", "--backend", "cuda"], "runs on the CPU"),
        (&["gg_8g"], "the exact sum reaches"),
    ] {
        let mut command = cfqcd();
        command.arg("export").args(arguments).arg("--out");
        assert_refused(command.arg(folder.path()), cause);
    }
    assert_eq!(fs::read_dir(folder).unwrap().count(), 0);
}

#[test]
fn a_library_has_all_parts_of_a_chain() {
    let libraries = Path::new(env!("CARGO_TARGET_TMPDIR")).join("export-chain/lib");
    let _ = fs::remove_dir_all(&libraries);
    let chain = "g g > t t~, (t > b w+, w+ > e+ ve), (t~ > b~ w-, w- > mu- vm~)";
    cfqcd().args(["export", chain, "--out"]).arg(&libraries).assert().success();
    let (points, expected) = reference("lines/chain_tt_dilepton", "value");
    let program = build_with(&libraries, "chain", "gfortran $SOURCES/chain.f90 $LIB/*.a");
    assert_close(&run(&program, &[], &points[..1]).0, &expected[..1], 1e-9);
}
