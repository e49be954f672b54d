//! How likely each class of channels is before any training.
//!
//! A propagator on its shell lifts a diagram by about M/Γ. So most points go to the classes in which
//! the most resonances can be on their shells together, those inside others too.

use std::collections::BTreeMap;

use cfqcd_generator::LegSet;
use itertools::{Itertools, iproduct};

use super::survey::{Partition, Survey};

/// The most that one resonance counts.
const LIFT: f64 = 20.0;

/// The share of the priors that knows no lifts, since cuts may keep a resonance off its shell.
const PLAIN: f64 = 0.04;

/// Some resonances on their shells.
#[derive(Clone, Copy)]
struct Shells {
    /// The least mass that they take.
    mass: f64,
    lift: f64,
}

/// The priors of some classes, by a partition of each.
pub(super) fn of<'a>(classes: impl Iterator<Item = &'a Partition>, survey: &Survey) -> Vec<f64> {
    let mut search = Search { survey, known: BTreeMap::new() };
    let parts = |partition @ Partition { bodies, .. }: &Partition| {
        let is_tagged = survey.is_tagged(partition);
        // Only a fusion has a cluster for another reason than its own resonance.
        let each = bodies.iter().map(|&set| search.ways(set, !is_tagged));
        let ways = each.reduce(|a, b| best(together(&a, &b))).unwrap_or_default();
        let lift = largest(&ways, survey.region.collision.sqrt_s);
        [lift, survey.prior(bodies)]
    };
    let parts = classes.map(parts).collect_vec();
    let [lifts, plains] = [0, 1].map(|part| parts.iter().map(|it| it[part]).sum::<f64>());
    parts
        .iter()
        .map(|[lift, plain]| (1.0 - PLAIN) * lift / lifts + PLAIN * plain / plains)
        .collect()
}

struct Search<'a> {
    survey: &'a Survey<'a>,
    /// What [`Self::ways`] has given.
    known: BTreeMap<(LegSet, bool), Vec<Shells>>,
}

impl Search<'_> {
    /// The best ways in which the resonances of a set can be on their shells. If it `is_peaked` and
    /// can resonate itself, it does so in all that have any.
    fn ways(&mut self, set: LegSet, is_peaked: bool) -> Vec<Shells> {
        let survey = self.survey;
        if set.len() == 1 {
            return vec![Shells { mass: survey.region.mass(set.lowest()), lift: 1.0 }];
        } else if let Some(ways) = self.known.get(&(set, is_peaked)) {
            return ways.clone();
        }
        let of_split = |[a, b]: [LegSet; 2]| together(&self.ways(a, false), &self.ways(b, false));
        let mut ways = best(survey.splits(set).into_iter().flat_map(of_split).collect());
        let most = survey.region.mass_of(set).max;
        ways.truncate(ways.partition_point(|it| it.mass < most).max(1));
        let own = survey.resonances(set).map(|it| {
            let lift = (0.5 * it.mass / it.width).clamp(1.0, LIFT);
            Shells { mass: it.mass, lift: lift * largest(&ways, it.mass) }
        });
        let own = own.collect_vec();
        if is_peaked && !own.is_empty() {
            ways.truncate(1);
        }
        ways = best([ways, own].concat());
        self.known.insert((set, is_peaked), ways.clone());
        ways
    }
}

fn together(first: &[Shells], second: &[Shells]) -> Vec<Shells> {
    let both = |(a, b): (&Shells, &Shells)| Shells { mass: a.mass + b.mass, lift: a.lift * b.lift };
    iproduct!(first, second).map(both).collect()
}

/// Those that lift more than all lighter ones, the lightest first.
fn best(mut ways: Vec<Shells>) -> Vec<Shells> {
    ways.sort_by(|a, b| a.mass.total_cmp(&b.mass));
    ways.dedup_by(|later, kept| later.lift <= kept.lift);
    ways
}

/// The largest lift among the ways that fit into a mass.
fn largest(ways: &[Shells], mass: f64) -> f64 {
    ways.iter().filter(|it| it.mass < mass).map(|it| it.lift).fold(1.0, f64::max)
}

#[cfg(test)]
mod tests {
    use cfqcd_cards::Cuts;
    use cfqcd_runtime::{Model, Reaction};

    use super::*;
    use crate::phase_space::Collision;
    use crate::phase_space::acceptance::Acceptance;
    use crate::phase_space::region::Region;

    /// The numbers of legs in the bodies of the likeliest class, and its prior.
    fn likeliest(text: &str, sqrt_s: f64) -> (Vec<usize>, f64) {
        let process = Reaction::parse(text, &Model::default()).unwrap();
        let collision = Collision::of_energies([0.5 * sqrt_s; 2], [false; 2], process.masses());
        let cuts =
            Acceptance::new(&Cuts::default(), &[], &process, [process.sides().outgoing(); 2]);
        let (region, exchanges) =
            (Region::new(cuts, &process, collision).unwrap(), process.exchanges());
        let survey = Survey::new(&process, &exchanges, &region).unwrap();
        let classes = survey.partitions().unwrap();
        let priors = of(classes.iter(), &survey);
        assert!((priors.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        assert!(priors.iter().all(|&prior| prior > 0.1 * PLAIN / priors.len() as f64));
        let first = priors.iter().position_max_by(|a, b| a.total_cmp(b)).unwrap();
        (classes[first].bodies.iter().map(|set| set.len()).collect(), priors[first])
    }

    #[test]
    fn two_tops_lead_only_above_their_threshold() {
        let text = "g g > b e+ ve b~ mu- vm~ QED=4";
        let (bodies, prior) = likeliest(text, 500.0);
        assert!(bodies == [3, 3] && prior > 0.5, "{bodies:?}: {prior}");
        let (bodies, prior) = likeliest(text, 300.0);
        assert!(prior < 0.5, "{bodies:?}: {prior}");
    }
}
