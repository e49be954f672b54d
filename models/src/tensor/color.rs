//! Writes a color tensor as a sum of flows.
//!
//! With t = √2 T, an octet is a matrix of a color and an anticolor. Then T = t/√2,
//! f = −i tr([a, b] c)/√2 and d = tr({a, b} c)/√2, and a sum over an octet is the exchange of two
//! lines, less 1/3 times two traces. Each leg that is an octet loses its trace in the same way.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_1_SQRT_2;

use itertools::Itertools;
use num_complex::Complex64;
use petgraph::unionfind::UnionFind;

use super::indices::{Problem, Signature, Symbol, contract, is_pair, products};
use super::{Flow, MAX_VERTEX, NO_PLACE};
use crate::field::Color;

const TENSORS: [Signature; 4] = [("Identity", "cc"), ("T", "ccc"), ("f", "ccc"), ("d", "ccc")];

/// The most tensors in a product. The work doubles twice with each.
const MAX_TENSORS: usize = 6;

/// A color tensor of a vertex. Each flow is still to be multiplied by its factors −1/3.
#[derive(Clone, Debug, Default)]
pub(crate) struct ColorSum {
    pub(super) flows: Vec<(Flow, Complex64)>,
    pub(super) is_lie: bool,
}

/// Where a color line passes: an index of a triplet, or one side of one occurrence of an octet.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Port {
    Triplet(i32),
    /// The index, whether this is its second occurrence, and whether the line leaves it here.
    Octet(i32, bool, bool),
}

/// A term: its factor, its power of −1/3, the legs that have lost their lines, and its links.
#[derive(Clone)]
struct Web {
    value: Complex64,
    power: i32,
    traced: Vec<i32>,
    links: Vec<(Port, Port)>,
}

impl ColorSum {
    /// The number of its flows.
    pub fn len(&self) -> usize {
        self.flows.len()
    }

    /// The legs that stand as the triplet and as the antitriplet of each `T` in a formula.
    pub fn generators(text: &str) -> Vec<[Option<usize>; 2]> {
        let symbols = products(text, &TENSORS).into_iter().flatten().flat_map(|product| product.1);
        let leg = |index: i32| (!is_pair(index)).then(|| index as usize - 1);
        symbols
            .filter(|it| it.name == "T")
            .map(|it| [it.indices[1], it.indices[2]].map(leg))
            .collect()
    }

    /// Reads that of a vertex with these colors. If it `is_transposed`, each T has its antitriplet first.
    pub fn parse(text: &str, colors: &[Color], is_transposed: bool) -> Result<Self, Problem> {
        let products = products(text, &TENSORS).map_err(|problem| match problem {
            Problem::Unknown(name) if name.starts_with("Epsilon") => {
                Problem::Unsupported("the color tensor ε".into())
            }
            Problem::Unknown(name) if ["K6", "K6Bar", "T6"].contains(&&*name) => {
                Problem::Unsupported("a color sextet".into())
            }
            other => other,
        })?;
        let (mut flows, mut is_lie) = (BTreeMap::<_, Complex64>::new(), true);
        for (mut value, mut symbols) in products {
            if contract(&mut symbols, "Identity") > 0 || symbols.len() > MAX_TENSORS {
                return Err(Problem::Unsupported(format!(
                    "a color trace of 1, or more than {MAX_TENSORS} color tensors"
                )));
            }
            for symbol in symbols.iter_mut().filter(|_| is_transposed) {
                match symbol.name {
                    "T" => symbol.indices.swap(1, 2),
                    "f" => value = -value,
                    _ => {}
                }
            }
            is_lie &= is_tree_of_f(&symbols, colors);
            let wrong =
                || Problem::Wrong("its indices do not fit the colors of the particles".into());
            for web in webs(value, &symbols, colors).ok_or_else(wrong)? {
                let (flow, value) = web.flow(colors).ok_or_else(wrong)?;
                *flows.entry(flow).or_default() += value;
            }
        }
        Ok(Self { flows: flows.into_iter().filter(|it| it.1.norm() > 1e-12).collect(), is_lie })
    }
}

fn is_tree_of_f(symbols: &[Symbol], colors: &[Color]) -> bool {
    let mut joined = UnionFind::<usize>::new(symbols.len());
    let ends = symbols
        .iter()
        .enumerate()
        .flat_map(|(number, it)| it.indices.iter().map(move |index| (number, index)));
    colors.iter().all(|color| color.states() != 3)
        && symbols.iter().all(|symbol| symbol.name != "T" && symbol.name != "d")
        && ends
            .tuple_combinations()
            .filter(|(a, b)| a.1 == b.1)
            .all(|(a, b)| joined.union(a.0, b.0))
}

/// The terms of a product, if each leg has its index once.
fn webs(value: Complex64, symbols: &[Symbol], colors: &[Color]) -> Option<Vec<Web>> {
    let legs = symbols.iter().flat_map(|it| &it.indices).filter(|&&index| !is_pair(index)).sorted();
    legs.map(|&leg| leg as usize - 1)
        .eq(colors.iter().positions(|&it| it != Color::Singlet))
        .then_some(())?;

    let (mut webs, mut octets) =
        (vec![Web { value, power: 0, traced: Vec::new(), links: Vec::new() }], Vec::new());
    let times = |webs: &[Web], terms: &[Web]| {
        webs.iter().cartesian_product(terms).map(|(a, b)| a.times(b)).collect_vec()
    };
    let term = |value: Complex64, links| Web { value, power: 0, traced: Vec::new(), links };
    for Symbol { name, indices } in symbols {
        let color = |place: usize| colors.get(indices[place] as usize - 1).copied();
        let count = match *name {
            "T" => 1,
            "Identity" if color(0) != Some(Color::Octet) => 0,
            _ => indices.len(),
        };
        let sides = indices[..count].iter().map(|&index| {
            let is_second = octets.contains(&index);
            octets.push(index);
            [false, true].map(|leaves| Port::Octet(index, is_second, leaves))
        });
        let sides = sides.collect_vec();
        let ring = |order: &[usize]| {
            order
                .iter()
                .circular_tuple_windows()
                .map(|(&a, &b)| (sides[a][1], sides[b][0]))
                .collect()
        };
        let (triplet, unit) =
            (|place: usize| Port::Triplet(indices[place]), Complex64::from(FRAC_1_SQRT_2));
        let terms = match (*name, count) {
            ("T", _) => {
                vec![term(unit, vec![(triplet(1), sides[0][0]), (sides[0][1], triplet(2))])]
            }
            ("f", _) => vec![
                term(-Complex64::I * unit, ring(&[0, 1, 2])),
                term(Complex64::I * unit, ring(&[1, 0, 2])),
            ],
            ("d", _) => vec![term(unit, ring(&[0, 1, 2])), term(unit, ring(&[1, 0, 2]))],
            (_, 2) => vec![term(Complex64::ONE, ring(&[0, 1]))],
            _ if color(0) == Some(Color::Triplet) => {
                vec![term(Complex64::ONE, vec![(triplet(0), triplet(1))])]
            }
            _ => vec![term(Complex64::ONE, vec![(triplet(1), triplet(0))])],
        };
        webs = times(&webs, &terms);
    }
    for &index in octets.iter().unique() {
        let link = |from, to| (Port::Octet(index, from, false), Port::Octet(index, to, true));
        let (kept, traces, traced) = match is_pair(index) {
            true => (
                vec![link(false, true), link(true, false)],
                vec![link(false, false), link(true, true)],
                Vec::new(),
            ),
            false => (Vec::new(), vec![link(false, false)], vec![index]),
        };
        webs = times(
            &webs,
            &[
                term(Complex64::ONE, kept),
                Web { value: Complex64::ONE, power: 1, traced, links: traces },
            ],
        );
    }
    Some(webs)
}

impl Web {
    fn times(&self, other: &Self) -> Self {
        Self {
            value: self.value * other.value,
            power: self.power + other.power,
            traced: [&self.traced[..], &other.traced].concat(),
            links: [&self.links[..], &other.links].concat(),
        }
    }

    /// Follows the links from a port, and takes them out.
    fn follow(&mut self, mut port: Port) -> Port {
        while let Some(link) = self.links.iter().position(|link| link.0 == port) {
            port = self.links.swap_remove(link).1;
        }
        port
    }

    /// Its flow and its factor, if every line leads from a color to an anticolor, or closes.
    fn flow(mut self, colors: &[Color]) -> Option<(Flow, Complex64)> {
        let mut next = [NO_PLACE; MAX_VERTEX];
        for (leg, &color) in (1..).zip(colors).filter(|(_, color)| color.lines()[0]) {
            let start = if color == Color::Octet {
                Port::Octet(leg, false, true)
            } else {
                Port::Triplet(leg)
            };
            let (end, wanted) = match self.traced.contains(&leg) {
                true => (leg, Color::Octet),
                false => match self.follow(start) {
                    Port::Triplet(end) => (end, Color::Antitriplet),
                    Port::Octet(end, false, false) => (end, Color::Octet),
                    Port::Octet(..) => return None,
                },
            };
            next[leg as usize - 1] =
                (colors.get(end as usize - 1) == Some(&wanted)).then_some(end as u8 - 1)?;
        }
        while let Some(&(start, _)) = self.links.first() {
            (self.follow(start) == start).then_some(())?;
            (self.value, self.power) = (-self.value, self.power - 1);
        }
        // A closed line can leave a factor 3 that no Abelian gluon makes up for.
        let traces =
            next.iter().enumerate().filter(|&(place, &to)| usize::from(to) == place).count() as i32;
        let power = self.power.max((traces + 1) / 2);
        Some((
            Flow { next, abelian_ends: (2 * power - traces) as u8 },
            self.value * (-3.0_f64).powi(power - self.power),
        ))
    }
}
