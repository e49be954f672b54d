//! The cuts of a card, as they stand for the legs of one subprocess.

use cfqcd_cards::{Bounds, Cuts, Group, Isolation, Matching, Selection, Selector};
use cfqcd_generator::{LegSet, Part};
use cfqcd_models::Role;
use cfqcd_runtime::Reaction;
use itertools::{Itertools, chain, iproduct};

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
    pub is_opposite: bool,
}

impl Limits {
    pub const OPEN: Self = Self {
        pt: Range::OPEN,
        eta_max: f64::INFINITY,
        y_max: f64::INFINITY,
        mass: Range::OPEN,
        dr_min: 0.0,
        dy_min: 0.0,
        is_opposite: false,
    };

    fn tighten(&mut self, bounds: &Bounds) {
        self.pt = self.pt.and(Range::new(bounds.pt_min, bounds.pt_max));
        self.mass = self.mass.and(Range::new(bounds.m_min, bounds.m_max));
        self.eta_max = self.eta_max.min(bounds.eta_max.unwrap_or(f64::INFINITY));
        self.y_max = self.y_max.min(bounds.y_max.unwrap_or(f64::INFINITY));
        (self.dr_min, self.dy_min) =
            (self.dr_min.max(bounds.dr_min), self.dy_min.max(bounds.dy_min));
        self.is_opposite |= bounds.opposite;
    }

    /// The largest |y|. Pseudorapidity is never the smaller of the two.
    pub fn rapidity(&self) -> f64 {
        self.eta_max.min(self.y_max)
    }
}

/// A leg, or the one of some legs that has this many harder ones.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Who {
    Leg(usize),
    Rank(LegSet, usize),
}

/// The cuts of one subprocess.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Acceptance {
    pub(super) finals: LegSet,
    /// One a leg; those of the incoming ones are open.
    pub(super) legs: Vec<Limits>,
    /// By the higher leg, then the lower.
    pairs: Vec<Vec<Limits>>,
    /// Those of each jet from the hardest down.
    pub(super) ranks: Vec<Limits>,
    /// Those of other ranks, and of pairs that name a rank.
    pub(super) ranked: Vec<(Vec<Who>, Limits)>,
    pub(super) jets: LegSet,
    pub(super) neutrinos: LegSet,
    pub(super) kt_min: f64,
    /// That of those jets, and that of all which count in H_T: products of decays may, though no other cut sees them.
    pub(super) ht: Range,
    pub(super) summed_ht: (LegSet, Range),
    pub(super) met_min: f64,
    /// The charged leptons and the neutrinos, if there are several, and the bounds of their mass.
    pub(super) leptons: Option<(LegSet, Range)>,
    /// Each photon, some legs that it has to be isolated from, and how.
    pub(super) cones: Vec<(usize, LegSet, Isolation)>,
    /// The products of each decay of a chain and the window of their mass, the inner decays first.
    pub(super) decays: Vec<(LegSet, Range)>,
}

impl Acceptance {
    /// The cuts act on the legs `finals` alone, but those on sums on the `summed` ones.
    pub fn new(
        cuts: &Cuts,
        selections: &[Selection],
        process: &Reaction,
        [finals, summed]: [LegSet; 2],
    ) -> Self {
        let (model, fields) = (process.model(), process.legs());
        let with = |role| finals.iter().filter(|&leg| model.role(fields[leg]) == role).collect();
        let (jets, neutrinos): (LegSet, LegSet) = (with(Role::Jet), with(Role::Invisible));
        let (photons, charged): (LegSet, LegSet) = (with(Role::Photon), with(Role::Lepton));
        let summed = |role| summed.iter().filter(|&leg| model.role(fields[leg]) == role).collect();
        let (all_jets, invisible): (LegSet, LegSet) = (summed(Role::Jet), summed(Role::Invisible));
        let ht =
            if all_jets.is_empty() { Range::OPEN } else { Range::new(cuts.ht_min, cuts.ht_max) };
        let mass = Range::new(cuts.leptons_m_min, cuts.leptons_m_max);
        let cones =
            iproduct!(selections.iter().filter_map(|cut| cut.bounds.isolation), photons.iter());
        let cones = cones.flat_map(|(cone, photon)| {
            let others =
                cone.electromagnetic.then_some((photons | charged) - LegSet::single(photon));
            [jets].into_iter().chain(others).map(move |legs| (photon, legs, cone))
        });
        let mut this = Self {
            leptons: Some((charged | neutrinos, mass))
                .filter(|it| it.0.len() > 1 && mass != Range::OPEN),
            cones: cones.collect(),
            decays: Vec::new(),
            finals: process.sides().outgoing(),
            legs: vec![Limits::OPEN; fields.len()],
            pairs: (0..fields.len()).map(|leg| vec![Limits::OPEN; leg]).collect(),
            ranks: vec![Limits::OPEN; jets.len()],
            ranked: Vec::new(),
            jets,
            neutrinos: invisible,
            kt_min: cuts.kt_min,
            ht: if all_jets == jets { ht } else { Range::OPEN },
            summed_ht: (all_jets, ht),
            met_min: if invisible.is_empty() { 0.0 } else { cuts.met_min },
        };
        let (mut each, mut apart) = (Bounds::default(), Bounds::default());
        (each.pt_min, each.eta_max, apart.dr_min) = (cuts.pt_min, cuts.eta_max, cuts.dr_min);
        let plain = [
            (&[Selector::All(Group::JETS)][..], &each),
            (&[Selector::All(Group::JETS); 2], &apart),
        ];
        for (selectors, bounds) in
            selections.iter().map(|cut| (&cut.selectors[..], &cut.bounds)).chain(plain)
        {
            let named = selectors.iter().map(|&selector| {
                let legs: LegSet =
                    finals.iter().filter(|&leg| selector.takes(model, fields[leg])).collect();
                match selector {
                    Selector::Ranked(_, rank) if rank >= legs.len() => Vec::new(),
                    Selector::Ranked(_, rank) if legs.len() > 1 => vec![Who::Rank(legs, rank)],
                    _ => legs.iter().map(Who::Leg).collect(),
                }
            });
            for who in named.multi_cartesian_product() {
                this.limits(&who).into_iter().for_each(|limits| limits.tighten(bounds));
            }
        }
        if let Some((pair, mass)) = this.leptons.take_if(|it| it.0.len() == 2) {
            let limits = this.limits(&pair.iter().map(Who::Leg).collect_vec());
            limits.into_iter().for_each(|limits| limits.mass = limits.mass.and(mass));
        }
        this
    }

    /// Keeps each decayed particle within so many widths of its mass.
    pub fn add_windows(&mut self, process: &Reaction, widths: f64) {
        let window = |part: &Part| {
            let (mass, width) = part
                .mother()
                .map(|it| (process.model().mass_of(it), process.model().width_of(it)))?;
            Some((
                part.spans[0],
                Range { min: (mass - widths * width).max(0.0), max: mass + widths * width },
            ))
        };
        self.decays = process.parts().iter().filter_map(window).collect();
    }

    /// Adds the bounds that come with a matching, whose own cut needs the history of a point.
    pub fn imply(&mut self, matching: &Matching, process: &Reaction, is_hadronic: bool) {
        let (exchanges, sides) = (process.exchanges(), process.sides());
        let is_jet = |legs: LegSet| {
            let mut lines =
                exchanges.iter().filter(|it| it.legs == legs || it.legs == sides.all() - legs);
            lines.any(|line| process.model().role(line.field) == Role::Jet)
        };
        let mut bounds = Bounds { pt_min: matching.xqcut, ..Bounds::default() };
        // Without `auto_ptj_mjj`, only where a jet would else be clustered under the cut.
        for jet in self.jets.iter() {
            let from_beam =
                |beam| is_jet(LegSet::single(beam)) && is_jet(LegSet::from_iter([beam, jet]));
            if matching.auto_ptj_mjj || (is_hadronic && sides.incoming().iter().any(from_beam)) {
                self.legs[jet].tighten(&bounds);
            }
        }
        (bounds.pt_min, bounds.m_min) = (0.0, matching.xqcut);
        for (a, b) in self.jets.iter().tuple_combinations() {
            if matching.auto_ptj_mjj || is_jet(LegSet::from_iter([a, b])) {
                self.pairs[b][a].tighten(&bounds);
            }
        }
    }

    /// The same, with a new number for each leg.
    pub(super) fn renamed(&self, names: &[usize]) -> Self {
        let mut this = self.clone();
        for (leg, &name) in names.iter().enumerate() {
            this.legs[name] = self.legs[leg];
            for (&other, &limits) in names.iter().zip(&self.pairs[leg]) {
                this.pairs[name.max(other)][name.min(other)] = limits;
            }
        }
        let (mut legs, mut sets) =
            (Vec::new(), vec![&mut this.jets, &mut this.neutrinos, &mut this.summed_ht.0]);
        sets.extend(this.leptons.iter_mut().chain(&mut this.decays).map(|(set, _)| set));
        for (photon, others, _) in &mut this.cones {
            legs.push(photon);
            sets.push(others);
        }
        for who in this.ranked.iter_mut().flat_map(|(who, _)| who) {
            match who {
                Who::Leg(leg) => legs.push(leg),
                Who::Rank(set, _) => sets.push(set),
            }
        }
        legs.into_iter().for_each(|leg| *leg = names[*leg]);
        sets.into_iter().for_each(|set| *set = set.iter().map(|leg| names[leg]).collect());
        this
    }

    fn limits(&mut self, who: &[Who]) -> Option<&mut Limits> {
        match *who {
            [Who::Leg(leg)] => Some(&mut self.legs[leg]),
            [Who::Rank(legs, rank)] if legs == self.jets => Some(&mut self.ranks[rank]),
            [Who::Leg(a), Who::Leg(b)] => self.pairs[a.max(b)].get_mut(a.min(b)),
            // Two ranks of two legs are that pair.
            [Who::Rank(legs, a), Who::Rank(same, b)]
                if a != b && legs == same && legs.len() == 2 =>
            {
                self.limits(&legs.iter().map(Who::Leg).collect_vec())
            }
            _ => {
                self.ranked.push((who.into(), Limits::OPEN));
                self.ranked.last_mut().map(|(_, limits)| limits)
            }
        }
    }

    /// Those of all legs, pairs and ranks.
    pub(super) fn all_limits(&mut self) -> impl Iterator<Item = &mut Limits> {
        let ranked = self.ranked.iter_mut().map(|(_, limits)| limits);
        chain!(&mut self.legs, self.pairs.iter_mut().flatten(), &mut self.ranks, ranked)
    }

    /// The least p_T that the cuts on ranks other than those of jets give each of so many legs of a set.
    pub(super) fn ranked_pts(&self) -> impl Iterator<Item = (LegSet, usize, f64)> {
        self.ranked.iter().filter_map(|(who, limits)| match who[..] {
            [Who::Rank(legs, rank)] => Some((legs, rank + 1, limits.pt.min)),
            _ => None,
        })
    }

    /// Whether they ask for a p_T of all final legs together, which only a further one could balance.
    pub fn needs_recoil(&self) -> bool {
        let of_all = match self.finals.iter().collect_vec()[..] {
            [leg] => self.legs[leg].pt.min,
            [a, b] => self.pair(a, b).pt.min,
            _ => 0.0,
        };
        of_all > 0.0 || (self.neutrinos == self.finals && self.met_min > 0.0)
    }

    /// Whether the isolation of a photon keeps two legs apart.
    pub(super) fn isolates(&self, pair: LegSet) -> bool {
        self.cones
            .iter()
            .any(|&(photon, others, _)| pair.contains(photon) && !(pair & others).is_empty())
    }

    pub(super) fn pair(&self, a: usize, b: usize) -> &Limits {
        &self.pairs[a.max(b)][a.min(b)]
    }
}
