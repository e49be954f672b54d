//! Flow classes and the flows of a color configuration, against the paper's worked examples.

use cfqcd_generator::{Abelian, ColorFlow, Colors, FlowClass, Process};
use itertools::Itertools;

fn flows(process: &str, colors: &str, abelian: Abelian) -> Vec<String> {
    let process: Process = process.parse().unwrap();
    let mut names = Vec::new();
    ColorFlow::each_of(&process, &Colors::parse(&process, colors).unwrap(), abelian, |flow| {
        names.push(FlowClass::new(&process, flow).to_string());
    });
    names.into_iter().sorted().collect()
}

/// Section 4.1: the orders (1 2 3 4 5) and (1 3 4 5 2). The paper gives charges that flow in.
#[test]
fn five_gluons() {
    let rings = |names: &[&str]| {
        names.iter().map(|name| name.parse::<FlowClass>().unwrap().flow()).sorted().collect_vec()
    };
    let found = flows("gg_ggg", "11,11,12,23,31", Abelian::All);
    let paper = ["g21 g32 > g43 g54 g15", "g21 g15 > g32 g43 g54"];
    assert_eq!(rings(&found.iter().map(String::as_str).collect_vec()), rings(&paper));
}

/// Section 4.2: the flows (a), (b) and (c).
#[test]
fn one_quark_line() {
    let (a, b, c) =
        ("u1 u5~ > g21 g32 g43 g54", "u1 u5~ > g54 g21 g32 g43", "u1 u4~ > g0 g21 g32 g43");
    assert_eq!(flows("uux_gggg", "1,1,11,12,23,31", Abelian::All), [c, a, b]);
    assert_eq!(flows("uux_gggg", "1,1,11,12,23,31", Abelian::Zero), [a, b]);
}

/// Section 4.3: the flows (a) to (d), the last two by the exchange of an Abelian gluon.
#[test]
fn two_quark_lines() {
    let (a, b) = ("u1 d5 > u5 d4 g21 g32 g43", "u1 d2 > u5 d1 g32 g43 g54");
    let (c, d) = ("u1 d5 > u4 d5 g21 g32 g43", "u1 d2 > u1 d5 g32 g43 g54");
    assert_eq!(flows("ud_udggg", "1,1,1,1,12,23,31", Abelian::All), [d, b, c, a]);
    assert_eq!(flows("ud_udggg", "1,1,1,1,12,23,31", Abelian::Zero), [b, a]);
    assert_eq!([a, c].map(|name| name.parse::<FlowClass>().unwrap().terms()), [[(0, 1)], [(1, 1)]]);
}

#[test]
fn identical_quarks_add_the_exchanged_pairing_with_its_sign() {
    assert_eq!("u1 u2 > u2 u1".parse::<FlowClass>().unwrap().terms(), [(0, 1), (1, -1)]);
}

#[test]
fn color_that_is_not_conserved_has_no_flow() {
    assert!(flows("ud_ud", "1,2,1,3", Abelian::All).is_empty());
}

/// k lines and g gluons have k! C(g + k, k) classes, and (k + g − 1)! leading flows.
#[test]
fn counts_follow_closed_formulas() {
    let factorial = |n: usize| (1..=n).product::<usize>();
    for (name, lines, gluons) in
        [("uux_5g", 1, 5), ("ud_udggg", 2, 3), ("ud_udssxgg", 3, 2), ("ud_udssxccxg", 4, 1)]
    {
        let process: Process = name.parse().unwrap();
        let classes = FlowClass::all(&process, Abelian::All);
        assert_eq!(classes.len(), factorial(gluons + lines) / factorial(gluons), "{name}");
        assert_eq!(ColorFlow::leading(&process).len(), factorial(lines + gluons - 1), "{name}");
        for class in classes {
            assert_eq!(class.to_string().parse::<FlowClass>().unwrap(), class);
        }
    }
}

#[test]
fn a_broken_color_flow_is_refused() {
    for (text, cause) in [
        ("u1 d2 > u2 d3", "line 1 must start on one leg and end on one leg"),
        ("u1 d1 > u1 d1", "line 1 must start on one leg and end on one leg"),
        ("g12 g21 > g34 g43", "cut off"),
        ("g21 g32 > g13 g0", "cut off"),
        ("u1 u1~ > g23 g32", "cut off"),
        ("u1 d2 > u2 s1", "flavor is not conserved"),
        ("u1 d2 > u2 d", "unknown particle \"d\""),
    ] {
        let error = text.parse::<FlowClass>().unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}
