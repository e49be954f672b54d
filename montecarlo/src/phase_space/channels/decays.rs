//! Takes a cluster of legs apart, two bodies at a time: dΦ = ds/2π · p/(4π m) · dΩ/4π.
//!
//! A cluster may split at every vertex that the graph has for it. Its density is the sum over all
//! those trees, which share their branches as the currents of an amplitude do.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use cfqcd_generator::{Exchange, LegSet};

use super::masses::{self, MassMap};
use super::survey::{Signature, Survey};
use crate::columns::math::{angle, sin_cos, square};
use crate::columns::{Column, Picks, each_lane, either, lanes};
use crate::phase_space::acceptance::Range;
use crate::phase_space::body::{Cone, two_body_momentum};
use crate::phase_space::systems::Permuted;
use crate::sampling::vegas::{Axis, Candidate, Choice, Dice, Odds, Vegas, Walk};

/// The share of the points that goes to the splits by their priors.
const FLOOR: f64 = 0.1;

/// A set counts as on its shell within so many widths.
const SHELL: f64 = 5.0;

/// The variables of one way to split. Those that differ by like legs share them.
#[derive(Clone)]
struct Split {
    /// Two, for a set off its shell and on it: a resonance radiates before it decays, or in its decay.
    odds: Odds,
    prior: f64,
    masses: [Option<MassMap>; 2],
    /// cos θ and |φ| about the beams, for a cluster that was produced; and cos θ from its sibling,
    /// for one that came from a split.
    polar: Axis,
    azimuth: Axis,
    from_sibling: Axis,
}

/// The ways to split one set of legs.
struct Cluster {
    splits: Vec<([LegSet; 2], Split)>,
    /// The masses in which it counts as on its shell.
    shells: Vec<Range>,
}

#[derive(Default)]
pub(super) struct Decays {
    clusters: BTreeMap<LegSet, Cluster>,
    alike: BTreeMap<[Signature; 2], Split>,
    /// The mass of each leg.
    masses: Vec<f64>,
}

/// The density of each set of legs, given its sibling.
pub(super) type Known = BTreeMap<(LegSet, Option<LegSet>), Column>;

impl Decays {
    pub fn new(masses: Vec<f64>) -> Self {
        Self { masses, ..Self::default() }
    }

    /// Learns to split a set, and its parts.
    pub fn add(&mut self, set: LegSet, survey: &Survey, vegas: &mut Vegas) {
        if set.len() == 1 || self.clusters.contains_key(&set) {
            return;
        }
        let mut splits = Vec::new();
        for parts in survey.splits(set) {
            let split =
                self.alike.entry(parts.map(|part| survey.signature(part))).or_insert_with(|| {
                    Split {
                        odds: vegas.add_odds(2),
                        prior: survey.prior(&parts),
                        masses: parts.map(|part| survey.mass_map(part, vegas)),
                        polar: vegas.add_axes(1),
                        // All legs together have no p_T from which an azimuth could count.
                        azimuth: if set == survey.region.all() {
                            Axis::FLAT
                        } else {
                            vegas.add_axes(1)
                        },
                        from_sibling: vegas.add_axes(1),
                    }
                });
            splits.push((parts, split.clone()));
            parts.into_iter().for_each(|part| self.add(part, survey, vegas));
        }
        let shell = |it: &Exchange| Range {
            min: it.mass - SHELL * it.width,
            max: it.mass + SHELL * it.width,
        };
        let shells = survey.resonances(set).map(shell).collect();
        self.clusters.insert(set, Cluster { splits, shells });
    }

    /// The parts of all its splits.
    pub fn parts(&self) -> impl Iterator<Item = LegSet> {
        self.clusters.values().flat_map(|cluster| &cluster.splits).flat_map(|split| split.0)
    }

    /// Writes the legs of a set with this momentum, in the active lanes.
    pub fn draw(
        &self,
        dice: &mut Dice,
        set: LegSet,
        own: &Cone<Column>,
        sibling: Option<&Cone<Column>>,
        legs: &mut [Cone<Column>],
    ) {
        let Some(cluster) = self.clusters.get(&set) else {
            let (leg, active) = (&mut legs[set.lowest()], &dice.active);
            each_lane!(|i| leg.set(i, either(active[i], own.at(i), leg.at(i))));
            return;
        };
        let picks = dice.choose(&cluster.choice(&cluster.is_on_shell(&own.mass)));
        for (number, (parts, split)) in cluster.splits.iter().enumerate() {
            dice.where_picked(&picks, number, |dice| {
                dice.notice_size(|i| own.plus[i] / own.minus[i]);
                dice.notice_size(|i| {
                    square(own.x[i]) + square(own.y[i]) + square(0.1 * own.mass[i])
                });
                let mut masses = parts.map(|part| Column::of(self.masses[part.lowest()]));
                masses::share(&mut Walk::Draw(dice), &split.masses, &own.mass, &mut masses);
                let [x, y, z] = &split.draw_direction(dice, own, sibling);
                let p = lanes!(|i| two_body_momentum(own.mass[i], masses[0][i], masses[1][i]));
                let cone = |mass: &Column, sign: f64| {
                    lanes!(|i| own.at(i).boosted(
                        [sign * p[i] * x[i], sign * p[i] * y[i], sign * p[i] * z[i]],
                        mass[i]
                    ))
                };
                let (first, second) = (&cone(&masses[0], 1.0), &cone(&masses[1], -1.0));
                self.draw(dice, parts[0], first, Some(second), legs);
                self.draw(dice, parts[1], second, Some(first), legs);
            });
        }
    }

    /// The density of the legs of a set, given its momentum. A sibling comes with its legs.
    pub fn density(
        &self,
        vegas: &Vegas,
        set: LegSet,
        sibling: Option<(LegSet, &Cone<Column>)>,
        systems: Permuted,
        known: &mut Known,
    ) -> Column {
        let (sibling, beside) = sibling.unzip();
        let Some(cluster) = self.clusters.get(&set) else {
            return Column::of(1.0);
        };
        if let Some(density) = known.get(&(set, sibling)) {
            return *density;
        }
        let own = systems.of(set);
        let (own, mut sum) = (&own.cone, Column::of(0.0));
        let chances = vegas.chances(&cluster.choice(&cluster.is_on_shell(&own.mass)));
        for ((parts, split), mut density) in cluster.splits.iter().zip(chances) {
            let [first, second] = parts.map(|part| systems.of(part));
            let mut masses = [first.cone.mass, second.cone.mass];
            masses::share(
                &mut Walk::Weigh(vegas, &mut density),
                &split.masses,
                &own.mass,
                &mut masses,
            );
            let angles = split.density_of_direction(vegas, own, &first.cone, beside);
            let a = self.density(vegas, parts[0], Some((parts[1], &second.cone)), systems, known);
            let b = self.density(vegas, parts[1], Some((parts[0], &first.cone)), systems, known);
            sum = lanes!(|i| {
                let p = two_body_momentum(own.mass[i], masses[0][i], masses[1][i]);
                let term = density[i] * angles[i] * a[i] * b[i] * 4.0 * PI * own.mass[i] / p;
                sum[i] + if term > 0.0 { term } else { 0.0 }
            });
        }
        known.insert((set, sibling), sum);
        sum
    }
}

impl Cluster {
    /// 1 where it has the mass of one of its resonances, and else 0.
    fn is_on_shell(&self, mass: &Column) -> Picks {
        let mut picks = Picks::default();
        for &shell in &self.shells {
            each_lane!(|i| picks[i] |= usize::from(shell.has(mass[i])));
        }
        picks
    }

    fn choice<'a>(&self, is_on_shell: &'a Picks) -> Choice<'a, 1> {
        let option = |(_, split): &(_, Split)| Candidate {
            prior: Column::of(split.prior),
            odds: [(split.odds, Some(is_on_shell))],
        };
        Choice { options: self.splits.iter().map(option).collect(), floor: FLOOR }
    }
}

impl Split {
    /// The direction of the first part, in the rest frame of both.
    fn draw_direction(
        &self,
        dice: &mut Dice,
        own: &Cone<Column>,
        sibling: Option<&Cone<Column>>,
    ) -> [Column; 3] {
        let axes = if sibling.is_some() {
            [self.from_sibling, Axis::FLAT]
        } else {
            [self.polar, self.azimuth]
        };
        // Both signs of φ are nearly alike, so they share a grid.
        let u = dice.along(|_| axes[0]);
        dice.notice(|i| u[i]);
        let (v, side) = (dice.along(|_| axes[1]), dice.uniform());
        let [x, y, z] = lanes!(|i| {
            let (sin_phi, cos_phi) = sin_cos((PI * v[i]).copysign(side[i] - 0.5));
            let sin = 2.0 * (u[i] * (1.0 - u[i])).abs().sqrt();
            [sin * cos_phi, sin * sin_phi, 2.0 * u[i] - 1.0]
        });
        let Some(sibling) = sibling else {
            return [x, y, z];
        };
        lanes!(|i| {
            // A reflection that takes the third axis to the sibling's, or to its opposite.
            let [a, b, c] = own.at(i).direction_of(sibling.at(i));
            let sign = 1f64.copysign(c);
            let along = (a * x[i] + b * y[i] + (c + sign) * z[i]) / (1.0 + c.abs());
            [
                sign * (along * a - x[i]),
                sign * (along * b - y[i]),
                sign * (along * (c + sign) - z[i]),
            ]
        })
    }

    /// Its density in dΩ/4π.
    fn density_of_direction(
        &self,
        vegas: &Vegas,
        own: &Cone<Column>,
        first: &Cone<Column>,
        sibling: Option<&Cone<Column>>,
    ) -> Column {
        let [x, y, z] = lanes!(|i| own.at(i).direction_of(first.at(i)));
        if let Some(sibling) = sibling {
            let u = lanes!(|i| {
                let [a, b, c] = own.at(i).direction_of(sibling.at(i));
                0.5 * (1.0 + a * x[i] + b * y[i] + c * z[i])
            });
            return vegas.density(|_| self.from_sibling, &u);
        }
        let [u, v] = lanes!(|i| [0.5 * (1.0 + z[i]), angle(x[i], y[i]).abs() / PI]);
        let (polar, azimuth) =
            (vegas.density(|_| self.polar, &u), vegas.density(|_| self.azimuth, &v));
        lanes!(|i| polar[i] * azimuth[i])
    }
}
