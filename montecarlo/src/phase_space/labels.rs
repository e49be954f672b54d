//! Which of the drawn jets is which leg.
//!
//! The jet phase space knows no flavors. Each final quark then picks one of the jets of its mass,
//! with odds learned for the jet's rank in rapidity, its rank in p_T, and its distance from the
//! quark's partner. The gluons take the rest: they are alike, so one order stands for all.

use cfqcd_runtime::{Momentum, Parton, Process};

use super::{Collision, Jet, MAX_FINAL};
use crate::sampling::vegas::{Candidate, Dice, Odds, Vegas};

/// The bin edges of ΔR².
const DISTANCES: [f64; 7] = [0.4, 1.0, 2.5, 6.0, 11.0, 18.0, 36.0];

struct Quark {
    /// Its place among the final legs.
    leg: usize,
    mass: f64,
    /// An earlier entry of `quarks`: its antiparticle if there is one.
    partner: Option<usize>,
    by_rapidity: Odds,
    by_pt: Odds,
    by_distance: Odds,
}

pub(crate) struct Labels {
    quarks: Vec<Quark>,
    gluons: Vec<usize>,
    /// The number of orders of the gluons.
    orders: f64,
}

impl Labels {
    pub fn new(process: &Process, collision: &Collision, vegas: &mut Vegas) -> Self {
        let legs = &process.legs()[2..];
        let (gluons, quark_legs): (Vec<_>, Vec<_>) =
            (0..legs.len()).partition(|&leg| legs[leg] == Parton::Gluon);
        let quarks = quark_legs.iter().enumerate().map(|(index, &leg)| {
            let is_anti = |&other: &usize| legs[other] == legs[leg].anti();
            Quark {
                leg,
                mass: collision.final_masses()[leg],
                partner: quark_legs[..index].iter().rposition(is_anti).or(index.checked_sub(1)),
                by_rapidity: vegas.add_odds(legs.len()),
                by_pt: vegas.add_odds(legs.len()),
                by_distance: vegas.add_odds(DISTANCES.len() + 1),
            }
        });
        Self {
            quarks: quarks.collect(),
            orders: (1..=gluons.len()).product::<usize>() as f64,
            gluons,
        }
    }

    /// Writes the momentum of each final leg, and returns the weight of this assignment.
    pub(super) fn assign(&self, dice: &mut Dice, jets: &[Jet], momenta: &mut [Momentum]) -> f64 {
        let mut weight = self.orders;
        let mut free = [true; MAX_FINAL];
        let mut taken = [0; MAX_FINAL];
        let chances = &mut [0.0; MAX_FINAL][..jets.len()];
        for (index, quark) in self.quarks.iter().enumerate() {
            let chosen = dice.choose(chances, |rank| {
                let jet = &jets[rank];
                let behind = jets.iter().filter(|other| other.y < jet.y).count();
                let distance2 = quark.partner.map_or(0.0, |at| jet.distance2(&jets[taken[at]]));
                let bin = DISTANCES.iter().filter(|&&edge| edge < distance2).count();
                Candidate {
                    prior: f64::from(free[rank] && jet.mass == quark.mass),
                    odds: [quark.by_rapidity + behind, quark.by_pt + rank, quark.by_distance + bin],
                }
            });
            weight /= chances[chosen];
            (free[chosen], taken[index]) = (false, chosen);
            momenta[quark.leg] = jets[chosen].momentum();
        }
        let rest = jets.iter().zip(free).filter(|&(_, free)| free);
        for (&leg, (jet, _)) in self.gluons.iter().zip(rest) {
            momenta[leg] = jet.momentum();
        }
        weight
    }
}
