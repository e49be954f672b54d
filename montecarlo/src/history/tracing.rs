//! Follows the partons through a tree: how far each beam only radiates, and which legs are jets.
//!
//! A jet, here, is a final parton that a shower could have radiated. The quarks of a decay or of
//! vector boson fusion are none. The rules are MadGraph's.

use cfqcd_generator::{LegSet, MAX_LEGS};
use cfqcd_runtime::Momentum;

use super::tree::{MAX_LINES, Step, Tree};

/// Steps on the line of one beam, by their numbers.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Side {
    pub first: usize,
    /// For a colored beam, the step at which it stops being a parton that radiates jets, and the
    /// one at which it loses its color. Either may be the last.
    pub ends: Option<[usize; 2]>,
}

/// What a final line has come from.
#[derive(Clone, Copy, Default)]
pub(super) struct Descent {
    /// The leg that carries it on, and for a pair of quarks or a decay the other one too.
    pub legs: [Option<usize>; 2],
    /// Whether it has turned into nothing but radiation.
    pub is_radiation: bool,
}

pub(super) struct Trace {
    pub sides: [Side; 2],
    pub jets: LegSet,
    /// One a line. Those of the beams have no legs.
    pub descents: [Descent; MAX_LINES],
}

/// What is known of a final leg.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    NoJet,
    Jet,
    /// A quark from this stretch of the spacelike line, beyond a hard vertex. It is a jet if that
    /// stretch reaches the other beam as radiation.
    Within(usize),
}

struct Tracer<'a> {
    tree: &'a Tree,
    momenta: &'a [Momentum],
    descents: [Descent; MAX_LINES],
    standings: [Standing; MAX_LEGS],
    /// The first step of each beam, and the latest that it has entered radiating and with color.
    reached: [[Option<usize>; 3]; 2],
    /// Whether each beam has only radiated so far, and whether it has kept its color.
    is_open: [[bool; 2]; 2],
    /// Counts the hard vertices on the spacelike line, and the stretches of radiation after them.
    stretch: usize,
    is_after_hard: bool,
}

impl Trace {
    pub fn new(tree: &Tree, momenta: &[Momentum]) -> Self {
        let mut tracer = Tracer {
            tree,
            momenta,
            descents: [Descent::default(); MAX_LINES],
            standings: [Standing::NoJet; MAX_LEGS],
            reached: [[None; 3]; 2],
            is_open: [0, 1].map(|beam| [tree.lines[beam].is_colored(); 2]),
            stretch: 1,
            is_after_hard: false,
        };
        for leg in tree.sides.outgoing().iter() {
            tracer.descents[leg] =
                Descent { legs: [Some(leg), None], is_radiation: tree.lines[leg].is_jet };
        }
        for (number, step) in tree.steps.iter().enumerate() {
            if step.beam.is_none() && number < tree.last() {
                tracer.split(number);
            }
            for (beam, step) in (0..2).filter_map(|beam| Some((beam, tree.seen(number, beam)?))) {
                tracer.emit(beam, number, &step);
            }
        }
        let radiating = tracer.is_open.iter().filter(|open| open[0]).count();
        let is_jet = |&leg: &usize| match tracer.standings[leg] {
            Standing::Within(stretch) => {
                radiating == 2 || stretch == 1 || stretch + radiating > tracer.stretch
            }
            standing => standing == Standing::Jet,
        };
        let side = |[first, radiating, colored]: [Option<usize>; 3]| Side {
            first: first.unwrap_or(tree.last()),
            ends: radiating.zip(colored).map(Into::into),
        };
        let jets = tree.sides.outgoing().iter().filter(is_jet).collect();
        Self { sides: tracer.reached.map(side), jets, descents: tracer.descents }
    }
}

impl Tracer<'_> {
    /// A beam emits a final line.
    fn emit(&mut self, beam: usize, number: usize, step: &Step) {
        let ([before, emitted, after], descent) =
            (self.tree.lines_of(step), self.descents[step.parts[1]]);
        let ([first, radiating, colored], [is_radiating, is_colored]) =
            (&mut self.reached[beam], &mut self.is_open[beam]);
        first.get_or_insert(number);
        if *is_radiating {
            (*radiating, *is_radiating) = (Some(number), descent.is_radiation && after.is_jet);
        }
        if *is_colored {
            (*colored, *is_colored) = (Some(number), after.is_colored());
        }
        let is_hard = !(descent.is_radiation && before.is_jet && after.is_jet);
        self.stretch += usize::from(is_hard || self.is_after_hard);
        self.is_after_hard = is_hard;
        if let Some(leg) = descent.legs[0].filter(|_| descent.is_radiation) {
            // A gluon is always a jet, or nothing would keep it from being soft.
            let is_sure = *is_radiating || emitted.is_octet();
            self.standings[leg] =
                if is_sure { Standing::Jet } else { Standing::Within(self.stretch) };
        }
    }

    /// A final line splits.
    fn split(&mut self, number: usize) {
        let (tree, step) = (self.tree, &self.tree.steps[number]);
        let (lines @ [.., whole], radiates) = (tree.lines_of(step), tree.radiates(number));
        let is_radiation = radiates
            && whole.is_jet
            && step.parts.iter().all(|&part| self.descents[part].is_radiation);
        let legs = self.heirs(step);
        self.descents[step.merged] = Descent { legs, is_radiation };
        if radiates {
            let jets =
                step.parts.into_iter().filter(|&part| tree.is_leg(part) && tree.lines[part].is_jet);
            return jets.for_each(|leg| self.standings[leg] = Standing::Jet);
        }
        // The quarks that lead up to another vertex are no jets, nor is a gluon that emits a boson.
        let colored = lines.iter().filter(|line| line.is_colored()).count();
        let is_gluon = |leg: usize| tree.lines[leg].is_octet();
        let [first, second] = legs;
        let is_spared = |leg: usize| match is_gluon(leg) {
            true => !whole.is_octet(),
            false => colored == 0 || second.is_some_and(|it| self.standings[it] == Standing::NoJet),
        };
        let first = first.filter(|&leg| colored < 3 && !is_spared(leg));
        let second = second.filter(|&leg| !is_gluon(leg) && !whole.is_octet());
        first.into_iter().chain(second).for_each(|leg| self.standings[leg] = Standing::NoJet);
    }

    /// The [`Descent::legs`] of a line that splits.
    fn heirs(&self, step: &Step) -> [Option<usize>; 2] {
        let [a, b, whole] = self.tree.lines_of(step);
        let [first, second] = step.parts.map(|part| self.descents[part]);
        let pt2 = |it: Descent| {
            it.legs[0].map(|leg| self.momenta[leg][1].powi(2) + self.momenta[leg][2].powi(2))
        };
        let [harder, softer] =
            if pt2(first) > pt2(second) { [first, second] } else { [second, first] };
        match [a, b].map(|part| part.color == whole.color) {
            _ if !whole.is_colored() => [first.legs[0], second.legs[0]],
            [true, true] if softer.is_radiation && !harder.is_radiation => softer.legs,
            [true, true] => harder.legs,
            [false, false] => [harder.legs[0], softer.legs[0]],
            [is_first, _] => {
                let [own, other] = if is_first { first.legs } else { second.legs };
                [own, other.filter(|_| whole.is_octet())]
            }
        }
    }
}
