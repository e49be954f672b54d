//! The mass, the p_T and Δφ of pairs that selectors name.

use cfqcd_cards::Selector;
use cfqcd_runtime::{Model, dot};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::legs::Leg;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Quantity {
    M,
    Pt,
    Dphi,
}

const QUANTITIES: [(&str, Quantity); 3] =
    [("m", Quantity::M), ("pt", Quantity::Pt), ("dphi", Quantity::Dphi)];

/// A selector without its model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Pick {
    word: String,
    /// The PDG codes that it takes.
    codes: Vec<i32>,
    /// How many of those legs are harder, if it takes only one.
    rank: Option<usize>,
    /// Whether it is a name, and so takes the particles that a chain decays as well.
    is_name: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pair {
    pub quantity: Quantity,
    picks: [Pick; 2],
}

impl Pair {
    /// Those that a name in a card asks for: one for `m e+ e-` or `m_e+_e-`, and all three for
    /// `e+ e-`. Any other name has none.
    pub fn named(name: &str, model: &Model) -> Vec<Self> {
        let (first, rest) = name.split_once([' ', '_']).unwrap_or_default();
        let named = QUANTITIES.iter().filter(|it| it.0 == first).map(|it| (it.1, rest));
        let all = QUANTITIES.iter().map(|it| (it.1, name));
        let pair = |(quantity, words): (Quantity, &str)| {
            // The name of a particle may have an underscore too.
            let mut splits = words
                .match_indices([' ', '_'])
                .map(|(at, _)| [words[..at].trim(), words[at + 1..].trim()]);
            let picks = splits.find_map(|words| Self::picks(words, model))?;
            Some(Self { quantity, picks })
        };
        named.chain(all).filter_map(pair).collect()
    }

    fn picks(words: [&str; 2], model: &Model) -> Option<[Pick; 2]> {
        let selectors = Selector::all(&words, model).ok()?;
        let pick = |(word, selector): (&str, Selector)| Pick {
            word: word.into(),
            codes: model
                .fields()
                .filter(|&field| selector.takes(model, field))
                .map(|field| model[field].pdg)
                .collect(),
            rank: if let Selector::Ranked(_, rank) = selector { Some(rank) } else { None },
            is_name: matches!(selector, Selector::Named(_)),
        };
        words.into_iter().zip(selectors).map(pick).collect_array()
    }

    /// Such as `dphi_e+_mu-`.
    pub fn name(&self) -> String {
        format!(
            "{}_{}_{}",
            QUANTITIES[self.quantity as usize].0, self.picks[0].word, self.picks[1].word
        )
    }

    /// What it is of, in words.
    pub fn subject(&self) -> String {
        format!("{} and {}", self.picks[0].word, self.picks[1].word)
    }

    /// The value of each such pair among some legs in falling p_T.
    pub(super) fn values(&self, legs: &[Leg]) -> Vec<f64> {
        let [first, second] = self.picks.each_ref().map(|pick| {
            let takes = |leg: &Leg| {
                pick.codes.contains(&leg.tag.code) && (pick.is_name || !leg.tag.is_decayed)
            };
            let places = legs.iter().positions(takes);
            places
                .skip(pick.rank.unwrap_or(0))
                .take(pick.rank.map_or(legs.len(), |_| 1))
                .collect_vec()
        });
        let is_pair = |a, b| first.contains(&a) && second.contains(&b);
        let pairs =
            (0..legs.len()).tuple_combinations().filter(|&(a, b)| is_pair(a, b) || is_pair(b, a));
        let value = |(a, b): (usize, usize)| {
            let sum = std::array::from_fn(|mu| legs[a].momentum[mu] + legs[b].momentum[mu]);
            match self.quantity {
                Quantity::M => dot(&sum, &sum).max(0.0).sqrt(),
                Quantity::Pt => sum[1].hypot(sum[2]),
                Quantity::Dphi => legs[a].azimuth_from(&legs[b]),
            }
        };
        pairs.map(value).collect()
    }
}
