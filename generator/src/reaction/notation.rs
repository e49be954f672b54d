//! How a process is spelled: `uu_uuggg`, `generate p p > t t~ j / a QED=2, t > b w+ @1`.

use std::fmt;

use cfqcd_models::{Field, Spin};
use itertools::Itertools;

use super::definition::Reaction;
use super::restrictions::Restrictions;
use super::sentence::Sentence;
use super::subprocess::with_decays;
use super::vocabulary::{Choice, Vocabulary};
use crate::error::{Error, Result};
use crate::legs::Sides;
use crate::model::Model;
use crate::polarization::{Polarization, signs_of};

/// A process whose legs may be labels, such as `p p > l+ l- j`, with the decays of its final legs.
#[derive(Clone, Debug)]
pub struct ProcessLine {
    model: Model,
    sides: Sides,
    legs: Vec<Choice>,
    polarizations: Vec<Polarization>,
    restrictions: Restrictions,
    decays: Vec<Self>,
}

impl ProcessLine {
    /// Reads either spelling. `p`, `p~` and `j` are the gluon and the massless quarks.
    pub fn parse(text: &str, model: &Model) -> Result<Self> {
        Self::parse_with(text, model, &[])
    }

    /// The same with labels of one's own: each a name, and the particles or labels in it.
    pub fn parse_with(text: &str, model: &Model, labels: &[(String, String)]) -> Result<Self> {
        let line = Self::read(text, model, labels)?;
        line.check_mothers().map(|()| line)
    }

    fn read(text: &str, model: &Model, labels: &[(String, String)]) -> Result<Self> {
        let vocabulary = Vocabulary::new(model, labels)?;
        Self::new(Sentence::parse(text, &vocabulary, &|word| vocabulary.word(word))?, model)
    }

    /// The same without the decays of particles that are not produced, which come beside it.
    pub fn parse_pruned(
        text: &str,
        model: &Model,
        labels: &[(String, String)],
    ) -> Result<(Self, Vec<Self>)> {
        let mut line = Self::read(text, model, labels)?;
        let idle = line.prune();
        Ok((line, idle))
    }

    fn prune(&mut self) -> Vec<Self> {
        let (kept, mut idle): (Vec<_>, Vec<_>) =
            std::mem::take(&mut self.decays).into_iter().partition(|it| self.makes(it));
        self.decays = kept;
        idle.extend(self.decays.iter_mut().flat_map(Self::prune));
        idle
    }

    /// Whether one of its own final legs can be the mother of a decay.
    pub fn makes(&self, decay: &Self) -> bool {
        let mut fields = self.sides.finals(&self.legs).iter().flat_map(|leg| &leg.fields);
        fields.any(|field| decay.legs[0].fields.contains(field))
    }

    fn new(sentence: Sentence<Choice>, model: &Model) -> Result<Self> {
        let Sentence { sides, legs, polarizations, restrictions, decays } = sentence;
        let decays = decays.into_iter().map(|decay| Self::new(decay, model)).try_collect()?;
        let this = Self { model: model.clone(), sides, legs, polarizations, restrictions, decays };
        this.check_polarizations().map(|()| this)
    }

    fn check_polarizations(&self) -> Result<()> {
        let model = &self.model;
        for (choice, polarization) in self.legs.iter().zip(&self.polarizations) {
            let lacks = |&&field: &&Field| {
                let own = signs_of(model[field].spin, model.mass_of(field) > 0.0);
                polarization.signs().any(|sign| !own.contains(&sign))
            };
            if let Some(&field) = choice
                .fields
                .iter()
                .find(|&&it| model[it].spin == Spin::Tensor && !polarization.is_none())
            {
                return Err(Error::Process(format!(
                    "{} has spin 2, and takes no polarization: choose its helicity with --helicity",
                    model[field].name
                )));
            } else if let Some(&field) = choice.fields.iter().find(lacks) {
                return Err(Error::Process(format!(
                    "{} cannot have the polarization {}: a scalar has only {{0}}, and no fermion or massless vector has that",
                    model[field].name,
                    polarization.spell(model[field].spin)
                )));
            }
        }
        Ok(())
    }

    fn check_mothers(&self) -> Result<()> {
        let Some(decay) = self.decays.iter().find(|decay| !self.makes(decay)) else {
            return self.decays.iter().try_for_each(Self::check_mothers);
        };
        let remedy = match self.decays.iter().find(|other| other.makes(decay)) {
            Some(other) => format!(
                "; the decay of a product stands in parentheses with its mother's: `({other}, {decay})`"
            ),
            None => String::new(),
        };
        Err(Error::Process(format!(
            "`{decay}` is the decay of a particle that is not produced: `{}` has no final {}{remedy}",
            Self { decays: Vec::new(), ..self.clone() },
            decay.legs[0].name
        )))
    }

    /// Its model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The legs before any decay, the incoming ones first.
    pub fn legs(&self) -> &[Choice] {
        &self.legs
    }

    /// That of each of those.
    pub fn polarizations(&self) -> &[Polarization] {
        &self.polarizations
    }

    /// Which of them come in.
    pub fn sides(&self) -> Sides {
        self.sides
    }

    /// Its orders and exclusions.
    pub fn restrictions(&self) -> &Restrictions {
        &self.restrictions
    }

    /// What follows its commas.
    pub fn decays(&self) -> &[Self] {
        &self.decays
    }

    /// The first label among its legs and those of its decays.
    pub fn label(&self) -> Option<&Choice> {
        self.legs
            .iter()
            .find(|leg| leg.is_label)
            .or_else(|| self.decays.iter().find_map(Self::label))
    }

    /// Whether it is a collision that has nothing but legs, orders and `/`.
    pub fn is_simple(&self) -> bool {
        let is_unpolarized = self.polarizations.iter().all(|it| it.is_none());
        is_unpolarized
            && self.decays.is_empty()
            && self.restrictions.channels.is_empty()
            && !self.restrictions.is_squared()
            && !self.sides.is_decay()
    }

    /// The same with other names for the legs before any decay.
    pub fn renamed(&self, name: impl Fn(usize, &Choice) -> String) -> Self {
        let legs = self
            .legs
            .iter()
            .enumerate()
            .map(|(leg, it)| Choice { name: name(leg, it), ..it.clone() });
        Self { legs: legs.collect(), ..self.clone() }
    }
}

impl fmt::Display for ProcessLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |(leg, polarization): (&Choice, &Polarization)| {
            leg.name.clone() + polarization.spell(self.model[leg.fields[0]].spin)
        };
        let names = self.legs.iter().zip(&self.polarizations).map(name).collect_vec();
        let own = self.restrictions.spell(&self.model, self.sides, &names);
        f.write_str(&with_decays(own, self.decays.iter().map(Self::to_string)))
    }
}

impl Reaction {
    /// Reads a process such as `"u d~ > e+ ve g"` or `udx_epveg`, with all that MadGraph's lines
    /// have: orders, exclusions, s-channels, polarizations and decay chains.
    pub fn parse(text: &str, model: &Model) -> Result<Self> {
        ProcessLine::parse(text, model)?.reaction()
    }
}
