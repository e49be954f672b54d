//! A tree whose edges stand around each node in the order of their color lines.

use petgraph::visit::EdgeRef;

use crate::qcd::{self as diagram, Diagram};
use crate::{FlowClass, Particle, Parton};

/// An edge as seen from one of its nodes. An Abelian gluon has neither line.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub neighbor: usize,
    /// The color line that flows to the neighbor.
    pub leaves: Option<u8>,
    /// The color line that flows from the neighbor.
    pub enters: Option<u8>,
}

#[derive(Clone, Default)]
pub(super) struct Node {
    /// A line that enters by one end leaves by the next, cyclically.
    pub ends: Vec<End>,
    pub is_blob: bool,
}

/// The legs come first, in their order.
pub(super) struct Tree {
    pub nodes: Vec<Node>,
}

impl Tree {
    pub fn of_class(class: &FlowClass) -> Self {
        let particles = class.particles();
        let center = particles.len();
        let edges = particles.iter().enumerate().map(|(leg, &particle)| {
            // A gluon is named by the lines that flow out, even if it comes in.
            let crossed = leg < 2 && particle.parton() != Parton::Gluon;
            (center, leg, if crossed { particle.anti() } else { particle })
        });
        let mut tree = Self::new(center + 1, edges);
        tree.nodes[center].is_blob = true;
        tree
    }

    pub fn of_diagram(diagram: &Diagram) -> Self {
        let graph = diagram.graph();
        let mut spare = graph.node_count();
        let number = |node: &diagram::Node| match *node {
            diagram::Node::Leg(leg) => leg,
            diagram::Node::Vertex => {
                spare -= 1;
                spare
            }
        };
        let numbers: Vec<_> = graph.node_weights().map(number).collect();
        let edges = graph.edge_references().map(|edge| {
            let (from, to) = (edge.source().index(), edge.target().index());
            (numbers[from], numbers[to], *edge.weight())
        });
        Self::new(numbers.len(), edges)
    }

    /// Each edge carries a particle from its first node to its second.
    fn new(count: usize, edges: impl Iterator<Item = (usize, usize, Particle)>) -> Self {
        let mut ends = vec![Vec::new(); count];
        for (from, to, particle) in edges {
            let [color, anticolor] = particle.lines().map(|line| (line > 0).then_some(line));
            ends[from].push(End { neighbor: to, leaves: color, enters: anticolor });
            ends[to].push(End { neighbor: from, leaves: anticolor, enters: color });
        }
        let is_gluon = |end: &End| end.leaves.and(end.enters).is_some();
        let node = |ends: Vec<End>| Node {
            is_blob: ends.len() > 2 && ends.iter().all(is_gluon),
            ends: in_color_order(ends),
        };
        let nodes = ends.into_iter().map(node).collect();
        Self { nodes }
    }

    pub fn is_leg(&self, node: usize) -> bool {
        self.nodes[node].ends.len() == 1
    }

    pub fn legs(&self) -> usize {
        (0..self.nodes.len()).filter(|&n| self.is_leg(n)).count()
    }

    /// Which end of `node` leads to `neighbor`.
    pub fn position(&self, node: usize, neighbor: usize) -> usize {
        let ends = self.nodes[node].ends.iter();
        ends.take_while(|end| end.neighbor != neighbor).count()
    }

    /// The other neighbors of `node`, in their order after `parent`.
    pub fn children(&self, parent: usize, node: usize) -> impl Iterator<Item = usize> {
        let ends = &self.nodes[node].ends;
        let after = ends.iter().cycle().skip(self.position(node, parent) + 1);
        after.take(ends.len() - 1).map(|end| end.neighbor)
    }

    /// The number of legs that `parent` reaches through `node`.
    pub fn legs_behind(&self, parent: usize, node: usize) -> usize {
        let children = self.children(parent, node);
        let legs: usize = children.map(|child| self.legs_behind(node, child)).sum();
        legs.max(1)
    }
}

/// Follows each chain from the quark that brings its first line; Abelian gluons come last.
fn in_color_order(mut rest: Vec<End>) -> Vec<End> {
    rest.sort_by_key(|end| (end.enters.is_none(), end.leaves.is_some()));
    let mut ends: Vec<End> = Vec::new();
    while !rest.is_empty() {
        let open = ends.last().and_then(|last| last.enters);
        let next = rest.iter().position(|e| open.is_some() && e.leaves == open);
        ends.push(rest.remove(next.unwrap_or(0)));
    }
    ends
}
