//! The shortcuts that the vertices of a process allow. Each holds in QCD and fails silently
//! elsewhere, so whatever takes one asks here.
//!
//! Three more need no question, because they follow from the graph itself. A current is real if
//! its terms are, a chirality drops out where its coupling is zero, and parity relates a helicity
//! to its opposite in the mirror theory, whose couplings are conjugated and swapped.

use cfqcd_models::Color;

use crate::graph::{Sketch, Wave};

/// What holds for a process.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortcuts {
    /// Every gluon current is conserved. That takes gauge invariance, which a colored particle
    /// breaks if it has a width or is left out, and so do legs off shell and chosen s-channels.
    pub gluons_are_conserved: bool,
    /// All vertices are those of QCD. Flavors then differ only in the masses of their legs, and
    /// the theory is its own mirror image.
    pub is_qcd: bool,
    /// The sum over helicities has the opposite of each.
    pub has_opposites: bool,
    /// An amplitude vanishes unless it has two legs of each helicity.
    pub needs_two_of_each_helicity: bool,
    /// The power of α_s in the square, if all diagrams have the same.
    pub alpha_s_power: Option<usize>,
}

impl Shortcuts {
    pub fn of(sketch: &Sketch) -> Self {
        let (species, couplings) = (&sketch.theory.species, sketch.legs.len() - 2);
        let mut colored = species.iter().filter(|species| species.color != Color::Singlet);
        let waves = || sketch.marks.iter().map(|mark| mark.wave);
        let gluons_are_conserved = colored.all(|species| !species.wide && species.propagates)
            && sketch.channels.is_empty()
            && !waves().any(Wave::is_off_shell);
        let is_gauge = sketch.theory.vertices.iter().all(|vertex| vertex.structure.is_gauge());
        let is_qcd =
            is_gauge && gluons_are_conserved && waves().all(|wave| wave == Wave::default());
        let powers = sketch.orders.iter().map(|o| o.qcd(couplings) + 2 * usize::from(o.hig));
        Self {
            gluons_are_conserved,
            is_qcd,
            has_opposites: waves()
                .all(|wave| matches!(wave, Wave::OnShell(own) if own == own.flipped())),
            needs_two_of_each_helicity: is_qcd && species.iter().all(|species| !species.massive),
            alpha_s_power: itertools::Itertools::all_equal_value(&mut powers.into_iter()).ok(),
        }
    }
}
