//! The vertices of a model, with the formulas of their couplings.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::expression::{Coupling, Expression};
use crate::field::Field;
use crate::particles::Particles;
use crate::rows::Row;
use crate::structure::Structure;
use crate::tensor::{Rule, Tensor, rules_of};
use crate::theory::Orders;

/// The paper's `G2` in units of g_s: the coupling of the U(3) vertices.
pub(crate) const G2: f64 = -FRAC_1_SQRT_2;

/// A coupling order of a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Order {
    /// As the model spells it.
    pub name: String,
    /// Its weight in MadGraph's `WEIGHTED`.
    pub hierarchy: i16,
    /// The most that a diagram can have.
    pub most: Option<i8>,
}

/// Where a vertex comes from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub line: usize,
    /// The fields and the couplings of a row of `interactions.dat`, as it has them.
    pub row: Vec<Field>,
    pub couplings: Vec<Expression>,
    /// What follows the fields: the names of the couplings, or what an unsupported vertex has.
    pub words: String,
}

/// The part of a vertex that has one set of orders; see [`crate::Vertex`].
#[derive(Clone, Debug)]
pub(crate) struct Interaction {
    pub structure: Structure,
    pub fields: Vec<Field>,
    pub couplings: Vec<Coupling>,
    pub tensor: Arc<Tensor>,
    /// Those that are not zero, by their numbers in the model.
    pub orders: Vec<(usize, i8)>,
    pub origin: Origin,
}

/// The vertices of a model.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interactions {
    pub vertices: Vec<Interaction>,
    /// QED and QCD come first.
    pub orders: Vec<Order>,
    /// The rows of the vertices of quarks, and of gluons alone, if each needs one.
    pub rows: Option<FxHashSet<Row>>,
    /// The coupling of the U(3) vertices in units of g_s, if the model says.
    pub coupling: Option<f64>,
    /// The formulas that have to agree with it.
    pub gauge_formulas: Vec<Expression>,
}

impl Interaction {
    /// That of any rule. Its fields are sorted, so that it can be added to others.
    pub fn general(
        fields: Vec<Field>,
        rule: &Rule,
        orders: Vec<(usize, i8)>,
        origin: Origin,
    ) -> Self {
        let order = (0..fields.len()).sorted_by_key(|&place| fields[place]).collect_vec();
        let (tensor, couplings) =
            if order.is_sorted() { rule.tensor() } else { rule.reordered(&order).tensor() };
        let fields = order.iter().map(|&place| fields[place]).collect();
        Self {
            structure: Structure::General,
            fields,
            couplings,
            tensor: Arc::new(tensor),
            orders,
            origin,
        }
    }

    /// The same without a usual structure. One that stands for several vertices of gluons gives each.
    pub fn written_out(&self, particles: &Particles, unit: f64) -> Vec<Self> {
        if !self.structure.is_usual() {
            return vec![self.clone()];
        }
        let colors = self.fields.iter().map(|&field| particles[field].color).collect_vec();
        let rules = rules_of(self.structure, &colors, &self.couplings, SQRT_2 * unit);
        let with_gluons = |(more, rule): (usize, &Rule)| {
            let orders =
                self.orders.iter().copied().chain((more > 0).then_some((Orders::QCD, more as i8)));
            let fields = [&vec![self.fields[0]; more][..], &self.fields].concat();
            Self::general(fields, rule, orders.collect(), self.origin.clone())
        };
        rules.iter().enumerate().map(with_gluons).collect()
    }
}

impl Interactions {
    /// The coupling that every vertex is counted in units of, itself in units of g_s.
    pub fn unit(&self) -> f64 {
        self.coupling.unwrap_or(G2)
    }
}
