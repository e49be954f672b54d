//! What the estimates of a block of points are made of.

use std::borrow::Cow;

use cfqcd_generator::{Color, LegSet, Sides};
use cfqcd_runtime::Reaction;
use itertools::Itertools;

use super::antenna::Paths;
use super::sums::Sheet;
use crate::columns::math::square;
use crate::columns::single::{self, Single, log2};
use crate::columns::{self, Column, each_lane, lanes};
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
    pub(super) paths: Paths,
}

impl Layout {
    pub fn new(process: &Reaction) -> Self {
        let (Undecayed(bodies), production) = (Undecayed::of(process), process.production());
        let colored = bodies.iter().zip(production.legs());
        let colored = colored.filter(|(_, leg)| process.model()[**leg].color != Color::Singlet);
        let colored = colored.map(|(&body, _)| body).collect_vec();
        let colorless = colored.iter().fold(process.sides().all(), |rest, &body| rest - body);
        let paths = Paths::new(colored.len());
        Self { sides: process.sides(), bodies, colored, colorless, factors: Vec::new(), paths }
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
pub(crate) struct Invariants {
    /// The binary logarithm of each factor.
    pub(super) logs: Vec<Single>,
    pub(super) antennae: Sheet,
}

impl Invariants {
    /// Those that have the antennae at some places.
    pub(super) fn new(layout: &Layout, antennae: impl Iterator<Item = usize>) -> Self {
        Self { logs: Vec::new(), antennae: layout.paths.sums.sheet(antennae) }
    }

    /// Becomes those of a block whose legs have these momenta.
    pub fn set(&mut self, layout: &Layout, mut legs: Vec<[Column; 4]>) {
        let Layout { sides, bodies, colored, colorless, factors, paths } = layout;
        for column in legs[..sides.incoming().len()].iter_mut().flatten() {
            each_lane!(|i| column[i] = -column[i]);
        }
        let flowing_out = |set: LegSet| {
            std::array::from_fn::<_, 4, _>(|mu| columns::sum(set.iter().map(|leg| &legs[leg][mu])))
        };
        let of_body = |&body: &LegSet| match body.len() {
            1 => Cow::Borrowed(&legs[body.lowest()][..]),
            _ => Cow::Owned(flowing_out(body).into()),
        };
        let momenta = bodies.iter().map(of_body).collect_vec();
        let mut ht = Column::of(0.0);
        for (e, z) in momenta.iter().map(|own| (&own[0], &own[3])) {
            each_lane!(|i| ht[i] += ((e[i] - z[i]) * (e[i] + z[i])).abs().sqrt());
        }
        let unit = lanes!(|i| square(bodies.len() as f64 / ht[i]));
        let rounded = |column: Column| lanes!(|i| column[i] as f32);
        let dot = |a: &[Column], b: &[Column]| {
            let ([e, x, y, z], b) = ([&a[0], &a[1], &a[2], &a[3]], [&b[0], &b[1], &b[2], &b[3]]);
            lanes!(|i| (unit[i]
                * (e[i] * b[0][i] - x[i] * b[1][i] - y[i] * b[2][i] - z[i] * b[3][i]))
                as f32)
        };
        let pairs = (0..bodies.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let products = pairs.map(|(a, b)| dot(&momenta[a], &momenta[b])).collect_vec();
        let product = |a: LegSet, b: LegSet| {
            let [a, b] = [a, b].map(|body| bodies.iter().take_while(|&&it| it != body).count());
            &products[a.max(b) * (a.max(b) - 1) / 2 + a.min(b)]
        };

        let mass2 = |set: LegSet| {
            let mut mass2 = Column::of(0.0);
            for (mu, sign) in [1.0, -1.0, -1.0, -1.0].into_iter().enumerate() {
                let sum = columns::sum(set.iter().map(|leg| &legs[leg][mu]));
                each_lane!(|i| mass2[i] += sign * unit[i] * sum[i] * sum[i]);
            }
            mass2
        };
        let boson = mass2(*colorless);
        let beside = colored.iter().filter(|_| !colorless.is_empty()).map(|&body| {
            let own = mass2(body | *colorless);
            lanes!(|i| 1.0 / (own[i].abs() + boson[i].abs()) as f32)
        });
        let beside = beside.collect_vec();
        self.antennae.fill(paths.inputs(|a, b| product(colored[a], colored[b]), &beside));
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
            Factor::Beside(body) => beside[colored.iter().take_while(|&&it| it != body).count()],
            Factor::Pole(set, pole, spread) | Factor::Mixed(set, pole, spread) => {
                let (own, is_mixed) = (mass2(set), matches!(factor, Factor::Mixed(..)));
                lanes!(|i| {
                    let off = square(own[i] - pole * unit[i]) + square(spread * unit[i]);
                    (if is_mixed { 1.0 / off + 1.0 / square(own[i]) } else { off }) as f32
                })
            }
        };
        let logs = factors.iter().map(value).map(|value| lanes!(|i| log2(value[i])));
        self.logs.clear();
        self.logs.extend(logs);
    }
}
