//! What the cuts imply together with the energy and with the balance of the momenta.

use std::f64::consts::PI;

use cfqcd_generator::{Exchange, LegSet};
use cfqcd_runtime::{Error, Reaction, Result};
use itertools::Itertools;

use super::acceptance::{Acceptance, Range};
use super::collision::Collision;

/// The part of phase space that the cuts leave.
#[derive(Clone, Debug, PartialEq)]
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
        for leg in this.all().iter() {
            let least = this.implied_pt(leg);
            this.cuts.legs[leg].pt.min = this.cuts.legs[leg].pt.min.max(least);
        }
        this.check().map_err(refuse)?;
        Ok(this)
    }

    /// The same, with a new number for each leg.
    pub fn renamed(&self, names: &[usize]) -> Self {
        let mut collision = self.collision.clone();
        names
            .iter()
            .zip(&self.collision.masses)
            .for_each(|(&leg, &mass)| collision.masses[leg] = mass);
        Self { collision, cuts: self.cuts.renamed(names) }
    }

    /// The final legs.
    pub(super) fn all(&self) -> LegSet {
        self.cuts.finals
    }

    pub(super) fn mass(&self, leg: usize) -> f64 {
        self.collision.masses[leg]
    }

    pub(super) fn has_fixed_mass(&self, set: LegSet) -> bool {
        set.len() == 1 || (set == self.all() && !self.collision.is_hadronic())
    }

    /// The final legs on the side of each beam, if a propagator is spacelike.
    pub(super) fn beside_beams(&self, exchange: &Exchange) -> Option<[LegSet; 2]> {
        let second = exchange.legs & self.all();
        (second != exchange.legs && !second.is_empty() && second != self.all())
            .then(|| [self.all() - second, second])
    }

    /// About the least √|t| between a beam and some final legs, if they have no p_T.
    pub(super) fn least_transfer(&self, beam: usize, set: LegSet) -> f64 {
        let [own, other] = [beam, 1 - beam].map(|beam| self.mass(beam).powi(2));
        let [kept, rest] = [set, self.all() - set].map(|set| self.mass_of(set).min.powi(2));
        let share = (rest - other).abs() / self.collision.sqrt_s.powi(2);
        ((kept - own).abs() * share + own * share * share).sqrt()
    }

    /// Whether a spacelike propagator can come within 10⁻¹⁰ s of its pole, beside a point-like beam.
    pub fn is_delicate(&self, exchanges: &[Exchange]) -> bool {
        let distance = |exchange: &Exchange| {
            let sides = self.beside_beams(exchange)?.into_iter().enumerate();
            let sides =
                sides.map(|(beam, set)| self.pt_of(set).min.hypot(self.least_transfer(beam, set)));
            Some(exchange.mass.hypot(sides.fold(0.0, f64::max)))
        };
        let has_mass = self.mass(0) + self.mass(1) > 0.0;
        has_mass
            && exchanges.iter().filter_map(distance).any(|gev| gev < 1e-5 * self.collision.sqrt_s)
    }

    /// Where p_T are scaled to a fixed energy, none is drawn under this. What lies there is of
    /// relative order 10⁻⁸, or belongs to a remnant.
    pub(super) fn negligible_pt(&self) -> f64 {
        let masses = self.collision.masses.iter().copied().filter(|&mass| mass > 0.0);
        1e-4 * masses.fold(1e-3 * self.collision.sqrt_s, f64::min)
    }

    /// The bounds that the card itself gives the mass of some legs.
    pub(super) fn mass_cut(&self, set: LegSet) -> Range {
        let window = self.cuts.decays.iter().find(|it| it.0 == set).map_or(Range::OPEN, |it| it.1);
        window.and(match (set.iter().collect_tuple(), self.cuts.leptons) {
            (Some((a, b)), _) => self.cuts.pair(a, b).mass,
            (_, Some((leptons, mass))) if leptons == set => mass,
            _ => Range::OPEN,
        })
    }

    /// The least masses of the decayed particles among some legs, and those of the other legs.
    fn threshold(&self, set: LegSet) -> f64 {
        match self.cuts.decays.iter().rfind(|it| it.0 != set && set.includes(it.0)) {
            Some(&(legs, window)) => {
                let rest = self
                    .cuts
                    .decays
                    .iter()
                    .find(|it| it.0 == set - legs)
                    .map_or(0.0, |it| it.1.min);
                window.min.max(self.threshold(legs)) + rest.max(self.threshold(set - legs))
            }
            None => set.iter().map(|leg| self.mass(leg)).sum(),
        }
    }

    /// The products of the last decay that a leg comes from; none for a leg of the production.
    pub(super) fn siblings(&self, leg: usize) -> LegSet {
        self.cuts.decays.iter().find(|it| it.0.contains(leg)).map_or(LegSet::default(), |it| it.0)
    }

    /// The legs whose mass the cuts keep in a small part of its range.
    pub(super) fn windows(&self) -> impl Iterator<Item = LegSet> {
        self.bounded().filter(|&set| {
            let Range { min, max } = self.mass_cut(set);
            // Among many jets, a wide window on every pair is only a bound on their energy.
            let is_common = self.cuts.jets.len() > 2 && self.cuts.jets.includes(set);
            let is_window = if is_common { max < 2.0 * min } else { max.is_finite() };
            !self.has_fixed_mass(set)
                && (is_window || ((set == self.all() || set.len() > 2) && min > 0.0))
        })
    }

    /// The legs whose mass a cut can name.
    fn bounded(&self) -> impl Iterator<Item = LegSet> {
        let pairs = self.all().iter().tuple_combinations().map(|(a, b)| LegSet::from_iter([a, b]));
        pairs.chain(self.cuts.leptons.map(|(leptons, _)| leptons))
    }

    /// The least mass of all final legs.
    pub fn least_mass(&self) -> f64 {
        self.mass_of(self.all()).min
    }

    /// The least sum of the final transverse masses.
    pub fn least_ht(&self) -> f64 {
        let others =
            (self.all() - self.cuts.jets).iter().map(|leg| self.least_mt(leg)).sum::<f64>();
        let each = self.cuts.jets.iter().map(|jet| self.least_mt(jet)).sum::<f64>();
        let ranked =
            (0..self.cuts.ranks.len()).map(|rank| self.least_pt_of_rank(rank)).sum::<f64>();
        // The other legs balance those that have to be hard.
        let hard = self.cuts.ranked_pts().map(|(_, count, pt)| count.max(2) as f64 * pt);
        hard.fold(others + each.max(ranked).max(self.cuts.ht.min), f64::max)
            .max(self.cuts.summed_ht.1.min)
    }

    /// The same, where the products of a decay do not all run along the beams. That is too rare to
    /// decide whether a scale is safe.
    pub fn usual_ht(&self) -> f64 {
        self.cuts
            .decays
            .iter()
            .map(|it| 0.05 * self.mass_of(it.0).min)
            .fold(self.least_ht(), f64::max)
    }

    /// The largest |y| of any final leg.
    pub fn largest_rapidity(&self) -> f64 {
        self.all().iter().map(|leg| self.cuts.legs[leg].rapidity()).fold(0.0, f64::max)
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
    pub(super) fn pt_of(&self, set: LegSet) -> Range {
        let own = |set: LegSet| {
            let met = Range {
                min: if set == self.cuts.neutrinos { self.cuts.met_min } else { 0.0 },
                ..Range::OPEN
            };
            match set.iter().collect_vec()[..] {
                [leg] if set == self.cuts.jets => self.cuts.legs[leg].pt.and(self.cuts.ht),
                [leg] => self.cuts.legs[leg].pt.and(met),
                [a, b] => self.cuts.pair(a, b).pt.and(met),
                _ => met,
            }
        };
        own(set).and(own(self.all() - set))
    }

    /// The bounds of the mass of some legs.
    pub(super) fn mass_of(&self, set: LegSet) -> Range {
        let legs = set.iter().collect_vec();
        let pairs = legs.iter().tuple_combinations().map(|(&a, &b)| {
            let excess = self.least_pair_mass(a, b).powi(2) - (self.mass(a) + self.mass(b)).powi(2);
            excess.max(0.0)
        });
        let min = (legs.iter().map(|&leg| self.mass(leg)).sum::<f64>().powi(2)
            + pairs.sum::<f64>())
        .sqrt();
        let min = match self.cuts.leptons {
            Some((leptons, mass)) if set.includes(leptons) => min.max(mass.min),
            _ => min,
        };
        let min = if self.cuts.decays.is_empty() { min } else { min.max(self.threshold(set)) };
        let others: f64 = (self.all() - set).iter().map(|leg| self.least_mt(leg)).sum();
        let range = Range {
            min: if set == self.all() { min.max(self.least_ht()) } else { min },
            max: self.collision.sqrt_s - others,
        };
        range.and(self.mass_cut(set))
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
            self.cuts.jets.iter().tuple_combinations().map(|(a, b)| self.cuts.pair(a, b).dr_min);
        pairs.reduce(f64::min).unwrap_or(0.0).max(self.cuts.kt_min / pt)
    }

    fn largest_distance(&self, pt: f64) -> f64 {
        let cut =
            self.cuts.jets.iter().map(|jet| self.cuts.legs[jet].rapidity()).fold(0.0, f64::max);
        (2.0 * cut.min((self.collision.sqrt_s / pt).ln().max(0.0))).hypot(PI)
    }

    /// A lower bound on the p_T of a leg from the other cuts.
    fn implied_pt(&self, leg: usize) -> f64 {
        let (cuts, mut pt) = (&self.cuts, self.pt_of(LegSet::single(leg)).min);
        if cuts.jets.contains(leg) {
            let softest = if cuts.finals.len() == 2 { 0 } else { cuts.ranks.len() - 1 };
            pt = pt.max(self.least_pt_of_rank(softest));
        }
        for (legs, count, least) in cuts.ranked_pts() {
            if (legs.contains(leg) && count == legs.len()) || cuts.finals.len() == 2 {
                pt = pt.max(least);
            }
        }
        if cuts.jets.contains(leg) && cuts.ranks.len() > 1 && cuts.kt_min > 0.0 {
            // p_T ΔR > kt_min, and ΔR grows only as log p_T. Each step is a valid bound.
            pt = pt.max(
                (0..8).fold(1e-4 * cuts.kt_min, |pt, _| cuts.kt_min / self.largest_distance(pt)),
            );
        }
        for other in (self.all() - LegSet::single(leg)).iter() {
            pt = pt.max(self.pt_for_pair_mass(leg, other));
        }
        if let (Some((a, b)), false) =
            (self.all().iter().collect_tuple(), self.collision.is_hadronic())
        {
            let p = self.collision.momentum_of(self.mass(a), self.mass(b));
            // By η, and by |p_z| = E tanh y.
            let least = |leg: usize| {
                let (limits, mass) = (cuts.legs[leg], self.mass(leg));
                let mt = p.hypot(mass) / limits.y_max.cosh();
                (p / limits.eta_max.cosh()).max((mt * mt - mass * mass).max(0.0).sqrt())
            };
            if self.collision.rapidity == 0.0 {
                pt = pt.max(least(a)).max(least(b));
            }
        }
        pt
    }

    /// The p_T without which two legs cannot reach their least mass within their rapidities.
    fn pt_for_pair_mass(&self, leg: usize, other: usize) -> f64 {
        let (limits, [own, its]) = (&self.cuts.legs, [leg, other].map(|leg| self.mass(leg)));
        let (cosh, largest) = (
            (limits[leg].rapidity() + limits[other].rapidity()).cosh(),
            0.5 * self.collision.sqrt_s,
        );
        let falls_short = |pt: f64| {
            let partner =
                if self.all().len() == 2 { pt } else { limits[other].pt.max.min(largest) };
            let product = own.hypot(pt) * its.hypot(partner) * cosh + pt * partner;
            own * own + its * its + 2.0 * product < self.cuts.pair(leg, other).mass.min.powi(2)
        };
        let halve = |(low, high): (f64, f64), _| {
            let middle = low.midpoint(high);
            if falls_short(middle) { (middle, high) } else { (low, middle) }
        };
        (0..50).fold((0.0, largest), halve).0
    }

    fn check(&self) -> Result<(), String> {
        let (collision, cuts) = (&self.collision, &self.cuts);
        let is_empty = |range: Range| range.min >= range.max;
        let beams = if collision.sides.is_decay() {
            0.0
        } else {
            collision.masses[0] + collision.masses[1]
        };
        let needed = self.mass_of(self.all()).min.max(beams);
        let is_closed = |set: LegSet| {
            is_empty(self.mass_of(set))
                || (self.has_fixed_mass(set) && self.mass_cut(set).max < collision.sqrt_s)
        };
        let jet_pt =
            cuts.jets.iter().map(|jet| cuts.legs[jet].pt.min).fold(f64::INFINITY, f64::min);

        if cuts.finals.len() == 1 && !collision.is_hadronic() {
            Err("one particle is made only at its own mass; let it decay, or give the beams a pdf"
                .into())
        } else if let Some((_, window)) = cuts.decays.iter().find(|it| is_closed(it.0)) {
            Err(format!(
                "the masses, the cuts and the energy keep a decayed particle outside its window, from {:.4} to {:.4} GeV; \
                 raise resonance_window, or write its products without the chain",
                window.min, window.max
            ))
        } else if needed >= collision.sqrt_s && collision.sides.is_decay() {
            Err(format!(
                "its products need more than {needed:.1} GeV, and their mother has {} GeV",
                collision.sqrt_s
            ))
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
        } else if self.bounded().any(is_closed) {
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
