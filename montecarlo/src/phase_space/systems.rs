//! The sums of the legs of a block of points, each worked out once.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use cfqcd_generator::LegSet;

use super::body::{Body, Cone};
use crate::columns::{Column, boxed_lanes};

/// Some final legs together.
pub(super) struct System {
    pub cone: Box<Cone<Column>>,
    body: OnceCell<Box<Body<Column>>>,
}

impl System {
    fn new(cone: Box<Cone<Column>>) -> Rc<Self> {
        Rc::new(Self { cone, body: OnceCell::new() })
    }

    pub fn body(&self) -> &Body<Column> {
        self.body.get_or_init(|| boxed_lanes!(|i| self.cone.at(i).body()))
    }
}

pub(super) struct Systems(RefCell<BTreeMap<LegSet, Rc<System>>>);

impl Systems {
    /// Those of some legs, each with its number.
    pub fn new(legs: impl Iterator<Item = (usize, Box<Cone<Column>>)>) -> Self {
        Self(RefCell::new(
            legs.map(|(leg, cone)| (LegSet::single(leg), System::new(cone))).collect(),
        ))
    }

    pub fn leg(&self, leg: usize) -> Rc<System> {
        self.0.borrow()[&LegSet::single(leg)].clone()
    }

    pub fn of(&self, set: LegSet) -> Rc<System> {
        if let Some(known) = self.0.borrow().get(&set) {
            return known.clone();
        }
        let (first, rest) = (self.leg(set.lowest()), self.of(set - LegSet::single(set.lowest())));
        let sum = System::new(boxed_lanes!(|i| first.cone.at(i).and(rest.cone.at(i))));
        self.0.borrow_mut().insert(set, sum.clone());
        sum
    }
}

/// The same, with like legs in another order.
#[derive(Clone, Copy)]
pub(super) struct Permuted<'a> {
    pub systems: &'a Systems,
    /// The leg that stands for each.
    pub legs: &'a [usize],
}

impl Permuted<'_> {
    pub fn of(&self, set: LegSet) -> Rc<System> {
        self.systems.of(set.iter().map(|leg| self.legs[leg]).collect())
    }
}
