//! The processes that a line with labels stands for.

use std::sync::Arc;

use cfqcd_models::Field;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::definition::Reaction;
use super::laws::Laws;
use super::notation::ProcessLine;
use super::restrictions::Restrictions;
use super::stub::{Content, Stub};
use super::subprocess::{Leg, Subprocess};
use super::survey::{Survey, ceilings};
use crate::error::{Error, Result};

use crate::model::Model;

/// The most subprocesses of a chain.
const MAX_SUBPROCESSES: usize = 2_000_000;

/// The parts of subprocesses that have been looked at. Crossings are looked at once.
#[derive(Default)]
pub struct Catalog {
    numbers: FxHashMap<(Content, Restrictions), Option<usize>>,
    /// A crossing of each that has diagrams, without its decays.
    pub parts: Vec<Reaction>,
}

impl Catalog {
    /// The place among those of the first part of a subprocess, which may be a decay `in_chain`.
    pub fn find(
        &mut self,
        model: &Model,
        subprocess: &Subprocess,
        in_chain: bool,
    ) -> Option<usize> {
        let stub = Stub::new(subprocess, in_chain, Vec::new());
        let channels = &stub.restrictions.channels;
        if !channels.is_empty() && channels.required.is_empty() {
            // Where no diagram has what they name, the s-channels tell no crossing from another.
            let restrictions = stub.restrictions.without_channels();
            let plain = self.of_stub(model, Stub { restrictions, ..stub.clone() }, subprocess)?;
            if !channels.fields().any(|field| self.parts[plain].0.reduced.fields.contains(&field)) {
                return Some(plain);
            }
        }
        self.of_stub(model, stub, subprocess)
    }

    fn of_stub(&mut self, model: &Model, stub: Stub, subprocess: &Subprocess) -> Option<usize> {
        let key = (stub.content(model), stub.restrictions.clone());
        *self.numbers.entry(key).or_insert_with(|| {
            self.parts.push(Reaction::of_stub(
                model,
                Stub { widthless: subprocess.widthless(model), ..stub },
            )?);
            Some(self.parts.len() - 1)
        })
    }
}

impl ProcessLine {
    /// The one process that it names. A label is an error.
    pub fn reaction(&self) -> Result<Reaction> {
        let remedy = match self.label() {
            Some(label) => format!("name a particle in place of {} (labels", label.name),
            None => match &self.reactions()?[..] {
                [only] => return Ok(only.clone()),
                _ => "give each decayed particle one decay (several".into(),
            },
        };
        Err(Error::Process(format!(
            "\"{self}\" stands for many processes: {remedy} serve for cross sections, events and the points of an event file)"
        )))
    }

    /// The processes of a line without labels. There are several if a particle has several decays.
    pub fn reactions(&self) -> Result<Vec<Reaction>> {
        self.written()?.iter().map(|subprocess| Reaction::of(self.model(), subprocess)).collect()
    }

    /// The subprocesses of a line without labels, whether they have diagrams or not.
    fn written(&self) -> Result<Vec<Subprocess>> {
        let fields = self.legs().iter().map(|leg| leg.fields[0]).collect_vec();
        let decays = self.decays().iter().map(Self::written).try_collect()?;
        self.decayed(vec![self.part(&fields, &Arc::new(self.restrictions().clone()))], decays)
    }

    /// Each subprocess that has diagrams, once for each final state.
    pub fn subprocesses(&self, catalog: &mut Catalog) -> Result<Vec<Subprocess>> {
        self.found(catalog, false)
    }

    fn found(&self, catalog: &mut Catalog, in_chain: bool) -> Result<Vec<Subprocess>> {
        let mut parts = self.candidates();
        let restrictions = Arc::new(self.shared_by(&parts)?);
        parts.iter_mut().for_each(|part| part.restrictions = restrictions.clone());
        let decays = self.decays().iter().map(|decay| decay.found(catalog, true)).try_collect()?;
        parts.retain(|part| catalog.find(self.model(), part, in_chain).is_some());
        self.decayed(parts, decays)
    }

    /// Refuses a line of which some part has no diagram.
    pub fn check(&self) -> Result<()> {
        self.shared_restrictions()?;
        self.decays().iter().try_for_each(Self::check)
    }

    /// The restrictions of its subprocesses, before any decay. Without orders, these share the
    /// lowest that any has.
    pub fn shared_restrictions(&self) -> Result<Restrictions> {
        self.shared_by(&self.candidates())
    }

    fn shared_by(&self, parts: &[Subprocess]) -> Result<Restrictions> {
        let (model, own) = (self.model(), self.restrictions());
        let stubs = parts.iter().map(|part| Stub::new(part, false, Vec::new()));
        let stubs = stubs.unique_by(|stub| stub.content(model)).collect_vec();
        let free = |stub: &Stub| {
            stub.sides.flowing_out(model, &stub.legs).into_iter().sorted().collect_vec()
        };
        let crossings = stubs.into_iter().into_group_map_by(free);
        // The lowest weight of some crossings, if it is at most this. They have diagrams only if
        // the process has some without its s-channels.
        let (plain, sketch) = (own.without_channels(), |stub: &Stub| stub.sketch(model, own));
        let lowest = |stubs: &Vec<Stub>, most: i16| {
            let weight = |sketch, own| {
                Survey::up_to(model, sketch, own, most).map(|it| it.sketch.orders[0].weight)
            };
            let least = weight(stubs[0].sketch(model, &plain), &plain)?;
            let each = stubs.iter().filter_map(|stub| weight(sketch(stub), own));
            if own.channels.is_empty() {
                Some(least)
            } else {
                each.take_while_inclusive(|&weight| weight > least).min()
            }
        };
        let ceilings = match crossings.values().next().filter(|_| own.seeks_lowest()) {
            Some(stubs) => ceilings(&sketch(&stubs[0])).collect(),
            None => vec![i16::MAX],
        };
        let found = ceilings.iter().enumerate().find_map(|(number, &most)| {
            let mut each = crossings.values().filter_map(|stubs| lowest(stubs, most));
            if number == 0 || ceilings[number - 1] + 1 == most { each.next() } else { each.min() }
        });
        let found = found.map(|weight| own.at_weight(weight));
        found.ok_or_else(|| {
            let open = if self.sides().is_decay() { " is open and" } else { "" };
            let none =
                format!("no subprocess of \"{self}\"{open} has a diagram in {}", model.title());
            let fields = self.legs().iter().map(|leg| leg.fields[0]).collect_vec();
            let own = || {
                Reaction::of(model, &self.part(&fields, &Arc::new(self.restrictions().clone())))
                    .err()
            };
            self.legs()
                .iter()
                .all(|leg| !leg.is_label)
                .then(own)
                .flatten()
                .unwrap_or(Error::Process(none))
        })
    }

    fn part(&self, fields: &[Field], restrictions: &Arc<Restrictions>) -> Subprocess {
        let leg = |(&field, &polarization)| Leg { field, polarization, decay: None };
        let legs = fields.iter().zip(self.polarizations()).map(leg).collect();
        Subprocess { sides: self.sides(), legs, restrictions: restrictions.clone() }
    }

    /// Each choice of its own legs that keeps the conservation laws, once for each final state.
    /// Legs of one label ascend, from the gluon on.
    fn candidates(&self) -> Vec<Subprocess> {
        let (model, sides, restrictions) =
            (self.model(), self.sides(), Arc::new(self.restrictions().clone()));
        let (laws, (incoming, _)) = (Laws::of(model), sides.split(self.legs()));
        let starts =
            incoming.iter().map(|leg| leg.fields.iter().copied()).multi_cartesian_product();
        let starts = starts.into_group_map_by(|start| laws.numbers(start));
        let finals =
            self.legs().iter().map(|leg| &leg.fields).zip(self.polarizations()).collect_vec();
        let finals = sides.finals(&finals);
        let labels = finals.iter().unique().collect_vec();
        let shares = labels.iter().map(|&label| {
            let ascending =
                label.0.iter().copied().sorted_by_key(|&field| (!model[field].is_gluon, field));
            ascending
                .combinations_with_replacement(finals.iter().filter(|&leg| leg == label).count())
        });
        let states = shares.multi_cartesian_product().filter_map(|shares| {
            let mut shares = shares.into_iter().map(Vec::into_iter).collect_vec();
            let state = finals
                .iter()
                .filter_map(|leg| shares[labels.iter().position(|&label| label == leg)?].next());
            let state = state.collect_vec();
            Some((starts.get(&laws.numbers(&state))?, state))
        });
        let states = states.unique_by(|(_, state)| {
            state.iter().copied().zip(finals.iter().map(|leg| leg.1)).sorted().collect_vec()
        });
        let legs = states.flat_map(|(starts, state)| {
            starts.iter().map(move |start| [&start[..], &state].concat())
        });
        legs.filter(|legs| self.is_open(legs) && laws.allow(&sides.flowing_out(model, legs)))
            .map(|legs| self.part(&legs, &restrictions))
            .collect()
    }

    /// A decay with labels has only the channels that its mother is heavy enough for. Products
    /// that decay may be off shell.
    fn is_open(&self, legs: &[Field]) -> bool {
        let decays = |field: &&Field| {
            self.decays().iter().any(|decay| decay.legs()[0].fields.contains(field))
        };
        let stable = legs[1..].iter().filter(|field| !decays(field));
        !self.sides().is_decay()
            || self.legs().iter().all(|leg| !leg.is_label)
            || (!legs[1..].contains(&legs[0])
                && stable.map(|&field| self.model().mass_of(field)).sum::<f64>()
                    < self.model().mass_of(legs[0]))
    }

    /// Gives some parts their decays in every way. `decays` has the subprocesses of each decay
    /// that the line has.
    fn decayed(
        &self,
        parts: Vec<Subprocess>,
        decays: Vec<Vec<Subprocess>>,
    ) -> Result<Vec<Subprocess>> {
        if decays.is_empty() {
            return Ok(parts);
        }
        // Decays that differ by the order of their products are one channel, and have one number.
        let mut numbers = FxHashMap::default();
        let mut channel = |decay: Subprocess| {
            let count = numbers.len();
            (*numbers.entry(decay.sorted()).or_insert(count), Arc::new(decay))
        };
        let decays =
            decays.into_iter().map(|own| own.into_iter().map(&mut channel).collect()).collect_vec();
        let (mut all, mut count) = (Vec::new(), 0_usize);
        for part in parts {
            let choices = choices(&part, &decays);
            count =
                choices.iter().map(Vec::len).fold(1, usize::saturating_mul).saturating_add(count);
            if count > MAX_SUBPROCESSES {
                return Err(Error::Process(format!(
                    "the decays of \"{self}\" combine in more than {MAX_SUBPROCESSES} ways, which is the limit: name fewer channels"
                )));
            }
            let ways = choices.into_iter().multi_cartesian_product().unique_by(|channels| {
                let legs = part.legs.iter().zip(channels);
                legs.map(|(leg, channel)| (leg.field, leg.polarization, channel.map(|it| it.0)))
                    .sorted()
                    .collect_vec()
            });
            all.extend(ways.map(|channels| {
                let leg = |(leg, channel): (&Leg, Option<&Channel>)| Leg {
                    decay: channel.map(|it| it.1.clone()),
                    ..*leg
                };
                Subprocess {
                    legs: part.legs.iter().zip(channels).map(leg).collect(),
                    sides: part.sides,
                    restrictions: part.restrictions.clone(),
                }
            }));
        }
        Ok(all)
    }
}

/// A decay, and its number among the different ones.
type Channel = (usize, Arc<Subprocess>);

/// The decays that each leg can have, or `None` alone. As in MadGraph, decays that are as many as
/// the decayed legs go to those in their order. Else each leg takes any decay of its particle.
fn choices<'a>(part: &Subprocess, decays: &'a [Vec<Channel>]) -> Vec<Vec<Option<&'a Channel>>> {
    let of = |field: Field, channels: &'a [Channel]| {
        channels.iter().filter(move |it| it.1.legs[0].field == field)
    };
    let field = |leg: usize| part.legs[leg].field;
    let has = |decay: usize, leg: usize| of(field(leg), &decays[decay]).next().is_some();
    let decayed = part
        .sides
        .outgoing()
        .iter()
        .filter(|&leg| (0..decays.len()).any(|decay| has(decay, leg)))
        .collect_vec();
    let is_in_order = decayed.len() == decays.len()
        && decayed.iter().enumerate().all(|(decay, &leg)| has(decay, leg));
    let mothers = decays
        .iter()
        .map(|channels| channels.iter().map(|it| it.1.legs[0].field).all_equal_value().ok());
    let is_permuted = mothers.sorted().eq(decayed.iter().map(|&leg| Some(field(leg))).sorted());
    let of_leg = |leg: usize| {
        let Some(place) = decayed.iter().position(|&own| own == leg) else {
            return vec![None];
        };
        let earlier = decayed[..place].iter().filter(|&&other| field(other) == field(leg)).count();
        let mut fitting = (0..decays.len()).filter(|&decay| has(decay, leg));
        let taken = match (is_in_order, is_permuted) {
            (true, _) => vec![place],
            (_, true) => fitting.nth(earlier).into_iter().collect(),
            _ => fitting.collect(),
        };
        taken.into_iter().flat_map(|decay| of(field(leg), &decays[decay])).map(Some).collect()
    };
    (0..part.legs.len()).map(of_leg).collect()
}
