//! Helicities, drawn by a generalized Parke-Taylor numerator.
//!
//! With all legs outgoing, let P be the sum of the momenta of negative helicity. MHV gluon
//! amplitudes go as (P²)⁴, and so do the others wherever jets are soft or collinear. Quarks and
//! masses flatten this, so the probability mixes (P²)⁴, (P²)² and 1 in learned proportions.

use cfqcd_runtime::{Helicities, MatrixElement, Momentum, Process};

use super::random::pick;
use super::vegas::{Candidate, Dice, Odds, Vegas};

pub(crate) struct HelicitySampler {
    /// The configurations that do not vanish by construction and whose last leg has helicity −, as
    /// bits that are set for +. Parity gives the other half: flip all bits.
    pub allowed: Vec<u16>,
    mixture: Odds,
}

impl HelicitySampler {
    pub fn new(element: &MatrixElement, vegas: &mut Vegas) -> Self {
        let process = element.process();
        let vanishes = |plus| element.unchecked().vanishes(Helicities::from_bits(process, plus));
        let allowed = (0..1 << (process.legs().len() - 1)).filter(|&plus| !vanishes(plus));
        Self { allowed: allowed.collect(), mixture: vegas.add_odds(3) }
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
