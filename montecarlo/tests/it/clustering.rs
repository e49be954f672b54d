//! The clustered scale, where it has a closed form. `cargo xtask test scripts` holds the rest against
//! MadEvent.

use crate::rows::{Row, find, generate, mass, pt, sum};
use crate::runs::protons;

/// The share of some events whose scale is each of some values. No event may have another.
fn shares<const N: usize>(card: &str, values: impl Fn(&[Row]) -> [f64; N]) -> [f64; N] {
    let sample = generate(&format!("{card}, alpha_s: 0.13, precision: 0.02"), 2000);
    let mut shares = [0.0; N];
    for (head, event) in sample.heads().zip(&sample.events) {
        let found = values(event).iter().position(|value| (value / head[3] - 1.0).abs() < 1e-5);
        shares[found.unwrap_or_else(|| panic!("{} is none of {:?}", head[3], values(event)))] +=
            1.0 / 2000.0;
    }
    shares
}

fn energy(event: &[Row]) -> f64 {
    mass(sum([event[0].momentum, event[1].momentum]))
}

fn mt(row: &Row) -> f64 {
    pt(row.momentum).hypot(mass(row.momentum))
}

#[test]
fn two_to_two_has_the_transverse_mass_and_a_colorless_s_channel_its_energy() {
    let card = |process: &str| format!("process: {process}, {}, scale: clustered", protons());
    shares(&card("p p > t t~"), |event| [mt(&event[2])]);
    shares(&format!("{}, pt_min: 50", card("p p > j j")), |event| [mt(&event[2])]);
    shares(&card("p p > z h"), |event| [energy(event)]);
    shares(&card("p p > w+"), |event| [energy(event)]);
    shares("process: e+ e- > t t~, sqrt_s: 500, scale: clustered/2", |_| [250.0]);
}

#[test]
fn a_gluon_beside_a_resonance_is_clustered_first() {
    let card = format!("process: u u~ > mu+ mu- g / a, {}, scale: 2*clustered", protons());
    let cuts = "cuts: {pt_min: 20, jet: {pt_max: 60}, mu+ mu-: {m_min: 80, m_max: 100}}";
    shares(&format!("{card}, {cuts}"), |event| [2.0 * mt(find(event, 23).unwrap())]);
}

/// With physical polarizations in the rest frame, the s-channel of g q → γ q has the square c², and
/// the u-channel (1 − c²)²/c² + c², where c is the cosine of half the angle between the quarks.
#[test]
fn a_photon_is_emitted_after_the_collision_by_the_square_of_that_diagram() {
    let card = "process: g u > a u, sqrt_s: 200, scale: clustered, cuts: {photon: {y_max: 0.02}}";
    // Without a hadron the scales are energies: that of one leg, or of both.
    let [after, _] = shares(card, |_| [200.0, 100.0]);
    assert!((after - 1.0 / 3.0).abs() < 4.0 * (2.0 / 9.0 / 2000f64).sqrt(), "{after}");
}
