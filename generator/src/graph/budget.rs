//! Which parts of a diagram its orders rule out.

use std::ops::RangeInclusive;

use cfqcd_models::{Orders, Theory, Vertex};
use itertools::Itertools;

pub(crate) struct Budget<'a> {
    wholes: &'a [Orders],
    /// The counts that no vertex lowers.
    rising: Vec<usize>,
    /// The weights that a vertex can have for each of its legs past two, rounded outward.
    weights: [i32; 2],
    /// The legs past two of a diagram.
    couplings: usize,
}

impl<'a> Budget<'a> {
    /// That of diagrams with so many legs, and with one of some orders.
    pub fn new(theory: &Theory, legs: usize, wholes: &'a [Orders]) -> Self {
        let vertices =
            || theory.vertices.iter().filter(|it| it.exists() && it.fields.len() <= legs);
        let weights =
            vertices().map(|it| i32::from(it.orders.weight).div_euclid(it.fields.len() as i32 - 2));
        let (least, most) = weights.minmax().into_option().unwrap_or_default();
        let rises = |&order: &usize| {
            vertices()
                .map(|it| it.orders.counts[order])
                .minmax()
                .into_option()
                .is_some_and(|(low, high)| low >= 0 && high > 0)
        };
        Self {
            wholes,
            rising: (0..Orders::COUNTS).filter(rises).collect(),
            weights: [least, most + 1],
            couplings: legs - 2,
        }
    }

    /// Those between which the weight of a diagram lies.
    pub fn weights(&self) -> RangeInclusive<i32> {
        self.weights[0] * self.couplings as i32..=self.weights[1] * self.couplings as i32
    }

    /// Whether a vertex is there, and not ruled out by its orders.
    pub fn can_have(&self, vertex: &Vertex) -> bool {
        vertex.exists() && self.admits(vertex.orders, vertex.fields.len() - 2)
    }

    /// Whether a part of a diagram can have these orders, if it has this many legs past two.
    pub fn admits(&self, part: Orders, couplings: usize) -> bool {
        let Some(left) = self.couplings.checked_sub(couplings) else { return false };
        let weight = i32::from(part.weight) + self.weights[0] * left as i32;
        self.wholes.iter().any(|whole| {
            weight <= whole.weight.into()
                && self.rising.iter().all(|&order| part.counts[order] <= whole.counts[order])
        })
    }
}
