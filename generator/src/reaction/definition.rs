//! A process of a model.

use std::fmt;
use std::sync::{Arc, OnceLock};

use cfqcd_models::{Counted, Field, Structure};
use itertools::Itertools;

use super::bound::spell_orders;
use super::count::check_count;
use super::laws::Laws;
use super::missing;
use super::pairings::QuarkPairing;
use super::restrictions::Restrictions;
use super::stub::Stub;
use super::subprocess::Subprocess;
use super::survey::Survey;
use crate::error::{Error, Result};
use crate::flow::{LegDigits, Pairing, Palette};
use crate::graph::Wave;
use crate::legs::{LegSet, Sides};
use crate::model::Model;
use crate::polarization::{Polarization, signs_of};
use crate::shape::{FlowProgram, Reduced, Shortcuts};

/// A process 2 → n or 1 → n of the fields of a model, with the diagrams that its orders and
/// exclusions leave. Legs keep the order that the user wrote, and the products of a decay chain
/// stand in the place of their mother. A clone is cheap.
#[derive(Clone, Debug)]
pub struct Reaction(
    /// Of a chain, that of its production.
    pub(super) Arc<Definition>,
    pub(super) Option<Arc<Chain>>,
);

#[derive(Debug)]
pub(super) struct Definition {
    model: Model,
    pub stub: Stub,
    /// The theory that it is reduced from.
    pub counted: Arc<Counted>,
    pub reduced: Reduced,
    /// That of g_s in an amplitude, if all diagrams have the same.
    power: Option<usize>,
    pub palette: Palette,
    pub shortcuts: Shortcuts,
    /// The pairings of all fermions that have diagrams. The first has the sign +.
    pub pairings: Vec<Pairing>,
    pub quark_pairings: Vec<QuarkPairing>,
    /// The label of each leg in a pattern, and the flow programs.
    pub flows: OnceLock<(LegDigits, Vec<FlowProgram>)>,
}

/// The production or one decay of a chain.
#[derive(Debug)]
#[non_exhaustive]
pub struct Part {
    /// The part alone. Its decayed legs and its mother are off shell.
    pub reaction: Reaction,
    /// For each of its legs, the legs of the chain that have that momentum together.
    pub spans: Vec<LegSet>,
    /// For each, the number of its decay.
    pub decays: Vec<Option<usize>>,
    /// That of its mother.
    pub polarization: Polarization,
}

#[derive(Debug)]
pub(super) struct Chain {
    pub subprocess: Subprocess,
    /// Those after all decays.
    pub legs: Vec<Field>,
    pub polarizations: Vec<Polarization>,
    /// Each after its decays, so the production is the last.
    pub parts: Vec<Part>,
}

impl Reaction {
    /// The process of these physical fields, the two incoming ones first. It is an error if it
    /// has no diagram.
    pub fn new(model: &Model, legs: Vec<Field>, restrictions: Restrictions) -> Result<Self> {
        check_count(legs.len())?;
        Self::of(model, &Subprocess::of(Sides::collision(legs.len()), &legs, restrictions))
    }

    /// The same for any subprocess.
    #[doc(hidden)]
    pub fn of(model: &Model, subprocess: &Subprocess) -> Result<Self> {
        if subprocess.decays().next().is_none() {
            return Self::checked(
                model,
                Stub::new(subprocess, false, subprocess.widthless(model)),
                subprocess,
            );
        }
        let chain = Chain::new(model, subprocess)?;
        Ok(Self(chain.production().reaction.0.clone(), Some(Arc::new(chain))))
    }

    /// That of one part. Its `subprocess` names it in an error.
    pub(super) fn checked(model: &Model, stub: Stub, subprocess: &Subprocess) -> Result<Self> {
        let name = || {
            let legs = subprocess.legs.iter().cloned().update(|leg| leg.decay = None).collect();
            Subprocess { legs, ..subprocess.clone() }.spell(model)
        };
        if !Laws::of(model).allow(&stub.sides.flowing_out(model, &stub.legs))
            && let Some(broken) = Laws::of(model).broken(stub.sides, &stub.legs, &name())
        {
            return Err(Error::Process(broken));
        }
        if let Some(why) = broken_gluon_vertex(model, &stub) {
            return Err(Error::Process(format!("{} is not supported: {why}", name())));
        }
        let this = Self::of_stub(model, stub.clone()).ok_or_else(|| {
            Error::Process(format!("{} has no diagram: {}", name(), missing::cause(model, &stub)))
        })?;
        this.check_support().map(|()| this)
    }

    /// The same for a collision of 3 to 10 legs that need not have a diagram.
    #[doc(hidden)]
    pub fn with_diagrams(
        model: &Model,
        legs: &[Field],
        restrictions: &Restrictions,
    ) -> Option<Self> {
        let subprocess = Subprocess::of(Sides::collision(legs.len()), legs, restrictions.clone());
        Self::of_stub(model, Stub::new(&subprocess, false, subprocess.widthless(model)))
    }

    pub(super) fn of_stub(model: &Model, stub: Stub) -> Option<Self> {
        Laws::of(model).allow(&stub.sides.flowing_out(model, &stub.legs)).then_some(())?;
        let Survey { sketch, counted, vertices, pairings, power } =
            stub.survey(model, &stub.restrictions)?;
        let reduced = Reduced::new(&sketch, &vertices, &pairings[0].0);
        let definition = Definition {
            model: model.clone(),
            palette: Palette { sides: stub.sides, ..reduced.sketch.palette() },
            stub,
            shortcuts: Shortcuts::of(&reduced.sketch),
            quark_pairings: QuarkPairing::all(&reduced.sketch, &pairings),
            pairings: pairings.into_iter().map(|(pairing, _)| pairing).collect(),
            counted,
            reduced,
            power,
            flows: OnceLock::new(),
        };
        Some(Self(Arc::new(definition), None))
    }

    /// The same process with other inputs of its model.
    #[doc(hidden)]
    pub fn in_model(&self, model: &Model) -> Result<Self> {
        Self::of(model, &self.subprocess())
    }

    /// What it was made from.
    #[doc(hidden)]
    pub fn subprocess(&self) -> Subprocess {
        if let Some(chain) = &self.1 {
            return chain.subprocess.clone();
        }
        let mut subprocess = Subprocess::of(self.sides(), self.legs(), self.restrictions().clone());
        subprocess
            .legs
            .iter_mut()
            .enumerate()
            .for_each(|(place, leg)| leg.polarization = self.polarization(place));
        subprocess
    }

    /// Its model.
    pub fn model(&self) -> &Model {
        &self.0.model
    }

    /// The physical fields, the incoming ones first.
    #[inline]
    pub fn legs(&self) -> &[Field] {
        self.1.as_ref().map_or(&self.0.stub.legs, |chain| &chain.legs)
    }

    /// Which of them come in.
    #[doc(hidden)]
    #[inline]
    pub fn sides(&self) -> Sides {
        self.0.stub.sides.among(self.legs().len())
    }

    /// The PDG code of each leg.
    pub fn codes(&self) -> Vec<i32> {
        self.legs().iter().map(|&leg| self.model()[leg].pdg).collect()
    }

    /// The mass of each leg, in GeV.
    pub fn masses(&self) -> Vec<f64> {
        self.legs().iter().map(|&leg| self.model().mass_of(leg)).collect()
    }

    /// The short name, such as `udx_epveg`, `uux_ttx_qed2` or `gg_ttx_t_bwp`. It is a valid
    /// identifier.
    pub fn name(&self) -> String {
        short_name(&self.shown(), self.model())
    }

    /// MadGraph's `IDEN`: initial colors and helicities times the symmetry factor of the final state.
    pub fn denominator(&self) -> f64 {
        let states = |leg: usize| {
            self.helicities_of(leg).len() * self.model()[self.legs()[leg]].color.states()
        };
        self.sides().incoming().iter().map(states).product::<usize>() as f64
            * self.subprocess().symmetry()
    }

    /// The power of α_s in the square, if all diagrams have the same.
    pub fn alpha_s_power(&self) -> Option<usize> {
        self.pieces().map(|part| part.0.power).sum()
    }

    /// The coupling orders of its diagrams, such as `QCD==2 QED==2`, or several joined by `and`.
    /// Those of a chain are its production's.
    #[doc(hidden)]
    pub fn orders(&self) -> String {
        let spell = |&orders| spell_orders(self.model(), &self.0.counted, orders, "==");
        self.0.reduced.sketch.orders.iter().map(spell).unique().join(" and ")
    }

    /// The pairs of classes of orders that squared orders keep, or none if all diagrams interfere.
    /// Its value can then be negative.
    #[doc(hidden)]
    pub fn interference(&self) -> &[[usize; 2]] {
        &self.0.reduced.sketch.interference.pairs
    }

    /// The same process with the wave function of one leg among the inputs, as if it came from a decay.
    #[doc(hidden)]
    pub fn with_fed_leg(&self, leg: usize) -> Option<Self> {
        let mut stub = self.0.stub.clone();
        stub.waves[leg] = Wave::Fed { is_double: false };
        Self::of_stub(self.model(), stub)
    }

    /// Whether its value depends on the frame: by a polarization, or since it breaks gauge
    /// invariance by a decay chain or by its s-channels.
    #[doc(hidden)]
    pub fn depends_on_frame(&self) -> bool {
        self.0.reduced.sketch.marks.iter().any(|&mark| mark != Default::default())
    }

    fn polarization(&self, leg: usize) -> Polarization {
        match (&self.1, self.0.stub.waves.get(leg)) {
            (Some(chain), _) => chain.polarizations[leg],
            (None, Some(&Wave::OnShell(polarization))) => polarization,
            _ => Polarization::default(),
        }
    }

    /// The helicities that a leg can have. One that is off shell has none, and counts as 0.
    pub(super) fn helicities_of(&self, leg: usize) -> Vec<i8> {
        if self.1.is_none() && self.0.stub.waves[leg].is_off_shell() {
            return vec![0];
        }
        let (field, polarization) = (self.legs()[leg], self.polarization(leg));
        let all = signs_of(self.model()[field].spin, self.model().mass_of(field) > 0.0);
        all.iter().copied().filter(|&sign| polarization.takes(sign)).collect()
    }

    pub(super) fn restrictions(&self) -> &Restrictions {
        &self.0.stub.restrictions
    }

    /// `QED=0` is left out of the names of QCD processes.
    #[doc(hidden)]
    pub fn shown(&self) -> Subprocess {
        match self.restrictions().is_plain_qcd() && self.0.shortcuts.is_qcd {
            true => Subprocess::of(self.sides(), self.legs(), Restrictions::default()),
            false => self.subprocess(),
        }
    }
}

impl fmt::Display for Reaction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.shown().spell(self.model()))
    }
}

fn short_name(subprocess: &Subprocess, model: &Model) -> String {
    let names = subprocess.legs.iter().map(|leg| {
        let polarization = leg.polarization.spell(model[leg.field].spin).replace(['{', '}'], "");
        model.short_name(leg.field) + &polarization.replace('+', "R").replace('-', "L")
    });
    let own = subprocess.sides.spell(&names.collect_vec(), "", "_")
        + &subprocess.restrictions.short(model);
    std::iter::once(own)
        .chain(subprocess.decays().dedup().map(|decay| short_name(decay, model)))
        .join("_")
}

/// The vertex of four gluons travels with a gluon's propagator, and cannot be had without it.
fn broken_gluon_vertex(
    model: &Model,
    Stub { legs, restrictions, .. }: &Stub,
) -> Option<&'static str> {
    let is_gluon = |field: Field| model[field].is_gluon;
    let gluons = legs.iter().filter(|&&leg| model[leg].color.states() == 8).count();
    let lines = legs.iter().filter(|&&leg| model[leg].color.states() == 3).count() / 2;
    let fuses = model.theory().vertices.iter().any(|vertex| vertex.structure == Structure::Ggs);
    if !model.theory().vertices.iter().any(|vertex| vertex.structure == Structure::Gluons) {
        None
    } else if restrictions.excluded.iter().copied().any(is_gluon)
        && legs.iter().filter(|&&leg| is_gluon(leg)).count() > 2
    {
        Some("the gluon cannot be left out where three or more are legs")
    } else if restrictions.channels.fields().any(is_gluon)
        && gluons + lines + usize::from(fuses) > 3
    {
        Some(
            "the gluon cannot be required or forbidden in the s-channel where a vertex of four legs can have it",
        )
    } else {
        None
    }
}
