//! A Feynman rule, multiplied out so that it can be compared with another.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use num_complex::Complex64;

use super::polynomial::{Factor, Polynomial, lines, normal};
use super::{ColorSum, Flow, LorentzSum, MAX_VERTEX, NO_PLACE, Tensor};
use crate::expression::{Coupling, Expression};
use crate::field::Spin;

/// A coefficient this much below the largest is taken for rounding.
const NOISE: f64 = 1e-12;

/// The coefficient of each product of a flow and invariants.
pub(super) type Sum = BTreeMap<(Flow, Vec<Factor>), Complex64>;

/// A sum for each of some couplings.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(super) spins: Vec<Spin>,
    pub(super) parts: Vec<(Coupling, Sum)>,
    is_lie: bool,
}

impl Rule {
    /// Zero, for fields of these spins.
    pub fn new(spins: Vec<Spin>) -> Self {
        Self { spins, parts: Vec::new(), is_lie: true }
    }

    /// Adds a product, whose places are `moved` to those of the rule.
    pub fn add(
        &mut self,
        coupling: &Coupling,
        factor: Complex64,
        color: &ColorSum,
        lorentz: &LorentzSum,
        moved: &[u8],
    ) {
        self.is_lie &= color.is_lie;
        let number = self.parts.iter().position(|part| part.0 == *coupling).unwrap_or_else(|| {
            self.parts.push((coupling.clone(), Sum::new()));
            self.parts.len() - 1
        });
        for (factors, value) in &lorentz.0 {
            let (factors, sign) = self.normal(factors.clone(), moved);
            for (flow, own) in &color.flows {
                *self.parts[number].1.entry((flow.moved(moved), factors.clone())).or_default() +=
                    factor * value * own * sign;
            }
        }
    }

    /// The row of a line is its fermion, or else its first end.
    fn normal(&self, factors: Vec<Factor>, moved: &[u8]) -> (Vec<Factor>, f64) {
        normal(factors, moved, |place| {
            place + MAX_VERTEX as u8 * u8::from(self.spins[usize::from(place)] != Spin::Fermion)
        })
    }

    /// The same with the field of each place taken from another.
    pub fn reordered(&self, from: &[usize]) -> Self {
        let mut this = Self {
            spins: from.iter().map(|&place| self.spins[place]).collect(),
            parts: Vec::new(),
            ..*self
        };
        let moved =
            (0..from.len() as u8).sorted_by_key(|&place| from[usize::from(place)]).collect_vec();
        for (coupling, sum) in &self.parts {
            let mut own = Sum::new();
            for ((flow, factors), value) in sum {
                let (factors, sign) = this.normal(factors.clone(), &moved);
                *own.entry((flow.moved(&moved), factors)).or_default() += value * sign;
            }
            this.parts.push((coupling.clone(), own));
        }
        this
    }

    /// Its tensor, and the couplings of that.
    pub fn tensor(&self) -> (Tensor, Vec<Coupling>) {
        let mut terms = Vec::new();
        for (number, (_, sum)) in self.parts.iter().enumerate() {
            let least = NOISE * largest(sum);
            for is_imaginary in [false, true] {
                let parts = sum
                    .iter()
                    .map(|(key, value)| (key, if is_imaginary { value.im } else { value.re }));
                let parts = parts.filter(|part| part.1.abs() > least);
                let groups = parts.map(|((flow, factors), value)| {
                    ((*flow, lines(factors)), (factors.clone(), value))
                });
                for ((flow, _), products) in groups.into_group_map() {
                    let (polynomial, factor) = Polynomial::new(products);
                    terms.push((flow, Arc::new(polynomial), (number, is_imaginary), factor));
                }
            }
        }
        let (tensor, sums) =
            Tensor::collect(terms.into_iter(), |it| self.parts[it.0].0.power, self.is_lie);
        let couplings = sums.iter().map(|sum| {
            let unit = |is_imaginary| if is_imaginary { Complex64::I } else { Complex64::ONE };
            let terms = sum.iter().map(|&((number, is_imaginary), factor)| {
                (&self.parts[number].0.formula, unit(is_imaginary) * factor.value())
            });
            Coupling {
                formula: Expression::combination(terms),
                power: self.parts[sum[0].0.0].0.power,
            }
        });
        (tensor, couplings.collect())
    }

    /// The couplings with which some sums add up to it, if there are any. No two of those sums
    /// may have a product in common.
    pub(super) fn in_terms_of(&self, basis: &[&Sum]) -> Option<Vec<Coupling>> {
        let power = self.parts.iter().map(|part| part.0.power).all_equal_value().ok()?;
        let mut factors = vec![Vec::new(); basis.len()];
        for (coupling, sum) in &self.parts {
            let (least, mut rest) = (NOISE * largest(sum), sum.clone());
            for (own, factors) in basis.iter().zip(&mut factors) {
                let (key, unit) = own.first_key_value()?;
                let factor = sum.get(key).map_or(Complex64::ZERO, |value| value / unit);
                own.iter().for_each(|(key, value)| {
                    *rest.entry(key.clone()).or_default() -= factor * value
                });
                factors.extend((factor.norm() > least).then_some((&coupling.formula, factor)));
            }
            (largest(&rest) <= least).then_some(())?;
        }
        Some(
            factors
                .into_iter()
                .map(|terms| Coupling {
                    formula: Expression::combination(terms.into_iter()),
                    power,
                })
                .collect(),
        )
    }
}

fn largest(sum: &Sum) -> f64 {
    sum.values().map(|value| value.norm()).fold(0.0, f64::max)
}

impl Flow {
    fn moved(self, moved: &[u8]) -> Self {
        let mut next = [NO_PLACE; MAX_VERTEX];
        for (&place, &to) in moved.iter().zip(&self.next).filter(|(_, to)| **to != NO_PLACE) {
            next[usize::from(place)] = moved[usize::from(to)];
        }
        Self { next, ..self }
    }
}
