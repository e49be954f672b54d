//! A minimal set of primitive amplitudes, and the color flows that each one multiplies.
//!
//! For gluons this is the basis of Del Duca, Dixon and Maltoni (hep-ph/9910563). With quarks it is
//! Melia's (arXiv:1304.7809), with the color factors of Johansson and Ochirov (arXiv:1507.00332).
//! These hold for any gauge group, so also for U(3) × U(1) order by order in the Abelian gluon.
//! They rest on the color factors alone, so colorless fields may hang on any line.
//!
//! With other color tensors, or other colored particles, the primitives are the flows in which no
//! octet is Abelian. Taking the trace out of each octet gives the others.

use itertools::Itertools;

use crate::flow::{ColorFlow, Cycles, Pairing, Palette};
use crate::legs::LegSet;
use crate::share::Share;
use crate::state::Abelian;

/// The planar diagrams with the colored legs in some cyclic orders. Gluons hold each cycle
/// together, and colorless fields pass between them.
#[derive(Clone, Debug)]
pub(crate) struct Primitive {
    /// Each starts with its lowest quark, and they ascend by that. A ring of gluons comes last.
    pub cycles: Vec<Vec<u8>>,
    pub quarks: Pairing,
    /// Whether it is one flow, whose cycles are its chains and its rings.
    pub is_flow: bool,
    /// Which of its diagrams it has.
    pub share: Share,
}

/// A color flow in a color factor, with the coefficient `sign` × (−1/3)^`abelian`.
#[derive(Clone)]
pub(super) struct FlowTerm {
    pub flow: ColorFlow,
    pub sign: i64,
    pub abelian: usize,
}

impl Primitive {
    /// The basis for one pairing of the quarks, with one cycle or with `several`.
    pub fn basis(palette: &Palette, quarks: &Pairing, several: bool) -> Vec<Self> {
        let clusters = match several {
            true => clusters(palette, quarks),
            false => vec![vec![palette.colored()]],
        };
        let cycles = clusters.into_iter().flat_map(|clusters| {
            let clusters = clusters.into_iter().filter(|legs| !legs.is_empty());
            clusters.map(|legs| orders(legs, quarks)).multi_cartesian_product()
        });
        cycles
            .map(|cycles| Self { cycles, quarks: *quarks, is_flow: false, share: Share::default() })
            .collect()
    }

    /// The basis for any colors. Where they are those of a Lie algebra, the first and the last leg of a ring are fixed.
    pub fn flows(palette: &Palette, is_lie: bool) -> Vec<Self> {
        let all = palette
            .flows(Abelian::All)
            .into_iter()
            .map(|flow| Cycles::of_chains(&flow, palette.quarks).orders(palette.quarks));
        let is_kept =
            |cycle: &Vec<u8>| cycle.len() > 1 && (!is_lie || cycle.last() == cycle.iter().max());
        let kept = all.filter(|cycles| cycles.iter().all(is_kept));
        kept.map(|cycles| Self {
            cycles,
            quarks: Pairing::of([]),
            is_flow: !is_lie,
            share: Share::default(),
        })
        .collect()
    }

    /// The color factor, Fermi sign included, as a sum of flows: the product of those of its cycles.
    pub(super) fn color_factor(&self, palette: &Palette) -> Vec<FlowTerm> {
        let first = FlowTerm {
            flow: ColorFlow::empty(palette.sides),
            sign: self.quarks.sign().into(),
            abelian: self.share.abelian,
        };
        let mut terms = vec![first];
        for cycle in &self.cycles {
            let order = cycle.iter().map(|&leg| usize::from(leg)).collect_vec();
            if self.is_flow {
                terms = terms
                    .iter()
                    .flat_map(|term| without_traces(term, &order, palette.gluons))
                    .collect();
                continue;
            } else if self.quarks.partner(order[0]).is_none() {
                terms = terms.iter().flat_map(|term| nested_commutators(term, &order)).collect();
                continue;
            }
            let mut open = terms.into_iter().map(|term| (term, vec![order[0]])).collect_vec();
            for &leg in &order[1..] {
                open =
                    open.iter().flat_map(|(term, heads)| self.attach(leg, term, heads)).collect();
            }
            terms = open.into_iter().map(|(term, _)| term).collect();
        }
        terms
    }

    /// Multiplies a term by the factor of the next leg. `heads` holds, for each quark line around
    /// the leg, the leg whose color that line carries so far.
    fn attach(&self, leg: usize, term: &FlowTerm, heads: &[usize]) -> Vec<(FlowTerm, Vec<usize>)> {
        let fresh = || (term.clone(), heads.to_vec());
        let is_quark = self.quarks.fermions().contains(leg);
        if !is_quark && self.quarks.partner(leg).is_some() {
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

/// Each way to share the quark lines and the gluons among cycles, of which a ring comes last.
fn clusters(palette: &Palette, quarks: &Pairing) -> Vec<Vec<LegSet>> {
    let joined = |sets: &Vec<LegSet>, place: usize, legs: LegSet| {
        let mut sets = sets.clone();
        sets.resize(sets.len().max(place + 1), LegSet::default());
        sets[place] = sets[place] | legs;
        sets
    };
    let mut all = vec![Vec::new()];
    for line in quarks.lines().map(|ends| <[usize; 2]>::from(ends).into_iter().collect()) {
        all = all
            .iter()
            .flat_map(|sets| (0..=sets.len()).map(move |to| joined(sets, to, line)))
            .collect();
    }
    all.iter_mut().filter(|_| palette.has_ring()).for_each(|sets| sets.push(LegSet::default()));
    for gluon in palette.gluons.iter().map(LegSet::single) {
        all = all
            .iter()
            .flat_map(|sets| (0..sets.len()).map(move |to| joined(sets, to, gluon)))
            .collect();
    }
    all.retain(|sets| sets.iter().all(|legs| legs.len() != 1));
    all
}

/// The orders of one cycle. Its lowest quark stands first and the antiquark of that last, or else
/// its lowest and its highest gluon. In between the quark lines nest like brackets, each quark
/// opening one.
fn orders(legs: LegSet, quarks: &Pairing) -> Vec<Vec<u8>> {
    let first = (legs & quarks.fermions()).iter().next().unwrap_or(legs.lowest());
    let last = quarks.partner(first).unwrap_or(legs.iter().fold(0, usize::max));
    let nests = |inner: &Vec<usize>| {
        let mut open = Vec::new();
        inner.iter().all(|&leg| match quarks.partner(leg) {
            None => true,
            Some(_) if quarks.fermions().contains(leg) => {
                open.push(leg);
                true
            }
            partner => open.pop() == partner,
        })
    };
    let inner = legs.iter().filter(|&leg| leg != first && leg != last);
    let orders = inner.permutations(legs.len() - 2).filter(nests);
    orders
        .map(|inner| itertools::chain!([first], inner, [last]).map(|leg| leg as u8).collect())
        .collect()
}

/// A term times tr(T₁ [T₂, [T₃, … Tₙ]]): each inner gluon goes to the left or, with a sign, to
/// the right of Tₙ. Without a commutator, the Abelian gluon does not drop out.
fn nested_commutators(term: &FlowTerm, order: &[usize]) -> Vec<FlowTerm> {
    let inner = &order[1..order.len() - 1];
    let ring = |right: Vec<&usize>| {
        let left = order.iter().filter(|leg| !right.contains(leg));
        let ring = left.chain(right.iter().rev().copied()).chain(&order[..1]);
        let mut term = term.clone();
        ring.tuple_windows().for_each(|(&from, &to)| term.flow.join(from, to));
        term.sign *= if right.len() % 2 == 1 { -1 } else { 1 };
        term
    };
    let abelian = inner.is_empty().then(|| {
        let mut term = FlowTerm { abelian: term.abelian + 1, ..term.clone() };
        order.iter().for_each(|&gluon| term.flow.join(gluon, gluon));
        term
    });
    inner.iter().powerset().map(ring).chain(abelian).collect()
}

/// A term times a chain or a ring, from which each octet may leave as an Abelian one. A ring that
/// all have left is a factor 3.
fn without_traces(term: &FlowTerm, order: &[usize], octets: LegSet) -> Vec<FlowTerm> {
    let is_ring = octets.contains(order[0]);
    let without = |traced: Vec<&usize>| {
        let (mut term, kept) =
            (term.clone(), order.iter().filter(|leg| !traced.contains(leg)).collect_vec());
        kept.iter()
            .chain(kept.first().filter(|_| is_ring))
            .tuple_windows()
            .for_each(|(&&from, &&to)| term.flow.join(from, to));
        traced.iter().for_each(|&&octet| term.flow.join(octet, octet));
        term.abelian += traced.len() - usize::from(kept.is_empty());
        term.sign *= if kept.is_empty() { -1 } else { 1 };
        term
    };
    order.iter().filter(|&&leg| octets.contains(leg)).powerset().map(without).collect()
}
