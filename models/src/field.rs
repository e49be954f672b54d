//! Fields, their spins and their colors.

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
    /// Or a Majorana fermion, which is its own antiparticle.
    Fermion,
    /// Spin 2.
    Tensor,
}

impl Spin {
    /// Whether it is ½.
    pub fn is_half(self) -> bool {
        matches!(self, Self::Fermion | Self::Antifermion)
    }

    /// The number of the states of a massive particle.
    pub fn states(self) -> usize {
        [3, 1, 2, 2, 5][self as usize]
    }

    /// That of the antiparticle, if that is another.
    pub(crate) fn anti(self) -> Self {
        match self {
            Self::Fermion => Self::Antifermion,
            Self::Antifermion => Self::Fermion,
            boson => boson,
        }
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

    /// That of the antiparticle.
    pub(crate) fn anti(self) -> Self {
        [Self::Singlet, Self::Octet, Self::Triplet, Self::Antitriplet][self as usize]
    }
}

impl Field {
    /// Its place in the lists of its model.
    pub fn index(self) -> usize {
        self.0.into()
    }
}
