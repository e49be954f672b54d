//! A color flow written as a process of the CFQCD model.

use std::fmt;
use std::sync::Arc;

use cfqcd_formats::text::excerpt;
use cfqcd_models::names::{self, MAX_LINE};
use cfqcd_models::{Color, ColoredField, Field};
use itertools::Itertools;

use super::definition::Part;
use super::definition::Reaction;
use super::sentence::Sentence;
use super::subprocess::with_decays;
use super::subprocess::{Leg, Subprocess};
use super::vocabulary::Vocabulary;
use crate::error::{Error, Result};
use crate::flow::{ColorFlow, Cycles, Pairing, Pattern};
use crate::legs::{LegSet, MAX_CHAIN_LEGS, MAX_LEGS};
use crate::model::Model;
use crate::state::Abelian;

/// A CFQCD process such as `u1 d3~ > e+ ve g32 g21`: a process, a color flow, and a number for
/// each color line. With its legs permuted it stands for a whole class of flows.
#[derive(Clone, Debug)]
pub struct ColoredReaction {
    reaction: Reaction,
    flow: ColorFlow,
    /// The number of the line that starts on each outgoing color.
    line: [u8; MAX_CHAIN_LEGS],
}

impl Reaction {
    /// The flow classes that have diagrams up to an Abelian order, the lower orders first.
    pub fn classes(&self, abelian: Abelian) -> Vec<ColoredReaction> {
        if let Some(chain) = &self.1 {
            let of_part =
                |part: &Self| part.classes(abelian).iter().map(ColoredReaction::flow).collect();
            return chain.flows(of_part).map(|flow| self.class_of(flow)).collect();
        }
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
        let flows = match self.0.palette.has_quark_lines {
            true => self.0.palette.representatives(&pairings[0].lines),
            false => self.unlike_flows(),
        };
        let flows = flows.into_iter();
        let kept =
            flows.filter_map(|flow| Some((order(&flow).filter(|&k| abelian.keeps(k))?, flow)));
        kept.sorted_by_key(|&(order, _)| order).map(|(_, flow)| self.class_of(flow)).collect()
    }

    /// One of each set of flows that differ only by like octets trading places.
    fn unlike_flows(&self) -> Vec<ColorFlow> {
        let (palette, legs) = (&self.0.palette, &self.0.reduced.sketch.legs);
        let label = |leg: usize| {
            palette
                .gluons
                .iter()
                .find(|&first| palette.gluons.contains(leg) && legs[first] == legs[leg])
                .unwrap_or(leg)
        };
        let labels = std::array::from_fn(|leg| label(leg) as u8 + 1);
        let pattern = |flow: &ColorFlow| {
            Pattern::of(
                &Cycles::of_chains(flow, palette.quarks),
                &labels,
                palette.colored(),
                &mut [0; MAX_LEGS],
            )
        };
        palette.flows(Abelian::All).into_iter().unique_by(pattern).collect()
    }

    /// A flow with its lines numbered as the paper does.
    pub fn class_of(&self, flow: ColorFlow) -> ColoredReaction {
        if self.1.is_none() {
            return ColoredReaction::numbered(self, flow, &self.quark_pairings()[0].lines);
        }
        let mut line = [0; MAX_CHAIN_LEGS];
        let starts = flow.joins().filter(|(from, to)| from != to);
        (1..).zip(starts).for_each(|(number, (from, _))| line[from] = number);
        ColoredReaction { reaction: self.clone(), flow, line }
    }
}

impl ColoredReaction {
    /// Numbers the lines in ascending order around each cycle of the flow under this pairing,
    /// starting at its first outgoing antiquark. A gluon vertex then only ever joins lines in
    /// ascending order, which is all that a CFQCD model has to declare.
    pub(super) fn numbered(reaction: &Reaction, flow: ColorFlow, pairing: &Pairing) -> Self {
        let (palette, mut before) = (&reaction.0.palette, [0; MAX_CHAIN_LEGS]);
        flow.joins().for_each(|(from, to)| before[to] = from);
        let quarks = if palette.has_quark_lines {
            pairing.within(palette.colored())
        } else {
            Pairing::of(flow.chains(palette.quarks))
        };
        quarks.lines().for_each(|(quark, antiquark)| before[quark] = antiquark);
        // A ring starts so that its second leg is g21.
        let rings = ring(&flow, palette.gluons);
        let first = rings.iter().nth(1).and_then(|second| flow.next(second));

        let (mut line, mut count) = ([0; MAX_CHAIN_LEGS], 0);
        for start in palette.antiquarks.iter().chain(first).chain(rings.iter()) {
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
        let sentence = Sentence::parse(text, &Vocabulary::new(model, &[])?, &|word| {
            Ok(vec![particle(word, model)?])
        })?;
        let mut legs = Vec::new();
        let reaction = Reaction::of(model, &subprocess(&sentence, 0, model, &mut legs)?)?;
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
        let (mut flow, mut line) = (ColorFlow::empty(reaction.sides()), [0; MAX_CHAIN_LEGS]);
        legs.iter()
            .positions(|leg| model[leg.field].color == Color::Octet)
            .for_each(|gluon| flow.join(gluon, gluon));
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
        let this = Self { reaction, flow, line };
        if this.terms().is_empty() {
            let why = "some colored legs are cut off from the others, which no tree diagram of this process does";
            return Err(broken(why.into()));
        }
        Ok(this)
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
            model.field(word).is_none() && model.numbered(&model.lowercase(word)).is_some()
        };
        text.contains(['>', '→'])
            && text.split([' ', '\t', '>', '→', ',', '(', ')', '{']).any(is_numbered)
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
        let parts = self.parts();
        let each = parts.iter().map(|part| part.reaction.terms(&part.flow).collect_vec());
        let terms = each.multi_cartesian_product().filter(|_| !parts.is_empty());
        terms
            .map(|own| (own.iter().map(|it| it.0).sum(), own.iter().map(|it| it.1).product()))
            .collect()
    }

    /// The class of each part of a chain, or else its own. A flow that the parts cannot make has none.
    pub(super) fn parts(&self) -> Vec<Self> {
        let class = |part: &Part| Some(part.reaction.class_of(part.flow(&self.flow)?));
        match self.reaction.parts() {
            [] => vec![self.clone()],
            parts => parts.iter().map(class).collect::<Option<_>>().unwrap_or_default(),
        }
    }

    /// The line of a part whose legs start at the leg `first`, with those of its decays.
    fn spell(&self, part: &Subprocess, is_decay: bool, mut first: usize) -> String {
        let (model, particles, mut decays) = (self.reaction.model(), self.particles(), Vec::new());
        let names = part.legs.iter().enumerate().map(|(place, leg)| {
            let is_mother = is_decay && place == 0;
            let count = if is_mother { part.flat().len() - 1 } else { leg.products() };
            let particle = match count {
                1 => particles[first],
                _ => ColoredField {
                    field: leg.field,
                    lines: self.lines_of(LegSet::first(first + count) - LegSet::first(first)),
                },
            };
            decays.extend(leg.decay.as_ref().map(|decay| self.spell(decay, true, first)));
            first += if is_mother { 0 } else { count };
            model.spell(particle) + leg.polarization.spell(model[leg.field].spin)
        });
        let own = part.restrictions.spell(model, part.sides, &names.collect_vec());
        with_decays(own, decays.into_iter())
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
        f.write_str(&self.spell(&self.reaction.shown(), false, 0))
    }
}

/// The subprocess of a line whose legs from the `first` on are added to those of its chain. A
/// decay goes to the first leg that has its particle and its line.
fn subprocess(
    line: &Sentence<ColoredField>,
    first: usize,
    model: &Model,
    flat: &mut Vec<ColoredField>,
) -> Result<Subprocess> {
    let (mut unused, mut legs) = (line.decays.iter().collect_vec(), Vec::new());
    for (place, (&particle, &polarization)) in line.legs.iter().zip(&line.polarizations).enumerate()
    {
        let fits = |decay: &&Sentence<_>| decay.legs[0] == particle && !line.sides.comes_in(place);
        let decay = unused
            .iter()
            .position(fits)
            .map(|at| unused.remove(at))
            .or(line.decays.iter().rfind(fits));
        flat.extend((decay.is_none() && place >= first).then_some(particle));
        let decay =
            decay.map(|decay| subprocess(decay, 1, model, flat).map(Arc::new)).transpose()?;
        legs.push(Leg { field: particle.field, polarization, decay });
    }
    match unused.first() {
        None => Ok(Subprocess {
            sides: line.sides,
            legs,
            restrictions: Arc::new(line.restrictions.clone()),
        }),
        Some(decay) => Err(Error::Process(format!(
            "{} is decayed, but not produced",
            model.spell(decay.legs[0])
        ))),
    }
}

/// The gluons that are neither Abelian nor in a chain.
fn ring(flow: &ColorFlow, gluons: LegSet) -> LegSet {
    let returns = |&gluon: &usize| {
        let path = std::iter::successors(flow.next(gluon), |&leg| flow.next(leg));
        path.take(MAX_CHAIN_LEGS).position(|leg| leg == gluon).is_some_and(|steps| steps > 0)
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
