//! The usual Lorentz structures as rules, so that a rule can be recognized as one of them, and
//! one of them written as any other.

use std::sync::OnceLock;

use itertools::Itertools;
use num_complex::Complex64;

use super::{ColorSum, LorentzSum, Rule};
use crate::expression::Coupling;
use crate::{
    field::{Color, Spin},
    structure::Structure,
};

/// Terms as UFO writes them, each a color tensor and a Lorentz structure. A line of fermions
/// has its column first.
type Terms = &'static [(&'static str, &'static str)];

const THREE_VECTORS: &str =
    "Metric(1,2)*(P(3,1) - P(3,2)) + Metric(2,3)*(P(1,2) - P(1,3)) + Metric(3,1)*(P(2,3) - P(2,1))";
const THREE_GLUONS: Terms = &[("1j*f(1,2,3)", THREE_VECTORS)];
const FOUR_GLUONS: Terms = &[
    ("f(1,2,-1)*f(3,4,-1)", "Metric(1,4)*Metric(2,3) - Metric(1,3)*Metric(2,4)"),
    ("f(1,3,-1)*f(2,4,-1)", "Metric(1,4)*Metric(2,3) - Metric(1,2)*Metric(3,4)"),
    ("f(1,4,-1)*f(2,3,-1)", "Metric(1,3)*Metric(2,4) - Metric(1,2)*Metric(3,4)"),
];
const STRENGTHS: Terms = &[("Identity(1,2)", "P(1,2)*P(2,1) - P(-1,1)*P(-1,2)*Metric(1,2)")];
const QUARK_GLUON: Terms = &[("T(3,2,1)", "Gamma(3,2,1)")];

/// The structures that a rule is compared with. Each has its spins, its colors, and the terms of
/// its one or two couplings. Those of QCD have the coupling g_s.
const USUAL: [(Structure, &str, &str, &[Terms]); 12] = [
    (Structure::Gluons, "vvv", "888", &[THREE_GLUONS]),
    (Structure::QuarkGluon, "fav", "3b8", &[QUARK_GLUON]),
    (
        Structure::Ffv,
        "fav",
        "111",
        &[&[("1", "Gamma(3,2,-1)*ProjM(-1,1)")], &[("1", "Gamma(3,2,-1)*ProjP(-1,1)")]],
    ),
    (
        Structure::Ffv,
        "fav",
        "3b1",
        &[
            &[("Identity(1,2)", "Gamma(3,2,-1)*ProjM(-1,1)")],
            &[("Identity(1,2)", "Gamma(3,2,-1)*ProjP(-1,1)")],
        ],
    ),
    (Structure::Ffs, "fas", "111", &[&[("1", "ProjM(2,1)")], &[("1", "ProjP(2,1)")]]),
    (
        Structure::Ffs,
        "fas",
        "3b1",
        &[&[("Identity(1,2)", "ProjM(2,1)")], &[("Identity(1,2)", "ProjP(2,1)")]],
    ),
    (Structure::Vvv, "vvv", "111", &[&[("1", THREE_VECTORS)]]),
    (
        Structure::Vvvv,
        "vvvv",
        "1111",
        &[&[(
            "1",
            "2*Metric(1,3)*Metric(2,4) - Metric(1,2)*Metric(3,4) - Metric(1,4)*Metric(2,3)",
        )]],
    ),
    (Structure::Vvs, "vvs", "111", &[&[("1", "Metric(1,2)")]]),
    (Structure::Vvss, "vvss", "1111", &[&[("1", "Metric(1,2)")]]),
    (Structure::Sss, "sss", "111", &[&[("1", "1")]]),
    (Structure::Ssss, "ssss", "1111", &[&[("1", "1")]]),
];

fn spins(letters: &str) -> Vec<Spin> {
    letters
        .chars()
        .filter_map(|it| {
            Some([Spin::Vector, Spin::Scalar, Spin::Antifermion, Spin::Fermion]["vsaf".find(it)?])
        })
        .collect()
}

fn colors(letters: &str) -> Vec<Color> {
    letters
        .chars()
        .filter_map(|it| {
            Some(
                [Color::Singlet, Color::Octet, Color::Antitriplet, Color::Triplet]
                    ["18b3".find(it)?],
            )
        })
        .collect()
}

fn rule(
    spins: Vec<Spin>,
    mut colors: Vec<Color>,
    parts: &[(Terms, Coupling)],
    factor: f64,
) -> Rule {
    let (mut rule, mut moved) = (Rule::new(spins.clone()), (0..spins.len() as u8).collect_vec());
    if spins[0].is_half() {
        moved.swap(0, 1);
        colors.swap(0, 1);
    }
    for (terms, coupling) in parts {
        for (color, lorentz) in *terms {
            let read = ColorSum::parse(color, &colors, false)
                .and_then(|color| Ok((color, LorentzSum::parse(lorentz, &spins)?)));
            let (color, lorentz) = read.expect("the usual structures are well formed");
            rule.add(coupling, Complex64::from(factor), &color, &lorentz, &moved);
        }
    }
    rule
}

/// The usual structure that a rule is, the place that each of its fields has there, and its
/// couplings. Of several orders of the fields it takes the first.
pub(crate) fn recognize(
    own: &Rule,
    own_colors: &[Color],
) -> Option<(Structure, Vec<usize>, Vec<Coupling>)> {
    static RULES: OnceLock<Vec<Vec<Rule>>> = OnceLock::new();
    let rules = RULES.get_or_init(|| {
        let of = |(_, s, c, parts): (_, _, _, &[Terms])| {
            parts
                .iter()
                .map(|&terms| rule(spins(s), colors(c), &[(terms, 1.0.into())], 1.0))
                .collect()
        };
        USUAL.into_iter().map(of).collect()
    });
    let size = own_colors.len();
    let candidates = USUAL.iter().zip(rules).filter(|((_, spins, ..), _)| spins.len() == size);
    let orders = candidates
        .flat_map(|candidate| (0..size).permutations(size).map(move |order| (candidate, order)));
    let mut fitting = orders.filter(|(((_, _, wanted, _), rules), order)| {
        order.iter().map(|&place| own.spins[place]).eq(rules[0].spins.iter().copied())
            && order.iter().map(|&place| own_colors[place]).eq(colors(wanted))
    });
    fitting.find_map(|(((structure, ..), rules), order)| {
        let basis = rules.iter().map(|rule| &rule.parts[0].1).collect_vec();
        let couplings = own.reordered(&order).in_terms_of(&basis)?;
        Some((*structure, order, couplings))
    })
}

/// What a rule has in the place of g_s², if it is that of four gluons.
pub(crate) fn quartic_gluons(own: &Rule) -> Option<Coupling> {
    let usual = rule(spins("vvvv"), colors("8888"), &[(FOUR_GLUONS, 1.0.into())], 1.0);
    own.in_terms_of(&[&usual.parts[0].1])?.pop()
}

/// The rules that a usual vertex of these colors stands for, each with one more gluon than the
/// last. `gauge` is the coupling of a quark to a gluon, in units of g_s.
pub(crate) fn rules_of(
    structure: Structure,
    own_colors: &[Color],
    couplings: &[Coupling],
    gauge: f64,
) -> Vec<Rule> {
    let with = |spin_letters, color_letters, terms, coupling: &Coupling, more: i32, sign: f64| {
        let coupling = Coupling { power: coupling.power + more, ..coupling.clone() };
        rule(
            spins(spin_letters),
            colors(color_letters),
            &[(terms, coupling)],
            sign * gauge.powi(more),
        )
    };
    let one = &Coupling::from(1.0);
    match structure {
        Structure::Gluons => vec![
            with("vvv", "888", THREE_GLUONS, one, 1, 1.0),
            with("vvvv", "8888", FOUR_GLUONS, one, 2, 1.0),
        ],
        Structure::QuarkGluon => vec![with("fav", "3b8", QUARK_GLUON, one, 1, 1.0)],
        Structure::Ggs => vec![
            with("vvs", "881", STRENGTHS, &couplings[0], 0, 1.0),
            with("vvvs", "8881", THREE_GLUONS, &couplings[0], 1, -1.0),
            with("vvvvs", "88881", FOUR_GLUONS, &couplings[0], 2, -1.0),
        ],
        _ => {
            let found =
                USUAL.iter().filter(|usual| usual.0 == structure && colors(usual.2) == own_colors);
            let parts = |terms: &[Terms]| {
                terms.iter().copied().zip(couplings.iter().cloned()).collect_vec()
            };
            found
                .map(|&(_, letters, _, terms)| {
                    rule(spins(letters), own_colors.into(), &parts(terms), 1.0)
                })
                .collect()
        }
    }
}
