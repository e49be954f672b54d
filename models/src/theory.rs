//! What a graph of currents needs to know of a model: spins, colors and Lorentz structures. It has
//! no names and no numbers, so processes that differ only in those have the same theory.

use std::ops::{Add, Index};

/// A particle or an antiparticle of a model. It means something only together with that model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Field(#[doc(hidden)] pub u16);

/// The spin of a field, which also tells fermions from their antiparticles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Spin {
    Vector,
    Scalar,
    Antifermion,
    Fermion,
}

impl Spin {
    /// Whether it is ½.
    pub fn is_half(self) -> bool {
        matches!(self, Self::Fermion | Self::Antifermion)
    }
}

/// The color representation of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Color {
    Singlet,
    Octet,
    Antitriplet,
    Triplet,
}

impl Color {
    /// Whether it carries a color, and whether an anticolor.
    pub fn lines(self) -> [bool; 2] {
        [Self::Triplet, Self::Antitriplet].map(|one| self == one || self == Self::Octet)
    }

    /// The number of its states.
    pub fn states(self) -> usize {
        [1, 8, 3, 3][self as usize]
    }
}

/// The properties of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Species {
    /// Its spin.
    pub spin: Spin,
    /// Its color representation.
    pub color: Color,
    /// Its antiparticle.
    pub anti: Field,
    /// Whether it has a mass.
    pub massive: bool,
    /// Whether its propagator has a width.
    pub wide: bool,
    /// Whether it may stand inside a diagram.
    pub propagates: bool,
}

/// The Lorentz structure of a vertex. The letters are the spins of its fields, in order.
///
/// All fields and momenta flow out, and each rule is over i. The first F is the fermion, whose
/// spinor stands on the left, and the second the antifermion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Structure {
    /// The vertices of three and of four gluons.
    Gluons,
    /// A quark, its antiquark and the gluon.
    QuarkGluon,
    /// γ^μ (C_L P_L + C_R P_R).
    Ffv,
    /// C_L P_L + C_R P_R.
    Ffs,
    /// C (g¹² (p₁ − p₂)³ + cyclic).
    Vvv,
    /// C (2 g¹³ g²⁴ − g¹² g³⁴ − g¹⁴ g²³).
    Vvvv,
    /// C g¹².
    Vvs,
    /// C g¹².
    Vvss,
    /// C.
    Sss,
    /// C.
    Ssss,
    /// The vertices of C s G^aμν G^a_μν/4, with the gluons first.
    Ggs,
}

impl Structure {
    /// Whether gauge invariance fixes the coupling, which is then left to the overall factor.
    pub fn is_gauge(self) -> bool {
        matches!(self, Self::Gluons | Self::QuarkGluon)
    }

    /// Whether its first two fields are fermions.
    pub fn has_fermions(self) -> bool {
        matches!(self, Self::QuarkGluon | Self::Ffv | Self::Ffs)
    }
}

/// A coupling, by its place in a list of complex numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(pub u32);

/// The orders of a vertex, a current or a diagram. A tree of n legs has n − 2 couplings, and
/// those that are not counted here are of the order QCD.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Orders {
    /// The electroweak couplings.
    pub qed: u8,
    /// The couplings of a scalar to gluons.
    pub hig: u8,
    /// The ends of Abelian gluons: at a quark or at a leg. Each such gluon has two.
    pub abelian_ends: u8,
}

impl Orders {
    /// The order QCD of a tree that has this many couplings.
    pub fn qcd(self, couplings: usize) -> usize {
        couplings - usize::from(self.qed + self.hig)
    }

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
            qed: self.qed + other.qed,
            hig: self.hig + other.hig,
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
    /// The left and the right coupling, or `None` for zero. Where they are one, so are the slots.
    pub couplings: [Option<Slot>; 2],
    /// Its coupling orders.
    pub orders: Orders,
}

impl Vertex {
    /// Whether it has a coupling that is not zero.
    pub fn exists(&self) -> bool {
        self.structure.is_gauge() || self.couplings != [None; 2]
    }
}

/// Fields and the vertices between them. The conjugate of each vertex stands on its own.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Theory {
    /// That of each [`Field`].
    pub species: Vec<Species>,
    /// Its interactions.
    pub vertices: Vec<Vertex>,
}

impl Theory {
    /// Every particle and antiparticle.
    pub fn fields(&self) -> impl Iterator<Item = Field> + Clone + use<> {
        (0..self.species.len() as u16).map(Field)
    }

    /// For each field, the lowest fermion that a line of it can turn into along these vertices.
    /// An antifermion has that of its fermion.
    pub fn lineages<'a>(&self, vertices: impl Iterator<Item = &'a Vertex>) -> Vec<Field> {
        let mut linked = petgraph::unionfind::UnionFind::<u16>::new(self.species.len());
        let ends = vertices.filter(|vertex| vertex.structure.has_fermions());
        let ends = ends.map(|vertex| (vertex.fields[0], vertex.fields[1]));
        for (a, b) in ends.chain(self.fields().map(|field| (field, self[field].anti))) {
            linked.union(a.0, b.0);
        }
        let mut lowest = vec![None; self.species.len()];
        let lineage =
            |field: Field| *lowest[usize::from(linked.find(field.0))].get_or_insert(field);
        self.fields().map(lineage).collect()
    }
}

impl Field {
    /// Its place in the lists of its model.
    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl Index<Field> for Theory {
    type Output = Species;

    fn index(&self, field: Field) -> &Species {
        &self.species[field.index()]
    }
}
