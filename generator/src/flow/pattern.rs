//! What is left of a flow class without flavors and crossing: all that a flow kernel depends on.
//!
//! Going along the color lines, and from each antiquark back to the quark of its fermion line,
//! sorts the legs into cycles. The legs of a cycle are held together by U(3) gluons, and each
//! further cycle costs one Abelian gluon: exchanged, or emitted if the cycle is that gluon alone.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fmt;

use itertools::Itertools;

use super::{ColorFlow, NONE, Pairing};
use crate::MAX_PARTONS;
use crate::legs::LegSet;

/// The digits of the legs; a quark is 3.
const GLUON: u32 = 1;
const ANTIQUARK: u64 = 2;

/// The cycles of a flow, as base-4 digits, each cycle followed by a zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern(u64);

impl Pattern {
    /// The pattern of a flow under one pairing, and the leg that stands at each of its places.
    pub fn of(flow: &ColorFlow, pairing: &Pairing) -> (Self, [u8; MAX_PARTONS]) {
        // Each cycle as its digits, its length and its legs, four bits each, the first highest.
        let mut cycles = [(0_u32, 0_u32, 0_u64); MAX_PARTONS];
        let mut count = 0;
        let mut free = LegSet::first(flow.legs());
        while !free.is_empty() {
            let (mut leg, (mut digits, mut length, mut legs)) = (free.lowest(), (0, 0, 0));
            while free.contains(leg) {
                free = free - LegSet::single(leg);
                // An antiquark has no next leg, and a gluon no partner.
                let (next, partner) = (flow.next[leg], pairing.partner[leg]);
                let digit = GLUON + u32::from(partner != NONE) * (1 + u32::from(next != NONE));
                (digits, length, legs) = (digits << 2 | digit, length + 1, legs << 4 | leg as u64);
                leg = if next == NONE { partner } else { next }.into();
            }
            // It is read from the leg that gives the largest number.
            let turned = |value: u64, bits: u32, turn: u32| {
                (value << (bits * turn) | value >> (bits * (length - turn)))
                    & ((1 << (bits * length)) - 1)
            };
            let best = (0..length)
                .map(|turn| turned(digits.into(), 2, turn) << 4 | u64::from(15 - turn))
                .max();
            let (digits, turn) = best.map_or((0, 0), |best| (best >> 4, 15 - best as u32 % 16));
            cycles[count] = (digits as u32, length, turned(legs, 4, turn));
            count += 1;
        }
        cycles[..count].sort_unstable_by_key(|cycle| Reverse(cycle.0));

        let join = |(pattern, order): (u64, u64), &(digits, length, legs): &(u32, u32, u64)| {
            ((pattern << (2 * length) | u64::from(digits)) << 2, order << (4 * length) | legs)
        };
        let (pattern, order) = cycles[..count].iter().fold((0, 0), join);
        let order = order << (4 * (MAX_PARTONS - flow.legs()));
        (
            Self(pattern),
            std::array::from_fn(|place| (order >> (4 * (MAX_PARTONS - 1 - place))) as u8 % 16),
        )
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
        heads.iter().zip(ends).for_each(|(&h, &end)| flow.join(h, end));
        flow
    });
    flows.collect()
}
