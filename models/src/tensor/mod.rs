//! A vertex as data: a sum of terms, each a color flow, a Lorentz polynomial and a coupling.
//!
//! `indices` multiplies out what UFO writes, and `color` and `lorentz` read the products. `rule`
//! puts them together, and `usual` has the rules that the kernels have routines of their own for.

mod color;
mod indices;
mod lorentz;
mod polynomial;
mod rule;
mod square;
mod usual;

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;

use crate::field::Spin;
pub(crate) use color::ColorSum;
pub(crate) use indices::Problem;
pub(crate) use lorentz::LorentzSum;
pub use polynomial::{Chain, Chirality, End, Factor, Number, Polynomial};
pub(crate) use rule::Rule;
pub(crate) use square::{Particle, square};
pub(crate) use usual::{quartic_gluons, recognize, rules_of};

/// The most legs of a vertex.
pub const MAX_VERTEX: usize = 8;

/// Stands in a table of places where one has no other to point at.
pub const NO_PLACE: u8 = u8::MAX;

/// How the colors of a vertex pass through it. All its fields flow out.
///
/// A color tensor is written without a trace in any octet, and so has flows in which an octet is
/// joined to itself. Those are the ones that an Abelian gluon, or the like of another octet, couples to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Flow {
    /// For each place with a color, the place that has its anticolor.
    pub next: [u8; MAX_VERTEX],
    /// What it adds to [`crate::Orders::abelian_ends`].
    pub abelian_ends: u8,
}

/// The terms of a vertex that join its colors and its fermions in one way.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wiring {
    /// Its colors.
    pub flow: Flow,
    /// The places of the row spinor and of the column spinor of each fermion line.
    pub lines: Vec<[u8; 2]>,
    /// What is added up.
    pub terms: Vec<Term>,
}

/// ± a coupling times a polynomial.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    /// Its number among the couplings of the vertex.
    pub coupling: usize,
    /// Whether it is subtracted.
    pub negative: bool,
    /// Its first coefficient is 1.
    pub polynomial: Arc<Polynomial>,
}

/// The Feynman rule of a vertex, over i.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tensor {
    /// In ascending order.
    pub wirings: Vec<Wiring>,
    /// Whether its colors are trees of structure constants, so that Jacobi's identity relates its flows.
    pub is_lie: bool,
}

/// A sum of some other couplings, each by its number and with a factor.
pub(crate) type Combination<T> = Vec<(T, Number)>;

impl Tensor {
    /// One for a vertex that is never computed. It has no colors, and joins its fermions in every way.
    pub(crate) fn stand_in(spins: &[Spin]) -> Self {
        let fermions =
            spins.iter().positions(|spin| spin.is_half()).map(|place| place as u8).collect_vec();
        let orders = fermions.iter().copied().permutations(fermions.len());
        let lines =
            orders.map(|order| order.into_iter().tuples().map(|(a, b)| [a, b]).collect_vec());
        let lines = lines.filter(|lines| lines.is_sorted() && lines.iter().all(|[a, b]| a < b));
        let flow = Flow { next: [NO_PLACE; MAX_VERTEX], abelian_ends: 0 };
        Self {
            wirings: lines.map(|lines| Wiring { flow, lines, terms: Vec::new() }).collect(),
            is_lie: false,
        }
    }

    /// Adds up terms whose couplings are each `T` times a factor. Those that differ only in their
    /// couplings become one, and it tells what its own couplings are.
    pub(crate) fn collect<T: Ord + Clone>(
        terms: impl Iterator<Item = (Flow, Arc<Polynomial>, T, f64)>,
        group: impl Fn(&T) -> i32,
        is_lie: bool,
    ) -> (Self, Vec<Combination<T>>) {
        let mut sums = BTreeMap::<_, Vec<_>>::new();
        for (flow, polynomial, coupling, factor) in terms {
            sums.entry((flow, polynomial.lines(), polynomial, group(&coupling)))
                .or_default()
                .push((coupling, factor));
        }
        let (mut wirings, mut numbers) = (Vec::<Wiring>::new(), BTreeMap::new());
        for ((flow, lines, polynomial, _), sum) in sums {
            let sign = sum[0].1.signum();
            let sum = sum
                .into_iter()
                .map(|(coupling, factor)| (coupling, Number::new(sign * factor)))
                .collect_vec();
            let count = numbers.len();
            let term = Term {
                coupling: *numbers.entry(sum).or_insert(count),
                negative: sign < 0.0,
                polynomial,
            };
            match wirings.last_mut().filter(|last| (last.flow, &last.lines) == (flow, &lines)) {
                Some(last) => last.terms.push(term),
                None => wirings.push(Wiring { flow, lines, terms: vec![term] }),
            }
        }
        let couplings = numbers.into_iter().sorted_by_key(|entry| entry.1).map(|entry| entry.0);
        (Self { wirings, is_lie }, couplings.collect())
    }
}
