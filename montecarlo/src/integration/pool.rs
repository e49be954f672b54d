//! Summands that share their points.
//!
//! Most of the variance of a process with many jets lies in which jet is which quark, and a family
//! that is rare never has the points to learn that. So the families that differ only by the flavors
//! of their jets draw their points together, as the one whose jets are all gluons does. A point then
//! picks a family and an order of the jets by their estimated weights (`bids.rs`).

use std::collections::BTreeSet;

use cfqcd_generator::{Color, LegSet};
use cfqcd_models::Role;
use cfqcd_runtime::Result;
use itertools::Itertools;

use super::cost::{Method, cost};
use super::summand::Summand;
use crate::phase_space::{Generator, PhaseSpace};
use crate::sampling::vegas::Vegas;
use crate::surrogate::{Form, Layout};

/// From so many jets on, families share their points; without other legs, from twice as many.
const MANY_JETS: usize = 2;

/// From this cost on, an exact sum is estimated first.
const DEAR: f64 = 10.0;

/// The most orders of the jets that a family tries.
const MAX_ORDERS: usize = 120;

pub(super) struct Pool {
    /// The first leads: the points have its legs.
    pub summands: Vec<usize>,
    /// `None` if it lacks the jets that the cuts of its list ask for.
    pub generator: Option<Generator>,
    /// The number of its region among those of all pools.
    pub region: usize,
    /// Its variables before any training.
    pub fresh: Vegas,
    /// `None` for a single summand whose weights are not estimated.
    pub estimator: Option<Estimator>,
}

pub(super) struct Estimator {
    pub layout: Layout,
    /// One for each summand.
    pub forms: Vec<Form>,
}

impl Pool {
    /// Those of all summands. Each is alone, unless its weights `may_be_estimated`.
    pub fn all(
        summands: &[Summand],
        phase_space: PhaseSpace,
        may_be_estimated: bool,
    ) -> Result<Vec<Self>> {
        let mut is_taken = vec![false; summands.len()];
        let (mut pools, may_lead) = (Vec::new(), |it: &Summand| may_be_estimated && can_lead(it));
        for first in (0..summands.len()).sorted_by_key(|&it| !may_lead(&summands[it])) {
            if std::mem::replace(&mut is_taken[first], true) {
                continue;
            }
            let leader = &summands[first];
            let mut members = vec![(first, (0..leader.legs()).collect())];
            for (number, summand) in summands.iter().enumerate().filter(|_| may_lead(leader)) {
                if !is_taken[number]
                    && let Some(legs) = legs_among(summand, leader)
                {
                    is_taken[number] = true;
                    members.push((number, legs));
                }
            }
            let is_dear = may_be_estimated && cost(&leader.family.process, Method::Exact) >= DEAR;
            pools.push(Self::new(summands, members, phase_space, is_dear)?);
        }
        pools.sort_by_key(|pool| pool.summands[0]);
        let mut regions = Vec::new();
        for pool in &mut pools {
            let own = &summands[pool.summands[0]].region;
            pool.region = regions.iter().take_while(|&&known| known != own).count();
            regions.extend((pool.region == regions.len()).then_some(own));
        }
        Ok(pools)
    }

    /// Each member has the leg of the first for each of its own.
    fn new(
        summands: &[Summand],
        members: Vec<(usize, Vec<usize>)>,
        phase_space: PhaseSpace,
        is_dear: bool,
    ) -> Result<Self> {
        let (leader, mut fresh) = (&summands[members[0].0], Vegas::default());
        let generator = leader.region.clone().map(|region| {
            let process = leader.matrix_element.reaction();
            Generator::new(phase_space, process, &leader.exchanges, region, &mut fresh)
        });
        let is_shared = members.len() > 1;
        let estimator = (generator.is_some() && (is_dear || is_shared)).then(|| {
            let mut layout = Layout::new(&leader.family.process);
            let form = |(number, legs): &(usize, Vec<usize>)| {
                let summand = &summands[*number];
                let orders = if is_shared { orders(summand, legs) } else { vec![legs.clone()] };
                Form::new(&summand.family.process, &summand.exchanges, orders, &mut layout)
            };
            Estimator { forms: members.iter().map(form).collect(), layout }
        });
        Ok(Self {
            summands: members.into_iter().map(|(number, _)| number).collect(),
            generator: generator.transpose()?,
            region: 0,
            fresh,
            estimator,
        })
    }

    /// For each leg of its points, one that stands for it among those of a summand. Its density
    /// is the same for any order of the jets.
    pub fn legs_in(&self, summand: usize) -> Option<Vec<usize>> {
        let member = self.summands.iter().position(|&it| it == summand)?;
        let legs = &self.estimator.as_ref()?.forms[member].orders[0].legs;
        Some((0..legs.len()).sorted_by_key(|&own| legs[own]).collect())
    }

    pub fn is_shared(&self) -> bool {
        self.summands.len() > 1
    }
}

/// Those that come from no decay.
fn jets(summand: &Summand) -> LegSet {
    let process = &summand.family.process;
    let free = process.sides().outgoing() - process.products();
    free.iter().filter(|&leg| process.model().role(process.legs()[leg]) == Role::Jet).collect()
}

/// Whether it has many jets, and draws all their orders alike.
fn can_lead(summand: &Summand) -> bool {
    let (process, jets) = (&summand.family.process, jets(summand));
    summand.region.is_some()
        && jets.len() >= MANY_JETS * if jets == process.sides().outgoing() { 2 } else { 1 }
        && jets.iter().all(|leg| process.model()[process.legs()[leg]].is_gluon)
}

/// The leg of a leader for each leg of a summand, if the leader's points serve it: they have its
/// masses and cuts, and follow its resonances.
fn legs_among(summand: &Summand, leader: &Summand) -> Option<Vec<usize>> {
    let [own, its] = [summand, leader].map(|it| &it.family.process);
    let (own_jets, its_jets) = (jets(summand), jets(leader));
    if (summand.entry, own.sides(), own_jets.len()) != (leader.entry, its.sides(), its_jets.len()) {
        return None;
    }
    let (mut jets, mut others) = (its_jets.iter(), (its.sides().all() - its_jets).iter());
    let next = |leg: usize| if own_jets.contains(leg) { jets.next() } else { others.next() };
    let legs: Vec<usize> = (0..summand.legs()).map(next).collect::<Option<_>>()?;
    let is_alike = |leg: usize| {
        let [a, b] = [own.legs()[leg], its.legs()[legs[leg]]];
        let are_partons = [a, b].iter().all(|&it| own.model()[it].color != Color::Singlet);
        a == b || (are_partons && (own_jets | own.sides().incoming()).contains(leg))
    };
    let resonances = |summand: &Summand, jets: LegSet, name: &dyn Fn(usize) -> usize| {
        let process = &summand.family.process;
        let peaked = summand.exchanges.iter().filter(|it| {
            let is_colorless = process.model()[it.field].color == Color::Singlet;
            process.sides().outgoing().includes(it.legs) && (it.width > 0.0 || is_colorless)
        });
        let kinds = peaked.map(|it| {
            let others: LegSet = (it.legs - jets).iter().map(name).collect();
            (others, it.legs.len(), it.mass.to_bits(), it.is_decayed)
        });
        kinds.collect::<BTreeSet<_>>()
    };
    let serves = (0..legs.len()).all(is_alike)
        && summand.region.as_ref().map(|region| region.renamed(&legs)) == leader.region
        && resonances(summand, own_jets, &|leg| legs[leg]).is_subset(&resonances(
            leader,
            its_jets,
            &|leg| leg,
        ));
    serves.then_some(legs)
}

/// The different ways in which a summand can take the jets among these `legs`. In each run of as
/// many as there are jets, every quark is every jet once.
fn orders(summand: &Summand, legs: &[usize]) -> Vec<Vec<usize>> {
    let (fields, jets) = (summand.family.process.legs(), jets(summand).iter().collect_vec());
    let count = jets.len();
    let starts = (1..count).permutations(count - 1);
    let turned = starts.flat_map(|rest| {
        let start = std::iter::once(0).chain(rest).collect_vec();
        (0..count).map(move |turn| start.iter().map(|place| (place + turn) % count).collect_vec())
    });
    let flavors = |places: &Vec<usize>| {
        places.iter().zip(&jets).sorted().map(|(_, &jet)| fields[jet]).collect_vec()
    };
    let order = |places: Vec<usize>| {
        let mut order = legs.to_vec();
        jets.iter().zip(places).for_each(|(&jet, place)| order[jet] = legs[jets[place]]);
        order
    };
    turned.unique_by(flavors).take(MAX_ORDERS).map(order).collect()
}
