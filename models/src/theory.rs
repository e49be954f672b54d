//! What a graph of currents needs to know of a model: spins, colors and Lorentz structures. It has
//! no names and no numbers, so processes that differ only in those have the same theory.

use std::ops::{Add, Index};
use std::sync::Arc;

use itertools::Itertools;

use crate::field::{Color, Field, Spin};
use crate::structure::Structure;
use crate::tensor::Tensor;

/// The properties of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Species {
    /// Its spin.
    pub spin: Spin,
    /// Its color representation.
    pub color: Color,
    /// Whether it is the gluon, and no other octet.
    pub is_gluon: bool,
    /// Its antiparticle.
    pub anti: Field,
    /// Whether it has a mass.
    pub massive: bool,
    /// Whether its propagator has a width.
    pub wide: bool,
    /// Whether it may stand inside a diagram.
    pub propagates: bool,
}

/// A coupling, by its place in a list of complex numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(pub u32);

/// The orders of a vertex, a current or a diagram, as far as a process has to count them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Orders {
    /// QED, QCD, and those that [`crate::Counted`] lists after them.
    pub counts: [i8; Self::COUNTS],
    /// MadGraph's `WEIGHTED`.
    pub weight: i16,
    /// The ends of Abelian gluons: at a vertex or at a leg. Each such gluon has two.
    pub abelian_ends: u8,
}

impl Orders {
    /// The most orders that are counted.
    pub const COUNTS: usize = 13;
    /// The place of that order among the counts, and among the orders of every model.
    pub const QED: usize = 0;
    /// The same.
    pub const QCD: usize = 1;

    /// Without the Abelian gluons.
    pub fn couplings(self) -> Self {
        Self { abelian_ends: 0, ..self }
    }

    /// The number of Abelian gluons in a whole diagram.
    pub fn abelian(self) -> usize {
        usize::from(self.abelian_ends / 2)
    }
}

impl Add for Orders {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            counts: std::array::from_fn(|order| {
                self.counts[order].saturating_add(other.counts[order])
            }),
            weight: self.weight.saturating_add(other.weight),
            abelian_ends: self.abelian_ends + other.abelian_ends,
        }
    }
}

/// An interaction.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Vertex {
    /// Its Lorentz structure.
    pub structure: Structure,
    /// As flowing out, in the order of the structure.
    pub fields: Vec<Field>,
    /// `None` for each that is zero. A usual structure has a left and a right one, and where they
    /// are one, so are the slots.
    pub couplings: Vec<Option<Slot>>,
    /// Its coupling orders.
    pub orders: Orders,
    /// Its rule, unless its structure is a usual one.
    pub tensor: Arc<Tensor>,
}

impl Vertex {
    /// Whether it has a coupling that is not zero.
    pub fn exists(&self) -> bool {
        self.structure.is_gauge() || self.couplings.iter().any(Option::is_some)
    }

    /// The fields at the two ends of each fermion line that it can have.
    pub fn lines(&self) -> impl Iterator<Item = [Field; 2]> {
        let general =
            self.tensor.wirings.iter().map(|wiring| &wiring.lines).dedup().flatten().copied();
        let places = general.chain(self.structure.has_fermions().then_some([0, 1]));
        places.map(|ends| ends.map(|place| self.fields[usize::from(place)]))
    }
}

/// Fields and the vertices between them. The conjugate of each vertex stands on its own.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Theory {
    /// That of each [`Field`].
    pub species: Vec<Species>,
    /// Its interactions.
    pub vertices: Vec<Vertex>,
    /// Whether its kernels have to do without every shortcut.
    pub is_plain: bool,
}

/// The fermions that a line can turn into along some vertices, with their antifermions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lineage {
    /// The first of them.
    pub lowest: Field,
    /// Whether each line leads from a fermion to an antifermion, so that their number is conserved.
    pub is_directed: bool,
}

impl Theory {
    /// Every particle and antiparticle.
    pub fn fields(&self) -> impl Iterator<Item = Field> + Clone + use<> {
        (0..self.species.len() as u16).map(Field)
    }

    /// That of each field. A boson has one to itself.
    pub fn lineages<'a>(&self, vertices: impl Iterator<Item = &'a Vertex>) -> Vec<Lineage> {
        let mut linked = petgraph::unionfind::UnionFind::<u16>::new(self.species.len());
        let pairs = self.fields().map(|field| [field, self[field].anti]);
        let mut turning = Vec::new();
        for [a, b] in vertices.flat_map(Vertex::lines).chain(pairs) {
            linked.union(a.0, b.0);
            turning.extend((self[a].spin.is_half() && self[a].spin == self[b].spin).then_some(a));
        }
        let mut lineages = vec![None; self.species.len()];
        let lineage = |field: Field| {
            let is_directed = || !turning.iter().any(|other| linked.equiv(other.0, field.0));
            *lineages[usize::from(linked.find(field.0))]
                .get_or_insert_with(|| Lineage { lowest: field, is_directed: is_directed() })
        };
        self.fields().map(lineage).collect()
    }
}

impl Index<Field> for Theory {
    type Output = Species;

    fn index(&self, field: Field) -> &Species {
        &self.species[field.index()]
    }
}
