//! A minimal set of primitive amplitudes, and the color flows that each one multiplies.
//!
//! For gluons this is the basis of Del Duca, Dixon and Maltoni (hep-ph/9910563). With quarks it is
//! Melia's (arXiv:1304.7809), with the color factors of Johansson and Ochirov (arXiv:1507.00332).
//! These hold for any gauge group, so also for U(3) × U(1) order by order in the Abelian gluon.

use itertools::Itertools;

use crate::ColorFlow;
use crate::flow::Pairing;

/// The planar diagrams with the legs in one cyclic order.
#[derive(Clone, Debug)]
pub(crate) struct Primitive {
    pub order: Vec<u8>,
    pub pairing: Pairing,
}

/// A color flow in a color factor, with the coefficient `sign` × (−1/3)^`abelian`.
#[derive(Clone)]
pub(super) struct FlowTerm {
    pub flow: ColorFlow,
    pub sign: i64,
    pub abelian: usize,
}

impl Primitive {
    /// The basis for one pairing. Leg 0 stands first and its antiquark last, or the last gluon if
    /// there are no quarks. In between the quark lines nest like brackets, each quark opening one.
    pub fn basis(legs: usize, pairing: &Pairing) -> Vec<Self> {
        let last = pairing.partner(0).unwrap_or(legs - 1);
        let nests = |inner: &Vec<usize>| {
            let mut open = Vec::new();
            inner.iter().all(|&leg| match pairing.partner(leg) {
                None => true,
                Some(_) if pairing.quarks().contains(leg) => {
                    open.push(leg);
                    true
                }
                partner => open.pop() == partner,
            })
        };
        let orders = (1..legs).filter(|&leg| leg != last).permutations(legs - 2).filter(nests);
        let primitive = |inner: Vec<usize>| Self {
            order: itertools::chain!([0], inner, [last]).map(|leg| leg as u8).collect(),
            pairing: *pairing,
        };
        orders.map(primitive).collect()
    }

    /// The color factor, Fermi sign included, as a sum of flows.
    pub(super) fn color_factor(&self) -> Vec<FlowTerm> {
        let order = self.order.iter().map(|&leg| usize::from(leg)).collect_vec();
        if self.pairing.quarks().is_empty() {
            return nested_commutators(&order);
        }
        let start = FlowTerm {
            flow: ColorFlow::empty(order.len()),
            sign: self.pairing.sign() as i64,
            abelian: 0,
        };
        let mut terms = vec![(start, vec![order[0]])];
        for &leg in &order[1..] {
            terms = terms.iter().flat_map(|(term, heads)| self.attach(leg, term, heads)).collect();
        }
        terms.into_iter().map(|(term, _)| term).collect()
    }

    /// Multiplies a term by the factor of the next leg. `heads` holds, for each quark line around
    /// the leg, the leg whose color that line carries so far.
    fn attach(&self, leg: usize, term: &FlowTerm, heads: &[usize]) -> Vec<(FlowTerm, Vec<usize>)> {
        let fresh = || (term.clone(), heads.to_vec());
        let is_quark = self.pairing.quarks().contains(leg);
        if !is_quark && self.pairing.partner(leg).is_some() {
            // An antiquark closes the innermost line.
            let (mut term, mut heads) = fresh();
            heads.pop().into_iter().for_each(|head| term.flow.join(head, leg));
            return vec![(term, heads)];
        }
        // A gluon couples to each line around it, and so does the gluon that makes a new line.
        let couplings = (0..heads.len()).cartesian_product([false, true]);
        let coupled = couplings.map(|(line, abelian)| {
            let (mut term, mut heads) = fresh();
            let taken = if abelian { leg } else { std::mem::replace(&mut heads[line], leg) };
            term.abelian += usize::from(abelian);
            if is_quark {
                // That gluon sits on the other side of the new line than its own gluons do.
                term.sign = -term.sign;
                heads.push(taken);
            } else {
                term.flow.join(taken, leg);
            }
            (term, heads)
        });
        coupled.collect()
    }
}

/// tr(T₁ [T₂, [T₃, … Tₙ]]): each inner gluon goes to the left or, with a sign, to the right of Tₙ.
fn nested_commutators(order: &[usize]) -> Vec<FlowTerm> {
    let inner = &order[1..order.len() - 1];
    let term = |right: Vec<&usize>| {
        let left = order.iter().filter(|leg| !right.contains(leg));
        let ring = left.chain(right.iter().rev().copied()).chain(&order[..1]);
        let mut flow = ColorFlow::empty(order.len());
        ring.tuple_windows().for_each(|(&from, &to)| flow.join(from, to));
        let sign = if right.len() % 2 == 1 { -1 } else { 1 };
        FlowTerm { flow, sign, abelian: 0 }
    };
    inner.iter().powerset().map(term).collect()
}
