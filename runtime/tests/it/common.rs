//! Random processes and points for the property tests.

use std::fmt::Display;

use cfqcd_runtime::{
    Complex64, Flavor, Helicities, MatrixElement, Momentum, Options, Parton, Process, RandomPoints,
};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

pub fn seeded() -> Pcg64 {
    Pcg64::seed_from_u64(1)
}

/// A matrix element and a point.
pub struct Case {
    pub element: MatrixElement,
    pub options: Options,
    pub point: Vec<Momentum>,
}

impl Case {
    /// The b quark is massive here, so that there are two masses.
    pub fn of(process: &Process, random: &mut Pcg64) -> Self {
        let mut options = Options::default();
        options.set_mass(Flavor::Bottom, 40.0);
        let element = MatrixElement::new(process, &options).unwrap();
        let point = RandomPoints::new(element.masses(), None, random.random()).unwrap().take(1);
        Self { element, options, point }
    }

    /// A process of this many partons, with any flavors, in any order and crossing.
    pub fn random(partons: usize, random: &mut Pcg64) -> Self {
        let mut legs = Vec::new();
        for _ in 0..random.random_range(0..=partons / 2) {
            let flavor = *[Flavor::Up, Flavor::Up, Flavor::Down, Flavor::Bottom, Flavor::Top]
                .choose(random)
                .unwrap();
            legs.extend([Parton::Quark(flavor), Parton::Antiquark(flavor)]);
        }
        legs.resize(partons, Parton::Gluon);
        legs.shuffle(random);
        legs[..2].iter_mut().for_each(|leg| *leg = leg.anti());
        Self::of(&Process::new(legs).unwrap(), random)
    }

    pub fn process(&self) -> &Process {
        self.element.process()
    }

    /// Helicities that helicity conservation allows.
    pub fn helicities(&self, random: &mut Pcg64) -> Helicities {
        let allowed =
            Helicities::all(self.process()).filter(|&h| !self.element.unchecked().vanishes(h));
        *allowed.collect::<Vec<_>>().choose(random).unwrap()
    }
}

#[track_caller]
pub fn assert_close<T: Into<Complex64>>(found: T, expected: T, tolerance: f64, what: impl Display) {
    let (found, expected) = (found.into(), expected.into());
    assert!(
        (found - expected).norm() <= tolerance * expected.norm(),
        "{what}: {found:e}, not {expected:e}"
    );
}
