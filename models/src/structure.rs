//! The vertices that kernels have routines of their own for.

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
    /// Any other, as its tensor has it.
    General,
    /// One that cfqcd lacks. It serves to find the processes that need it.
    Unsupported,
}

impl Structure {
    /// Whether its name says all of it.
    pub fn is_usual(self) -> bool {
        !matches!(self, Self::General | Self::Unsupported)
    }

    /// Whether gauge invariance fixes the coupling, which is then left to the overall factor.
    pub fn is_gauge(self) -> bool {
        matches!(self, Self::Gluons | Self::QuarkGluon)
    }

    /// Whether it is a usual one whose first two fields are fermions.
    pub fn has_fermions(self) -> bool {
        matches!(self, Self::QuarkGluon | Self::Ffv | Self::Ffs)
    }
}
