//! Which fermion and antifermion form a line.

use itertools::Itertools;

use crate::legs::{LegSet, MAX_LEGS, NO_LEG};

/// One way to join outgoing fermions to outgoing antifermions. A line without a direction of its own
/// is given one, and its ends are called so too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pairing {
    partner: [u8; MAX_LEGS],
    fermions: LegSet,
}

impl Pairing {
    /// Each way to join some fermions to as many antifermions. The first joins them in the order given.
    pub fn directed(fermions: &[usize], antifermions: &[usize]) -> Vec<Self> {
        let orders = antifermions
            .iter()
            .copied()
            .permutations(fermions.len())
            .filter(|it| it.len() == antifermions.len());
        orders.map(|ends| Self::of(fermions.iter().copied().zip(ends))).collect()
    }

    /// Each way to join some legs in twos.
    pub fn undirected(legs: LegSet) -> Vec<Self> {
        let Some(first) = legs.iter().next() else { return vec![Self::of([])] };
        let others = legs - LegSet::single(first);
        let with = |second| {
            Self::undirected(others - LegSet::single(second))
                .into_iter()
                .map(move |rest| rest.and(&Self::of([(first, second)])))
        };
        others.iter().flat_map(with).collect()
    }

    /// Its lines, and those of other legs.
    pub fn and(&self, other: &Self) -> Self {
        Self::of(self.lines().chain(other.lines()))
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

    /// The Fermi sign of these lines, where each fermion with the leg after it has +.
    pub fn sign(&self) -> i8 {
        let ends = self.lines().flat_map(<[usize; 2]>::from);
        1 - 2 * (ends.tuple_combinations().filter(|(a, b)| a > b).count() % 2) as i8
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
