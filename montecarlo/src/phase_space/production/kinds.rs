//! The bodies that the production does not tell apart, and what the cuts leave to each rank.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use cfqcd_generator::{Color, LegSet};
use cfqcd_runtime::Reaction;
use itertools::{Itertools, iproduct};

use crate::columns::math::{max, min};
use crate::columns::tables::look_up;
use crate::columns::{Column, Picks, boxed_lanes, each_lane, either, in_columns, lanes};
use crate::phase_space::acceptance::Range;
use crate::phase_space::region::Region;
use crate::sampling::vegas::{Candidate, Choice, Odds, Vegas, Walk};

/// The share of the points whose kinds are in a random order.
const FLOOR: f64 = 0.01;

/// Jets are one kind, and so are legs of one mass that the cuts treat alike.
struct BodyKind {
    /// The number of its first body, and of all.
    example: usize,
    count: usize,
    is_jet: bool,
    is_cluster: bool,
    pt: Range,
    y_max: f64,
    /// The p_T below which a massless kind without a cut is rare.
    softness: f64,
}

/// What one rank is in each lane.
pub(super) struct Slot {
    pub kind: Picks,
    /// Which of its grids it uses: those of its kind, under no, one or more bodies that are no jets.
    pub sort: Picks,
    traits: Box<Traits<Column>>,
}

/// The numbers of a [`BodyKind`] that lanes read.
#[derive(Clone, Copy)]
pub(super) struct Traits<T = f64> {
    /// The least p_T of its kind, and the bounds with the cuts on ranks.
    pub least_pt: T,
    pub pt_min: T,
    pub pt_max: T,
    pub y_max: T,
    pub softness: T,
    /// Each 1 or 0.
    pub is_jet: T,
    pub is_cluster: T,
}
in_columns!(Traits { least_pt, pt_min, pt_max, y_max, softness, is_jet, is_cluster });

impl Deref for Slot {
    type Target = Traits<Column>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.traits
    }
}

impl BodyKind {
    fn traits(&self) -> Traits {
        let (&Self { pt, y_max, softness, .. }, least_pt) = (self, self.pt.min);
        let (is_jet, is_cluster) = (self.is_jet.into(), self.is_cluster.into());
        Traits { least_pt, pt_min: pt.min, pt_max: pt.max, y_max, softness, is_jet, is_cluster }
    }
}

pub(super) struct Kinds {
    kinds: Vec<BodyKind>,
    /// The kind of each body.
    pub of_bodies: Vec<usize>,
    pub has_all_jets: bool,
    /// The p_T that the cuts on ranks leave to the jet with so many harder ones.
    jet_pts: Vec<Range>,
    /// For each pair of kinds, the least ΔR and the least mass of two of their bodies.
    distances: Vec<f64>,
    pair_masses: Vec<f64>,
    pub kt_min: f64,
    /// For each rank, the odds of each kind after each softer one. None if the order is fixed.
    odds: Vec<Odds>,
    /// Those of every block, if there is only one kind.
    alike: OnceLock<Arc<[Slot]>>,
}

impl Kinds {
    /// No p_T is drawn under the `floor`.
    pub fn new(
        process: &Reaction,
        region: &Region,
        bodies: &[LegSet],
        is_ranked: bool,
        floor: f64,
        scale: f64,
        vegas: &mut Vegas,
    ) -> Self {
        let (cuts, model) = (&region.cuts, process.model());
        let is_jet = |set: LegSet| set.len() == 1 && cuts.jets.includes(set);
        let traits = |set: LegSet| {
            let leg = set.lowest();
            (region.mass(leg), cuts.legs[leg], model[process.legs()[leg]].color == Color::Singlet)
        };
        let are_alike = |a: LegSet, b: LegSet| {
            a == b || (is_jet(a) && is_jet(b)) || ((a | b).len() == 2 && traits(a) == traits(b))
        };
        let examples = bodies
            .iter()
            .map(|&own| bodies.iter().take_while(|&&it| !are_alike(own, it)).count())
            .collect_vec();
        let firsts = examples.iter().copied().unique().collect_vec();
        let of_bodies = examples
            .iter()
            .filter_map(|own| firsts.iter().position(|first| first == own))
            .collect_vec();
        let members = |kind: usize| {
            of_bodies.iter().positions(move |&own| own == kind).map(|body| bodies[body])
        };

        let kind = |(kind, &example): (usize, &usize)| {
            let pts = members(kind).map(|set| region.pt_of(set));
            let pt = pts
                .reduce(|a, b| Range { min: a.min.min(b.min), max: a.max.max(b.max) })
                .unwrap_or(Range::OPEN);
            let set = bodies[example];
            let is_uncut = pt.min == 0.0 && set.len() == 1 && region.mass(set.lowest()) == 0.0;
            BodyKind {
                example,
                count: members(kind).count(),
                is_jet: is_jet(set),
                is_cluster: set.len() > 1,
                pt: Range { min: pt.min.max(floor), ..pt },
                // The rapidity of a sum lies between those of its legs.
                y_max: members(kind)
                    .flat_map(LegSet::iter)
                    .map(|leg| cuts.legs[leg].rapidity())
                    .fold(0.0, f64::max),
                softness: if is_uncut { 0.5 * scale } else { 0.0 },
            }
        };
        let kinds = firsts.iter().enumerate().map(kind).collect_vec();
        let least = |bound: fn(&crate::phase_space::acceptance::Limits) -> f64| {
            let of_pair = |(a, b): (LegSet, LegSet)| {
                if (a | b).len() == 2 { bound(cuts.pair(a.lowest(), b.lowest())) } else { 0.0 }
            };
            let of_kinds = |(a, b)| {
                iproduct!(members(a), members(b).collect_vec())
                    .filter(|(a, b)| a != b)
                    .map(of_pair)
                    .reduce(f64::min)
                    .unwrap_or(0.0)
            };
            iproduct!(0..kinds.len(), 0..kinds.len()).map(of_kinds).collect()
        };
        let has_all_jets = bodies.iter().filter(|&&set| is_jet(set)).count() == cuts.jets.len();
        let jet_pt = |rank: usize| Range {
            min: if has_all_jets { region.least_pt_of_rank(rank) } else { 0.0 },
            max: cuts
                .ranks
                .iter()
                .take(rank + 1)
                .map(|limits| limits.pt.max)
                .fold(cuts.ht.max / (rank + 1) as f64, f64::min),
        };
        let choosing = if is_ranked && kinds.len() > 1 { bodies.len() } else { 0 };
        Self {
            has_all_jets,
            jet_pts: (0..bodies.len()).map(jet_pt).collect(),
            distances: least(|limits| limits.dr_min),
            pair_masses: least(|limits| limits.mass.min),
            kt_min: cuts.kt_min,
            odds: (0..choosing).map(|_| vegas.add_odds(kinds.len() * kinds.len())).collect(),
            alike: OnceLock::new(),
            kinds,
            of_bodies,
        }
    }

    pub fn count(&self) -> usize {
        self.kinds.len()
    }

    /// The number of a body of this kind.
    pub fn example(&self, kind: usize) -> usize {
        self.kinds[kind].example
    }

    /// The p_T from which the spectrum of the softest kind falls.
    pub fn softest(&self) -> f64 {
        let own = self.kinds.iter().map(|kind| kind.pt.min + kind.softness);
        own.filter(|&pt| pt > 0.0).reduce(f64::min).unwrap_or(100.0)
    }

    /// The number of the grids of a rank.
    pub fn sorts(&self, rank: usize) -> usize {
        if self.odds.is_empty() { 1 } else { self.kinds.len() * (1 + rank.min(self.depth())) }
    }

    /// Up to how many harder bodies that are no jets the grids tell apart.
    fn depth(&self) -> usize {
        let others = self.kinds.iter().filter(|kind| !kind.is_jet).map(|kind| kind.count).sum();
        if others == self.of_bodies.len() { 0 } else { usize::min(others, 2) }
    }

    /// The least ΔR and the least mass of two ranks.
    pub fn gaps(&self, a: &Slot, b: &Slot) -> [Column; 2] {
        let pairs = lanes!(|i| a.kind[i] * self.kinds.len() + b.kind[i]);
        [look_up(&self.distances, &pairs), look_up(&self.pair_masses, &pairs)]
    }

    /// The kind of each rank, from the softest up.
    pub fn walk(&self, walk: &mut Walk, kinds: &mut [Picks]) {
        if self.odds.is_empty() {
            return;
        }
        let mut left = self.kinds.iter().map(|kind| Column::of(kind.count as f64)).collect_vec();
        let mut after = Picks::default();
        for (&odds, picks) in self.odds.iter().zip(kinds).rev() {
            let option = |(kind, &prior)| Candidate { prior, odds: [(odds + kind, Some(&after))] };
            walk.choose(
                &Choice { options: left.iter().enumerate().map(option).collect(), floor: FLOOR },
                picks,
            );
            for (kind, left) in left.iter_mut().enumerate() {
                each_lane!(|i| left[i] -= if picks[i] == kind { 1.0 } else { 0.0 });
            }
            after = lanes!(|i| picks[i] * self.kinds.len());
        }
    }

    /// What the ranks are that have these kinds.
    pub fn slots(&self, kinds: &[Picks]) -> Arc<[Slot]> {
        match self.kinds.len() {
            1 => self.alike.get_or_init(|| self.slots_of(kinds)).clone(),
            _ => self.slots_of(kinds),
        }
    }

    fn slots_of(&self, kinds: &[Picks]) -> Arc<[Slot]> {
        let (count, depth, is_sorted) =
            (self.kinds.len(), self.depth(), usize::from(!self.odds.is_empty()));
        let mut jets = Picks::default();
        let slot = |(rank, kind): (usize, &Picks)| {
            let first = self.kinds[0].traits();
            let mut traits = boxed_lanes!(|_| first);
            for (number, own) in self.kinds.iter().map(BodyKind::traits).enumerate().skip(1) {
                each_lane!(|i| traits.set(i, either(kind[i] == number, own, traits.at(i))));
            }
            for (harder, pt) in
                self.jet_pts[..=rank].iter().enumerate().filter(|it| *it.1 != Range::OPEN)
            {
                each_lane!(|i| {
                    let (is_it, own) =
                        ((traits.is_jet[i] > 0.0) & (jets[i] == harder), traits.at(i));
                    traits.pt_min[i] = either(is_it, max(own.pt_min, pt.min), own.pt_min);
                    traits.pt_max[i] = either(is_it, min(own.pt_max, pt.max), own.pt_max);
                });
            }
            let sort = lanes!(|i| is_sorted * (kind[i] + count * (rank - jets[i]).min(depth)));
            each_lane!(|i| jets[i] += usize::from(traits.is_jet[i] > 0.0));
            Slot { kind: *kind, sort, traits }
        };
        kinds.iter().enumerate().map(slot).collect()
    }
}
