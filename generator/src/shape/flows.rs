//! The flow programs of a shape.

use std::collections::BTreeSet;

use cfqcd_models::{Color, Field};
use itertools::Itertools;

use super::layout::Shape;
use crate::flow::{Cycles, LegDigits, Pairing, Pattern};
use crate::graph::{ColorOrder, Graph, Grower, Mark, Sketch};
use crate::legs::{LegSet, MAX_LEGS};
use crate::share::Share;
use crate::state::Abelian;

/// The diagrams of one pattern that have the same share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FlowProgram {
    pub pattern: Pattern,
    pub share: Share,
}

impl Shape {
    /// Every pattern and Abelian order that has diagrams, in order.
    pub(crate) fn flow_programs(&self) -> Vec<FlowProgram> {
        let (palette, labels) = (self.sketch.palette(), self.labels());
        let pattern = |cycles: &Cycles, labels: &LegDigits| {
            Pattern::of(cycles, labels, palette.colored(), &mut [0; MAX_LEGS])
        };
        let mut patterns = BTreeSet::new();
        if palette.has_quark_lines {
            let arrangements = arrangements(labels, palette.gluons);
            for pairing in self.sketch.unlike(&self.sketch.pairings(palette.colored())) {
                for flow in palette.representatives(&pairing) {
                    let cycles = Cycles::of_flow(&flow, &pairing);
                    patterns.extend(arrangements.iter().map(|labels| pattern(&cycles, labels)));
                }
            }
        } else {
            patterns.extend(
                palette
                    .flows(Abelian::All)
                    .iter()
                    .map(|flow| pattern(&Cycles::of_chains(flow, palette.quarks), &labels)),
            );
        }
        let programs = patterns.into_iter().flat_map(|pattern| {
            let (_, graphs) = self.graphs_of(pattern);
            let shares = graphs
                .iter()
                .flat_map(|graph| graph.roots(0))
                .map(|(_, orders)| self.sketch.interference.share(orders));
            shares
                .collect::<BTreeSet<_>>()
                .into_iter()
                .map(move |share| FlowProgram { pattern, share })
        });
        programs.collect()
    }

    /// The label of each leg in a pattern.
    pub(crate) fn labels(&self) -> LegDigits {
        let alphabet = self.alphabet();
        let label = |leg: usize| {
            alphabet.iter().position(|&label| leg < self.legs() && label == self.sketch.label(leg))
        };
        std::array::from_fn(|leg| label(leg).map_or(0, |place| place as u8 + 1))
    }

    /// The process whose colored legs are the places of a pattern, and the graph of each pairing
    /// of its fermions that the pattern leaves open.
    pub(crate) fn graphs_of(&self, pattern: Pattern) -> (Sketch, Vec<Graph>) {
        let (mut sketch, mut orders) = (self.sketch.clone(), Vec::<Vec<u8>>::new());
        let mut place = 0;
        for cycle in self.fields_of(pattern) {
            for (leg, &label) in (place..).zip(&cycle) {
                (sketch.legs[leg], sketch.marks[leg]) = label;
            }
            orders.push((place as u8..).take(cycle.len()).collect());
            place += cycle.len();
        }
        // An antiquark is followed by the quark of its line.
        let steps = orders
            .iter()
            .flat_map(|order| order.iter().map(|&leg| usize::from(leg)).circular_tuple_windows());
        let has_quark_lines = sketch.palette().has_quark_lines;
        let quarks = steps
            .filter(|&(leg, _)| has_quark_lines && sketch.leg(leg).color == Color::Antitriplet);
        let quarks = Pairing::of(quarks.map(|(antiquark, quark)| (quark, antiquark)));

        let (grower, order) = (Grower::new(&sketch), ColorOrder::Flow(Cycles::of_orders(&orders)));
        let others = sketch.pairings(
            LegSet::first(self.legs()) - LegSet::first(if has_quark_lines { place } else { 0 }),
        );
        let graphs = others.iter().map(|others| grower.grow(&quarks.and(others), order));
        let graphs = graphs.filter(Graph::has_diagrams).collect();
        (sketch, graphs)
    }

    /// A name such as `flow q g q~ | q q~`.
    pub(crate) fn name_of(&self, program: FlowProgram) -> String {
        let cycles = self.fields_of(program.pattern);
        let spell = |cycle: &Vec<(Field, Mark)>| {
            cycle.iter().map(|&label| self.marked_symbol(label)).join(" ")
        };
        let name = format!("flow {}", cycles.iter().map(spell).format(" | "));
        let Share { abelian, class } = program.share;
        let name = if abelian + 1 == cycles.len().max(1) {
            name.trim_end().into()
        } else {
            format!("{name}, {abelian} Abelian")
        };
        if self.sketch.interference.pairs.is_empty() {
            name
        } else {
            format!("{name}, orders {class}")
        }
    }

    fn fields_of(&self, pattern: Pattern) -> Vec<Vec<(Field, Mark)>> {
        let alphabet = self.alphabet();
        let fields =
            |cycle: Vec<u8>| cycle.iter().map(|&label| alphabet[usize::from(label) - 1]).collect();
        pattern.cycles().into_iter().map(fields).collect()
    }

    /// The different colored legs: the gluons, the antiquarks and the quarks.
    fn alphabet(&self) -> Vec<(Field, Mark)> {
        let colored = self.sketch.palette().colored().iter().map(|leg| self.sketch.label(leg));
        colored.unique().sorted_by_key(|&(field, _)| self.sketch.theory[field].color).collect()
    }
}

/// The labels in each order that they can have on the gluons, of which some may come in.
fn arrangements(labels: LegDigits, gluons: LegSet) -> Vec<LegDigits> {
    let swapped = |all: Vec<LegDigits>, (a, b): (usize, usize)| {
        let others = all.iter().copied().update(|labels| labels.swap(a, b));
        all.iter().copied().chain(others).unique().collect()
    };
    gluons.iter().tuple_combinations().fold(vec![labels], swapped)
}
