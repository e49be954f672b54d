//! The theory of a model for a process that counts only some of its orders.
//!
//! An effective theory has an order for each operator. Vertices that differ only in orders that
//! nobody asks for become one, whose couplings are sums.

use std::sync::Arc;

use itertools::Itertools;
use num_complex::Complex64;

use crate::description::Description;
use crate::expression::{Coupling, Expression};
use crate::interaction::Interaction;
use crate::structure::Structure;
use crate::tensor::Tensor;
use crate::theory::{Orders, Slot, Species, Theory, Vertex};

/// Which orders a process counts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Counting {
    /// The number in the model of each count of [`Orders`].
    pub orders: Vec<usize>,
    /// Whether the others count in the weight.
    pub weighs: bool,
}

/// A theory, and the way back to its model.
#[derive(Debug)]
#[non_exhaustive]
pub struct Counted {
    /// What its orders are.
    pub counting: Counting,
    /// Every vertex, even if its couplings are zero.
    pub theory: Theory,
    /// The couplings of each vertex, with those that are zero.
    slots: Vec<Vec<Slot>>,
    couplings: Vec<Coupling>,
    /// For each vertex, the first one of the model that is a part of it.
    pub(crate) origins: Vec<usize>,
}

impl Counted {
    pub(crate) fn new(
        model: &Description,
        species: Vec<Species>,
        is_plain: bool,
        counting: Counting,
    ) -> Self {
        let (all, theory) =
            (&model.interactions, Theory { species, vertices: Vec::new(), is_plain });
        let orders = |interaction: &Interaction| {
            let mut orders = Orders::default();
            for &(order, count) in &interaction.orders {
                let place = counting.orders.iter().position(|&counted| counted == order);
                place.inspect(|&place| orders.counts[place] += count);
                orders.weight += i16::from(counting.weighs || place.is_some())
                    * all.orders[order].hierarchy
                    * i16::from(count);
            }
            orders
        };
        let groups = all.vertices.iter().enumerate().into_group_map_by(|&(number, it)| {
            let apart = match it.structure {
                Structure::General => 0,
                Structure::Unsupported => number as i32,
                _ => it.couplings[0].power,
            };
            (it.structure, &it.fields, orders(it), apart)
        });
        let mut this = Self {
            counting: counting.clone(),
            theory,
            slots: Vec::new(),
            couplings: Vec::new(),
            origins: Vec::new(),
        };
        for ((structure, fields, orders, _), members) in
            groups.into_iter().sorted_by_key(|group| group.1[0].0)
        {
            let (tensor, couplings) = added(&members.iter().map(|member| member.1).collect_vec());
            let (first, count) =
                (this.couplings.len(), if structure.is_gauge() { 0 } else { couplings.len() });
            let is_one = structure.is_usual() && couplings[0] == couplings[1];
            let slots = (0..count)
                .map(|own| Slot((first + if is_one { 0 } else { own }) as u32))
                .collect_vec();
            let is_there = |(slot, own): (&Slot, &Coupling)| {
                (model.parameters.value(&own.formula) != Complex64::ZERO).then_some(*slot)
            };
            let there = if structure.is_gauge() {
                vec![None; 2]
            } else {
                slots.iter().zip(&couplings).map(is_there).collect()
            };
            this.theory.vertices.push(Vertex {
                structure,
                fields: fields.clone(),
                couplings: there,
                orders,
                tensor,
            });
            this.couplings.extend(couplings);
            this.slots.push(slots);
            this.origins.push(members[0].0);
        }
        this
    }

    /// A vertex of the theory as if none of its couplings were zero.
    pub fn switch_on(&self, number: usize, vertex: &mut Vertex) {
        vertex
            .couplings
            .iter_mut()
            .zip(&self.slots[number])
            .for_each(|(own, &slot)| *own = Some(slot));
    }

    /// The count of an order of the model, if it is counted.
    pub fn count(&self, orders: Orders, order: usize) -> Option<i8> {
        Some(orders.counts[self.counting.orders.iter().position(|&own| own == order)?])
    }
}

impl std::ops::Index<Slot> for Counted {
    type Output = Coupling;

    fn index(&self, Slot(slot): Slot) -> &Coupling {
        &self.couplings[slot as usize]
    }
}

/// The sum of some vertices of the same structure and fields.
fn added(members: &[&Interaction]) -> (Arc<Tensor>, Vec<Coupling>) {
    let sum = |terms: Vec<(&Coupling, f64)>| Coupling {
        power: terms[0].0.power,
        formula: Expression::combination(
            terms.into_iter().map(|(coupling, factor)| (&coupling.formula, factor.into())),
        ),
    };
    if let [only] = members {
        return (only.tensor.clone(), only.couplings.clone());
    } else if members[0].structure.is_usual() {
        let half = |half: usize| {
            sum(members.iter().map(|member| (&member.couplings[half], 1.0)).collect())
        };
        return (Arc::default(), vec![half(0), half(1)]);
    }
    let terms = members.iter().enumerate().flat_map(|(number, member)| {
        member.tensor.wirings.iter().flat_map(move |wiring| {
            let sign = |negative| if negative { -1.0 } else { 1.0 };
            wiring.terms.iter().map(move |term| {
                (wiring.flow, term.polynomial.clone(), (number, term.coupling), sign(term.negative))
            })
        })
    });
    let coupling = |&(member, number): &(usize, usize)| &members[member].couplings[number];
    let (tensor, sums) =
        Tensor::collect(terms, |it| coupling(it).power, members.iter().all(|it| it.tensor.is_lie));
    let sums = sums.iter().map(|terms| {
        sum(terms.iter().map(|(own, factor)| (coupling(own), factor.value())).collect())
    });
    (Arc::new(tensor), sums.collect())
}
