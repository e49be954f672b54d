//! The words by which cuts and histograms name final legs.

use cfqcd_formats::text::excerpt;
use cfqcd_generator::{Error, Field, MAX_LEGS, Model, Result};
use cfqcd_models::Role;
use itertools::Itertools;

use super::cuts::{Bounds, Cuts};

/// Some of the final legs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selector {
    /// All of one role.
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

    /// The selector to suggest for a particle.
    pub fn word(model: &Model, field: Field) -> &str {
        match model.role(field) {
            Role::Jet => "jet",
            Role::Lepton => "lepton",
            Role::Photon => "photon",
            _ => &model[field.min(model[field].anti)].name,
        }
    }

    /// Whether a particle can be among them.
    pub fn takes(self, model: &Model, field: Field) -> bool {
        match self {
            Self::All(role) => model.role(field) == role,
            Self::Ranked(_) => model.role(field) == Role::Jet,
            Self::Named(fields) => fields.contains(&field),
        }
    }
}

/// The cuts on one selector, or on two.
#[derive(Clone, Debug)]
pub struct Selection {
    /// As the card has it.
    pub name: String,
    /// One or two.
    pub selectors: Vec<Selector>,
    /// What they have to pass.
    pub bounds: Bounds,
}

impl Selection {
    /// Those of some cuts, in a model.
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

    /// The jets that its lower bounds on ranks ask for.
    pub fn least_jets(&self) -> usize {
        let Bounds { pt_min, m_min, dr_min, dy_min, .. } = self.bounds;
        let ranks = self
            .selectors
            .iter()
            .map(|selector| if let Selector::Ranked(rank) = selector { rank + 1 } else { 0 });
        if pt_min + m_min + dr_min + dy_min > 0.0 { ranks.max().unwrap_or(0) } else { 0 }
    }

    /// Whether it acts on a final state.
    pub fn acts_on(&self, model: &Model, legs: &[Field]) -> bool {
        let jets = legs.iter().filter(|&&leg| model.role(leg) == Role::Jet).count();
        let has_rank =
            |selector: &Selector| !matches!(selector, &Selector::Ranked(rank) if rank >= jets);
        let fit = |legs: Vec<&Field>| {
            self.selectors.iter().zip(legs).all(|(selector, &leg)| selector.takes(model, leg))
        };
        self.selectors.iter().all(has_rank)
            && legs.iter().permutations(self.selectors.len()).any(fit)
    }
}
