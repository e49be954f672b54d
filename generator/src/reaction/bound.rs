//! A condition on one coupling order: `QED=2`, `NP==1`, `QCD^2==2`.

use std::fmt;

use cfqcd_formats::text::excerpt;
use cfqcd_models::{Counted, Orders};
use itertools::Itertools;

use crate::error::{Error, Result};
use crate::model::Model;

/// MadGraph's name for the sum of all orders, each times its hierarchy.
const WEIGHT: &str = "WEIGHTED";

/// MadGraph's other names for orders, and whether they count a square in powers of α.
const ALIASES: [(&str, &str, bool); 3] =
    [("EW", "QED", false), ("aEW", "QED", true), ("aS", "QCD", true)];

/// Each comparison, before those that it starts with, and its word in a file name.
const COMPARISONS: [(&str, &str); 6] =
    [("==", "eq"), ("<=", ""), (">=", "ge"), ("=", ""), ("<", "lt"), (">", "gt")];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bound {
    /// As the model spells it.
    order: String,
    /// Whether it counts in a term of the square, and not in a diagram.
    pub is_squared: bool,
    /// One of [`COMPARISONS`]. As in MadGraph, `=` means at most.
    comparison: usize,
    value: i32,
}

impl Bound {
    pub fn weight_up_to(weight: i16) -> Self {
        Self { order: WEIGHT.into(), is_squared: false, comparison: 1, value: weight.into() }
    }

    /// Takes the bounds out of a lower-case line, and gives the rest.
    pub fn take(line: &str, model: &Model, bounds: &mut Vec<Self>) -> Result<String> {
        let (mut kept, mut rest) = (String::new(), line);
        while let Some(next) = rest.chars().next() {
            let starts_word = !kept.ends_with(|c: char| c.is_alphanumeric());
            match starts_word.then(|| Self::read(rest, model)).transpose()?.flatten() {
                Some((bound, after)) => {
                    bounds.push(bound);
                    rest = after;
                }
                None => {
                    kept.push(next);
                    rest = &rest[next.len_utf8()..];
                }
            }
        }
        let Some((before, _)) = kept.split_once(['=', '<', '^']) else { return Ok(kept) };
        let orders = model.orders();
        let shown = [Orders::QCD, Orders::QED]
            .into_iter()
            .chain(2..orders.len().min(12))
            .map(|order| &*orders[order].name)
            .collect_vec();
        let (last, others) = if shown.len() < orders.len() {
            ("more", &shown[..])
        } else {
            (shown[shown.len() - 1], &shown[..shown.len() - 1])
        };
        Err(Error::Process(format!(
            "unknown order {}: the orders are {} and {last}, as in QED=2, QED==2 or QED^2==2",
            excerpt(&before.split_whitespace().next_back().unwrap_or_default().to_uppercase()),
            others.join(", ")
        )))
    }

    /// Reads a bound at the start of a text, and gives the rest.
    fn read<'a>(text: &'a str, model: &Model) -> Result<Option<(Self, &'a str)>> {
        let (word, rest) = text
            .split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
        let own = model
            .orders()
            .iter()
            .map(|order| &*order.name)
            .chain([WEIGHT])
            .map(|name| (name, name, false));
        let Some((_, order, is_doubled)) =
            own.chain(ALIASES).find(|known| known.0.eq_ignore_ascii_case(word))
        else {
            return Ok(None);
        };
        let (is_squared, rest) =
            rest.trim_start().strip_prefix("^2").map_or((is_doubled, rest), |rest| (true, rest));
        let Some(comparison) =
            COMPARISONS.iter().position(|(sign, _)| rest.trim_start().starts_with(sign))
        else {
            return Ok(None);
        };
        let number = rest.trim_start()[COMPARISONS[comparison].0.len()..].trim_start();
        let (digits, rest) = number
            .split_at(number.find([' ', '/', '@', ',', '$', '[', ')']).unwrap_or(number.len()));
        match digits.parse::<u16>() {
            Ok(value) => Ok(Some((
                Self {
                    order: order.into(),
                    is_squared,
                    comparison,
                    value: i32::from(value) << u8::from(is_doubled),
                },
                rest,
            ))),
            // A particle can have the name of an order, and stand before the arrow.
            Err(_) if model.field(word).is_some() => Ok(None),
            Err(_) => Err(Error::Process(format!(
                "an order is a whole number from 0 on, as in QED=2, not {}",
                excerpt(digits)
            ))),
        }
    }

    /// One on the same order that holds for every diagram.
    pub fn lifted(&self) -> Self {
        Self { order: self.order.clone(), ..Self::weight_up_to(i16::MAX) }
    }

    pub fn is_of_weight(&self) -> bool {
        self.order == WEIGHT
    }

    /// That of its order in a model.
    pub fn number(&self, model: &Model) -> Option<usize> {
        model.orders().iter().position(|order| order.name == self.order)
    }

    /// What it counts of a diagram.
    pub fn count(&self, model: &Model, counted: &Counted, orders: Orders) -> i32 {
        match self.is_of_weight() {
            true => orders.weight.into(),
            false => self
                .number(model)
                .and_then(|order| counted.count(orders, order))
                .unwrap_or(0)
                .into(),
        }
    }

    /// The most that it allows, if there is a most.
    pub fn most(&self) -> Option<i32> {
        match COMPARISONS[self.comparison].0 {
            ">" | ">=" => None,
            sign => Some(self.value - i32::from(sign == "<")),
        }
    }

    pub fn allows(&self, count: i32) -> bool {
        match COMPARISONS[self.comparison].0 {
            "==" => count == self.value,
            ">=" => count >= self.value,
            ">" => count > self.value,
            _ => Some(count) <= self.most(),
        }
    }

    /// As in a file name: `_qed2`, `_qedeq2`, `_npsqeq1`.
    pub fn short(&self) -> String {
        let name = self.order.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        format!(
            "_{name}{}{}{}",
            if self.is_squared { "sq" } else { "" },
            COMPARISONS[self.comparison].1,
            self.value
        )
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}{}{}",
            self.order,
            if self.is_squared { "^2" } else { "" },
            COMPARISONS[self.comparison].0,
            self.value
        )
    }
}

/// Those of a diagram, with a sign after each name: QCD, QED, and the others that are not zero.
pub(super) fn spell_orders(model: &Model, counted: &Counted, orders: Orders, sign: &str) -> String {
    let others =
        (Orders::QCD + 1..counted.counting.orders.len()).filter(|&place| orders.counts[place] != 0);
    let spell = |place: usize| {
        format!(
            "{}{sign}{}",
            model.orders()[counted.counting.orders[place]].name,
            orders.counts[place]
        )
    };
    [Orders::QCD, Orders::QED].into_iter().chain(others).map(spell).join(" ")
}
