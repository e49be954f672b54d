//! What follows the legs in a process line: `QED=2`, `QCD==0`, `/ a z`, `$$ z`.

use std::fmt;

use cfqcd_formats::text::excerpt;
use cfqcd_models::{Field, Orders, names};
use itertools::Itertools;

use crate::error::{Error, Result};
use crate::graph::SChannels;
use crate::legs::Sides;
use crate::model::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Order {
    Qcd,
    Qed,
    Hig,
    /// QCD + 2 QED + 2 HIG.
    Weighted,
}

const ORDERS: [(&str, Order); 4] =
    [("qcd", Order::Qcd), ("qed", Order::Qed), ("hig", Order::Hig), ("weighted", Order::Weighted)];

/// Each comparison, before those that it starts with, and its word in a file name.
const COMPARISONS: [(&str, &str); 6] =
    [("==", "eq"), ("<=", ""), (">=", "ge"), ("=", ""), ("<", "lt"), (">", "gt")];

/// A condition on one order of a diagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bound {
    order: Order,
    /// One of [`COMPARISONS`]. As in MadGraph, `=` means at most.
    comparison: usize,
    value: usize,
}

impl Bound {
    fn holds(self, orders: Orders, couplings: usize) -> bool {
        let found = match self.order {
            Order::Qcd => orders.qcd(couplings),
            Order::Qed => orders.qed.into(),
            Order::Hig => orders.hig.into(),
            Order::Weighted => weight(orders, couplings),
        };
        match COMPARISONS[self.comparison].0 {
            "==" => found == self.value,
            ">=" => found >= self.value,
            ">" => found > self.value,
            "<" => found < self.value,
            _ => found <= self.value,
        }
    }

    /// Reads a bound at the start of a text, and gives the rest.
    fn read(text: &str) -> Result<Option<(Self, &str)>> {
        let named = ORDERS
            .iter()
            .find_map(|&(name, order)| Some((order, text.strip_prefix(name)?.trim_start())));
        let Some((order, rest)) = named else {
            return Ok(None);
        };
        if rest.starts_with('^') {
            let why = "squared orders are not supported: restrict the amplitude, as in QED==2";
            return Err(Error::Process(why.into()));
        }
        let Some(comparison) = COMPARISONS.iter().position(|(sign, _)| rest.starts_with(sign))
        else {
            return Ok(None);
        };
        let number = rest[COMPARISONS[comparison].0.len()..].trim_start();
        let (digits, rest) = number
            .split_at(number.find([' ', '/', '@', ',', '$', '[', ')']).unwrap_or(number.len()));
        let value = digits.parse().map_err(|_| {
            Error::Process(format!(
                "an order is a whole number from 0 on, as in QED=2, not {}",
                excerpt(digits)
            ))
        })?;
        Ok(Some((Self { order, comparison, value }, rest)))
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = ORDERS[self.order as usize].0.to_uppercase();
        write!(f, "{name}{}{}", COMPARISONS[self.comparison].0, self.value)
    }
}

/// MadGraph's `WEIGHTED`.
fn weight(orders: Orders, couplings: usize) -> usize {
    couplings + usize::from(orders.qed + orders.hig)
}

/// Which diagrams of a process are taken. By default they are those of the lowest
/// QCD + 2 QED + 2 HIG.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Restrictions {
    pub(super) bounds: Vec<Bound>,
    /// The fields that no propagator may have, nor their antiparticles.
    pub(super) excluded: Vec<Field>,
    /// The lowest weight among several processes, which then holds for each.
    pub(super) common_weight: Option<usize>,
    pub(super) channels: SChannels,
    /// Whether all orders are taken if none is named. As in MadGraph, they are for a decay that
    /// stands alone.
    pub(super) takes_all_orders: bool,
}

impl Restrictions {
    /// Takes the orders out of a lower-case line, and gives the rest.
    pub(super) fn take_orders(&mut self, line: &str) -> Result<String> {
        let (mut kept, mut rest) = (String::new(), line);
        while let Some(next) = rest.chars().next() {
            let starts_word = !kept.ends_with(|c: char| c.is_alphanumeric());
            match starts_word.then(|| Bound::read(rest)).transpose()?.flatten() {
                Some((bound, after)) => {
                    self.bounds.push(bound);
                    rest = after;
                }
                None => {
                    kept.push(next);
                    rest = &rest[next.len_utf8()..];
                }
            }
        }
        match kept.split_once(['=', '<']) {
            Some((before, _)) => Err(Error::Process(format!(
                "unknown order {}: the orders are QCD, QED and HIG, as in QED=2 or QED==2",
                excerpt(&before.split_whitespace().next_back().unwrap_or_default().to_uppercase())
            ))),
            None => Ok(kept),
        }
    }

    /// The sets of orders to try in turn for a process of this many legs, until one has diagrams.
    /// A diagram has at most one vertex of the order HIG.
    pub(super) fn candidates(&self, legs: usize) -> Vec<Vec<Orders>> {
        let couplings = legs - 2;
        let all = (0..=1).flat_map(|hig| {
            (0..=couplings as u8 - hig).map(move |qed| Orders { qed, hig, abelian_ends: 0 })
        });
        let all =
            all.filter(|&orders| self.bounds.iter().all(|bound| bound.holds(orders, couplings)));
        if !self.bounds.is_empty() || self.takes_all_orders {
            return vec![all.collect()];
        }
        let by_weight =
            all.into_group_map_by(|&orders| weight(orders, couplings)).into_iter().sorted();
        let allowed = by_weight
            .filter(|(weight, _)| self.common_weight.is_none_or(|common| *weight == common));
        allowed.map(|(_, orders)| orders).collect()
    }

    /// The same, with the weight of these orders for every process that has no orders of its own.
    pub(super) fn at_weight_of(&self, orders: Orders, legs: usize) -> Self {
        Self { common_weight: Some(weight(orders, legs - 2)), ..self.clone() }
    }

    /// The same, but without orders of their own they take all weights up to that of these.
    pub(super) fn up_to(&self, orders: Orders, legs: usize) -> Self {
        let at_most =
            Bound { order: Order::Weighted, comparison: 1, value: weight(orders, legs - 2) };
        let bounds = if self.bounds.is_empty() && !self.takes_all_orders {
            vec![at_most]
        } else {
            self.bounds.clone()
        };
        Self { bounds, ..self.clone() }
    }

    pub(super) fn without_orders(&self) -> Self {
        Self { excluded: self.excluded.clone(), channels: self.channels.clone(), ..Self::default() }
    }

    /// Whether they say no more than `QED=0`, which names no other diagrams among partons.
    pub fn is_plain_qcd(&self) -> bool {
        let is_no_qed = |bound: &Bound| bound.to_string() == "QED=0";
        self.excluded.is_empty() && self.channels.is_empty() && self.bounds.iter().all(is_no_qed)
    }

    /// The line of some legs with these restrictions.
    pub(super) fn spell(&self, model: &Model, sides: Sides, names: &[String]) -> String {
        let list = |fields: &Vec<Field>| fields.iter().map(|&field| &model[field].name).join(" ");
        let required = self.channels.required.iter().map(list).join(" | ");
        let arrow = if required.is_empty() { " > ".into() } else { format!(" > {required} > ") };
        let exclusions =
            self.exclusions().map(|(sign, _, fields)| format!("{sign} {}", list(fields)));
        let bounds = self.bounds.iter().map(Bound::to_string);
        std::iter::once(sides.spell(names, " ", &arrow)).chain(exclusions).chain(bounds).join(" ")
    }

    /// As in a file name: `_qed2`, `_qedeq2`, `_no_a_z`, `_via_z`.
    pub(super) fn short(&self, model: &Model) -> String {
        let bound = |b: &Bound| {
            format!("_{}{}{}", ORDERS[b.order as usize].0, COMPARISONS[b.comparison].1, b.value)
        };
        let required = self.channels.required.iter().map(|fields| ("", "via", fields));
        let lists = required.chain(self.exclusions()).map(|(_, word, fields)| {
            format!(
                "_{word}_{}",
                fields.iter().map(|&field| names::short(&model[field].name)).format("_")
            )
        });
        self.bounds.iter().map(bound).chain(lists).collect()
    }

    /// The lists that are not empty, each with its sign in a line and its word in a file name.
    fn exclusions(&self) -> impl Iterator<Item = (&str, &str, &Vec<Field>)> {
        let SChannels { vetoed, forbidden, .. } = &self.channels;
        let all = [("/", "no", &self.excluded), ("$", "veto", vetoed), ("$$", "nos", forbidden)];
        all.into_iter().filter(|list| !list.2.is_empty())
    }
}
