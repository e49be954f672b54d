//! What is left of a flow without the numbers of its legs: all that its program depends on.

use std::cmp::Reverse;

use super::cycles::Cycles;
use crate::legs::{LegSet, MAX_LEGS};

/// A digit from 1 to 15 for each colored leg, equal for legs that a program cannot tell apart,
/// and 0 for each colorless leg.
pub(crate) type LegDigits = [u8; MAX_LEGS];

/// The cycles of a flow as the hexadecimal digits of their labels, each followed by a zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pattern(u128);

impl Pattern {
    /// The pattern of some cycles. The leg that stands at each of its places is put in `places`.
    #[inline]
    pub fn of(cycles: &Cycles, labels: &LegDigits, colored: LegSet, places: &mut [u8]) -> Self {
        // Each cycle as its digits, its length in bits and its legs, the first highest.
        let mut found = [(0_u64, 0_u32, 0_u64); MAX_LEGS];
        let (mut count, mut free) = (0, colored);
        while !free.is_empty() {
            let (mut leg, (mut digits, mut bits, mut legs)) = (free.lowest(), (0, 0, 0));
            while free.contains(leg) {
                free = free - LegSet::single(leg);
                digits = digits << 4 | u64::from(labels[leg]);
                (bits, legs, leg) = (bits + 4, legs << 4 | leg as u64, cycles.after(leg));
            }
            // It is read from the first leg that gives the largest number.
            let turned = |value: u64, by: u32| (value << by | value >> (bits - by)) & !(!0 << bits);
            let turns =
                (0..bits / 4).map(|turn| turned(digits, 4 * turn) << 4 | u64::from(15 - turn));
            let best = turns.fold(0, u64::max);
            found[count] = (best >> 4, bits, turned(legs, 4 * (15 - best as u32 % 16)));
            count += 1;
        }
        found[..count].sort_unstable_by_key(|cycle| Reverse(cycle.0));

        let (mut pattern, mut order) = (0, 0);
        for &(digits, bits, legs) in &found[..count] {
            (pattern, order) = ((pattern << bits | u128::from(digits)) << 4, order << bits | legs);
        }
        for place in places[..colored.len()].iter_mut().rev() {
            (*place, order) = (order as u8 % 16, order >> 4);
        }
        Self(pattern)
    }

    /// The labels of each cycle.
    pub fn cycles(self) -> Vec<Vec<u8>> {
        let places = 0..self.0.checked_ilog2().map_or(0, |bit| bit / 4 + 1);
        let digits: Vec<_> = places.rev().map(|place| (self.0 >> (4 * place)) as u8 % 16).collect();
        let cycles = digits.split(|&digit| digit == 0).filter(|cycle| !cycle.is_empty());
        cycles.map(Vec::from).collect()
    }
}
