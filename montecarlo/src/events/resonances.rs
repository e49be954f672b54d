//! The resonances of an event, which a shower has to keep at their masses.

use arrayvec::ArrayVec;
use cfqcd_formats::lhe::Particle;
use cfqcd_generator::{Exchange, LegSet, MAX_CHAIN_LEGS, Sides};
use cfqcd_runtime::{Model, dot};
use itertools::Itertools;
use rand::Rng;

use crate::process::{breit_wigner, total};
use crate::sampling::{Stream, pick};

type OfLegs<T> = ArrayVec<T, MAX_CHAIN_LEGS>;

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
        let legs: OfLegs<_> = places.iter().map(|&place| particles[place].lines).collect();
        let momenta: OfLegs<_> = places.iter().map(|&place| particles[place].momentum).collect();
        let mut open = Vec::with_capacity(places.len());
        open.extend(self.candidates.iter().enumerate().filter_map(|(number, (exchange, _))| {
            let odds = if exchange.is_decayed { 1.0 } else { breit_wigner(exchange, &momenta)? };
            Some((number, lines(exchange, model, &legs)?, odds))
        }));
        let mut chosen = Vec::with_capacity(open.len());
        while !open.is_empty() {
            let decayed = open.iter().position(|found| self.candidates[found.0].0.is_decayed);
            let (number, lines, _) = open.swap_remove(
                decayed.unwrap_or_else(|| pick(open.iter().map(|found| found.2), stream.random())),
            );
            let (exchange, below) = &self.candidates[number];
            open.retain(|(other, ..)| {
                let (theirs, their_below) = &self.candidates[*other];
                (theirs.legs & exchange.legs).is_empty()
                    || below.contains(other)
                    || their_below.contains(&number)
            });
            chosen.push((exchange.legs, model[exchange.field].pdg, lines));
        }
        // Mothers stand before their daughters.
        chosen.sort_by_key(|&(legs, ..)| (std::cmp::Reverse(legs.len()), legs));
        let first = self.sides.incoming().len();
        let mother = |own: LegSet| {
            chosen
                .iter()
                .rposition(|&(legs, ..)| legs != own && legs.includes(own))
                .map(|place| first + place)
        };
        places
            .iter()
            .enumerate()
            .for_each(|(leg, &place)| particles[place].mother = mother(LegSet::single(leg)));
        let resonances = chosen.iter().map(|&(legs, pdg, lines)| {
            let momentum = total(&momenta, legs);
            let mass = dot(&momentum, &momentum).max(0.0).sqrt();
            Particle { pdg, lines, momentum, mass, mother: mother(legs), ..Particle::default() }
        });
        particles.splice(first..first, resonances);
    }
}

/// The lines of a propagator among legs with these. `None` if it does not fit the color flow.
fn lines(exchange: &Exchange, model: &Model, legs: &[[u8; 2]]) -> Option<[u8; 2]> {
    // The lines are numbered from 1, so bit 0 stands for none.
    let ends = exchange.legs.iter().fold([0_u32; 2], |[colors, anticolors], leg| {
        [colors | 1 << legs[leg][0], anticolors | 1 << legs[leg][1]]
    });
    let line = |end: usize| match ends[end] & !ends[1 - end] & !1 {
        0 => Some(0),
        leaving => leaving.is_power_of_two().then_some(leaving.trailing_zeros() as u8),
    };
    let lines = [line(0)?, line(1)?];
    (lines.map(|line| line > 0) == model[exchange.field].color.lines()).then_some(lines)
}
