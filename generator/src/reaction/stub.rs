//! One part of a chain, or a process without decays, as far as its diagrams depend on it.

use cfqcd_models::{Field, Vertex};
use itertools::Itertools;

use super::restrictions::Restrictions;
use super::subprocess::{Leg, Subprocess};
use super::survey::Survey;
use crate::graph::{Mark, Sketch, Wave};
use crate::legs::Sides;
use crate::model::Model;

/// The legs as they flow out, sorted.
pub(super) type Content = Vec<(Field, Mark)>;

#[derive(Clone, Debug)]
pub(super) struct Stub {
    pub sides: Sides,
    /// The physical fields.
    pub legs: Vec<Field>,
    /// One a leg, with physical helicities.
    pub waves: Vec<Wave>,
    pub restrictions: Restrictions,
    /// The fields whose propagators have no width.
    pub widthless: Vec<Field>,
}

impl Stub {
    /// The first part of a subprocess, which may be a decay `in_chain`.
    pub fn new(subprocess: &Subprocess, in_chain: bool, widthless: Vec<Field>) -> Self {
        let wave = |(place, leg): (usize, &Leg)| match leg.decay {
            _ if in_chain && place == 0 => Wave::Open,
            Some(_) => Wave::Fed { is_double: false },
            None => Wave::OnShell(leg.polarization),
        };
        Self {
            sides: subprocess.sides,
            legs: subprocess.legs.iter().map(|leg| leg.field).collect(),
            waves: subprocess.legs.iter().enumerate().map(wave).collect(),
            restrictions: (*subprocess.restrictions).clone(),
            widthless,
        }
    }

    /// Each leg as it flows out.
    pub fn outgoing(&self, model: &Model) -> impl Iterator<Item = (Field, Mark)> {
        self.legs.iter().zip(&self.waves).enumerate().map(|(leg, (&field, &wave))| {
            let comes_in = self.sides.comes_in(leg);
            let wave = match wave {
                Wave::OnShell(polarization) if comes_in => Wave::OnShell(polarization.flipped()),
                other => other,
            };
            let comes_in = comes_in && !self.restrictions.channels.is_empty();
            (self.sides.crossed(model, leg, field), Mark { comes_in, wave })
        })
    }

    /// What it shares with its crossings.
    pub fn content(&self, model: &Model) -> Content {
        self.outgoing(model).sorted().collect()
    }

    /// The model's theory for its legs under some restrictions, still without orders.
    pub fn sketch(&self, model: &Model, restrictions: &Restrictions) -> Sketch {
        let mut theory = restrictions.counted(model).theory.clone();
        self.widthless.iter().for_each(|field| theory.species[field.index()].wide = false);
        for field in restrictions.excluded.iter().flat_map(|&field| [field, model[field].anti]) {
            theory.species[field.index()].propagates = false;
        }
        let (legs, marks) = self.outgoing(model).unzip();
        Sketch {
            theory,
            legs,
            orders: Vec::new(),
            interference: Default::default(),
            marks,
            channels: restrictions.channels.clone(),
        }
    }

    /// Its diagrams under some restrictions.
    pub fn survey(&self, model: &Model, restrictions: &Restrictions) -> Option<Survey> {
        Survey::new(model, self.sketch(model, restrictions), restrictions)
    }

    /// The same if none of the couplings of some vertices were zero.
    pub fn survey_with(
        &self,
        model: &Model,
        restrictions: &Restrictions,
        is_on: impl Fn(&Vertex) -> bool,
    ) -> Option<Survey> {
        let (mut sketch, counted) = (self.sketch(model, restrictions), restrictions.counted(model));
        let vertices =
            sketch.theory.vertices.iter_mut().enumerate().filter(|(_, vertex)| is_on(vertex));
        vertices.for_each(|(number, vertex)| counted.switch_on(number, vertex));
        Survey::new(model, sketch, restrictions)
    }
}
