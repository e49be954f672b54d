//! Color flows, and the classes that they fall into.
//!
//! All legs count as outgoing here. A flow joins each color to an anticolor, so it is a set of
//! chains `q g … g q~` in the order of the color matrices, and of Abelian gluons, which are joined
//! to themselves. Without quarks it is one ring of gluons.

mod class;
mod pairing;
mod pattern;

pub use class::FlowClass;
pub use pairing::Pairing;
pub use pattern::Pattern;

use crate::legs::LegSet;
use crate::{Abelian, Colors, MAX_PARTONS, Process};

/// Stands where a leg has nothing to point at.
const NONE: u8 = u8::MAX;

/// One way to join the colors of a process to its anticolors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ColorFlow {
    /// For each leg with a color, the leg that has its anticolor.
    next: [u8; MAX_PARTONS],
    legs: u8,
}

impl ColorFlow {
    /// Visits the flows of one color configuration that have a term of this Abelian order.
    pub fn each_of(
        process: &Process,
        colors: &Colors,
        abelian: Abelian,
        mut visit: impl FnMut(Self),
    ) {
        let mut search = Search::new(process, abelian, |leg| {
            let [color, anticolor] = colors.charges(leg);
            if leg < 2 { [anticolor, color] } else { [color, anticolor] }
        });
        search.run(&mut visit);
    }

    /// Every flow without an Abelian gluon: those that a parton shower can start from.
    pub fn leading(process: &Process) -> Vec<Self> {
        let legs: Vec<_> = process.outgoing().collect();
        let alike = |leg: usize| [legs[leg].has_color(), legs[leg].has_anticolor()].map(u8::from);
        let mut flows = Vec::new();
        Search::new(process, Abelian::Zero, alike).run(&mut |flow| flows.push(flow));
        flows
    }

    /// The physical color and anticolor line of each leg, counted from 1, or 0 where it has none.
    pub fn lines(&self, process: &Process) -> Vec<[u8; 2]> {
        let mut lines = vec![[0, 0]; process.legs().len()];
        for (line, (from, to)) in (1..).zip(self.joins()) {
            lines[from][0] = line;
            lines[to][1] = line;
        }
        lines[..2].iter_mut().for_each(|incoming| incoming.reverse());
        lines
    }

    /// The flow of `legs` legs with no color joined yet.
    pub(crate) fn empty(legs: usize) -> Self {
        Self { next: [NONE; MAX_PARTONS], legs: legs as u8 }
    }

    /// Joins the color of `from` to the anticolor of `to`.
    pub(crate) fn join(&mut self, from: usize, to: usize) {
        self.next[from] = to as u8;
    }

    /// The leg that has the anticolor of this leg's color.
    pub(crate) fn next(&self, leg: usize) -> Option<usize> {
        (self.next[leg] != NONE).then_some(self.next[leg].into())
    }

    pub(crate) fn legs(&self) -> usize {
        self.legs.into()
    }

    /// Each color line: the leg with its color and the leg with its anticolor.
    pub(crate) fn joins(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        (0..self.legs()).filter_map(|leg| Some((leg, self.next(leg)?)))
    }

    /// The number of closed color lines in the interference of two flows.
    pub(crate) fn loops(&self, other: &Self) -> usize {
        let mut back = [0; MAX_PARTONS];
        other.joins().for_each(|(from, to)| back[to] = from);
        let mut open: LegSet = self.joins().map(|(from, _)| from).collect();
        let mut loops = 0;
        while !open.is_empty() {
            let mut leg = open.lowest();
            while open.contains(leg) {
                open = open - LegSet::single(leg);
                leg = back[usize::from(self.next[leg])];
            }
            loops += 1;
        }
        loops
    }
}

/// Grows chains leg by leg, joining only equal charges.
struct Search {
    flow: ColorFlow,
    color: [u8; MAX_PARTONS],
    /// The legs that have each anticolor, by charge.
    with_anticolor: [LegSet; 4],
    quarks: LegSet,
    /// The gluons whose color equals their anticolor: only they can be Abelian.
    diagonal: LegSet,
    abelian: Abelian,
    /// Needed only to count exchanged Abelian gluons.
    pairings: Vec<Pairing>,
}

impl Search {
    fn new(process: &Process, abelian: Abelian, charges: impl Fn(usize) -> [u8; 2]) -> Self {
        let legs = process.legs().len();
        let mut search = Self {
            flow: ColorFlow::empty(legs),
            color: [0; MAX_PARTONS],
            with_anticolor: Default::default(),
            quarks: LegSet::default(),
            diagonal: (0..legs).filter(|&l| charges(l)[0] == charges(l)[1]).collect(),
            abelian,
            pairings: Vec::new(),
        };
        for leg in 0..legs {
            let [color, anticolor] = charges(leg);
            search.color[leg] = color;
            let alike = &mut search.with_anticolor[usize::from(anticolor)];
            *alike = *alike | LegSet::single(leg);
        }
        search.quarks = search.with_anticolor[0];
        if abelian != Abelian::All && search.quarks.len() > 1 {
            search.pairings = Pairing::all(process);
        }
        search
    }

    fn run(&mut self, visit: &mut impl FnMut(ColorFlow)) {
        let conserved = (1..=3).all(|charge| {
            let colors = self.color.iter().filter(|&&color| color == charge).count();
            colors == self.with_anticolor[usize::from(charge)].len()
        });
        let all = LegSet::first(self.flow.legs());
        match (conserved, self.quarks.is_empty()) {
            (false, _) => {}
            (true, true) => self.ring(0, all - LegSet::single(0), visit),
            (true, false) => self.start_chain(all, visit),
        }
    }

    /// The free legs that can follow `head`.
    fn followers(&self, head: usize, free: LegSet) -> LegSet {
        self.with_anticolor[usize::from(self.color[head])] & free
    }

    fn ring(&mut self, head: usize, free: LegSet, visit: &mut impl FnMut(ColorFlow)) {
        if free.is_empty() {
            // Color is conserved, so the last color fits the first anticolor.
            self.flow.join(head, 0);
            return visit(self.flow);
        }
        for leg in self.followers(head, free).iter() {
            self.flow.join(head, leg);
            self.ring(leg, free - LegSet::single(leg), visit);
        }
    }

    fn start_chain(&mut self, free: LegSet, visit: &mut impl FnMut(ColorFlow)) {
        if let Some(quark) = (self.quarks & free).iter().next() {
            return self.chain(quark, free - LegSet::single(quark), visit);
        }
        if !(free - self.diagonal).is_empty() || !self.abelian.keeps(free.len()) {
            return;
        }
        free.iter().for_each(|gluon| self.flow.join(gluon, gluon));
        let kept = |pairing| self.abelian.keeps(Pattern::of(&self.flow, pairing).0.abelian());
        if self.pairings.is_empty() || self.pairings.iter().any(kept) {
            visit(self.flow);
        }
    }

    fn chain(&mut self, head: usize, free: LegSet, visit: &mut impl FnMut(ColorFlow)) {
        for leg in self.followers(head, free).iter() {
            self.flow.join(head, leg);
            let free = free - LegSet::single(leg);
            match self.color[leg] {
                0 => self.start_chain(free, visit),
                _ => self.chain(leg, free, visit),
            }
        }
    }
}
