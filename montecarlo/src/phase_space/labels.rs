//! Which of the drawn bodies is which leg or resonance.
//!
//! The production knows only kinds. Each of a kind with several then picks one of its bodies, with
//! odds learned for the body's rank in rapidity, its rank in p_T, and how it stands to its partner.
//! The gluons take the rest, all their orders being alike.

use cfqcd_generator::{Color, Field};
use cfqcd_runtime::Reaction;
use itertools::Itertools;
use rand::seq::SliceRandom;

use super::body::{Body, MAX_FINAL};
use crate::sampling::vegas::{Candidate, Dice, Odds, Vegas};

/// The bin edges of ΔR².
const DISTANCES: [f64; 7] = [0.4, 1.0, 2.5, 6.0, 11.0, 18.0, 36.0];

/// The bin edges of the share of a beam's light-cone momentum.
const SHARES: [f64; DISTANCES.len()] = [0.015, 0.05, 0.12, 0.25, 0.45, 0.7, 0.9];

/// Where the line of a leg most likely has its other end.
#[derive(Clone, Copy, PartialEq)]
enum Partner {
    /// An incoming fermion. The leg tends to keep much of its momentum.
    Beam(usize),
    /// An earlier chooser: its antiparticle if there is one. The two tend to be close.
    Chooser(usize),
}

struct Chooser {
    /// Its place among what is produced.
    place: usize,
    kind: usize,
    partner: Option<Partner>,
    by_rapidity: Odds,
    by_pt: Odds,
    by_partner: Odds,
}

pub(super) struct Labels {
    choosers: Vec<Chooser>,
    /// The place and the kind of each that is alone in its kind and has no color.
    singles: Vec<(usize, usize)>,
    gluons: Vec<usize>,
    /// The number of orders of the gluons.
    orders: f64,
}

impl Labels {
    /// `produced` has the kind of each, and the field of each that is a leg.
    pub fn new(process: &Reaction, produced: &[(usize, Option<Field>)], vegas: &mut Vegas) -> Self {
        let model = process.model();
        // A quark keeps its flavor if it can, and else gives way to another.
        let continues = |incoming: Field, field: Field| {
            let is_kept = produced.iter().any(|other| other.1 == Some(incoming));
            let color = model[incoming].color;
            field == incoming
                || (!is_kept && color != Color::Singlet && color == model[field].color)
        };
        let (mut choosers, mut singles, mut gluons) =
            (Vec::<Chooser>::new(), Vec::new(), Vec::new());
        for (place, &(kind, field)) in produced.iter().enumerate() {
            let is_alone = produced.iter().filter(|other| other.0 == kind).count() == 1;
            match field.map_or(Color::Singlet, |field| model[field].color) {
                Color::Octet => gluons.push(place),
                Color::Singlet if is_alone => singles.push((place, kind)),
                _ => {
                    let is_anti = |other: &Chooser| {
                        produced[other.place].1 == field.map(|field| model[field].anti)
                    };
                    let beam = (0..2).find(|&beam| {
                        field.is_some_and(|field| continues(process.legs()[beam], field))
                            && choosers.iter().all(|it| it.partner != Some(Partner::Beam(beam)))
                    });
                    let other =
                        choosers.iter().rposition(is_anti).or(choosers.len().checked_sub(1));
                    choosers.push(Chooser {
                        place,
                        kind,
                        partner: beam.map(Partner::Beam).or(other.map(Partner::Chooser)),
                        by_rapidity: vegas.add_odds(produced.len()),
                        by_pt: vegas.add_odds(produced.len()),
                        by_partner: vegas.add_odds(DISTANCES.len() + 1),
                    });
                }
            }
        }
        Self { choosers, singles, orders: (1..=gluons.len()).product::<usize>() as f64, gluons }
    }

    /// Writes the rank of the body at each place, and returns the weight of this assignment. One
    /// order of the gluons stands for all, unless they are to be `shuffled`.
    pub fn assign(
        &self,
        dice: &mut Dice,
        bodies: &[Body],
        shuffled: bool,
        ranks: &mut [usize],
    ) -> f64 {
        let mut weight = self.orders;
        let mut free = [true; MAX_FINAL];
        let chances = &mut [0.0; MAX_FINAL][..bodies.len()];
        for chooser in &self.choosers {
            let bins = self.partner_bins(chooser, bodies, ranks);
            let chosen = dice.choose(chances, |rank| {
                let body = &bodies[rank];
                let behind = bodies.iter().filter(|other| other.y < body.y).count();
                Candidate {
                    prior: f64::from(free[rank] && body.kind == chooser.kind),
                    odds: [
                        chooser.by_rapidity + behind,
                        chooser.by_pt + rank,
                        chooser.by_partner + bins[rank],
                    ],
                }
            });
            weight /= chances[chosen];
            (free[chosen], ranks[chooser.place]) = (false, chosen);
        }
        for &(place, kind) in &self.singles {
            ranks[place] = bodies.iter().take_while(|body| body.kind != kind).count();
            free[ranks[place]] = false;
        }
        let rest = &mut [0; MAX_FINAL][..self.gluons.len()];
        rest.iter_mut().set_from((0..bodies.len()).filter(|&rank| free[rank]));
        if shuffled {
            rest.shuffle(dice.stream);
        }
        self.gluons.iter().zip(rest).for_each(|(&place, rank)| ranks[place] = *rank);
        weight
    }

    /// How each body stands to the partner of a chooser.
    fn partner_bins(
        &self,
        chooser: &Chooser,
        bodies: &[Body],
        ranks: &[usize],
    ) -> [usize; MAX_FINAL] {
        let mut values = [0.0; MAX_FINAL];
        let edges = match chooser.partner {
            Some(Partner::Beam(beam)) => {
                let along = |body: &Body| body.mt() * ([1.0, -1.0][beam] * body.y).exp();
                values.iter_mut().set_from(bodies.iter().map(along));
                let total: f64 = values.iter().sum();
                SHARES.map(|share| share * total)
            }
            Some(Partner::Chooser(other)) => {
                let partner = &bodies[ranks[self.choosers[other].place]];
                values.iter_mut().set_from(bodies.iter().map(|body| body.distance2(partner)));
                DISTANCES
            }
            None => return [0; MAX_FINAL],
        };
        values.map(|value| edges.iter().filter(|&&edge| edge < value).count())
    }
}
