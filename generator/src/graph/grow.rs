//! Grows the graph from the legs: each set of legs gets the currents that the vertices make of
//! the currents of its parts, as far as the fermion lines, the color order and the coupling orders
//! allow.

use cfqcd_models::{Color, Field, Orders, Structure};
use itertools::{Itertools, iproduct};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::currents::{Current, Graph, Junction};
use super::sketch::Sketch;
use crate::flow::{Cycles, Pairing};
use crate::legs::LegSet;

/// Which diagrams a graph holds.
#[derive(Clone, Copy)]
pub(crate) enum ColorOrder {
    /// All, whatever their colors.
    Any,
    /// Those of a color flow.
    Flow(Cycles),
    /// Those of a primitive amplitude, whose color factor holds the Abelian gluons.
    Primitive(Cycles),
}

/// A vertex that some fields can leave.
struct Fit {
    vertex: usize,
    places: [u8; 3],
    /// The field that comes in.
    field: Field,
}

/// The vertices of a theory, by the fields that leave them.
pub(crate) struct Grower<'a> {
    sketch: &'a Sketch,
    fits: FxHashMap<[Option<Field>; 3], Vec<Fit>>,
    has_quartics: bool,
}

impl<'a> Grower<'a> {
    pub fn new(sketch: &'a Sketch) -> Self {
        let (mut fits, mut has_quartics) = (FxHashMap::<_, Vec<Fit>>::default(), false);
        for (number, vertex) in sketch.theory.vertices.iter().enumerate() {
            let size = vertex.fields.len();
            if !sketch.can_have(vertex) {
                continue;
            }
            has_quartics |= size == 4;
            // A vertex is symmetric in its like fields, so one of their orders stands for all.
            let fields =
                |places: &Vec<usize>| places.iter().map(|&p| vertex.fields[p]).collect_vec();
            for places in (0..size).permutations(size).unique_by(fields) {
                let (last, places) = (places[size - 1], &places[..size - 1]);
                let key = std::array::from_fn(|part| Some(vertex.fields[*places.get(part)?]));
                fits.entry(key).or_default().push(Fit {
                    vertex: number,
                    places: std::array::from_fn(|part| places.get(part).map_or(0, |&p| p as u8)),
                    field: sketch.theory[vertex.fields[last]].anti,
                });
            }
        }
        Self { sketch, fits, has_quartics }
    }

    /// The graph of the diagrams with these fermion lines and this color order.
    pub fn grow(&self, pairing: &Pairing, order: ColorOrder) -> Graph {
        let Sketch { theory, legs, orders, channels, .. } = self.sketch;
        let graph = Graph {
            pairing: *pairing,
            legs: legs.len(),
            graph: DiGraph::default(),
            by_set: vec![0..0; 1 << legs.len()],
            anti: theory.species.iter().map(|species| species.anti).collect(),
            orders: orders.clone(),
            required: channels.alternatives(),
        };
        let mut growth = Growth { grower: self, order, graph };
        (1..LegSet::first(legs.len()).0).for_each(|set| growth.add_set(LegSet(set)));
        growth.graph
    }
}

struct Growth<'a> {
    grower: &'a Grower<'a>,
    order: ColorOrder,
    graph: Graph,
}

impl Growth<'_> {
    /// See [`Cycles::exits`].
    fn exits(&self, set: LegSet) -> LegSet {
        match self.order {
            ColorOrder::Any => LegSet::default(),
            ColorOrder::Flow(cycles) | ColorOrder::Primitive(cycles) => cycles.exits(set),
        }
    }

    fn add_set(&mut self, set: LegSet) {
        let (exits, open) = (self.exits(set).len(), self.graph.pairing.open(set).len());
        if exits > 1 || open > 1 {
            return;
        }
        let start = self.graph.graph.node_count() as u32;
        self.graph.by_set[set.index()] = start..start;
        let colored = exits == 1;
        if set.len() == 1 {
            let field = self.grower.sketch.legs[set.lowest()];
            let abelian_ends = self.is_abelian(field, colored).into();
            let orders = Orders { abelian_ends, ..Orders::default() };
            self.current(Current { legs: set, field, orders, colored, found: 0 });
        }
        for (mut a, mut b) in set.halves() {
            if self.graph.currents_of(a).next().is_none() {
                continue;
            }
            if self.grower.has_quartics && !colored && open == 0 {
                for (b, c) in b.halves() {
                    let [a, b, c] = [a, b, c].map(|part| self.graph.currents_of(part));
                    iproduct!(a, b, c).for_each(|(a, b, c)| self.join(set, colored, &[a, b, c]));
                }
            }
            if self.graph.currents_of(b).next().is_none() {
                continue;
            }
            if (self.exits(a) & b).is_empty() && !(self.exits(b) & a).is_empty() {
                (a, b) = (b, a);
            }
            let pairs = iproduct!(self.graph.currents_of(a), self.graph.currents_of(b));
            pairs.for_each(|(a, b)| self.join(set, colored, &[a, b]));
        }
    }

    /// Adds a junction for each vertex that these currents can leave.
    fn join(&mut self, legs: LegSet, colored: bool, parts: &[NodeIndex]) {
        let Grower { sketch, fits, .. } = self.grower;
        let key = std::array::from_fn(|part| Some(self.graph[*parts.get(part)?].field));
        let Some(fits) = fits.get(&key) else {
            return;
        };
        let below =
            parts.iter().fold(Orders::default(), |sum, &part| sum + self.graph[part].orders);
        let is_abelian =
            |&part: &NodeIndex| self.is_abelian(self.graph[part].field, self.graph[part].colored);
        let found = parts.iter().fold(0, |all, &part| all | self.graph[part].found);
        let has_abelian_part = parts.iter().any(is_abelian);
        for &Fit { vertex, places, field } in fits {
            let rule = &sketch.theory.vertices[vertex];
            let mut orders = below + rule.orders;
            let has_abelian = has_abelian_part || self.is_abelian(field, colored);
            orders.abelian_ends += u8::from(has_abelian && rule.structure == Structure::QuarkGluon);
            let takes_abelian =
                matches!(self.order, ColorOrder::Flow(_)) && rule.structure != Structure::Gluons;
            let takes_color = sketch.theory[field].color != Color::Singlet;
            let fits_colors = (takes_abelian || !has_abelian) && (takes_color || !colored);
            // The current of all legs but one is that leg, and has no propagator.
            let may_exist = sketch.theory[field].propagates || legs.len() + 1 == self.graph.legs;
            let channel = sketch.s_channel(legs, field);
            let is_allowed = channel.is_none_or(|it| !sketch.channels.forbidden.contains(&it));
            if fits_colors && may_exist && is_allowed && sketch.admits(orders, legs.len() - 1) {
                let found = found | channel.map_or(0, |it| sketch.channels.bit(it));
                let current = self.current(Current { legs, field, orders, colored, found });
                let count = parts.len();
                let parts = std::array::from_fn(|part| parts[part.min(count - 1)]);
                self.graph.add_junction(current, &Junction { vertex, places, parts, count });
            }
        }
    }

    fn is_abelian(&self, field: Field, colored: bool) -> bool {
        let is_gluon = self.grower.sketch.theory[field].color == Color::Octet;
        is_gluon && !colored && !matches!(self.order, ColorOrder::Any)
    }

    /// Finds or adds a current of the set that is being grown.
    fn current(&mut self, current: Current) -> NodeIndex {
        let known = self.graph.currents_of(current.legs).find(|&node| self.graph[node] == current);
        known.unwrap_or_else(|| {
            self.graph.by_set[current.legs.index()].end += 1;
            self.graph.graph.add_node(current)
        })
    }
}
