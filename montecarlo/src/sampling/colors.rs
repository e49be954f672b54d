//! Color configurations, drawn to match the momenta.
//!
//! Draw a color flow by its antenna pattern, then give each of its lines one of three colors. So
//! every configuration has a flow, and its probability is the sum over its flows:
//!
//! P(colors) = Σ_{flows of the colors} antenna / (3^lines Σ_{all flows} antenna).
//!
//! With all legs outgoing, a flow is a chain q g … g q̄ for each quark, and some Abelian gluons.
//! A chain's antenna is s_{q q̄} / (s_{qg} ⋯ s_{g q̄}). Without quarks, the first gluon is both ends
//! of the one chain. Both sums take 2ⁿ n² steps, not n!, by recursion on the set of unplaced legs.
//!
//! Beyond QCD there are flows that these leave out, so some of the time any flow is drawn instead.

use cfqcd_generator::{Color, Field, LegSet, MAX_LEGS};
use cfqcd_runtime::{Abelian, Colors, Momentum, Reaction};
use itertools::{Itertools, iproduct};
use rand::Rng;
use rand::seq::SliceRandom;

use super::random::{Stream, pick};

/// How often any flow is drawn, beyond QCD.
const ANY_FLOW: f64 = 0.2;

/// One number for each leg.
type Row = [f64; MAX_LEGS];

/// The factors of the antenna patterns at one point.
#[derive(Clone, Default)]
struct Antennae {
    /// `link[to][from]`: a line from the color of one leg to the anticolor of another.
    link: [Row; MAX_LEGS],
    /// `chain[quark][antiquark]`: a chain with these ends.
    chain: [Row; MAX_LEGS],
    /// A gluon that is Abelian.
    abelian: Row,
}

pub(crate) struct ColorSampler<'a> {
    process: &'a Reaction,
    /// The legs where the chains start.
    starts: Vec<usize>,
    /// The legs where chains end, and the gluons between.
    ends: LegSet,
    gluons: LegSet,
    /// All sets of those, each after its parts.
    subsets: Vec<LegSet>,
    outgoing: Vec<Field>,
    abelian: Abelian,
    /// `completions[unplaced][last]`: the sum over all ways to go on from the leg `last`.
    completions: Vec<Row>,
}

impl<'a> ColorSampler<'a> {
    pub fn new(process: &'a Reaction, abelian: Abelian) -> Self {
        let model = process.model();
        let outgoing = process.sides().flowing_out(model, process.legs());
        let legs = |color: Color| outgoing.iter().positions(move |&leg| model[leg].color == color);
        let mut starts = legs(Color::Triplet).collect_vec();
        let (mut ends, mut gluons): (LegSet, LegSet) =
            (legs(Color::Antitriplet).collect(), legs(Color::Octet).collect());
        if let Some(first) = gluons.iter().next().filter(|_| starts.is_empty()) {
            (starts, ends, gluons) =
                (vec![first], LegSet::single(first), gluons - LegSet::single(first));
        }
        let subsets = (ends | gluons).parts().chain([ends | gluons]).sorted().collect();
        let completions = vec![Row::default(); 1 << outgoing.len()];
        Self { process, starts, ends, gluons, subsets, outgoing, abelian, completions }
    }

    /// A configuration and its probability.
    pub fn draw(&mut self, stream: &mut Stream, momenta: &[Momentum]) -> (Colors, f64) {
        let mut antennae = self.antennae(momenta);
        let all_flows = self.sum(&antennae);
        let any = if self.process.is_qcd() { 0.0 } else { ANY_FLOW };
        let mut charges = match any > 0.0 && stream.random_bool(any) {
            true => self.paint_any(stream),
            false => self.paint(stream, &antennae),
        };
        let charges = &mut charges[..momenta.len()];

        for (to, &[color, anticolor]) in charges.iter().enumerate() {
            antennae.abelian[to] *= f64::from(color == anticolor);
            for (from, &[color, _]) in charges.iter().enumerate() {
                antennae.link[to][from] *= f64::from(color == anticolor);
            }
        }
        let lines = self.starts.len() as i32 + self.gluons.len() as i32;
        // Each line of one color can end on any anticolor of it.
        let factorial = |count: usize| (1..=count).product::<usize>() as f64;
        let alike = (1..=3)
            .map(|color| factorial(charges.iter().filter(|charge| charge[0] == color).count()));
        let of_any =
            if any > 0.0 { alike.product::<f64>() / factorial(lines as usize) } else { 0.0 };
        let probability =
            ((1.0 - any) * self.sum(&antennae) / all_flows + any * of_any) / 3f64.powi(lines);

        // An incoming color is an outgoing anticolor.
        self.process.sides().split_mut(charges).0.iter_mut().for_each(|charge| charge.reverse());
        let colors = self.process.colors_of(charges).expect("each end of a line has a color");
        (colors, probability)
    }

    fn antennae(&self, momenta: &[Momentum]) -> Antennae {
        let dot = |a: usize, b: usize| {
            cfqcd_runtime::dot(&momenta[a], &momenta[b]).max(1e-16 * momenta[a][0] * momenta[b][0])
        };
        let mut antennae = Antennae::default();
        for (a, b) in (0..momenta.len()).tuple_combinations() {
            antennae.link[a][b] = dot(a, b).recip();
            antennae.link[b][a] = antennae.link[a][b];
        }
        if let Some(&first) =
            self.starts.first().filter(|&&first| self.ends == LegSet::single(first))
        {
            antennae.chain[first][first] = 1.0;
            return antennae;
        }
        // An Abelian gluon brings 1/N to the amplitude. To exchange one, two chains end on their
        // own quark line, so each takes 1/N of the square.
        let suppression = f64::from(self.abelian != Abelian::Zero || !self.process.is_qcd()) / 3.0;
        let lines = self.starts.len();
        for (&quark, end) in iproduct!(&self.starts, self.ends.iter()) {
            let flavor = self.outgoing[quark];
            let same_line = lines == 1 || flavor == self.process.model()[self.outgoing[end]].anti;
            let identical = self.outgoing.iter().filter(|&&leg| leg == flavor).count() > 1;
            let s = dot(quark, end);
            antennae.chain[quark][end] = s * match (same_line, identical) {
                // The pole of identical quarks lies in the pairs that the chains do not join.
                (true, true) => s / dot(0, 1) + 0.02,
                (true, false) if lines > 1 => suppression,
                _ => 1.0,
            };
            for gluon in self.gluons.iter().filter(|_| same_line) {
                let eikonal = s * antennae.link[quark][gluon] * antennae.link[end][gluon];
                antennae.abelian[gluon] += suppression * suppression * eikonal;
            }
        }
        antennae
    }

    /// The start of the chain that is being laid while these legs are unplaced.
    fn start(&self, unplaced: LegSet) -> Option<usize> {
        let open = (unplaced & self.ends).len();
        self.starts.get(self.starts.len() - open).copied()
    }

    /// The sum over all completions between two chains. After the last, the gluons are Abelian.
    fn afresh(&self, antennae: &Antennae, unplaced: LegSet) -> f64 {
        match self.start(unplaced) {
            Some(start) => self.completions[unplaced.index()][start],
            None => unplaced.iter().map(|gluon| antennae.abelian[gluon]).product(),
        }
    }

    /// The sum over all completions in which the chain from `start` goes to `next`, but for that link.
    fn through(&self, antennae: &Antennae, start: usize, unplaced: LegSet, next: usize) -> f64 {
        let rest = unplaced - LegSet::single(next);
        match self.ends.contains(next) {
            false => self.completions[rest.index()][next],
            true => antennae.chain[start][next] * self.afresh(antennae, rest),
        }
    }

    /// Fills `completions` and returns the sum over all flows.
    fn sum(&mut self, antennae: &Antennae) -> f64 {
        let all = self.ends | self.gluons;
        for &unplaced in &self.subsets {
            let Some(start) = self.start(unplaced) else {
                continue;
            };
            let mut row = Row::default();
            for next in unplaced.iter() {
                let onward = self.through(antennae, start, unplaced, next);
                for (sum, link) in row.iter_mut().zip(antennae.link[next]) {
                    *sum += link * onward;
                }
            }
            self.completions[unplaced.index()] = row;
        }
        self.afresh(antennae, all)
    }

    /// Joins the colors to the anticolors in any way, and colors the lines.
    fn paint_any(&self, stream: &mut Stream) -> [[u8; 2]; MAX_LEGS] {
        let (mut charges, mut ends) =
            ([[0; 2]; MAX_LEGS], (self.ends | self.gluons).iter().collect_vec());
        ends.shuffle(stream);
        for (from, to) in self.starts.iter().copied().chain(self.gluons.iter()).zip(ends) {
            let color = stream.random_range(1..=3);
            (charges[from][0], charges[to][1]) = (color, color);
        }
        charges
    }

    /// Draws a flow from `completions` and colors its lines: the outgoing color and anticolor of each leg.
    fn paint(&self, stream: &mut Stream, antennae: &Antennae) -> [[u8; 2]; MAX_LEGS] {
        let mut charges = [[0; 2]; MAX_LEGS];
        let mut unplaced = self.ends | self.gluons;
        for &start in &self.starts {
            let mut last = start;
            loop {
                let weights = (0..self.outgoing.len()).map(|next| match unplaced.contains(next) {
                    false => 0.0,
                    true => {
                        antennae.link[next][last] * self.through(antennae, start, unplaced, next)
                    }
                });
                let next = pick(weights, stream.random());
                let color = stream.random_range(1..=3);
                (charges[last][0], charges[next][1]) = (color, color);
                (last, unplaced) = (next, unplaced - LegSet::single(next));
                if self.ends.contains(next) || unplaced.is_empty() {
                    break;
                }
            }
        }
        for gluon in unplaced.iter() {
            charges[gluon] = [stream.random_range(1..=3); 2];
        }
        charges
    }
}
