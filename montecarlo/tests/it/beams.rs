//! Polarized beams, and photons from protons.

use std::f64::consts::PI;

use cfqcd_pdf::{PHOTON, Pdf};

use crate::formulas::{Fermion, Protons, Z, annihilation, integral};
use crate::pypi;
use crate::rows::generate;
use crate::runs::{assert_agrees, cross_section, integrate, pdf, protons, run};

#[test]
fn polarized_leptons_weigh_their_two_chiralities() {
    let lepton @ Fermion(charge, couplings) = Fermion::standard(-1.0);
    let [left, right] = couplings
        .map(|own| 0.5 * annihilation(Fermion(charge, [own; 2]), lepton, &Z, 150.0 * 150.0).0);
    // A left-handed electron meets a right-handed positron.
    let (left, right) = (1.3 * 1.8 * left, 0.7 * 0.2 * right);
    let card = "process: e+ e- > mu+ mu-, sqrt_s: 150, polarization: [0.3, -0.8], precision: 0.003";
    for sum in ["exact", "sampled"] {
        let sample = generate(&format!("{card}, sum: {sum}"), 4000);
        assert_agrees(&sample.result, left + right, 0.0);
        let found = sample.events.iter().filter(|event| event[1].helicity > 0.0).count() as f64;
        let expected = 4000.0 * right / (left + right);
        assert!((found - expected).abs() < 4.0 * expected.sqrt(), "{found} for {expected}");
    }
}

#[test]
fn photons_from_protons_make_pairs_by_breit_and_wheeler() {
    let set = Pdf::open(pypi::pdf_dir().join(Protons::SET).to_str().unwrap()).unwrap();
    let (xf, alpha) = (set.of_x(100.0), 1.0 / 132.507);
    let expected = integral(100f64.ln(), 200f64.ln(), 100, |ln_mass| {
        let (s, edge) = ((2.0 * ln_mass).exp(), 13000f64.ln() - ln_mass);
        let luminosity = integral(-edge, edge, 400, |y| {
            [y, -y].map(|y| xf((y - edge).exp())[PHOTON].max(0.0)).iter().product()
        });
        let cos = (1.0 - 4.0 * 20.0 * 20.0 / s).sqrt();
        2.0 * luminosity * 0.389379372e9 * 4.0 * PI * alpha * alpha / s * (2.0 * cos.atanh() - cos)
    });
    let cuts = "cuts: {lepton: {pt_min: 20}, mu+ mu-: {m_min: 100, m_max: 200}}";
    let card = format!("process: a a > mu+ mu-, beams: p p, {}, scale: 100, {cuts}", protons());
    assert_agrees(&integrate(&format!("{card}, precision: 0.003")), expected, 1e-3 * expected);
}

#[test]
fn beams_that_cannot_be_are_refused() {
    let without_photons = format!("sqrt_s: 13000, {}", pdf("cteq6l1.tbl"));
    for (card, cause) in [
        (format!("process: a a > t t~, beams: p p, {without_photons}"), "holds none"),
        ("process: a a > t t~, beams: p p, sqrt_s: 13000".into(), "set pdf"),
        (format!("process: e+ e- > t t~, beams: p p, {}", protons()), "a proton holds only"),
        ("process: e+ e- > t t~, beams: mu+ mu-, sqrt_s: 500".into(), "cannot supply"),
        (
            format!("process: p p > t t~, polarization: [0, 1], {}", protons()),
            "beam 2 is no lepton",
        ),
    ] {
        let said = cross_section(&run(&card)).unwrap_err().to_string();
        assert!(said.contains(cause), "{said}");
    }
}

/// The square of b b̄ → h goes as m² β², and the flux as 1/β.
#[test]
fn a_proton_gives_a_massive_quark_on_its_shell() {
    let of = |mass: f64| {
        integrate(&format!(
            "process: b b~ > h, {}, scale: 125, masses: {{b: {mass}}}, precision: 0.002",
            protons()
        ))
    };
    let (light, heavy) = (of(0.1), of(40.0));
    let factor = (40.0_f64 / 0.1).powi(2) * (1.0 - (80.0_f64 / 125.0).powi(2)).sqrt();
    assert_agrees(&heavy, factor * light.sigma_pb, factor * light.error_pb);
}
