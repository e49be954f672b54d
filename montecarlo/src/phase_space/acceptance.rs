//! The cuts of a card, applied to the final legs of one subprocess, which count from 0 here.

use cfqcd_cards::{Bounds, Cuts, Selection, Selector};
use cfqcd_models::Role;
use cfqcd_runtime::{Momentum, Reaction};
use itertools::Itertools;

use super::body::{Body, MAX_FINAL, square, total};
use crate::process::members;

/// The bounds of a quantity. An open end is 0 or infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Range {
    pub min: f64,
    pub max: f64,
}

impl Range {
    pub const OPEN: Self = Self { min: 0.0, max: f64::INFINITY };

    fn new(min: f64, max: Option<f64>) -> Self {
        Self { min, max: max.unwrap_or(f64::INFINITY) }
    }

    pub fn and(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    fn has(self, value: f64) -> bool {
        self.min <= value && value <= self.max
    }
}

/// The cuts on one leg or on one pair.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Limits {
    pub pt: Range,
    pub eta_max: f64,
    pub y_max: f64,
    pub mass: Range,
    pub dr_min: f64,
    pub dy_min: f64,
}

impl Limits {
    pub const OPEN: Self = Self {
        pt: Range::OPEN,
        eta_max: f64::INFINITY,
        y_max: f64::INFINITY,
        mass: Range::OPEN,
        dr_min: 0.0,
        dy_min: 0.0,
    };

    fn tighten(&mut self, bounds: &Bounds) {
        self.pt = self.pt.and(Range::new(bounds.pt_min, bounds.pt_max));
        self.mass = self.mass.and(Range::new(bounds.m_min, bounds.m_max));
        self.eta_max = self.eta_max.min(bounds.eta_max.unwrap_or(f64::INFINITY));
        self.y_max = self.y_max.min(bounds.y_max.unwrap_or(f64::INFINITY));
        (self.dr_min, self.dy_min) =
            (self.dr_min.max(bounds.dr_min), self.dy_min.max(bounds.dy_min));
    }

    /// The largest |y|. Pseudorapidity is never the smaller of the two.
    pub fn rapidity(&self) -> f64 {
        self.eta_max.min(self.y_max)
    }

    fn takes(&self, leg: &Body) -> bool {
        self.pt.has(leg.pt)
            && leg.y.abs() <= self.rapidity()
            && (self.eta_max.is_infinite() || leg.eta().abs() <= self.eta_max)
    }

    fn takes_pair(&self, legs: &[Body], momenta: &[Momentum], [a, b]: [usize; 2]) -> bool {
        let has_sum = || {
            let sum = total(momenta, 1 << a | 1 << b);
            self.mass.has(square(sum).max(0.0).sqrt())
                && self.pt.has((sum[1] * sum[1] + sum[2] * sum[2]).sqrt())
        };
        (legs[a].y - legs[b].y).abs() >= self.dy_min
            && legs[a].distance2(&legs[b]) >= self.dr_min * self.dr_min
            && ((self.mass, self.pt) == (Range::OPEN, Range::OPEN) || has_sum())
    }
}

/// A leg, or the jet with this many harder ones.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Who {
    Leg(usize),
    Rank(usize),
}

/// The cuts of one subprocess.
#[derive(Clone, Debug)]
pub(crate) struct Acceptance {
    pub(super) legs: Vec<Limits>,
    /// By the higher leg, then the lower.
    pairs: Vec<Vec<Limits>>,
    /// Those of each jet from the hardest down.
    pub(super) ranks: Vec<Limits>,
    /// Those of pairs that name a rank.
    ranked_pairs: Vec<([Who; 2], Limits)>,
    /// A bit for each jet, and for each neutrino.
    pub(super) jets: u16,
    pub(super) neutrinos: u16,
    pub(super) kt_min: f64,
    pub(super) ht: Range,
    pub(super) met_min: f64,
}

impl Acceptance {
    pub fn new(cuts: &Cuts, selections: &[Selection], process: &Reaction) -> Self {
        let (model, finals) = (process.model(), &process.legs()[2..]);
        let with = |role| {
            finals.iter().positions(|&leg| model.role(leg) == role).map(|leg| 1 << leg).sum()
        };
        let (jets, neutrinos): (u16, u16) = (with(Role::Jet), with(Role::Invisible));
        let mut this = Self {
            legs: vec![Limits::OPEN; finals.len()],
            pairs: (0..finals.len()).map(|leg| vec![Limits::OPEN; leg]).collect(),
            ranks: vec![Limits::OPEN; jets.count_ones() as usize],
            ranked_pairs: Vec::new(),
            jets,
            neutrinos,
            kt_min: cuts.kt_min,
            ht: if jets == 0 { Range::OPEN } else { Range::new(cuts.ht_min, cuts.ht_max) },
            met_min: if neutrinos == 0 { 0.0 } else { cuts.met_min },
        };
        let (mut each, mut apart) = (Bounds::default(), Bounds::default());
        (each.pt_min, each.eta_max, apart.dr_min) = (cuts.pt_min, cuts.eta_max, cuts.dr_min);
        let plain =
            [(&[Selector::All(Role::Jet)][..], &each), (&[Selector::All(Role::Jet); 2], &apart)];
        for (selectors, bounds) in
            selections.iter().map(|cut| (&cut.selectors[..], &cut.bounds)).chain(plain)
        {
            let named = selectors.iter().map(|&selector| match selector {
                Selector::Ranked(rank) if this.ranks.len() > 1 => {
                    (rank < this.ranks.len()).then_some(Who::Rank(rank)).into_iter().collect_vec()
                }
                Selector::Ranked(1..) => Vec::new(),
                _ => finals
                    .iter()
                    .positions(|&leg| selector.takes(model, leg))
                    .map(Who::Leg)
                    .collect(),
            });
            for who in named.collect_vec().into_iter().multi_cartesian_product() {
                this.limits(&who).into_iter().for_each(|limits| limits.tighten(bounds));
            }
        }
        this
    }

    fn limits(&mut self, who: &[Who]) -> Option<&mut Limits> {
        match *who {
            [Who::Leg(leg)] => Some(&mut self.legs[leg]),
            [Who::Rank(rank)] => Some(&mut self.ranks[rank]),
            [Who::Leg(a), Who::Leg(b)] => self.pairs[a.max(b)].get_mut(a.min(b)),
            // Two ranks of two jets are that pair.
            [Who::Rank(a), Who::Rank(b)] if a != b && self.ranks.len() == 2 => {
                self.limits(&members(self.jets).map(Who::Leg).collect_vec())
            }
            [a, b] => {
                self.ranked_pairs.push(([a, b], Limits::OPEN));
                self.ranked_pairs.last_mut().map(|(_, limits)| limits)
            }
            _ => None,
        }
    }

    pub(super) fn pair(&self, a: usize, b: usize) -> &Limits {
        &self.pairs[a.max(b)][a.min(b)]
    }

    pub(super) fn is_jet(&self, leg: usize) -> bool {
        self.jets >> leg & 1 == 1
    }

    pub(super) fn accepts(&self, legs: &[Body], momenta: &[Momentum]) -> bool {
        let is_apart = |a: usize, b: usize| {
            let least = if self.is_jet(a) && self.is_jet(b) {
                self.kt_min / legs[a].pt.min(legs[b].pt)
            } else {
                0.0
            };
            least == 0.0 || legs[a].distance2(&legs[b]) >= least * least
        };
        let pair_passes = |(b, a): (usize, usize)| {
            self.pairs[a][b].takes_pair(legs, momenta, [a, b]) && is_apart(a, b)
        };
        let met = || {
            let [_, x, y, _] = total(momenta, self.neutrinos);
            (x * x + y * y).sqrt()
        };
        self.legs.iter().zip(legs).all(|(limits, leg)| limits.takes(leg))
            && (0..legs.len()).tuple_combinations().all(pair_passes)
            && self.ht.has(members(self.jets).map(|jet| legs[jet].pt).sum())
            && (self.met_min == 0.0 || met() >= self.met_min)
            && self.accepts_ranks(legs, momenta)
    }

    fn accepts_ranks(&self, legs: &[Body], momenta: &[Momentum]) -> bool {
        if self.ranked_pairs.is_empty() && self.ranks.iter().all(|limits| *limits == Limits::OPEN) {
            return true;
        }
        let ranked = &mut [0; MAX_FINAL][..self.ranks.len()];
        ranked.iter_mut().set_from(members(self.jets));
        // Jets that recoil against each other are equally hard. Their azimuths, on which nothing
        // else depends, then rank them.
        let hardness = |leg: usize| legs[leg].pt * (1.0 + 1e-12 * legs[leg].phi);
        ranked.sort_by(|&a, &b| hardness(b).total_cmp(&hardness(a)));
        let leg = |who| match who {
            Who::Leg(leg) => leg,
            Who::Rank(rank) => ranked[rank],
        };
        let pair_passes = |(who, limits): &([Who; 2], Limits)| {
            leg(who[0]) == leg(who[1]) || limits.takes_pair(legs, momenta, who.map(leg))
        };
        self.ranks.iter().zip(&*ranked).all(|(limits, &leg)| limits.takes(&legs[leg]))
            && self.ranked_pairs.iter().all(pair_passes)
    }
}
