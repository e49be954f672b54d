//! A second set of grids and odds, which draws a share of the points beside the first.
//!
//! The density of one set is a product. So its floors multiply, and a region where several variables
//! are in their tails at once gets no points, and never teaches. The densities of two sets add. The
//! scout has floors that are high enough to find such a region. It learns from its own points, whose
//! weights are large where the first set is thin, and so moves there.

use serde::{Deserialize, Serialize};

use super::{Goal, Lesson, Pace, Vegas};

/// The scout's share of the points.
const SHARE: f64 = 0.4;

/// What its floors are multiplied by, for good.
const CAUTION: f64 = 50.0;

/// One of the sets of a [`Vegas`].
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum Set {
    First,
    Scout,
}

impl Vegas {
    /// Adds a scout that starts from the `fresh` variables, unless it has one. Grids that have
    /// learned by then keep their pace, since a swift one would undo that.
    pub fn add_scout(&mut self, fresh: &Self) {
        self.is_swift |= self.grids == fresh.grids;
        self.scout.get_or_insert_with(|| Box::new(Self { caution: CAUTION, ..fresh.clone() }));
    }

    pub fn has_scout(&self) -> bool {
        self.scout.is_some()
    }

    /// The sets that it has, each with its share of the points.
    pub fn sets(&self) -> Vec<(Set, f64)> {
        match self.scout {
            Some(_) => vec![(Set::First, 1.0 - SHARE), (Set::Scout, SHARE)],
            None => vec![(Set::First, 1.0)],
        }
    }

    /// The variables of one of them.
    pub fn of(&self, set: Set) -> &Self {
        match (set, &self.scout) {
            (Set::Scout, Some(scout)) => scout,
            _ => self,
        }
    }

    pub(super) fn teach_scout(&mut self, lesson: &Lesson, goal: Goal) {
        if let (Some(scout), Some(lesson)) = (&mut self.scout, &lesson.scout) {
            scout.follow(lesson, goal, CAUTION, Pace::SWIFT);
        }
    }
}

impl Lesson {
    /// The part that is for one set.
    pub fn of(&mut self, set: Set) -> &mut Self {
        match set {
            Set::First => self,
            Set::Scout => self.scout.get_or_insert_default(),
        }
    }
}
