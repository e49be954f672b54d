//! The rows that have no usual structure: a vector with two scalars, and any with a colored scalar.

use itertools::Itertools;
use num_complex::Complex64;

use crate::declaration::Declaration;
use crate::expression::Coupling;
use crate::field::{Color, Field, Spin};
use crate::particles::Particles;
use crate::structure::Structure;
use crate::tensor::{ColorSum, LorentzSum, Rule};

const DIFFERENCE: &str = "P(1,2) - P(1,3)";

pub(super) fn is_colored_scalar(declared: &Declaration) -> bool {
    declared.spin == Spin::Scalar && declared.color != Color::Singlet
}

/// Whether some fields are one or two gluons, a scalar and its antiparticle.
pub(super) fn is_gauge(fields: &[Field], particles: &Particles) -> bool {
    matches!(*fields, [ref gluons @ .., a, b] if gluons.iter().all(|&it| particles[it].is_gluon)
        && is_colored_scalar(&particles[a]) && particles[a].anti == b)
}

/// The vertices of a scalar with one and with two gluons. `gauge` is the coupling of a quark, in units of g_s.
pub(super) fn gauge_rules(
    scalar: Field,
    gluon: Field,
    gauge: f64,
    particles: &Particles,
) -> [(Vec<Field>, Rule); 2] {
    let (one, two) = match particles[scalar].color {
        Color::Octet => ("-1j*f(1,2,3)", "-f(1,3,-1)*f(2,-1,4) - f(2,3,-1)*f(1,-1,4)"),
        _ => ("T(1,2,3)", "T(1,3,-1)*T(2,-1,4) + T(2,3,-1)*T(1,-1,4)"),
    };
    [(1, one, DIFFERENCE), (2, two, "Metric(1,2)")].map(|(gluons, color, lorentz)| {
        let fields = [vec![gluon; gluons], vec![scalar, particles[scalar].anti]].concat();
        let coupling = Coupling { formula: gauge.powi(gluons as i32).into(), power: gluons as i32 };
        let rule = of_terms(&fields, color, &[(lorentz, coupling)], particles);
        (fields, rule.expect("the vertices of QCD are well formed"))
    })
}

/// The rule of some outgoing fields with the Lorentz structure of a row, if they conserve color in
/// just one way.
pub(super) fn rule(
    structure: Structure,
    fields: &[Field],
    [left, right]: [Coupling; 2],
    particles: &Particles,
) -> Option<Rule> {
    let with = |color| {
        (1..)
            .zip(fields)
            .filter(|(_, field)| particles[**field].color == color)
            .map(|it| it.0)
            .collect_vec()
    };
    let color =
        match (&with(Color::Triplet)[..], &with(Color::Antitriplet)[..], &with(Color::Octet)[..]) {
            ([], [], []) => "1".into(),
            ([a], [b], []) | ([], [], [a, b]) => format!("Identity({a},{b})"),
            ([i], [j], [a]) => format!("T({a},{i},{j})"),
            _ => return None,
        };
    let terms = match structure {
        // Without a gamma matrix, a line reads the same in either direction.
        Structure::Ffs => vec![("ProjM(2,1)", left), ("ProjP(2,1)", right)],
        Structure::General => vec![(DIFFERENCE, left)],
        Structure::Vvss => vec![("Metric(1,2)", left)],
        Structure::Sss | Structure::Ssss => vec![("1", left)],
        _ => return None,
    };
    of_terms(fields, &color, &terms, particles)
}

fn of_terms(
    fields: &[Field],
    color: &str,
    terms: &[(&str, Coupling)],
    particles: &Particles,
) -> Option<Rule> {
    let (spins, colors): (Vec<_>, Vec<_>) =
        fields.iter().map(|&it| (particles[it].spin, particles[it].color)).unzip();
    let (color, mut rule) =
        (ColorSum::parse(color, &colors, false).ok()?, Rule::new(spins.clone()));
    for (lorentz, coupling) in terms {
        rule.add(
            coupling,
            Complex64::ONE,
            &color,
            &LorentzSum::parse(lorentz, &spins).ok()?,
            &[0, 1, 2, 3],
        );
    }
    Some(rule)
}
