//! Keeps couplings and poles out of the currents for as long as that is possible.
//!
//! A current is a value times a weight, a product of such numbers. If all terms of a sum have one
//! weight, the sum has it too, and nothing is multiplied. Terms that differ only in their weights
//! become one. So on one quark line the photon and the Z, either helicity of the parity pair and
//! any flavor only weight one set of amplitudes.

use itertools::Itertools;
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::dag::{Dag, Product, Propagation};
use crate::formula::{Chirality, Rule};

const SCALE: Rule = Rule::Scale(Chirality::Both);

/// A product of scalars, by its number. The default is 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Weight(u32);

/// ± a weight times a value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Weighted {
    pub value: NodeIndex,
    pub weight: Weight,
    pub negative: bool,
}

/// A product with a weight.
pub(super) type Term = (Product, Weight);

/// The values of a program, and the weights that are made of them.
pub(super) struct Weights {
    pub dag: Dag,
    /// The factors of each weight, in order.
    factors: Vec<Vec<NodeIndex>>,
    known: FxHashMap<Vec<NodeIndex>, Weight>,
}

impl Default for Weights {
    fn default() -> Self {
        Self { dag: Dag::default(), factors: vec![Vec::new()], known: FxHashMap::default() }
    }
}

impl Weights {
    /// The weight that is one scalar.
    pub fn of(&mut self, scalar: NodeIndex) -> Weight {
        self.intern(vec![scalar])
    }

    pub fn times(&mut self, a: Weight, b: Weight) -> Weight {
        match (a, b) {
            (Weight(0), other) | (other, Weight(0)) => other,
            _ => {
                self.intern(self.factors_of(a).iter().merge(self.factors_of(b)).copied().collect())
            }
        }
    }

    /// A weight times the product of two currents, unless their chiralities make it zero.
    pub fn term(
        &mut self,
        weight: Weight,
        rule: Rule,
        first: Weighted,
        second: Weighted,
    ) -> Option<Term> {
        let mut product = self.dag.product(rule, first.value, second.value)?;
        product.negative ^= first.negative ^ second.negative;
        let both = self.times(first.weight, second.weight);
        Some((product, self.times(weight, both)))
    }

    /// The sum of some terms with a propagator, or `None` for that of none.
    pub fn sum(&mut self, terms: Vec<Term>, line: Option<Propagation>) -> Option<Weighted> {
        let mut groups = self.groups(terms);
        let (weight, products) = match groups.len() {
            0 | 1 => groups.pop()?,
            _ => (
                Weight::default(),
                groups.into_iter().flat_map(|group| self.scaled(group)).collect(),
            ),
        };
        let (value, negative) = self.dag.sum(products, line);
        Some(Weighted { value, weight, negative })
    }

    /// Sorts terms by their weights, after adding up those of equal products.
    pub fn groups(&mut self, mut terms: Vec<Term>) -> Vec<(Weight, Vec<Product>)> {
        terms.sort_unstable();
        let same = |(x, _): &Term, (y, _): &Term| (x.a, x.b, x.rule) == (y.a, y.b, y.rule);
        let mut terms = terms.chunk_by(same).map(|equal| self.merged(equal)).collect_vec();
        terms.sort_by_key(|&(_, weight)| weight);
        let groups = terms.chunk_by(|x, y| x.1 == y.1);
        groups
            .map(|group| (group[0].1, group.iter().map(|&(product, _)| product).collect()))
            .collect()
    }

    /// The value of a weight.
    pub fn value(&mut self, weight: Weight) -> NodeIndex {
        let factors = self.factors_of(weight).to_vec();
        self.multiply(&factors)
    }

    fn merged(&mut self, equal: &[Term]) -> Term {
        if let [single] = equal {
            return *single;
        }
        let addends = equal.iter().map(|&(product, weight)| {
            let mut factors = self.factors_of(weight).to_vec();
            let last = factors.pop().unwrap_or_else(|| self.dag.one());
            let others = self.multiply(&factors);
            Product { negative: product.negative, ..self.scale(others, last) }
        });
        let addends = addends.collect();
        let (sum, negative) = self.dag.sum(addends, None);
        (Product { negative, ..equal[0].0 }, self.of(sum))
    }

    /// Products without a weight that add up to a group.
    fn scaled(&mut self, (weight, products): (Weight, Vec<Product>)) -> Vec<Product> {
        if weight == Weight::default() {
            return products;
        }
        let ((sum, negative), weight) = (self.dag.sum(products, None), self.value(weight));
        vec![Product { negative, ..self.scale(weight, sum) }]
    }

    fn multiply(&mut self, factors: &[NodeIndex]) -> NodeIndex {
        let product =
            factors.iter().copied().reduce(|a, b| self.dag.sum(vec![self.scale(a, b)], None).0);
        product.unwrap_or_else(|| self.dag.one())
    }

    fn scale(&self, scalar: NodeIndex, value: NodeIndex) -> Product {
        self.dag.product(SCALE, scalar, value).expect("a scalar keeps both chiralities")
    }

    fn factors_of(&self, Weight(number): Weight) -> &[NodeIndex] {
        &self.factors[number as usize]
    }

    fn intern(&mut self, factors: Vec<NodeIndex>) -> Weight {
        *self.known.entry(factors).or_insert_with_key(|factors| {
            self.factors.push(factors.clone());
            Weight(self.factors.len() as u32 - 1)
        })
    }
}
