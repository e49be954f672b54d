//! A process with every particle named, before its diagrams are looked for.

use std::sync::Arc;

use cfqcd_models::Field;
use itertools::Itertools;

use super::restrictions::Restrictions;
use crate::legs::Sides;
use crate::model::Model;
use crate::polarization::Polarization;

/// A collision or a decay, with the decays of its final legs. A clone is cheap.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Subprocess {
    /// Which of its own legs come in.
    pub sides: Sides,
    /// Its own legs.
    pub legs: Vec<Leg>,
    /// Which diagrams it has.
    pub restrictions: Arc<Restrictions>,
}

/// A physical particle of a [`Subprocess`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Leg {
    /// What it is.
    pub field: Field,
    /// Its helicities.
    pub polarization: Polarization,
    /// What takes its place.
    pub decay: Option<Arc<Subprocess>>,
}

impl Leg {
    /// The number of the legs that stand for it after all decays.
    pub fn products(&self) -> usize {
        self.decay.as_ref().map_or(1, |decay| decay.finals().iter().map(Self::products).sum())
    }

    fn flatten<'a>(&'a self, into: &mut Vec<&'a Self>) {
        match &self.decay {
            Some(decay) => decay.finals().iter().for_each(|leg| leg.flatten(into)),
            None => into.push(self),
        }
    }

    /// The same with the products of each decay in one order.
    fn sorted(&self) -> Self {
        Self { decay: self.decay.as_ref().map(|decay| Arc::new(decay.sorted())), ..*self }
    }
}

impl Subprocess {
    /// That of some fields, without polarizations or decays.
    pub fn of(sides: Sides, fields: &[Field], restrictions: Restrictions) -> Self {
        let leg = |&field| Leg { field, polarization: Polarization::default(), decay: None };
        Self { sides, legs: fields.iter().map(leg).collect(), restrictions: Arc::new(restrictions) }
    }

    /// Its own final legs.
    pub fn finals(&self) -> &[Leg] {
        self.sides.finals(&self.legs)
    }

    /// Its legs after all decays. The products of each stand in the place of their mother.
    pub fn flat(&self) -> Vec<&Leg> {
        let mut flat = Vec::new();
        self.legs.iter().for_each(|leg| leg.flatten(&mut flat));
        flat
    }

    /// The fields of those.
    pub fn fields(&self) -> Vec<Field> {
        self.flat().iter().map(|leg| leg.field).collect()
    }

    /// The decays of its own legs.
    pub fn decays(&self) -> impl Iterator<Item = &Self> + Clone {
        self.legs.iter().filter_map(|leg| leg.decay.as_deref())
    }

    /// The same for all that differ by the order of final legs.
    pub fn sorted(&self) -> Self {
        let mut legs = self.legs.iter().map(Leg::sorted).collect_vec();
        self.sides.split_mut(&mut legs).1.sort();
        Self { legs, ..self.clone() }
    }

    /// The number of the permutations of like final legs within each part. Decayed legs are alike
    /// if their decays are.
    pub fn symmetry(&self) -> f64 {
        let own = self.finals().iter().map(Leg::sorted).counts().into_values().flat_map(|n| 1..=n);
        own.product::<usize>() as f64 * self.decays().map(Self::symmetry).product::<f64>()
    }

    /// The legs whose propagators have no width: all but the particles that it decays, requires or
    /// vetoes somewhere, and those whose width the model has been given.
    pub(super) fn widthless(&self, model: &Model) -> Vec<Field> {
        let both = |field: Field| [field, model[field].anti];
        let kept = self.resonances().into_iter().flat_map(both).collect_vec();
        let legs = self.fields().into_iter().flat_map(both);
        legs.filter(|&field| !kept.contains(&field) && !model.has_given_width(field)).collect()
    }

    fn resonances(&self) -> Vec<Field> {
        let channels = &self.restrictions.channels;
        let own = channels.required.iter().flatten().chain(&channels.vetoed).copied();
        own.chain(
            self.decays()
                .flat_map(|decay| [vec![decay.legs[0].field], decay.resonances()].concat()),
        )
        .collect()
    }

    /// Its line. A decay that all particles of its kind have stands once.
    pub fn spell(&self, model: &Model) -> String {
        self.spell_with(model, Restrictions::clone)
    }

    /// The same, with the restrictions of each part changed.
    pub fn spell_with(&self, model: &Model, shown: fn(&Restrictions) -> Restrictions) -> String {
        let name = |leg: &Leg| {
            model[leg.field].name.clone() + leg.polarization.spell(model[leg.field].spin)
        };
        let own = shown(&self.restrictions).spell(
            model,
            self.sides,
            &self.legs.iter().map(name).collect_vec(),
        );
        let is_shared = self.decays().unique().map(|decay| decay.legs[0].field).all_unique();
        let decays =
            if is_shared { self.decays().unique().collect_vec() } else { self.decays().collect() };
        with_decays(own, decays.into_iter().map(|decay| decay.spell_with(model, shown)))
    }
}

/// A part and its decays. One that has decays itself gets parentheses.
pub(super) fn with_decays(part: String, decays: impl Iterator<Item = String>) -> String {
    let decays = decays.map(|decay| if decay.contains(',') { format!("({decay})") } else { decay });
    std::iter::once(part).chain(decays).join(", ")
}
