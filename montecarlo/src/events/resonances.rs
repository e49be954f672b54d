//! The resonances of an event, which a shower has to keep at their masses.

use cfqcd_formats::lhe::Particle;
use cfqcd_generator::{Exchange, LegSet, Sides};
use cfqcd_runtime::{Model, Momentum};
use itertools::Itertools;
use rand::Rng;

use crate::process::{breit_wigner, mass2, total};
use crate::sampling::{Stream, pick};

/// The propagators of a process that have a width and turn into final legs alone.
pub(super) struct Resonances {
    /// Each with the numbers of those that can stand below it in a diagram.
    candidates: Vec<(Exchange, Vec<usize>)>,
    sides: Sides,
}

impl Resonances {
    pub fn new(exchanges: &[Exchange], sides: Sides) -> Self {
        let can_resonate = |exchange: &Exchange| {
            sides.outgoing().includes(exchange.legs)
                && exchange.width > 0.0
                && !exchange.vertices.is_empty()
        };
        // A decayed particle before or after it radiates is the same particle.
        let is_twin = |own: &Exchange| {
            let mut decayed = exchanges.iter().filter(|it| it.is_decayed && it.field == own.field);
            !own.is_decayed && decayed.any(|it| !(it.legs & own.legs).is_empty())
        };
        let numbers = exchanges[..exchanges.len() - 1]
            .iter()
            .positions(|it| can_resonate(it) && !is_twin(it))
            .collect_vec();
        let mut below = Vec::<Vec<usize>>::new();
        for exchange in exchanges {
            let parts = exchange.vertices.iter().flatten();
            let inner = parts.flat_map(|&part| {
                below[part].iter().copied().chain(numbers.binary_search(&part).ok())
            });
            below.push(inner.sorted().dedup().collect());
        }
        Self {
            sides,
            candidates: numbers
                .iter()
                .map(|&number| (exchanges[number].clone(), below[number].clone()))
                .collect(),
        }
    }

    /// Puts resonances after the incoming legs of an event, and makes them mothers. `places` has
    /// the particle that each leg of the process is.
    ///
    /// The decayed particles of a chain are always among them. Another resonance must fit the color flow. Where two exclude each other, as the Z bosons of the
    /// two pairings of four electrons do, one is drawn by its Breit–Wigner.
    pub fn add(
        &self,
        model: &Model,
        places: &[usize],
        particles: &mut Vec<Particle>,
        stream: &mut Stream,
    ) {
        if self.candidates.is_empty() {
            return;
        }
        let legs = places.iter().map(|&place| particles[place].lines).collect_vec();
        let momenta = places.iter().map(|&place| particles[place].momentum).collect_vec();
        let open = self.candidates.iter().enumerate().filter_map(|(number, (exchange, _))| {
            let odds = if exchange.is_decayed { 1.0 } else { breit_wigner(exchange, &momenta)? };
            Some((number, resonance(exchange, model, &legs, &momenta)?, odds))
        });
        let mut open = open.collect_vec();
        let mut chosen = Vec::new();
        while !open.is_empty() {
            let decayed = open.iter().position(|found| self.candidates[found.0].0.is_decayed);
            let (number, particle, _) = open.swap_remove(
                decayed.unwrap_or_else(|| pick(open.iter().map(|found| found.2), stream.random())),
            );
            let (exchange, below) = &self.candidates[number];
            open.retain(|(other, ..)| {
                let (theirs, their_below) = &self.candidates[*other];
                (theirs.legs & exchange.legs).is_empty()
                    || below.contains(other)
                    || their_below.contains(&number)
            });
            chosen.push((exchange.legs, particle));
        }
        // Mothers stand before their daughters.
        chosen.sort_by_key(|&(legs, _)| (std::cmp::Reverse(legs.len()), legs));
        let first = self.sides.incoming().len();
        let mother = |own: LegSet| {
            chosen
                .iter()
                .rposition(|&(legs, _)| legs != own && legs.includes(own))
                .map(|place| first + place)
        };
        places
            .iter()
            .enumerate()
            .for_each(|(leg, &place)| particles[place].mother = mother(LegSet::single(leg)));
        for (place, &(legs, particle)) in (first..).zip(&chosen) {
            particles.insert(place, Particle { mother: mother(legs), ..particle });
        }
    }
}

/// The particle that a propagator is among legs with these lines. `None` if it does not fit the color flow.
fn resonance(
    exchange: &Exchange,
    model: &Model,
    legs: &[[u8; 2]],
    momenta: &[Momentum],
) -> Option<Particle> {
    let mass = mass2(momenta, exchange.legs).max(0.0).sqrt();
    let ends = exchange.legs.iter().map(|leg| legs[leg]);
    let [color, anticolor] = [0, 1].map(|end| {
        let leaves = |&line: &u8| line > 0 && !ends.clone().any(|other| other[1 - end] == line);
        let leaving = ends.clone().map(|lines| lines[end]).filter(leaves);
        leaving.at_most_one().ok().map(|line| line.unwrap_or(0))
    });
    let (lines, declared) = ([color?, anticolor?], &model[exchange.field]);
    let momentum = total(momenta, exchange.legs);
    let particle = Particle { pdg: declared.pdg, lines, momentum, mass, ..Particle::default() };
    (lines.map(|line| line > 0) == declared.color.lines()).then_some(particle)
}
