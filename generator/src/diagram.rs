//! The Feynman diagrams of a flow class. An n-gluon vertex is one node, as in the paper.

use std::collections::BTreeSet;
use std::fmt;

use itertools::Itertools;
use petgraph::Direction::{Incoming, Outgoing};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::flow::{Pairing, Pattern};
use crate::legs::LegSet;
use crate::model::Vertex;
use crate::topology::Topology;
use crate::{Abelian, FlowClass, Model, Particle, Parton, Result};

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
    sign: i8,
    abelian: usize,
}

impl Diagram {
    /// The diagrams of a class up to an Abelian order, for every pairing of identical quarks.
    /// It is an error if the model lacks one of their vertices.
    pub fn all(class: &FlowClass, model: &Model, abelian: Abelian) -> Result<Vec<Self>> {
        model.check_class(class, abelian)?;
        let of_pairing = |pairing: Pairing| {
            let currents = Currents::new(class, &pairing);
            let abelian = Pattern::of(&class.flow(), &pairing).0.abelian();
            currents.trees(currents.top(), false).into_iter().map(move |tree| {
                let mut graph = DiGraph::new();
                let root = graph.add_node(Node::Leg(0));
                currents.grow(&mut graph, root, &tree);
                Self { graph, sign: pairing.sign() as i8, abelian }
            })
        };
        Ok(model.pairings(class, abelian).into_iter().flat_map(of_pairing).collect())
    }

    /// The tree.
    pub fn graph(&self) -> &DiGraph<Node, Particle> {
        &self.graph
    }

    /// The Fermi sign, ±1.
    pub fn sign(&self) -> i8 {
        self.sign
    }

    /// The number of Abelian gluons, emitted and exchanged.
    pub fn abelian(&self) -> usize {
        self.abelian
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

    fn describe(&self, node: NodeIndex) -> String {
        let particle = self.particle(node);
        match self.graph[node] {
            Node::Leg(leg) => format!("{particle}({})", leg + 1),
            Node::Vertex => format!("{particle}[{}]", self.describe_below(node)),
        }
    }

    fn describe_below(&self, node: NodeIndex) -> String {
        self.children(node).into_iter().map(|child| self.describe(child)).join(" ")
    }
}

/// The outgoing particles at the vertex of leg 1, as in `u1~(1) u3[u3(3) g0(5)] g31[…]`: a leg has
/// its number in parentheses, and a propagator has in brackets what it turns into.
impl fmt::Display for Diagram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let root = self.particle(self.top()).anti();
        write!(f, "{root}(1) {}", self.describe_below(self.top()))
    }
}

/// The vertices in the diagrams of a class under one pairing, without listing the diagrams.
pub(crate) fn vertices(class: &FlowClass, pairing: &Pairing) -> BTreeSet<Vertex> {
    let currents = Currents::new(class, pairing);
    let mut vertices = BTreeSet::new();
    let mut seen = BTreeSet::new();
    let mut todo = vec![(currents.top(), false)];
    while let Some((set, from_gluons)) = todo.pop() {
        for parts in currents.vertices(set, from_gluons) {
            let mut particles = parts.iter().map(|&part| currents.particle(part)).collect_vec();
            particles.push(currents.particle(set).anti());
            vertices.insert(Vertex::from_outgoing(&particles));
            let below = parts.iter().map(|&part| (part, currents.are_gluons(&parts)));
            todo.extend(below.filter(|&current| seen.insert(current)));
        }
    }
    vertices
}

/// A current and the currents that make it.
#[derive(Clone)]
struct Tree(LegSet, Vec<Tree>);

/// The currents of a class under one pairing, with each cluster of gluon vertices as one vertex.
struct Currents<'a> {
    class: &'a FlowClass,
    partons: Vec<Parton>,
    topology: Topology,
}

impl<'a> Currents<'a> {
    fn new(class: &'a FlowClass, pairing: &Pairing) -> Self {
        Self {
            class,
            partons: class.process().outgoing().collect(),
            topology: Topology::of_flow(&class.flow(), pairing),
        }
    }

    /// The current that meets leg 0.
    fn top(&self) -> LegSet {
        LegSet::first(self.partons.len()) - LegSet::single(0)
    }

    /// The particle that turns into the legs of `set`.
    fn particle(&self, set: LegSet) -> Particle {
        let flow = self.class.flow();
        let line = |color_inside: bool| {
            let leaves = |&(from, to): &(usize, usize)| {
                set.contains(from) == color_inside && set.contains(to) != color_inside
            };
            flow.joins().find(leaves).map_or(0, |(from, _)| self.class.line(from))
        };
        let fermion = self.topology.open_fermion(set);
        let parton = fermion.map_or(Parton::Gluon, |leg| self.partons[leg]);
        Particle::of(parton, line(true), line(false))
    }

    fn are_gluons(&self, parts: &[LegSet]) -> bool {
        parts.iter().all(|&part| self.topology.open_fermion(part).is_none())
    }

    /// The currents that meet at each vertex that can make `set`. No propagator joins two gluon
    /// vertices, so a current that comes `from_gluons` ends on a quark line.
    fn vertices(&self, set: LegSet, from_gluons: bool) -> Vec<Vec<LegSet>> {
        let ends_cluster = |part: LegSet| part.len() == 1 || !self.vertices(part, true).is_empty();
        let mut vertices = Vec::new();
        for &(first, rest) in self.topology.splits(set) {
            if !self.are_gluons(&[first, rest]) {
                vertices.push(vec![first, rest]);
            } else if !from_gluons && ends_cluster(first) {
                let mut tails = self.vertices(rest, false);
                tails.retain(|parts| self.are_gluons(parts));
                tails.extend(ends_cluster(rest).then(|| vec![rest]));
                vertices.extend(tails.into_iter().map(|tail| [vec![first], tail].concat()));
            }
        }
        vertices
    }

    fn trees(&self, set: LegSet, from_gluons: bool) -> Vec<Tree> {
        if set.len() == 1 {
            return vec![Tree(set, Vec::new())];
        }
        let through = |parts: Vec<LegSet>| {
            let below = parts.iter().map(|&part| self.trees(part, self.are_gluons(&parts)));
            below.multi_cartesian_product().map(move |below| Tree(set, below))
        };
        self.vertices(set, from_gluons).into_iter().flat_map(through).collect()
    }

    fn grow(&self, graph: &mut DiGraph<Node, Particle>, above: NodeIndex, Tree(set, below): &Tree) {
        let node = graph.add_node(match set.len() {
            1 => Node::Leg(set.lowest()),
            _ => Node::Vertex,
        });
        graph.add_edge(above, node, self.particle(*set));
        below.iter().for_each(|tree| self.grow(graph, node, tree));
    }
}
