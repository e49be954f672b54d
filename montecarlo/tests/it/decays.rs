//! What the events of electroweak processes say of resonances, helicities and beams.

use crate::formulas::{Fermion, Z, annihilation};
use crate::rows::{Row, find, generate, mass, rapidity, sum};
use crate::runs::{pdf, protons, zprime};

/// Asserts that each resonance has the momentum of its daughters, and that all of it is conserved.
pub fn assert_balanced(event: &[Row]) {
    let from =
        |mother| sum(event.iter().filter(|row| row.mother == mother).map(|row| row.momentum));
    let resonances = (1..).zip(event).filter(|(_, row)| row.status == 2);
    let whole = (1, sum(event[..2].iter().map(|row| row.momentum)));
    for (place, p) in resonances.map(|(place, row)| (place, row.momentum)).chain([whole]) {
        assert!(from(place).iter().zip(p).all(|(a, b)| (a - b).abs() < 1e-9 * p[0]));
    }
}

#[test]
fn a_w_is_written_within_15_widths_and_gives_its_leptons_their_helicities() {
    for (leptons, sign) in [("e+ ve", 1), ("e- ve~", -1)] {
        let card = format!("process: p p > {leptons} j, {}, pt_min: 30", protons());
        let sample = generate(&card, 2000);
        for event in &sample.events {
            assert_balanced(event);
            let [charged, neutrino] = [-11, 12].map(|pdg| find(event, sign * pdg).unwrap());
            assert_eq!([charged.helicity, -neutrino.helicity], [f64::from(sign); 2]);
            let off = mass(sum([charged.momentum, neutrino.momentum])) - 80.419;
            assert_eq!(event[charged.mother - 1].pdg == sign * 24, off.abs() < 15.0 * 2.0476);
        }
        let head = sample.text.split("<event>\n").nth(1).unwrap();
        let alpha: f64 = head.split(' ').nth(4).unwrap().parse().unwrap();
        assert!((alpha * 132.507 - 1.0).abs() < 1e-5);
    }
}

#[test]
fn color_lines_pass_through_a_top() {
    let card = "process: g g > w+ b w- b~, sqrt_s: 600, pt_min: 20, dr_min: 0.4";
    let events = generate(card, 500).events;
    for event in &events {
        assert_balanced(event);
        for (place, top) in (1..).zip(event).filter(|(_, row)| row.pdg.abs() == 6) {
            let [bottom, w] = [5, 24].map(|pdg| find(event, pdg * top.pdg.signum()).unwrap());
            assert_eq!((top.status, bottom.mother, w.mother), (2, place, place));
            assert_eq!(top.lines, bottom.lines);
        }
    }
    assert!(events.iter().filter(|event| event.len() == 8).count() > 400);
}

#[test]
fn muons_have_the_asymmetry_of_the_formula() {
    const EVENTS: f64 = 20_000.0;
    let lepton = Fermion::standard(-1.0);
    for energy in [60.0, 91.188, 130.0] {
        let events =
            generate(&format!("process: e+ e- > mu+ mu-, sqrt_s: {energy}"), 20_000).events;
        let side = |event: &Vec<Row>| {
            (event[0].momentum[3] * find(event, -13).unwrap().momentum[3]).signum()
        };
        assert!(events.iter().all(|event| event[0].pdg == -11));
        let found = events.iter().map(side).sum::<f64>() / EVENTS;
        let (_, expected) = annihilation(lepton, lepton, &Z, energy * energy);
        assert!((found - expected).abs() < 4.0 / EVENTS.sqrt(), "{energy}: {found}, {expected}");
    }
}

#[test]
fn events_and_cuts_are_in_the_laboratory() {
    let cuts = "cuts: {pt_min: 10, eta_max: 1, lepton: {pt_min: 10}}";
    let card = format!("process: e- p > e- j, energies: [27.5, 920], {}, {cuts}", pdf("cteq6l1"));
    let sample = generate(&card, 500);
    assert!(sample.text.contains("<init>\n11 2212 27.5 920 "), "{}", &sample.text[..2000]);
    for event in &sample.events {
        assert_balanced(event);
        assert!((event[0].momentum[3] - 27.5).abs() < 1e-9 && event[1].momentum[3] > -920.0);
        let jet = event[2..].iter().find(|row| row.pdg != 11).unwrap();
        assert!(rapidity(jet.momentum).abs() < 1.0);
    }
}

#[test]
fn the_file_describes_a_users_particle() {
    let text =
        generate(&format!("process: u u~ > zp g, {}, sqrt_s: 900, pt_min: 30", zprime()), 1).text;
    let block = text.split("<slha>").nth(1).unwrap().split("</slha>").next().unwrap();
    let words: Vec<_> =
        block.lines().flat_map(|line| line.split('#').next().unwrap().split_whitespace()).collect();
    let expected = "BLOCK QNUMBERS 32 1 0 2 3 3 1 4 0 BLOCK MASS 32 5.5e2 DECAY 32 1.7e1";
    assert_eq!(words[..words.len().min(18)].join(" "), expected);
    let decays = words[18..].chunks(4);
    assert!(
        decays.clone().any(|row| row[1..] == ["2", "13", "-13"] || row[1..] == ["2", "-13", "13"]),
        "{block}"
    );
    assert!((decays.map(|row| row[0].parse::<f64>().unwrap()).sum::<f64>() - 1.0).abs() < 1e-6);
}
