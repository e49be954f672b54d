//! Cross sections against closed formulas, other programs and each other.

use std::f64::consts::PI;

use cfqcd_montecarlo::PhaseSpace;

use crate::runs::{assert_agrees, assert_honest, cross_section, integrate, lhc, paper, pdf, run};

const PB_GEV2: f64 = 0.389_379_372e9;

/// σ in pb at √s = 1 TeV for |η| < 2, from Σ|M|²/g⁴ as a function of t/s and u/s. These are the
/// matrix elements of Ellis, Stirling and Webber, "QCD and Collider Physics", table 7.1.
fn two_jets(matrix_element: fn(f64, f64) -> f64) -> f64 {
    const STEPS: usize = 100_000;
    let edge = 2f64.tanh();
    let at = |step: usize| {
        let cos = edge * (2.0 * (step as f64 + 0.5) / STEPS as f64 - 1.0);
        matrix_element(-(1.0 - cos) / 2.0, -(1.0 + cos) / 2.0)
    };
    let integral = 2.0 * edge * (0..STEPS).map(at).sum::<f64>() / STEPS as f64;
    PB_GEV2 * PI * 0.118f64.powi(2) / 2e6 * integral
}

#[test]
fn two_jets_match_their_formulas() {
    type Formula = fn(f64, f64) -> f64;
    let formulas: [(&str, Formula); 6] = [
        ("gg_gg", |t, u| 4.5 * (3.0 - t * u - u / (t * t) - t / (u * u)) / 2.0),
        ("ug_ug", |t, u| (1.0 + u * u) * (1.0 / (t * t) - 4.0 / (9.0 * u))),
        ("gg_uux", |t, u| (t * t + u * u) * (1.0 / (6.0 * t * u) - 3.0 / 8.0)),
        ("uux_gg", |t, u| (t * t + u * u) * (32.0 / (27.0 * t * u) - 8.0 / 3.0) / 2.0),
        ("ud_ud", |t, u| 4.0 / 9.0 * (1.0 + u * u) / (t * t)),
        ("uu_uu", |t, u| {
            let direct = (1.0 + u * u) / (t * t) + (1.0 + t * t) / (u * u);
            (4.0 / 9.0 * direct - 8.0 / (27.0 * u * t)) / 2.0
        }),
    ];
    for (process, formula) in formulas {
        for (sum, precision) in [("exact", 0.0005), ("sampled", 0.003)] {
            let card = format!("process: {process}, sqrt_s: 1000, cuts: {{eta_max: 2}}");
            let result = integrate(&format!("{card}, sum: {sum}, precision: {precision}"));
            assert_agrees(&result, two_jets(formula), 0.0);
        }
    }
}

/// The formulas are Combridge's, Nucl. Phys. B151 (1979) 429.
#[test]
fn quark_pairs_match_their_formulas_without_cuts() {
    for sqrt_s in [347.0, 500.0, 14000f64] {
        let unit = PB_GEV2 * PI * (0.118 / sqrt_s).powi(2);
        let rho = (2.0 * 173.0 / sqrt_s).powi(2);
        let beta = (1.0 - rho).sqrt();
        let logarithm = ((1.0 + beta) / (1.0 - beta)).ln();
        let gluons = ((1.0 + rho + rho * rho / 16.0) * logarithm
            - beta * (7.0 / 4.0 + 31.0 / 16.0 * rho))
            / 3.0;
        let quarks = 4.0 / 27.0 * beta * (2.0 + rho);
        for (process, expected) in
            [("gg_ttx", gluons), ("uux_ttx", quarks), ("uux_ddx", 8.0 / 27.0)]
        {
            let result =
                integrate(&format!("process: {process}, sqrt_s: {sqrt_s}, precision: 0.001"));
            assert_agrees(&result, unit * expected, 0.0);
        }
    }
}

/// The values, in pb, are from a recomputation of the paper's table by an independent program.
#[test]
fn the_papers_processes_match_their_recomputation() {
    for (process, abelian, sigma, error) in [
        ("gg_gg", "all", 3.178e8, 4e5),
        ("gg_4g", "all", 5.864e6, 1.4e4),
        ("uux_ggg", "0", 2.640e3, 5.0),
        ("uux_ggg", "1", 1.944e3, 3.0),
        ("uu_uug", "0", 6.606e4, 1.2e2),
        ("uu_uugg", "all", 2.752e4, 70.0),
    ] {
        for sum in ["exact", "sampled"] {
            let keys =
                format!("process: {process}, abelian: {abelian}, sum: {sum}, precision: 0.005");
            assert_agrees(&integrate(&format!("{keys}, {}", paper())), sigma, error);
        }
    }
}

#[test]
fn whole_processes_match_amplicol() {
    for (process, sigma) in [("p p > j j j", 9.538e6), ("p p > j j j j", 2.216e6)] {
        let result = integrate(&format!("process: {process}, precision: 0.003, {}", lhc()));
        assert!((result.sigma_pb / sigma - 1.0).abs() < 0.015, "{result}");
        let parts: f64 = result.subprocesses.iter().map(|part| part.sigma_pb).sum();
        assert!((parts / result.sigma_pb - 1.0).abs() < 1e-12);
    }
}

#[test]
fn a_whole_process_is_the_sum_of_its_subprocesses() {
    let card = format!("precision: 0.01, {}", lhc());
    let whole = integrate(&format!("process: p p > t t~ j, {card}, seed: 2"));
    // g g, and for each of five flavors q g, q~ g and q q~ in both orders.
    let members = whole.subprocesses.iter().flat_map(|part| &part.members);
    assert_eq!(members.clone().count(), 31);
    let (mut sum, mut variance) = (0.0, 0.0);
    for (seed, member) in (3..).zip(members) {
        let result = integrate(&format!("process: {member}, {card}, seed: {seed}"));
        (sum, variance) = (sum + result.sigma_pb, variance + result.error_pb.powi(2));
    }
    assert_agrees(&whole, sum, variance.sqrt());
}

#[test]
fn sampled_and_exact_sums_agree() {
    for process in ["gg_4g", "ud_udssx", "uu_uuuux", "gg_ttxgg", "uux_ttxg", "gg_uuxddx"] {
        let card = format!("process: {process}, sqrt_s: 600, cuts: {{pt_min: 50, dr_min: 0.7}}");
        let exact = integrate(&format!("{card}, sum: exact, precision: 0.007"));
        let sampled = integrate(&format!("{card}, sum: sampled, precision: 0.007, seed: 2"));
        assert_agrees(&sampled, exact.sigma_pb, exact.error_pb);
    }
}

#[test]
fn rambo_and_the_jet_phase_space_agree() {
    let protons = format!("sqrt_s: 2000, {}, alpha_s: {{mz: 0.118, loops: 2}}", pdf("cteq6l1.tbl"));
    for card in [
        "process: gg_4g, sqrt_s: 300, cuts: {pt_min: 40, dr_min: 0.5}".into(),
        "process: ug_ugg, sqrt_s: 500, cuts: {kt_min: 100, eta_max: 1.5}".into(),
        "process: gg_ttxg, sqrt_s: 400, cuts: {pt_min: 10}".into(),
        "process: ug_ttxu, sqrt_s: 600, cuts: {eta_max: 1}".into(),
        "process: uux_ttxbbx, sqrt_s: 600, masses: {b: 20}".into(),
        "process: tg_tgg, sqrt_s: 600, cuts: {pt_min: 80, dr_min: 1, eta_max: 1.5}".into(),
        format!("process: gg_ttxg, {protons}, cuts: {{pt_min: 60, eta_max: 1}}"),
        format!("process: ud_udgg, {protons}, cuts: {{pt_min: 60, eta_max: 1.5, dr_min: 0.6}}"),
    ] {
        let mut flat = run(&format!("{card}, precision: 0.007, seed: 2"));
        flat.phase_space = PhaseSpace::Rambo;
        let flat = cross_section(&flat).unwrap();
        assert_agrees(
            &integrate(&format!("{card}, precision: 0.003")),
            flat.sigma_pb,
            flat.error_pb,
        );
    }
}

#[test]
#[ignore = "long: `cargo xtask validate` runs it"]
fn errors_of_two_jets_are_honest() {
    let truth = two_jets(|t, u| 4.0 / 9.0 * (1.0 + u * u) / (t * t));
    assert_honest(
        "process: ud_ud, sqrt_s: 1000, cuts: {eta_max: 2}, precision: 0.002",
        200,
        truth,
        0.0,
    );
}

#[test]
#[ignore = "long: `cargo xtask validate` runs it"]
fn errors_of_four_jets_are_honest() {
    let card = format!("process: uux_4g, {}", paper());
    let long = integrate(&format!("{card}, precision: 0.001, seed: 0"));
    // The independent recomputation gives 447.8(1.3) pb.
    assert_agrees(&long, 447.8, 1.3);
    assert_honest(&format!("{card}, precision: 0.012"), 100, long.sigma_pb, long.error_pb);
}

#[test]
fn cards_without_a_finite_cross_section_are_refused() {
    let protons = format!("sqrt_s: 14000, {}", pdf("cteq6l1.tbl"));
    for (card, cause) in [
        (
            "process: gg_gg, sqrt_s: 100".into(),
            "infinite with these cuts: a jet can be soft or run along a beam",
        ),
        ("process: gg_3g, sqrt_s: 100, cuts: {pt_min: 5}".into(), "two jets can be collinear"),
        ("process: gg_3g, sqrt_s: 100, cuts: {dr_min: 1, eta_max: 1}".into(), "set pt_min"),
        ("process: gg_ttxg, sqrt_s: 900, cuts: {kt_min: 20}".into(), "set pt_min"),
        ("process: ug_ttxu, sqrt_s: 900".into(), "set pt_min"),
        ("process: tt_tt, sqrt_s: 900, cuts: {pt_min: 20}".into(), "`t: {pt_min"),
        (format!("process: uux_ddx, {protons}, cuts: {{eta_max: 1}}"), "set pt_min"),
        ("process: gg_ttx, sqrt_s: 346".into(), "no phase space"),
        ("process: gg_3g, sqrt_s: 100, cuts: {pt_min: 34, dr_min: 1}".into(), "no phase space"),
        ("process: gg_gg, sqrt_s: 100, cuts: {eta_max: 1, dr_min: 4}".into(), "no phase space"),
        (
            "process: gg_3g, sqrt_s: 100, cuts: {pt_min: 5, eta_max: 0.1, dr_min: 3}".into(),
            "no phase space",
        ),
        ("process: pp_jj, sqrt_s: 100, cuts: {pt_min: 5}".into(), "set pdf"),
        (format!("process: pp_tt, {protons}, cuts: {{pt_min: 20}}"), "has a diagram"),
        (format!("process: tg_tg, {protons}, cuts: {{pt_min: 20}}"), "a proton holds only"),
        (format!("process: gg_ttx, {protons}, scale: 0.5"), "outside the grid"),
        (format!("process: gg_ttx, {protons}, scale: 1e6"), "outside the grid"),
        (format!("process: gg_gg, {protons}, cuts: {{pt_min: 1, eta_max: 1}}"), "outside the grid"),
        (format!("process: gg_gg, {protons}, cuts: {{pt_min: 2}}"), "reach x ="),
        (
            "process: gg_gg, sqrt_s: 9, alpha_s: {mz: 0.118, loops: 2}, cuts: {pt_min: 0.1}".into(),
            "Landau pole",
        ),
        (
            "process: gg_8g, sqrt_s: 900, sum: exact, cuts: {kt_min: 20}".into(),
            "set sum to sampled",
        ),
    ] {
        let card: String = card;
        let message = cross_section(&run(&card)).unwrap_err().to_string();
        assert!(message.contains(cause), "{card}: {message}");
    }
}
