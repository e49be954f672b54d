//! Helicities, drawn by a generalized Parke-Taylor numerator.
//!
//! With all legs outgoing, let P be the sum of the momenta of negative helicity. MHV gluon
//! amplitudes go as (P²)⁴, and so do the others wherever jets are soft or collinear. Fermions and
//! masses flatten this, so the probability mixes (P²)⁴, (P²)² and 1.

use arrayvec::ArrayVec;
use cfqcd_generator::{LegSet, Sides};
use cfqcd_runtime::{Helicities, Momentum, Reaction, dot};
use itertools::Itertools;
use rand::Rng;

use super::random::{Stream, pick};
use crate::process::has_only_gluons;

/// The sets in a [`Handful`], without and with massive legs.
const HANDFUL: [usize; 2] = [4, 6];

/// The share of those that go by no numerator.
const FLAT: f64 = 0.07;

/// What the numerator of a set counts for with each further leg of the rarer helicity.
const STEP: f64 = 0.7;

/// A few configurations, whose parts together estimate the sum over all.
#[derive(Clone)]
pub(crate) struct Handful {
    /// Each with what its part has to be multiplied by.
    pub states: ArrayVec<(Helicities, f64), 8>,
    uniform: f64,
}

impl Handful {
    /// Keeps one configuration, drawn by these parts, and gives the estimate.
    pub fn settle(&mut self, parts: &[f64]) -> f64 {
        let terms = self.states.iter().zip(parts).map(|((_, factor), part)| factor * part);
        let (sum, kept) = (terms.clone().sum(), pick(terms, self.uniform));
        self.states = self.states.get(kept).copied().into_iter().collect();
        sum
    }
}

pub(crate) struct HelicitySampler {
    /// The configurations that do not vanish by construction, in sets of equal squares: each with
    /// its opposite where parity holds, and else alone.
    /// For a chain they are those of its production.
    pub allowed: Vec<Vec<Helicities>>,
    /// Those of each decay of a chain.
    pub decays: Vec<Vec<Helicities>>,
    /// For each, the legs that flow out with the other helicity than the last leg.
    unlike: Vec<LegSet>,
    sides: Sides,
    mixture: [f64; 3],
    is_massive: bool,
}

impl HelicitySampler {
    pub fn new(process: &Reaction) -> Self {
        if let [decays @ .., production] = process.parts() {
            let sides = process.sides();
            let allowed =
                production.states(sides).into_iter().map(|state| vec![state]).collect_vec();
            let decays = decays.iter().map(|decay| decay.states(sides)).collect();
            return Self {
                unlike: vec![LegSet::default(); allowed.len()],
                allowed,
                decays,
                sides,
                mixture: [1.0, 0.0, 0.0],
                is_massive: true,
            };
        }
        let (all, last) = (process.all_helicities().collect_vec(), process.legs().len() - 1);
        // The list goes by the last leg, and read backwards it has the opposites.
        let sets = all.iter().zip(all.iter().rev()).filter(|(first, _)| !process.vanishes(**first));
        let allowed = match process.is_qcd() {
            true => sets
                .filter(|(first, _)| first.sign(last) < 0)
                .map(|(&first, &opposite)| vec![opposite, first])
                .collect_vec(),
            false => sets.map(|(&first, _)| vec![first]).collect(),
        };
        let unlike = |set: &Vec<Helicities>| {
            let is_plus = |leg: usize| (set[0].sign(leg) > 0) != process.sides().comes_in(leg);
            (0..last).filter(|&leg| is_plus(leg) != is_plus(last)).collect()
        };
        let mixture = mixture(process);
        Self {
            unlike: allowed.iter().map(unlike).collect(),
            allowed,
            decays: Vec::new(),
            sides: process.sides(),
            mixture,
            is_massive: process.masses().iter().any(|&mass| mass > 0.0),
        }
    }

    /// (P²)² for each of the allowed sets.
    pub fn numerators(&self, momenta: &[Momentum]) -> impl Iterator<Item = f64> {
        // The outgoing momentum of each set of legs without the last. The complement has the same square.
        // The sets of a chain have no likely order.
        let legs = if self.decays.is_empty() { momenta.len() - 1 } else { 0 };
        let mut sums = vec![[0.0; 4]; 1 << legs];
        for (leg, p) in momenta[..legs].iter().enumerate() {
            let ((without, with), p) =
                (sums.split_at_mut(1 << leg), p.map(|it| self.sides.sign(leg) * it));
            for (with, [e, x, y, z]) in with.iter_mut().zip(&*without) {
                *with = [e + p[0], x + p[1], y + p[2], z + p[3]];
            }
        }
        self.unlike.iter().map(move |&unlike| {
            let sum = &sums[unlike.index()];
            dot(sum, sum).powi(2).max(1e-100)
        })
    }

    /// Lays the sets side by side, each as long as it is likely, and takes those under a comb with a
    /// random offset. A set that several teeth meet is taken once.
    pub fn handful(&self, stream: &mut Stream, momenta: &[Momentum]) -> Handful {
        let size = |(square, unlike): (f64, &LegSet)| {
            square
                * square.sqrt().sqrt()
                * STEP.powi(unlike.len().min(momenta.len() - unlike.len()) as i32)
        };
        let sizes = self.numerators(momenta).zip(&self.unlike).map(size).collect_vec();
        let teeth = HANDFUL[usize::from(self.is_massive)] as f64;
        let (unit, flat) =
            (teeth * (1.0 - FLAT) / sizes.iter().sum::<f64>(), teeth * FLAT / sizes.len() as f64);
        let (mut states, mut ahead) = (ArrayVec::new(), stream.random::<f64>());
        for (set, size) in self.allowed.iter().zip(sizes) {
            let length = unit * size + flat;
            ahead -= length;
            if ahead < 0.0 {
                states.push((
                    set[stream.random_range(0..set.len())],
                    set.len() as f64 / length.min(1.0),
                ));
                ahead = ahead.rem_euclid(1.0);
            }
        }
        Handful { states, uniform: stream.random() }
    }

    /// A configuration and its probability.
    pub fn draw(&self, stream: &mut Stream, momenta: &[Momentum]) -> (Helicities, f64) {
        let shapes = self.numerators(momenta).map(|square| [1.0, square, square * square]);
        let shapes = shapes.collect_vec();
        let shape = |part: usize| shapes.iter().map(move |shape| shape[part]);

        let part = pick(self.mixture.into_iter(), stream.random());
        let chosen = pick(shape(part), stream.random());
        let share =
            |part: usize| self.mixture[part] * shapes[chosen][part] / shape(part).sum::<f64>();
        let set = &self.allowed[chosen];
        (
            set[usize::from(stream.random::<bool>()) % set.len()],
            (0..3).map(share).sum::<f64>() / set.len() as f64,
        )
    }
}

/// The shares of 1, (P²)² and (P²)⁴ that give about the least variance at 7 and 8 partons.
fn mixture(process: &Reaction) -> [f64; 3] {
    if has_only_gluons(process) {
        [0.03, 0.1, 0.87]
    } else if process.is_qcd() {
        [0.08, 0.46, 0.46]
    } else {
        [0.4, 0.3, 0.3]
    }
}
