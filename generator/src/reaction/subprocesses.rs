//! The processes that a line with labels stands for.

use cfqcd_models::{Color, Field};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::definition::Reaction;
use super::laws::Laws;
use super::notation::ProcessLine;
use crate::error::Result;

impl ProcessLine {
    /// The legs of each subprocess that has diagrams, with a crossing of it. Crossings share one.
    pub fn subprocesses(&self) -> Result<Vec<(Vec<Field>, Reaction)>> {
        let (model, restrictions) = (self.model(), self.shared_restrictions()?);
        let mut known = FxHashMap::default();
        let found = self.candidates().into_iter().filter_map(|legs| {
            let content = self.sides().flowing_out(model, &legs).into_iter().sorted().collect_vec();
            let crossing = known
                .entry(content)
                .or_insert_with(|| Reaction::with_diagrams(model, &legs, &restrictions));
            Some((legs, crossing.clone()?))
        });
        Ok(found.collect())
    }

    /// The legs of each subprocess that keeps the conservation laws, once for each final state.
    /// Legs of one label ascend, from the gluon on.
    pub fn candidates(&self) -> Vec<Vec<Field>> {
        let (model, (beams, finals)) = (self.model(), self.sides().split(self.legs()));
        let laws = Laws::of(model);
        let pairs =
            beams[0].fields.iter().cartesian_product(&beams[1].fields).map(|(&a, &b)| [a, b]);
        let pairs = pairs.into_group_map_by(|pair| laws.numbers(pair));

        let labels = finals.iter().map(|leg| &leg.fields).unique().collect_vec();
        let shares = labels.iter().map(|&fields| {
            let ascending = fields
                .iter()
                .copied()
                .sorted_by_key(|&field| (model[field].color != Color::Octet, field));
            ascending.combinations_with_replacement(
                finals.iter().filter(|leg| leg.fields == *fields).count(),
            )
        });
        let states = shares.multi_cartesian_product().filter_map(|shares| {
            let mut shares = shares.into_iter().map(Vec::into_iter).collect_vec();
            let state = finals.iter().filter_map(|leg| {
                shares[labels.iter().position(|&fields| *fields == leg.fields)?].next()
            });
            let state = state.collect_vec();
            Some((pairs.get(&laws.numbers(&state))?, state))
        });
        let states = states.unique_by(|(_, state)| state.iter().copied().sorted().collect_vec());
        let legs = states
            .flat_map(|(pairs, state)| pairs.iter().map(move |pair| [&pair[..], &state].concat()));
        legs.collect()
    }
}
