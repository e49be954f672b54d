//! The leading-color antenna, Σ 1/(p₁·p₂ p₂·p₃ … pₙ·p₁) over the color orders, which has the soft
//! and collinear poles of a matrix element.
//!
//! An order goes from a quark through some gluons to an antiquark, and on along its flavor line.
//! The sums over the gluons between two legs follow from shorter ones, as in Held and Karp's tours.

use arrayvec::ArrayVec;
use cfqcd_generator::{Color, LegSet};
use cfqcd_runtime::Reaction;
use itertools::Itertools;

use crate::columns::single::{self, Single};
use crate::columns::{each_lane, lanes};

/// The most colored legs: those of the largest exact sum that is estimated.
const MAX_COLORED: usize = 8;

/// A quark and an antiquark, by their places among the colored legs.
type Ends = [usize; 2];

/// One way to join the quarks in flavor lines.
struct Pairing {
    lines: Vec<Ends>,
    /// Those that the colorless legs can come from, if there is a choice.
    emitters: Vec<Ends>,
    /// The ways to join them in color chains that lead with these lines.
    chains: Vec<Vec<Ends>>,
}

pub(super) struct Antenna {
    gluons: Vec<usize>,
    pairings: Vec<Pairing>,
}

impl Antenna {
    /// That of a process without decays.
    pub fn new(process: &Reaction) -> Self {
        let model = process.model();
        let mut fields = process.sides().flowing_out(model, process.legs());
        fields.retain(|&field| model[field].color != Color::Singlet);
        let [gluons, quarks, antiquarks] = [Color::Octet, Color::Triplet, Color::Antitriplet]
            .map(|color| fields.iter().positions(|&it| model[it].color == color).collect_vec());
        if quarks.len() != antiquarks.len() || fields.len() > MAX_COLORED {
            return Self { gluons: Vec::new(), pairings: Vec::new() };
        }
        let joined = |ends: Vec<usize>| quarks.iter().zip(ends).map(|(&a, b)| [a, b]).collect_vec();
        let all = antiquarks.into_iter().permutations(quarks.len()).map(joined).collect_vec();
        let changes = |&[a, b]: &Ends| model[fields[a]].anti != fields[b];
        let has_exchange = process.alpha_s_power().is_none_or(|power| power > gluons.len());
        let pairing = |lines: &Vec<Ends>| {
            let has_choice = fields.len() < process.legs().len() && lines.len() > 1;
            let any_changes = lines.iter().any(changes);
            let emits = |line: &&Ends| has_choice && changes(line) == any_changes;
            // Gluons between the lines make one cycle of them. A colorless boson leaves them apart.
            let leads = |chains: &&Vec<Ends>| match has_exchange {
                true => is_one_cycle(chains, lines),
                false => *chains == lines,
            };
            Pairing {
                lines: lines.clone(),
                emitters: lines.iter().filter(emits).copied().collect(),
                chains: all.iter().filter(leads).cloned().collect(),
            }
        };
        let likely = all.iter().filter(|lines| !lines.is_empty());
        let likely = likely.min_set_by_key(|lines| lines.iter().filter(|it| changes(it)).count());
        Self { pairings: likely.into_iter().map(pairing).collect(), gluons }
    }

    /// Its value, where its colored legs have these `places` among those of the block. `beside` has
    /// the propagator of each beside the colorless legs.
    pub fn at(&self, places: &[usize], paths: &mut Paths, beside: &[Single]) -> Single {
        let gluons: LegSet = self.gluons.iter().map(|&gluon| places[gluon]).collect();
        let placed = |ends: &Ends| ends.map(|end| places[end]);
        if self.pairings.is_empty() {
            return if gluons.len() > 2 { paths.cycles(gluons) } else { Single::of(1.0) };
        }
        let mut sum = Single::of(0.0);
        for Pairing { lines, emitters, chains } in &self.pairings {
            let mut term = Single::of(0.0);
            for chains in chains {
                let ends: ArrayVec<_, MAX_COLORED> = chains.iter().map(placed).collect();
                let own = paths.chains(&ends, gluons);
                let own = &paths.sums[own];
                each_lane!(|i| term[i] += own[i]);
            }
            if !emitters.is_empty() {
                let mut emission = Single::of(0.0);
                for [a, b] in emitters.iter().map(placed) {
                    let (step, a, b) = (paths.step(a, b), &beside[a], &beside[b]);
                    each_lane!(|i| emission[i] += a[i] * b[i] / step[i]);
                }
                each_lane!(|i| term[i] *= emission[i]);
            }
            for step in lines.iter().map(placed).map(|[a, b]| paths.step(a, b)) {
                each_lane!(|i| term[i] *= step[i]);
            }
            each_lane!(|i| sum[i] += term[i]);
        }
        sum
    }
}

/// Whether one gets to every quark along color chains and flavor lines in turn.
fn is_one_cycle(chains: &[Ends], lines: &[Ends]) -> bool {
    let next = |&quark: &usize| lines.iter().position(|line| line[1] == chains[quark][1]);
    std::iter::successors(Some(0), next).take(lines.len()).all_unique()
}

/// The sums over the orders of gluons in one block, each worked out when it is first needed.
#[derive(Default)]
pub(super) struct Paths {
    legs: usize,
    /// It starts with 1/|p_i·p_j| for every i and j.
    sums: Vec<Single>,
    /// The place there of the sum for two ends and a set between them; 0 until it is known.
    known: Vec<u32>,
}

impl Paths {
    /// Starts afresh, with the products of so many colored legs.
    pub fn set<'a>(&mut self, legs: usize, product: impl Fn(usize, usize) -> &'a Single) {
        self.legs = legs.min(MAX_COLORED);
        self.sums.clear();
        self.sums.extend(itertools::iproduct!(0..self.legs, 0..self.legs).map(|(a, b)| {
            let product = if a == b { &Single::of(1.0) } else { product(a, b) };
            lanes!(|i| 1.0 / product[i].abs())
        }));
        self.known.clear();
        self.known.resize((self.legs * self.legs) << self.legs, 0);
    }

    fn step(&self, a: usize, b: usize) -> &Single {
        &self.sums[a * self.legs + b]
    }

    /// The place of a new sum of the products of some pairs.
    fn add(&mut self, pairs: &[[usize; 2]]) -> usize {
        let sum = single::products(pairs.iter().map(|&[a, b]| [&self.sums[a], &self.sums[b]]));
        self.sums.push(sum);
        self.sums.len() - 1
    }

    /// The place of the sum over the paths from one leg to another through all of a set.
    fn path(&mut self, [a, b]: Ends, set: LegSet) -> usize {
        let (a, b) = (a.min(b), a.max(b));
        let key = (set.index() * self.legs + a) * self.legs + b;
        if set.is_empty() {
            return key;
        } else if self.known[key] == 0 {
            let mut pairs = ArrayVec::<_, MAX_COLORED>::new();
            for last in set.iter() {
                pairs
                    .push([self.path([a, last], set - LegSet::single(last)), last * self.legs + b]);
            }
            self.known[key] = self.add(&pairs) as u32;
        }
        self.known[key] as usize
    }

    /// The same for several paths that share out a set.
    fn chains(&mut self, ends: &[Ends], set: LegSet) -> usize {
        if let [only] = *ends {
            return self.path(only, set);
        }
        let mut pairs = ArrayVec::<_, { 1 << (MAX_COLORED - 4) }>::new();
        for own in [LegSet::default(), set].into_iter().dedup().chain(set.parts()) {
            pairs.push([self.path(ends[0], own), self.chains(&ends[1..], set - own)]);
        }
        self.add(&pairs)
    }

    /// The sum over the cycles through a set.
    fn cycles(&mut self, set: LegSet) -> Single {
        let (first, rest) = (set.lowest(), set - LegSet::single(set.lowest()));
        let closed = |last: usize| {
            [self.path([first, last], rest - LegSet::single(last)), first * self.legs + last]
        };
        let pairs = rest.iter().map(closed).collect_vec();
        let place = self.add(&pairs);
        self.sums[place]
    }
}

#[cfg(test)]
mod tests {
    use cfqcd_runtime::{Model, RandomPoints, dot};

    use super::*;

    /// With one flavor a line, the color orders are the cycles in which each antiquark stands before
    /// its own quark, and no quark behind anything else.
    #[test]
    fn it_is_the_sum_over_the_color_orders() {
        for text in ["gg_4g", "ug_u4g", "ud_udggg", "ug_uddxssxg"] {
            let process = Reaction::parse(text, &Model::default()).unwrap();
            let point = RandomPoints::new(&process.masses(), None, 1).unwrap().take(1);
            let (model, legs) = (process.model(), point.len());
            let fields = process.sides().flowing_out(model, process.legs());
            let product = |a: usize, b: usize| dot(&point[a], &point[b]) / 1e4;
            let step = |(a, b): (usize, usize)| {
                let is_on_line = model[fields[a]].color == Color::Antitriplet
                    || model[fields[b]].color == Color::Triplet;
                let follows = !is_on_line
                    || (model[fields[a]].anti == fields[b]
                        && model[fields[b]].color == Color::Triplet);
                f64::from(follows) / product(a, b)
            };
            let cycles = (1..legs).permutations(legs - 1).map(|rest| [vec![0], rest].concat());
            let expected: f64 = cycles
                .map(|it| it.into_iter().circular_tuple_windows().map(step).product::<f64>())
                .sum();

            let products = itertools::iproduct!(0..legs, 0..legs)
                .map(|(a, b)| Single::of(product(a, b) as f32))
                .collect_vec();
            let mut paths = Paths::default();
            paths.set(legs, |a, b| &products[a * legs + b]);
            let found = Antenna::new(&process).at(&(0..legs).collect_vec(), &mut paths, &[])[0];
            assert!(
                (f64::from(found) / expected - 1.0).abs() < 1e-5,
                "{text}: {found} for {expected}"
            );
        }
    }
}
