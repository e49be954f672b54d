//! Lists the flows that the colors of the legs allow. Whether a flow has diagrams is left to its
//! graph of currents.

use itertools::Itertools;

use super::color_flow::ColorFlow;
use super::pairing::Pairing;
use crate::legs::{LegSet, MAX_LEGS, Sides};
use crate::state::Abelian;

/// The colors of the outgoing legs of a process. Any triplet counts as a quark, and any octet as a gluon.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Palette {
    pub sides: Sides,
    pub quarks: LegSet,
    pub antiquarks: LegSet,
    pub gluons: LegSet,
    /// Whether gluons meet a colorless field, which can hold a ring of them beside other legs.
    pub fusion: bool,
    /// Whether the colors of the quarks follow their fermion lines. If not, any flow may occur.
    pub has_quark_lines: bool,
}

impl Palette {
    pub fn colored(&self) -> LegSet {
        self.quarks | self.antiquarks | self.gluons
    }

    /// Visits the flows that join only equal charges and may be of this Abelian order. `charges`
    /// gives the outgoing color and anticolor of a leg, from 1 to 3.
    pub fn search(
        &self,
        charges: impl Fn(usize) -> [u8; 2],
        abelian: Abelian,
        mut visit: impl FnMut(ColorFlow),
    ) {
        let mut search = Search {
            palette: self,
            flow: ColorFlow::empty(self.sides),
            color: [0; MAX_LEGS],
            with_anticolor: Default::default(),
            diagonal: self.gluons.iter().filter(|&l| charges(l)[0] == charges(l)[1]).collect(),
            abelian,
        };
        let mut colors = [0; 4];
        for leg in self.colored().iter() {
            let [color, anticolor] = charges(leg);
            search.color[leg] = color;
            colors[usize::from(color)] += 1;
            let alike = &mut search.with_anticolor[usize::from(anticolor)];
            *alike = *alike | LegSet::single(leg);
        }
        if (1..=3).all(|charge| colors[charge] == search.with_anticolor[charge].len()) {
            search.start_chain(self.colored(), &mut visit);
        }
    }

    /// Every flow that may be of this Abelian order.
    pub fn flows(&self, abelian: Abelian) -> Vec<ColorFlow> {
        let charges = |leg| {
            [self.quarks, self.antiquarks].map(|ends| u8::from((ends | self.gluons).contains(leg)))
        };
        let mut flows = Vec::new();
        self.search(charges, abelian, |flow| flows.push(flow));
        flows
    }

    /// One flow for each way to join the quarks to antiquarks and to share the gluons among these
    /// chains, the ring and the Abelian gluons. Every flow is one of them with its gluons
    /// permuted. The first joins the quarks as `pairing` does.
    pub fn representatives(&self, pairing: &Pairing) -> Vec<ColorFlow> {
        let (quarks, antiquarks): (Vec<_>, Vec<_>) = pairing.lines().unzip();
        let (abelian, ring) = (quarks.len(), quarks.len() + 1);
        let homes = (0..abelian).chain(self.has_abelian().then_some(abelian));
        let homes = homes.chain(self.has_ring().then_some(ring));
        // Each gluon takes a home, in ascending order.
        let shares = homes.combinations_with_replacement(self.gluons.len());
        let shares = shares.filter(|homes| homes.iter().filter(|&&home| home == ring).count() != 1);
        let ends = antiquarks.iter().permutations(quarks.len()).collect_vec();
        let flows = shares.cartesian_product(ends).map(|(homes, ends)| {
            let mut flow = ColorFlow::empty(self.sides);
            let (mut heads, mut in_ring) = (quarks.clone(), Vec::new());
            for (gluon, home) in self.gluons.iter().zip(homes) {
                let head = heads.get_mut(home).map(|head| std::mem::replace(head, gluon));
                flow.join(head.unwrap_or(gluon), gluon);
                in_ring.extend((home == ring).then_some(gluon));
            }
            heads.iter().zip(ends).for_each(|(&head, &end)| flow.join(head, end));
            in_ring.iter().circular_tuple_windows().for_each(|(&from, &to)| flow.join(from, to));
            flow
        });
        flows.collect()
    }

    /// Whether an Abelian gluon has something to couple to.
    fn has_abelian(&self) -> bool {
        self.fusion || !self.quarks.is_empty()
    }

    pub fn has_ring(&self) -> bool {
        self.fusion || self.quarks.is_empty()
    }
}

/// Grows the chains and then the ring, leg by leg.
struct Search<'a> {
    palette: &'a Palette,
    flow: ColorFlow,
    color: [u8; MAX_LEGS],
    /// The legs that have each anticolor, by charge.
    with_anticolor: [LegSet; 4],
    /// The gluons whose color equals their anticolor: only they can be Abelian.
    diagonal: LegSet,
    abelian: Abelian,
}

impl Search<'_> {
    /// The free legs that can follow `head`.
    fn followers(&self, head: usize, free: LegSet) -> LegSet {
        self.with_anticolor[usize::from(self.color[head])] & free
    }

    fn start_chain(&mut self, free: LegSet, visit: &mut impl FnMut(ColorFlow)) {
        if let Some(quark) = (self.palette.quarks & free).iter().next() {
            return self.chain(quark, free - LegSet::single(quark), visit);
        }
        if !self.palette.has_quark_lines {
            return self.start_ring(free, visit);
        } else if self.palette.has_ring() {
            // The ring starts at its lowest gluon, so those below are Abelian.
            for first in free.iter() {
                let below = free & LegSet::first(first);
                if self.can_be_abelian(below) {
                    self.ring([first; 2], below, free - below - LegSet::single(first), visit);
                }
            }
        }
        self.finish(free, visit);
    }

    fn chain(&mut self, head: usize, free: LegSet, visit: &mut impl FnMut(ColorFlow)) {
        for leg in self.followers(head, free).iter() {
            self.flow.join(head, leg);
            let free = free - LegSet::single(leg);
            match self.color[leg] {
                0 => self.start_chain(free, visit),
                _ => self.chain(leg, free, visit),
            }
        }
    }

    fn ring(
        &mut self,
        [first, head]: [usize; 2],
        apart: LegSet,
        free: LegSet,
        visit: &mut impl FnMut(ColorFlow),
    ) {
        // Color is conserved, so the ring closes wherever the rest can be Abelian.
        if head != first && self.can_be_abelian(apart | free) {
            self.flow.join(head, first);
            self.finish(apart | free, visit);
        }
        for leg in self.followers(head, free).iter() {
            self.flow.join(head, leg);
            self.ring([first, leg], apart, free - LegSet::single(leg), visit);
        }
    }

    /// Shares the gluons that are left among any number of rings, of which an Abelian gluon is one.
    fn start_ring(&mut self, free: LegSet, visit: &mut impl FnMut(ColorFlow)) {
        match free.iter().next() {
            Some(first) => self.any_ring([first; 2], free - LegSet::single(first), visit),
            None => visit(self.flow),
        }
    }

    fn any_ring(
        &mut self,
        [first, head]: [usize; 2],
        free: LegSet,
        visit: &mut impl FnMut(ColorFlow),
    ) {
        for leg in self.followers(head, free).iter() {
            self.flow.join(head, leg);
            self.any_ring([first, leg], free - LegSet::single(leg), visit);
        }
        if !self.followers(head, LegSet::single(first)).is_empty() {
            self.flow.join(head, first);
            self.start_ring(free, visit);
        }
    }

    /// Makes the gluons that are left Abelian, if they can be.
    fn finish(&mut self, gluons: LegSet, visit: &mut impl FnMut(ColorFlow)) {
        if self.can_be_abelian(gluons) {
            gluons.iter().for_each(|gluon| self.flow.join(gluon, gluon));
            visit(self.flow);
        }
    }

    #[inline]
    fn can_be_abelian(&self, gluons: LegSet) -> bool {
        // Where they fuse, one Abelian gluon can run from a leg to a leg.
        let fewest = || gluons.len() - usize::from(self.palette.fusion);
        gluons.is_empty()
            || (self.palette.has_abelian()
                && (gluons - self.diagonal).is_empty()
                && self.abelian.keeps(fewest()))
    }
}
