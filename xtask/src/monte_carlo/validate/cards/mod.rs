//! Random cards with hard cuts, each with a second route to its cross section.

mod narrow;

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

/// Processes, each with the legs that may be added to it, up to six in all.
const HADRONS: [(&str, &str); 30] = [
    ("p p > j j", "j a"),
    ("p p > t t~", "j a"),
    ("p p > e+ e-", "j j"),
    ("p p > e+ ve", "j j"),
    ("p p > a a", "j"),
    ("p p > a j", "j"),
    ("p p > w+ w-", "j"),
    ("p p > z h", "j"),
    ("p p > w+ z", ""),
    ("p p > z j", "j"),
    ("p p > w+ a", "j"),
    ("p p > t j", "j"),
    ("p p > e+ e- a", "j"),
    ("p p > e+ ve a", ""),
    ("p p > mu+ mu- h", ""),
    ("p p~ > t t~ z", ""),
    ("p p > vm vm~ j", "j"),
    ("p p > e+ ve mu- vm~", ""),
    ("p p > e+ e- mu+ mu-", ""),
    ("u u~ > e+ e- e+ e-", "g"),
    ("u d~ > e+ ve mu+ mu-", "g"),
    ("g g > w+ w- b b~", "g"),
    ("u d > h u d QCD=0", "g"),
    ("u u > e+ ve u d QCD=0", ""),
    ("g g > e+ ve mu- vm~ b b~", ""),
    ("g g > g g g", "g g g"),
    ("u g > e+ e- u g", "g g"),
    ("g g > b b~", "g g"),
    ("u u > e+ ve mu+ vm d d QCD=0", ""),
    ("g g > t t~ b b~", ""),
];
const LEPTONS: [(&str, &str); 20] = [
    ("e+ e- > mu+ mu-", "a a"),
    ("e+ e- > e+ e-", "a"),
    ("e+ e- > u u~", "g g g"),
    ("e+ e- > t t~", "g a"),
    ("e+ e- > w+ w-", "a"),
    ("e+ e- > z h", ""),
    ("e+ e- > z a", ""),
    ("e+ e- > a a", "a"),
    ("e+ e- > ve ve~ h", "a"),
    ("e+ e- > e+ e- h", ""),
    ("e+ e- > ve ve~ a", "a"),
    ("e+ e- > mu+ mu- b b~", "g"),
    ("e+ e- > mu- vm~ u d~", "g a"),
    ("e+ e- > e- ve~ u d~", ""),
    ("e+ e- > e+ e- mu+ mu-", ""),
    ("e+ e- > mu+ mu- mu+ mu-", ""),
    ("e+ e- > ve ve~ b b~", ""),
    ("e+ e- > w+ w- b b~", ""),
    ("e+ e- > b b~ mu+ vm ta- vt~", ""),
    ("mu+ mu- > vm vm~ w+ w-", ""),
];
const MIXED: [(&str, &str); 4] = [
    ("e- p > e- j", "j a"),
    ("e- p > ve j", "j j"),
    ("e- p > ve j h", ""),
    ("p e- > ve j mu+ mu-", ""),
];

/// A card, and others whose cross sections times a factor add up to its own.
pub struct Trial {
    pub card: Value,
    pub route: &'static str,
    pub others: Vec<Value>,
    pub factor: f64,
}

struct Dealer {
    random: Pcg64,
    card: Value,
    /// The selector of each final leg.
    legs: Vec<String>,
    /// The energy of hard cuts.
    hardness: f64,
}

/// The trial with this number.
pub fn trial(seed: u64, number: u64) -> Trial {
    let random = Pcg64::seed_from_u64(seed << 32 | number);
    let mut dealer = Dealer {
        random,
        card: json!({"cuts": {}, "seed": number + 1}),
        legs: Vec::new(),
        hardness: 0.0,
    };
    match number % 20 {
        9 | 19 => return dealer.factorized(),
        4 | 14 => return dealer.chained(),
        _ => {}
    }
    let process = dealer.process();
    dealer.set_up(&process);
    dealer.odd_inputs();
    for _ in 0..dealer.random.random_range(1..=3) {
        dealer.hard_cut();
    }
    dealer.option(number);
    // A flat sampler finds no resonance, so it gets only legs that come from none.
    let has_decay = dealer
        .legs
        .iter()
        .filter(|leg| !["jet", "photon", "t", "t~", "z", "h"].contains(&&***leg))
        .count()
        > 1;
    // Nor does it find the legs that a boson in the t-channel leaves near the beams.
    let is_forward = ["QCD", "e- p", "> t j"].iter().any(|part| process.contains(part));
    let is_flat = dealer.legs.len() == 2 && !process.starts_with('p')
        || (dealer.legs.len() <= 3 && !has_decay && !is_forward);
    match dealer.slices().filter(|_| !(is_flat && dealer.random.random())) {
        Some(others) => Trial { card: dealer.card, route: "slices", others, factor: 1.0 },
        None => Trial {
            others: vec![dealer.card.clone()],
            card: dealer.card,
            route: "rambo",
            factor: 1.0,
        },
    }
}

impl Dealer {
    /// A number of three digits, flat in its logarithm.
    fn between(&mut self, low: f64, high: f64) -> f64 {
        let value = low * (high / low).powf(self.random.random());
        format!("{value:.2e}").parse().unwrap_or(value)
    }

    fn process(&mut self) -> String {
        let all = HADRONS.iter().chain(&LEPTONS).chain(&MIXED).collect_vec();
        let (core, added) = all[self.random.random_range(0..all.len())];
        let (legs, orders) = core.split_at(core.find(" QCD").unwrap_or(core.len()));
        let mut added = added
            .split_whitespace()
            .filter(|_| self.random.random_bool(0.45))
            .map(|leg| format!(" {leg}"));
        let added = added.join("");
        // A gluon beside an electroweak process is one order more.
        format!(
            "{legs}{added}{}",
            if added.is_empty() || orders.is_empty() { orders } else { " QCD=1" }
        )
    }

    /// The beams, and the cuts that keep a process finite.
    fn set_up(&mut self, process: &str) {
        let (beams, finals) = process.split_once(" > ").unwrap_or_default();
        let leptons = beams.matches(['+', '-']).count();
        let sqrt_s = match leptons {
            0 => self.between(2000.0, 1e5),
            1 => self.between(300.0, 3000.0),
            _ => self.between(if finals.contains(['t', 'w']) { 380.0 } else { 230.0 }, 3000.0),
        };
        self.hardness =
            sqrt_s * if leptons == 0 { self.between(0.005, 0.08) } else { self.between(0.03, 0.3) };
        (self.card["process"], self.card["sqrt_s"], self.card["alpha_s"]) =
            (process.into(), sqrt_s.into(), 0.13.into());
        if leptons < 2 {
            (self.card["pdf"], self.card["scale"]) = ("NNPDF23_lo_as_0130_qed".into(), 100.into());
        }
        let has_heavy_b = finals.contains("b b~");
        if has_heavy_b {
            self.card["masses"]["b"] = self.between(2.0, 10.0).into();
        }
        let selector = |leg: &str| match leg {
            "j" | "g" | "u" | "u~" | "d" | "d~" => "jet".to_owned(),
            "a" => "photon".into(),
            _ => leg.into(),
        };
        self.legs = finals.split(' ').filter(|word| !word.contains('=')).map(selector).collect();
        let leptons = self.legs.iter().any(|leg| is_lepton(leg));
        let kinds = [
            ("jet", self.count("jet") > 0),
            ("photon", self.count("photon") > 0),
            ("lepton", leptons),
        ];
        let kinds = kinds.iter().filter(|kind| kind.1).map(|kind| kind.0).collect_vec();
        for kind in &kinds {
            self.tighten(kind, "pt_min", [5.0, 30.0]);
        }
        for pair in kinds.iter().combinations_with_replacement(2) {
            self.tighten(&pair.iter().join(" "), "dr_min", [0.1, 0.7]);
        }
    }

    fn count(&self, selector: &str) -> usize {
        self.legs.iter().filter(|&leg| leg == selector).count()
    }

    /// Sets a bound between two values, unless it is tighter already.
    fn tighten(&mut self, selector: &str, key: &str, [low, high]: [f64; 2]) {
        let value = self.between(low, high);
        let bound = bound(&mut self.card, selector, key);
        let known = bound.as_f64().unwrap_or(value);
        *bound = if key.ends_with("min") { known.max(value) } else { known.min(value) }.into();
    }

    fn odd_inputs(&mut self) {
        for (particle, masses, widths) in [
            ("z", [85.0, 200.0], [1e-3, 10.0]),
            ("h", [70.0, 300.0], [1e-7, 10.0]),
            ("t", [120.0, 185.0], [1e-2, 8.0]),
        ] {
            if self.random.random_bool(0.25)
                && (particle != "z" || self.card["sqrt_s"].as_f64() > Some(500.0))
            {
                self.card["masses"][particle] = self.between(masses[0], masses[1]).into();
            }
            if self.random.random_bool(0.3) && !self.legs.iter().any(|leg| leg == particle) {
                self.card["widths"][particle] = self.between(widths[0], widths[1]).into();
            }
        }
        if self.random.random_bool(0.3) && !self.legs.iter().any(|leg| leg.starts_with('w')) {
            self.card["widths"]["w+"] = self.between(1e-3, 8.0).into();
        }
    }

    /// A selector for one leg, or for two.
    fn selector(&mut self, count: usize) -> String {
        let chosen = self.legs.choose_multiple(&mut self.random, count).cloned().collect_vec();
        let ranks = (1..=self.count("jet")).map(|rank| format!("jet{rank}")).collect_vec();
        let mut ranks = ranks.choose_multiple(&mut self.random, count).cloned().collect_vec();
        let is_ranked = self.random.random_bool(0.5);
        let words = chosen.into_iter().map(|leg| match leg.as_str() {
            "jet" if is_ranked => ranks.pop().unwrap_or(leg),
            _ if count == 1 && is_ranked && is_lepton(&leg) => "lepton".into(),
            _ => leg,
        });
        words.sorted().join(" ")
    }

    fn hard_cut(&mut self) {
        let (one, two, hard) = (self.selector(1), self.selector(2), self.hardness);
        let (has_jet, has_neutrino) =
            (self.count("jet") > 0, self.legs.iter().any(|leg| leg.starts_with('v')));
        match self.random.random_range(0..14) {
            0 | 1 => self.tighten(&one, "pt_min", [0.5 * hard, hard]),
            2 => self.tighten(&one, "pt_max", [35.0, 100.0]),
            3 => self.tighten(&one, "eta_max", [0.3, 3.0]),
            4 => self.tighten(&one, "y_max", [0.2, 3.0]),
            5 => self.tighten(&two, "m_max", [30.0, 500.0]),
            6 => {
                let mass = self.between(hard, 2.0 * hard);
                self.tighten(&two, "m_min", [mass, mass]);
                self.tighten(&two, "m_max", [1.02 * mass, 1.5 * mass]);
            }
            7 if self.legs.len() > 2 => self.tighten(&two, "pt_min", [0.5 * hard, hard]),
            8 => self.tighten(&two, "dy_min", [0.5, 4.0]),
            9 => self.tighten(&two, "dr_min", [1.0, 3.5]),
            10 if has_jet => self.tighten("", "ht_min", [hard, 2.0 * hard]),
            11 if has_jet => self.tighten("", "kt_min", [0.1 * hard, 0.5 * hard]),
            10..=12 if has_neutrino => self.tighten("", "met_min", [0.5 * hard, hard]),
            _ => self.tighten(&two, "m_min", [hard, 2.5 * hard]),
        }
    }

    /// Gives every other card one of the keys that MadGraph's runs need, if it has the legs for it.
    fn option(&mut self, number: u64) {
        let leptons = self.legs.iter().filter(|leg| is_lepton(leg) || leg.starts_with('v')).count();
        let (is_hadronic, hard) = (!self.card["pdf"].is_null(), self.hardness);
        let has_heavy = self.legs.iter().any(|leg| leg.starts_with(['w', 'z', 'h']) || leg == "t");
        match number % 8 {
            0 | 2 if !is_hadronic => self.card["polarization"] = json!([0.3, -0.8]),
            0 | 2 => {
                self.card["scale"] = "clustered".into();
                self.card["alpha_s"] = json!({"mz": 0.13});
                if number % 8 == 2 {
                    self.card["matching"] =
                        json!({"xqcut": 10 + number % 30, "auto_ptj_mjj": number % 16 == 2});
                }
            }
            4 | 6 if self.count("photon") > 0 && self.count("jet") > 0 => {
                self.card["cuts"]["jet photon"]["dr_min"] = 0.into();
                self.card["cuts"]["photon"]["isolation"] =
                    json!({"r": 0.4, "n": 1, "epsilon": 0.5});
            }
            4 if leptons > 2 => {
                *bound(&mut self.card, "", "leptons_m_min") = (2.0 * hard).round().into()
            }
            6 if has_heavy => *bound(&mut self.card, "heavy1", "pt_min") = hard.round().into(),
            6 if leptons > 1 => *bound(&mut self.card, "lepton1", "pt_min") = hard.round().into(),
            _ => {}
        }
    }

    /// Two cards that part the range of one quantity: the mass of a pair or the p_T of a leg that
    /// the process has once, H_T, or else the p_T of the hardest lepton.
    fn slices(&mut self) -> Option<Vec<Value>> {
        let unique = self.legs.iter().filter(|&leg| self.count(leg) == 1).collect_vec();
        // A name alone takes its antiparticle too.
        let stem = |leg: &str| leg.trim_end_matches(['+', '-', '~']).to_owned();
        let is_alone = |leg: &str| self.legs.iter().filter(|it| stem(it) == stem(leg)).count() == 1;
        let alone = unique.iter().filter(|leg| is_alone(leg));
        let mut quantities = alone.map(|leg| (leg.to_string(), "pt", 0.5)).collect_vec();
        // So it does beside a role, but not beside another name.
        let is_role = |leg: &str| ["jet", "photon"].contains(&leg);
        let is_one_pair = |(a, b): &(&&String, &&String)| {
            !(is_role(a) || is_role(b)) || is_alone(a) && is_alone(b)
        };
        let is_fixed = self.legs.len() == 2 && self.card["pdf"].is_null();
        let pairs = unique.iter().tuple_combinations().filter(|it| !is_fixed && is_one_pair(it));
        quantities.extend(pairs.map(|(a, b)| ([a, b].iter().sorted().join(" "), "m", 1.5)));
        quantities.extend((self.count("jet") > 0).then(|| (String::new(), "ht", 1.0)));
        if quantities.is_empty() && self.legs.iter().filter(|leg| is_lepton(leg)).count() > 2 {
            quantities.push(("lepton1".into(), "pt", 0.5));
        }
        let (selector, key, size) = quantities.choose(&mut self.random)?.clone();
        let keys = ["min", "max"].map(|end| format!("{key}_{end}"));
        let [low, high] =
            keys.each_ref().map(|key| bound(&mut self.card.clone(), &selector, key).as_f64());
        let edge = match (low, high) {
            (low, Some(high)) => low.unwrap_or(0.5 * high).midpoint(high),
            (low, None) => {
                low.unwrap_or(0.0) + size * self.between(0.2 * self.hardness, self.hardness)
            }
        };
        let slice = |(key, seed): (&String, u64)| {
            let mut card = self.card.clone();
            *bound(&mut card, &selector, key) = edge.into();
            card["seed"] = (seed + card["seed"].as_u64().unwrap_or(0)).into();
            card
        };
        Some(keys.iter().zip([1000, 2000]).map(slice).collect())
    }
}

fn is_lepton(leg: &str) -> bool {
    ["e", "mu", "ta"]
        .iter()
        .any(|name| leg.strip_prefix(name).is_some_and(|sign| ["+", "-"].contains(&sign)))
}

/// A bound of a card. The empty selector has those that stand alone.
fn bound<'a>(card: &'a mut Value, selector: &str, key: &str) -> &'a mut Value {
    if selector.is_empty() { &mut card["cuts"][key] } else { &mut card["cuts"][selector][key] }
}
