//! Which points of a block pass the cuts.

use cfqcd_cards::Isolation;
use cfqcd_generator::LegSet;
use itertools::Itertools;

use super::acceptance::{Acceptance, Limits, Range, Who};
use super::systems::{System, Systems};
use crate::columns::math::{exp, ln, min, sin_cos, square};
use crate::columns::{self, Column, Mask, Picks, lanes};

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
        if self.dr_min + self.dy_min + kt_min > 0.0 || self.is_opposite {
            let legs = [a, b].map(|leg| systems.leg(leg));
            let (a, b) = (legs[0].body(), legs[1].body());
            passes = lanes!(|i| {
                let distance2 = a.at(i).distance2(b.at(i));
                ((a.y[i] - b.y[i]).abs() >= self.dy_min)
                    & (!self.is_opposite | (a.y[i] * b.y[i] <= 0.0))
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
        let mut require =
            |own: Mask| passes.iter_mut().zip(own.0).for_each(|(passes, own)| *passes &= own);
        self.finals.iter().for_each(|leg| require(self.legs[leg].takes(&systems.leg(leg))));
        for (a, b) in self.finals.iter().tuple_combinations() {
            let kt_min =
                if self.jets.contains(a) && self.jets.contains(b) { self.kt_min } else { 0.0 };
            if *self.pair(a, b) != Limits::OPEN || kt_min > 0.0 {
                require(self.pair(a, b).takes_pair(systems, [a, b], kt_min));
            }
        }
        let (jets, range) = self.summed_ht;
        if range != Range::OPEN {
            let ht = columns::sum(&jets.iter().map(|jet| systems.leg(jet).body().pt).collect_vec());
            require(lanes!(|i| range.has(ht[i])));
        }
        if self.met_min > 0.0 {
            let missing = &systems.of(self.neutrinos).cone;
            require(lanes!(|i| missing.at(i).pt() >= self.met_min));
        }
        for &(legs, range) in self.leptons.iter().chain(&self.decays) {
            let mass = &systems.of(legs).cone.mass;
            require(lanes!(|i| range.has(mass[i])));
        }
        for &(photon, others, cone) in &self.cones {
            require(is_isolated(systems, photon, others, cone));
        }
        let jets = self.ranks.iter().enumerate().filter(|(_, limits)| **limits != Limits::OPEN);
        let jets = jets.map(|(rank, limits)| (vec![Who::Rank(self.jets, rank)], *limits));
        for (who, limits) in jets.chain(self.ranked.iter().cloned()) {
            for legs in who.iter().map(|who| who.legs(systems)).multi_cartesian_product() {
                let passes = match legs[..] {
                    [(leg, _)] => limits.takes(&systems.leg(leg)),
                    [(a, _), (b, _)] if a != b => limits.takes_pair(systems, [a, b], 0.0),
                    _ => continue,
                };
                let (first, last) = (&legs[0].1, &legs[legs.len() - 1].1);
                require(lanes!(|i| passes[i] | !(first[i] & last[i])));
            }
        }
        passes
    }
}

impl Who {
    /// The legs that it can be, and the lanes in which it is each.
    fn legs(self, systems: &Systems) -> Vec<(usize, Mask)> {
        let (legs, rank) = match self {
            Self::Leg(leg) => return vec![(leg, Mask::of(true))],
            Self::Rank(legs, rank) => (legs, rank),
        };
        // Legs that recoil against each other are equally hard. Their azimuths, on which nothing
        // else depends, then rank them.
        let hardness = |leg: usize| {
            let leg = systems.leg(leg);
            let leg = leg.body();
            lanes!(|i| leg.pt[i] * (1.0 + 1e-12 * leg.phi[i]))
        };
        let mut harder = vec![Picks::default(); legs.len()];
        for ((a, first), (b, second)) in legs.iter().map(hardness).enumerate().tuple_combinations()
        {
            harder[a] = lanes!(|i| harder[a][i] + usize::from(second[i] > first[i]));
            harder[b] = lanes!(|i| harder[b][i] + 1 - usize::from(second[i] > first[i]));
        }
        legs.iter().zip(harder).map(|(leg, harder)| (leg, lanes!(|i| harder[i] == rank))).collect()
    }
}

/// Frixione's condition can only fail at the distance of one of the legs.
fn is_isolated(systems: &Systems, photon: usize, others: LegSet, cone: Isolation) -> Mask {
    let photon = systems.leg(photon);
    let (photon, mut passes) = (photon.body(), Mask::of(true));
    let neighbors = others.iter().map(|leg| {
        let leg = systems.leg(leg);
        let leg = leg.body();
        (lanes!(|i| photon.at(i).distance2(leg.at(i)).sqrt()), leg.pt)
    });
    let (neighbors, edge) = (neighbors.collect_vec(), (0.5 * cone.r).sin());
    for (distance, _) in &neighbors {
        let mut sum = Column::of(0.0);
        for (its, pt) in &neighbors {
            sum = lanes!(|i| sum[i] + if its[i] <= distance[i] { pt[i] } else { 0.0 });
        }
        passes = lanes!(|i| {
            // 1 − cos ΔR is 2 sin² ΔR/2.
            let share = cone.epsilon * exp(2.0 * cone.n * ln(sin_cos(0.5 * distance[i]).0 / edge));
            passes[i] & ((distance[i] > cone.r) | (sum[i] <= share * photon.pt[i]))
        });
    }
    passes
}
