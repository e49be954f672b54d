//! A decay chain: a production and decays, each a process of its own, and how their legs, helicities
//! and color flows make those of the whole.
//!
//! No part knows more of another than the wave function of the decayed leg between them. So the
//! work of the parts adds up, and a part has one kernel whatever the others are.

use cfqcd_models::{Field, Spin};
use itertools::Itertools;

use super::definition::{Chain, Part, Reaction};
use super::stub::Stub;
use super::subprocess::Subprocess;
use crate::error::{Error, Result};
use crate::flow::ColorFlow;
use crate::graph::Wave;
use crate::legs::{LegSet, MAX_CHAIN_LEGS, Sides};
use crate::model::Model;
use crate::polarization::Polarization;
use crate::state::{Abelian, Helicities};

impl Part {
    /// Its mother, unless it is the production.
    pub fn mother(&self) -> Option<Field> {
        (self.reaction.0.stub.waves[0] == Wave::Open).then(|| self.reaction.legs()[0])
    }

    /// The leg of the chain that one of its legs is, unless that is off shell.
    pub fn own(&self, leg: usize) -> Option<usize> {
        (!self.reaction.0.stub.waves[leg].is_off_shell()).then(|| self.spans[leg].lowest())
    }

    /// The wave functions that its sums take for a leg at once.
    pub fn waves(&self, leg: usize) -> usize {
        self.reaction.0.stub.waves[leg].fed()
    }

    /// Its share of the helicities of the chain.
    pub fn helicities(&self, whole: Helicities) -> Helicities {
        let signs = (0..self.spans.len()).map(|leg| self.own(leg).map_or(0, |own| whole.sign(own)));
        Helicities::of(self.reaction.sides(), signs)
    }

    /// Its helicities that do not vanish, as those of some legs of a chain with these `sides`.
    pub fn states(&self, sides: Sides) -> Vec<Helicities> {
        let whole = |local: Helicities| {
            let signs =
                (0..self.spans.len()).filter_map(|leg| Some((self.own(leg)?, local.sign(leg))));
            Helicities::of_legs(sides, signs)
        };
        self.reaction
            .all_helicities()
            .filter(|&it| !self.reaction.vanishes(it))
            .map(whole)
            .collect()
    }

    /// Its share of a flow of the chain; `None` if that does not pass through its off-shell legs.
    pub fn flow(&self, whole: &ColorFlow) -> Option<ColorFlow> {
        let owner =
            |leg: usize| self.spans.iter().rposition(|span| span.contains(leg)).unwrap_or(0);
        let colored = self.reaction.0.palette.quarks | self.reaction.0.palette.gluons;
        let mut flow = ColorFlow::empty(self.reaction.sides());
        for (from, to) in whole.joins().map(|(from, to)| (owner(from), owner(to))) {
            if from != to || self.own(from).is_some() {
                (colored.contains(from) && flow.next(from).is_none()).then_some(())?;
                flow.join(from, to);
            }
        }
        // An octet that no line passes is Abelian.
        let abelian = self
            .reaction
            .0
            .palette
            .gluons
            .iter()
            .filter(|&octet| flow.next(octet).is_none())
            .collect_vec();
        abelian.into_iter().for_each(|octet| flow.join(octet, octet));
        Some(flow)
    }

    /// What the amplitude of one of its flows is multiplied by in the whole. An Abelian mother has its
    /// factor −1/3 in two parts, and is to have it once.
    pub fn factor(&self, flow: &ColorFlow) -> f64 {
        if self.mother().is_some() && flow.next(0) == Some(0) { -3.0 } else { 1.0 }
    }

    /// Whether one wave function of its mother says all of it.
    fn is_pure(&self) -> bool {
        let (reaction, spin) = (&self.reaction, self.reaction.0.reduced.sketch.leg(0).spin);
        let has_one_state = || {
            let is_fed_once = reaction.0.stub.waves.iter().all(|wave| wave.fed() < 2);
            is_fed_once
                && self.states(reaction.sides()).len() == 1
                && reaction.flows_up_to(Abelian::All).len() == 1
        };
        spin == Spin::Scalar || self.polarization.signs().count() == 1 || has_one_state()
    }
}

impl Chain {
    pub fn new(model: &Model, subprocess: &Subprocess) -> Result<Self> {
        let (legs, polarizations): (Vec<_>, _) =
            subprocess.flat().iter().map(|leg| (leg.field, leg.polarization)).unzip();
        if legs.len() > MAX_CHAIN_LEGS {
            return Err(Error::Process(format!(
                "too many legs after the decays ({}): the limit of a chain is {MAX_CHAIN_LEGS}, the incoming ones included",
                legs.len()
            )));
        }
        let mut this =
            Self { subprocess: subprocess.clone(), legs, polarizations, parts: Vec::new() };
        this.add(model, subprocess, None, 0).map(|()| this)
    }

    /// Adds a part after its decays. Its legs start at the leg `first` of the chain.
    fn add(
        &mut self,
        model: &Model,
        part: &Subprocess,
        mother: Option<Polarization>,
        mut first: usize,
    ) -> Result<()> {
        let mut stub = Stub::new(part, mother.is_some(), self.subprocess.widthless(model));
        let (mut spans, mut decays) = (Vec::new(), vec![None; part.legs.len()]);
        let span = |first: usize, count: usize| LegSet::first(first + count) - LegSet::first(first);
        spans.extend(
            mother.map(|_| span(first, part.finals().iter().map(|leg| leg.products()).sum())),
        );
        for (place, leg) in part.legs.iter().enumerate().skip(spans.len()) {
            if let Some(decay) = &leg.decay {
                if model.mass_of(leg.field) == 0.0 {
                    let name = &model[leg.field].name;
                    return Err(Error::Process(format!(
                        "{name} has no mass, and so cannot decay: give it one, and a width"
                    )));
                }
                self.add(model, decay, Some(leg.polarization), first)?;
                decays[place] = Some(self.parts.len() - 1);
                stub.waves[place] =
                    Wave::Fed { is_double: !self.parts[self.parts.len() - 1].is_pure() };
            }
            spans.push(span(first, leg.products()));
            first += leg.products();
        }
        let reaction = Reaction::checked(model, stub, part)?;
        self.parts.push(Part { reaction, spans, decays, polarization: mother.unwrap_or_default() });
        Ok(())
    }

    pub fn production(&self) -> &Part {
        &self.parts[self.parts.len() - 1]
    }

    /// Every flow of the whole that is made of one of the flows that `of` gives for each part.
    pub fn flows(
        &self,
        of: impl Fn(&Reaction) -> Vec<ColorFlow>,
    ) -> impl Iterator<Item = ColorFlow> {
        let each = self.parts.iter().map(|part| of(&part.reaction)).collect_vec();
        // An octet is Abelian on both its sides, or on neither.
        let fits = |flows: &Vec<ColorFlow>| {
            let decays = self.parts.iter().zip(flows).flat_map(|(part, flow)| {
                part.decays.iter().enumerate().map(move |(leg, decay)| (flow, leg, decay))
            });
            decays.into_iter().all(|(flow, leg, decay)| {
                decay.is_none_or(|decay| {
                    (flow.next(leg) == Some(leg)) == (flows[decay].next(0) == Some(0))
                })
            })
        };
        each.into_iter().multi_cartesian_product().filter(fits).map(|flows| {
            let mut whole = ColorFlow::empty(self.subprocess.sides.among(self.legs.len()));
            for (number, (part, flow)) in self.parts.iter().zip(&flows).enumerate() {
                for (from, to) in flow.joins().filter_map(|(from, to)| Some((part.own(from)?, to)))
                {
                    whole.join(from, self.end(&flows, number, to));
                }
            }
            whole
        })
    }

    /// The leg of the chain on which a color line ends that has reached a leg of a part.
    fn end(&self, flows: &[ColorFlow], part: usize, leg: usize) -> usize {
        if let Some(own) = self.parts[part].own(leg) {
            return own;
        }
        let above = |(number, other): (usize, &Part)| {
            Some((number, other.decays.iter().position(|&it| it == Some(part))?))
        };
        let across = self.parts[part].decays[leg].map(|decay| (decay, 0));
        let (part, leg) = across
            .or_else(|| self.parts.iter().enumerate().find_map(above))
            .expect("a decay has a mother");
        self.end(
            flows,
            part,
            flows[part].next(leg).expect("an anticolor is a color from the other side"),
        )
    }
}

impl Reaction {
    /// The parts of a chain, each after its decays, so that the production is the last. Any other
    /// process has none.
    #[doc(hidden)]
    #[inline]
    pub fn parts(&self) -> &[Part] {
        self.1.as_ref().map_or(&[], |chain| &chain.parts)
    }

    /// The process before any decay.
    #[doc(hidden)]
    pub fn production(&self) -> Self {
        Self(self.0.clone(), None)
    }

    /// The final legs that come from the decays of a chain.
    #[doc(hidden)]
    pub fn products(&self) -> LegSet {
        let decays = self.parts().iter().filter(|part| part.mother().is_some());
        decays.fold(LegSet::default(), |all, part| all | part.spans[0])
    }

    /// Each part alone, or else the process itself.
    pub(super) fn pieces(&self) -> impl Iterator<Item = &Self> + Clone {
        self.parts().iter().map(|part| &part.reaction).chain(self.1.is_none().then_some(self))
    }
}
