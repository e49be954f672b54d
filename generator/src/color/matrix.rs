//! The color matrix between primitive amplitudes, in exact integers.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::basis::{FlowTerm, Primitive};
use crate::flow::{ColorFlow, Cycles, Palette};
use crate::legs::{LegSet, MAX_LEGS};
use crate::state::Abelian;

/// One number for each Abelian order.
pub(crate) type ByOrder = [i64; 3];

/// A new number for each leg.
pub(super) type Names = [u8; MAX_LEGS];

/// What tells primitives apart: their cycles, and the legs that these start with.
type Key = (Cycles, LegSet);

/// The sums over colors of the products of two color factors.
pub(crate) struct ColorMatrix {
    primitives: Vec<Primitive>,
    keys: Vec<Key>,
    index: FxHashMap<Key, usize>,
    /// The gluons that can trade places without leading out of the basis.
    movable: LegSet,
    /// The rows of the primitives in which those stand in order; every other row is one of these
    /// with the gluons renamed.
    rows: FxHashMap<usize, Vec<ByOrder>>,
    /// What the entries have to be divided by.
    pub denominator: f64,
}

impl ColorMatrix {
    pub fn new(palette: &Palette, primitives: Vec<Primitive>) -> Self {
        let terms =
            primitives.iter().map(|primitive| primitive.color_factor(palette.sides)).collect_vec();
        let most_abelian = terms.iter().flatten().map(|term| term.abelian).fold(0, usize::max);

        let mut numbers = FxHashMap::<ColorFlow, usize>::default();
        let mut flows = Vec::new();
        let mut expand = |terms: Vec<FlowTerm>| {
            let terms = terms.into_iter().map(|term| {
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
        let factors = terms.into_iter().map(&mut expand).collect_vec();

        let row = |factor: &[(usize, ByOrder)]| {
            let with_flow = |other: &ColorFlow| {
                dot(factor, |flow| [3_i64.pow(flows[flow].loops(other) as u32); 3])
            };
            let with_flows = flows.iter().map(with_flow).collect_vec();
            factors.iter().map(|other| dot(other, |flow| with_flows[flow])).collect()
        };
        // The ends of a ring are fixed, which only matters if a ring need not hold all gluons.
        let movable = if palette.fusion && !palette.quarks.is_empty() {
            LegSet::default()
        } else {
            palette.gluons
        };
        let in_order = |primitive: &Primitive| among(primitive, movable).is_sorted();
        let rows = primitives.iter().positions(in_order).map(|p| (p, row(&factors[p])));
        let keys = primitives.iter().map(|primitive| key(&primitive.cycles)).collect_vec();
        Self {
            rows: rows.collect(),
            index: keys.iter().copied().zip(0..).collect(),
            denominator: 9_f64.powi(most_abelian as i32),
            keys,
            movable,
            primitives,
        }
    }

    /// The primitives of all pairings.
    pub fn primitives(&self) -> &[Primitive] {
        &self.primitives
    }

    /// The number of the primitive that has these cycles.
    pub(super) fn find(&self, cycles: &[Vec<u8>]) -> Option<usize> {
        self.index.get(&key(cycles)).copied()
    }

    /// The number of the primitive that this one becomes with each leg renamed.
    pub(super) fn renamed(&self, primitive: usize, names: &Names) -> Option<usize> {
        let (cycles, starts) = &self.keys[primitive];
        let starts = starts.iter().map(|leg| usize::from(names[leg])).collect();
        self.index.get(&(cycles.renamed(names), starts)).copied()
    }

    /// One row, as a function of the column.
    pub fn row(&self, primitive: usize) -> impl Fn(usize) -> ByOrder + '_ {
        let mut names: Names = std::array::from_fn(|leg| leg as u8);
        let gluons = among(&self.primitives[primitive], self.movable);
        gluons.zip(self.movable.iter()).for_each(|(leg, new)| names[leg] = new as u8);
        let renamed = move |primitive| self.renamed(primitive, &names).expect("gluons are alike");
        let row = &self.rows[&renamed(primitive)];
        move |column| row[renamed(column)]
    }
}

fn key(cycles: &[Vec<u8>]) -> Key {
    (Cycles::of_orders(cycles), cycles.iter().map(|cycle| usize::from(cycle[0])).collect())
}

/// Some legs, in the order in which a primitive has them.
fn among(primitive: &Primitive, legs: LegSet) -> impl Iterator<Item = usize> {
    primitive
        .cycles
        .iter()
        .flatten()
        .map(|&leg| usize::from(leg))
        .filter(move |&leg| legs.contains(leg))
}

fn dot(factor: &[(usize, ByOrder)], with: impl Fn(usize) -> ByOrder) -> ByOrder {
    factor.iter().fold([0; 3], |sum, &(flow, weight)| {
        let other = with(flow);
        std::array::from_fn(|order| sum[order] + weight[order] * other[order])
    })
}
