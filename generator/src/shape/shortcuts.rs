//! The shortcuts that the vertices of a process allow. Each holds in QCD and fails silently
//! elsewhere, so whatever takes one asks here.
//!
//! Two more need no question, because they follow from the graph itself. A current is real if its
//! terms are, and a chirality drops out where no vertex passes it on.
//!
//! A plain theory has no usual vertex, and takes none of them. `cfqcd check` compares with that.

use cfqcd_models::{Color, Field, Vertex};

use crate::graph::{Sketch, Wave};

/// What holds for a process.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortcuts {
    /// Every gluon current is conserved. That takes gauge invariance, which a colored particle
    /// breaks if it has a width or is left out, and so do legs off shell and chosen s-channels.
    /// Nothing is taken for granted of a colored vertex that is not a usual one.
    pub gluons_are_conserved: bool,
    /// All vertices are those of QCD. Flavors then differ only in the masses of their legs, and
    /// the theory is its own mirror image.
    pub is_qcd: bool,
    /// The sum over helicities has the opposite of each. That is the complex conjugate of an
    /// amplitude in the mirror theory, which has conjugate couplings and left for right. Every
    /// polynomial has real coefficients, so it holds with an ε tensor too.
    pub has_opposites: bool,
    /// The polarization of a leg is orthogonal to its momentum, and has no trace.
    pub legs_are_transverse: bool,
    /// All colors are trees of structure constants, so the orders of Del Duca, Dixon and Maltoni give all flows.
    pub is_lie: bool,
    /// An amplitude vanishes unless it has two legs of each helicity.
    pub needs_two_of_each_helicity: bool,
}

impl Shortcuts {
    pub fn of(sketch: &Sketch) -> Self {
        let (theory, species) = (&sketch.theory, &sketch.theory.species);
        let is_colored = |&field: &Field| theory[field].color != Color::Singlet;
        let unusual = || {
            theory
                .vertices
                .iter()
                .filter(|it: &&Vertex| !it.structure.is_usual() && it.fields.iter().any(is_colored))
        };
        let mut colored = species.iter().filter(|species| species.color != Color::Singlet);
        let waves = || sketch.marks.iter().map(|mark| mark.wave);
        let gluons_are_conserved = colored.all(|species| !species.wide && species.propagates)
            && unusual().next().is_none()
            && sketch.channels.is_empty()
            && !waves().any(Wave::is_off_shell);
        let is_gauge = sketch.theory.vertices.iter().all(|vertex| vertex.structure.is_gauge());
        let is_qcd =
            is_gauge && gluons_are_conserved && waves().all(|wave| wave == Wave::default());
        Self {
            gluons_are_conserved,
            is_qcd,
            legs_are_transverse: !theory.is_plain,
            is_lie: !theory.is_plain
                && species.iter().all(|it| it.color.states() != 3)
                && unusual().all(|it| it.tensor.is_lie),
            has_opposites: !theory.is_plain
                && waves().all(|wave| matches!(wave, Wave::OnShell(own) if own == own.flipped())),
            needs_two_of_each_helicity: is_qcd && species.iter().all(|species| !species.massive),
        }
    }
}
