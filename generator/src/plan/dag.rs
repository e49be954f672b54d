//! The values of a program, each stored once.
//!
//! Equal values are found by their structure, up to a sign. So currents are shared between color
//! orders, reflections, pairings, helicities and bosons without any rule for each. Couplings and
//! poles are values too: scalars without legs.

use cfqcd_models::Number;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::Dfs;
use rustc_hash::FxHashMap;

use crate::formula::{Kind, Propagator, Rule, States};
use crate::legs::LegSet;

/// ± a product of two values. `a` has no more states than `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Product {
    pub a: NodeIndex,
    pub b: NodeIndex,
    pub rule: Rule,
    pub negative: bool,
}

/// A propagator, and where its mass stands among the inputs.
pub(super) type Propagation = (Propagator, Option<usize>);

/// What a value is made of. Numbers are places among the inputs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Source {
    /// The wave function of its leg, or 1 if it has none.
    Wave(States),
    /// A coupling, or the wave functions that a decay gives its mother.
    Input(usize),
    /// The left or the right coupling, as the helicity of an antifermion says.
    ByHelicity {
        leg: usize,
        couplings: [usize; 2],
    },
    /// The pole of a propagator that turns into some legs. If it is complex, a width follows the mass.
    Pole {
        legs: LegSet,
        mass: Option<usize>,
        /// That of `$`, if the propagator is zero there.
        window: Option<usize>,
    },
    Conjugate(NodeIndex),
    /// A positive number.
    Constant(Number),
    /// The unit vector along an axis.
    Axis(u8),
    /// That of some legs, as a vector that has none of their states.
    Momentum(LegSet),
    Sum(Vec<Product>, Option<Propagation>),
}

/// A value, for all states of its legs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub legs: LegSet,
    /// Those that have two states.
    pub summed: LegSet,
    pub kind: Kind,
    pub source: Source,
}

impl Node {
    /// A value that belongs to no leg.
    pub fn scalar(kind: Kind, source: Source) -> Self {
        Self { legs: LegSet::default(), summed: LegSet::default(), kind, source }
    }

    pub fn states(&self) -> usize {
        1 << self.summed.len()
    }

    /// The kind before the propagator, which flips a chirality.
    pub fn unpropagated(&self) -> Kind {
        if matches!(self.source, Source::Sum(_, Some(_))) { self.kind.flipped() } else { self.kind }
    }

    pub fn products(&self) -> &[Product] {
        match &self.source {
            Source::Sum(products, _) => products,
            _ => &[],
        }
    }
}

/// An edge leads from a value to one that it is made of, which is always the older.
#[derive(Default)]
pub(super) struct Dag {
    pub graph: DiGraph<Node, ()>,
    known: FxHashMap<Node, NodeIndex>,
}

impl Dag {
    pub fn intern(&mut self, node: Node) -> NodeIndex {
        if let Some(&known) = self.known.get(&node) {
            return known;
        }
        let index = self.graph.add_node(node.clone());
        let conjugated =
            if let Source::Conjugate(value) = node.source { Some(value) } else { None };
        for part in
            node.products().iter().flat_map(|product| [product.a, product.b]).chain(conjugated)
        {
            self.graph.add_edge(index, part, ());
        }
        self.known.insert(node, index);
        index
    }

    pub fn one(&mut self) -> NodeIndex {
        self.intern(Node::scalar(Kind::REAL, Source::Wave(States::Fixed)))
    }

    pub fn is_one(&self, value: NodeIndex) -> bool {
        self[value].legs.is_empty() && matches!(self[value].source, Source::Wave(_))
    }

    /// The product of two values, unless their chiralities make it zero.
    pub fn product(&self, rule: Rule, first: NodeIndex, second: NodeIndex) -> Option<Product> {
        let rank = |node: NodeIndex| (self[node].states(), self[node].kind, self[node].legs, node);
        let (a, b, (rule, negative)) = match rank(first) <= rank(second) {
            true => (first, second, (rule, false)),
            false => (second, first, rule.swapped(self[first].kind)),
        };
        let (rule, _) = rule.apply(self[a].kind, self[b].kind)?;
        Some(Product { a, b, rule, negative })
    }

    /// The kind of a sum of some products.
    pub fn kind_of(&self, products: &[Product]) -> Kind {
        let kinds = products.iter().filter_map(|p| p.rule.apply(self[p.a].kind, self[p.b].kind));
        kinds.map(|(_, kind)| kind).reduce(Kind::or).expect("a sum has a product")
    }

    /// The sum of some products with a propagator, and whether the value has the opposite sign.
    pub fn sum(
        &mut self,
        mut products: Vec<Product>,
        line: Option<Propagation>,
    ) -> (NodeIndex, bool) {
        products.sort_unstable();
        let Product { a, b, negative, .. } = products[0];
        products.iter_mut().for_each(|product| product.negative ^= negative);
        let kind = match (self.kind_of(&products), line) {
            (kind, Some((Propagator { massive: true, .. }, _))) => kind.or(kind.flipped()),
            (kind, Some(_)) => kind.flipped(),
            (kind, None) => kind,
        };
        let (legs, summed) = (self[a].legs | self[b].legs, self[a].summed | self[b].summed);
        (self.intern(Node { legs, summed, kind, source: Source::Sum(products, line) }), negative)
    }

    /// Some values and all that they are made of, the older first.
    pub fn below(&self, roots: impl Iterator<Item = NodeIndex>) -> Vec<NodeIndex> {
        let mut walk = Dfs::empty(&self.graph);
        walk.stack.extend(roots);
        while walk.next(&self.graph).is_some() {}
        walk.discovered.ones().map(NodeIndex::new).collect()
    }
}

impl std::ops::Index<NodeIndex> for Dag {
    type Output = Node;

    fn index(&self, node: NodeIndex) -> &Node {
        &self.graph[node]
    }
}
