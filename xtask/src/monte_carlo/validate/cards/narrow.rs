//! Cards with narrow resonances, whose second route is production times branching ratio.

use std::f64::consts::{FRAC_2_PI, PI, SQRT_2};

use itertools::Itertools;
use rand::Rng;
use serde_json::json;

use super::{Dealer, Trial};

/// Processes that make a Higgs boson, which then stands last.
const HIGGS: [&str; 5] =
    ["e+ e- > z h", "e+ e- > ve ve~ h", "p p > w+ h", "u d > u d h QCD=0", "g g > t t~ h"];

/// The model's own.
const FERMI_CONSTANT: f64 = 1.16639e-5;
const W_MASS: f64 = 80.419002;

/// Processes whose top quarks and W bosons are decayed.
const PRODUCTIONS: [&str; 9] = [
    "p p > t t~",
    "p p > t t~ j",
    "p p > t t~ a",
    "p p > w+ w-",
    "p p > w+ j j",
    "p p > w+ z j / t",
    "p p~ > t t~ h",
    "e+ e- > w+ w- a",
    "u d > t t~ u d",
];

impl Dealer {
    /// A narrow Higgs boson that decays: its production, times its branching ratio.
    pub(super) fn factorized(mut self) -> Trial {
        let production = HIGGS[self.random.random_range(0..HIGGS.len())];
        self.set_up(production);
        let (mass, width, light) =
            (self.between(60.0, 130.0), self.between(1e-15, 1e-9), self.between(1.0, 20.0));
        self.card["masses"] = json!({"h": mass, "ta-": light});
        let first = self.legs[0].clone();
        self.tighten(&first, "pt_min", [10.0, self.hardness.clamp(20.0, 60.0)]);
        // Where the Z boson is a leg, it needs its width to decay as well.
        self.card["widths"] = json!({"z": 2.44});
        let others = vec![self.card.clone()];
        self.card["process"] = production.replace(" h", " ta+ ta-").into();
        self.card["widths"]["h"] = width.into();
        let velocity = (1.0 - 4.0 * (light / mass).powi(2)).sqrt();
        let partial =
            FERMI_CONSTANT * light * light * mass * velocity.powi(3) / (4.0 * SQRT_2 * PI);
        Trial { card: self.card, route: "factorization", others, factor: partial / width }
    }

    /// A chain of narrow top quarks and W bosons, with a hard cut on a leg of its production.
    pub(super) fn chained(mut self) -> Trial {
        let production = PRODUCTIONS[self.random.random_range(0..PRODUCTIONS.len())];
        self.set_up(production.trim_end_matches(" / t"));
        for kind in ["jet", "photon"] {
            if self.count(kind) > 0 {
                self.tighten(kind, "pt_min", [0.2 * self.hardness, self.hardness]);
            }
        }
        let (top, window) = (self.between(120.0, 185.0), self.between(1.0, 100.0));
        let widths = [(); 2].map(|()| self.between(1e-10, 1e-3));
        self.card["masses"] = json!({"t": top});
        self.card["widths"] = json!({"t": widths[0], "w+": widths[1]});
        let others = vec![self.card.clone()];
        // What a window leaves of a Breit–Wigner, and the decays without masses.
        let inside = FRAC_2_PI * (2.0 * window).atan();
        let lepton = inside * FERMI_CONSTANT * W_MASS.powi(3) / (6.0 * SQRT_2 * PI * widths[1]);
        let ratio = (W_MASS / top).powi(2);
        let bottom =
            inside * FERMI_CONSTANT * top.powi(3) * (1.0 - ratio).powi(2) * (1.0 + 2.0 * ratio)
                / (8.0 * SQRT_2 * PI * widths[0]);
        let decays = [
            ("t", "(t > b w+, w+ > l+ vl)", 2.0 * bottom * lepton),
            ("t~", "(t~ > b~ w-, w- > j j)", 6.0 * bottom * lepton),
            ("w+", "w+ > j j", 6.0 * lepton),
            ("w-", "w- > e- ve~", lepton),
        ];
        let decays = decays.iter().filter(|decay| self.count(decay.0) > 0).collect_vec();
        let decays = &decays[..self.random.random_range(1..=decays.len())];
        self.card["process"] =
            format!("{production}, {}", decays.iter().map(|it| it.1).join(", ")).into();
        (self.card["resonance_window"], self.card["cut_decays"]) = (window.into(), false.into());
        let factor = decays.iter().map(|decay| decay.2).product();
        Trial { card: self.card, route: "factorization", others, factor }
    }
}
