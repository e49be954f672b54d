//! Processes beyond QCD on the command line: `--model`, the inputs, and the events of such processes.

use std::f64::consts::PI;
use std::fs;

use itertools::Itertools;

use crate::cfqcd;
use crate::running::{REFERENCES, assert_close, assert_refused, numbers, reference, stdout};
use crate::runs::Folder;

fn table(points: &[Vec<[f64; 4]>]) -> String {
    points.iter().map(|point| format!("{}\n", point.as_flattened().iter().join(" "))).join("")
}

fn values(arguments: &[&str], points: &str) -> Vec<f64> {
    let run = cfqcd().args(arguments).args(["--points", "-"]).write_stdin(points).assert();
    numbers(str::from_utf8(&run.success().get_output().stdout).unwrap())
}

#[test]
fn models_and_inputs_give_madgraphs_values() {
    let zprime = format!("{REFERENCES}/zprime");
    for (name, model) in [
        ("electroweak/gg_hg", "heft"),
        ("electroweak/gg_bbxh_massive", "SM"),
        ("electroweak/uux_wpwm_inputs", "sm"),
        ("zprime/uux_mupmum", &zprime),
    ] {
        let file = fs::read_to_string(format!("{REFERENCES}/{name}.json")).unwrap();
        let file: serde_json::Value = serde_json::from_str(&file).unwrap();
        let mut arguments = vec!["eval", file["process"].as_str().unwrap(), "--model", model];
        arguments.extend(file["flags"].as_array().into_iter().flatten().flat_map(|f| f.as_str()));
        let (points, expected) = reference(name, "value");
        assert_close(&values(&arguments, &table(&points)), &expected, 1e-9);
    }
}

/// With one outgoing particle the value depends on no angle.
#[test]
fn a_random_point_of_one_particle_is_at_its_mass() {
    let found = numbers(&stdout(&["eval", "g g > h", "--model", "heft", "--random", "3"]));
    assert_close(&found, &[reference("electroweak/gg_h", "value").1[0]; 3], 1e-9);
    let rounded = "333.3333 0 0 333.3333  11.71875 0 0 -11.71875  345.0521 0 0 321.6146";
    assert_close(&values(&["eval", "gg_h", "--model", "heft"], rounded), &found[..1], 1e-9);
}

#[test]
fn a_written_model_can_be_edited_and_hides_the_built_in_one() {
    let folder = tempfile::tempdir().unwrap();
    cfqcd().args(["model", "heft", "--out", "sm"]).current_dir(&folder).assert().success();
    let path = folder.path().join("sm/couplings.yaml");
    let edited = fs::read_to_string(&path).unwrap().replace("GGGH: (", "GGGH: 3 * (");
    fs::write(path, edited).unwrap();
    let mut command = cfqcd();
    command.args(["eval", "gg_h", "--model", "sm", "--random", "1"]).current_dir(&folder);
    let output = command.output().unwrap();
    assert!(str::from_utf8(&output.stderr).unwrap().contains("the folder ./sm takes the place"));
    let expected = 9.0 * reference("electroweak/gg_h", "value").1[0];
    assert_close(&numbers(str::from_utf8(&output.stdout).unwrap()), &[expected], 1e-9);
}

/// A color configuration with one flow is its square, over the 36 initial states.
#[test]
fn an_amplitude_has_longitudinal_bosons() {
    let select = ["--random", "1", "--helicity", "-+0+"];
    let parts = numbers(&stdout(&[&["amplitude", "u1 d2~ > w+ g21"], &select[..]].concat()));
    let color = ["eval", "u d~ > w+ g", "--color", "1,2,12"];
    let square = numbers(&stdout(&[&color, &select[..]].concat()));
    assert!(square[0] > 0.0);
    assert_close(&[(parts[0].powi(2) + parts[1].powi(2)) / 36.0], &square, 1e-12);
}

/// An event of these particles, in this order, with a Z boson listed between them.
fn event(codes: &[i32], point: &[[f64; 4]], order: &[usize]) -> String {
    let line = |&leg: &usize| {
        let ([e, x, y, z], status) = (point[leg], if leg < 2 { -1 } else { 1 });
        format!("{} {status} 0 0 0 0 {x} {y} {z} {e} 0 0 9\n", codes[leg])
    };
    let [incoming, outgoing] =
        [&order[..2], &order[2..]].map(|legs| legs.iter().map(line).join(""));
    format!(
        "<event>\n{} 1 1.0 91 0.0078 0.118\n{incoming}23 2 1 2 0 0 0 0 0 91 91 0 9\n{outgoing}</event>\n",
        order.len() + 1
    )
}

fn event_file(events: &str) -> String {
    format!("<LesHouchesEvents version='1.0'>\n{events}</LesHouchesEvents>\n")
}

#[test]
fn events_with_leptons_get_the_values_of_their_subprocesses() {
    let (points, expected) = reference("electroweak/ddx_epemg", "value");
    let events = [
        event(&[1, -1, -11, 11, 21], &points[0], &[0, 1, 4, 3, 2]),
        event(&[5, -5, -13, 13, 21], &points[1], &[1, 0, 2, 3, 4]),
    ];
    let (first, both) = (event_file(&events[0]), event_file(&events.concat()));
    assert_close(&values(&["eval", "p p > e+ e- j"], &first), &expected[..1], 1e-9);
    assert_close(&values(&["eval", "p p > l+ j l-"], &both), &expected[..2], 1e-9);
    let mut command = cfqcd();
    command.args(["eval", "p p > e+ e- j", "--points", "-"]).write_stdin(both);
    assert_refused(&mut command, "`cfqcd eval \"p p > e+ e- j\" \"p p > mu+ mu- j\"`");
}

/// Only a W boson in the s channel gives u d̄ → c s̄: (g²/2)² u²/|s − M² + iMΓ|².
#[test]
fn an_event_of_higher_orders_needs_them_named() {
    let beams = [[500.0, 0.0, 0.0, 500.0], [500.0, 0.0, 0.0, -500.0]];
    let point = [beams, [[500.0, 300.0, 0.0, 400.0], [500.0, -300.0, 0.0, -400.0]]].concat();
    let file = event_file(&event(&[2, -1, 4, -3], &point, &[0, 1, 2, 3]));
    let (mass, s, u) = (80.419002_f64, 1e6, 9e5);
    let g2 = 4.0 * PI / 132.507 / (1.0 - (mass / 91.188).powi(2));
    let expected = (g2 / 2.0 * u).powi(2) / ((s - mass * mass).powi(2) + (mass * 2.0476).powi(2));
    assert_close(&values(&["eval", "p p > j j QED=2"], &file), &[expected], 1e-6);
    let mut command = cfqcd();
    command.args(["eval", "p p > j j", "--points", "-"]).write_stdin(file);
    assert_refused(&mut command, "u d~ > c s~ has no diagram at the lowest orders");
}

#[test]
fn bad_models_and_inputs_are_refused_with_their_cause() {
    for (arguments, cause) in [
        ("uux_epem --model mssm", "give sm, heft, a folder"),
        ("uux_epem --mass zp=1000", "unknown particle"),
        ("uux_epem --width z", "z=2.5"),
        ("uux_epem --width z=-1", "the width of z"),
        ("uux_epem --parameter alpha=0.1", "AEWM1"),
        ("uux_epem --mass z=20", "WMASS is the root of a negative number"),
        ("uux_epem --helicity +-0+", "+ or - for each"),
        ("uux_z --sqrt-s 100", "only at its mass, 91.188 GeV"),
        ("uux_g", "no phase space"),
        ("gg_h", "heft"),
        ("udx_epem", "charge"),
    ] {
        assert_refused(cfqcd().args(["eval", "--random", "1"]).args(arguments.split(' ')), cause);
    }
    assert_refused(cfqcd().args(["model", "sm", "--lines", "3", "--out", "."]), "--lines");
}

/// A folder with a card, and a copy of the Standard Model in which one text of one file is replaced.
fn with_edited_model(card: &str, file: &str, (old, new): (&str, &str)) -> Folder {
    let folder = Folder::new();
    folder.write("card.yaml", card);
    assert!(folder.run("model sm --out edited").status.success());
    let (file, text) = (format!("edited/{file}"), folder.text(&format!("edited/{file}")));
    assert!(text.contains(old));
    folder.write(&file, &text.replacen(old, new, 1));
    folder
}

#[test]
fn a_gluon_has_its_density_whatever_its_code() {
    let card = "process: g g > t t~\nsqrt_s: 13000\npdf: cteq6l1\n";
    for code in ["1000021", "9"] {
        let folder = with_edited_model(card, "particles.dat", ("g   21", &format!("g   {code}")));
        let [edited, plain] =
            ["edited", "sm"].map(|model| format!("xsec card.yaml --model {model}"));
        assert_eq!(folder.json(&edited)["sigma_pb"], folder.json(&plain)["sigma_pb"]);
    }
}

#[test]
fn a_row_whose_sign_contradicts_the_charges_gets_a_warning() {
    let card = "process: e+ e- > w+ w-\nsqrt_s: 500\n";
    let folder = with_edited_model(card, "interactions.dat", ("w+ w- a ", "w- w+ a "));
    let said = folder.warnings("xsec card.yaml --model edited");
    assert!(said.contains("w- w+ a") && said.contains("contradicts the charges"), "{said}");
    assert!(!folder.warnings("xsec card.yaml").contains("contradicts"));
}

#[test]
fn a_mass_that_makes_the_mixing_angle_imaginary_is_refused() {
    let arguments = ["eval", "e+ e- > mu+ mu-", "--random", "1", "--mass", "w+=95"];
    assert_refused(cfqcd().args(arguments), "root of a negative number");
}
