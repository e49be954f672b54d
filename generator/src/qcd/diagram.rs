//! A Feynman diagram of partons, as a graph. An n-gluon vertex is one node, as in the paper.

use std::fmt;

use itertools::Itertools;
use petgraph::Direction::{Incoming, Outgoing};
use petgraph::graph::{DiGraph, NodeIndex};

use super::class::FlowClass;
use super::particle::Particle;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::reaction::{Branch, End, Tree};
use crate::state::Abelian;

/// A node of a diagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// An external leg, counted from 0.
    Leg(usize),
    /// An interaction: of two quarks and a gluon, or of any number of U(3) gluons.
    Vertex,
}

/// A Feynman diagram: a tree whose root is leg 0.
///
/// Each edge points away from the root and carries the particle that flows that way, so the edge
/// to a leg carries that leg as an outgoing particle.
#[derive(Clone, Debug)]
pub struct Diagram {
    graph: DiGraph<Node, Particle>,
    pub(super) general: Tree,
}

impl Diagram {
    /// The diagrams of a class up to an Abelian order, for every pairing of identical quarks.
    /// It is an error if the model lacks one of their vertices.
    pub fn all(class: &FlowClass, model: &Model, abelian: Abelian) -> Result<Vec<Self>> {
        let view = |general: Tree| {
            let mut graph = DiGraph::new();
            let root = graph.add_node(Node::Leg(0));
            grow(&mut graph, root, &general.trunk, model).ok_or_else(|| {
                Error::Model(format!(
                    "the diagram {general} has more than partons: take it from a `ColoredReaction`"
                ))
            })?;
            Ok(Self { graph, general })
        };
        class.in_model(model)?.diagrams(abelian)?.trees().map(view).collect()
    }

    /// The tree.
    pub fn graph(&self) -> &DiGraph<Node, Particle> {
        &self.graph
    }

    /// The Fermi sign, ±1.
    pub fn sign(&self) -> i8 {
        self.general.sign
    }

    /// The number of Abelian gluons, emitted and exchanged.
    pub fn abelian(&self) -> usize {
        self.general.abelian
    }

    /// The vertex that leg 0 is attached to.
    pub fn top(&self) -> NodeIndex {
        self.children(NodeIndex::new(0))[0]
    }

    /// The nodes below a node. With the node above, they stand in the cyclic order of the color
    /// matrices: each one's color goes to the next, and a quark's vertex reads `q g q~`.
    pub fn children(&self, node: NodeIndex) -> Vec<NodeIndex> {
        self.graph.neighbors_directed(node, Outgoing).sorted().collect()
    }

    /// The particle that flows into a node other than the root, from above.
    pub fn particle(&self, node: NodeIndex) -> Particle {
        let edge = self.graph.first_edge(node, Incoming);
        self.graph[edge.expect("only the root has nothing above it")]
    }
}

/// The outgoing particles at the vertex of leg 1, as in `u1~(1) u3[u3(3) g0(5)] g31[…]`: a leg has
/// its number in parentheses, and a propagator has in brackets what it turns into.
impl fmt::Display for Diagram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.general.fmt(f)
    }
}

fn grow(
    graph: &mut DiGraph<Node, Particle>,
    above: NodeIndex,
    branch: &Branch,
    model: &Model,
) -> Option<()> {
    let node =
        graph.add_node(if let End::Leg(leg) = branch.end { Node::Leg(leg) } else { Node::Vertex });
    graph.add_edge(above, node, Particle::of(model, branch.particle)?);
    branch.below().iter().try_for_each(|branch| grow(graph, node, branch, model))
}
