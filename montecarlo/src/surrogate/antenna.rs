//! The leading-color antenna, Σ 1/(p₁·p₂ p₂·p₃ … pₙ·p₁) over the color orders, which has the soft
//! and collinear poles of a matrix element.
//!
//! An order goes from a quark through some gluons to an antiquark, and on along its flavor line.
//! The sums over the gluons between two legs follow from shorter ones, as in Held and Karp's tours.

use cfqcd_generator::{Color, LegSet};
use cfqcd_runtime::Reaction;
use itertools::{Itertools, chain};
use rustc_hash::FxHashMap;

use super::sums::Sums;
use crate::columns::lanes;
use crate::columns::single::Single;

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

    /// The place of its sum, where its colored legs have these `places` among those of the paths.
    pub fn place(&self, places: &[usize], paths: &mut Paths) -> usize {
        let gluons: LegSet = self.gluons.iter().map(|&gluon| places[gluon]).collect();
        let placed = |all: &[Ends]| all.iter().map(|it| it.map(|end| places[end])).collect_vec();
        if self.pairings.is_empty() {
            return if gluons.len() > 2 { paths.cycles(gluons) } else { ONE };
        }
        let mut terms = Vec::new();
        for Pairing { lines, emitters, chains } in &self.pairings {
            let common = paths.lines(&placed(lines), &placed(emitters));
            terms.extend(chains.iter().map(|it| [common, paths.chains(&placed(it), gluons)]));
        }
        paths.sums.place(terms)
    }
}

/// Whether one gets to every quark along color chains and flavor lines in turn.
fn is_one_cycle(chains: &[Ends], lines: &[Ends]) -> bool {
    let next = |&quark: &usize| lines.iter().position(|line| line[1] == chains[quark][1]);
    std::iter::successors(Some(0), next).take(lines.len()).all_unique()
}

/// The place of the input that is 1.
const ONE: usize = 0;

/// The sums over the orders of gluons among some colored legs.
pub(super) struct Paths {
    legs: usize,
    pub sums: Sums,
    /// The place of the sum for two ends and a set between them.
    known: FxHashMap<(Ends, LegSet), usize>,
}

impl Paths {
    pub fn new(legs: usize) -> Self {
        let legs = legs.min(MAX_COLORED);
        Self { legs, sums: Sums::new(1 + legs * legs - legs), known: FxHashMap::default() }
    }

    /// Those of its sums: 1, the inverse of each `product` of two legs, and then those products times the
    /// propagators of both legs `beside` the colorless ones, if there are any.
    pub fn inputs<'a>(
        &self,
        product: impl Fn(usize, usize) -> &'a Single + Copy,
        beside: &[Single],
    ) -> impl Iterator<Item = Single> {
        let pairs = (0..self.legs).flat_map(|a| (0..a).map(move |b| (a, b)));
        let pairs = pairs.map(move |(a, b)| (a, b, product(a, b)));
        let steps = pairs.clone().map(|(.., product)| lanes!(|i| 1.0 / product[i].abs()));
        let emissions = pairs.filter(|_| !beside.is_empty()).map(|(a, b, product)| {
            let (a, b) = (&beside[a], &beside[b]);
            lanes!(|i| a[i] * b[i] * product[i].abs())
        });
        chain!([Single::of(1.0)], steps, emissions)
    }

    fn step(&self, [a, b]: Ends) -> usize {
        1 + a.max(b) * (a.max(b) - 1) / 2 + a.min(b)
    }

    fn emission(&self, ends: Ends) -> usize {
        self.step(ends) + self.legs * (self.legs - 1) / 2
    }

    /// The place of the product of the steps along some flavor lines, and of the sum of the
    /// emissions from some of them.
    fn lines(&mut self, lines: &[Ends], emitters: &[Ends]) -> usize {
        let emissions = emitters.iter().map(|&ends| [self.emission(ends), ONE]).collect_vec();
        let emission = (!emissions.is_empty()).then(|| self.sums.place(emissions));
        let factors = lines.iter().map(|&ends| self.step(ends)).chain(emission).sorted();
        factors.reduce(|a, b| self.sums.place(vec![[a, b]])).unwrap_or(ONE)
    }

    /// That of the sum over the paths from one leg to another through all of a set.
    fn path(&mut self, [a, b]: Ends, set: LegSet) -> usize {
        let ends @ [a, b] = [a.min(b), a.max(b)];
        if set.is_empty() {
            return self.step(ends);
        } else if let Some(&place) = self.known.get(&(ends, set)) {
            return place;
        }
        let place = self.through(a, set, b);
        self.known.insert((ends, set), place);
        place
    }

    /// The same, by the last leg of the set.
    fn through(&mut self, start: usize, set: LegSet, end: usize) -> usize {
        let term =
            |last| [self.path([start, last], set - LegSet::single(last)), self.step([last, end])];
        let terms = set.iter().map(term).collect();
        self.sums.place(terms)
    }

    /// The same for several paths that share out a set.
    fn chains(&mut self, ends: &[Ends], set: LegSet) -> usize {
        if let [only] = *ends {
            return self.path(only, set);
        }
        let term = |own| [self.path(ends[0], own), self.chains(&ends[1..], set - own)];
        let terms =
            [LegSet::default(), set].into_iter().dedup().chain(set.parts()).map(term).collect();
        self.sums.place(terms)
    }

    /// That of the sum over the cycles through a set.
    fn cycles(&mut self, set: LegSet) -> usize {
        self.through(set.lowest(), set - LegSet::single(set.lowest()), set.lowest())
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
            let mut paths = Paths::new(legs);
            let place = Antenna::new(&process).place(&(0..legs).collect_vec(), &mut paths);
            let mut sheet = paths.sums.sheet([place].into_iter());
            sheet.fill(paths.inputs(|a, b| &products[a * legs + b], &[]));
            let found = sheet.at(place)[0];
            assert!(
                (f64::from(found) / expected - 1.0).abs() < 1e-5,
                "{text}: {found} for {expected}"
            );
        }
    }
}
