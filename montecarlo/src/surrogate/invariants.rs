//! What the estimates of a block of points are made of.

use cfqcd_generator::{Color, LegSet, Sides};
use cfqcd_runtime::{Momentum, Reaction};
use itertools::Itertools;

use super::antenna::Paths;
use crate::columns::math::square;
use crate::columns::single::{self, Single, log2};
use crate::columns::{self, Column, lanes};
use crate::process::Undecayed;

/// A positive number of a point. Bodies are the legs before any decay, each as its products.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Factor {
    /// H_T, which is the unit of all the others.
    Scale,
    /// p_i·p_j of two bodies, and the sums of all their squares and fourth powers.
    Product(LegSet, LegSet),
    Squares,
    Fourths,
    /// The sum of the poles of any three colored bodies.
    Triples,
    /// |(p + V)²| + |V²|, where V is the sum of the colorless bodies.
    Beside(LegSet),
    /// (q² − M²)² + (MΓ)², by the legs, M² and MΓ.
    Pole(LegSet, f64, f64),
    /// The sum of the squares of that propagator and a photon's.
    Mixed(LegSet, f64, f64),
}

/// The legs that the processes of a pool share, and the factors that they ask for.
pub(crate) struct Layout {
    sides: Sides,
    bodies: Vec<LegSet>,
    pub(super) colored: Vec<LegSet>,
    /// The legs of the other bodies.
    pub(super) colorless: LegSet,
    factors: Vec<Factor>,
}

impl Layout {
    pub fn new(process: &Reaction) -> Self {
        let (Undecayed(bodies), production) = (Undecayed::of(process), process.production());
        let colored = bodies.iter().zip(production.legs());
        let colored = colored.filter(|(_, leg)| process.model()[**leg].color != Color::Singlet);
        let colored = colored.map(|(&body, _)| body).collect_vec();
        let colorless = colored.iter().fold(process.sides().all(), |rest, &body| rest - body);
        Self { sides: process.sides(), bodies, colored, colorless, factors: Vec::new() }
    }

    /// The place of a factor among the [`Invariants::logs`].
    pub(super) fn place(&mut self, factor: Factor) -> usize {
        self.factors.iter().position(|&own| own == factor).unwrap_or_else(|| {
            self.factors.push(factor);
            self.factors.len() - 1
        })
    }
}

/// Those of one block.
#[derive(Default)]
pub(crate) struct Invariants {
    /// The binary logarithm of each factor.
    pub(super) logs: Vec<Single>,
    /// The inverse of [`Factor::Beside`] for each colored body, if there are colorless ones.
    pub(super) beside: Vec<Single>,
    pub(super) paths: Paths,
}

impl Invariants {
    /// Becomes those of up to a block of points.
    pub fn set(&mut self, layout: &Layout, momenta: &[Momentum]) {
        let Layout { sides, bodies, colored, colorless, factors } = layout;
        let legs = columns::transposed(momenta, sides.legs());
        let flowing_out = |set: LegSet| {
            set.iter().fold([Column::of(0.0); 4], |sum, leg| {
                let (p, sign) = (&legs[leg], sides.sign(leg));
                lanes!(|i| std::array::from_fn::<_, 4, _>(|mu| sum[mu][i] + sign * p[mu][i]))
            })
        };
        let momenta = bodies.iter().map(|&body| flowing_out(body)).collect_vec();
        let mut ht = Column::of(0.0);
        for [e, _, _, z] in &momenta {
            ht = lanes!(|i| ht[i] + ((e[i] - z[i]) * (e[i] + z[i])).abs().sqrt());
        }
        let unit = lanes!(|i| square(bodies.len() as f64 / ht[i]));
        let dot = |a: &[Column; 4], b: &[Column; 4]| {
            lanes!(|i| unit[i]
                * (a[0][i] * b[0][i] - a[1][i] * b[1][i] - a[2][i] * b[2][i] - a[3][i] * b[3][i]))
        };
        let rounded = |column: Column| lanes!(|i| column[i] as f32);
        let pairs = (0..bodies.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let products = pairs.map(|(a, b)| rounded(dot(&momenta[a], &momenta[b]))).collect_vec();
        let product = |a: LegSet, b: LegSet| {
            let [a, b] = [a, b].map(|body| bodies.iter().take_while(|&&it| it != body).count());
            &products[a.max(b) * (a.max(b) - 1) / 2 + a.min(b)]
        };

        self.paths.set(colored.len(), |a, b| product(colored[a], colored[b]));
        let mass2 = |set: LegSet| {
            let sum = flowing_out(set);
            dot(&sum, &sum)
        };
        let boson = mass2(*colorless);
        self.beside.clear();
        self.beside.extend(colored.iter().filter(|_| !colorless.is_empty()).map(|&body| {
            let own = mass2(body | *colorless);
            lanes!(|i| 1.0 / (own[i].abs() + boson[i].abs()) as f32)
        }));
        let squares = products.iter().map(|own| lanes!(|i| own[i] * own[i])).collect_vec();
        let value = |&factor: &Factor| match factor {
            Factor::Scale => rounded(ht),
            Factor::Product(a, b) => *product(a, b),
            Factor::Squares => single::weighted(squares.iter().map(|own| (1.0, own))),
            Factor::Fourths => single::products(squares.iter().map(|own| [own, own])),
            Factor::Triples => {
                colored.iter().tuple_combinations().fold(Single::of(0.0), |sum, (&a, &b, &c)| {
                    let (ab, ac, bc) = (product(a, b), product(a, c), product(b, c));
                    lanes!(|i| sum[i] + 1.0 / ((ab[i] + ac[i] + bc[i]).abs() + 1e-6))
                })
            }
            Factor::Beside(body) => {
                self.beside[colored.iter().take_while(|&&it| it != body).count()]
            }
            Factor::Pole(set, pole, spread) | Factor::Mixed(set, pole, spread) => {
                let (own, is_mixed) = (mass2(set), matches!(factor, Factor::Mixed(..)));
                lanes!(|i| {
                    let off = square(own[i] - pole * unit[i]) + square(spread * unit[i]);
                    (if is_mixed { 1.0 / off + 1.0 / square(own[i]) } else { off }) as f32
                })
            }
        };
        let logs = factors.iter().map(value).map(|value| lanes!(|i| log2(value[i])));
        self.logs = logs.collect();
    }
}
