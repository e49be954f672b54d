//! Cross sections and events of decay chains, s-channels and polarizations.

use std::f64::consts::{FRAC_2_PI, PI, SQRT_2};

use cfqcd_montecarlo::CrossSection;

use crate::decays::assert_balanced;
use crate::rows::{find, generate, mass, pt, sum};
use crate::runs::{assert_agrees, assert_fits, cross_section, integrate, protons, run};

const GF: f64 = 1.16639e-5;

/// The widths of Z → ν ν̄ and of W → e ν.
fn partial_widths() -> [f64; 2] {
    [GF * 91.188_f64.powi(3) / (12.0 * SQRT_2 * PI), GF * 80.419_f64.powi(3) / (6.0 * SQRT_2 * PI)]
}

#[track_caller]
fn assert_is_times(result: &CrossSection, factor: f64, other: &CrossSection) {
    assert_agrees(result, factor * other.sigma_pb, factor * other.error_pb);
}

#[test]
fn a_narrow_chain_is_production_times_branching_ratios() {
    let keys = "sqrt_s: 500, precision: 0.004, widths: {z: 1e-6, w+: 1e-5}";
    let inside = FRAC_2_PI * 30_f64.atan();
    let [neutrino, electron] =
        [inside * partial_widths()[0] / 1e-6, inside * partial_widths()[1] / 1e-5];
    for (production, decays, factor) in [
        ("z z", "z > ve ve~", neutrino.powi(2)),
        ("z z", "z > ve ve~, z > vm vm~", 2.0 * neutrino.powi(2)),
        ("z z", "z > vl vl~", (3.0 * neutrino).powi(2)),
        ("w+ w-", "w+ > all all", 9.0 * electron),
        ("w+ w-", "w+ > l+ vl, w- > j j", 12.0 * electron.powi(2)),
    ] {
        let of = |line: String| integrate(&format!("process: 'e+ e- > {line}', {keys}"));
        assert_is_times(&of(format!("{production}, {decays}")), factor, &of(production.into()));
    }
}

/// Those of the chain draw their points together, and those of the production each their own.
#[test]
fn each_family_of_a_chain_is_its_production_times_the_branching_ratio() {
    let of = |decay: &str| {
        let keys = "scale: 100, cuts: {pt_min: 40}, widths: {z: 1e-6}, precision: 0.005";
        integrate(&format!("process: 'p p > z j{decay}', {}, {keys}", protons()))
    };
    let (chain, production) = (of(", z > ve ve~"), of(""));
    let factor = FRAC_2_PI * 30_f64.atan() * partial_widths()[0] / 1e-6;
    assert_eq!(chain.subprocesses.len(), 6);
    for own in &chain.subprocesses {
        let its = production.subprocesses.iter().find(|it| own.process.starts_with(&it.process));
        let (sigma, error) = its.map(|it| (factor * it.sigma_pb, factor * it.error_pb)).unwrap();
        assert!((own.sigma_pb - sigma).abs() < 4.0 * own.error_pb.hypot(error), "{}", own.process);
    }
}

#[test]
fn a_listed_chain_that_its_window_closes_is_refused() {
    let card =
        run(&format!("process: ['p p > z, z > t t~', 'p p > z j'], {}, pt_min: 30", protons()));
    let error = cross_section(&card).err().unwrap().to_string();
    assert!(error.contains("outside its window"), "{error}");
}

/// Its 81 families share their grids.
#[test]
fn all_decays_of_many_particles_cost_no_precision() {
    let of = |first: &str, second: &str| {
        let decays = format!(
            "(t > w+ b, w+ > {first}), (t~ > w- b~, w- > {second}), w+ > {first}, w- > {second}"
        );
        let keys = "sqrt_s: 800, masses: {ta-: 0.1}, precision: 0.02";
        integrate(&format!("process: 'g g > t t~ w+ w-, {decays}', {keys}"))
    };
    let (all, one) = (of("all all", "all all"), of("e+ ve", "e- ve~"));
    assert_is_times(&all, 9_f64.powi(4), &one);
    let variance = |it: &CrossSection| it.points as f64 * (it.error_pb / it.sigma_pb).powi(2);
    assert!(variance(&all) < 3.0 * variance(&one), "{all}\n{one}");
}

#[test]
fn the_window_cuts_the_breit_wigner() {
    let card =
        "process: 'e+ e- > z h, z > ve ve~', sqrt_s: 500, precision: 0.003, widths: {z: 0.01}";
    let [wide, narrow] =
        [15.0, 0.5].map(|widths| generate(&format!("{card}, resonance_window: {widths}"), 300));
    assert_is_times(&narrow.result, 1_f64.atan() / 30_f64.atan(), &wide.result);
    assert!(
        narrow
            .events
            .iter()
            .all(|event| (mass(find(event, 23).unwrap().momentum) - 91.188).abs() < 0.005)
    );
}

#[test]
fn a_vetoed_propagator_is_zero_inside_its_window_alone() {
    for (energy, same) in [(100, "/ z"), (150, "")] {
        let of = |rest| {
            integrate(&format!(
                "process: e+ e- > mu+ mu- {rest}, sqrt_s: {energy}, precision: 0.002"
            ))
        };
        assert_is_times(&of("$ z"), 1.0, &of(same));
    }
}

#[test]
fn cuts_spare_the_products_unless_the_card_says_otherwise() {
    let card = "process: 'e+ e- > z h, z > mu+ mu-', sqrt_s: 500, precision: 0.003";
    let whole = generate(card, 20_000);
    let is_hard = |event: &&Vec<_>| {
        [13, -13].iter().all(|&pdg| pt(find(event, pdg).unwrap().momentum) > 60.0)
    };
    let share = whole.events.iter().filter(is_hard).count() as f64 / 20_000.0;
    let cut = |which| {
        integrate(&format!("{card}, cuts: {{lepton: {{pt_min: 60}}}}, cut_decays: {which}"))
    };
    assert_is_times(&cut(false), 1.0, &whole.result);
    let sigma = whole.result.sigma_pb;
    assert_agrees(&cut(true), share * sigma, (0.0036 * sigma).hypot(whole.result.error_pb));
    assert!(share < 0.6);
}

#[test]
fn decayed_particles_are_mothers_and_carry_their_colors() {
    let process = "g g > t t~ g, (t > b w+, w+ > j j), t~ > b~ l- vl~";
    for event in
        generate(&format!("process: '{process}', sqrt_s: 900, pt_min: 30, cut_decays: false"), 300)
            .events
    {
        assert_balanced(&event);
        let mother = |pdg| &event[find(&event, pdg).unwrap().mother - 1];
        assert_eq!([mother(5).pdg, mother(24).pdg, mother(-5).pdg], [6, 6, -6]);
        for bottom in [5, -5] {
            assert_eq!(
                (mother(bottom).status, mother(bottom).lines),
                (2, find(&event, bottom).unwrap().lines)
            );
        }
        let quarks: Vec<_> = event
            .iter()
            .filter(|row| row.pdg.abs() < 5)
            .map(|row| row.lines[0] + row.lines[1])
            .collect();
        assert!(quarks.len() == 2 && quarks[0] == quarks[1] && quarks[0] > 500.0);
    }
}

/// It follows (1 + cos θ)/2 about the spin.
#[test]
fn the_lepton_of_a_top_quark_shows_its_spin() {
    for (state, mean) in [("R", 1.0 / 3.0), ("L", -1.0 / 3.0)] {
        let events =
            generate(&format!("process: 't{{{state}}} > b w+, w+ > e+ ve'"), 10_000).events;
        let cosines =
            events.iter().map(|event| find(event, -11).unwrap().momentum).map(|p| p[3] / p[0]);
        let found = cosines.sum::<f64>() / 10_000.0;
        assert!((found - mean).abs() < 4.0 * (2.0 / 9.0 / 10_000.0_f64).sqrt(), "{state}: {found}");
    }
}

#[test]
fn polarizations_depend_on_the_frame_and_their_sum_does_not() {
    let of = |state, frame| {
        let keys = "sqrt_s: 400, precision: 0.003, cuts: {photon: {pt_min: 60}}";
        integrate(&format!("process: 'e+ e- > z{state} h a', {keys}, frame: {frame}"))
    };
    let whole = of("", "[1, 2]");
    let shares = ["[1, 2]", "[3, 5]"].map(|frame| {
        let [along, across] = ["{0}", "{T}"].map(|state| of(state, frame));
        assert_agrees(
            &whole,
            along.sigma_pb + across.sigma_pb,
            along.error_pb.hypot(across.error_pb),
        );
        along.sigma_pb / whole.sigma_pb
    });
    assert!((shares[0] - shares[1]).abs() > 0.03, "{shares:?}");
}

#[test]
fn histograms_of_pairs_are_those_of_the_events() {
    const EVENTS: f64 = 5000.0;
    let process =
        "process: 'e+ e- > w+ w-, w+ > e+ ve, w- > mu- vm~', sqrt_s: 300, precision: 0.002";
    let bins = "e+ mu-: {}, m_e+_mu-: {min: 0, max: 200, bins: 10}, pt_e+_mu-: {min: 0, max: 100, bins: 10}";
    let sample = generate(&format!("{process}, histograms: {{{bins}}}"), EVENTS as u64);
    let values = sample.events.iter().map(|event| {
        let [a, b] = [-11, 13].map(|pdg| find(event, pdg).unwrap().momentum);
        [mass(sum([a, b])), pt(sum([a, b])), ((a[1] * b[1] + a[2] * b[2]) / pt(a) / pt(b)).acos()]
    });
    let (values, histograms): (Vec<_>, _) = (values.collect(), sample.result.histograms());
    for (place, name) in ["m_e+_mu-", "pt_e+_mu-", "dphi_e+_mu-"].into_iter().enumerate() {
        let histogram = histograms.iter().find(|it| it.name() == name).unwrap();
        let expected =
            histogram.bins().map(|bin| (bin, EVENTS * bin.sigma / sample.result.sigma_pb));
        let terms = expected.filter(|(_, count)| *count > 10.0).map(|(bin, count)| {
            let found = values.iter().filter(|it| (bin.low..bin.high).contains(&it[place])).count();
            (found as f64 - count).powi(2) / count
        });
        let terms: Vec<_> = terms.collect();
        assert!(terms.len() >= 9, "{name}");
        assert_fits(name, terms.iter().sum(), terms.len());
    }
}
