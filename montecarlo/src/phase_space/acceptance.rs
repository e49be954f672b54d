//! The cuts of a card, as they stand for the legs of one subprocess.

use cfqcd_cards::{Bounds, Cuts, Selection, Selector};
use cfqcd_generator::LegSet;
use cfqcd_models::Role;
use cfqcd_runtime::Reaction;
use itertools::Itertools;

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

    #[inline(always)]
    pub fn has(self, value: f64) -> bool {
        (self.min <= value) & (value <= self.max)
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
}

/// A leg, or the jet with this many harder ones.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Who {
    Leg(usize),
    Rank(usize),
}

/// The cuts of one subprocess.
#[derive(Clone, Debug)]
pub(crate) struct Acceptance {
    pub(super) finals: LegSet,
    /// One a leg; those of the incoming ones are open.
    pub(super) legs: Vec<Limits>,
    /// By the higher leg, then the lower.
    pairs: Vec<Vec<Limits>>,
    /// Those of each jet from the hardest down.
    pub(super) ranks: Vec<Limits>,
    /// Those of pairs that name a rank.
    pub(super) ranked_pairs: Vec<([Who; 2], Limits)>,
    pub(super) jets: LegSet,
    pub(super) neutrinos: LegSet,
    pub(super) kt_min: f64,
    pub(super) ht: Range,
    pub(super) met_min: f64,
}

impl Acceptance {
    pub fn new(cuts: &Cuts, selections: &[Selection], process: &Reaction) -> Self {
        let (model, fields, finals) = (process.model(), process.legs(), process.sides().outgoing());
        let with = |role| finals.iter().filter(|&leg| model.role(fields[leg]) == role).collect();
        let (jets, neutrinos): (LegSet, LegSet) = (with(Role::Jet), with(Role::Invisible));
        let mut this = Self {
            finals,
            legs: vec![Limits::OPEN; fields.len()],
            pairs: (0..fields.len()).map(|leg| vec![Limits::OPEN; leg]).collect(),
            ranks: vec![Limits::OPEN; jets.len()],
            ranked_pairs: Vec::new(),
            jets,
            neutrinos,
            kt_min: cuts.kt_min,
            ht: if jets.is_empty() { Range::OPEN } else { Range::new(cuts.ht_min, cuts.ht_max) },
            met_min: if neutrinos.is_empty() { 0.0 } else { cuts.met_min },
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
                    .filter(|&leg| selector.takes(model, fields[leg]))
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
                self.limits(&self.jets.iter().map(Who::Leg).collect_vec())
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
}
