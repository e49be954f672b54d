//! The color matrix between primitive amplitudes, in exact integers.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::basis::{FlowTerm, Primitive};
use crate::flow::{ColorFlow, Cycles, Palette};
use crate::legs::{LegSet, MAX_LEGS};
use crate::share::{Interference, Share};
use crate::state::Abelian;

/// One number for each Abelian order.
pub(crate) type ByOrder = [i64; 3];

/// A new number for each leg.
pub(super) type Names = [u8; MAX_LEGS];

/// What tells primitives apart: their cycles, the legs that these start with where that matters,
/// and their share.
type Key = (Cycles, LegSet, Share);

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
    interference: Interference,
    /// What the entries have to be divided by.
    pub denominator: f64,
}

impl ColorMatrix {
    /// That of some primitives, which are there in every order of the `alike` gluons.
    pub fn new(
        palette: &Palette,
        alike: LegSet,
        interference: &Interference,
        primitives: Vec<Primitive>,
    ) -> Self {
        let terms =
            primitives.iter().map(|primitive| primitive.color_factor(palette)).collect_vec();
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
        let is_ring = |cycle: &Vec<u8>| palette.gluons.contains(cycle[0].into());
        let has_free_ends =
            |it: &Primitive| !it.is_flow && it.cycles.len() > 1 && it.cycles.iter().any(is_ring);
        let movable = if primitives.iter().any(has_free_ends) { LegSet::default() } else { alike };
        let keys = primitives.iter().map(Primitive::key).collect_vec();
        let mut this = Self {
            rows: FxHashMap::default(),
            index: keys.iter().copied().zip(0..).collect(),
            interference: interference.clone(),
            denominator: 9_f64.powi(most_abelian as i32),
            keys,
            movable,
            primitives,
        };
        let in_order =
            (0..factors.len()).map(|primitive| this.renaming(primitive)(primitive)).unique();
        this.rows = in_order.map(|primitive| (primitive, row(&factors[primitive]))).collect();
        this
    }

    /// The primitives of all pairings.
    pub fn primitives(&self) -> &[Primitive] {
        &self.primitives
    }

    /// The number of a primitive.
    pub(super) fn find(&self, primitive: &Primitive) -> Option<usize> {
        self.index.get(&primitive.key()).copied()
    }

    /// The number of the primitive that this one becomes with each leg renamed.
    pub(super) fn renamed(&self, primitive: usize, names: &Names) -> Option<usize> {
        let (cycles, starts, share) = &self.keys[primitive];
        let starts = starts.iter().map(|leg| usize::from(names[leg])).collect();
        self.index.get(&(cycles.renamed(names), starts, *share)).copied()
    }

    /// What each primitive becomes if the movable gluons are renamed so that one has them in order.
    fn renaming(&self, primitive: usize) -> impl Fn(usize) -> usize + '_ {
        let mut names: Names = std::array::from_fn(|leg| leg as u8);
        let gluons = among(&self.primitives[primitive], self.movable);
        gluons.zip(self.movable.iter()).for_each(|(leg, new)| names[leg] = new as u8);
        move |primitive| self.renamed(primitive, &names).expect("gluons are alike")
    }

    /// One row, as a function of the column.
    pub fn row(&self, primitive: usize) -> impl Fn(usize) -> ByOrder + '_ {
        let (renamed, share) = (self.renaming(primitive), self.primitives[primitive].share);
        let row = &self.rows[&renamed(primitive)];
        move |column| {
            if self.interference.joins(share, self.primitives[column].share) {
                row[renamed(column)]
            } else {
                [0; 3]
            }
        }
    }
}

impl Primitive {
    fn key(&self) -> Key {
        let starts =
            self.cycles.iter().filter(|_| !self.is_flow).map(|cycle| usize::from(cycle[0]));
        (Cycles::of_orders(&self.cycles), starts.collect(), self.share)
    }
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
