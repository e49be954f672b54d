//! Which of the drawn bodies is which leg or resonance.
//!
//! The production knows only kinds. Each of a kind with several then picks one of its bodies, with
//! odds learned for the body's rank in rapidity, its rank in p_T, and its distance from a partner.
//! The gluons take the rest, all their orders being alike.

use cfqcd_generator::{Color, Field};
use cfqcd_runtime::Model;
use rand::seq::SliceRandom;

use super::body::{Body, MAX_FINAL};
use crate::sampling::vegas::{Candidate, Dice, Odds, Vegas};

/// The bin edges of ΔR².
const DISTANCES: [f64; 7] = [0.4, 1.0, 2.5, 6.0, 11.0, 18.0, 36.0];

struct Chooser {
    /// Its place among what is produced.
    place: usize,
    kind: usize,
    /// An earlier chooser: its antiparticle if there is one.
    partner: Option<usize>,
    by_rapidity: Odds,
    by_pt: Odds,
    by_distance: Odds,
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
    pub fn new(model: &Model, produced: &[(usize, Option<Field>)], vegas: &mut Vegas) -> Self {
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
                    choosers.push(Chooser {
                        place,
                        kind,
                        partner: choosers
                            .iter()
                            .rposition(is_anti)
                            .or(choosers.len().checked_sub(1)),
                        by_rapidity: vegas.add_odds(produced.len()),
                        by_pt: vegas.add_odds(produced.len()),
                        by_distance: vegas.add_odds(DISTANCES.len() + 1),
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
            let partner =
                chooser.partner.map(|partner| &bodies[ranks[self.choosers[partner].place]]);
            let chosen = dice.choose(chances, |rank| {
                let body = &bodies[rank];
                let behind = bodies.iter().filter(|other| other.y < body.y).count();
                let distance2 = partner.map_or(0.0, |partner| body.distance2(partner));
                let bin = DISTANCES.iter().filter(|&&edge| edge < distance2).count();
                Candidate {
                    prior: f64::from(free[rank] && body.kind == chooser.kind),
                    odds: [
                        chooser.by_rapidity + behind,
                        chooser.by_pt + rank,
                        chooser.by_distance + bin,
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
        itertools::Itertools::set_from(
            &mut rest.iter_mut(),
            (0..bodies.len()).filter(|&rank| free[rank]),
        );
        if shuffled {
            rest.shuffle(dice.stream);
        }
        self.gluons.iter().zip(rest).for_each(|(&place, rank)| ranks[place] = *rank);
        weight
    }
}
