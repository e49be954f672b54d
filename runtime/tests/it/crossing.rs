//! Lorentz invariance, and the symmetries that take one process to another.

use cfqcd_runtime::{Evaluator, Momentum, Options, Reaction};
use itertools::Itertools;
use rand::seq::SliceRandom;

use crate::common::{Case, assert_close, gauge_invariant_cases, moved, seeded};
use crate::models::{Widths, model};

/// QCD processes, and others without widths.
fn cases() -> impl Iterator<Item = Case> {
    let mut random = seeded();
    let qcd = [4, 5, 6, 7].repeat(3).into_iter().map(move |n| Case::of_partons(n, &mut random));
    qcd.chain(gauge_invariant_cases())
}

/// The process whose legs are those of a case in another order, and its point. A leg that changes
/// sides becomes its antiparticle, with the opposite momentum.
fn crossed(case: &Case, order: &[usize]) -> (Evaluator, Vec<Momentum>) {
    let (model, legs) = (case.reaction.model(), case.reaction.legs());
    let placed = order.iter().enumerate().map(|(place, &leg)| match (place < 2) == (leg < 2) {
        true => (&*model[legs[leg]].name, case.point[leg]),
        false => (&*model[model[legs[leg]].anti].name, case.point[leg].map(|p| -p)),
    });
    let (names, point): (Vec<_>, _) = placed.unzip();
    let orders = case.reaction.to_string().split(' ').skip(legs.len() + 1).join(" ");
    let line = format!("{} > {} {orders}", names[..2].join(" "), names[2..].join(" "));
    (Evaluator::new(&Reaction::parse(&line, model).unwrap(), &Options::default()).unwrap(), point)
}

/// The polarizations are those of each frame, so this is also the kernels' Ward identity.
#[test]
fn sums_are_lorentz_invariant() {
    let random = &mut seeded();
    for case in cases() {
        let found = case.element.evaluate(&moved(&case.point, random)).unwrap()[0];
        assert_close(found, case.value(), 1e-10, &case.reaction);
    }
}

/// Identical particles among them are exchanged; the others change the process's order.
#[test]
fn the_order_of_the_legs_does_not_matter() {
    let random = &mut seeded();
    for case in cases() {
        let helicities = case.helicities(random);
        let mut order = (0..case.point.len()).collect_vec();
        order[..2].shuffle(random);
        order[2..].shuffle(random);
        let (element, point) = crossed(&case, &order);
        let signs = helicities.to_string().chars().collect_vec();
        let reordered =
            element.reaction().helicities(&order.iter().map(|&leg| signs[leg]).join(""));
        for (old, new) in [(None, None), (Some(helicities), Some(reordered.unwrap()))] {
            let expected = case.element.evaluate_part(&case.point, old, None).unwrap()[0];
            let found = element.evaluate_part(&point, new, None).unwrap()[0];
            // One configuration can be zero but for rounding.
            assert!(
                (found - expected).abs() <= 1e-10 * expected + 1e-20 * case.value(),
                "{}: {found:e}, not {expected:e}",
                element.reaction()
            );
        }
    }
}

#[test]
fn a_crossed_process_has_the_same_square() {
    let random = &mut seeded();
    for case in cases() {
        let mut order = (0..case.point.len()).collect_vec();
        order.shuffle(random);
        let (element, point) = crossed(&case, &order);
        let found = element.unchecked().sums(&point).unwrap()[0] * element.reaction().denominator();
        assert_close(found, case.value() * case.reaction.denominator(), 1e-10, element.reaction());
    }
}

/// Without widths a tree amplitude is Hermitian, which holds each vertex to its conjugate.
#[test]
fn the_reverse_process_has_the_same_square() {
    let (model, random) = (model("mixing", Widths::None), &mut seeded());
    for [before, after] in [["u d~", "v+ x"], ["u t~", "z h"]] {
        let [there, back] = [[before, after], [after, before]]
            .map(|[a, b]| Reaction::parse(&format!("{a} > {b} QED=4"), &model).unwrap());
        let (there, mut back) = (Case::new(there, random), Case::new(back, random));
        back.point = [&there.point[2..], &there.point[..2]].concat();
        let [found, expected] = [&back, &there].map(|c| c.value() * c.reaction.denominator());
        assert_close(found, expected, 1e-10, &there.reaction);
    }
}

#[test]
fn identical_particles_can_be_exchanged() {
    let random = &mut seeded();
    for name in ["uu_uuggg", "gg_ttxttx", "uux_uuxuux", "gg_5g", "e- e- > e- e- e+ e-"] {
        let case = Case::of(name, random);
        let legs = case.reaction.legs();
        for (i, j) in (0..legs.len()).tuple_combinations() {
            if legs[i] == legs[j] && (i < 2) == (j < 2) {
                let mut point = case.point.clone();
                point.swap(i, j);
                assert_close(case.element.evaluate(&point).unwrap()[0], case.value(), 1e-11, name);
            }
        }
    }
}
