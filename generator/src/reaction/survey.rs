//! Finds which orders, vertices and fermion lines a process has, from its graphs without colors.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::restrictions::Restrictions;
use crate::flow::Pairing;
use crate::graph::{ColorOrder, FermionLine, Grower, Sketch};
use crate::legs::LegSet;

/// The diagrams of a process, in outline.
pub(super) struct Survey {
    /// In the whole theory of the model, with the orders that occur.
    pub sketch: Sketch,
    /// The numbers of the vertices that occur.
    pub vertices: Vec<usize>,
    /// The pairings that have diagrams, and their lines.
    pub pairings: Vec<(Pairing, Vec<FermionLine>)>,
}

impl Survey {
    /// That of the first orders that have diagrams.
    pub fn new(mut sketch: Sketch, restrictions: &Restrictions) -> Option<Self> {
        for orders in restrictions.candidates(sketch.legs.len()) {
            sketch.orders = orders;
            let all = sketch.pairings(LegSet::first(sketch.legs.len()));
            if all.is_empty() {
                continue;
            }
            let grower = Grower::new(&sketch);
            let (mut orders, mut vertices, mut pairings) =
                (BTreeSet::new(), BTreeSet::new(), Vec::new());
            for pairing in all {
                let graph = grower.grow(&pairing, ColorOrder::Any);
                if graph.has_diagrams() {
                    orders.extend(graph.roots(0).map(|(_, orders)| orders));
                    let currents = graph.below(graph.roots(0).map(|(root, _)| root));
                    vertices.extend(
                        currents
                            .into_iter()
                            .flat_map(|c| graph.junctions(c))
                            .map(|j| j.vertex)
                            .dedup(),
                    );
                    pairings.push((pairing, FermionLine::all(&graph, &sketch)));
                }
            }
            if !pairings.is_empty() {
                sketch.orders = orders.into_iter().collect();
                return Some(Self { sketch, vertices: vertices.into_iter().collect(), pairings });
            }
        }
        None
    }
}
