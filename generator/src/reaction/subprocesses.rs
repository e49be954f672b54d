//! The processes that a line with labels stands for.

use itertools::Itertools;

use super::laws::Laws;
use super::notation::ProcessLine;
use crate::theory::{Color, Field};

impl ProcessLine {
    /// The legs of each subprocess that keeps the conservation laws, once for each final state.
    /// Legs of one label ascend, from the gluon on.
    pub fn candidates(&self) -> Vec<Vec<Field>> {
        let (model, (beams, finals)) = (self.model(), self.legs().split_at(2));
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
