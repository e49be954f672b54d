//! Pools that learn together, so that the flavors of decays and of mixed quarks multiply no work.
//!
//! Any grids give the right integral. These are alike enough for one set to serve them well. Those
//! of a kin that have one region are a crew, whose first draws for all: each alone would leave
//! most lanes of its blocks empty.

use cfqcd_generator::{Exchange, Spin};
use itertools::Itertools;

use super::adaptation::Adaptation;
use super::pool::Pool;
use super::summand::Summand;

/// Among so many pools or fewer, each that is no chain is worth grids of its own.
const FEW: usize = 64;

/// For each pool the number of its kin, counted in the order of their first ones.
pub(super) fn kins(pools: &[Pool], summands: &[Summand]) -> Vec<usize> {
    let mut leaders = Vec::new();
    let kins = pools.iter().map(|pool| {
        let own @ (_, summand) = (pool, &summands[pool.summands[0]]);
        let shares = pools.len() > FEW || !summand.family.process.parts().is_empty();
        let known = leaders.iter().position(|&leader| shares && are_kin(leader, own));
        known.unwrap_or_else(|| {
            leaders.push(own);
            leaders.len() - 1
        })
    });
    kins.collect()
}

/// The pools of each crew.
pub(super) fn crews(pools: &[Pool], adaptation: &Adaptation) -> Vec<Vec<usize>> {
    let key = |&pool: &usize| (adaptation.kin(pool), pools[pool].region);
    let numbers = (0..pools.len()).sorted_by_key(key).collect_vec();
    numbers.chunk_by(|a, b| key(a) == key(b)).map(Vec::from).collect()
}

/// Each pool comes with its first summand.
fn are_kin((own, a): (&Pool, &Summand), (its, b): (&Pool, &Summand)) -> bool {
    (a.entry, &a.cut_roles, own.is_shared()) == (b.entry, &b.cut_roles, its.is_shared())
        && own.fresh.fits(&its.fresh)
        && own
            .generator
            .as_ref()
            .zip(its.generator.as_ref())
            .is_some_and(|(a, b)| a.is_laid_out_as(b))
        && spins(a).eq(spins(b))
        && poles(a).eq(poles(b))
}

/// Those of the legs before any decay.
fn spins(summand: &Summand) -> impl Iterator<Item = Spin> {
    let process = summand.family.process.production();
    process.legs().iter().map(|&leg| process.model()[leg].spin).collect_vec().into_iter()
}

/// The propagators of all its diagrams, whatever their flavors.
fn poles(summand: &Summand) -> impl Iterator<Item = (Vec<usize>, u64)> {
    let pole = |it: &Exchange| (it.legs.iter().collect(), it.mass.to_bits());
    summand.exchanges.iter().filter(|it| it.legs.len() > 1).map(pole).sorted().dedup()
}
