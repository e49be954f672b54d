//! The color order of a set of diagrams.

use itertools::Itertools;

use super::color_flow::ColorFlow;
use super::pairing::Pairing;
use crate::legs::{LegSet, MAX_LEGS, NO_LEG};

/// The colored legs, sorted into cycles. U(3) gluons hold the legs of a cycle together, in planar
/// diagrams of its order. Only colorless fields and the Abelian gluon pass between cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cycles {
    /// The leg after each colored leg.
    next: [u8; MAX_LEGS],
}

impl Cycles {
    /// Goes along the color lines, and from each antiquark back to the quark of its fermion line.
    pub fn of_flow(flow: &ColorFlow, quarks: &Pairing) -> Self {
        let mut next = std::array::from_fn(|leg| flow.next[leg]);
        quarks.lines().for_each(|(quark, antiquark)| next[antiquark] = quark as u8);
        Self { next }
    }

    /// Goes along the color lines, and from the end of each chain back to its start among the `triplets`.
    pub fn of_chains(flow: &ColorFlow, triplets: LegSet) -> Self {
        Self::of_flow(flow, &Pairing::of(flow.chains(triplets)))
    }

    /// Without the steps from some legs.
    pub fn cut_after(mut self, legs: LegSet) -> Self {
        legs.iter().for_each(|leg| self.next[leg] = NO_LEG);
        self
    }

    /// The legs of each cycle, from the lowest of the `first` legs on, or else from its lowest.
    pub fn orders(&self, first: LegSet) -> Vec<Vec<u8>> {
        let mut orders = Vec::<Vec<u8>>::new();
        for start in first.iter().chain(0..MAX_LEGS).map(|leg| leg as u8) {
            if self.next[usize::from(start)] != NO_LEG
                && !orders.iter().any(|order| order.contains(&start))
            {
                let after =
                    |&leg: &u8| Some(self.next[usize::from(leg)]).filter(|&next| next != start);
                orders.push(std::iter::successors(Some(start), after).collect());
            }
        }
        orders
    }

    pub fn of_orders<'a>(orders: impl IntoIterator<Item = &'a Vec<u8>>) -> Self {
        let mut next = [NO_LEG; MAX_LEGS];
        for order in orders {
            let steps = order.iter().circular_tuple_windows();
            steps.for_each(|(&leg, &after)| next[usize::from(leg)] = after);
        }
        Self { next }
    }

    /// The same with each leg renamed.
    pub fn renamed(&self, name: &[u8; MAX_LEGS]) -> Self {
        let mut next = [NO_LEG; MAX_LEGS];
        for (&leg, &after) in name.iter().zip(&self.next).filter(|(_, after)| **after != NO_LEG) {
            next[usize::from(leg)] = name[usize::from(after)];
        }
        Self { next }
    }

    /// The legs outside a set that follow one of its legs. A colored current has one, and a
    /// colorless current none.
    pub fn exits(&self, set: LegSet) -> LegSet {
        let after = set.iter().map(|leg| self.next[leg]).filter(|&after| after != NO_LEG);
        after.map(usize::from).collect::<LegSet>() - set
    }

    #[inline]
    pub(super) fn after(&self, leg: usize) -> usize {
        self.next[leg].into()
    }
}
