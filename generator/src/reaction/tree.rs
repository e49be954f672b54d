//! One Feynman diagram.

use std::fmt;

use cfqcd_models::ColoredField;
use itertools::Itertools;

use crate::model::Model;

/// A Feynman diagram of a flow class: a tree whose root is leg 0. As in the paper, gluons that
/// meet without a quark between them make one vertex, which also holds a scalar that they couple to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tree {
    /// The model of its fields.
    pub model: Model,
    /// What flows from leg 0 into its vertex.
    pub trunk: Branch,
    /// The Fermi sign, ±1.
    pub sign: i8,
    /// The number of Abelian gluons, emitted and exchanged.
    pub abelian: usize,
}

/// An edge of a diagram, and all that is below it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Branch {
    /// The particle that flows away from the root, so a leg has its outgoing particle.
    pub particle: ColoredField,
    /// Whether a chain decays it.
    pub is_decayed: bool,
    /// What it flows into.
    pub end: End,
}

/// The lower end of a branch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum End {
    /// An external leg, counted from 0.
    Leg(usize),
    /// An interaction.
    #[non_exhaustive]
    Vertex {
        /// Its number in the model; that with the scalar, if gluons meet one here.
        #[doc(hidden)]
        number: usize,
        /// What leaves it. With the branch above, colored ones stand in the cyclic order of the
        /// color matrices, and the vertex of a fermion reads `f boson f~`.
        branches: Vec<Branch>,
    },
}

impl Tree {
    /// Leg 0 as an outgoing particle.
    pub fn root(&self) -> ColoredField {
        self.model.anti(self.trunk.particle)
    }

    fn describe_below(&self, branch: &Branch) -> String {
        let describe = |branch: &Branch| match branch.end {
            End::Leg(leg) => format!("{}({})", self.model.spell(branch.particle), leg + 1),
            End::Vertex { .. } => {
                let mark = if branch.is_decayed { "*" } else { "" };
                format!(
                    "{}{mark}[{}]",
                    self.model.spell(branch.particle),
                    self.describe_below(branch)
                )
            }
        };
        branch.below().iter().map(describe).join(" ")
    }
}

impl Branch {
    /// The branches that leave its vertex; none for a leg.
    pub fn below(&self) -> &[Self] {
        match &self.end {
            End::Leg(_) => &[],
            End::Vertex { branches, .. } => branches,
        }
    }
}

/// The outgoing particles at the vertex of leg 1, as in `u1~(1) u3[u3(3) g0(5)] g31[…]`: a leg has
/// its number in parentheses, and a propagator has in brackets what it turns into. A star
/// marks the decayed particles of a chain.
impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}(1) {}", self.model.spell(self.root()), self.describe_below(&self.trunk))
    }
}
