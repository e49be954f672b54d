//! Merges diagrams into one graph of off-shell currents.
//!
//! Two ideas keep the graph small. Equal subgraphs are found by their structure, up to a sign, so
//! currents are shared between orderings, reflections, pairings and quark helicities without any
//! rule for each. And amplitudes are closed in the middle: give the legs weights with an odd total,
//! and every tree has exactly one vertex whose three branches each weigh less than half. So only
//! light currents are needed, which have few states, and no diagram is counted twice.

use std::cmp::Reverse;

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::formula::{Kind, Spin};
use crate::legs::LegSet;
use crate::topology::{Split, Topology};

/// The wave function of an external leg.
pub(super) type Wave = (Kind, Spin);

/// ± the vertex or the product of two currents. `a` has no more states than `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Term {
    pub a: NodeIndex,
    pub b: NodeIndex,
    pub negative: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Leg(Spin),
    /// A sum of vertices. Without its propagator it is the closing side of an amplitude.
    Vertices {
        terms: Vec<Term>,
        propagated: bool,
    },
}

/// The off-shell current of some legs, for all their states.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Current {
    pub legs: LegSet,
    pub kind: Kind,
    pub source: Source,
    /// The leg whose fermion line it continues.
    pub fermion: Option<usize>,
}

/// The graph. An edge leads from a current to one that it is made of.
pub(super) struct Currents {
    pub graph: DiGraph<Current, ()>,
    /// The legs that have two states.
    pub summed: LegSet,
    known: FxHashMap<Current, NodeIndex>,
}

/// A current, and whether its sign is to be flipped.
type Signed = (NodeIndex, bool);

impl Currents {
    pub fn new(summed: LegSet) -> Self {
        Self { graph: DiGraph::new(), summed, known: FxHashMap::default() }
    }

    /// Adds the currents of one amplitude, and gives the products of currents that sum to it.
    pub fn amplitude(
        &mut self,
        topology: &Topology,
        waves: &[Wave],
        weights: &[usize],
    ) -> Vec<Term> {
        let all = LegSet::first(topology.legs);
        let weight = |set: LegSet| set.iter().map(|leg| weights[leg]).sum::<usize>();
        let is_light = |set: LegSet| {
            set.len() == 1 || ((all - set).len() > 1 && 2 * weight(set) < weight(all))
        };
        // The largest branch of the middle vertex stays whole, which leaves least to compute.
        let summed = self.summed;
        let size = |set: LegSet| (set.len(), (set & summed).len(), weight(set), Reverse(set));

        let mut builder = Builder { currents: self, topology, waves, whole: FxHashMap::default() };
        let mut products = Vec::new();
        for &set in topology.sets().iter().filter(|&&set| is_light(set)) {
            let mut rest = topology.splits(all - set).to_vec();
            rest.retain(|&(a, b)| {
                [a, b].iter().all(|&part| is_light(part) && size(part) < size(set))
            });
            if !rest.is_empty() {
                let (whole, rest) = (builder.whole(set), builder.vertices(&rest, false));
                // The spinor product is antisymmetric, and has the quark's side first.
                let is_quark = |leg| topology.pairing.quarks().contains(leg);
                products
                    .push(builder.term(whole, rest, |first| {
                        first.fermion.is_some_and(|leg| !is_quark(leg))
                    }));
            }
        }
        products
    }

    /// Gives a tensor to each gluon current that has one and meets another gluon current.
    pub fn add_tensors<'a>(&mut self, products: impl Iterator<Item = &'a Term>) {
        let graph = &self.graph;
        let of_gluons = |term: &Term| graph[term.a].fermion.or(graph[term.b].fermion).is_none();
        let has_tensor = |node: NodeIndex| graph[node].terms().iter().any(of_gluons);
        let vertices = graph.node_weights().flat_map(Current::terms).filter(|t| of_gluons(t));
        let products = products.filter(|term| has_tensor(term.a) && has_tensor(term.b));
        let mut needed: Vec<_> = products.flat_map(|term| [term.a, term.b]).collect();
        needed.extend(vertices.flat_map(|term| [term.a, term.b]).filter(|&node| has_tensor(node)));
        for node in needed {
            if let Kind::Gluon { tensor, .. } = &mut self.graph[node].kind {
                *tensor = true;
            }
        }
    }

    /// The number of states of a current.
    pub fn states(&self, node: NodeIndex) -> usize {
        1 << (self.graph[node].legs & self.summed).len()
    }

    fn intern(&mut self, current: Current) -> NodeIndex {
        if let Some(&node) = self.known.get(&current) {
            return node;
        }
        let node = self.graph.add_node(current.clone());
        for part in current.terms().iter().flat_map(|term| [term.a, term.b]) {
            self.graph.add_edge(node, part, ());
        }
        self.known.insert(current, node);
        node
    }
}

impl Current {
    /// The kind before the propagator, which flips a chirality.
    pub fn unpropagated(&self) -> Kind {
        match (self.kind, &self.source) {
            (Kind::Spinor(half), Source::Vertices { propagated: true, .. }) => {
                Kind::Spinor(half.flipped())
            }
            (kind, _) => kind,
        }
    }

    pub fn terms(&self) -> &[Term] {
        match &self.source {
            Source::Leg(_) => &[],
            Source::Vertices { terms, .. } => terms,
        }
    }
}

/// Builds the currents of one amplitude.
struct Builder<'a> {
    currents: &'a mut Currents,
    topology: &'a Topology,
    waves: &'a [Wave],
    whole: FxHashMap<LegSet, Signed>,
}

impl Builder<'_> {
    /// The current of all trees on a set of legs.
    fn whole(&mut self, legs: LegSet) -> Signed {
        if let Some(&known) = self.whole.get(&legs) {
            return known;
        }
        let current = if legs.len() > 1 {
            self.vertices(self.topology.splits(legs), true)
        } else {
            let (kind, spin) = self.waves[legs.lowest()];
            let (source, fermion) = (Source::Leg(spin), self.topology.open_fermion(legs));
            (self.currents.intern(Current { legs, kind, source, fermion }), false)
        };
        self.whole.insert(legs, current);
        current
    }

    /// The sum of the vertices of some splits of one set of legs.
    fn vertices(&mut self, splits: &[Split], propagated: bool) -> Signed {
        let mut terms: Vec<_> = splits.iter().map(|&split| self.vertex(split)).collect();
        terms.sort_unstable();
        let negative = terms[0].negative;
        terms.iter_mut().for_each(|term| term.negative ^= negative);

        let legs = splits[0].0 | splits[0].1;
        let fermion = self.topology.open_fermion(legs);
        let kind = match fermion.map(|leg| self.waves[leg].0) {
            Some(Kind::Spinor(half)) if !propagated => Kind::Spinor(half.flipped()),
            Some(spinor) => spinor,
            None => {
                let complex = legs.iter().any(|leg| self.waves[leg].0.is_complex());
                Kind::Gluon { complex, tensor: false }
            }
        };
        let source = Source::Vertices { terms, propagated };
        (self.currents.intern(Current { legs, kind, source, fermion }), negative)
    }

    /// Every vertex is antisymmetric in color order. It is positive for the orders (gluon, spinor)
    /// and (antiquark, quark); only the formula for two gluons knows of an order itself.
    fn vertex(&mut self, (first, second): Split) -> Term {
        let fermions = [first, second].map(|set| self.topology.open_fermion(set));
        let quarks = self.topology.pairing.quarks();
        let (a, b) = (self.whole(first), self.whole(second));
        self.term(a, b, |outer| match fermions {
            [None, None] => outer.legs == second,
            [Some(leg), Some(_)] => quarks.contains(leg),
            [in_front, _] => in_front.is_some(),
        })
    }

    /// Puts the current with fewer states first, and lets `flips` say if that one costs a sign.
    fn term(&self, a: Signed, b: Signed, flips: impl Fn(&Current) -> bool) -> Term {
        let graph = &self.currents.graph;
        let rank = |node| (self.currents.states(node), graph[node].kind, graph[node].legs);
        let (a, b) = if rank(a.0) < rank(b.0) { (a, b) } else { (b, a) };
        Term { a: a.0, b: b.0, negative: a.1 ^ b.1 ^ flips(&graph[a.0]) }
    }
}
