//! Which fermion and antifermion form a line.

use itertools::Itertools;

use crate::legs::{LegSet, MAX_LEGS, NO_LEG};

/// One way to join outgoing fermions to outgoing antifermions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pairing {
    partner: [u8; MAX_LEGS],
    fermions: LegSet,
}

impl Pairing {
    /// Every pairing within some lineages, each given as its fermions and as many antifermions.
    /// The first joins them in the order given.
    pub fn all(lineages: &[[Vec<usize>; 2]]) -> Vec<Self> {
        let mut pairings = vec![Self::of([])];
        for [fermions, antifermions] in lineages {
            let ends = antifermions.iter().permutations(fermions.len()).collect_vec();
            let extend = |(pairing, ends): (Self, &Vec<&usize>)| {
                Self::of(pairing.lines().chain(fermions.iter().zip(ends).map(|(&f, &&a)| (f, a))))
            };
            pairings = pairings.into_iter().cartesian_product(&ends).map(extend).collect();
        }
        pairings
    }

    /// The pairing with these lines, each a fermion and its antifermion.
    pub fn of(lines: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut pairing = Self { partner: [NO_LEG; MAX_LEGS], fermions: LegSet::default() };
        for (fermion, antifermion) in lines {
            pairing.partner[fermion] = antifermion as u8;
            pairing.partner[antifermion] = fermion as u8;
            pairing.fermions = pairing.fermions | LegSet::single(fermion);
        }
        pairing
    }

    /// The lines among some legs.
    pub fn within(&self, legs: LegSet) -> Self {
        Self::of(self.lines().filter(|&(fermion, _)| legs.contains(fermion)))
    }

    /// The Fermi sign of these lines, where those of `reference` have +.
    pub fn sign(&self, reference: &Self) -> i8 {
        let is_odd = |pairing: &Self| {
            let ends = self.fermions.iter().map(|fermion| pairing.partner[fermion]);
            ends.tuple_combinations().filter(|(a, b)| a > b).count() % 2 == 1
        };
        if is_odd(self) == is_odd(reference) { 1 } else { -1 }
    }

    /// The other end of the line that ends on `leg`.
    pub fn partner(&self, leg: usize) -> Option<usize> {
        (self.partner[leg] != NO_LEG).then_some(self.partner[leg].into())
    }

    pub fn fermions(&self) -> LegSet {
        self.fermions
    }

    /// Each line: its fermion and its antifermion.
    pub fn lines(&self) -> impl Iterator<Item = (usize, usize)> + Clone + use<> {
        let partner = self.partner;
        self.fermions.iter().map(move |fermion| (fermion, partner[fermion].into()))
    }

    /// The legs of `set` whose line leaves it.
    pub fn open(&self, set: LegSet) -> LegSet {
        let cut = self.lines().filter(|&(f, a)| set.contains(f) != set.contains(a));
        cut.flat_map(|(f, a)| [f, a]).collect::<LegSet>() & set
    }
}
