//! All cubic trees of one partial amplitude at once, as the ways to split each set of legs.
//!
//! A set of legs stands for the off-shell current that they make. Four-gluon vertices need no
//! trees of their own: they are two cubic vertices joined by a tensor.

use rustc_hash::FxHashMap;

use crate::ColorFlow;
use crate::flow::Pairing;
use crate::legs::LegSet;

/// Two currents that meet at a vertex, in color order.
pub(crate) type Split = (LegSet, LegSet);

/// The sets of legs that have a current, and how each is made.
pub(crate) struct Topology {
    pub legs: usize,
    pub pairing: Pairing,
    /// The sets that have a current, subsets before their supersets.
    sets: Vec<LegSet>,
    splits: FxHashMap<LegSet, Vec<Split>>,
}

impl Topology {
    /// The trees that keep the color lines of a flow.
    pub fn of_flow(flow: &ColorFlow, pairing: &Pairing) -> Self {
        let all = LegSet::first(flow.legs());
        // The legs of a set whose color, and those whose anticolor, leaves it.
        let open_lines = |set: LegSet| {
            let cut = || flow.joins().filter(|&(a, b)| set.contains(a) != set.contains(b));
            let colors = cut().map(|(from, _)| from).collect::<LegSet>() & set;
            (colors, cut().map(|(_, to)| to).collect::<LegSet>() & set)
        };
        let is_quark = |set| !(pairing.open(set) & pairing.quarks()).is_empty();
        let is_antiquark = |set| !(pairing.open(set) - pairing.quarks()).is_empty();
        let in_color_order = |&(a, b): &Split| {
            if pairing.open(a).is_empty() && pairing.open(b).is_empty() {
                // Two U(3) gluons share one line; an Abelian gluon has none to share.
                let leads = |a, b: LegSet| {
                    let colors: LegSet = open_lines(a).0;
                    colors.iter().any(|leg| flow.next(leg).is_some_and(|to| b.contains(to)))
                };
                leads(a, b) && !leads(b, a)
            } else if pairing.open(a | b).is_empty() {
                is_antiquark(a)
            } else {
                is_quark(a) || is_antiquark(b)
            }
        };

        let mut topology = Self::of_single_legs(flow.legs(), pairing);
        for set in (1..all.0).map(LegSet).filter(|set| set.len() > 1) {
            let (colors, anticolors) = open_lines(set);
            let fits = match (pairing.open(set).len(), colors.len(), anticolors.len()) {
                (0, 0, 0) | (0, 1, 1) => true,
                (1, 1, 0) => is_quark(set),
                (1, 0, 1) => is_antiquark(set),
                _ => false,
            };
            if fits {
                topology.add(set, set.parts().map(|a| (a, set - a)), in_color_order);
            }
        }
        topology
    }

    /// The planar trees with the legs in this cyclic order: those of a primitive amplitude.
    pub fn of_order(order: &[u8], pairing: &Pairing) -> Self {
        let legs = order.len();
        let run = |start: usize, length: usize| -> LegSet {
            (start..start + length).map(|place| order[place % legs].into()).collect()
        };
        let mut topology = Self::of_single_legs(legs, pairing);
        for length in 2..legs {
            for start in 0..legs {
                let set = run(start, length);
                if pairing.open(set).len() <= 1 {
                    let cuts = (1..length).map(|cut| (run(start, cut), set - run(start, cut)));
                    topology.add(set, cuts, |_| true);
                }
            }
        }
        topology
    }

    fn of_single_legs(legs: usize, pairing: &Pairing) -> Self {
        let sets: Vec<_> = (0..legs).map(LegSet::single).collect();
        let splits = sets.iter().map(|&set| (set, Vec::new())).collect();
        Self { legs, pairing: *pairing, sets, splits }
    }

    fn add(
        &mut self,
        set: LegSet,
        candidates: impl Iterator<Item = Split>,
        allowed: impl Fn(&Split) -> bool,
    ) {
        let known = |(a, b): &Split| self.splits.contains_key(a) && self.splits.contains_key(b);
        let splits: Vec<_> = candidates.filter(known).filter(allowed).collect();
        if !splits.is_empty() {
            self.sets.push(set);
            self.splits.insert(set, splits);
        }
    }

    pub fn sets(&self) -> &[LegSet] {
        &self.sets
    }

    /// The ways to make the current of `set`; none for a single leg or a set without a current.
    pub fn splits(&self, set: LegSet) -> &[Split] {
        self.splits.get(&set).map_or(&[], Vec::as_slice)
    }

    /// The leg whose fermion line leaves a set that has a current, or `None` for a gluon current.
    pub fn open_fermion(&self, set: LegSet) -> Option<usize> {
        self.pairing.open(set).iter().next()
    }
}
