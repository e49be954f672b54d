//! The kernels against the plain sum of the diagrams.

use cfqcd_generator::helas::{self, Leg};
use cfqcd_runtime::{Abelian, Complex64, Diagram, FlowClass, Helicities, PartialAmplitude, Parton};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::common::{Case, seeded};

fn legs(case: &Case, helicities: Helicities) -> Vec<Leg> {
    let legs = case.point.iter().zip(case.element.masses()).enumerate();
    legs.map(|(leg, (&momentum, &mass))| Leg { momentum, mass, helicity: helicities.sign(leg) })
        .collect()
}

fn diagram_values(case: &Case, class: &FlowClass, legs: &[Leg]) -> Vec<Complex64> {
    let coupling = -(2.0 * std::f64::consts::PI * case.options.alpha_s).sqrt();
    let diagrams = Diagram::all(class, &case.options.model, Abelian::All).unwrap();
    diagrams.iter().map(|diagram| helas::amplitude(diagram, legs, coupling)).collect()
}

fn size(values: &[Complex64]) -> f64 {
    values.iter().map(|value| value.norm()).sum()
}

/// Phases included, and for any helicities: the kernels' zeros are the diagrams' too.
#[test]
fn the_plan_equals_the_sum_of_the_diagrams() {
    let random = &mut seeded();
    for partons in [4, 5, 6, 7].repeat(8).into_iter().chain([8, 8, 9, 10]) {
        let case = Case::random(partons, random);
        let classes = FlowClass::all(case.process(), Abelian::All);
        for class in classes.choose_multiple(random, if partons <= 7 { 40 } else { 3 }) {
            let allowed = legs(&case, case.helicities(random));
            let scale = size(&diagram_values(&case, class, &allowed));
            for helicities in
                [case.helicities(random), Helicities::from_bits(case.process(), random.random())]
            {
                let values = diagram_values(&case, class, &legs(&case, helicities));
                let kernel = PartialAmplitude::new(class, &case.options).unwrap();
                let (found, expected) = (
                    kernel.evaluate(&case.point, helicities).unwrap()[0],
                    values.iter().sum::<Complex64>(),
                );
                let allowed = 1e-11 * (size(&values) + scale);
                assert!(
                    (found - expected).norm() <= allowed,
                    "{class}, {helicities}: {found}, not {expected}"
                );
            }
        }
    }
}

#[test]
fn every_flow_class_obeys_the_ward_identity() {
    let random = &mut seeded();
    let mut cancellations = 0;
    for partons in [4, 5, 6, 7].repeat(6) {
        let case = Case::random(partons, random);
        let physical = legs(&case, case.helicities(random));
        for gluon in (0..partons).filter(|&leg| case.process().legs()[leg] == Parton::Gluon) {
            let mut gauge = physical.clone();
            gauge[gluon].helicity = 0;
            for class in FlowClass::all(case.process(), Abelian::All) {
                let values = diagram_values(&case, &class, &gauge);
                let scale = size(&values) + size(&diagram_values(&case, &class, &physical));
                let sum = values.iter().sum::<Complex64>().norm();
                assert!(sum <= 1e-10 * scale, "{class}, leg {gluon}: {sum:e} of {scale:e}");
                cancellations += usize::from(size(&values) > 0.1 * scale);
            }
        }
    }
    assert!(cancellations > 100, "only {cancellations} sums had large terms");
}
