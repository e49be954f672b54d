//! Which of the ranked bodies is which leg or cluster.
//!
//! The production knows only kinds. Each of a kind with several then picks one of its bodies, with
//! odds learned for the body's rank in rapidity, its rank in p_T, and how it stands to its partner.
//! The gluons take the rest, all their orders being alike.

use cfqcd_generator::{Color, Field, LegSet};
use cfqcd_runtime::Reaction;
use itertools::Itertools;

use super::Ranked;
use crate::columns::math::exp;
use crate::columns::{self, Column, Picks, each_lane, lanes, pick_lanes};
use crate::phase_space::body::Body;
use crate::sampling::vegas::{Candidate, Choice, Odds, Vegas, Walk};

/// The bin edges of ΔR².
const DISTANCES: [f64; 7] = [0.4, 1.0, 2.5, 6.0, 11.0, 18.0, 36.0];

/// The bin edges of the share of a beam's light-cone momentum.
const SHARES: [f64; DISTANCES.len()] = [0.015, 0.05, 0.12, 0.25, 0.45, 0.7, 0.9];

/// The share of the picks that are made at random.
const FLOOR: f64 = 0.01;

/// Where the line of a leg most likely has its other end.
#[derive(Clone, Copy, PartialEq)]
enum Partner {
    /// An incoming fermion. The leg tends to keep much of its momentum.
    Beam(usize),
    /// A body that has chosen: its antiparticle if there is one. The two tend to be close.
    Body(usize),
}

struct Chooser {
    body: usize,
    partner: Option<Partner>,
    by_rapidity: Odds,
    by_pt: Odds,
    by_partner: Odds,
}

pub(super) struct Assignment {
    /// The kind of each body.
    kinds: Vec<usize>,
    choosers: Vec<Chooser>,
    /// The bodies that take any rank that is left of their kind.
    others: Vec<usize>,
}

impl Assignment {
    pub fn new(process: &Reaction, bodies: &[LegSet], kinds: &[usize], vegas: &mut Vegas) -> Self {
        let model = process.model();
        let fields = bodies
            .iter()
            .map(|set| (set.len() == 1).then(|| process.legs()[set.lowest()]))
            .collect_vec();
        // A quark keeps its flavor if it can, and else gives way to another.
        let continues = |incoming: Field, field: Field| {
            let color = model[incoming].color;
            field == incoming
                || (!fields.contains(&Some(incoming))
                    && color != Color::Singlet
                    && color == model[field].color)
        };
        let (mut choosers, mut others) = (Vec::<Chooser>::new(), Vec::new());
        for (body, (field, kind)) in fields.iter().zip(kinds).enumerate() {
            let is_alone = kinds.iter().filter(|&other| other == kind).count() == 1;
            let Some(field) = field.filter(|&field| match model[field].color {
                _ if model[field].is_gluon => false,
                color => color != Color::Singlet || !is_alone,
            }) else {
                others.push(body);
                continue;
            };
            let beam = process.sides().incoming().iter().find(|&beam| {
                continues(process.legs()[beam], field)
                    && choosers.iter().all(|it| it.partner != Some(Partner::Beam(beam)))
            });
            let other = choosers
                .iter()
                .rfind(|other| fields[other.body] == Some(model[field].anti))
                .or(choosers.last());
            choosers.push(Chooser {
                body,
                partner: beam.map(Partner::Beam).or(other.map(|other| Partner::Body(other.body))),
                by_rapidity: vegas.add_odds(bodies.len()),
                by_pt: vegas.add_odds(bodies.len()),
                by_partner: vegas.add_odds(DISTANCES.len() + 1),
            });
        }
        Self { kinds: kinds.into(), choosers, others }
    }

    /// The rank of each body.
    pub fn walk(
        &self,
        walk: &mut Walk,
        Ranked { bodies, slots, .. }: &Ranked,
        ranks: &mut [Picks],
    ) {
        let mut taken = Picks::default();
        let open = |body: usize, taken: &Picks| {
            let kind = self.kinds[body];
            let slots = slots.iter().enumerate();
            slots
                .map(|(rank, slot)| {
                    lanes!(|i| if (slot.kind[i] == kind) & (taken[i] >> rank & 1 == 0) {
                        1.0
                    } else {
                        0.0
                    })
                })
                .collect_vec()
        };
        let behind = |own: &Body<Column>| {
            let mut count = Picks::default();
            bodies
                .iter()
                .for_each(|other| each_lane!(|i| count[i] += usize::from(other.y[i] < own.y[i])));
            count
        };
        let behind = bodies.iter().filter(|_| !self.choosers.is_empty()).map(behind).collect_vec();
        for chooser in &self.choosers {
            let bins = chooser.partner_bins(bodies, ranks);
            let options =
                open(chooser.body, &taken).into_iter().enumerate().map(|(rank, prior)| Candidate {
                    prior,
                    odds: [
                        (chooser.by_rapidity, Some(&behind[rank])),
                        (chooser.by_pt + rank, None),
                        (chooser.by_partner, bins.get(rank)),
                    ],
                });
            walk.choose(
                &Choice { options: options.collect(), floor: FLOOR },
                &mut ranks[chooser.body],
            );
            let rank = &ranks[chooser.body];
            each_lane!(|i| taken[i] |= 1 << rank[i]);
        }
        for (place, &body) in self.others.iter().enumerate() {
            let rivals = self.others[place..]
                .iter()
                .filter(|&&other| self.kinds[other] == self.kinds[body])
                .count();
            walk.times(|| Column::of(1.0 / rivals as f64));
            if let Walk::Draw(dice) = walk {
                ranks[body] = pick_lanes(&open(body, &taken), &dice.uniform());
                taken = lanes!(|i| taken[i] | 1 << ranks[body][i]);
            }
        }
    }
}

impl Chooser {
    /// How each rank stands to its partner, if it has one.
    fn partner_bins(&self, bodies: &[Body<Column>], ranks: &[Picks]) -> Vec<Picks> {
        let (values, edges) = match self.partner {
            Some(Partner::Beam(beam)) => {
                let sign = [1.0, -1.0][beam];
                let along = bodies
                    .iter()
                    .map(|body| lanes!(|i| body.at(i).mt() * exp(sign * body.y[i])))
                    .collect_vec();
                let total = columns::sum(&along);
                (along.iter().map(|own| lanes!(|i| own[i] / total[i])).collect_vec(), SHARES)
            }
            Some(Partner::Body(other)) => {
                let partner = Body::picked(bodies, &ranks[other]);
                (
                    bodies
                        .iter()
                        .map(|body| lanes!(|i| body.at(i).distance2(partner.at(i))))
                        .collect(),
                    DISTANCES,
                )
            }
            None => return Vec::new(),
        };
        values
            .iter()
            .map(|value| {
                lanes!(|i| edges.iter().fold(0, |bin, &edge| bin + usize::from(edge < value[i])))
            })
            .collect()
    }
}
