//! Weights for other values of a model's parameters, against runs there.

use cfqcd_montecarlo::Task;

use crate::runs::{assert_agrees, drive, events, integrate, mean, protons, run, ufo, weights};

/// Asserts that each point is the direct run, in the result and as the mean of the events.
fn assert_direct(card: &str, own: &str, points: &[(&str, &str)]) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("events.lhe");
    let named: Vec<_> =
        points.iter().map(|(name, values)| format!("{name}: {{{values}}}")).collect();
    let varied = format!(
        "{card}, parameters: {{{own}}}, variations: {{parameters: {{{}}}}}",
        named.join(", ")
    );
    let result = drive(&run(&varied), events(&path, 10_000, false)).unwrap().cross_section;
    let (weights, text) = (weights(&path), std::fs::read_to_string(path).unwrap());
    for (place, (variation, (name, values))) in (1..).zip(result.variations.iter().zip(points)) {
        let direct = integrate(&format!("{card}, parameters: {{{values}}}"));
        assert_eq!(variation.name.as_deref(), Some(*name));
        assert_agrees(&direct, variation.sigma_pb, variation.error_pb.unwrap());
        let (sigma, error) = mean(weights.iter().map(|all| all[place]));
        assert_agrees(&direct, sigma, error.hypot(variation.error_pb.unwrap()));
        assert!(
            text.contains(&format!("<weight id=\"{name}\">"))
                && text.contains(&format!("<wgt id=\"{name}\">"))
        );
    }
    assert_eq!(result.variations.len(), points.len());
}

#[test]
fn points_have_the_couplings_that_are_zero_in_the_sample() {
    let points = [("z_dipole", "cDip: 1, cV1: 0, cV8: 0"), ("a_octet", "cDip: 0, cV1: 0, cV8: -4")];
    let card = format!(
        "process: p p > t t~ NP=1, {}, {}, scale: ht/2, precision: 0.004",
        ufo("contacts"),
        protons()
    );
    assert_direct(&card, "cDip: 0, cV1: 0, cV8: 0", &points);
    assert_direct(&card.replace("NP=1", "NP=1 NP^2==1"), "cDip: 0.5, cV1: 0, cV8: 3", &points);
}

#[test]
fn points_part_the_subprocesses_that_the_sample_has_together() {
    let card =
        format!("process: p p > e+ ve j, {}, scale: 80, pt_min: 30, precision: 0.004", protons());
    assert_direct(&card, "LAMWS: 0.2", &[("less", "LAMWS: 0"), ("more", "LAMWS: 0.5, GF: 1.2e-5")]);
}

#[test]
fn a_point_that_no_weight_can_reach_is_refused() {
    for (point, cause) in [
        ("MT: 180", "the mass of the leg t"),
        ("nothing: 1", "nothing"),
        ("cDip: auto", "is no width"),
    ] {
        let card = format!(
            "process: u u~ > t t~ NP=1, {}, sqrt_s: 600, variations: {{parameters: {{far: {{{point}}}}}}}",
            ufo("contacts")
        );
        let error = drive(&run(&card), Task::CrossSection { out: None }).unwrap_err().to_string();
        assert!(error.contains("parameters: far") && error.contains(cause), "{error}");
    }
    let card = format!(
        "process: p p > w+, {}, scale: 80, variations: {{parameters: {{mixed: {{LAMWS: 0.2}}}}}}",
        protons()
    );
    let error = drive(&run(&card), Task::CrossSection { out: None }).unwrap_err().to_string();
    assert!(error.contains("the sample has no diagram"), "{error}");
}
