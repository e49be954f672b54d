//! Grows the graph from the legs: each set of legs gets the currents that the vertices make of
//! the currents of its parts, as far as the fermion lines, the color order and the coupling orders
//! allow.

use cfqcd_models::{Color, Field, MAX_VERTEX, NO_PLACE, Orders, Structure, Vertex, Wiring};
use itertools::iproduct;
use petgraph::graph::{DiGraph, NodeIndex};

use super::budget::Budget;
use super::currents::{Current, Graph, Junction};
use super::fits::{Fit, Fits, places};
use super::sketch::Sketch;
use crate::flow::{Cycles, Pairing};
use crate::legs::LegSet;

/// Which diagrams a graph holds.
#[derive(Clone, Copy)]
pub(crate) enum ColorOrder {
    /// All, whatever their colors.
    Any,
    /// Those of a color flow. What follows an antitriplet in the cycles does not count.
    Flow(Cycles),
    /// Those of a primitive amplitude, whose color factor holds the Abelian gluons.
    Primitive(Cycles),
}

/// What all graphs of a process have in common.
pub(crate) struct Grower<'a> {
    sketch: &'a Sketch,
    budget: Budget<'a>,
    fits: Fits,
}

impl<'a> Grower<'a> {
    pub fn new(sketch: &'a Sketch) -> Self {
        let budget = sketch.budget();
        Self { sketch, fits: Fits::new(&sketch.theory, |vertex| budget.can_have(vertex)), budget }
    }

    /// The graph of the diagrams with these fermion lines and this color order.
    pub fn grow(&self, pairing: &Pairing, order: ColorOrder) -> Graph {
        let Sketch { theory, legs, orders, channels, .. } = self.sketch;
        let graph = Graph {
            pairing: *pairing,
            legs: legs.len(),
            is_primitive: matches!(order, ColorOrder::Primitive(_)),
            graph: DiGraph::default(),
            by_set: vec![0..0; 1 << legs.len()],
            anti: theory.species.iter().map(|species| species.anti).collect(),
            orders: orders.clone(),
            required: channels.alternatives(),
        };
        let order = match order {
            ColorOrder::Flow(cycles) => ColorOrder::Flow(
                cycles.cut_after(self.sketch.legs_that(|leg| leg.color == Color::Antitriplet)),
            ),
            other => other,
        };
        let mut growth =
            Growth { grower: self, order, graph, set: LegSet::default(), lines: [false; 2] };
        (1..LegSet::first(legs.len()).0).for_each(|set| growth.add_set(LegSet(set)));
        growth.graph
    }
}

struct Growth<'a> {
    grower: &'a Grower<'a>,
    order: ColorOrder,
    graph: Graph,
    /// The set that is being grown, and whether a color and an anticolor leave it.
    set: LegSet,
    lines: [bool; 2],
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
        let (colors, open) = (self.exits(set).len(), self.graph.pairing.open(set).len());
        if colors > 1 || open > 1 {
            return;
        }
        let anticolors = self.exits(LegSet::first(self.graph.legs) - set).len();
        if anticolors > 1 {
            return;
        }
        let (start, colored, fits) =
            (self.graph.graph.node_count() as u32, colors + anticolors > 0, &self.grower.fits);
        (self.set, self.lines, self.graph.by_set[set.index()]) =
            (set, [colors > 0, anticolors > 0], start..start);
        if set.len() == 1 {
            let field = self.grower.sketch.legs[set.lowest()];
            let orders = Orders {
                abelian_ends: self.is_abelian(field, colored).into(),
                ..Orders::default()
            };
            self.current(Current { legs: set, field, orders, colored, found: 0 });
        }
        let may_be_large = fits.most_parts > 2
            && (fits.large_can_have[0] || !colored)
            && (fits.large_can_have[1] || open == 0);
        for (mut a, mut b) in set.halves() {
            if self.graph.currents_of(a).next().is_none() {
                continue;
            } else if may_be_large && b.len() > 1 {
                self.join_more(&mut Vec::new(), a, b);
            }
            if self.graph.currents_of(b).next().is_none() {
                continue;
            }
            if (self.exits(a) & b).is_empty() && !(self.exits(b) & a).is_empty() {
                (a, b) = (b, a);
            }
            iproduct!(self.graph.currents_of(a), self.graph.currents_of(b))
                .for_each(|(a, b)| self.join(&[a, b]));
        }
    }

    /// Adds the junctions of more than two parts that start with some `parts` and a current of
    /// `next`, and whose other parts share the `rest`.
    fn join_more(&mut self, parts: &mut Vec<NodeIndex>, next: LegSet, rest: LegSet) {
        let fits = &self.grower.fits;
        for part in self.graph.currents_of(next) {
            parts.push(part);
            let couplings = parts.iter().map(|&part| self.graph[part].legs.len() - 1).sum();
            if fits.is_in_large[self.graph[part].field.index()]
                && self.grower.budget.admits(self.below(parts), couplings)
            {
                for last in self.graph.currents_of(rest).filter(|_| parts.len() > 1) {
                    self.join(&[&parts[..], &[last]].concat());
                }
                for (next, rest) in rest.halves().take(if parts.len() + 2 <= fits.most_parts {
                    usize::MAX
                } else {
                    0
                }) {
                    self.join_more(parts, next, rest);
                }
            }
            parts.pop();
        }
    }

    fn below(&self, parts: &[NodeIndex]) -> Orders {
        parts.iter().fold(Orders::default(), |sum, &part| sum + self.graph[part].orders)
    }

    /// Adds a junction for each way in which these currents can leave a vertex.
    fn join(&mut self, parts: &[NodeIndex]) {
        let (Grower { sketch, fits, budget }, legs, colored) =
            (self.grower, self.set, self.lines != [false; 2]);
        for &Fit { vertex, field } in fits.of(parts.iter().map(|&part| self.graph[part].field)) {
            let rule = &sketch.theory.vertices[vertex];
            let orders = self.below(parts) + rule.orders;
            // The current of all legs but one is that leg, and has no propagator.
            let may_exist = sketch.theory[field].propagates || legs.len() + 1 == self.graph.legs;
            let channel = sketch.s_channel(legs, field);
            let is_allowed = channel.is_none_or(|it| !sketch.channels.forbidden.contains(&it));
            if !(may_exist
                && is_allowed
                && self.fits_colors(field)
                && budget.admits(orders, legs.len() - 1))
            {
                continue;
            }
            let found =
                parts.iter().fold(channel.map_or(0, |it| sketch.channels.bit(it)), |all, &part| {
                    all | self.graph[part].found
                });
            let mut junction = Junction {
                vertex,
                wiring: 0,
                places: places(rule, parts.iter().map(|&part| self.graph[part].field)),
                parts: std::array::from_fn(|part| parts[part.min(parts.len() - 1)]),
                count: parts.len(),
            };
            let usual =
                rule.structure.is_usual().then(|| self.usual_ends(rule, field, parts)).flatten();
            for (wiring, ends) in
                usual.map(|ends| (0, ends)).into_iter().chain(self.wirings(rule, &junction))
            {
                let orders = Orders { abelian_ends: orders.abelian_ends + ends, ..orders };
                let current = self.current(Current { legs, field, orders, colored, found });
                junction.wiring = wiring;
                self.graph.add_junction(current, &junction);
            }
        }
    }

    /// Whether a field has the color lines that leave the set.
    fn fits_colors(&self, field: Field) -> bool {
        let color = self.grower.sketch.theory[field].color;
        match self.order {
            ColorOrder::Any => true,
            ColorOrder::Flow(_) => {
                color.lines() == self.lines || (color, self.lines) == (Color::Octet, [false; 2])
            }
            ColorOrder::Primitive(_) => (color != Color::Singlet) == self.lines[0],
        }
    }

    /// The ends of Abelian gluons that a usual vertex adds, unless it cannot have them. Its colors
    /// can only be joined in one way, and so can its fermions.
    fn usual_ends(&self, vertex: &Vertex, field: Field, parts: &[NodeIndex]) -> Option<u8> {
        let has_abelian = self.is_abelian(field, self.lines != [false; 2])
            || parts
                .iter()
                .any(|&part| self.is_abelian(self.graph[part].field, self.graph[part].colored));
        (!has_abelian || vertex.structure != Structure::Gluons)
            .then_some(u8::from(has_abelian && vertex.structure == Structure::QuarkGluon))
    }

    /// The wirings of any other vertex that join its parts as the graph does, each with its Abelian ends.
    fn wirings(&self, vertex: &Vertex, junction: &Junction) -> Vec<(usize, u8)> {
        if vertex.structure.is_usual() {
            return Vec::new();
        }
        let mut at = [LegSet::default(); MAX_VERTEX];
        at[junction.open_place()] = LegSet::first(self.graph.legs) - self.set;
        junction
            .parts()
            .iter()
            .zip(junction.places)
            .for_each(|(&part, place)| at[usize::from(place)] = self.graph[part].legs);
        let place_of =
            |leg: usize| at.iter().position(|legs| legs.contains(leg)).map(|place| place as u8);
        let is_joined = |&[row, column]: &[u8; 2]| {
            self.graph
                .pairing
                .open(at[usize::from(row)])
                .iter()
                .next()
                .and_then(|leg| place_of(self.graph.pairing.partner(leg)?))
                == Some(column)
        };
        let is_there = |(_, wiring): &(usize, &Wiring)| {
            let has_term =
                wiring.terms.iter().any(|term| vertex.couplings[term.coupling].is_some());
            (has_term || vertex.structure == Structure::Unsupported)
                && wiring.lines.iter().all(is_joined)
        };
        let all = &vertex.tensor.wirings;
        if !matches!(self.order, ColorOrder::Flow(_)) {
            return all
                .iter()
                .enumerate()
                .find(is_there)
                .map(|(number, _)| (number, 0))
                .into_iter()
                .collect();
        }
        let next = std::array::from_fn(|place| {
            let is_octet = vertex
                .fields
                .get(place)
                .is_some_and(|&it| self.grower.sketch.theory[it].color == Color::Octet);
            self.exits(at[place]).iter().next().and_then(place_of).unwrap_or(if is_octet {
                place as u8
            } else {
                NO_PLACE
            })
        });
        let alike = all
            .iter()
            .enumerate()
            .skip(all.partition_point(|it| it.flow.next < next))
            .take_while(|it| it.1.flow.next == next);
        alike.filter(is_there).map(|(number, wiring)| (number, wiring.flow.abelian_ends)).collect()
    }

    fn is_abelian(&self, field: Field, colored: bool) -> bool {
        self.grower.sketch.theory[field].color == Color::Octet
            && !colored
            && matches!(self.order, ColorOrder::Flow(_))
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
