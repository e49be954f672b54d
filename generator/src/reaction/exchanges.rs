//! The propagators of a process, for a phase space to follow.

use cfqcd_models::Field;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::definition::Reaction;
use crate::graph::{ColorOrder, Grower};
use crate::legs::LegSet;

/// A leg or a propagator of some diagram, whatever its colors and orders.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exchange {
    /// The legs that it turns into. The first leg is never among them.
    pub legs: LegSet,
    /// The field of the model that flows toward those legs.
    pub field: Field,
    /// Its mass, in GeV.
    pub mass: f64,
    /// The width that it has in this process.
    pub width: f64,
    /// Whether a chain decays it, so that every diagram has it.
    pub is_decayed: bool,
    /// Whether `$` makes it zero near its mass.
    pub is_vetoed: bool,
    /// For each vertex that it can end in, the numbers of the exchanges that leave it.
    pub vertices: Vec<Vec<usize>>,
}

impl Reaction {
    /// Its graph of currents without colors, each exchange after those that it turns into. The
    /// last one is the first leg.
    #[doc(hidden)]
    pub fn exchanges(&self) -> Vec<Exchange> {
        if self.1.is_some() {
            return self.exchanges_of_chain();
        }
        let (reduced, model) = (&self.0.reduced, self.model());
        let (grower, mut found) =
            (Grower::new(&reduced.sketch), FxHashMap::<_, Vec<Vec<_>>>::default());
        for pairing in &self.0.pairings {
            let graph = grower.grow(pairing, ColorOrder::Any);
            let key = |current| (graph[current].legs, graph[current].field);
            for current in graph.below(graph.roots(0).map(|(root, _)| root)) {
                let vertices = graph
                    .junctions(current)
                    .map(|junction| junction.parts().iter().copied().map(key).collect());
                found.entry(key(current)).or_default().extend(vertices);
            }
        }
        let keys = found.keys().copied().sorted().collect_vec();
        let exchange = |key: &(LegSet, Field)| {
            let number = |part: &_| keys.partition_point(|known| known < part);
            let field = reduced.fields[key.1.index()];
            Exchange {
                legs: key.0,
                field,
                mass: model.mass_of(field),
                width: if reduced.sketch.theory[key.1].wide { model.width_of(field) } else { 0.0 },
                is_decayed: false,
                is_vetoed: reduced.sketch.is_vetoed(key.0, key.1),
                vertices: found[key]
                    .iter()
                    .map(|parts| parts.iter().map(number).collect())
                    .unique()
                    .collect(),
            }
        };
        keys.iter().map(exchange).collect()
    }

    /// Those of each part in turn. A decayed leg is the last exchange of its decay.
    fn exchanges_of_chain(&self) -> Vec<Exchange> {
        let (mut all, mut mothers) = (Vec::<Exchange>::new(), Vec::new());
        for part in self.parts() {
            let mut numbers = Vec::new();
            for mut exchange in part.reaction.exchanges() {
                if let Some(decay) =
                    part.decays[exchange.legs.lowest()].filter(|_| exchange.legs.len() == 1)
                {
                    numbers.push(mothers[decay]);
                    continue;
                }
                exchange.legs =
                    exchange.legs.iter().flat_map(|leg| part.spans[leg].iter()).collect();
                exchange
                    .vertices
                    .iter_mut()
                    .flatten()
                    .for_each(|number| *number = numbers[*number]);
                numbers.push(all.len());
                all.push(exchange);
            }
            mothers.push(all.len() - 1);
            all[mothers[mothers.len() - 1]].is_decayed = part.mother().is_some();
        }
        all
    }
}
