//! What the cuts imply together with the energy and with the balance of the momenta.

use std::f64::consts::PI;

use cfqcd_runtime::{Error, Reaction, Result};
use itertools::Itertools;

use super::acceptance::{Acceptance, Range};
use super::collision::Collision;
use crate::process::members;

/// The part of phase space that the cuts leave. Final legs count from 0 here.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub collision: Collision,
    /// With each least p_T raised to what the other cuts imply.
    pub(super) cuts: Acceptance,
}

impl Region {
    /// Refuses cuts that leave no phase space.
    pub fn new(cuts: Acceptance, process: &Reaction, collision: Collision) -> Result<Self> {
        let mut this = Self { collision, cuts };
        let refuse = |cause| Error::Input(format!("{process} has no phase space: {cause}"));
        this.check().map_err(refuse)?;
        for leg in 0..this.cuts.legs.len() {
            let least = this.implied_pt(leg);
            this.cuts.legs[leg].pt.min = this.cuts.legs[leg].pt.min.max(least);
        }
        this.check().map_err(refuse)?;
        Ok(this)
    }

    /// A bit for each final leg.
    pub(super) fn all(&self) -> u16 {
        (1 << self.cuts.legs.len()) - 1
    }

    pub(super) fn mass(&self, leg: usize) -> f64 {
        self.collision.final_masses()[leg]
    }

    /// The least sum of the final transverse masses.
    pub fn least_ht(&self) -> f64 {
        let others =
            members(self.all() & !self.cuts.jets).map(|leg| self.least_mt(leg)).sum::<f64>();
        let each = members(self.cuts.jets).map(|jet| self.least_mt(jet)).sum::<f64>();
        let ranked =
            (0..self.cuts.ranks.len()).map(|rank| self.least_pt_of_rank(rank)).sum::<f64>();
        others + each.max(ranked).max(self.cuts.ht.min)
    }

    /// The largest |y| of any final leg.
    pub fn largest_rapidity(&self) -> f64 {
        self.cuts.legs.iter().map(|leg| leg.rapidity()).fold(0.0, f64::max)
    }

    fn least_mt(&self, leg: usize) -> f64 {
        self.mass(leg).hypot(self.cuts.legs[leg].pt.min)
    }

    /// The least p_T of the jet with this many harder ones, by the cuts on ranks.
    pub(super) fn least_pt_of_rank(&self, rank: usize) -> f64 {
        let share =
            if rank == 0 { self.cuts.ht.min / self.cuts.ranks.len().max(1) as f64 } else { 0.0 };
        self.cuts.ranks.iter().skip(rank).map(|limits| limits.pt.min).fold(share, f64::max)
    }

    /// The cuts on the p_T of some legs together, and of the others, which balance them.
    pub(super) fn pt_of(&self, set: u16) -> Range {
        let own = |set: u16| {
            let met = Range {
                min: if set == self.cuts.neutrinos { self.cuts.met_min } else { 0.0 },
                ..Range::OPEN
            };
            match members(set).collect_vec()[..] {
                [leg] if set == self.cuts.jets => self.cuts.legs[leg].pt.and(self.cuts.ht),
                [leg] => self.cuts.legs[leg].pt.and(met),
                [a, b] => self.cuts.pair(a, b).pt.and(met),
                _ => met,
            }
        };
        own(set).and(own(self.all() & !set))
    }

    /// The bounds of the mass of some legs.
    pub(super) fn mass_of(&self, set: u16) -> Range {
        let legs = members(set).collect_vec();
        let pairs = legs.iter().tuple_combinations().map(|(&a, &b)| {
            let excess = self.least_pair_mass(a, b).powi(2) - (self.mass(a) + self.mass(b)).powi(2);
            excess.max(0.0)
        });
        let min = (legs.iter().map(|&leg| self.mass(leg)).sum::<f64>().powi(2)
            + pairs.sum::<f64>())
        .sqrt();
        let others: f64 = members(self.all() & !set).map(|leg| self.least_mt(leg)).sum();
        let range = Range {
            min: if set == self.all() { min.max(self.least_ht()) } else { min },
            max: self.collision.sqrt_s - others,
        };
        match legs[..] {
            [a, b] => range.and(self.cuts.pair(a, b).mass),
            _ => range,
        }
    }

    fn least_pair_mass(&self, a: usize, b: usize) -> f64 {
        let (limits, pts) = (self.cuts.pair(a, b), [a, b].map(|leg| self.cuts.legs[leg].pt.min));
        let apart = (1.0 - limits.dr_min.min(PI).cos()).max(limits.dy_min.cosh() - 1.0);
        let masses = (self.mass(a) + self.mass(b)).powi(2);
        limits.mass.min.max((masses + 2.0 * pts[0] * pts[1] * apart).sqrt())
    }

    /// The least ΔR between a jet of this p_T and a harder one.
    pub(super) fn least_distance(&self, pt: f64) -> f64 {
        let pairs =
            members(self.cuts.jets).tuple_combinations().map(|(a, b)| self.cuts.pair(a, b).dr_min);
        pairs.reduce(f64::min).unwrap_or(0.0).max(self.cuts.kt_min / pt)
    }

    fn largest_distance(&self, pt: f64) -> f64 {
        let cut =
            members(self.cuts.jets).map(|jet| self.cuts.legs[jet].rapidity()).fold(0.0, f64::max);
        (2.0 * cut.min((self.collision.sqrt_s / pt).ln().max(0.0))).hypot(PI)
    }

    /// A lower bound on the p_T of a leg from the other cuts.
    fn implied_pt(&self, leg: usize) -> f64 {
        let (cuts, mut pt) = (&self.cuts, self.pt_of(1 << leg).min);
        if cuts.is_jet(leg) {
            let softest = if cuts.legs.len() == 2 { 0 } else { cuts.ranks.len() - 1 };
            pt = pt.max(self.least_pt_of_rank(softest));
        }
        if cuts.is_jet(leg) && cuts.ranks.len() > 1 && cuts.kt_min > 0.0 {
            // p_T ΔR > kt_min, and ΔR grows only as log p_T. Each step is a valid bound.
            pt = pt.max(
                (0..8).fold(1e-4 * cuts.kt_min, |pt, _| cuts.kt_min / self.largest_distance(pt)),
            );
        }
        if let (&[a, b], false) = (self.collision.final_masses(), self.collision.is_hadronic()) {
            let eta = |leg: usize| {
                if self.mass(leg) == 0.0 {
                    cuts.legs[leg].rapidity()
                } else {
                    cuts.legs[leg].eta_max
                }
            };
            if self.collision.rapidity == 0.0 {
                pt = pt.max(self.collision.momentum_of(a, b) / eta(0).min(eta(1)).cosh());
            }
        }
        pt
    }

    fn check(&self) -> Result<(), String> {
        let (collision, cuts) = (&self.collision, &self.cuts);
        let sets = (0..cuts.legs.len())
            .tuple_combinations()
            .map(|(a, b)| (1 << a | 1 << b) as u16)
            .collect_vec();
        let needed = self.mass_of(self.all()).min.max(collision.masses[0] + collision.masses[1]);
        let jet_pt =
            members(cuts.jets).map(|jet| cuts.legs[jet].pt.min).fold(f64::INFINITY, f64::min);
        let is_empty = |range: Range| range.min >= range.max;
        if cuts.legs.len() == 1 && !collision.is_hadronic() {
            Err("one particle is made only at its own mass; let it decay, or give the beams a pdf"
                .into())
        } else if needed >= collision.sqrt_s {
            Err(format!(
                "its masses and cuts need more than {needed:.1} GeV, but sqrt_s is {} GeV; \
                 raise sqrt_s or loosen the cuts",
                collision.sqrt_s
            ))
        } else if cuts.legs.iter().chain(&cuts.ranks).any(|limits| is_empty(limits.pt))
            || is_empty(cuts.ht)
        {
            Err("the cuts leave no p_T; raise pt_max or ht_max above what the lower bounds need"
                .into())
        } else if self.pt_of(self.all()).min > 0.0 {
            Err("the final legs together have no p_T; leave out the cut on it, or add a jet".into())
        } else if sets.iter().any(|&set| is_empty(self.mass_of(set))) {
            Err("the cuts leave a pair no mass; raise m_max above what the other cuts need".into())
        } else if cuts.ranks.len() > 1
            && self.least_distance(f64::INFINITY) >= self.largest_distance(jet_pt)
        {
            Err(format!(
                "no two jets can be dr_min = {} apart; lower dr_min",
                self.least_distance(f64::INFINITY)
            ))
        } else {
            Ok(())
        }
    }
}
