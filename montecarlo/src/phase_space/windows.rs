//! The windows that cuts on ranks put on the masses of pairs. Which pair has to lie in one differs
//! from point to point, so they guide the channels but bound nothing.

use cfqcd_generator::LegSet;
use itertools::Itertools;

use super::acceptance::{Range, Who};
use super::region::Region;

impl Region {
    /// Each narrow window of a cut on ranks, and the pairs that it can fall on.
    pub(super) fn ranked_windows(&self) -> impl Iterator<Item = (Range, Vec<LegSet>)> {
        let narrow = self.cuts.ranked.iter().filter(|(_, it)| it.mass.max < 2.0 * it.mass.min);
        narrow.map(|(who, limits)| {
            let legs = who.iter().map(|who| match *who {
                Who::Leg(leg) => vec![leg],
                Who::Rank(legs, _) => legs.iter().collect(),
            });
            let sets = legs.multi_cartesian_product().map(LegSet::from_iter);
            let pairs = sets.filter(|&set| set.len() == 2 && !self.has_fixed_mass(set));
            (limits.mass, pairs.sorted().dedup().collect())
        })
    }

    /// Those that can fall on some legs.
    pub(super) fn ranked_windows_of(&self, set: LegSet) -> impl Iterator<Item = Range> {
        self.ranked_windows().filter(move |(_, pairs)| pairs.contains(&set)).map(|it| it.0)
    }
}
