//! The matrix elements of a card at other values of its model's parameters.
//!
//! Its subprocesses are found and grouped anew there, as in a run of their own. So they have the
//! diagrams of couplings that are zero in the sample.

use std::collections::HashMap;

use cfqcd_cards::{Card, NamedPoint};
use cfqcd_runtime::{Error, Momentum, Options, Result};
use itertools::{Itertools, izip};

use super::outline::Outline;
use super::points::Point;
use super::summand::Summand;
use crate::beams::Beams;

pub(crate) struct OtherPoint {
    pub summands: Vec<Summand>,
    /// For each member of each summand of the sample, its summand here and its place in that.
    places: Vec<Vec<Option<[usize; 2]>>>,
}

impl OtherPoint {
    /// Refuses a point with events that the sample cannot have.
    pub fn new(
        point: &NamedPoint,
        card: &Card,
        (sample, beams, options): (&[Summand], &Beams, &Options),
    ) -> Result<Self> {
        let mut moved = options.clone();
        moved.model = point.model(&options.model, card.alpha_s_of_decays())?;
        let (outline, families) = Outline::in_model(card, moved)?;
        let summand = |(entry, family)| Summand::new(entry, family, &outline, beams);
        let summands: Vec<_> = families.into_iter().map(summand).try_collect()?;
        let mut unmatched = HashMap::new();
        for (number, summand) in summands.iter().enumerate() {
            unmatched
                .extend(names(summand).enumerate().map(|(member, name)| (name, [number, member])));
        }
        let places = sample
            .iter()
            .map(|own| names(own).map(|name| unmatched.remove(&name)).collect())
            .collect();
        if let Some((_, name)) = unmatched.keys().min() {
            return Err(Error::Input(format!(
                "it has {name}, and the sample has no diagram of that to draw events from: make the sample where \
                 those couplings are not zero, and add a point where they are"
            )));
        }
        let (own, theirs) = (&outline.options.model, &options.model);
        let mut legs = summands.iter().flat_map(|it| &it.family.members).flat_map(|it| &it.fields);
        if let Some(&leg) = legs.find(|&&leg| own.mass_of(leg) != theirs.mass_of(leg)) {
            return Err(Error::Input(format!(
                "it changes the mass of the leg {}, which no weight can: make a sample of its own",
                own[leg].name
            )));
        }
        Ok(Self { summands, places })
    }

    /// For some evaluated points of a summand of the sample, their weights here over their own.
    pub fn factors(
        &self,
        (index, own): (usize, &Summand),
        beams: &Beams,
        points: &[&Point],
        momenta: &[Momentum],
    ) -> Result<Vec<f64>> {
        let mut factors = vec![0.0; points.len()];

        let of_point = |number: usize| &momenta[number * own.legs()..][..own.legs()];
        let found = points.iter().enumerate().filter(|(_, point)| point.value != 0.0).filter_map(
            |(number, point)| {
                let [summand, member] = self.places[index][point.member]?;
                Some((summand, (number, Point { member, ..(*point).clone() })))
            },
        );
        for (summand, found) in found.into_group_map() {
            let summand = &self.summands[summand];
            let members = |(number, moved): &(usize, Point)| {
                (&own.family.members[points[*number].member], &summand.family.members[moved.member])
            };
            let moved = found.iter().flat_map(|it| {
                let ((from, to), momenta) = (members(it), of_point(it.0));
                let places =
                    to.legs.iter().filter_map(|leg| from.legs.iter().position(|own| own == leg));
                places.map(|place| to.orient(from.orient(momenta[place])))
            });
            let (moved, alpha_s) =
                (moved.collect_vec(), found.iter().map(|it| it.1.alpha_s).collect_vec());
            let here = found.iter().map(|it| &it.1).collect_vec();
            let values = summand.values(beams.polarization, &here, &moved, &alpha_s)?;
            for (it @ (number, point), value, moved) in
                izip!(&found, values, moved.chunks(own.legs()))
            {
                let (from, to) = members(it);
                factors[*number] = value * to.weight * summand.narrow.factor(moved)
                    / (point.value * from.weight * own.narrow.factor(of_point(*number)))
                    * point.alpha_s.powi(summand.coupling_power() - own.coupling_power());
            }
        }
        Ok(factors)
    }
}

/// What each member of a summand goes by in any model: its entry in the card, and its legs.
fn names(summand: &Summand) -> impl Iterator<Item = (usize, String)> {
    let family = &summand.family;
    family.members.iter().map(|member| (summand.entry, member.name(family.process.model())))
}
