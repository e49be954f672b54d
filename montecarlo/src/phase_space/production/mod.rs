//! Produces legs and clusters, all called bodies, in the variables in which the cuts are walls.
//!
//! dΦ = (2π)⁴ δ⁴(P − Σp) Π p_T dp_T dφ dy / 16π³. The bodies are drawn ranked by p_T:
//!
//! 1. which rank has which kind (`kinds.rs`);
//! 2. each p_T but the hardest, from the softest up;
//! 3. who radiates whom, the azimuths, and the hardest p_T, which balances the rest (`azimuths.rs`);
//! 4. the rapidities, relative to the hardest body's, within what the energy and the cuts leave;
//! 5. what makes the energy fit the beams (`closure.rs`);
//! 6. which body is which leg (`assignment.rs`).
//!
//! Each step also gives its density at a point that another channel drew.

mod assignment;
mod azimuths;
mod closure;
mod kinds;
mod remnant;

use std::f64::consts::{PI, TAU};
use std::rc::Rc;
use std::sync::Arc;

use cfqcd_generator::LegSet;
use cfqcd_runtime::Reaction;
use itertools::Itertools;

use super::body::{Body, Cone};
use super::collision::Collision;
use super::region::Region;
use super::systems::System;
use crate::columns::math::{exp, ln, max, min, only_if, square};
use crate::columns::{self, Column, Picks, each_lane, either, lanes};
use crate::sampling::vegas::{Axis, Dice, Vegas, Walk};
use assignment::Assignment;
use azimuths::{Emission, Tree};
use kinds::{Kinds, Slot};
pub(super) use remnant::Remnant;

/// The rapidities of the third body and the softer ones have so many grids: by whether the hardest
/// jet is behind all harder bodies together, ahead of them, or within this much.
const SIDES: usize = 3;
const MIDDLE: f64 = 0.5;

/// The grids of one rank. Each is the first of several, of which [`Slot::sort`] picks one.
struct Rank {
    pt: Axis,
    /// The hardest body's is the common boost.
    rapidity: Axis,
    /// The number of those for each sort.
    sides: usize,
}

pub(super) struct Production {
    collision: Collision,
    kinds: Kinds,
    remnants: Vec<Remnant>,
    /// Whether the p_T are drawn in units of the softest, and scaled to a fixed energy at the end.
    is_scaled: bool,
    /// The least sum of the p_T.
    least_ht: f64,
    /// What the cuts on ranks of other legs than jets ask for: the p_T of a leg, and whether that
    /// may come from a cluster.
    hard_legs: Vec<(f64, bool)>,
    ranks: Vec<Rank>,
    emissions: Vec<Emission>,
    /// `None` where the bodies keep their order.
    assignment: Option<Assignment>,
}

/// A block of points on its way.
struct Ranked {
    /// The hardest first.
    bodies: Vec<Body<Column>>,
    slots: Arc<[Slot]>,
    remnants: Vec<Cone<Column>>,
}

impl Production {
    /// `bodies` has the legs of each, and `scale` is a typical energy.
    pub fn new(
        process: &Reaction,
        region: &Region,
        bodies: &[LegSet],
        remnants: Vec<Remnant>,
        scale: f64,
        vegas: &mut Vegas,
    ) -> Self {
        let (collision, count) = (region.collision.clone(), bodies.len());
        let is_scaled = !collision.is_hadronic() && remnants.is_empty() && count > 1;
        // Two bodies alone are equally hard.
        let is_ranked = count > 2 || (count == 2 && !remnants.is_empty());
        let floor = if is_scaled { region.negligible_pt() } else { 0.0 };
        let kinds = Kinds::new(process, region, bodies, is_ranked, floor, scale, vegas);
        // Spectra start as dp_T/p_T².
        let steepness = (collision.sqrt_s / kinds.softest()).ln().clamp(2.0, 12.0) - 1.0;
        let rank = |rank: usize| {
            let sorts = kinds.sorts(rank);
            // Many bodies of many kinds have too many grids already.
            let sides = if rank > 1 && (count <= 4 || kinds.sorts(0) <= 2) { SIDES } else { 1 };
            // Parton densities vanish towards the ends of the range, and acceptances more slowly.
            let power = if collision.is_hadronic() { 2 } else { 0 };
            Rank {
                pt: vegas.add_shaped(if rank == 0 { 0 } else { sorts }, |x| (-steepness * x).exp()),
                sides,
                rapidity: vegas.add_shaped(sorts * sides, |x| (4.0 * x * (1.0 - x)).powi(power)),
            }
        };
        let hard_leg = |(legs, _, pt): (LegSet, usize, f64)| {
            (pt, bodies.iter().any(|&body| body.len() > 1 && !(body & legs).is_empty()))
        };
        Self {
            ranks: (0..count).map(rank).collect(),
            emissions: (1..count).map(|rank| Emission::new(rank, vegas)).collect(),
            assignment: is_ranked
                .then(|| Assignment::new(process, bodies, &kinds.of_bodies, vegas)),
            least_ht: if kinds.has_all_jets { region.cuts.ht.min } else { 0.0 },
            hard_legs: region.cuts.ranked_pts().filter(|it| it.2 > 0.0).map(hard_leg).collect(),
            collision,
            kinds,
            remnants,
            is_scaled,
        }
    }

    /// The momenta of bodies with these masses, and those of the remnants.
    pub fn draw(
        &self,
        dice: &mut Dice,
        masses: &[Column],
    ) -> (Vec<Cone<Column>>, Vec<Cone<Column>>) {
        let mut kinds = self.kinds.of_bodies.iter().copied().map(Picks::of).collect_vec();
        let walk = &mut Walk::Draw(dice);
        self.kinds.walk(walk, &mut kinds);
        let body = |kinds: &Picks| {
            let mut mass = masses[self.kinds.example(0)];
            for kind in 1..self.kinds.count() {
                let own = &masses[self.kinds.example(kind)];
                each_lane!(|i| mass[i] = either(kinds[i] == kind, own[i], mass[i]));
            }
            lanes!(|i| Body { mass: mass[i], cos: 1.0, ..Body::default() })
        };
        let mut ranked = Ranked {
            bodies: kinds.iter().map(body).collect(),
            slots: self.kinds.slots(&kinds),
            remnants: vec![Cone::default(); self.remnants.len()],
        };
        Remnant::walk(&self.remnants, walk, &mut ranked.remnants);
        self.walk_pts(walk, &mut ranked);
        let branches = self.tree(&ranked).draw(dice, &mut ranked);
        let light_cone =
            self.rapidities(&mut ranked, |rank, (axis, grids), [low, high], bodies| {
                let mut y = Column::of(0.0);
                let (parent, step) = &branches[rank - 1];
                dice.where_picked(parent, rank, |dice| {
                    Walk::Draw(dice).linear(|i| axis + grids[i], &[*low, *high], &mut y)
                });
                for (harder, body) in bodies[..rank].iter().enumerate() {
                    y = lanes!(|i| either(parent[i] == harder, body.y[i] + step[i], y[i]));
                }
                dice.notice(|i| y[i]);
                lanes!(|i| only_if((low[i] < y[i]) & (y[i] < high[i]), y[i]))
            });
        self.close(dice, &mut ranked, &light_cone);

        let mut ranks = (0..masses.len()).map(Picks::of).collect_vec();
        if let Some(assignment) = &self.assignment {
            assignment.walk(&mut Walk::Draw(dice), &ranked, &mut ranks);
        }
        let cone = |ranks: &Picks| {
            let body = Body::picked(&ranked.bodies, ranks);
            lanes!(|i| body.at(i).cone())
        };
        (ranks.iter().map(cone).collect(), ranked.remnants)
    }

    /// The density in dΦ × flux, and for hadrons × dx/x. It is NaN where it makes no point.
    pub fn density(&self, vegas: &Vegas, bodies: &[Rc<System>], remnants: &[Rc<System>]) -> Column {
        let (mut ranks, mut kinds, sorted) = self.ranking(bodies);
        let count = (bodies.len() + remnants.len()) as i32;
        let mut density = Column::of((16.0 * PI.powi(3)).powi(count) / TAU.powi(4));
        let walk = &mut Walk::Weigh(vegas, &mut density);
        self.kinds.walk(walk, &mut kinds);
        let mut ranked = Ranked {
            bodies: sorted,
            slots: self.kinds.slots(&kinds),
            remnants: remnants.iter().map(|remnant| *remnant.cone).collect(),
        };
        if let Some(assignment) = &self.assignment {
            assignment.walk(walk, &ranked, &mut ranks);
        }
        Remnant::walk(&self.remnants, walk, &mut ranked.remnants);
        self.open(walk, &mut ranked);
        self.walk_pts(walk, &mut ranked);
        let mut free = Vec::new();
        self.rapidities(&mut ranked, |rank, (axis, grids), ends, bodies| {
            let (mut y, mut density) = (bodies[rank].y, Column::of(1.0));
            Walk::Weigh(vegas, &mut density).linear(|i| axis + grids[i], ends, &mut y);
            free.push(density);
            y
        });
        walk.times(|| self.tree(&ranked).density(vegas, &ranked, &free));
        density
    }

    /// The rank of each body, the kind of each rank, and the bodies by their ranks.
    fn ranking(&self, systems: &[Rc<System>]) -> (Vec<Picks>, Vec<Picks>, Vec<Body<Column>>) {
        let mut ranks = (0..systems.len()).map(Picks::of).collect_vec();
        let mut kinds = self.kinds.of_bodies.iter().copied().map(Picks::of).collect_vec();
        let mut bodies = systems.iter().map(|system| *system.body()).collect_vec();
        if self.assignment.is_some() {
            for ((a, first), (b, second)) in
                systems.iter().map(|it| &it.body().pt).enumerate().tuple_combinations()
            {
                for (own, step) in [(a, 1), (b, usize::MAX)] {
                    let own = &mut ranks[own];
                    each_lane!(|i| own[i] =
                        own[i].wrapping_add(if second[i] > first[i] { step } else { 0 }));
                }
            }
            for ((system, ranks), &kind) in systems.iter().zip(&ranks).zip(&self.kinds.of_bodies) {
                let body = system.body();
                for (rank, (own, kinds)) in bodies.iter_mut().zip(&mut kinds).enumerate() {
                    each_lane!(|i| {
                        own.set(i, either(ranks[i] == rank, body.at(i), own.at(i)));
                        kinds[i] = either(ranks[i] == rank, kind, kinds[i]);
                    });
                }
            }
        }
        (ranks, kinds, bodies)
    }

    fn tree(&self, ranked: &Ranked) -> Tree<'_> {
        let mut unit = Column::of(1.0);
        if self.is_scaled {
            // The largest that it can be. The hardest p_T is not known yet; the second stands in.
            let ht = columns::sum(ranked.bodies[1..].iter().map(|body| &body.pt));
            unit = lanes!(|i| self.collision.sqrt_s / (ht[i] + ranked.bodies[1].pt[i]));
        }
        Tree::new(&self.emissions, &self.kinds, ranked, &unit)
    }

    /// Each p_T but the hardest, with a density in p_T dp_T.
    fn walk_pts(&self, walk: &mut Walk, Ranked { bodies, slots, remnants }: &mut Ranked) {
        let sqrt_s = self.collision.sqrt_s;
        // What is left of √s. In units of the softest p_T, a bound needs a cut on a softer body.
        let mut energy = Column::of(if self.is_scaled { f64::INFINITY } else { sqrt_s });
        let (mut softer, mut spent) = (Column::of(0.0), Column::of(0.0));
        remnants.iter().for_each(|remnant| spent = lanes!(|i| spent[i] + remnant.at(i).pt()));
        let needed = self.least_hardest_pt(bodies, slots);
        for rank in (1..bodies.len()).rev() {
            let (slot, hardest) = (&slots[rank], &slots[0]);
            let mut span = lanes!(|i| [softer[i], (energy[i] - spent[i]) / (rank + 1) as f64, 0.0]);
            if !self.is_scaled {
                let mut shift = lanes!(|i| bodies[rank].mass[i] + slot.softness[i]);
                if self.assignment.is_none() {
                    shift = lanes!(|i| min(shift[i], bodies[0].mass[i] + hardest.softness[i]));
                }
                // The hardest is at most all the others together.
                let is_last = f64::from(rank == 1);
                let balance = lanes!(|i| is_last * (max(hardest.pt_min[i], needed[i]) - spent[i]));
                span = lanes!(|i| [
                    max(max(span[0][i], slot.pt_min[i]), balance[i]),
                    span[1][i],
                    shift[i]
                ]);
                slots[..=rank]
                    .iter()
                    .for_each(|it| each_lane!(|i| span[1][i] = min(span[1][i], it.pt_max[i])));
            }
            let pt = if self.is_scaled && rank + 1 == bodies.len() {
                Column::of(1.0)
            } else {
                let mut pt = bodies[rank].pt;
                walk.logarithmic(|i| self.ranks[rank].pt + slot.sort[i], &span, &mut pt);
                walk.times(|| lanes!(|i| 1.0 / pt[i]));
                pt
            };
            if self.is_scaled {
                energy = lanes!(|i| min(energy[i], pt[i] * sqrt_s / slot.least_pt[i]));
            }
            (bodies[rank].pt, softer, spent) = (pt, pt, lanes!(|i| spent[i] + pt[i]));
        }
    }

    /// What the cuts on H_T and on ranks leave to the hardest body. A leg has at most (m_T + p_T)/2
    /// of its cluster.
    fn least_hardest_pt(&self, bodies: &[Body<Column>], slots: &[Slot]) -> Column {
        let mut needed = Column::of(0.5 * self.least_ht);
        for &(pt, is_inside) in &self.hard_legs {
            let mut own = Column::of(pt);
            for (body, slot) in bodies.iter().zip(slots).filter(|_| is_inside) {
                own = lanes!(|i| min(
                    own[i],
                    pt - slot.is_cluster[i] * square(body.mass[i]) / (4.0 * pt)
                ));
            }
            needed = lanes!(|i| max(needed[i], own[i]));
        }
        needed
    }

    /// The least number of GeV that the unit of p_T can be.
    fn least_unit(&self, Ranked { bodies, slots, .. }: &Ranked) -> Column {
        let mut unit = Column::of(f64::from(!self.is_scaled));
        for (body, slot) in bodies.iter().zip(&**slots).filter(|_| self.is_scaled) {
            unit = lanes!(|i| max(slot.least_pt[i] / body.pt[i], unit[i]));
        }
        unit
    }

    /// Takes each rapidity but the hardest's from `place`, which gets the rank, its grids, the ends
    /// that it can have, and the bodies. Returns Σ m_T e^±y, in the least unit.
    fn rapidities(
        &self,
        ranked: &mut Ranked,
        mut place: impl FnMut(usize, (Axis, &Picks), &[Column; 2], &[Body<Column>]) -> Column,
    ) -> [Column; 2] {
        let (unit, Ranked { bodies, slots, .. }) = (self.least_unit(ranked), ranked);
        let mt = |body: &Body<Column>| {
            lanes!(|i| (square(body.pt[i] * unit[i]) + square(body.mass[i])).sqrt())
        };
        let mts = bodies.iter().map(mt).collect_vec();
        let ([mut plus, mut minus], others) = ([mts[0]; 2], columns::sum(&mts[1..]));
        // The largest mass of the bodies so far that leaves enough energy for the others.
        let mut largest = lanes!(|i| self.collision.sqrt_s - others[i]);
        largest = lanes!(|i| only_if(largest[i] > plus[i], largest[i]));
        // The least and the largest boost that keep them within their rapidities.
        let mut boosts = lanes!(|i| [-slots[0].y_max[i], slots[0].y_max[i]]);
        let mut jet = lanes!(|i| only_if(slots[0].is_jet[i] > 0.0, 0.0));

        for (rank, (mt, slot)) in mts.iter().zip(&**slots).enumerate().skip(1) {
            largest = lanes!(|i| largest[i] + mt[i]);
            let center = lanes!(|i| 0.5 * ln(plus[i] / minus[i]));
            let ends = lanes!(|i| {
                let mass2 = plus[i] * minus[i];
                let cosh =
                    (square(largest[i]) - mass2 - square(mt[i])) / (2.0 * mt[i] * mass2.sqrt());
                let reach = ln(cosh + (cosh * cosh - 1.0).sqrt());
                [
                    max(center[i] - reach, -slot.y_max[i] - boosts[1][i]),
                    min(center[i] + reach, slot.y_max[i] - boosts[0][i]),
                ]
            });
            let sides = self.ranks[rank].sides;
            let grids = lanes!(|i| {
                let apart = if sides > 1 { jet[i] - center[i] } else { 0.0 };
                slot.sort[i] * sides
                    + usize::from(apart.abs() > MIDDLE)
                    + usize::from(apart > MIDDLE)
            });
            let y = place(rank, (self.ranks[rank].rapidity, &grids), &ends, bodies);
            jet = lanes!(|i| if jet[i].is_nan() & (slot.is_jet[i] > 0.0) { y[i] } else { jet[i] });
            [plus, minus] = lanes!(|i| {
                let boost = exp(y[i]);
                [plus[i] + mt[i] * boost, minus[i] + mt[i] / boost]
            });
            boosts = lanes!(|i| [
                max(boosts[0][i], -slot.y_max[i] - y[i]),
                min(boosts[1][i], slot.y_max[i] - y[i])
            ]);
            bodies[rank].y = y;
        }
        [plus, minus]
    }
}
