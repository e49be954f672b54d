//! The ways in which two currents make a third, with all momenta flowing out.
//!
//! Every vertex is made of these. They have no couplings, and the factors of i of vertices and
//! propagators cancel.

use std::array::from_fn;

use super::algebra::{Complex, Real};
use super::lorentz::{
    apply, contract, dot, dual, outer, project, scalar_current, slash, symmetric_dot, tensor_dot,
    vector_current, wedge,
};
use super::{
    Chirality,
    kind::{Components, Kind},
};

/// A product of two currents `a` and `b`. A chirality says which halves of the first spinor among
/// them take part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Rule {
    /// The vertices of three and of four gluons, in color order.
    Gluons { conserved: bool },
    /// The vertex of three colorless vectors.
    Vectors,
    /// v̸ ψ.
    Slash(Chirality),
    /// ψ̄ γ^μ ψ.
    Current(Chirality),
    /// Any current times a scalar.
    Scale(Chirality),
    /// The invariant product of two vectors, two spinors or two symmetric tensors.
    Dot(Chirality),
    /// The gluon current that a scalar makes of another, by s G².
    Strength,
    /// The scalar that two gluon currents make, by the same.
    Strengths,
    /// A vector times a scalar, without the tensor that a gluon current has with it.
    Stretch,
    /// The product of two vectors, without their tensors.
    Inner,
    /// The symmetric tensor of two vectors.
    Outer,
    /// The antisymmetric one.
    Wedge,
    /// The vector of a symmetric tensor and a vector.
    Apply,
    /// The vector that the ε tensor makes of an antisymmetric tensor and a vector.
    Dual,
}

impl Rule {
    /// The kind that it makes of two others and its simplest form for them, unless it makes zero.
    pub fn apply(self, a: Kind, b: Kind) -> Option<(Self, Kind)> {
        let complex = a.is_complex() || b.is_complex();
        let (scalar, vector) = (Kind::Scalar { complex }, Kind::Vector { complex, tensor: false });
        let spinor = if a.is_spinor() { a } else { b };
        // The halves that take part, and the projection that is left once absent ones are dropped.
        let select = |wanted: Chirality, present: Chirality| {
            let halves = wanted.and(present)?;
            Some((halves, if halves == present { Chirality::Both } else { halves }))
        };
        Some(match self {
            Self::Gluons { .. }
            | Self::Vectors
            | Self::Strength
            | Self::Stretch
            | Self::Apply
            | Self::Dual => (self, vector),
            Self::Strengths | Self::Inner => (self, scalar),
            Self::Wedge => (self, Kind::Bivector { complex }),
            Self::Outer => (self, Kind::Symmetric { complex }),
            Self::Scale(_) if a.is_symmetric() || b.is_symmetric() => {
                (self, Kind::Symmetric { complex })
            }
            Self::Slash(wanted) => {
                let (halves, left) = select(wanted, spinor.halves())?;
                (Self::Slash(left), Kind::Spinor(halves.flipped()))
            }
            Self::Scale(wanted) if spinor.is_spinor() => {
                let (halves, left) = select(wanted, spinor.halves())?;
                (Self::Scale(left), Kind::Spinor(halves))
            }
            Self::Scale(_) => (self, if a.is_scalar() && b.is_scalar() { scalar } else { vector }),
            Self::Current(wanted) => {
                (Self::Current(select(wanted, a.halves().and(b.halves().flipped())?)?.1), vector)
            }
            Self::Dot(wanted) => {
                (Self::Dot(select(wanted, a.halves().and(b.halves())?)?.1), scalar)
            }
        })
    }

    /// The rule for the same product with its currents swapped, and whether that costs a sign.
    pub fn swapped(self, kind: Kind) -> (Self, bool) {
        match self {
            Self::Gluons { .. } | Self::Vectors | Self::Wedge => (self, true),
            Self::Dot(_) => (self, kind.is_spinor()),
            Self::Current(halves) => (Self::Current(halves.flipped()), false),
            _ => (self, false),
        }
    }

    /// The same with left for right.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Slash(halves) => Self::Slash(halves.flipped()),
            Self::Current(halves) => Self::Current(halves.flipped()),
            Self::Scale(halves) => Self::Scale(halves.flipped()),
            Self::Dot(halves) => Self::Dot(halves.flipped()),
            other => other,
        }
    }

    /// Whether it reads the momenta of its currents.
    pub fn has_momenta(self) -> bool {
        matches!(self, Self::Gluons { .. } | Self::Vectors | Self::Strength | Self::Strengths)
    }

    /// Its components, for currents of these kinds with the momenta `p` and `q`.
    pub(super) fn components(self, kinds: [Kind; 2], p: &[Complex], q: &[Complex]) -> Vec<Complex> {
        let (mut a, mut b) = (kinds[0].read('a'), kinds[1].read('b'));
        if let Self::Slash(halves)
        | Self::Current(halves)
        | Self::Scale(halves)
        | Self::Dot(halves) = self
        {
            project(if kinds[0].is_spinor() { &mut a } else { &mut b }, halves);
        }
        match self {
            Self::Gluons { conserved } => vectors(&a, &b, p, q, conserved),
            Self::Vectors => vectors(&a, &b, p, q, false),
            Self::Slash(_) if kinds[0].is_spinor() => slash(&b, &a).into(),
            Self::Slash(_) => slash(&a, &b).into(),
            Self::Current(_) => vector_current(&a, &b).into(),
            Self::Scale(_) if kinds[0].is_scalar() => b.iter().map(|part| &a[0] * part).collect(),
            Self::Scale(_) => a.iter().map(|part| &b[0] * part).collect(),
            Self::Dot(_) if kinds[0].is_spinor() => vec![scalar_current(&a, &b)],
            Self::Dot(_) if kinds[0].is_symmetric() => vec![symmetric_dot(&a, &b)],
            // The tensors give the four-gluon vertex with two legs on either side.
            Self::Dot(_) => vec![dot(&a, &b) + tensor_dot(&a[4..], &b[4..])],
            Self::Strength if kinds[0].is_scalar() => through_scalar(&a[0], &strength(&b, q), p, q),
            Self::Strength => through_scalar(&b[0], &strength(&a, p), p, q),
            Self::Strengths => vec![tensor_dot(&strength(&a, p), &strength(&b, q))],
            Self::Stretch if kinds[0].is_scalar() => {
                b[..4].iter().map(|part| &a[0] * part).collect()
            }
            Self::Stretch => a[..4].iter().map(|part| &b[0] * part).collect(),
            Self::Inner => vec![dot(&a, &b)],
            Self::Outer => outer(&a, &b),
            Self::Wedge => {
                std::iter::repeat_n(Complex::default(), 4).chain(wedge(&a, &b)).collect()
            }
            Self::Apply if kinds[0].is_symmetric() => apply(&a, &b).into(),
            Self::Apply => apply(&b, &a).into(),
            Self::Dual if matches!(kinds[0], Kind::Bivector { .. }) => dual(&a[4..], &b).into(),
            Self::Dual => dual(&b[4..], &a).into(),
        }
    }

    /// The start of the names of its routines, and what they do.
    pub(super) fn describe(self) -> (String, &'static str) {
        let side = |halves| ["left_", "right_", ""][halves as usize];
        match self {
            Self::Gluons { conserved } => (
                if conserved { "" } else { "full_" }.into(),
                "The three- and four-gluon vertices of two gluon currents.",
            ),
            Self::Vectors => ("triple_".into(), "The vertex of three colorless vectors."),
            Self::Slash(halves) => (side(halves).into(), "A vector attached to a fermion line."),
            Self::Current(halves) => (side(halves).into(), "The vector current of a fermion line."),
            Self::Scale(halves) => (format!("{}scale_", side(halves)), "A product with a scalar."),
            Self::Dot(halves) => {
                (format!("{}dot_", side(halves)), "The scalar that two currents make.")
            }
            Self::Strength => {
                ("strength_".into(), "The vertices of s G^2, from a scalar and a gluon current.")
            }
            Self::Strengths => {
                ("strength_".into(), "The vertices of s G^2, from two gluon currents.")
            }
            Self::Stretch => ("stretch_".into(), "A vector times a scalar."),
            Self::Inner => ("inner_".into(), "The product of two vectors."),
            Self::Outer => ("outer_".into(), "The symmetric tensor of two vectors."),
            Self::Wedge => ("wedge_".into(), "The antisymmetric tensor of two vectors."),
            Self::Apply => ("apply_".into(), "A symmetric tensor, contracted with a vector."),
            Self::Dual => (
                "dual_".into(),
                "The epsilon tensor, contracted with an antisymmetric tensor and a vector.",
            ),
        }
    }
}

/// The paper's V₃, and its V₄ through the tensors of the currents:
///
/// J^ν = A·B (p − q)^ν + A·(2q + p) B^ν − B·(2p + q) A^ν − A_μ T_B^μν + B_μ T_A^μν, and T = A ∧ B.
///
/// A·p and B·q are zero for conserved currents.
fn vectors(
    a: &Components,
    b: &Components,
    p: &[Complex],
    q: &[Complex],
    conserved: bool,
) -> Vec<Complex> {
    let two = Real::constant(2.0);
    let along = |vector: &Components, other: &[Complex], own: &[Complex]| match conserved {
        true => dot(vector, other).scale(&two),
        false => dot(vector, &from_fn::<_, 4, _>(|mu| other[mu].scale(&two) + &own[mu])),
    };
    let (ab, aq, bp) = (dot(a, b), along(a, q, p), along(b, p, q));
    let vector = (0..4).map(|nu| {
        let quartic = contract(b, &a[4..], nu) - contract(a, &b[4..], nu);
        quartic + &aq * &b[nu] + &ab * &(&p[nu] - &q[nu]) - &bp * &a[nu]
    });
    vector.chain(wedge(a, b)).collect()
}

/// F = p ∧ J − T: the field strength of a gluon current, its commutator included.
fn strength(current: &Components, p: &[Complex]) -> Vec<Complex> {
    wedge(p, current).into_iter().zip(&current[4..]).map(|(curl, t)| (curl - t).once()).collect()
}

/// J^ν = s (p + q)_μ F^μν, and T = s F.
fn through_scalar(s: &Complex, strength: &[Complex], p: &[Complex], q: &[Complex]) -> Vec<Complex> {
    let total: [Complex; 4] = from_fn(|mu| &p[mu] + &q[mu]);
    let parts = (0..4).map(|nu| contract(&total, strength, nu)).chain(strength.iter().cloned());
    parts.map(|part| s * &part).collect()
}
