//! A tree whose edges stand around each node in the order of their color lines.

use cfqcd_models::{Color, ColoredField};

use crate::model::Model;
use crate::reaction::{self, Branch, ColoredReaction, Tree};

/// An edge as seen from one of its nodes. An Abelian gluon or a colorless particle has neither line.
#[derive(Clone, Copy)]
pub(super) struct HalfEdge {
    pub neighbor: usize,
    /// What flows to the neighbor.
    pub particle: ColoredField,
    /// The color line that flows to the neighbor.
    pub leaves: Option<u8>,
    /// The color line that flows from the neighbor.
    pub enters: Option<u8>,
    /// Whether a chain decays it.
    pub is_decayed: bool,
}

#[derive(Clone, Default)]
pub(super) struct Joint {
    /// A line that enters by one end leaves by the next, unless it closes a ring.
    pub ends: Vec<HalfEdge>,
    pub is_blob: bool,
}

/// The legs come first, in their order.
pub(super) struct PlaneTree {
    pub nodes: Vec<Joint>,
}

/// Two nodes, the particle that flows from the first to the second, and whether it is decayed.
type Link = (usize, usize, ColoredField, bool);

impl PlaneTree {
    pub fn of_flow(class: &ColoredReaction) -> Self {
        let (particles, model) = (class.particles(), class.reaction().model());
        let center = particles.len();
        let edges = particles.iter().enumerate().map(|(leg, &particle)| {
            // A gluon is named by the lines that flow out, even if it comes in.
            let crossed = class.reaction().sides().comes_in(leg)
                && model[particle.field].color != Color::Octet;
            (center, leg, if crossed { model.anti(particle) } else { particle }, false)
        });
        let mut tree = Self::new(model, edges.collect());
        tree.nodes[center].is_blob = true;
        tree
    }

    pub fn of_tree(tree: &Tree, legs: usize) -> Self {
        fn grow(edges: &mut Vec<Link>, nodes: &mut usize, above: usize, branch: &Branch) {
            let node = match branch.end {
                reaction::End::Leg(leg) => leg,
                reaction::End::Vertex { .. } => std::mem::replace(nodes, *nodes + 1),
            };
            edges.push((above, node, branch.particle, branch.is_decayed));
            branch.below().iter().for_each(|branch| grow(edges, nodes, node, branch));
        }
        let (mut edges, mut nodes) = (Vec::new(), legs);
        grow(&mut edges, &mut nodes, 0, &tree.trunk);
        Self::new(&tree.model, edges)
    }

    fn new(model: &Model, edges: Vec<Link>) -> Self {
        let mut ends = vec![Vec::new(); edges.len() + 1];
        let end = |neighbor, particle: ColoredField, is_decayed| {
            let [leaves, enters] = particle.lines.map(|line| (line > 0).then_some(line));
            HalfEdge { neighbor, particle, leaves, enters, is_decayed }
        };
        for (from, to, particle, is_decayed) in edges {
            ends[from].push(end(to, particle, is_decayed));
            ends[to].push(end(from, model.anti(particle), is_decayed));
        }
        let node = |ends: Vec<HalfEdge>| Joint {
            is_blob: ends.iter().filter(|end| end.leaves.and(end.enters).is_some()).count() > 1,
            ends: in_color_order(ends),
        };
        Self { nodes: ends.into_iter().map(node).collect() }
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

/// Follows each chain from the quark that brings its first line; edges without a line come last.
fn in_color_order(mut rest: Vec<HalfEdge>) -> Vec<HalfEdge> {
    rest.sort_by_key(|end| (end.enters.is_none(), end.leaves.is_some()));
    let mut ends: Vec<HalfEdge> = Vec::new();
    while !rest.is_empty() {
        let open = ends.last().and_then(|last| last.enters);
        let next = rest.iter().position(|e| open.is_some() && e.leaves == open);
        ends.push(rest.remove(next.unwrap_or(0)));
    }
    ends
}
