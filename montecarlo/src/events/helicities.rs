//! Draws the helicities of events by the kernels.

use std::hint::select_unpredictable;

use cfqcd_runtime::{Momentum, Result, Unchecked};
use itertools::{Itertools, iproduct};

use super::draft::Draft;
use crate::integration::{Integrand, Summand};
use crate::sampling::pick;

/// About the least helicity sums in one call of a kernel on the CPU.
const CPU_CALL: usize = 32;

/// The least sums that a chain takes for an event at once, since they share its decays.
const OF_CHAINS: usize = 2;

/// The place of a set of helicities, in one integer that sorts those of large numerators first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Likeliest(u64);

impl Likeliest {
    const SET: u64 = u32::MAX as u64;

    fn new((numerator, set): (f64, u64)) -> Self {
        // Positive numbers sort as their bits do.
        Self(!numerator.to_bits() & !Self::SET | set)
    }

    /// Sorts so many of the first of some. Most events end before they need the rest.
    fn bring_forward(all: &mut [Self], count: usize) {
        if count > 1 {
            all.sort_unstable();
        } else if let Some(least) = all.iter().copied().min() {
            let first = all[0];
            all.iter_mut().for_each(|it| *it = select_unpredictable(*it == least, first, *it));
            all[0] = least;
        }
    }

    fn set(&self) -> usize {
        (self.0 & Self::SET) as usize
    }
}

/// Draws each event's helicities by their share of the full-color matrix element. That is known,
/// so its parts are computed, the likely ones first, only until they reach the event's random place.
pub(super) fn choose_helicities(
    integrand: &Integrand,
    kernels: Unchecked,
    drafts: &mut [&mut Draft],
    momenta: &[Momentum],
    couplings: &[f64],
) -> Result<()> {
    let summand = &integrand.summands[drafts[0].summand()];

    let call = if integrand.options.backend.is_gpu() { kernels.flows_at_once() } else { CPU_CALL };
    let (sets, polarization) = (&summand.helicities.allowed, integrand.beams.polarization);
    if summand.is_signed() {
        let (all, parts) = (
            summand.helicities_of(polarization).collect_vec(),
            summand.helicity_parts(polarization, momenta, couplings)?,
        );
        for (draft, parts) in drafts.iter_mut().zip(parts) {
            let chosen = pick(parts.iter().map(|part| part.abs()), draft.uniforms[0]);
            draft.helicities = Some(all[chosen]);
            draft.take_sign(parts[chosen], integrand.variations.grouped());
        }
        return Ok(());
    }
    let mut orders = Vec::with_capacity(drafts.len() * sets.len());
    for momenta in momenta.chunks(summand.legs()) {
        orders.extend(summand.helicities.numerators(momenta).zip(0..).map(Likeliest::new));
    }
    let places = drafts.iter().map(|draft| draft.uniforms[0] * draft.point().value);
    let (mut open, mut done) = (places.enumerate().collect_vec(), 0);
    let least = if summand.family.process.parts().is_empty() { 1 } else { OF_CHAINS };
    while !open.is_empty() && done < sets.len() {
        let count = call.div_ceil(open.len()).max(least).min(sets.len() - done);
        for &(event, _) in &open {
            Likeliest::bring_forward(&mut orders[event * sets.len()..][done..sets.len()], count);
        }
        let next = |event: usize| {
            orders[event * sets.len() + done..][..count].iter().map(|key| &sets[key.set()])
        };
        let jobs = open.iter().flat_map(|&(event, _)| next(event).map(move |set| (event, set[0])));
        let sums = kernels.helicity_sums(momenta, &jobs.collect_vec())?;
        let mut sums = sums.chunks(count);
        open.retain_mut(|(event, place)| {
            let (draft, sums) = (&mut *drafts[*event], sums.next().unwrap_or_default());
            let shares =
                next(*event).zip(sums).map(|(set, sum)| (set, sum * polarization.weight(set[0])));
            shares.filter(|(_, sum)| *sum > 0.0).all(|(set, sum)| {
                draft.helicities = Some(set[(draft.uniforms[1] * set.len() as f64) as usize]);
                *place -= sum * set.len() as f64;
                *place >= 0.0
            })
        });
        done += count;
    }
    Ok(())
}

/// Goes on through the decays of a chain, each with the helicities so far and summed over the rest.
pub(super) fn choose_in_decays(
    summand: &Summand,
    kernels: Unchecked,
    drafts: &mut [&mut Draft],
    momenta: &[Momentum],
) -> Result<()> {
    for (decay, states) in summand.helicities.decays.iter().enumerate() {
        let jobs = iproduct!(drafts.iter().enumerate(), states);
        let jobs = jobs
            .map(|((event, draft), &state)| (event, draft.helicities(summand).and(state)))
            .collect_vec();
        let sums = if states.len() > 1 {
            kernels.helicity_sums(momenta, &jobs)?
        } else {
            drafts.iter().map(|draft| draft.weight).collect()
        };
        for (draft, (sums, jobs)) in
            drafts.iter_mut().zip(sums.chunks(states.len()).zip(jobs.chunks(states.len())))
        {
            let shares = sums.iter().map(|&sum| (sum * draft.weight.signum()).max(0.0));
            draft.helicities = Some(jobs[pick(shares, draft.decay_uniforms[decay])].1);
        }
    }
    Ok(())
}
