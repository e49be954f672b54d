//! Random processes and points for the property tests.

use std::fmt::Display;

use cfqcd_runtime::{Complex64, Evaluator, Helicities, Momentum, Options, RandomPoints, Reaction};
use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::models::{self, Widths};

/// The same numbers on every run, unless `CFQCD_TEST_SEED` asks for others.
pub fn seeded() -> Pcg64 {
    let seed = std::env::var("CFQCD_TEST_SEED").map_or(1, |seed| seed.parse().unwrap());
    Pcg64::seed_from_u64(seed)
}

/// A process and a point.
pub struct Case {
    pub reaction: Reaction,
    pub element: Evaluator,
    pub point: Vec<Momentum>,
}

impl Case {
    pub fn new(reaction: Reaction, random: &mut Pcg64) -> Self {
        let element = Evaluator::new(&reaction, &Options::default()).unwrap();
        let point = match *element.masses() {
            [a, b, mass] if !reaction.sides().is_decay() => {
                let energy = (mass * mass + a * a - b * b) / (2.0 * mass);
                let along = (energy * energy - a * a).sqrt();
                let beams = [[energy, 0.0, 0.0, along], [mass - energy, 0.0, 0.0, -along]];
                moved(&[beams[0], beams[1], [mass, 0.0, 0.0, 0.0]], random)
            }
            _ => RandomPoints::of(&reaction, None, random.random()).unwrap().take(1),
        };
        Self { reaction, element, point }
    }

    /// A process of the Standard Model.
    pub fn of(line: &str, random: &mut Pcg64) -> Self {
        Self::new(Reaction::parse(line, &models::model("sm", Widths::Usual)).unwrap(), random)
    }

    /// A QCD process of this many partons, with any flavors, in any order and crossing.
    pub fn of_partons(partons: usize, random: &mut Pcg64) -> Self {
        let (model, mut legs) = (models::model("sm", Widths::Usual), Vec::new());
        for _ in 0..random.random_range(0..=partons / 2) {
            let quark = model.field(["u", "u", "d", "b", "t"].choose(random).unwrap()).unwrap();
            legs.extend([quark, model[quark].anti]);
        }
        legs.resize(partons, model.field("g").unwrap());
        legs.shuffle(random);
        legs[..2].iter_mut().for_each(|leg| *leg = model[*leg].anti);
        Self::new(Reaction::new(&model, legs, Default::default()).unwrap(), random)
    }

    /// Helicities that the fermion lines allow, if there are any.
    pub fn helicities(&self, random: &mut Pcg64) -> Helicities {
        let all = self.reaction.all_helicities().collect_vec();
        let allowed = all.iter().filter(|&&h| !self.reaction.vanishes(h)).collect_vec();
        *allowed.choose(random).copied().unwrap_or(&all[0])
    }

    /// The value, summed over colors and helicities.
    pub fn value(&self) -> f64 {
        self.element.evaluate(&self.point).unwrap()[0]
    }
}

/// Processes past QCD without widths. Several tests share them, and so their kernels.
pub fn gauge_invariant_cases() -> impl Iterator<Item = Case> {
    let mut random = seeded();
    [4, 4, 5, 5, 6, 6]
        .into_iter()
        .map(move |legs| Case::new(models::random(legs, Widths::None, &mut random), &mut random))
}

/// Those, some with widths, and one for each thing that chance would seldom bring.
pub fn general_cases() -> impl Iterator<Item = Case> {
    let chosen = [
        ("sm", Widths::All, "g g > t t~ g"),
        ("sm", Widths::Usual, "u u > u u g QED=2"),
        ("sm", Widths::Usual, "e- e- > e- e- e+ e-"),
        ("sm", Widths::Usual, "w+ w- > z h h"),
        ("heft", Widths::Usual, "g g > b b~ g g QED=2"),
        ("heft", Widths::Usual, "g g > h g g"),
        ("mixing", Widths::Usual, "u h > tp"),
        ("mixing", Widths::All, "g g > t tp~ x QED=3"),
        ("mixing", Widths::Usual, "u u~ > w+ v- / tp"),
    ];
    let mut random = seeded();
    let chosen = chosen
        .map(|(name, widths, line)| Reaction::parse(line, &models::model(name, widths)).unwrap());
    let drawn = [(3, Widths::Usual), (5, Widths::All), (6, Widths::Usual), (7, Widths::Usual)]
        .map(|(legs, widths)| models::random(legs, widths, &mut random));
    let others =
        drawn.into_iter().chain(chosen).map(move |reaction| Case::new(reaction, &mut random));
    gauge_invariant_cases().chain(others)
}

/// A point after a random Lorentz transformation.
pub fn moved(point: &[Momentum], random: &mut Pcg64) -> Vec<Momentum> {
    let mut moved = point.to_vec();
    // Boosts along different axes also rotate.
    for axis in [1, 2, 3, 1] {
        let rapidity: f64 = random.random_range(-0.8..0.8);
        for p in &mut moved {
            let (cosh, sinh) = (rapidity.cosh(), rapidity.sinh());
            (p[0], p[axis]) = (cosh * p[0] + sinh * p[axis], sinh * p[0] + cosh * p[axis]);
        }
    }
    moved
}

#[track_caller]
pub fn assert_close<T: Into<Complex64>>(found: T, expected: T, tolerance: f64, what: impl Display) {
    let (found, expected) = (found.into(), expected.into());
    assert!(
        (found - expected).norm() <= tolerance * expected.norm(),
        "{what}: {found:e}, not {expected:e}"
    );
}
