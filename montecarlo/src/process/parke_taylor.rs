//! Processes that need no kernel, since every amplitude is Parke and Taylor's.
//!
//! Four or five massless partons with at most one quark line have only MHV amplitudes and their
//! conjugates. The square of each is a numerator that knows no flow, over a denominator that knows no
//! helicity (Mangano and Parke, Phys. Rep. 200 (1991) 301). So the sum over both is a product of two sums.

use std::f64::consts::PI;

use cfqcd_generator::{Color, LegSet};
use cfqcd_runtime::{Abelian, Helicities, Momentum, Reaction};
use itertools::Itertools;

use crate::columns::{self, Column, LANES, each_lane, lanes, pick_lanes};

const MAX_LEGS: usize = 5;

/// The number of colors.
const N: f64 = 3.0;

/// Two legs.
pub(crate) type Pair = [u8; 2];

/// A term of the sum over colors: a factor, and the pairs by whose s it is multiplied and divided.
struct Antenna {
    factor: f64,
    above: Option<Pair>,
    below: Vec<Pair>,
}

pub(crate) struct ParkeTaylor {
    legs: usize,
    /// Each helicity configuration with its opposite, and the pairs a and b of their numerator s_a³ s_b.
    numerators: Vec<([Helicities; 2], [Pair; 2])>,
    antennae: Vec<Antenna>,
    factor: f64,
}

impl ParkeTaylor {
    /// `None` for a process with other amplitudes, or without all its Abelian gluons.
    pub fn new(process: &Reaction, abelian: Abelian) -> Option<Self> {
        let (legs, model) = (process.legs(), process.model());
        let is_massless = process.masses().iter().all(|&mass| mass == 0.0);
        if !(process.is_qcd() && is_massless && (4..=MAX_LEGS).contains(&legs.len())) {
            return None;
        }
        let (gluons, quarks): (Vec<u8>, Vec<u8>) = (0..legs.len() as u8)
            .partition(|&leg| model[legs[usize::from(leg)]].color == Color::Octet);
        let antennae = match quarks[..] {
            [] => of_gluons(&gluons),
            [a, b] if model.abelian(abelian) == Abelian::All => of_quarks([a, b], &gluons),
            _ => return None,
        };
        let couplings = (4.0 * PI * N).powi(legs.len() as i32 - 2);
        Some(Self {
            legs: legs.len(),
            numerators: numerators(process, &quarks),
            antennae,
            factor: 2.0 * (N * N - 1.0) * couplings / process.denominator(),
        })
    }

    /// What the kernels give at each point for α_s = 1.
    pub fn sums(&self, momenta: &[Momentum]) -> impl Iterator<Item = f64> {
        momenta.chunks(LANES * self.legs).flat_map(|momenta| {
            let (pairs, mut colors) = (Pairs::new(momenta, self.legs), Column::of(0.0));
            for &Antenna { factor, above, ref below } in &self.antennae {
                let mut term = pairs.product(below);
                if let Some(s) = above.map(|pair| pairs.s(pair)) {
                    each_lane!(|i| term[i] /= s[i]);
                }
                each_lane!(|i| colors[i] += factor / term[i]);
            }
            let helicities = columns::sum(&self.shares(&pairs));
            let sums = lanes!(|i| self.factor * colors[i] * helicities[i]);
            sums.into_iter().take(momenta.len() / self.legs)
        })
    }

    /// The helicities and the flow that three uniform numbers select, at each of up to a block of
    /// points. A flow is given by the pairs that its lines join.
    pub fn choose(
        &self,
        momenta: &[Momentum],
        flows: &[Vec<Pair>],
        [first, second, third]: &[Column; 3],
    ) -> [(Helicities, usize); LANES] {
        let pairs = Pairs::new(momenta, self.legs);
        let squares = flows.iter().map(|joins| pairs.product(joins));
        let squares = squares.map(|product| lanes!(|i| 1.0 / product[i])).collect_vec();
        let (sets, flows) = (pick_lanes(&self.shares(&pairs), first), pick_lanes(&squares, third));
        std::array::from_fn(|i| {
            (self.numerators[sets[i]].0[usize::from(second[i] < 0.5)], flows[i])
        })
    }

    /// The values of the numerators.
    fn shares(&self, pairs: &Pairs) -> Vec<Column> {
        self.numerators.iter().map(|&(_, [a, b])| pairs.product(&[a, a, a, b])).collect()
    }
}

/// The s of each pair of legs in a block of points.
struct Pairs(Vec<Column>);

impl Pairs {
    fn new(momenta: &[Momentum], legs: usize) -> Self {
        let momenta = columns::transposed(momenta, legs);
        let s = |(a, b): (usize, usize)| {
            let ([e, x, y, z], b) = (&momenta[a], &momenta[b]);
            lanes!(|i| 2.0 * (e[i] * b[0][i] - x[i] * b[1][i] - y[i] * b[2][i] - z[i] * b[3][i]))
        };
        Self((0..legs).flat_map(|a| (0..a).map(move |b| (a, b))).map(s).collect())
    }

    fn s(&self, [a, b]: Pair) -> &Column {
        &self.0[usize::from(a.max(b) * (a.max(b) - 1) / 2 + a.min(b))]
    }

    fn product(&self, pairs: &[Pair]) -> Column {
        columns::product(pairs.iter().map(|&pair| self.s(pair)))
    }
}

/// Two legs flow out with another helicity than the rest: two gluons, or a gluon and a quark.
fn numerators(process: &Reaction, quarks: &[u8]) -> Vec<([Helicities; 2], [Pair; 2])> {
    let (all, sides) = (process.all_helicities().collect_vec(), process.sides());
    // Read backwards, the list has the opposites.
    let opposites = all.iter().zip(all.iter().rev()).take(all.len() / 2);
    let numerator = |(&own, &opposite): (&Helicities, &Helicities)| {
        let is_plus = |&leg: &usize| (own.sign(leg) > 0) != sides.comes_in(leg);
        let plus: LegSet = sides.all().iter().filter(is_plus).collect();
        let rare = if plus.len() == 2 { plus } else { sides.all() - plus };
        let pair: Pair = rare.iter().map(|leg| leg as u8).collect_array()?;
        let other = match *quarks {
            [a, b] if pair.contains(&a) == pair.contains(&b) => return None,
            [a, b] => pair.map(|leg| if quarks.contains(&leg) { a + b - leg } else { leg }),
            _ => pair,
        };
        Some(([own, opposite], [pair, other]))
    };
    opposites.filter_map(numerator).collect()
}

/// The neighbors on a way from one leg through some others to a last one.
fn neighbors(first: u8, between: &[u8], last: u8) -> impl Iterator<Item = Pair> {
    [&[first], between, &[last]].concat().into_iter().tuple_windows().map(|(a, b)| [a, b])
}

/// The leading colors are exact. An order stands for its reverse too.
fn of_gluons(gluons: &[u8]) -> Vec<Antenna> {
    let orders = gluons[1..].iter().copied().permutations(gluons.len() - 1);
    let antenna = |order: Vec<u8>| Antenna {
        factor: 2.0,
        above: None,
        below: neighbors(gluons[0], &order, gluons[0]).collect(),
    };
    orders.filter(|order| order.first() < order.last()).map(antenna).collect()
}

/// The orders of the gluons on the line, and those in which one or all of them act as photons.
fn of_quarks(line @ [a, b]: Pair, gluons: &[u8]) -> Vec<Antenna> {
    let orders = gluons.iter().copied().permutations(gluons.len());
    let photon = |&gluon: &u8| [[a, gluon], [gluon, b]];
    let antenna = |factor, below| Antenna { factor: factor / N, above: None, below };
    let mut antennae = Vec::new();
    for order in orders {
        antennae.push(antenna(1.0, neighbors(a, &order, b).chain([line]).collect()));
        if let [first, ref rest @ ..] = order[..]
            && rest.len() == 2
        {
            let below = neighbors(a, rest, b).chain(photon(&first));
            antennae.push(antenna(-1.0 / (N * N), below.collect()));
        }
    }
    let below = gluons.iter().flat_map(photon).collect();
    antennae.push(match gluons.len() {
        2 => antenna(-1.0 / (N * N), below),
        _ => Antenna { above: Some(line), ..antenna((N * N + 1.0) / N.powi(4), below) },
    });
    antennae
}

#[cfg(test)]
mod tests {
    use cfqcd_runtime::{Evaluator, Model, Options, RandomPoints};

    use super::*;

    fn formula(text: &str, abelian: Abelian) -> (Reaction, Option<ParkeTaylor>) {
        let process = Reaction::parse(text, &Model::default()).unwrap();
        let formula = ParkeTaylor::new(&process, abelian);
        (process, formula)
    }

    #[test]
    fn it_knows_its_limits() {
        let others =
            ["gg_4g", "uu_uug", "g g > t t~ g", "u g > u a", "g{+} g > g g", "u u~ > g g $$ g"];
        assert!(others.iter().all(|text| formula(text, Abelian::All).1.is_none()));
        assert!(formula("ug_ugg", Abelian::One).1.is_none());
    }

    #[test]
    fn its_sum_and_its_helicities_are_those_of_the_kernels() {
        let quarks = ["ug_ug", "uux_gg", "gg_uux", "ug_ugg", "g d~ > g d~ g", "uux_ggg", "gg_uuxg"];
        for text in ["gg_gg", "gg_ggg"].into_iter().chain(quarks) {
            let (process, Some(formula)) = formula(text, Abelian::All) else { panic!("{text}") };
            let mut options = Options::default();
            options.alpha_s = 1.0;
            let element = Evaluator::new(&process, &options).unwrap();
            let momenta = RandomPoints::new(element.masses(), None, 1).unwrap().take(70);
            let sums = element.evaluate(&momenta).unwrap();
            for (found, expected) in formula.sums(&momenta).zip_eq(&sums) {
                assert!((found / expected - 1.0).abs() < 1e-10, "{text}: {found} for {expected}");
            }
            let shares = formula.shares(&Pairs::new(&momenta, formula.legs));
            for ((set, _), share) in formula.numerators.iter().zip(&shares) {
                let found = 0.5 * share[0] / columns::sum(&shares)[0];
                let parts = element.unchecked().helicity_sums(&momenta, &set.map(|it| (0, it)));
                for part in parts.unwrap() {
                    assert!((found - part / sums[0]).abs() < 1e-10, "{text}: {set:?}");
                }
            }
        }
    }
}
