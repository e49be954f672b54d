//! Summands that learn together, so that the flavors of decays and of mixed quarks multiply no work.
//!
//! Any grids give the right integral. These are alike enough for one set to serve them well.

use cfqcd_generator::{Exchange, Spin};
use itertools::Itertools;

use super::summand::Summand;

/// Among so many summands or fewer, each that is no chain is worth grids of its own.
const FEW: usize = 64;

/// For each summand the number of its kin, counted in the order of their first ones.
pub(super) fn kins(summands: &[Summand]) -> Vec<usize> {
    let mut leaders = Vec::<&Summand>::new();
    let kins = summands.iter().map(|summand| {
        let shares = summands.len() > FEW || !summand.family.process.parts().is_empty();
        let known = leaders.iter().position(|leader| shares && are_kin(leader, summand));
        known.unwrap_or_else(|| {
            leaders.push(summand);
            leaders.len() - 1
        })
    });
    kins.collect()
}

fn are_kin(a: &Summand, b: &Summand) -> bool {
    (a.entry, &a.cut_roles) == (b.entry, &b.cut_roles)
        && a.fresh.fits(&b.fresh)
        && a.generator.as_ref().zip(b.generator.as_ref()).is_some_and(|(a, b)| a.is_laid_out_as(b))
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
