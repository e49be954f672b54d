//! The graph, and the ways to read it.

use std::ops::Range;

use cfqcd_models::{Field, MAX_VERTEX, Orders};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef};

use super::marks::Found;
use crate::flow::Pairing;
use crate::legs::LegSet;

/// The most currents that leave a vertex.
pub(super) const MAX_PARTS: usize = MAX_VERTEX - 1;

/// The sum of the trees that turn a field into some legs, at given orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Current {
    pub legs: LegSet,
    /// As flowing toward the legs.
    pub field: Field,
    pub orders: Orders,
    /// Whether a color line leaves it. An octet without one is Abelian.
    pub colored: bool,
    /// The required s-channels among its propagators, its own included.
    pub found: Found,
}

/// One way to make a current: a vertex, and the currents that leave it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Junction {
    /// Its number in the theory.
    pub vertex: usize,
    /// That of its wiring, if the vertex has no usual structure.
    pub wiring: usize,
    /// The place in the vertex of each part.
    pub places: [u8; MAX_PARTS],
    pub(super) parts: [NodeIndex; MAX_PARTS],
    pub(super) count: usize,
}

impl Junction {
    /// The currents that leave it. Two that are colored stand in their color order.
    pub fn parts(&self) -> &[NodeIndex] {
        &self.parts[..self.count]
    }

    /// The place of the current that it makes.
    pub fn open_place(&self) -> usize {
        (0..=self.count).sum::<usize>()
            - self.places[..self.count].iter().map(|&place| usize::from(place)).sum::<usize>()
    }

    /// Whether the parts of a fermion's vertex stand in the cyclic order fermion, boson,
    /// antifermion, as they do in a color flow.
    pub fn follows_line(&self) -> bool {
        (self.places[0] + 2) % 3 == self.places[1]
    }
}

/// The edge from a current to one part of one of its junctions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    vertex: u32,
    wiring: u32,
    place: u8,
    /// How many more parts the junction has.
    following: u8,
}

/// The currents of every set of legs but the empty and the full one.
pub(crate) struct Graph {
    pub pairing: Pairing,
    pub legs: usize,
    /// Whether it is that of a primitive amplitude, in which a quark has two sides, as a gluon does.
    pub is_primitive: bool,

    pub(super) graph: DiGraph<Current, Edge>,
    /// The currents of each set, by its bits.
    pub(super) by_set: Vec<Range<u32>>,
    /// The antiparticle of each field.
    pub(super) anti: Vec<Field>,
    /// The coupling orders that a diagram may have; none for any.
    pub orders: Vec<Orders>,
    /// A diagram has all s-channels of one of these.
    pub(super) required: Vec<Found>,
}

impl Graph {
    /// Every current, after those that it is made of.
    pub fn currents(&self) -> impl Iterator<Item = NodeIndex> + use<> {
        self.graph.node_indices()
    }

    pub fn currents_of(&self, set: LegSet) -> impl Iterator<Item = NodeIndex> + Clone + use<> {
        self.by_set[set.index()].clone().map(NodeIndex::from)
    }

    /// The ways to make a current; none for a leg.
    pub fn junctions(&self, current: NodeIndex) -> impl Iterator<Item = Junction> + '_ {
        let mut edges = self.graph.edges(current);
        std::iter::from_fn(move || {
            let (parts, places) = Default::default();
            let mut junction = Junction { vertex: 0, wiring: 0, parts, places, count: 0 };
            loop {
                let edge = edges.next()?;
                let &Edge { vertex, wiring, place, following } = edge.weight();
                (junction.parts[junction.count], junction.places[junction.count]) =
                    (edge.target(), place);
                (junction.vertex, junction.wiring) = (vertex as usize, wiring as usize);
                junction.count += 1;
                if following == 0 {
                    return Some(junction);
                }
            }
        })
    }

    /// The currents of all other legs that make whole diagrams with this one, and their orders.
    pub fn complements(
        &self,
        current: NodeIndex,
    ) -> impl Iterator<Item = (NodeIndex, Orders)> + '_ {
        let Current { legs, field, orders, found, .. } = self[current];
        let others = self.currents_of(LegSet::first(self.legs) - legs);
        let others = others.filter(move |&other| self[other].field == self.anti[field.index()]);
        let others = others.filter(move |&other| {
            self.required.iter().any(|wanted| wanted & !(found | self[other].found) == 0)
        });
        let totals = others.map(move |other| (other, orders + self[other].orders));
        totals
            .filter(|(_, total)| self.orders.is_empty() || self.orders.contains(&total.couplings()))
    }

    /// The currents that make whole diagrams with a leg, and the orders of those.
    pub fn roots(&self, leg: usize) -> impl Iterator<Item = (NodeIndex, Orders)> + '_ {
        self.currents_of(LegSet::single(leg)).flat_map(|current| self.complements(current))
    }

    /// Whether there is any diagram.
    pub fn has_diagrams(&self) -> bool {
        self.roots(0).next().is_some()
    }

    /// The currents below some roots, and those.
    pub fn below(&self, roots: impl Iterator<Item = NodeIndex>) -> Vec<NodeIndex> {
        let mut walk = Dfs::empty(&self.graph);
        walk.stack.extend(roots);
        std::iter::from_fn(|| walk.next(&self.graph)).collect()
    }

    /// The leg whose fermion line a current continues.
    pub fn open_leg(&self, current: NodeIndex) -> Option<usize> {
        self.pairing.open(self[current].legs).iter().next()
    }

    /// Whether that leg is the row of its line: the fermion.
    pub fn is_row(&self, current: NodeIndex) -> bool {
        self.open_leg(current).is_some_and(|leg| self.pairing.fermions().contains(leg))
    }

    /// The number of its edges, as a measure of the work that it takes.
    pub fn size(&self) -> usize {
        self.graph.edge_count()
    }

    pub(super) fn add_junction(&mut self, current: NodeIndex, junction: &Junction) {
        // The edge that is added last is read first.
        for (following, part) in (0..).zip((0..junction.count).rev()) {
            let (vertex, wiring, place) =
                (junction.vertex as u32, junction.wiring as u32, junction.places[part]);
            self.graph.add_edge(
                current,
                junction.parts[part],
                Edge { vertex, wiring, place, following },
            );
        }
    }
}

impl std::ops::Index<NodeIndex> for Graph {
    type Output = Current;

    fn index(&self, current: NodeIndex) -> &Current {
        &self.graph[current]
    }
}
