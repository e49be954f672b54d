//! The values and formulas of `couplings.yaml`.

use std::f64::consts::PI;
use std::path::Path;

use cfqcd_generator::{Expression, Input, Model, Result};
use num_complex::Complex64;
use proptest::prelude::*;

use crate::seeded;

fn model(yaml: &str) -> Result<Model> {
    Model::parse(Path::new("m"), ["s s S D MS ZERO S s 25", "", yaml])
}

fn value(formula: &str) -> Complex64 {
    let yaml = format!("parameters: {{A: 1.5, B_2: -0.25, X: '{formula}'}}\nmasses: {{MS: 3}}");
    model(&yaml).unwrap().value(&Expression::Name("X".into()))
}

#[test]
fn formulas_read_as_in_mathematics() {
    for (formula, re, im) in [
        ("1 + 2 * 3", 7.0, 0.0),
        ("8 / 4 / 2 - 1 - 1", -1.0, 0.0),
        ("1/2", 0.5, 0.0),
        ("-2^2", -4.0, 0.0),
        ("(-2)^2", 4.0, 0.0),
        ("2^3^2", 512.0, 0.0),
        ("2^-1 * 2**3", 4.0, 0.0),
        ("1e-2 + 1.5d+1 + .5", 15.51, 0.0),
        ("sqrt(-4)", 0.0, 2.0),
        ("SQRT(ms^2 + 16)^2", 25.0, 0.0),
        ("(1 + i) / (1 - i) * pi", 0.0, PI),
        ("a - b_2", 1.75, 0.0),
    ] {
        let found = value(formula);
        assert!((found - Complex64::new(re, im)).norm() < 1e-13, "{formula}: {found}");
    }
}

#[test]
fn numbers_may_be_quoted() {
    for yaml in [
        "masses: {MS: '125'}",
        "version: \"2\"\nmasses:\n  \"MS\": \"1.25e2\"",
        "masses: {ms: 125.}",
    ] {
        let model = model(yaml).unwrap();
        assert_eq!(model.mass_of(model.field("s").unwrap()), 125.0, "{yaml}");
    }
}

#[test]
fn a_bad_definition_is_named_with_its_line() {
    for (lines, line, cause) in [
        ("parameters:\n  A: 1\n  B: A + C", 5, "unknown name C"),
        ("parameters:\n  X: 1\n  A: B\n  B: 2 * A", 5, "A, B go in a circle"),
        ("parameters:\n  A: A", 4, "A go in a circle"),
        ("parameters:\n  A: 2 *", 4, "cannot read the formula"),
        ("parameters:\n  A: sin(1)", 4, "cannot read the formula"),
        ("parameters:\n  pi: 3", 4, "cannot name a parameter"),
        ("parameters:\n  A: [1, 2]", 4, "only a coupling"),
        ("widths:\n  ms: 1", 4, "defined twice"),
        ("couplings:\n  G1: 1\n  G3: [1, 2, 3]", 5, "[left, right]"),
        ("couplings:\n  G1: [1, Y]", 4, "unknown name Y"),
    ] {
        let error = model(&format!("masses:\n  MS: 1\n{lines}")).unwrap_err().to_string();
        let place = format!("m/couplings.yaml:{line}: ");
        assert!(error.starts_with(&place) && error.contains(cause), "{lines}: {error}");
    }
}

/// The W mass is MadGraph's, and with other inputs it keeps M_W² (1 − M_W²/M_Z²) = πα/(√2 G_F).
#[test]
fn what_is_derived_follows_its_inputs() {
    let w_mass = |model: &Model| model.mass_of(model.field("w+").unwrap());
    assert!((w_mass(&Model::default()) - 80.419002).abs() < 1e-6);
    let inputs = [(Input::Mass("z".into()), 93.0), (Input::Parameter("gf".into()), 1.2e-5)];
    let squared = w_mass(&Model::default().with(inputs).unwrap()).powi(2);
    let expected = PI / 132.507 / (2.0_f64.sqrt() * 1.2e-5);
    assert!((squared * (1.0 - squared / 93.0_f64.powi(2)) / expected - 1.0).abs() < 1e-12);
}

/// A formula with no more parentheses than it needs, how tightly it binds, and its value.
fn formulas() -> impl Strategy<Value = (String, u8, Complex64)> {
    let number = (1..100_u8).prop_map(|n| (n.to_string(), 3, f64::from(n).into()));
    let named = [("A", 1.5.into()), ("b_2", (-0.25).into()), ("i", Complex64::I)];
    let name =
        prop::sample::select(named.to_vec()).prop_map(|(name, value)| (name.into(), 3, value));
    prop_oneof![number, name].prop_recursive(4, 16, 2, |inner| {
        (inner.clone(), inner, 0..6, " ?").prop_map(|(a, b, operator, gap)| {
            let at = |(text, rank, _): &(String, u8, Complex64), least| {
                if *rank < least { format!("({text})") } else { text.clone() }
            };
            let both = |sign, rank| format!("{}{gap}{sign}{gap}{}", at(&a, rank), at(&b, rank + 1));
            match operator {
                0 => (both('+', 0), 0, a.2 + b.2),
                1 => (both('-', 0), 0, a.2 - b.2),
                2 => (both('*', 1), 1, a.2 * b.2),
                3 => (both('/', 1), 1, a.2 / b.2),
                4 => (format!("-{}", at(&a, 2)), 2, -a.2),
                _ => (format!("{}^2", at(&a, 3)), 2, a.2 * a.2),
            }
        })
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_printed_formula_has_its_value((text, _, expected) in formulas()) {
        prop_assume!(expected.is_finite());
        prop_assert!((value(&text) - expected).norm() <= 1e-10 * (1.0 + expected.norm()), "{}", text);
    }

    #[test]
    fn any_formula_is_read_or_named(text in "([-+*/^()é. ]|sqrt|pi|1e|2|MS){1,12}") {
        if let Err(error) = model(&format!("masses: {{MS: 3}}\nparameters: {{X: '{text}'}}")) {
            prop_assert!(error.to_string().starts_with("m/couplings.yaml:2: "));
        }
    }
}
