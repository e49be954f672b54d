//! What a current is made of, and which of its components are stored.

use std::fmt;
use std::ops::Range;

use cfqcd_models::Chirality;

use super::algebra::{Atom, Complex, Real};

/// The type of one state of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Kind {
    /// A transverse leg: a vector without a time component.
    Polarization {
        complex: bool,
    },
    /// A vector J^μ, and perhaps the tensor T^μν = Σ A^μ B^ν − A^ν B^μ of the pairs of gluon
    /// currents that make it, which stands for the four-gluon vertex.
    Vector {
        complex: bool,
        tensor: bool,
    },
    /// A spinor in the chiral basis, its left half first.
    Spinor(Chirality),
    Scalar {
        complex: bool,
    },
    /// A symmetric tensor, which has spin 2.
    Symmetric {
        complex: bool,
    },
    /// An antisymmetric tensor, on the way to an ε tensor.
    Bivector {
        complex: bool,
    },
}

/// The components of any kind: four of a vector or spinor, then T^01, T^02, T^03, T^12, T^13, T^23.
/// A symmetric tensor has its diagonal in the first four.
pub(super) type Components = [Complex; 10];

impl Kind {
    pub const MOMENTUM: Self = Self::Vector { complex: false, tensor: false };
    pub const REAL: Self = Self::Scalar { complex: false };
    pub const COMPLEX: Self = Self::Scalar { complex: true };

    /// The number of reals in one state.
    pub fn size(self) -> usize {
        self.stored().len() * (1 + usize::from(self.is_complex()))
    }

    pub fn is_complex(self) -> bool {
        match self {
            Self::Spinor(_) => true,
            Self::Polarization { complex }
            | Self::Vector { complex, .. }
            | Self::Scalar { complex }
            | Self::Symmetric { complex }
            | Self::Bivector { complex } => complex,
        }
    }

    pub fn is_spinor(self) -> bool {
        matches!(self, Self::Spinor(_))
    }

    pub fn is_scalar(self) -> bool {
        matches!(self, Self::Scalar { .. })
    }

    pub fn is_vector(self) -> bool {
        matches!(self, Self::Polarization { .. } | Self::Vector { .. })
    }

    pub fn is_symmetric(self) -> bool {
        matches!(self, Self::Symmetric { .. })
    }

    /// The halves of a spinor; other kinds count as whole.
    pub fn halves(self) -> Chirality {
        if let Self::Spinor(halves) = self { halves } else { Chirality::Both }
    }

    /// After one gamma matrix.
    pub fn flipped(self) -> Self {
        if let Self::Spinor(halves) = self { Self::Spinor(halves.flipped()) } else { self }
    }

    /// The kind of a sum of this one and another of its spin.
    pub fn or(self, other: Self) -> Self {
        let complex = self.is_complex() || other.is_complex();
        match self {
            Self::Spinor(halves) => Self::Spinor(halves.or(other.halves())),
            Self::Scalar { .. } => Self::Scalar { complex },
            Self::Symmetric { .. } => Self::Symmetric { complex },
            Self::Bivector { .. } => Self::Bivector { complex },
            _ => Self::Vector { complex, tensor: false },
        }
    }

    fn stored(self) -> Range<usize> {
        match self {
            Self::Polarization { .. } => 1..4,
            Self::Vector { tensor: true, .. } | Self::Symmetric { .. } => 0..10,
            Self::Bivector { .. } => 4..10,
            Self::Vector { .. } | Self::Spinor(Chirality::Both) => 0..4,
            Self::Spinor(Chirality::Left) => 0..2,
            Self::Spinor(Chirality::Right) => 2..4,
            Self::Scalar { .. } => 0..1,
        }
    }

    /// The components of an operand. A complex tensor would not fit in registers beside the rest.
    pub(super) fn read(self, operand: char) -> Components {
        let mut components = Components::default();
        let mut index = 0..;
        for place in self.stored() {
            let held = place < 4 || !self.is_complex();
            let mut next = || index.next().map(|index| Atom::Read { operand, index, held }.into());
            components[place].re = next().unwrap_or_default();
            if self.is_complex() {
                components[place].im = next().unwrap_or_default();
            }
        }
        components
    }

    /// The reals to store for these components.
    pub(super) fn pack(self, components: &[Complex]) -> Vec<Real> {
        let parts = |place| {
            let Complex { re, im } = components.get(place).cloned().unwrap_or_default();
            [re, im].into_iter().take(1 + usize::from(self.is_complex()))
        };
        self.stored().flat_map(parts).collect()
    }
}

/// The kind's short name in the names of routines, which the kernel's header explains.
impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self {
            Self::Polarization { .. } => "e",
            Self::Vector { tensor: false, .. } => "j",
            Self::Vector { tensor: true, .. } => "jt",
            Self::Spinor(Chirality::Left) => return f.write_str("l"),
            Self::Spinor(Chirality::Right) => return f.write_str("r"),
            Self::Spinor(Chirality::Both) => return f.write_str("d"),
            Self::Scalar { .. } => "m",
            Self::Symmetric { .. } => "h",
            Self::Bivector { .. } => "b",
        };
        write!(f, "{}{name}", if self.is_complex() { "c" } else { "" })
    }
}
