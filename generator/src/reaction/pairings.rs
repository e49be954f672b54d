//! The pairings of the quarks, and the helicities that each allows.

use itertools::Itertools;

use crate::flow::Pairing;
use crate::graph::{FermionLine, Sketch};
use crate::legs::{LegSet, MAX_LEGS};
use crate::shape::Shortcuts;
use crate::state::Helicities;

/// One way to join the quarks into lines that has diagrams. A flow program takes one at a time,
/// and itself sums over the pairings of the colorless fermions. Where colors do not follow the
/// fermions, it sums over all, and there is one of these without lines.
#[derive(Clone, Debug)]
pub struct QuarkPairing {
    pub(super) lines: Pairing,
    /// The Fermi sign, ±1.
    pub(super) sign: i8,
    /// A bit for each set of legs that can be the ones to flow out with the helicity +.
    allowed: [u64; (1 << MAX_LEGS) / 64],
}

impl QuarkPairing {
    /// Those among the pairings of all fermions.
    pub(super) fn all(sketch: &Sketch, pairings: &[(Pairing, Vec<FermionLine>)]) -> Vec<Self> {
        let (palette, all) = (sketch.palette(), LegSet::first(sketch.legs.len()));
        let colored = if palette.has_quark_lines { palette.colored() } else { LegSet::default() };
        let needs_two = Shortcuts::of(sketch).needs_two_of_each_helicity;
        let quark_lines = pairings.iter().map(|(pairing, _)| pairing.within(colored)).unique();
        let of_lines = |lines: Pairing| {
            let members = pairings
                .iter()
                .filter(|(pairing, _)| pairing.within(colored) == lines)
                .collect_vec();
            let mut allowed = [0; _];
            for plus in (0..=all.0).map(LegSet) {
                let is_mixed = !needs_two || plus.len().min((all - plus).len()) >= 2;
                let passes =
                    members.iter().any(|(_, lines)| lines.iter().all(|line| line.allows(plus)));
                allowed[plus.index() / 64] |= u64::from(is_mixed && passes) << (plus.0 % 64);
            }
            Self { lines, sign: lines.sign() * pairings[0].0.within(colored).sign(), allowed }
        };
        quark_lines.map(of_lines).collect()
    }

    /// Whether these helicities can have an amplitude. The others are exactly zero.
    #[inline]
    pub fn allows(&self, helicities: Helicities) -> bool {
        let plus = helicities.flowing_out().index();
        self.allowed[plus / 64] >> (plus % 64) & 1 == 1
    }
}
