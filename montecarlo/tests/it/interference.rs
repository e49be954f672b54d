//! Squared orders, whose weights have both signs.

use cfqcd_montecarlo::merge;
use itertools::Itertools;

use crate::runs::{
    assert_agrees, cross_section, drive, events, integrate, mean, protons, run, ufo, weights,
};

/// Operators whose interferences with QCD have opposite signs for gluons and for quarks.
fn card(orders: &str, sign: f64) -> String {
    let (dipole, octet) = (0.7 * sign, 12.0 * sign);
    format!(
        "process: p p > t t~ NP=1 {orders}, {}, {}, scale: 173, precision: 0.002, parameters: {{cDip: {dipole}, cV8: {octet}, cV1: 0}}",
        ufo("contacts"),
        protons()
    )
}

#[test]
fn the_linear_term_is_half_the_difference_of_two_whole_squares() {
    let [plus, minus] = [1.0, -1.0].map(|sign| integrate(&card("", sign)));
    let linear = integrate(&card("NP^2==1", 1.0));
    assert!(
        linear.negative_share > 0.05 && linear.negative_share < 0.95 && plus.negative_share == 0.0,
        "{linear}"
    );
    assert_agrees(
        &linear,
        0.5 * (plus.sigma_pb - minus.sigma_pb),
        0.5 * plus.error_pb.hypot(minus.error_pb),
    );
    for histogram in linear.histograms().iter().filter(|it| it.name() == "pt_t") {
        assert!(
            (histogram.bins().map(|bin| bin.sigma).sum::<f64>() / linear.sigma_pb - 1.0).abs()
                < 1e-9
        );
    }
}

#[test]
fn events_have_both_signs_and_the_cross_section_as_their_mean() {
    let (folder, card) =
        (tempfile::tempdir().unwrap(), card("NP^2==1", -1.0).replace("0.002", "0.01"));
    let expected = integrate(&format!("{card}, seed: 9"));
    for weighted in [false, true] {
        let paths = [1, 2].map(|seed| {
            let path = folder.path().join(format!("{weighted}{seed}.lhe"));
            drive(&run(&format!("{card}, seed: {seed}")), events(&path, 10_000, weighted)).unwrap();
            path
        });
        let joint = folder.path().join(format!("{weighted}.lhe"));
        merge(&paths, Some(&joint), None).unwrap();
        let weights = weights(&joint).into_iter().map(|all| all[0]).collect_vec();
        let (sigma, error) = mean(weights.iter().copied());
        assert_agrees(&expected, sigma, error.hypot(0.01 * sigma));
        if !weighted {
            assert!(weights.iter().all(|it| (it.abs() / weights[0].abs() - 1.0).abs() < 1e-12));
            let (share, error) = mean(weights.iter().map(|&it| f64::from(it < 0.0)));
            assert!(
                (share - expected.negative_share).abs() < 4.0 * error.hypot(0.004),
                "{share}: {expected}"
            );
        }
    }
}

#[test]
fn a_run_ends_where_the_signs_cancel() {
    let card = format!(
        "process: u u~ > t t~ NP=1 NP^2==1, {}, sqrt_s: 600, precision: 0.02",
        ufo("contacts")
    );
    let of = |dipole: f64, octet: f64| {
        format!("{card}, parameters: {{cDip: {dipole}, cV8: {octet}, cV1: 0}}")
    };
    let [dipole, octet] =
        [of(1.0, 0.0), of(0.0, 1.0)].map(|card| integrate(&card.replace("0.02", "0.0005")));
    let result = cross_section(&run(&of(1.0, -dipole.sigma_pb / octet.sigma_pb))).unwrap();
    assert!(result.complete && result.to_string().contains("the signs nearly cancel"), "{result}");
    assert_agrees(&result, 0.0, 0.0007 * dipole.sigma_pb);
}
