//! The phase space that follows the graph of a process: a mixture of channels.
//!
//! A channel draws the masses of some clusters of legs, produces them beside the other legs, and
//! takes them apart. There is one for every way in which resonances stand together in a diagram,
//! and one without any cluster. The weight of a point is the inverse of Σ αᵢ gᵢ over all of them,
//! whichever drew it. So a region is safe as long as one channel knows it, and a rare or badly
//! trained channel can do no harm.

mod aims;
mod decays;
mod masses;
mod priors;
mod survey;

use std::collections::BTreeMap;

use cfqcd_generator::{Exchange, LegSet};
use cfqcd_runtime::{Reaction, Result};
use itertools::{Itertools, izip};

use super::body::Cone;
use super::production::{Production, Remnant};
use super::region::Region;
use super::systems::{Permuted, Systems};
use crate::columns::{Column, Picks, each_lane, lanes};
use crate::sampling::vegas::{Choice, Dice, Lesson, Odds, Scores, Vegas, Walk};
use aims::Aims;
use decays::{Decays, Known};
use masses::MassMap;
use survey::{Partition, Survey};

/// The share of the points that goes to the classes by their priors.
const FLOOR: f64 = 0.05;

/// Channels that differ by the order of like legs, and so share their variables.
struct Class {
    /// That of the first channel.
    partition: Partition,
    /// For each channel, the leg that stands for each leg of the first.
    orders: Vec<Vec<usize>>,
    /// For each body its mass where that is fixed, and else its map.
    masses: Vec<f64>,
    maps: Vec<Option<MassMap>>,
    /// What the bodies can share.
    energy: f64,
    production: Production,
    /// For each body, if it is a pair that has windows with the single legs or with earlier bodies.
    aims: Vec<Option<Aims>>,
    /// Whether it has one body between two tagging jets, whose angles count from the fusing bosons.
    is_fusion: bool,
}

pub(super) struct Channels {
    classes: Vec<Class>,
    priors: Vec<f64>,
    odds: Odds,
    decays: Decays,
    /// Whether a class has tagging jets. It draws the same points as one without, and each is better
    /// in a part of them. The one that starts better would take all, and the other would never
    /// learn. So their shares wait for their grids.
    has_rivals: bool,
}

impl Channels {
    pub fn new(
        process: &Reaction,
        exchanges: &[Exchange],
        region: &Region,
        vegas: &mut Vegas,
    ) -> Result<Self> {
        let survey = Survey::new(process, exchanges, region)?;
        let mut alike = BTreeMap::<_, Vec<_>>::new();
        for partition in survey.partitions()? {
            let bodies = partition.bodies.iter().map(|&set| survey.signature(set)).collect_vec();
            let remnants = partition.remnants.map(|leg| leg.map(|leg| process.legs()[leg]));
            alike.entry((bodies, remnants)).or_default().push(partition);
        }
        let classes =
            alike.into_values().map(|alike| Class::new(&alike, &survey, vegas)).collect_vec();
        let mut decays = Decays::new(process.masses());
        for &set in classes.iter().flat_map(|class| &class.partition.bodies) {
            decays.add(set, &survey, vegas);
        }
        let priors = priors::of(classes.iter().map(|class| &class.partition), &survey);
        let has_rivals = classes.iter().any(|class| survey.is_tagged(&class.partition));
        Ok(Self { odds: vegas.add_odds(classes.len()), classes, priors, decays, has_rivals })
    }

    /// The number of its classes.
    pub fn count(&self) -> usize {
        self.classes.len()
    }

    /// The sets of legs that its variables belong to, in their order.
    pub fn layout(&self) -> impl Iterator<Item = LegSet> {
        self.classes
            .iter()
            .flat_map(|Class { partition: Partition { bodies, remnants }, .. }| {
                bodies
                    .iter()
                    .copied()
                    .chain(remnants.iter().flatten().map(|&leg| LegSet::single(leg)))
            })
            .chain(self.decays.parts())
    }

    fn choice(&self) -> Choice<'static, 1> {
        Choice::plain(self.odds, self.priors.iter().copied(), FLOOR)
    }

    /// The probability of each class.
    pub fn chances(&self, vegas: &Vegas) -> Vec<f64> {
        vegas.chances(&self.choice()).iter().map(|chance| chance[0]).collect()
    }

    /// Notes in a lesson that the points with these scores come from one class.
    pub fn note(&self, vegas: &Vegas, class: usize, scores: &Scores, lesson: &mut Lesson) {
        if self.has_rivals && vegas.is_young() {
            return;
        }
        let choice = self.choice();
        lesson.add_choice(
            &choice,
            &vegas.chances(&choice),
            &Picks::of(class),
            scores,
            &scores.scored,
        );
    }

    /// The legs of a block of points from one class. The incoming ones are left blank.
    pub fn draw(&self, dice: &mut Dice, number: usize) -> Vec<Cone<Column>> {
        let class @ Class { partition, orders, .. } = &self.classes[number];
        let mut masses = class.masses.iter().copied().map(Column::of).collect_vec();
        masses::share(&mut Walk::Draw(dice), &class.maps, &Column::of(class.energy), &mut masses);
        let (bodies, remnants) = class.production.draw(dice, &masses);
        let mut legs = vec![Cone::default(); orders[0].len()];
        let boson = class.is_fusion.then(|| sent_off(&bodies[0], [&remnants[0], &remnants[1]]));
        partition.remnants.iter().flatten().zip(remnants).for_each(|(&leg, cone)| legs[leg] = cone);
        let bodies = izip!(&partition.bodies, &bodies, &class.aims);
        for (&set, body, aims) in bodies.sorted_by_key(|(set, ..)| set.len() > 1) {
            match aims {
                Some(aims) => aims.draw(dice, &self.decays, body, &mut legs),
                None => self.decays.draw(dice, set, body, boson.as_ref(), &mut legs),
            }
        }
        if orders.len() > 1 {
            let drawn = legs.clone();
            for (lane, uniform) in dice.uniform().into_iter().enumerate() {
                for (cone, &leg) in
                    drawn.iter().zip(&orders[(uniform * orders.len() as f64) as usize])
                {
                    legs[leg].set(lane, cone.at(lane));
                }
            }
        }
        legs
    }

    /// The density at a block of points inside the cuts, as far as it comes from some classes.
    pub fn density(&self, vegas: &Vegas, systems: &Systems, classes: &[bool]) -> Column {
        let mut sum = Column::of(0.0);
        for (set, share) in vegas.sets().into_iter().filter(|_| classes.contains(&true)) {
            let (vegas, mut known) = (vegas.of(set), BTreeMap::new());
            for (class, chance, _) in
                izip!(&self.classes, self.chances(vegas), classes).filter(|it| *it.2)
            {
                let chance = share * chance / class.orders.len() as f64;
                for legs in &class.orders {
                    let (systems, known) =
                        (Permuted { systems, legs }, known.entry(legs).or_default());
                    let own = class.density(vegas, &self.decays, systems, known);
                    // A channel that cannot make a point has NaN there.
                    each_lane!(|i| sum[i] += if own[i] > 0.0 { chance * own[i] } else { 0.0 });
                }
            }
        }
        sum
    }
}

impl Class {
    fn new(alike: &[Partition], survey: &Survey, vegas: &mut Vegas) -> Self {
        let (&Survey { process, region, .. }, partition) = (survey, alike[0].clone());
        let lined_up = |partition: &Partition| {
            let of_body = |set: &LegSet| set.iter().sorted_by_key(|&leg| survey.kind(leg));
            partition
                .bodies
                .iter()
                .flat_map(of_body)
                .chain(partition.remnants.into_iter().flatten())
                .collect_vec()
        };
        let order = |other: &Partition| {
            let mut legs = (0..process.legs().len()).collect_vec();
            lined_up(&partition)
                .into_iter()
                .zip(lined_up(other))
                .for_each(|(own, leg)| legs[own] = leg);
            legs
        };
        let remnants = [0, 1].map(|beam| {
            let leg = partition.remnants[beam]?;
            Some(Remnant::new(region, beam, leg, survey.sent_off(beam, leg)?, vegas))
        });
        let fixed_mass = |set: &LegSet| {
            if set.len() == 1 { region.mass(set.lowest()) } else { region.collision.sqrt_s }
        };
        let taken: f64 = partition.remnants.iter().flatten().map(|&leg| region.mass(leg)).sum();
        let clusters = partition.bodies.iter().filter(|set| set.len() > 1);
        let mut known = clusters.fold(region.all(), |rest, &set| rest - set);
        let aims = |&set: &LegSet| {
            known = known | set;
            Aims::new(set, known - set, region, vegas)
        };
        let aims = partition.bodies.iter().map(aims).collect_vec();
        Self {
            is_fusion: survey.is_tagged(&partition) && matches!(aims[..], [None]),
            aims,
            orders: alike.iter().map(order).collect(),
            masses: partition.bodies.iter().map(fixed_mass).collect(),
            maps: partition.bodies.iter().map(|&set| survey.mass_map(set, vegas)).collect(),
            energy: region.collision.sqrt_s - taken,
            production: Production::new(
                process,
                region,
                &partition.bodies,
                remnants.into_iter().flatten().collect(),
                survey.scale,
                vegas,
            ),
            partition,
        }
    }

    /// That of one of its channels.
    fn density(
        &self,
        vegas: &Vegas,
        decays: &Decays,
        systems: Permuted,
        known: &mut Known,
    ) -> Column {
        let Partition { bodies: sets, remnants } = &self.partition;
        let bodies = sets.iter().map(|&set| systems.of(set)).collect_vec();
        let remnants =
            remnants.iter().flatten().map(|&leg| systems.of(LegSet::single(leg))).collect_vec();
        let mut density = self.production.density(vegas, &bodies, &remnants);
        let mut walk = Walk::Weigh(vegas, &mut density);
        let mut masses = bodies.iter().map(|body| body.cone.mass).collect_vec();
        masses::share(&mut walk, &self.maps, &Column::of(self.energy), &mut masses);
        let boson = remnants.iter().collect_tuple().filter(|_| self.is_fusion).map(|(a, b)| {
            let legs = LegSet::from_iter(self.partition.remnants[0].into_iter().chain([0]));
            (legs, sent_off(&bodies[0].cone, [&a.cone, &b.cone]))
        });
        let boson = boson.as_ref().map(|(legs, cone)| (*legs, cone));
        for (&set, aims) in sets.iter().zip(&self.aims).filter(|(set, _)| set.len() > 1) {
            let plain = decays.density(vegas, set, boson, systems, known);
            walk.times(|| aims.as_ref().map_or(plain, |aims| aims.density(vegas, &plain, systems)));
        }
        density
    }
}

/// What the first beam sends off, to make a body between two tagging jets. Its mass is left out.
fn sent_off(body: &Cone<Column>, [first, second]: [&Cone<Column>; 2]) -> Cone<Column> {
    lanes!(|i| Cone {
        plus: body.plus[i] + second.plus[i],
        minus: -first.minus[i],
        x: -first.x[i],
        y: -first.y[i],
        mass: 0.0,
    })
}
