//! The color matrix between primitive amplitudes, in exact integers.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Primitive;
use crate::flow::Pairing;
use crate::{Abelian, ColorFlow, MAX_PARTONS, Shape};

/// One number for each Abelian order.
pub(crate) type ByOrder = [i64; 3];

/// The sums over colors of the products of two color factors.
pub(crate) struct ColorMatrix {
    primitives: Vec<Primitive>,
    index: FxHashMap<Vec<u8>, usize>,
    /// Gluons are the legs from this one on.
    first_gluon: u8,
    /// The rows of the primitives whose gluons stand in order; every other row is one of these
    /// with the gluons renamed.
    rows: FxHashMap<usize, Vec<ByOrder>>,
    /// What the entries have to be divided by.
    pub denominator: f64,
}

impl ColorMatrix {
    pub fn new(shape: &Shape) -> Self {
        let pairings = Pairing::of(&shape.partons());
        let basis = |pairing| Primitive::basis(shape.legs(), pairing);
        let primitives = pairings.iter().flat_map(basis).collect_vec();
        let most_abelian = match shape.lines() {
            0 => 0,
            lines => lines - 1 + shape.gluons,
        };

        let mut numbers = FxHashMap::<ColorFlow, usize>::default();
        let mut flows = Vec::new();
        let mut expand = |primitive: &Primitive| {
            let terms = primitive.color_factor().into_iter().map(|term| {
                let number = *numbers.entry(term.flow).or_insert_with(|| {
                    flows.push(term.flow);
                    flows.len() - 1
                });
                let size = 3_i64.pow((most_abelian - term.abelian) as u32);
                let weight = term.sign * (-1_i64).pow(term.abelian as u32) * size;
                (number, Abelian::ALL.map(|order| weight * i64::from(order.keeps(term.abelian))))
            });
            terms.collect_vec()
        };
        let factors = primitives.iter().map(&mut expand).collect_vec();

        let row = |factor: &[(usize, ByOrder)]| {
            let with_flow = |other: &ColorFlow| {
                dot(factor, |flow| [3_i64.pow(flows[flow].loops(other) as u32); 3])
            };
            let with_flows = flows.iter().map(with_flow).collect_vec();
            factors.iter().map(|other| dot(other, |flow| with_flows[flow])).collect()
        };
        let first_gluon = 2 * shape.lines() as u8;
        let in_order = |p: &Primitive| p.order.iter().filter(|&&l| l >= first_gluon).is_sorted();
        let rows = primitives.iter().positions(in_order).map(|p| (p, row(&factors[p])));
        Self {
            rows: rows.collect(),
            index: primitives.iter().map(|p| p.order.clone()).zip(0..).collect(),
            denominator: 9_f64.powi(most_abelian as i32),
            first_gluon,
            primitives,
        }
    }

    /// The primitives of all pairings.
    pub fn primitives(&self) -> &[Primitive] {
        &self.primitives
    }

    /// The number of the primitive whose order is this one with each leg renamed.
    pub fn renamed<'a>(&self, order: impl Iterator<Item = &'a u8>, name: &[u8]) -> usize {
        let mut renamed = [0; MAX_PARTONS];
        order.zip(&mut renamed).for_each(|(&leg, new)| *new = name[usize::from(leg)]);
        self.index[&renamed[..name.len()]]
    }

    /// One row, as a function of the column.
    pub fn row(&self, primitive: usize) -> impl Fn(usize) -> ByOrder + '_ {
        let order = &self.primitives[primitive].order;
        let mut name = (0..order.len() as u8).collect_vec();
        let gluons = order.iter().filter(|&&leg| leg >= self.first_gluon);
        gluons.zip(self.first_gluon..).for_each(|(&leg, new)| name[usize::from(leg)] = new);
        let row = &self.rows[&self.renamed(order.iter(), &name)];
        move |column| row[self.renamed(self.primitives[column].order.iter(), &name)]
    }
}

fn dot(factor: &[(usize, ByOrder)], with: impl Fn(usize) -> ByOrder) -> ByOrder {
    factor.iter().fold([0; 3], |sum, &(flow, weight)| {
        let other = with(flow);
        std::array::from_fn(|order| sum[order] + weight[order] * other[order])
    })
}
