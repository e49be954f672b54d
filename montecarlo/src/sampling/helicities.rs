//! Helicities, drawn by a generalized Parke-Taylor numerator.
//!
//! With all legs outgoing, let P be the sum of the momenta of negative helicity. MHV gluon
//! amplitudes go as (P²)⁴, and so do the others wherever jets are soft or collinear. Quarks and
//! masses flatten this, so the probability mixes (P²)⁴, (P²)² and 1 in learned proportions.

use cfqcd_runtime::{Flavor, Helicities, Momentum, Parton, Process};

use crate::random::pick;
use crate::vegas::{Candidate, Dice, Odds, Vegas};

/// The configurations that do not vanish by construction and whose last leg has helicity −, as bits
/// that are set for +. Parity gives the other half: flip all bits.
pub(crate) fn allowed_helicities(process: &Process, masses: &[f64]) -> Vec<u16> {
    let legs = process.legs().len();
    let allowed = |&plus: &u16| {
        let outgoing_plus = plus ^ 0b11;
        let conserved = |flavor| {
            let twice_helicity = |(leg, parton): (usize, Parton)| {
                let on_line = parton.flavor() == Some(flavor) && masses[leg] == 0.0;
                i32::from(on_line) * (2 * i32::from(outgoing_plus >> leg & 1) - 1)
            };
            process.outgoing().enumerate().map(twice_helicity).sum::<i32>() == 0
        };
        let massive = masses.iter().any(|&mass| mass > 0.0);
        let two_of_each = (2..=legs - 2).contains(&(outgoing_plus.count_ones() as usize));
        Flavor::ALL.into_iter().all(conserved) && (massive || two_of_each)
    };
    (0..1 << (legs - 1)).filter(allowed).collect()
}

pub(crate) struct HelicitySampler {
    allowed: Vec<u16>,
    mixture: Odds,
}

impl HelicitySampler {
    pub fn new(process: &Process, masses: &[f64], vegas: &mut Vegas) -> Self {
        Self { allowed: allowed_helicities(process, masses), mixture: vegas.add_odds(3) }
    }

    /// A configuration and its probability.
    pub fn draw(
        &self,
        dice: &mut Dice,
        process: &Process,
        momenta: &[Momentum],
    ) -> (Helicities, f64) {
        // The outgoing momentum of each set of legs without the last. The complement has the same square.
        let mut sums = Vec::with_capacity(1 << (momenta.len() - 1));
        sums.push([0.0; 4]);
        for (leg, p) in momenta[..momenta.len() - 1].iter().enumerate() {
            let sign = if leg < 2 { -1.0 } else { 1.0 };
            for set in 0..sums.len() {
                let sum: Momentum = sums[set];
                sums.push(std::array::from_fn(|mu| sum[mu] + sign * p[mu]));
            }
        }
        let powers = |&plus: &u16| {
            let [e, x, y, z] = sums[usize::from(plus ^ 0b11)];
            let square = (e * e - x * x - y * y - z * z).powi(2);
            [1.0, square, square * square]
        };
        let shapes: Vec<[f64; 3]> = self.allowed.iter().map(powers).collect();
        let shape = |part: usize| shapes.iter().map(move |shape| shape[part]);

        let mut chances = [0.0; 3];
        let part =
            dice.choose(&mut chances, |part| Candidate { prior: 1.0, odds: [self.mixture + part] });
        let chosen = pick(shape(part), dice.uniform());
        let share = |part: usize| chances[part] * shapes[chosen][part] / shape(part).sum::<f64>();
        let plus = self.allowed[chosen];
        let plus = if dice.coin() { plus } else { !plus };
        (Helicities::from_bits(process, plus), 0.5 * (0..3).map(share).sum::<f64>())
    }
}
