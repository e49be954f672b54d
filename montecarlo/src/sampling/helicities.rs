//! Helicities, drawn by a generalized Parke-Taylor numerator.
//!
//! With all legs outgoing, let P be the sum of the momenta of negative helicity. MHV gluon
//! amplitudes go as (P²)⁴, and so do the others wherever jets are soft or collinear. Fermions and
//! masses flatten this, so the probability mixes (P²)⁴, (P²)² and 1.

use cfqcd_generator::{LegSet, Sides};
use cfqcd_runtime::{Helicities, Momentum, Reaction, dot};
use itertools::Itertools;
use rand::Rng;

use super::random::{Stream, pick};
use crate::process::has_only_gluons;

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
        }
    }

    /// (P²)² for each of the allowed sets.
    pub fn numerators(&self, momenta: &[Momentum]) -> impl Iterator<Item = f64> {
        // The outgoing momentum of each set of legs without the last. The complement has the same square.
        // The sets of a chain have no likely order.
        let legs = if self.decays.is_empty() { momenta.len() - 1 } else { 0 };
        let mut sums = Vec::with_capacity(1 << legs);
        sums.push([0.0; 4]);
        for (leg, p) in momenta[..legs].iter().enumerate() {
            let sign = self.sides.sign(leg);
            for set in 0..sums.len() {
                let sum: Momentum = sums[set];
                sums.push(std::array::from_fn(|mu| sum[mu] + sign * p[mu]));
            }
        }
        self.unlike.iter().map(move |&unlike| {
            let sum = &sums[unlike.index()];
            dot(sum, sum).powi(2).max(1e-100)
        })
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
