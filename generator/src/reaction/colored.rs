//! A color flow written as a process of the CFQCD model.

use std::fmt;

use cfqcd_formats::text::excerpt;
use cfqcd_models::names::{self, MAX_LINE};
use cfqcd_models::{Color, ColoredField, Field};
use itertools::Itertools;

use super::definition::Reaction;
use super::notation::Sentence;
use crate::error::{Error, Result};
use crate::flow::{ColorFlow, Pairing};
use crate::legs::{LegSet, MAX_LEGS};
use crate::model::Model;
use crate::state::Abelian;

/// A CFQCD process such as `u1 d3~ > e+ ve g32 g21`: a process, a color flow, and a number for
/// each color line. With its legs permuted it stands for a whole class of flows.
#[derive(Clone, Debug)]
pub struct ColoredReaction {
    reaction: Reaction,
    flow: ColorFlow,
    /// The number of the line that starts on each outgoing color.
    line: [u8; MAX_LEGS],
}

impl Reaction {
    /// The flow classes that have diagrams up to an Abelian order, the lower orders first.
    pub fn classes(&self, abelian: Abelian) -> Vec<ColoredReaction> {
        let pairings = self.quark_pairings();
        // A class is ranked without the exchanges of like quarks, which another class stands for.
        let unlike = self.0.reduced.sketch.unlike(pairings.iter().map(|pairing| &pairing.lines));
        let order = |flow: &ColorFlow| {
            let ranked = pairings.iter().filter(|pairing| unlike.contains(&pairing.lines));
            let programs =
                ranked.flat_map(|pairing| self.flow_terms(flow, pairing, Abelian::All).programs);
            let lowest = programs.map(|program| self.abelian_of(program)).min();
            lowest.or_else(|| self.terms(flow).next().map(|_| usize::MAX))
        };
        let flows = self.0.palette.representatives(&pairings[0].lines).into_iter();
        let kept =
            flows.filter_map(|flow| Some((order(&flow).filter(|&k| abelian.keeps(k))?, flow)));
        kept.sorted_by_key(|&(order, _)| order).map(|(_, flow)| self.class_of(flow)).collect()
    }

    /// A flow with its lines numbered as the paper does.
    pub fn class_of(&self, flow: ColorFlow) -> ColoredReaction {
        ColoredReaction::numbered(self, flow, &self.quark_pairings()[0].lines)
    }
}

impl ColoredReaction {
    /// Numbers the lines in ascending order around each cycle of the flow under this pairing,
    /// starting at its first outgoing antiquark. A gluon vertex then only ever joins lines in
    /// ascending order, which is all that a CFQCD model has to declare.
    pub(super) fn numbered(reaction: &Reaction, flow: ColorFlow, quarks: &Pairing) -> Self {
        let (palette, mut before) = (&reaction.0.palette, [0; MAX_LEGS]);
        flow.joins().for_each(|(from, to)| before[to] = from);
        quarks.lines().for_each(|(quark, antiquark)| before[quark] = antiquark);
        // A ring starts so that its second leg is g21.
        let ring = ring(&flow, palette.gluons).iter().nth(1).and_then(|second| flow.next(second));

        let (mut line, mut count) = ([0; MAX_LEGS], 0);
        for start in palette.antiquarks.iter().chain(ring) {
            let mut leg = before[start];
            while line[leg] == 0 {
                if flow.next(leg).is_some() {
                    count += 1;
                    line[leg] = count;
                }
                leg = before[leg];
            }
        }
        Self { reaction: reaction.clone(), flow, line }
    }

    /// Reads a CFQCD process, in which each colored particle has its lines.
    pub fn parse(text: &str, model: &Model) -> Result<Self> {
        let Sentence { legs, restrictions } =
            Sentence::parse(text, model, |word| Ok(vec![particle(word, model)?]))?;
        let reaction =
            Reaction::new(model, legs.iter().map(|leg| leg.field).collect(), restrictions)?;
        let broken = |why: String| Error::Process(format!("{text:?} is no color flow: {why}"));

        // A gluon's lines flow out even if it comes in; a quark's line follows the quark.
        let ends = legs.iter().enumerate().map(
            |(leg, &ColoredField { field, lines: [color, anticolor] })| {
                if reaction.sides().comes_in(leg) && model[field].color != Color::Octet {
                    [anticolor, color]
                } else {
                    [color, anticolor]
                }
            },
        );
        let ends = ends.collect_vec();
        let (mut flow, mut line) = (ColorFlow::empty(ends.len()), [0; MAX_LEGS]);
        reaction.0.palette.gluons.iter().for_each(|gluon| flow.join(gluon, gluon));
        for &number in ends.iter().flatten().filter(|&&number| number > 0) {
            let at = |end: usize| ends.iter().positions(move |e| e[end] == number).exactly_one();
            let (Ok(from), Ok(to)) = (at(0), at(1)) else {
                return Err(broken(format!(
                    "line {number} must start on one leg and end on one leg"
                )));
            };
            flow.join(from, to);
            line[from] = number;
        }
        if reaction.terms(&flow).next().is_none() {
            let why = "some colored legs are cut off from the others, which no tree diagram of this process does";
            return Err(broken(why.into()));
        }
        Ok(Self { reaction, flow, line })
    }

    /// The class that `text` spells if it is a CFQCD process, or else all classes of its process.
    pub fn named(text: &str, model: &Model, abelian: Abelian) -> Result<Vec<Self>> {
        match Self::is_meant(text, model) {
            true => Ok(vec![Self::parse(text, model)?]),
            false => Ok(Reaction::parse(text, model)?.classes(abelian)),
        }
    }

    /// Whether a process has a particle with color lines.
    pub(crate) fn is_meant(text: &str, model: &Model) -> bool {
        let is_numbered = |word: &str| {
            model.field(word).is_none() && model.numbered(&word.to_lowercase()).is_some()
        };
        text.contains(['>', '→']) && text.split([' ', '\t', '>', '→']).any(is_numbered)
    }

    /// The same flow and numbers in a process with the same colors.
    pub(crate) fn moved_to(&self, reaction: Reaction) -> Self {
        Self { reaction, ..*self }
    }

    /// The physical process.
    pub fn reaction(&self) -> &Reaction {
        &self.reaction
    }

    /// The short name of its legs, such as `u1d2x_epveg21`. It is a valid identifier.
    pub fn name(&self) -> String {
        let spell = |leg| names::short(&self.reaction.model().spell(leg));
        let names = self.particles().into_iter().map(spell).collect_vec();
        self.reaction.sides().spell(&names, "", "_")
    }

    /// The color flow.
    pub fn flow(&self) -> ColorFlow {
        self.flow
    }

    /// The particle of each leg, as in the name of the class.
    pub fn particles(&self) -> Vec<ColoredField> {
        let particle = |(leg, &field): (usize, &Field)| {
            let [color, anticolor] = self.lines_of(LegSet::single(leg));
            let is_crossed = self.reaction.sides().comes_in(leg)
                && self.reaction.model()[field].color != Color::Octet;
            ColoredField {
                field,
                lines: if is_crossed { [anticolor, color] } else { [color, anticolor] },
            }
        };
        self.reaction.legs().iter().enumerate().map(particle).collect()
    }

    /// The number of Abelian gluons and the Fermi sign of each part of its amplitude. There is one
    /// for each pairing of the quarks, or more where colorless bosons can stand for Abelian gluons.
    pub fn terms(&self) -> Vec<(usize, i8)> {
        self.reaction.terms(&self.flow).collect()
    }

    /// The color line and the anticolor line that flow toward some legs, or 0 where there is none.
    pub(super) fn lines_of(&self, set: LegSet) -> [u8; 2] {
        [true, false].map(|has_color| {
            let leaves = |&(from, to): &(usize, usize)| {
                set.contains(from) == has_color && set.contains(to) != has_color
            };
            self.flow.joins().find(leaves).map_or(0, |(from, _)| self.line[from])
        })
    }
}

impl fmt::Display for ColoredReaction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names =
            self.particles().into_iter().map(|leg| self.reaction.model().spell(leg)).collect_vec();
        f.write_str(
            &(self.reaction.sides().spell(&names, " ", " > ")
                + &self.reaction.spelled_restrictions()),
        )
    }
}

/// The gluons that are neither Abelian nor in a chain.
fn ring(flow: &ColorFlow, gluons: LegSet) -> LegSet {
    let returns = |&gluon: &usize| {
        let path = std::iter::successors(flow.next(gluon), |&leg| flow.next(leg));
        path.take(MAX_LEGS).position(|leg| leg == gluon).is_some_and(|steps| steps > 0)
    };
    gluons.iter().filter(returns).collect()
}

fn particle(word: &str, model: &Model) -> Result<ColoredField> {
    let colorless = model.field(word).filter(|&field| model[field].color == Color::Singlet);
    colorless
        .map(|field| ColoredField { field, lines: [0, 0] })
        .or_else(|| model.numbered(word))
        .ok_or_else(|| {
            Error::Process(format!(
                "unknown particle {}: the colored particles of {} carry their color lines, 1 to \
             {MAX_LINE}, as in u3, u3~, g43 and g10_9, and g0 is the Abelian gluon",
                excerpt(word),
                model.title()
            ))
        })
}
