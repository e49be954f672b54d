//! Histograms of points whose observables are known.

use cfqcd_cards::Card;
use cfqcd_montecarlo::{Bin, Histograms};

use crate::runs::{assert_fits, integrate, pdf};

fn empty() -> Histograms {
    let card = "{process: p p > t t~ j j j, sqrt_s: 14000, cuts: {pt_min: 20, eta_max: 2.5}}";
    Histograms::new(&card.parse::<Card>().unwrap(), 3)
}

fn jet(pt: f64, eta: f64, phi: f64) -> [f64; 4] {
    [eta.cosh(), phi.cos(), phi.sin(), eta.sinh()].map(|x| pt * x)
}

fn filled(histograms: &Histograms) -> Vec<(String, Bin)> {
    let bins = histograms.iter().flat_map(|h| h.bins().map(|bin| (h.name(), bin)));
    bins.filter(|(_, bin)| bin.sigma != 0.0).collect()
}

#[test]
fn a_point_lands_in_its_bins() {
    let mut histograms = empty();
    let jets = [jet(30.0, 1.1, 3.0), jet(900.0, -0.3, 0.0), jet(50.0, 0.6, -3.0)];
    histograms.fill(&jets, 2.0);
    let expected = [
        ("pt_1", 900.0),
        ("pt_2", 50.0),
        ("pt_3", 30.0),
        ("eta_1", -0.3),
        ("eta_2", 0.6),
        ("eta_3", 1.1),
        ("ht", 980.0),
        ("dr_12", 3.132),
        ("dr_min", 0.575),
    ];
    let filled = filled(&histograms);
    assert_eq!(filled.len(), expected.len());
    for ((name, bin), (expected, value)) in filled.iter().zip(expected) {
        assert_eq!((&**name, bin.sigma), (expected, 2.0));
        assert!((bin.low..bin.high).contains(&value), "{name}: {bin:?}");
    }
}

#[test]
fn errors_are_those_of_a_mean() {
    let jets = [jet(30.0, 1.0, 3.0), jet(40.0, 0.0, 0.0), jet(50.0, 0.6, 1.0)];
    let (mut first, mut second) = (empty(), empty());
    first.fill(&jets, 1.0);
    second.fill(&jets, 3.0);
    first.merge(&serde_json::from_str(&serde_json::to_string(&second).unwrap()).unwrap());
    // The weights 1, 3, 0, 0 have mean 1 and variance 3/2.
    first.average(4);
    let (_, bin) = filled(&first)[0];
    assert_eq!((bin.sigma, bin.error), (1.0, (1.5_f64 / 4.0).sqrt()));

    let folder = tempfile::tempdir().unwrap();
    first.write(folder.path()).unwrap();
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read("eta_1.csv").starts_with("low,high,sigma_pb,error_pb\n-inf,-2.5,0e0,0e0\n"));
    assert!(read("eta_1.csv").contains("\n0.5,0.75,1e0,6.12372"));
    assert!(read("ht.svg").contains("p p > t t~ j j j at 14000 GeV"));
    assert!(!read("ht.svg").contains("NaN"));
}

#[test]
fn jets_of_equal_pt_share_their_ranks() {
    let mut histograms = empty();
    let jets = [jet(50.0, 0.6, 0.3), jet(50.0 + 1e-13, -1.1, 3.0), jet(30.0, 2.1, -2.0)];
    histograms.fill(&jets, 2.0);
    let bins = |name: &str| {
        let bins = filled(&histograms).into_iter().filter(|(other, _)| other == name);
        bins.map(|(_, bin)| (bin.low, bin.sigma, bin.error)).collect::<Vec<_>>()
    };
    assert_eq!(bins("eta_1"), [(-1.25, 1.0, 1.0), (0.5, 1.0, 1.0)]);
    assert_eq!((bins("eta_2"), bins("eta_3")), (bins("eta_1"), vec![(2.0, 2.0, 2.0)]));
    assert!(matches!(bins("pt_1")[..], [(_, 2.0, 2.0)]));
}

#[test]
fn two_jets_from_protons_are_symmetric_in_eta_and_alike() {
    let card = format!("sqrt_s: 13000, pt_min: 1000, {}", pdf("NNPDF23_lo_as_0130_qed"));
    let histograms = integrate(&format!("process: pp_jj, precision: 0.001, {card}")).histograms();
    let etas = histograms.iter().filter(|histogram| histogram.name().starts_with("eta"));
    let etas: Vec<Vec<Bin>> = etas.map(|histogram| histogram.bins().collect()).collect();
    assert_eq!(etas[0], etas[1]);
    let mirrored = etas[0].iter().zip(etas[0].iter().rev());
    let forward = mirrored.filter(|(bin, _)| (0.0..2.0).contains(&bin.low));
    let pulls: Vec<_> =
        forward.map(|(a, b)| (a.sigma - b.sigma) / a.error.hypot(b.error)).collect();
    assert_fits("the asymmetry", pulls.iter().map(|pull| pull * pull).sum(), pulls.len());
}
