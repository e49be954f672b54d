//! Finds which orders, vertices and fermion lines a process has, from its graphs without colors.

use std::collections::BTreeSet;

use cfqcd_models::Field;
use itertools::Itertools;

use super::laws::Laws;
use super::restrictions::Restrictions;
use crate::flow::Pairing;
use crate::graph::{ColorOrder, FermionLine, Grower, Sketch};
use crate::legs::{LegSet, Sides};
use crate::model::Model;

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
            let grower = Grower::new(&sketch);
            let (mut orders, mut vertices, mut pairings) =
                (BTreeSet::new(), BTreeSet::new(), Vec::new());
            for pairing in sketch.pairings(LegSet::first(sketch.legs.len())) {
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

/// The model's theory for some outgoing legs, still without orders.
pub(super) fn sketch(model: &Model, legs: Vec<Field>, restrictions: &Restrictions) -> Sketch {
    let mut theory = model.theory().clone();
    for field in legs.iter().flat_map(|&field| [field, model[field].anti]) {
        theory.species[field.index()].wide &= model.has_given_width(field);
    }
    for field in restrictions.excluded.iter().flat_map(|&field| [field, model[field].anti]) {
        theory.species[field.index()].propagates = false;
    }
    Sketch { theory, legs, orders: Vec::new() }
}

/// The restrictions that give every process among these choices of legs the lowest orders that
/// any of them has, or `None` if none has a diagram.
pub(super) fn shared_restrictions(
    model: &Model,
    sides: Sides,
    choices: &[&[Field]],
    restrictions: &Restrictions,
) -> Option<Restrictions> {
    // The diagrams depend only on which fields flow out.
    let mut contents = BTreeSet::from([Vec::new()]);
    for (leg, choice) in choices.iter().enumerate() {
        let fields = choice.iter().map(|&field| sides.crossed(model, leg, field));
        let grown = contents.iter().cartesian_product(fields);
        contents =
            grown.map(|(legs, field)| legs.iter().copied().merge([field]).collect()).collect();
    }
    let laws = Laws::of(model);
    contents.retain(|legs| laws.allow(legs));
    let mut tries = restrictions
        .candidates(choices.len())
        .into_iter()
        .filter_map(|orders| Some(restrictions.at_weight_of(*orders.first()?, choices.len())));
    tries.find(|tried| {
        contents.iter().any(|legs| Survey::new(sketch(model, legs.clone(), tried), tried).is_some())
    })
}
