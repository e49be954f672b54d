//! What is left of a flow class without flavors and crossing: all that a flow kernel depends on.
//!
//! Going along the color lines, and from each antiquark back to the quark of its fermion line,
//! sorts the legs into cycles. The legs of a cycle are held together by U(3) gluons, and each
//! further cycle costs one Abelian gluon: exchanged, or emitted if the cycle is that gluon alone.

use std::collections::BTreeSet;
use std::fmt;

use itertools::Itertools;

use super::{ColorFlow, Pairing};
use crate::MAX_PARTONS;
use crate::legs::LegSet;

const GLUON: u64 = 1;
const ANTIQUARK: u64 = 2;
const QUARK: u64 = 3;

/// The cycles of a flow, as base-4 digits, each cycle followed by a zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern(u64);

impl Pattern {
    /// The pattern of a flow under one pairing, and the leg that stands at each of its places.
    pub fn of(flow: &ColorFlow, pairing: &Pairing) -> (Self, [u8; MAX_PARTONS]) {
        let after = |leg| flow.next(leg).or(pairing.partner(leg)).unwrap_or(leg);
        let digit = |leg| match (flow.next(leg), pairing.quarks().contains(leg)) {
            (None, _) => ANTIQUARK,
            (_, true) => QUARK,
            (_, false) => GLUON,
        };
        // Each cycle is read from the leg that gives the largest number.
        let mut cycles = [(0, 0, 0); MAX_PARTONS];
        let mut count = 0;
        let mut free = LegSet::first(flow.legs());
        while !free.is_empty() {
            let (mut leg, mut digits, mut length) = (free.lowest(), 0, 0);
            while free.contains(leg) {
                free = free - LegSet::single(leg);
                (digits, length, leg) = (digits << 2 | digit(leg), length + 1, after(leg));
            }
            cycles[count] = (digits, length, leg);
            for _ in 1..length {
                let top = 2 * (length - 1);
                (digits, leg) = ((digits & ((1 << top) - 1)) << 2 | digits >> top, after(leg));
                if digits > cycles[count].0 {
                    cycles[count] = (digits, length, leg);
                }
            }
            count += 1;
        }
        cycles[..count].sort_unstable_by(|a, b| b.cmp(a));

        let (mut pattern, mut order, mut place) = (0, [0; MAX_PARTONS], 0);
        for &(digits, length, mut leg) in &cycles[..count] {
            pattern = (pattern << (2 * length) | digits) << 2;
            for _ in 0..length {
                (order[place], place, leg) = (leg as u8, place + 1, after(leg));
            }
        }
        (Self(pattern), order)
    }

    /// Every pattern with this many quark lines and gluons, in order.
    pub fn all(lines: usize, gluons: usize) -> Vec<Self> {
        let quarks = (0..lines).map(|line| 2 * line).collect_vec();
        let mut pairing = Pairing::none();
        quarks.iter().for_each(|&q| pairing.join(q, q + 1));
        let flows = representatives(&pairing, 2 * lines + gluons);
        let patterns: BTreeSet<_> = flows.iter().map(|f| Self::of(f, &pairing).0).collect();
        patterns.into_iter().collect()
    }

    /// The number of Abelian gluons, emitted and exchanged.
    pub fn abelian(self) -> usize {
        self.digits().filter(|&digit| digit == 0).count() - 1
    }

    /// The flow and the pairing whose legs are the places of the pattern.
    pub(crate) fn flow(self) -> (ColorFlow, Pairing) {
        let digits = self.digits().collect_vec();
        let mut flow = ColorFlow::empty(digits.len() - self.abelian() - 1);
        let mut pairing = Pairing::none();
        let mut start = 0;
        for cycle in digits.split(|&digit| digit == 0) {
            for (place, &digit) in cycle.iter().enumerate() {
                let (leg, after) = (start + place, start + (place + 1) % cycle.len());
                match digit {
                    ANTIQUARK => pairing.join(after, leg),
                    _ => flow.join(leg, after),
                }
            }
            start += cycle.len();
        }
        (flow, pairing)
    }

    fn digits(self) -> impl Iterator<Item = u64> {
        let places = 0..self.0.ilog2() / 2 + 1;
        places.rev().map(move |place| self.0 >> (2 * place) & 3)
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = self.digits().map(|d| ["|", "g", "q~", "q"][d as usize]);
        f.write_str(words.collect_vec().join(" ").trim_end_matches(" |"))
    }
}

/// One flow for each way to join the quarks to antiquarks and to share the gluons among these
/// chains and the Abelian gluons. Every flow is one of them with its gluons permuted.
pub(super) fn representatives(pairing: &Pairing, legs: usize) -> Vec<ColorFlow> {
    let gluons = (0..legs).filter(|&leg| pairing.partner(leg).is_none());
    let (quarks, antiquarks): (Vec<_>, Vec<_>) = pairing.lines().unzip();
    if quarks.is_empty() {
        let mut ring = ColorFlow::empty(legs);
        gluons.for_each(|leg| ring.join(leg, (leg + 1) % legs));
        return vec![ring];
    }
    // Each gluon takes a chain, in ascending order; the one past the last stands for Abelian.
    let shares = (0..=quarks.len()).combinations_with_replacement(gluons.clone().count());
    let ends = antiquarks.iter().permutations(quarks.len()).collect_vec();
    let flows = shares.cartesian_product(ends).map(|(chains, ends)| {
        let mut flow = ColorFlow::empty(legs);
        let mut heads = quarks.clone();
        for (gluon, chain) in gluons.clone().zip(chains) {
            let head = heads.get_mut(chain).map(|h| std::mem::replace(h, gluon));
            flow.join(head.unwrap_or(gluon), gluon);
        }
        heads
            .iter()
            .zip(ends)
            .for_each(|(&h, &end)| flow.join(h, end));
        flow
    });
    flows.collect()
}
