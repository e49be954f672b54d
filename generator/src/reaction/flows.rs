//! The color flows of a process, and the programs that compute them.

use std::ops::Range;

use itertools::Itertools;

use super::definition::Reaction;
use super::pairings::QuarkPairing;
use crate::flow::{ColorFlow, Cycles, LegDigits, Pairing, Pattern};
use crate::legs::MAX_LEGS;
use crate::shape::{Content, FlowProgram, Shape};
use crate::state::{Abelian, Colors};

/// What one flow is made of under one pairing of the quarks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FlowTerms {
    /// Its flow programs, one for each Abelian order and each class of orders that has diagrams.
    pub programs: Range<usize>,
    /// Their Fermi sign, ±1.
    pub sign: i8,
    /// The leg at each place of those programs.
    pub places: [u8; MAX_LEGS],
}

impl Reaction {
    /// Visits the flows of one color configuration that have a diagram of this Abelian order.
    pub fn each_flow(&self, colors: &Colors, abelian: Abelian, visit: impl FnMut(ColorFlow)) {
        let outgoing = |leg: usize| {
            let [color, anticolor] = colors.charges(leg);
            if self.sides().comes_in(leg) { [anticolor, color] } else { [color, anticolor] }
        };
        let Some(chain) = &self.1 else {
            return self.search(outgoing, abelian, visit);
        };
        let fits =
            |flow: &ColorFlow| flow.joins().all(|(from, to)| outgoing(from)[0] == outgoing(to)[1]);
        chain.flows(|part| part.flows_up_to(abelian)).filter(fits).for_each(visit);
    }

    /// Every flow without an Abelian gluon: those that a parton shower can start from.
    pub fn leading_flows(&self) -> Vec<ColorFlow> {
        self.flows_up_to(Abelian::Zero)
    }

    /// Every flow that has a diagram of this Abelian order, in each part of a chain.
    #[doc(hidden)]
    pub fn flows_up_to(&self, abelian: Abelian) -> Vec<ColorFlow> {
        if let Some(chain) = &self.1 {
            return chain.flows(|part| part.flows_up_to(abelian)).collect();
        }
        let alike = |leg: usize| self.0.reduced.sketch.leg(leg).color.lines().map(u8::from);
        let mut flows = Vec::new();
        self.search(alike, abelian, |flow| flows.push(flow));
        flows
    }

    fn search(
        &self,
        charges: impl Fn(usize) -> [u8; 2],
        abelian: Abelian,
        mut visit: impl FnMut(ColorFlow),
    ) {
        // In QCD every flow has diagrams, and the search counts all Abelian gluons but exchanged ones.
        let is_exact = (abelian == Abelian::All || self.0.palette.quarks.len() <= 1)
            && self.0.shortcuts.is_qcd;
        self.0.palette.search(charges, abelian, |flow| {
            if is_exact || self.terms(&flow).any(|(gluons, _)| abelian.keeps(gluons)) {
                visit(flow);
            }
        });
    }

    /// The number of Abelian gluons and the Fermi sign of each part of a flow.
    pub(super) fn terms(&self, flow: &ColorFlow) -> impl Iterator<Item = (usize, i8)> {
        self.quark_pairings().iter().flat_map(move |pairing| {
            let FlowTerms { programs, sign, .. } = self.flow_terms(flow, pairing, Abelian::All);
            programs.map(move |program| (self.abelian_of(program), sign)).dedup()
        })
    }

    /// The pairings of its quarks.
    #[doc(hidden)]
    pub fn quark_pairings(&self) -> &[QuarkPairing] {
        &self.0.quark_pairings
    }

    /// The programs of one flow under one pairing, up to an Abelian order.
    #[doc(hidden)]
    #[inline]
    pub fn flow_terms(
        &self,
        flow: &ColorFlow,
        pairing: &QuarkPairing,
        abelian: Abelian,
    ) -> FlowTerms {
        let ((labels, programs), mut places) = (self.flows(), [0; MAX_LEGS]);
        let colored = self.0.palette.colored();
        for (place, &leg) in self.places().iter().enumerate().skip(colored.len()) {
            places[place] = leg as u8;
        }
        let (pattern, sign) = if self.0.palette.has_quark_lines {
            (
                Pattern::of(&Cycles::of_flow(flow, &pairing.lines), labels, colored, &mut places),
                pairing.sign,
            )
        } else {
            let pattern = Pattern::of(
                &Cycles::of_chains(flow, self.0.palette.quarks),
                labels,
                colored,
                &mut places,
            );
            // A program counts the signs of its pairings by its own places.
            let place =
                |leg: usize| places.iter().position(|&own| usize::from(own) == leg).unwrap_or(0);
            (
                pattern,
                Pairing::of(
                    self.0.pairings[0].lines().map(|(row, column)| (place(row), place(column))),
                )
                .sign(),
            )
        };
        let first = programs.partition_point(|program| program.pattern < pattern);
        let count = programs[first..]
            .iter()
            .take_while(|program| {
                program.pattern == pattern && abelian.keeps(program.share.abelian)
            })
            .count();
        FlowTerms { programs: first..first + count, sign, places }
    }

    /// The number of its flow programs.
    #[doc(hidden)]
    pub fn flow_programs(&self) -> usize {
        self.flows().1.len()
    }

    /// The number of Abelian gluons in a flow program, which leaves out their factors −1/3.
    #[doc(hidden)]
    pub fn abelian_of(&self, program: usize) -> usize {
        self.flows().1[program].share.abelian
    }

    /// The class of its orders; see [`Self::interference`].
    #[doc(hidden)]
    pub fn order_class(&self, program: usize) -> usize {
        self.flows().1[program].share.class
    }

    /// Whether it has no colors but those of QCD, which follow the lines of the quarks.
    #[doc(hidden)]
    pub fn has_quark_lines(&self) -> bool {
        self.pieces().all(|part| part.0.palette.has_quark_lines)
    }

    #[inline]
    fn flows(&self) -> &(LegDigits, Vec<FlowProgram>) {
        self.0.flows.get_or_init(|| {
            let (shape, mut labels) =
                (Shape::new(&self.0.reduced, Content::Flows), LegDigits::default());
            self.places().iter().zip(shape.labels()).for_each(|(&leg, label)| labels[leg] = label);
            (labels, shape.flow_programs())
        })
    }
}
