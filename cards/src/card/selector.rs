//! The words by which cuts and histograms name final legs.

use cfqcd_formats::text::excerpt;
use cfqcd_generator::{Error, Field, MAX_CHAIN_LEGS, Model, Result};
use cfqcd_models::Role;
use itertools::Itertools;

use super::cuts::{Bounds, Cuts};

/// A particle above this many GeV is heavy, as in MadGraph.
const HEAVY: f64 = 10.0;

/// The word for each group.
const GROUPS: [(&str, Group); 4] = [
    ("jet", Group::JETS),
    ("lepton", Group::Of(Role::Lepton)),
    ("photon", Group::Of(Role::Photon)),
    ("heavy", Group::Heavy),
];

/// The legs that one word stands for, and that can be ranked by their p_T.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// Those of one role.
    Of(Role),
    /// Those above 10 GeV.
    Heavy,
}

impl Group {
    /// The jets.
    pub const JETS: Self = Self::Of(Role::Jet);

    /// Whether a particle is among them.
    pub fn has(self, model: &Model, field: Field) -> bool {
        match self {
            Self::Of(role) => model.role(field) == role,
            Self::Heavy => model.mass_of(field) > HEAVY,
        }
    }
}

/// Some of the final legs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selector {
    /// All of one group.
    All(Group),
    /// The one of a group that has this many harder ones.
    Ranked(Group, usize),
    /// A particle, and another that counts as well.
    Named([Field; 2]),
}

/// Whether a word is a selector that format 2 of the card lacks.
pub(super) fn is_rank_of_others(word: &str) -> bool {
    match Selector::of_group(word) {
        Some(Selector::Ranked(group, _)) => group != Group::JETS,
        other => other == Some(Selector::All(Group::Heavy)),
    }
}

impl Selector {
    fn of_group(word: &str) -> Option<Self> {
        GROUPS.iter().find_map(|&(name, group)| match word.strip_prefix(name)? {
            "" => Some(Self::All(group)),
            rank => {
                let rank = rank.parse().ok().filter(|rank| (1..=MAX_CHAIN_LEGS).contains(rank))?;
                Some(Self::Ranked(group, rank - 1))
            }
        })
    }

    /// Those of one word or of two. Two particles are exact, unless a name leaves out its charge.
    pub fn all(words: &[&str], model: &Model) -> Result<Vec<Self>> {
        let mut selectors: Vec<_> =
            words.iter().map(|word| Self::read(word, model)).try_collect()?;
        if let [Self::Named(_), Self::Named(_)] = selectors[..] {
            for (selector, word) in selectors.iter_mut().zip(words) {
                *selector = model.field(word).map_or(*selector, |field| Self::Named([field; 2]));
            }
        }
        Ok(selectors)
    }

    fn read(word: &str, model: &Model) -> Result<Self> {
        let field = ["", "-", "+"].iter().find_map(|sign| model.field(&format!("{word}{sign}")));
        let named = field.map(|field| Self::Named([field, model[field].anti]));
        // A model may have a particle of a name that a group took later.
        let group = Self::of_group(word).filter(|_| named.is_none() || !is_rank_of_others(word));
        group.or(named).ok_or_else(|| {
            Error::Input(format!(
                "cuts: unknown selector {}: write jet, lepton, photon or heavy, jet1 and so on from the hardest, or one of {}",
                excerpt(word),
                model.fields().map(|field| &model[field].name).format(" ")
            ))
        })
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
            Self::All(group) | Self::Ranked(group, _) => group.has(model, field),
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
            let selectors = Selector::all(&name.split(' ').collect_vec(), model)?;
            Ok(Self { name: name.clone(), selectors, bounds })
        };
        cuts.selected.iter().map(selection).collect()
    }

    /// The jets that its lower bounds on ranks ask for.
    pub fn least_jets(&self) -> usize {
        let Bounds { pt_min, m_min, dr_min, dy_min, .. } = self.bounds;
        let ranks = self.selectors.iter().map(|selector| {
            if let Selector::Ranked(Group::JETS, rank) = selector { rank + 1 } else { 0 }
        });
        if pt_min + m_min + dr_min + dy_min > 0.0 { ranks.max().unwrap_or(0) } else { 0 }
    }

    /// Whether it acts on a final state.
    pub fn acts_on(&self, model: &Model, legs: &[Field]) -> bool {
        let has_rank = |selector: &Selector| match *selector {
            Selector::Ranked(group, rank) => {
                legs.iter().filter(|&&leg| group.has(model, leg)).count() > rank
            }
            _ => true,
        };
        let fit = |legs: Vec<&Field>| {
            self.selectors.iter().zip(legs).all(|(selector, &leg)| selector.takes(model, leg))
        };
        self.selectors.iter().all(has_rank)
            && legs.iter().permutations(self.selectors.len()).any(fit)
    }
}
