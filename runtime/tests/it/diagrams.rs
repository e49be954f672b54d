//! The kernels against the plain sum of the diagrams.

use cfqcd_runtime::{Abelian, ColoredReaction, Complex64, Helicities, Options};
use itertools::Itertools;
use rand::seq::{IndexedRandom, IteratorRandom, SliceRandom};
use rand_pcg::Pcg64;

use crate::common::{Case, general_cases, seeded};
use crate::helas::{self, Leg};
use crate::models::{self, Widths};

fn legs(case: &Case, helicities: Helicities) -> Vec<Leg> {
    let legs = case.point.iter().enumerate();
    legs.map(|(leg, &momentum)| Leg { momentum, helicity: helicities.sign(leg) }).collect()
}

fn diagram_values(class: &ColoredReaction, legs: &[Leg]) -> Vec<Complex64> {
    let (forest, alpha_s) = (class.diagrams(Abelian::All).unwrap(), Options::default().alpha_s);
    forest.trees().map(|tree| helas::amplitude(class.reaction(), &tree, legs, alpha_s)).collect()
}

fn size(values: &[Complex64]) -> f64 {
    values.iter().map(|value| value.norm()).sum()
}

/// Enough helicities that some are not zero, and so tell how large rounding errors are.
fn some_helicities(case: &Case, random: &mut Pcg64) -> Vec<Helicities> {
    let allowed = case.reaction.all_helicities().filter(|&h| !case.reaction.vanishes(h));
    let count = if case.point.len() <= 7 { 48 } else { 3 };
    let mut some = allowed.choose_multiple(random, count);
    some.push(case.helicities(random));
    some.shuffle(random);
    some
}

fn usual_size(case: &Case, class: &ColoredReaction, tried: &[Helicities]) -> f64 {
    let sizes = tried.iter().map(|&h| size(&diagram_values(class, &legs(case, h))));
    sizes.sum::<f64>() / tried.len() as f64
}

/// Phases included, and for any helicities: the kernels' zeros are the diagrams' too.
pub fn check_against_diagrams(case: &Case, classes: usize, random: &mut Pcg64) {
    let all = case.reaction.all_helicities().collect_vec();
    for class in case.reaction.classes(Abelian::All).choose_multiple(random, classes) {
        let mut tried = some_helicities(case, random);
        tried.extend(all.choose(random));
        let values = tried.iter().map(|&h| diagram_values(class, &legs(case, h))).collect_vec();
        let scale = values.iter().map(|values| size(values)).fold(0.0, f64::max);
        for (helicities, values) in tried.into_iter().zip(values) {
            let found = case.element.amplitudes(&case.point, helicities, class.flow()).unwrap()[0];
            let expected = values.iter().sum::<Complex64>();
            assert!(
                (found - expected).norm() <= 1e-11 * scale,
                "{class}, {helicities}: {found:e}, not {expected:e}"
            );
        }
    }
}

#[test]
fn qcd_flows_equal_the_sum_of_their_diagrams() {
    let random = &mut seeded();
    for partons in [4, 5, 6, 7].repeat(8).into_iter().chain([8, 8, 9, 10]) {
        let case = Case::of_partons(partons, random);
        check_against_diagrams(&case, if partons <= 7 { 40 } else { 3 }, random);
    }
}

#[test]
fn general_flows_equal_the_sum_of_their_diagrams() {
    let random = &mut seeded();
    general_cases().for_each(|case| check_against_diagrams(&case, 20, random));
}

#[test]
fn ten_legs_equal_the_sum_of_their_diagrams() {
    let random = &mut seeded();
    check_against_diagrams(&Case::of("u d~ > e+ ve 6g", random), 2, random);
}

#[test]
fn helicities_that_are_said_to_vanish_have_no_amplitude() {
    let (random, mut zeros) = (&mut seeded(), 0);
    for count in [3, 4, 5, 6].repeat(20) {
        let case = Case::new(models::random(count, Widths::Usual, random), random);
        let classes = case.reaction.classes(Abelian::All);
        let class = classes.choose(random).unwrap();
        let usual = usual_size(&case, class, &some_helicities(&case, random));
        let vanishing = case.reaction.all_helicities().filter(|&h| case.reaction.vanishes(h));
        for &helicities in vanishing.collect_vec().choose_multiple(random, 20) {
            // In QCD some cancel between the diagrams; the others are zero in each.
            let values = diagram_values(class, &legs(&case, helicities));
            let sum = values.iter().sum::<Complex64>().norm();
            assert!(sum <= 1e-11 * (size(&values) + usual), "{class}, {helicities}: {sum:e}");
            zeros += 1;
        }
    }
    assert!(zeros > 100, "only {zeros} helicities were said to vanish");
}

/// Checks each photon and gluon in each class, and counts the sums that have large terms.
fn check_ward_identities(case: &Case, random: &mut Pcg64) -> usize {
    let (tried, mut cancellations) = (some_helicities(case, random), 0);
    for class in case.reaction.classes(Abelian::All) {
        let usual = usual_size(case, &class, &tried);
        for (leg, &helicities) in
            models::gauge_legs(&case.reaction).into_iter().zip(tried.iter().cycle())
        {
            let mut gauge = legs(case, helicities);
            gauge[leg].helicity = 0;
            let values = diagram_values(&class, &gauge);
            let (sum, scale) = (values.iter().sum::<Complex64>().norm(), size(&values) + usual);
            assert!(sum <= 1e-10 * scale, "{class}, leg {leg}: {sum:e} of {scale:e}");
            cancellations += usize::from(size(&values) > 0.1 * scale);
        }
    }
    cancellations
}

#[test]
fn every_qcd_class_obeys_the_ward_identity() {
    let random = &mut seeded();
    let check = |partons| check_ward_identities(&Case::of_partons(partons, random), random);
    let cancellations: usize = [4, 5, 6, 7].repeat(6).into_iter().map(check).sum();
    assert!(cancellations > 100, "only {cancellations} sums had large terms");
}

#[test]
fn photons_and_gluons_obey_the_ward_identity_in_every_model() {
    let random = &mut seeded();
    let check = |legs| {
        check_ward_identities(
            &Case::new(models::random(legs, Widths::None, random), random),
            random,
        )
    };
    let cancellations: usize = [4, 5, 5, 6].repeat(40).into_iter().map(check).sum();
    assert!(cancellations > 100, "only {cancellations} sums had large terms");
}
