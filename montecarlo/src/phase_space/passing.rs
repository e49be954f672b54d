//! Which points of a block pass the cuts.

use cfqcd_generator::LegSet;
use itertools::{Itertools, iproduct};

use super::acceptance::{Acceptance, Limits, Range, Who};
use super::systems::{System, Systems};
use crate::columns::math::{min, square};
use crate::columns::{self, Mask, Picks, lanes};

impl Limits {
    /// No lane passes that has no momentum.
    fn takes(&self, leg: &System) -> Mask {
        let (cone, boost, slope) = (&leg.cone, (2.0 * self.rapidity()).exp(), self.eta_max.sinh());
        lanes!(|i| {
            let (pt, plus, minus) = (cone.at(i).pt(), cone.plus[i], cone.minus[i]);
            let is_central = (plus <= boost * minus) & (minus <= boost * plus);
            self.pt.has(pt)
                & is_central
                & (slope.is_infinite() | (0.5 * (plus - minus).abs() <= slope * pt))
        })
    }

    /// `kt_min` bounds ΔR times the lesser p_T.
    fn takes_pair(&self, systems: &Systems, [a, b]: [usize; 2], kt_min: f64) -> Mask {
        let mut passes = Mask::of(true);
        if self.dr_min + self.dy_min + kt_min > 0.0 {
            let legs = [a, b].map(|leg| systems.leg(leg));
            let (a, b) = (legs[0].body(), legs[1].body());
            passes = lanes!(|i| {
                let distance2 = a.at(i).distance2(b.at(i));
                ((a.y[i] - b.y[i]).abs() >= self.dy_min)
                    & (distance2 >= square(self.dr_min))
                    & (distance2 * square(min(a.pt[i], b.pt[i])) >= square(kt_min))
            });
        }
        if (self.mass, self.pt) != (Range::OPEN, Range::OPEN) {
            let sum = &systems.of(LegSet::from_iter([a, b])).cone;
            passes =
                lanes!(|i| passes[i] & self.mass.has(sum.mass[i]) & self.pt.has(sum.at(i).pt()));
        }
        passes
    }
}

impl Acceptance {
    /// Those of some lanes that pass.
    pub(super) fn passing(&self, systems: &Systems, mut passes: Mask) -> Mask {
        let mut require = |own: Mask| passes = lanes!(|i| passes[i] & own[i]);
        self.finals.iter().for_each(|leg| require(self.legs[leg].takes(&systems.leg(leg))));
        for (a, b) in self.finals.iter().tuple_combinations() {
            let kt_min =
                if self.jets.contains(a) && self.jets.contains(b) { self.kt_min } else { 0.0 };
            if *self.pair(a, b) != Limits::OPEN || kt_min > 0.0 {
                require(self.pair(a, b).takes_pair(systems, [a, b], kt_min));
            }
        }
        if self.ht != Range::OPEN {
            let ht =
                columns::sum(&self.jets.iter().map(|jet| systems.leg(jet).body().pt).collect_vec());
            require(lanes!(|i| self.ht.has(ht[i])));
        }
        if self.met_min > 0.0 {
            let missing = &systems.of(self.neutrinos).cone;
            require(lanes!(|i| missing.at(i).pt() >= self.met_min));
        }
        if !self.ranked_pairs.is_empty() || self.ranks.iter().any(|limits| *limits != Limits::OPEN)
        {
            self.require_ranks(systems, require);
        }
        passes
    }

    fn require_ranks(&self, systems: &Systems, mut require: impl FnMut(Mask)) {
        // Jets that recoil against each other are equally hard. Their azimuths, on which nothing
        // else depends, then rank them.
        let hardness = |jet: usize| {
            let jet = systems.leg(jet);
            let jet = jet.body();
            lanes!(|i| jet.pt[i] * (1.0 + 1e-12 * jet.phi[i]))
        };
        let mut harder = vec![Picks::default(); self.legs.len()];
        for ((a, first), (b, second)) in
            self.jets.iter().map(|jet| (jet, hardness(jet))).tuple_combinations()
        {
            harder[a] = lanes!(|i| harder[a][i] + usize::from(second[i] > first[i]));
            harder[b] = lanes!(|i| harder[b][i] + 1 - usize::from(second[i] > first[i]));
        }
        // The legs that someone can be, and the lanes in which it is each.
        let legs_of = |who: Who| match who {
            Who::Leg(leg) => vec![(leg, Mask::of(true))],
            Who::Rank(rank) => {
                self.jets.iter().map(|jet| (jet, lanes!(|i| harder[jet][i] == rank))).collect()
            }
        };
        for (rank, limits) in
            self.ranks.iter().enumerate().filter(|(_, limits)| **limits != Limits::OPEN)
        {
            for (jet, is_it) in legs_of(Who::Rank(rank)) {
                let passes = limits.takes(&systems.leg(jet));
                require(lanes!(|i| passes[i] | !is_it[i]));
            }
        }
        for &([first, second], limits) in &self.ranked_pairs {
            for ((a, is_a), (b, is_b)) in
                iproduct!(legs_of(first), legs_of(second)).filter(|(a, b)| a.0 != b.0)
            {
                let passes = limits.takes_pair(systems, [a, b], 0.0);
                require(lanes!(|i| passes[i] | !(is_a[i] & is_b[i])));
            }
        }
    }
}
