//! The words by which cuts and histograms name final legs.

use cfqcd_formats::text::excerpt;
use cfqcd_generator::{Color, Field, MAX_LEGS};
use cfqcd_runtime::{Error, Model, Result};
use itertools::Itertools;

use crate::card::{Bounds, Cuts};

const PHOTON: i32 = 22;

/// What a final particle is to an experiment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    /// A massless quark or a gluon.
    Jet,
    /// A charged one.
    Lepton,
    Neutrino,
    Photon,
    /// It goes by its name alone.
    Other,
}

impl Role {
    pub fn of(model: &Model, field: Field) -> Self {
        let declared = &model[field];
        match (declared.color, declared.pdg.abs()) {
            (Color::Singlet, 11 | 13 | 15 | 17) => Self::Lepton,
            (Color::Singlet, 12 | 14 | 16 | 18) => Self::Neutrino,
            (Color::Singlet, PHOTON) => Self::Photon,
            (Color::Singlet, _) => Self::Other,
            _ if model.mass_of(field) == 0.0 => Self::Jet,
            _ => Self::Other,
        }
    }

    /// The selector to suggest for a particle.
    pub fn word(model: &Model, field: Field) -> &str {
        match Self::of(model, field) {
            Self::Jet => "jet",
            Self::Lepton => "lepton",
            Self::Photon => "photon",
            _ => &model[field.min(model[field].anti)].name,
        }
    }
}

/// Some of the final legs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Selector {
    All(Role),
    /// The jet with this many harder ones.
    Ranked(usize),
    /// A particle, and another that counts as well.
    Named([Field; 2]),
}

impl Selector {
    fn read(word: &str, model: &Model) -> Result<Self> {
        let rank = word
            .strip_prefix("jet")
            .and_then(|rank| rank.parse().ok())
            .filter(|rank| (1..=MAX_LEGS).contains(rank));
        let field = ["", "-", "+"].iter().find_map(|sign| model.field(&format!("{word}{sign}")));
        match (word, rank, field) {
            ("jet", ..) => Ok(Self::All(Role::Jet)),
            ("lepton", ..) => Ok(Self::All(Role::Lepton)),
            ("photon", ..) => Ok(Self::All(Role::Photon)),
            (_, Some(rank), _) => Ok(Self::Ranked(rank - 1)),
            (_, _, Some(field)) => Ok(Self::Named([field, model[field].anti])),
            _ => Err(Error::Input(format!(
                "cuts: unknown selector {}: write jet, jet1 and so on from the hardest, lepton, photon, or one of {}",
                excerpt(word),
                model.fields().map(|field| &model[field].name).format(" ")
            ))),
        }
    }

    /// Whether a particle can be among them.
    pub fn takes(self, model: &Model, field: Field) -> bool {
        match self {
            Self::All(role) => Role::of(model, field) == role,
            Self::Ranked(_) => Role::of(model, field) == Role::Jet,
            Self::Named(fields) => fields.contains(&field),
        }
    }
}

/// The cuts on one selector, or on two.
#[derive(Clone, Debug)]
pub(crate) struct Selection {
    pub name: String,
    pub selectors: Vec<Selector>,
    pub bounds: Bounds,
}

impl Selection {
    pub fn all(cuts: &Cuts, model: &Model) -> Result<Vec<Self>> {
        let selection = |(name, &bounds): (&String, _)| {
            let mut selectors: Vec<_> =
                name.split(' ').map(|word| Selector::read(word, model)).try_collect()?;
            // Two particles are exact, unless a name leaves out its charge.
            if let [Selector::Named(_), Selector::Named(_)] = selectors[..] {
                for (selector, word) in selectors.iter_mut().zip(name.split(' ')) {
                    *selector =
                        model.field(word).map_or(*selector, |field| Selector::Named([field; 2]));
                }
            }
            Ok(Self { name: name.clone(), selectors, bounds })
        };
        cuts.selected.iter().map(selection).collect()
    }

    /// Whether it acts on a final state.
    pub fn acts_on(&self, model: &Model, legs: &[Field]) -> bool {
        let jets = legs.iter().filter(|&&leg| Role::of(model, leg) == Role::Jet).count();
        let has_rank =
            |selector: &Selector| !matches!(selector, &Selector::Ranked(rank) if rank >= jets);
        let fit = |legs: Vec<&Field>| {
            self.selectors.iter().zip(legs).all(|(selector, &leg)| selector.takes(model, leg))
        };
        self.selectors.iter().all(has_rank)
            && legs.iter().permutations(self.selectors.len()).any(fit)
    }
}
