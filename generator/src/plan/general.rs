//! Gives a vertex without a usual structure its values, by following its recipes.

use std::rc::Rc;
use std::sync::Arc;

use cfqcd_models::{MAX_VERTEX, Number, Polynomial, Spin};
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::dag::{Node, Source};
use super::network::Recipe;
use super::recipe;
use super::weights::{Term, Weight, Weighted, Weights};
use crate::formula::{Chirality, Kind, Rule};
use crate::legs::LegSet;

/// The currents at a vertex, without their weights.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Ends {
    /// That in each place; the open place has none.
    pub values: [Option<NodeIndex>; MAX_VERTEX],
    pub open: u8,
    /// A bit for each place whose current is a transverse leg.
    pub transverse: u8,
    /// Whether left stands for right.
    pub mirrored: bool,
}

/// A polynomial of one vertex, by the vertex and its own address.
type Name = (usize, usize);

/// Those whose sum is a polynomial, each with its factor.
type Recipes = Rc<[(f64, Recipe)]>;

/// What has been worked out for the polynomials of one theory.
#[derive(Default)]
pub(super) struct Kitchen {
    recipes: FxHashMap<(Name, u8, u8), Recipes>,
    made: FxHashMap<(Name, Ends), Vec<Term>>,
}

impl Kitchen {
    /// The terms that a polynomial of a vertex gives its open place.
    pub fn terms(
        &mut self,
        weights: &mut Weights,
        vertex: usize,
        polynomial: &Arc<Polynomial>,
        spins: &[Spin],
        ends: Ends,
    ) -> &[Term] {
        let name = (vertex, Arc::as_ptr(polynomial).addr());
        self.made.entry((name, ends)).or_insert_with(|| {
            let new = || recipe::terms(polynomial, spins, ends.open, ends.transverse).into();
            let recipes =
                self.recipes.entry((name, ends.open, ends.transverse)).or_insert_with(new);
            let (mut cook, mut terms) = (Cook { weights, ends }, Vec::new());
            recipes.iter().for_each(|(factor, recipe)| cook.add(*factor, recipe, &mut terms));
            terms
        })
    }
}

struct Cook<'a> {
    weights: &'a mut Weights,
    ends: Ends,
}

impl Cook<'_> {
    /// Adds the terms of a number times a recipe.
    fn add(&mut self, factor: f64, recipe: &Recipe, terms: &mut Vec<Term>) {
        let (rule, sides) = match recipe {
            Recipe::Sum(inner) => {
                return inner
                    .iter()
                    .for_each(|(own, term)| self.add(factor * own.value(), term, terms));
            }
            Recipe::Product(rule, sides) => {
                (if self.ends.mirrored { rule.mirrored() } else { *rule }, [&sides[0], &sides[1]])
            }
            &Recipe::Part(place)
                if self.ends.values[usize::from(place)]
                    .is_some_and(|it| self.weights.dag[it].kind.is_vector()) =>
            {
                (Rule::Stretch, [&Recipe::One, recipe])
            }
            _ => (Rule::Scale(Chirality::Both), [&Recipe::One, recipe]),
        };
        let weight = match Number::new(factor.abs()) {
            Number::ONE => Weight::default(),
            size => {
                let constant =
                    self.weights.dag.intern(Node::scalar(Kind::REAL, Source::Constant(size)));
                self.weights.of(constant)
            }
        };
        if let Some((mut a, b)) =
            self.value(sides[0]).and_then(|a| Some((a, self.value(sides[1])?)))
        {
            a.negative ^= factor < 0.0;
            terms.extend(self.weights.term(weight, rule, a, b));
        }
    }

    /// That of a recipe, unless it is zero.
    fn value(&mut self, recipe: &Recipe) -> Option<Weighted> {
        let dag = &mut self.weights.dag;
        let value = match *recipe {
            Recipe::One => dag.one(),
            Recipe::Axis(mu) => dag.intern(Node::scalar(Kind::MOMENTUM, Source::Axis(mu))),
            Recipe::Part(place) => self.ends.values[usize::from(place)]?,
            Recipe::Momentum(place) => {
                let all = || {
                    self.ends
                        .values
                        .iter()
                        .flatten()
                        .fold(LegSet::default(), |all, &part| all | dag[part].legs)
                };
                let legs =
                    self.ends.values[usize::from(place)].map_or_else(all, |part| dag[part].legs);
                dag.intern(Node::scalar(Kind::MOMENTUM, Source::Momentum(legs)))
            }
            _ => {
                let mut terms = Vec::new();
                self.add(1.0, recipe, &mut terms);
                return self.weights.sum(terms, None);
            }
        };
        // The momentum of the open place is the opposite of all others.
        Some(Weighted {
            value,
            weight: Weight::default(),
            negative: *recipe == Recipe::Momentum(self.ends.open),
        })
    }
}
