//! Factors a Lorentz polynomial.
//!
//! Products with the same value in the open place share it, and their scalars are summed by Horner's
//! rule: the commonest comes out first.

use std::collections::BTreeMap;

use cfqcd_models::{End, Factor, Polynomial, Spin};
use itertools::Itertools;

use super::network::{Recipe, pieces};
use crate::formula::{Chirality, Rule};

const SCALE: Rule = Rule::Scale(Chirality::Both);

/// A coefficient, and some scalars.
type Monomial = (f64, Vec<Recipe>);

/// The terms of the current in the `open` place. A wave in one of the `transverse` places, which
/// are bits, vanishes with its own momentum and with itself.
pub(super) fn terms(
    polynomial: &Polynomial,
    spins: &[Spin],
    open: u8,
    transverse: u8,
) -> Vec<(f64, Recipe)> {
    let vanishes = |factor: &Factor| matches!(*factor, Factor::Dot([End::Wave(a), End::Wave(b) | End::Momentum(b)]) if a == b && transverse >> a & 1 == 1);
    let mut groups = BTreeMap::<_, Vec<Monomial>>::new();
    for (factors, coefficient) in
        polynomial.0.iter().filter(|product| !product.0.iter().any(vanishes))
    {
        let (factor, scalars, carrier) = pieces(factors, spins, open);
        groups.entry(carrier).or_default().push((factor * coefficient.value(), scalars));
    }
    let rule = if spins[usize::from(open)] == Spin::Vector { Rule::Stretch } else { SCALE };
    let of_group = |(carrier, scalars)| match carrier {
        Recipe::One => horner(scalars),
        _ => vec![times(rule, Recipe::sum(horner(scalars)), carrier)],
    };
    groups.into_iter().flat_map(of_group).collect()
}

fn times(rule: Rule, (factor, scalar): (f64, Recipe), other: Recipe) -> (f64, Recipe) {
    let product = match other {
        _ if scalar == Recipe::One => other,
        // A projector comes with the product.
        Recipe::Product(projector @ Rule::Scale(_), sides) if sides[0] == Recipe::One => {
            Recipe::product(projector, scalar, sides[1].clone())
        }
        _ => Recipe::product(rule, scalar, other),
    };
    (factor, product)
}

fn horner(mut rest: Vec<Monomial>) -> Vec<(f64, Recipe)> {
    let mut sum = Vec::new();
    loop {
        let counts = rest.iter().flat_map(|term| term.1.iter().unique()).counts();
        // What has more currents has more states, and so comes last.
        let commonest =
            counts.into_iter().max_by_key(|&(scalar, count)| (count, scalar.parts(), scalar));
        let Some(common) = commonest.map(|it| it.0.clone()) else {
            sum.extend(rest.into_iter().map(|(factor, _)| (factor, Recipe::One)));
            return sum;
        };
        let mut with = Vec::new();
        for (factor, mut scalars) in std::mem::take(&mut rest) {
            let taken = scalars
                .iter()
                .position(|scalar| *scalar == common)
                .map(|place| scalars.remove(place));
            if taken.is_some() { &mut with } else { &mut rest }.push((factor, scalars));
        }
        sum.push(times(SCALE, Recipe::sum(horner(with)), common));
    }
}
