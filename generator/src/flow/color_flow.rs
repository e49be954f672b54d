//! One way to join the colors of a process to its anticolors.

use crate::legs::{LegSet, MAX_CHAIN_LEGS, NO_LEG, Sides};

/// One way to join the colors of a process to its anticolors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ColorFlow {
    /// For each leg with a color, the leg that has its anticolor.
    pub(super) next: [u8; MAX_CHAIN_LEGS],
    sides: Sides,
}

impl ColorFlow {
    /// The physical color and anticolor line of each leg, counted from 1, or 0 where it has none.
    pub fn physical_lines(&self) -> Vec<[u8; 2]> {
        let mut lines = vec![[0, 0]; self.legs()];
        for (line, (from, to)) in (1..).zip(self.joins()) {
            lines[from][0] = line;
            lines[to][1] = line;
        }
        self.sides.split_mut(&mut lines).0.iter_mut().for_each(|incoming| incoming.reverse());
        lines
    }

    /// The flow with no color joined yet.
    pub(crate) fn empty(sides: Sides) -> Self {
        Self { next: [NO_LEG; MAX_CHAIN_LEGS], sides }
    }

    /// Joins the color of `from` to the anticolor of `to`.
    pub(crate) fn join(&mut self, from: usize, to: usize) {
        self.next[from] = to as u8;
    }

    /// The leg that has the anticolor of this leg's color.
    pub(crate) fn next(&self, leg: usize) -> Option<usize> {
        (self.next[leg] != NO_LEG).then_some(self.next[leg].into())
    }

    pub(crate) fn legs(&self) -> usize {
        self.sides.legs()
    }

    /// Each color line: the leg with its color and the leg with its anticolor.
    pub(crate) fn joins(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        (0..self.legs()).filter_map(|leg| Some((leg, self.next(leg)?)))
    }

    /// The two ends of the chain that starts on each of some triplets.
    pub(crate) fn chains(&self, triplets: LegSet) -> impl Iterator<Item = (usize, usize)> {
        triplets.iter().filter_map(|start| {
            Some(start).zip(std::iter::successors(Some(start), |&leg| self.next(leg)).last())
        })
    }

    /// The number of closed color lines in the interference of two flows.
    #[doc(hidden)]
    pub fn loops(&self, other: &Self) -> usize {
        let mut back = [0; MAX_CHAIN_LEGS];
        other.joins().for_each(|(from, to)| back[to] = from);
        let mut open: LegSet = self.joins().map(|(from, _)| from).collect();
        let mut loops = 0;
        while !open.is_empty() {
            let mut leg = open.lowest();
            while open.contains(leg) {
                open = open - LegSet::single(leg);
                leg = back[usize::from(self.next[leg])];
            }
            loops += 1;
        }
        loops
    }
}
