//! Reads off the graph of a process which final legs come from one resonance.
//!
//! A topology is a set of decays, each down to two bodies at a time. It comes from a diagram: a
//! propagator that can be on shell, or a massless colorless one with two legs, starts a decay, and
//! every propagator below it is a step of that. What is left is produced as jets are. Any one
//! topology reaches all of phase space, so the list need not be complete.

use cfqcd_generator::{Color, Exchange};
use cfqcd_runtime::Reaction;
use itertools::Itertools;

use super::masses::resonates;
use super::region::Region;
use crate::process::members;

/// The most topologies of one subprocess. Those with most resonances are kept.
pub(super) const MAX_TOPOLOGIES: usize = 16;

/// The sets of final legs that have a mass of their own, in ascending order.
pub(super) type Topology = Vec<u16>;

pub(super) fn topologies(
    process: &Reaction,
    exchanges: &[Exchange],
    region: &Region,
) -> Vec<Topology> {
    let is_timelike =
        |exchange: &Exchange| exchange.legs & 0b10 == 0 && !exchange.vertices.is_empty();
    let peak = |exchange: &Exchange| {
        is_timelike(exchange) && resonates(exchange, region.mass_of(exchange.legs >> 2))
    };
    let peaks = exchanges
        .iter()
        .filter(|exchange| peak(exchange))
        .map(|exchange| (exchange.legs >> 2, exchange.mass))
        .collect_vec();
    let best = |all: Vec<Topology>| {
        let rank = |sets: &Topology| {
            (
                sets.iter().filter(|&&set| peaks.iter().any(|peak| peak.0 == set)).count(),
                usize::MAX - sets.len(),
            )
        };
        all.into_iter()
            .unique()
            .sorted_by_cached_key(|sets| std::cmp::Reverse(rank(sets)))
            .take(MAX_TOPOLOGIES)
            .collect_vec()
    };
    let joined = |known: &[Vec<Topology>], parts: &[usize], own: &[u16]| {
        let choices = parts.iter().map(|&part| &known[part]).multi_cartesian_product();
        choices
            .map(|parts| parts.into_iter().flatten().chain(own).copied().sorted().collect_vec())
            .collect_vec()
    };
    // The energy that some legs need for the decays among them to be on shell.
    let needed = |set: u16, sets: &Topology| {
        let outermost = sets
            .iter()
            .filter(|&&inner| !sets.iter().any(|&outer| outer != inner && outer & inner == inner));
        let resonances =
            outermost.filter_map(|&inner| peaks.iter().find(|peak| peak.0 == inner)).collect_vec();
        let loose = resonances.iter().fold(set, |rest, peak| rest & !peak.0);
        resonances
            .iter()
            .map(|peak| peak.1)
            .chain(members(loose).map(|leg| region.mass(leg)))
            .sum::<f64>()
    };

    // For each exchange, its decays down to the legs, and the topologies below it.
    let (mut decays, mut below) = (Vec::<Vec<Topology>>::new(), Vec::<Vec<Topology>>::new());
    for exchange in exchanges {
        let set = exchange.legs >> 2;
        if exchange.vertices.is_empty() {
            decays.push(vec![Vec::new()]);
            below.push(vec![Vec::new()]);
            continue;
        }
        let steps = exchange
            .vertices
            .iter()
            .filter(|_| is_timelike(exchange) && !process.is_qcd())
            .flat_map(|parts| {
                // A vertex of four takes two steps.
                let extra = (parts.len() == 3)
                    .then(|| (exchanges[parts[0]].legs | exchanges[parts[1]].legs) >> 2);
                joined(&decays, parts, &extra.into_iter().chain([set]).collect_vec())
            });
        decays.push(best(steps.collect()));

        let is_colorless = process.model()[exchange.field].color == Color::Singlet;
        let is_fixed = set == region.all() && !region.collision.is_hadronic();
        let is_pair = is_timelike(exchange) && is_colorless && set.count_ones() == 2;
        let starts = if is_fixed { is_pair } else { peak(exchange) || is_pair };
        // Parts that outweigh a resonance are on shell only when it is not.
        let apart = exchange.vertices.iter().flat_map(|parts| joined(&below, parts, &[]));
        let apart =
            apart.filter(|sets| !starts || (!sets.is_empty() && needed(set, sets) > exchange.mass));
        let own = decays[decays.len() - 1].iter().filter(|_| starts).cloned();
        below.push(best(own.chain(apart).collect()));
    }
    below.pop().unwrap_or_default()
}
