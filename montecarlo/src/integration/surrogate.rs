//! A cheap estimate of the squared matrix element: a product of powers, fitted to exact values.
//!
//! Its main factor is the leading-color antenna, Σ 1/(p₁·p₂ p₂·p₃ … pₙ·p₁) over the color orders,
//! which has the soft and collinear poles. The others are every p_i·p_j, some hard scales, and the
//! propagators of colorless particles.

use cfqcd_generator::{Color, Exchange, LegSet, MAX_LEGS, Sides};
use cfqcd_runtime::{Momentum, Reaction, dot};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::fit::Fit;
use crate::process::{Undecayed, flowing_out};

/// The most colored legs: those of the largest exact sum that is estimated.
const MAX_COLORED: usize = 8;

/// The most propagators among the factors. Those with the fewest legs are kept. A surrogate
/// that lacks one costs time, and changes no result.
const MAX_POLES: usize = 24;

/// A surrogate is not used if it misses by more than this many powers of two, as a root mean square.
const MAX_SCATTER: f64 = 2.0;

/// The weight of the step from an antiquark to a quark of another flavor.
const FLAVOR_CHANGE: f64 = 0.1;

/// A sieve reckons with an estimate that is too low by this many times its scatter.
const CAUTION: f64 = 1.5;

/// What the factors of one process are.
pub(super) struct Features {
    sides: Sides,
    /// All but the propagators go by the legs before any decay.
    undecayed: Undecayed,
    colored: Vec<usize>,
    /// The weight of the step from each colored leg to each: a quark, gluons, an antiquark, a quark.
    links: Vec<Vec<f64>>,
    /// The legs, M² and MΓ of each propagator.
    poles: Vec<(LegSet, f64, f64)>,
}

impl Features {
    pub fn new(process: &Reaction, exchanges: &[Exchange]) -> Self {
        let (production, undecayed, sides) =
            (process.production(), Undecayed::of(process), process.sides());
        let (model, legs) = (process.model(), production.legs());
        let outgoing = |leg: usize| process.sides().crossed(model, leg, legs[leg]);
        let (colored, colorless): (Vec<_>, Vec<_>) =
            (0..legs.len()).partition(|&leg| model[legs[leg]].color != Color::Singlet);
        let link = |from: usize, to: usize| {
            let (from, to) = (outgoing(from), outgoing(to));
            match (model[from].color == Color::Antitriplet, model[to].color == Color::Triplet) {
                (true, true) if model[from].anti != to => FLAVOR_CHANGE,
                (ends, starts) => f64::from(ends == starts),
            }
        };
        let links = colored.iter().map(|&from| colored.iter().map(|&to| link(from, to)).collect());

        let is_resonant = |exchange: &&Exchange| {
            let is_leg = [1, sides.legs() - 1].contains(&exchange.legs.len());
            let is_wide = exchange.width > 0.0 && !process.parts().is_empty();
            !is_leg
                && exchange.mass > 0.0
                && (model[exchange.field].color == Color::Singlet || is_wide)
        };
        let resonances = exchanges.iter().filter(is_resonant);
        let resonances = resonances.map(|e| (e.legs, e.mass * e.mass, e.mass * e.width));
        // Each quark or gluon beside the boson that the colorless legs come from.
        let boson: LegSet = colorless.into_iter().flat_map(|leg| undecayed.0[leg].iter()).collect();
        let beside = colored
            .iter()
            .filter(|_| !boson.is_empty())
            .map(|&leg| (boson | undecayed.0[leg], 0.0, 0.0));
        let poles = resonances.chain(beside).sorted_by_key(|pole| pole.0.len());
        Self {
            sides,
            links: links.collect(),
            poles: poles.take(MAX_POLES).collect(),
            colored,
            undecayed,
        }
    }

    pub fn len(&self) -> usize {
        5 + self.undecayed.0.len() * (self.undecayed.0.len() - 1) / 2 + self.poles.len()
    }

    /// Writes 1, and then the binary logarithm of each factor.
    pub fn write(&self, point: &[Momentum], row: &mut Vec<f64>) {
        let momenta = self.undecayed.momenta(point);
        let (mut products, [mut squares, mut fourths]) = ([[0.0; MAX_LEGS]; MAX_LEGS], [0.0; 2]);
        row.clear();
        row.push(2.0);
        for (i, a) in momenta.iter().enumerate() {
            for (j, b) in momenta[..i].iter().enumerate() {
                let product = dot(a, b);
                (products[i][j], products[j][i]) = (product, product);
                (squares, fourths) = (squares + product.powi(2), fourths + product.powi(4));
                row.push(product);
            }
        }
        let ht: f64 = momenta.iter().map(|&[e, _, _, z]| ((e - z) * (e + z)).abs().sqrt()).sum();
        row.extend([squares, fourths, ht, self.antenna(&products, 0.1 * ht * ht)]);
        row.extend(self.poles.iter().map(|&(legs, pole, spread)| {
            let sum = flowing_out(self.sides, point, legs);
            (dot(&sum, &sum) - pole).powi(2) + spread * spread
        }));
        row.iter_mut().for_each(|factor| *factor = rough_log2(*factor));
    }

    /// Sums over the cycles through all colored legs in n² 2ⁿ steps, as Held and Karp do. In the
    /// `unit` of the products, single precision has the range for it.
    fn antenna(&self, products: &[[f64; MAX_LEGS]; MAX_LEGS], unit: f64) -> f64 {
        let Some(last @ 1..MAX_COLORED) = self.colored.len().checked_sub(1) else {
            return 1.0;
        };
        let mut steps = [[0.0; MAX_COLORED]; MAX_COLORED];
        for ((steps, links), &from) in steps.iter_mut().zip(&self.links).zip(&self.colored) {
            for ((step, link), &to) in steps.iter_mut().zip(links).zip(&self.colored) {
                *step =
                    if from == to { 0.0 } else { (link * unit) as f32 / products[from][to] as f32 };
            }
        }
        // The sum of the paths from the last leg, through a set of the others, to each leg.
        let mut paths = [[0.0; MAX_COLORED]; 1 << (MAX_COLORED - 1)];
        paths[0] = steps[last];
        for set in 1..1_usize << last {
            let mut sum = [0.0; MAX_COLORED];
            for end in (0..last).filter(|end| set >> end & 1 == 1) {
                let path = paths[set ^ 1 << end][end];
                sum.iter_mut().zip(steps[end]).for_each(|(sum, step)| *sum += path * step);
            }
            paths[set] = sum;
        }
        paths[(1 << last) - 1][last].into()
    }
}

/// The logarithm of |x| to 0.008, from its exponent and a parabola through its mantissa.
fn rough_log2(x: f64) -> f64 {
    const MANTISSA: u64 = (1 << 52) - 1;
    let bits = x.abs().to_bits();
    let fraction = f64::from_bits(bits & MANTISSA | 1f64.to_bits()) - 1.0;
    f64::from((bits >> 52) as i32 - 1023) + fraction * (1.3466 - 0.3466 * fraction)
}

/// The estimate of one summand.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Surrogate {
    /// Of each factor.
    powers: Vec<f64>,
    /// The summand's part of the mean weight that the training aims at.
    pub(super) mean: f64,
    /// The factor by which the true value seldom exceeds the estimate.
    pub(super) margin: f64,
}

impl Surrogate {
    /// `None` if the fit has too few points, or is too poor to be of use.
    pub(super) fn new(fit: &Fit, mean: f64) -> Option<Self> {
        let (mut powers, scatter) = fit.solve()?;
        // From the median of a log-normal distribution to its mean.
        powers[0] += 0.5 * std::f64::consts::LN_2 * scatter * scatter;
        (scatter < MAX_SCATTER && mean > 0.0).then_some(Self {
            powers,
            mean,
            margin: (CAUTION * scatter).exp2(),
        })
    }

    pub(super) fn fits(&self, features: &Features) -> bool {
        self.powers.len() == features.len() && self.mean > 0.0 && self.margin > 0.0
    }

    /// The estimate, from the row that [`Features::write`] gave.
    pub(super) fn at(&self, row: &[f64]) -> f64 {
        self.powers.iter().zip(row).map(|(power, log)| power * log).sum::<f64>().exp2()
    }
}
