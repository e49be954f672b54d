//! Cards on which a sampler can be silently wrong: far tails, many peaks, and tiny widths and masses.

use std::fmt::Write;
use std::fs;

use cfqcd_montecarlo::{CrossSection, PhaseSpace};

use crate::runs::{assert_agrees, assert_honest, cross_section, integrate, protons, run};

const LEPTON_MASSES: &str = "masses: {e-: 0.000511, mu-: 0.10566}, parameters: {AEWM1: 137.036}";

fn lhc(keys: &str) -> CrossSection {
    let result = integrate(&format!("{keys}, {}, alpha_s: 0.13", protons()));
    assert_eq!(result.warnings, [""; 0]);
    result
}

#[track_caller]
fn assert_is_rambos(card: &str) {
    let mut flat = run(card);
    flat.phase_space = PhaseSpace::Rambo;
    let flat = cross_section(&flat).unwrap();
    assert_agrees(&integrate(card), flat.sigma_pb, flat.error_pb);
}

fn refusal(keys: &str) -> String {
    cross_section(&run(keys)).unwrap_err().to_string()
}

#[test]
fn a_hard_lepton_comes_from_the_peak_and_from_the_tail() {
    let with = |cut: &str| {
        lhc(&format!(
            "process: p p > e+ ve j, cuts: {{pt_min: 20, lepton: {{pt_min: 500}}, {cut}}}"
        ))
    };
    let [peak, tail] = ["e+ ve: {m_max: 200}", "e+ ve: {m_min: 200}"].map(with);
    assert!(tail.sigma_pb > 0.1 * peak.sigma_pb);
    assert_agrees(&with(""), peak.sigma_pb + tail.sigma_pb, peak.error_pb.hypot(tail.error_pb));
}

/// The values are those of flat phase space.
#[test]
fn a_least_mass_and_a_rapidity_bound_the_transverse_momenta() {
    let photons =
        "process: p p > a a, cuts: {photon: {eta_max: 2.5}, photon photon: {m_min: 1000}}";
    for precision in [0.05, 0.005] {
        assert_agrees(&lhc(&format!("{photons}, precision: {precision}")), 4.805e-3, 0.014e-3);
    }
    let jets = lhc("process: p p > j j, cuts: {eta_max: 2.5, jet jet: {m_min: 500}}");
    assert_agrees(&jets, 3.14e5, 0.03e5);
}

/// The value is that of `z h` times the branching ratios.
#[test]
fn every_topology_of_six_muons_is_drawn() {
    let card = "process: e+ e- > mu+ mu- mu+ mu- mu+ mu- / a, sqrt_s: 240, widths: {h: 1e-6}";
    assert_agrees(&integrate(card), 1.065e-3, 0.003e-3);
}

/// The value is the sum of slices with one peak each.
#[test]
fn every_one_of_seven_peaks_is_drawn() {
    let folder = tempfile::tempdir().unwrap();
    let names = ["particles.dat", "interactions.dat", "couplings.yaml"];
    let standard = concat!(env!("CARGO_MANIFEST_DIR"), "/../models/sm");
    let [mut particles, mut rows, mut values] =
        names.map(|name| fs::read_to_string(format!("{standard}/{name}")).unwrap());
    for n in 5..=10 {
        let name = format!("x{}", char::from(b'a' + n));
        writeln!(particles, "{name} {name} V W M{n} W{n} S X {}", 9000 + u32::from(n)).unwrap();
        writeln!(rows, "u u {name} GZU QED\nmu- mu- {name} GZL QED").unwrap();
        values = values
            .replace("masses:\n", &format!("masses:\n  M{n}: {n}00\n"))
            .replace("widths:\n", &format!("widths:\n  W{n}: 0.01\n"));
    }
    for (name, text) in names.into_iter().zip([particles, rows, values]) {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let card = "process: u u~ > mu+ mu-, cuts: {mu+ mu-: {m_min: 250}}, precision: 0.003";
    assert_agrees(&lhc(&format!("{card}, model: {:?}", folder.path())), 5551.0, 5.0);
}

/// The value is that without the Z boson, which cannot matter.
#[test]
fn two_nearly_real_photons_make_a_muon_pair() {
    let card =
        format!("process: e+ e- > e+ e- mu+ mu-, sqrt_s: 91, {LEPTON_MASSES}, precision: 0.02");
    assert_agrees(&integrate(&card), 197e3, 2e3);
}

#[test]
fn the_cross_section_of_a_long_lived_particle_goes_as_its_lifetime() {
    for width in [1e-6, 1e-14, 1e-20] {
        let card = "process: e+ e- > z b b~ / a, sqrt_s: 250, masses: {b: 4.7}";
        let ours = integrate(&format!("{card}, widths: {{h: {width:e}, z: 2.44}}"));
        assert_agrees(&ours, 1.294e-3 / width, 0.002e-3 / width);
    }
}

#[test]
fn a_virtuality_under_the_last_digit_is_refused() {
    let said = refusal(&format!("process: a mu- > mu- e+ e- / z h, sqrt_s: 300, {LEPTON_MASSES}"));
    assert!(said.contains("rounding"), "{said}");
}

#[test]
fn a_width_that_breaks_a_ward_identity_is_neither_advised_nor_taken() {
    let card = "process: e+ e- > e- ve~ w+, sqrt_s: 500, masses: {e-: 0.000511}";
    let said = refusal(card);
    assert!(
        said.contains("m_min") && said.contains("decayed") && !said.contains("widths"),
        "{said}"
    );
    let said = refusal(&format!("{card}, widths: {{w+: 2.05}}"));
    assert!(said.contains("Ward identity"), "{said}");
}

#[test]
fn a_pole_that_the_cuts_reach_is_refused() {
    let on_the_pole = "e+ e- > mu+ mu- h, widths: {z: 0}, cuts: {mu+ mu-: {m_min: 91.188}}";
    for process in ["z e- > z e-", on_the_pole] {
        let said = refusal(&format!("sqrt_s: 500, process: {process}"));
        assert!(said.contains("infinite") && said.contains("on shell"), "{said}");
    }
}

#[test]
fn a_cut_on_the_other_legs_can_close_a_pole() {
    for card in [
        "process: e+ e- > t t~ g, sqrt_s: 1000, cuts: {t t~: {m_max: 900}}",
        "process: e+ e- > z a, sqrt_s: 240, cuts: {z: {y_max: 0.5}}",
    ] {
        assert_is_rambos(card);
    }
}

#[test]
fn a_listed_process_without_the_jets_for_a_lower_bound_has_no_events() {
    let cuts = |cut: &str| format!("cuts: {{pt_min: 30, dr_min: 0.4, {cut}}}");
    for cut in ["ht_min: 400", "jet1: {pt_min: 100}", "w+: {pt_min: 100}"] {
        let list = lhc(&format!("process: [p p > w+, p p > w+ j], {}", cuts(cut)));
        let alone = lhc(&format!("process: p p > w+ j, seed: 2, {}", cuts(cut)));
        assert_agrees(&list, alone.sigma_pb, alone.error_pb);
        assert!(list.processes[0].lacks_jets && !list.processes[1].lacks_jets);
        assert!(list.to_string().contains("lacks the jets"), "{list}");
    }
    let slice = lhc(&format!("process: [p p > w+, p p > w+ j], {}", cuts("ht_max: 400")));
    assert!(slice.processes[0].sigma_pb > slice.processes[1].sigma_pb);
}

#[test]
fn a_cut_on_a_ranked_pair_is_one_on_the_jet_that_balances_it() {
    let card = |cut: &str| {
        let pairs = "jet photon: {dr_min: 0.11}, jet1 jet2: {dr_min: 3.4}, jet2 photon: {m_min: 415, m_max: 478}";
        lhc(&format!(
            "process: u g > a u g, cuts: {{pt_min: 28, photon: {{pt_min: 10}}, {pairs}, {cut}}}"
        ))
    };
    let each = card("jet: {pt_min: 206}");
    assert_agrees(&card("jet1 photon: {pt_min: 206}"), each.sigma_pb, each.error_pb);
}

/// The softer top and the jet balance the harder top, whose bound the sampler knows. In some percent
/// of the cross section they share that p_T, which takes the tails of three variables at once.
#[test]
fn a_region_in_the_tails_of_several_variables_is_not_starved() {
    let card = |cut: &str| format!("process: p p > t t~ j, cuts: {{pt_min: 20, {cut}}}");
    let known = lhc(&format!("{}, precision: 0.003", card("heavy1: {pt_min: 2000}")));
    let hidden = format!("{}, {}, alpha_s: 0.13", card("heavy2 jet: {pt_min: 2000}"), protons());
    assert_honest(&hidden, 6, known.sigma_pb, known.error_pb);
}

/// The two harder jets balance the softest.
#[test]
fn cuts_that_no_untrained_point_passes_are_reached_by_degrees() {
    let card =
        |cut: &str| lhc(&format!("process: g g > g g g, cuts: {{pt_min: 20, dr_min: 0.4, {cut}}}"));
    let each = card("jet: {pt_min: 3000}");
    assert_agrees(&card("jet1 jet2: {pt_min: 3000}"), each.sigma_pb, each.error_pb);
}

#[test]
fn windows_that_share_legs_have_the_flat_cross_section() {
    for (process, cut) in [
        ("t t~ g g", "t jet: {m_min: 230, m_max: 450}"),
        ("t t~ g", "heavy1 jet: {m_min: 400, m_max: 480}"),
    ] {
        let cuts = format!("cuts: {{pt_min: 50, dr_min: 1, {cut}}}");
        assert_is_rambos(&format!(
            "process: e+ e- > {process}, sqrt_s: 1000, precision: 0.02, {cuts}"
        ));
    }
}

#[test]
fn a_narrow_window_across_two_resonances_takes_few_points() {
    let with = |least: f64, most: f64| {
        let cuts = format!("cuts: {{b~ vm~: {{m_min: {least}, m_max: {most}}}}}");
        integrate(&format!("process: e+ e- > vm vm~ b b~, sqrt_s: 500, masses: {{b: 4.7}}, {cuts}"))
    };
    // The spectrum is smooth, so a window that is 100 times as wide has 100 times as much.
    let (narrow, wide) = (with(99.98, 100.02), with(98.0, 102.0));
    assert_agrees(&narrow, 0.01 * wide.sigma_pb, 0.01 * wide.error_pb);
    assert!(narrow.points < 200_000, "{narrow}");
}
