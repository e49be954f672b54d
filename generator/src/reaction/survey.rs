//! Finds which orders, vertices and fermion lines a process has, from its graphs without colors.

use std::collections::BTreeSet;
use std::sync::Arc;

use cfqcd_models::{Counted, Orders};
use itertools::{Itertools, iproduct};

use super::restrictions::Restrictions;
use crate::flow::Pairing;
use crate::graph::{ColorOrder, FermionLine, Graph, Grower, Sketch};
use crate::legs::LegSet;
use crate::model::Model;
use crate::share::Interference;

/// The diagrams of a process, in outline.
pub(super) struct Survey {
    /// In the whole theory of the model, with the orders that occur.
    pub sketch: Sketch,
    pub counted: Arc<Counted>,
    /// The numbers of the vertices that occur.
    pub vertices: Vec<usize>,
    /// The pairings that have diagrams, and their lines.
    pub pairings: Vec<(Pairing, Vec<FermionLine>)>,
    /// The power of g_s, if all diagrams have the same.
    pub power: Option<usize>,
}

/// The weights up to which diagrams are looked for in turn, when the lowest is wanted. A graph
/// grows fast with its weight, so they start in steps of one.
pub(super) fn ceilings(sketch: &Sketch) -> impl Iterator<Item = i16> + use<> {
    let (least, most) = sketch.budget().weights().into_inner();
    let steps = std::iter::successors(Some(least), move |&last| {
        (last < most).then_some(last + 1.max((last - least) / 3))
    });
    steps.map(|weight| weight.clamp(i16::MIN.into(), i16::MAX.into()) as i16)
}

impl Survey {
    /// That of a sketch that still has no orders, if it has diagrams.
    pub fn new(model: &Model, sketch: Sketch, restrictions: &Restrictions) -> Option<Self> {
        match restrictions.common_weight {
            None if restrictions.seeks_lowest() => ceilings(&sketch)
                .find_map(|weight| Self::up_to(model, sketch.clone(), restrictions, weight)),
            weight => Self::up_to(
                model,
                sketch,
                restrictions,
                weight.filter(|_| restrictions.seeks_lowest()).unwrap_or(i16::MAX),
            ),
        }
    }

    /// The same among the diagrams up to a weight.
    pub fn up_to(
        model: &Model,
        mut sketch: Sketch,
        restrictions: &Restrictions,
        weight: i16,
    ) -> Option<Self> {
        let counted = restrictions.counted(model);
        let selection = Selection { model, counted: &counted, restrictions };
        sketch.orders = vec![selection.ceiling(weight)];
        let all = sketch.pairings(LegSet::first(sketch.legs.len()));
        let grower = (!all.is_empty()).then(|| Grower::new(&sketch))?;
        let graphs = all
            .iter()
            .map(|pairing| grower.grow(pairing, ColorOrder::Any))
            .update(|graph| graph.orders.clear());
        let mut graphs = graphs.filter(Graph::has_diagrams).collect_vec();
        let found = graphs
            .iter()
            .flat_map(|graph| graph.roots(0))
            .map(|(_, orders)| orders)
            .filter(|orders| orders.weight <= weight);
        (sketch.orders, sketch.interference) = selection.among(found.collect());
        graphs.iter_mut().for_each(|graph| graph.orders.clone_from(&sketch.orders));
        graphs.retain(|graph| !sketch.orders.is_empty() && graph.has_diagrams());

        let (mut vertices, mut powers) = (BTreeSet::new(), Vec::new());
        for graph in &graphs {
            let mut used = graph.below(graph.roots(0).map(|(root, _)| root));
            used.sort();
            // The power of each current, if it has one alone.
            let mut known = vec![Some(0); graph.currents().count()];
            for current in used {
                let each = graph.junctions(current).map(|junction| {
                    vertices.insert(junction.vertex);
                    let vertex = &sketch.theory.vertices[junction.vertex];
                    let own = vertex
                        .couplings
                        .iter()
                        .flatten()
                        .map(|&slot| counted[slot].power)
                        .all_equal_value();
                    let own = if vertex.structure.is_gauge() { Some(1) } else { own.ok() };
                    junction
                        .parts()
                        .iter()
                        .map(|part| known[part.index()])
                        .chain([own])
                        .sum::<Option<i32>>()
                });
                known[current.index()] =
                    each.reduce(|a, b| a.filter(|_| a == b)).unwrap_or(Some(0));
            }
            powers.extend(graph.roots(0).map(|(root, _)| known[root.index()]));
        }
        let power = powers
            .into_iter()
            .all_equal_value()
            .ok()
            .flatten()
            .and_then(|power| power.try_into().ok());
        let pairings = graphs
            .iter()
            .map(|graph| (graph.pairing, FermionLine::all(graph, &sketch)))
            .collect_vec();
        (!pairings.is_empty()).then(|| Self {
            sketch,
            counted,
            vertices: vertices.into_iter().collect(),
            pairings,
            power,
        })
    }
}

/// What a line and its model ask of the orders of a diagram.
#[derive(Clone, Copy)]
struct Selection<'a> {
    model: &'a Model,
    counted: &'a Counted,
    restrictions: &'a Restrictions,
}

impl Selection<'_> {
    /// The most of each order that a diagram can have. As in MadGraph, that is no more than its square has.
    fn ceiling(self, weight: i16) -> Orders {
        let (model, bounds) = (self.model, &self.restrictions.bounds);
        let most = |order: usize| {
            let named = bounds
                .iter()
                .filter(|bound| bound.number(model) == Some(order))
                .filter_map(|bound| bound.most());
            named.fold(model.orders()[order].most.unwrap_or(i8::MAX).into(), i32::min) as i8
        };
        let counts = std::array::from_fn(|place| {
            self.counted.counting.orders.get(place).map_or(0, |&order| most(order))
        });
        let weight = bounds
            .iter()
            .filter(|bound| bound.is_of_weight())
            .filter_map(|bound| bound.most())
            .fold(weight.into(), i32::min);
        Orders { counts, weight: weight as i16, abelian_ends: 0 }
    }

    /// Those that are taken of the orders that diagrams have, and which of them interfere.
    fn among(self, found: BTreeSet<Orders>) -> (Vec<Orders>, Interference) {
        let (Self { model, counted, restrictions }, ceiling) = (self, self.ceiling(i16::MAX));
        let (squared, plain): (Vec<_>, Vec<_>) =
            restrictions.bounds.iter().partition(|bound| bound.is_squared);
        let mut kept = found.into_iter().collect_vec();
        kept.retain(|&orders| {
            orders.counts.iter().zip(ceiling.counts).all(|(&own, most)| own <= most)
                && plain.iter().all(|bound| bound.allows(bound.count(model, counted, orders)))
        });
        if restrictions.seeks_lowest() {
            kept = kept.into_iter().min_set_by_key(|orders| orders.weight);
        }

        let class = |orders: Orders| {
            squared.iter().map(|bound| bound.count(model, counted, orders)).collect_vec()
        };
        let meet = |a: &[i32], b: &[i32]| {
            squared.iter().zip(a.iter().zip(b)).all(|(bound, (a, b))| bound.allows(a + b))
        };
        let all = kept.iter().copied().map(class).unique().collect_vec();
        let classes = all.iter().filter(|a| all.iter().any(|b| meet(a, b))).collect_vec();
        let number =
            |orders: Orders| Some((orders, classes.iter().position(|&own| *own == class(orders))?));
        let pairs = iproduct!(0..classes.len(), 0..classes.len())
            .filter(|&(a, b)| meet(classes[a], classes[b]));
        let interference = Interference {
            classes: kept.into_iter().filter_map(number).collect(),
            pairs: pairs.map(Into::into).collect(),
        };
        let kept = interference.classes.iter().map(|class| class.0).collect();
        (
            kept,
            if interference.pairs.len() < classes.len().pow(2) {
                interference
            } else {
                Interference::default()
            },
        )
    }
}
