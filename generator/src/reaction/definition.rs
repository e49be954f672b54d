//! A process of a model.

use std::fmt;
use std::sync::{Arc, OnceLock};

use cfqcd_models::{Color, Field, Spin};
use itertools::Itertools;

use super::laws::Laws;
use super::missing;
use super::pairings::QuarkPairing;
use super::restrictions::Restrictions;
use super::survey::{self, Survey};
use crate::error::{Error, Result};
use crate::flow::{LegDigits, Pairing, Palette};
use crate::legs::{MAX_LEGS, Sides};
use crate::model::Model;
use crate::shape::{FlowProgram, Reduced, Shortcuts};

/// A process 2 → n of the fields of a model, with the diagrams that its orders and exclusions
/// leave. Legs keep the order that the user wrote. A clone is cheap.
#[derive(Clone, Debug)]
pub struct Reaction(pub(super) Arc<Definition>);

#[derive(Debug)]
pub(super) struct Definition {
    model: Model,
    legs: Vec<Field>,
    restrictions: Restrictions,
    pub reduced: Reduced,
    pub palette: Palette,
    pub shortcuts: Shortcuts,
    /// The pairings of all fermions that have diagrams. The first has the sign +.
    pub pairings: Vec<Pairing>,
    pub quark_pairings: Vec<QuarkPairing>,
    /// The label of each leg in a pattern, and the flow programs.
    pub flows: OnceLock<(LegDigits, Vec<FlowProgram>)>,
}

impl Reaction {
    /// The process of these physical fields, the two incoming ones first. It is an error if it
    /// has no diagram.
    pub fn new(model: &Model, legs: Vec<Field>, restrictions: Restrictions) -> Result<Self> {
        check_count(legs.len())?;
        let name = spell(model, &legs) + &restrictions.spell(model);
        if let Some(broken) = Laws::of(model).broken(&legs, &name) {
            return Err(Error::Process(broken));
        }
        let is_gluon = |&&field: &&Field| model[field].color == Color::Octet;
        if restrictions.excluded.iter().any(|field| is_gluon(&field))
            && legs.iter().filter(is_gluon).count() > 2
        {
            let why = "the gluon cannot be left out where three or more are legs";
            return Err(Error::Process(format!("{name} is not supported: {why}")));
        }
        Self::with_diagrams(model, &legs, &restrictions).ok_or_else(|| {
            Error::Process(format!(
                "{name} has no diagram: {}",
                missing::cause(model, &legs, &restrictions)
            ))
        })
    }

    /// The same for 3 to 10 legs that need not have a diagram, as one of many subprocesses.
    #[doc(hidden)]
    pub fn with_diagrams(
        model: &Model,
        legs: &[Field],
        restrictions: &Restrictions,
    ) -> Option<Self> {
        let outgoing = Some(Sides::collision(legs.len()).flowing_out(model, legs))
            .filter(|legs| Laws::of(model).allow(legs))?;
        let Survey { sketch, vertices, pairings } =
            Survey::new(survey::sketch(model, outgoing, restrictions), restrictions)?;
        let reduced = Reduced::new(&sketch, &vertices, &pairings[0].0);
        Some(Self(Arc::new(Definition {
            model: model.clone(),
            legs: legs.into(),
            restrictions: restrictions.clone(),
            palette: reduced.sketch.palette(),
            shortcuts: Shortcuts::of(&reduced.sketch),
            quark_pairings: QuarkPairing::all(&reduced.sketch, &pairings),
            pairings: pairings.into_iter().map(|(pairing, _)| pairing).collect(),
            reduced,
            flows: OnceLock::new(),
        })))
    }

    /// The same process with other inputs of its model.
    #[doc(hidden)]
    pub fn in_model(&self, model: &Model) -> Result<Self> {
        Self::new(model, self.0.legs.clone(), self.0.restrictions.clone())
    }

    /// Its model.
    pub fn model(&self) -> &Model {
        &self.0.model
    }

    /// The physical fields, the two incoming ones first.
    pub fn legs(&self) -> &[Field] {
        &self.0.legs
    }

    /// Which of them come in.
    #[doc(hidden)]
    pub fn sides(&self) -> Sides {
        Sides::collision(self.legs().len())
    }

    /// The PDG code of each leg.
    pub fn codes(&self) -> Vec<i32> {
        self.legs().iter().map(|&leg| self.model()[leg].pdg).collect()
    }

    /// The mass of each leg, in GeV.
    pub fn masses(&self) -> Vec<f64> {
        self.legs().iter().map(|&leg| self.model().mass_of(leg)).collect()
    }

    /// The short name, such as `udx_epveg` or `uux_ttx_qed2`. It is a valid identifier.
    pub fn name(&self) -> String {
        let names = self.legs().iter().map(|&leg| self.model().short_name(leg)).collect_vec();
        let restrictions =
            self.shown_restrictions().map_or(String::new(), |shown| shown.short(self.model()));
        self.sides().spell(&names, "", "_") + &restrictions
    }

    /// MadGraph's `IDEN`: initial colors and helicities times the symmetry factor of the final state.
    pub fn denominator(&self) -> f64 {
        let states = |leg: usize| {
            self.helicities_of(leg).len() * self.model()[self.legs()[leg]].color.states()
        };
        let alike = self.sides().finals(self.legs()).iter().counts().into_values();
        (states(0) * states(1) * alike.flat_map(|n| 1..=n).product::<usize>()) as f64
    }

    /// The power of α_s in the square, if all diagrams have the same.
    pub fn alpha_s_power(&self) -> Option<usize> {
        self.0.shortcuts.alpha_s_power
    }

    /// The coupling orders of its diagrams, such as `QCD==2 QED==2`, or several joined by `and`.
    #[doc(hidden)]
    pub fn orders(&self) -> String {
        let spell = |orders: &cfqcd_models::Orders| {
            let hig = if orders.hig > 0 { format!(" HIG=={}", orders.hig) } else { String::new() };
            format!("QCD=={} QED=={}{hig}", orders.qcd(self.legs().len() - 2), orders.qed)
        };
        self.0.reduced.sketch.orders.iter().map(spell).unique().join(" and ")
    }

    /// The helicities that a leg can have.
    pub(super) fn helicities_of(&self, leg: usize) -> &'static [i8] {
        let species = self.0.reduced.sketch.leg(leg);
        match species.spin {
            Spin::Scalar => &[0],
            Spin::Vector if species.massive => &[-1, 0, 1],
            _ => &[-1, 1],
        }
    }

    pub(super) fn restrictions(&self) -> &Restrictions {
        &self.0.restrictions
    }

    /// `QED=0` is left out of the names of QCD processes.
    fn shown_restrictions(&self) -> Option<&Restrictions> {
        let is_plain = self.0.restrictions.is_plain_qcd() && self.0.shortcuts.is_qcd;
        (!is_plain).then_some(&self.0.restrictions)
    }

    /// What follows the legs in its line.
    pub(super) fn spelled_restrictions(&self) -> String {
        self.shown_restrictions().map_or(String::new(), |shown| shown.spell(self.model()))
    }
}

impl fmt::Display for Reaction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", spell(self.model(), self.legs()), self.spelled_restrictions())
    }
}

fn spell(model: &Model, legs: &[Field]) -> String {
    let names = legs.iter().map(|&leg| &*model[leg].name).collect_vec();
    Sides::collision(legs.len()).spell(&names, " ", " > ")
}

pub(crate) fn check_count(legs: usize) -> Result<()> {
    match legs {
        ..3 => Err(Error::Process(
            "a process has two incoming particles and at least one outgoing".into(),
        )),
        3..=MAX_LEGS => Ok(()),
        _ => Err(too_many(legs)),
    }
}

pub(super) fn too_many(legs: impl fmt::Display) -> Error {
    Error::Process(format!(
        "too many legs ({legs}): the limit is {MAX_LEGS}, the incoming ones included"
    ))
}
