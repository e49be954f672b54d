//! Reading and writing models.

use std::path::Path;

use cfqcd_generator::{Abelian, Diagram, Flavor, FlowClass, Model, Result, numbered_files};
use proptest::prelude::*;

use crate::seeded;

fn texts(lines: usize, quarks: &[Flavor]) -> [String; 3] {
    numbered_files(lines, &quarks.iter().map(Flavor::to_string).collect::<Vec<_>>())
        .unwrap()
        .map(|(_, text)| text)
}

fn parse(texts: &[String; 3]) -> Result<Model> {
    Model::parse(Path::new("m"), texts.each_ref().map(String::as_str))
}

/// Listing diagrams looks up each of their vertices.
#[test]
fn a_written_model_has_every_vertex_up_to_its_lines() {
    for (lines, name) in [
        (2, "ud_ud"),
        (4, "gg_gg"),
        (5, "uu_uuggg"),
        (6, "gg_ttxuuxdd~g"),
        (10, "gg_8g"),
        (12, "uux_6g"),
    ] {
        let model = parse(&texts(lines, &Flavor::ALL)).unwrap();
        for class in FlowClass::named(name, Abelian::All).unwrap() {
            assert!(!Diagram::all(&class, &model, Abelian::All).unwrap().is_empty());
        }
    }
    let small = parse(&texts(4, &[Flavor::Up])).unwrap();
    for (name, missing) in
        [("gg_ggg", "g15 g54 g43 g32 g21"), ("dg_dg", "d quarks to particles.dat")]
    {
        let error = small.check(&name.parse().unwrap(), Abelian::All).unwrap_err();
        assert!(error.to_string().contains(missing), "{error}");
    }
}

#[test]
fn a_malformed_line_is_named_with_its_cause() {
    for (file, row, cause) in [
        (0, "g31 g31 V C ZERO ZERO S g31", "9 columns"),
        (0, "<a> a V W ZERO ZERO S a 22", "cannot name a particle"),
        (0, "u1 u2~ F S ZERO ZERO S u1 2", "antiparticle"),
        (0, "u1 u1~ V S ZERO ZERO S u1 2", "spin"),
        (0, "u1 u1~ F S ZERO ZERO S u1 1", "PDG code"),
        (0, "u1 u1~ F S 5 ZERO S u1 2", "every u must have the mass 0"),
        (0, "s1 s1~ F S SMASS ZERO S s1 3", "unknown mass"),
        (0, "u1 u1~ F S ZERO 1.5 S u1 2", "every u must have the width 0"),
        (1, "g13 g32 g21 G2", "n - 2 couplings"),
        (1, "g14 g32 g21 G2 QCD", "breaks a color line"),
        (1, "g13 g31 g24 g42 G2 G2 QCD QCD", "breaks a color line"),
        (1, "u1 u2 g31 GG2 QCD", "breaks a color line"),
        (1, "u1 u2 g0 GG0 QCD", "breaks a color line"),
        (1, "u1 d2 g21 GG2 QCD", "flavor"),
        (1, "g13 g31 g0 G2 QCD", "neither"),
        (1, "u1 u5 g51 GG2 QCD", "u5 is not declared"),
        (1, "u1 u2 g21 GG QCD", "unknown coupling"),
        (1, "u1 u1 g0 GG2 QCD", "the paper uses GG0"),
        (1, "u1 u2 g21 GG2 QED", "must be QCD"),
    ] {
        let mut texts = texts(4, &[Flavor::Up, Flavor::Down]);
        texts[file] += row;
        let place = format!(
            "m/{}.dat:{}: ",
            ["particles", "interactions"][file],
            texts[file].lines().count()
        );
        let error = parse(&texts).unwrap_err().to_string();
        assert!(error.starts_with(&place) && error.contains(cause), "{row}: {error}");
    }
}

#[test]
fn couplings_yaml_is_optional_and_overrides() {
    let mut texts = texts(3, &[Flavor::Top]);
    for (yaml, mass) in [("", 173.0), ("# nothing", 173.0), ("masses:\n\ttmass: 172.5", 172.5)] {
        texts[2] = yaml.into();
        assert_eq!(parse(&texts).unwrap().mass(Flavor::Top), mass);
    }
    texts[2] = "couplings: {G2: -1.5, GG2: -1.5, GG0: 0.5}".into();
    assert_eq!(parse(&texts).unwrap().coupling(), -1.5);
    for (yaml, cause) in [
        ("version: 3", "newer cfqcd"),
        ("mass: {}", "unknown field"),
        ("couplings: {GG2: -1}", "QCD needs"),
    ] {
        texts[2] = yaml.into();
        assert!(parse(&texts).unwrap_err().to_string().contains(cause), "{yaml}");
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn case_spacing_and_order_do_not_matter(upper: bool, gap in "[ \t]{1,3}", turn in 0..40_usize) {
        let mut texts = texts(4, &[Flavor::Top]);
        for text in &mut texts[..2] {
            let spaced = text.replace(' ', &gap);
            let cased = if upper { spaced.to_uppercase() } else { spaced.to_lowercase() };
            let mut lines: Vec<_> = cased.lines().collect();
            let turn = turn % lines.len();
            lines.rotate_left(turn);
            *text = lines.join("\n\n");
        }
        let model = parse(&texts).unwrap();
        prop_assert_eq!(model.mass(Flavor::Top), 173.0);
        prop_assert!(model.check(&"gg_ttxg".parse().unwrap(), Abelian::All).is_ok());
    }

    #[test]
    fn any_row_is_read_or_named(file in 0..2_usize, row in "([gu][0-4_~]{0,3} |G2 |QCD |ZERO |é ){1,9}") {
        let mut texts = texts(4, &[Flavor::Up]);
        texts[file] += &row;
        if let Err(error) = parse(&texts) {
            let line = format!(".dat:{}: ", texts[file].lines().count());
            prop_assert!(error.to_string().contains(&line));
        }
    }
}
