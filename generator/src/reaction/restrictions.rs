//! What follows the legs in a process line: `QED=2`, `QCD==0`, `/ a z`, `$$ z`.

use std::sync::Arc;

use cfqcd_models::{Counted, Field, Orders, names};
use itertools::Itertools;

use super::bound::Bound;
use crate::error::{Error, Result};
use crate::graph::SChannels;
use crate::legs::Sides;
use crate::model::Model;

/// Which diagrams of a process are taken. By default they are those of the lowest weight, which in
/// the built-in models is QCD + 2 QED + 2 HIG.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Restrictions {
    pub(super) bounds: Vec<Bound>,
    /// The fields that no propagator may have, nor their antiparticles.
    pub(super) excluded: Vec<Field>,
    /// The lowest weight among several processes, which then holds for each.
    pub(super) common_weight: Option<i16>,
    pub(super) channels: SChannels,
    /// Whether all orders are taken if none is named. As in MadGraph, they are for a decay that
    /// stands alone.
    pub(super) takes_all_orders: bool,
}

impl Restrictions {
    /// Takes the orders out of a lower-case line, and gives the rest.
    pub(super) fn take_orders(&mut self, line: &str, model: &Model) -> Result<String> {
        let rest = Bound::take(line, model, &mut self.bounds)?;
        self.try_counted(model).map(|_| rest).ok_or_else(|| {
            Error::Process(format!(
                "a process can count {} orders, with QCD, QED and those that its model limits",
                Orders::COUNTS
            ))
        })
    }

    fn try_counted(&self, model: &Model) -> Option<Arc<Counted>> {
        let named = self.bounds.iter().filter_map(|bound| bound.number(model)).collect_vec();
        model.counted(&named, self.seeks_lowest() || self.bounds.iter().any(Bound::is_of_weight))
    }

    /// The theory that has the orders that they ask for.
    pub(super) fn counted(&self, model: &Model) -> Arc<Counted> {
        self.try_counted(model).expect("the number of the orders was checked when they were read")
    }

    /// Whether only the diagrams of the lowest weight are taken.
    pub(super) fn seeks_lowest(&self) -> bool {
        self.bounds.is_empty() && !self.takes_all_orders
    }

    /// Whether some bound is one on the square.
    pub(super) fn is_squared(&self) -> bool {
        self.bounds.iter().any(|bound| bound.is_squared)
    }

    /// The same, with this weight for every process that has no orders of its own.
    pub(super) fn at_weight(&self, weight: i16) -> Self {
        Self { common_weight: Some(weight).filter(|_| self.seeks_lowest()), ..self.clone() }
    }

    /// The same, but without orders of their own they take all weights up to that of these.
    pub(super) fn up_to(&self, orders: Orders) -> Self {
        let bounds = if self.seeks_lowest() {
            vec![Bound::weight_up_to(orders.weight)]
        } else {
            self.bounds.clone()
        };
        Self { bounds, ..self.clone() }
    }

    pub(super) fn without_orders(&self) -> Self {
        Self { excluded: self.excluded.clone(), channels: self.channels.clone(), ..Self::default() }
    }

    pub(super) fn without_channels(&self) -> Self {
        Self { channels: SChannels::default(), ..self.clone() }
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
        let required = self.channels.required.iter().map(|fields| ("", "via", fields));
        let lists = required.chain(self.exclusions()).map(|(_, word, fields)| {
            format!(
                "_{word}_{}",
                fields.iter().map(|&field| names::short(&model[field].name)).format("_")
            )
        });
        self.bounds.iter().map(Bound::short).chain(lists).collect()
    }

    /// The lists that are not empty, each with its sign in a line and its word in a file name.
    fn exclusions(&self) -> impl Iterator<Item = (&str, &str, &Vec<Field>)> {
        let SChannels { vetoed, forbidden, .. } = &self.channels;
        let all = [("/", "no", &self.excluded), ("$", "veto", vetoed), ("$$", "nos", forbidden)];
        all.into_iter().filter(|list| !list.2.is_empty())
    }
}
