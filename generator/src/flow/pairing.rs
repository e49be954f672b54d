//! Which quark and antiquark form a fermion line.

use itertools::Itertools;

use super::NONE;
use crate::legs::LegSet;
use crate::{Helicities, MAX_PARTONS, Parton, Process};

/// One way to join the outgoing quarks to antiquarks of their flavor, with its Fermi sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pairing {
    pub(super) partner: [u8; MAX_PARTONS],
    quarks: LegSet,
    odd: bool,
}

impl Pairing {
    /// The pairings of a process. The first joins the quarks and the antiquarks of each flavor in
    /// the order of their legs, and has the sign +.
    pub fn all(process: &Process) -> Vec<Self> {
        Self::of(&process.outgoing().collect_vec())
    }

    /// The same for legs that are all outgoing.
    pub(crate) fn of(legs: &[Parton]) -> Vec<Self> {
        let mut pairings = vec![Self::none()];
        for &quark in legs.iter().unique().filter(|leg| !leg.has_anticolor()) {
            let at = |parton| legs.iter().positions(move |&leg| leg == parton);
            let antiquarks = at(quark.anti()).permutations(at(quark).count());
            let extend = |(mut pairing, antiquarks): (Self, Vec<usize>)| {
                let inversions = antiquarks.iter().tuple_combinations().filter(|(a, b)| a > b);
                pairing.odd ^= inversions.count() % 2 == 1;
                at(quark).zip(antiquarks).for_each(|(q, a)| pairing.join(q, a));
                pairing
            };
            let choices = pairings.into_iter().cartesian_product(antiquarks.collect_vec());
            pairings = choices.map(extend).collect();
        }
        pairings
    }

    /// The Fermi sign, ±1.
    pub fn sign(&self) -> f64 {
        if self.odd { -1.0 } else { 1.0 }
    }

    /// Whether helicity conservation makes every amplitude of this pairing zero. `massless` has a
    /// bit for each massless leg.
    #[inline]
    pub fn forbids(&self, helicities: Helicities, massless: u16) -> bool {
        let (plus, minus) = helicities.flowing_out();
        let flips = |(quark, antiquark)| {
            LegSet(massless).contains(quark) && plus.contains(quark) == plus.contains(antiquark)
        };
        // Without masses it takes two legs of each helicity.
        let too_alike = plus | minus == LegSet(massless)
            && (plus.iter().nth(1).is_none() || minus.iter().nth(1).is_none());
        too_alike || self.lines().any(flips)
    }

    pub(crate) fn none() -> Self {
        Self { partner: [NONE; MAX_PARTONS], quarks: LegSet::default(), odd: false }
    }

    pub(crate) fn join(&mut self, quark: usize, antiquark: usize) {
        self.partner[quark] = antiquark as u8;
        self.partner[antiquark] = quark as u8;
        self.quarks = self.quarks | LegSet::single(quark);
    }

    /// The other end of the fermion line that ends on `leg`.
    pub(crate) fn partner(&self, leg: usize) -> Option<usize> {
        (self.partner[leg] != NONE).then_some(self.partner[leg].into())
    }

    pub(crate) fn quarks(&self) -> LegSet {
        self.quarks
    }

    /// Each fermion line: its quark and its antiquark.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.quarks.iter().map(|q| (q, self.partner[q].into()))
    }

    /// The legs of `set` whose fermion line leaves it.
    pub(crate) fn open(&self, set: LegSet) -> LegSet {
        let cut = self.lines().filter(|&(q, a)| set.contains(q) != set.contains(a));
        cut.flat_map(|(q, a)| [q, a]).collect::<LegSet>() & set
    }
}
