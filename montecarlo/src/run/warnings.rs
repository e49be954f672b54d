//! What a card does that its author may not expect.

use itertools::Itertools;

use crate::card::Card;
use crate::integration::Integrand;

pub(super) fn of(card: &Card, integrand: &Integrand) -> Vec<String> {
    [idle_cuts(card, integrand.jets()), default_coupling(card)].into_iter().flatten().collect()
}

fn idle_cuts(card: &Card, jets: usize) -> Option<String> {
    let idle = card.cuts.iter().filter(|cut| cut.jets > jets).map(|cut| cut.key).collect_vec();
    let (last, others) = idle.split_last()?;
    let cuts = match others {
        [] => format!("the cut {last} acts"),
        _ => format!("the cuts {} and {last} act", others.join(", ")),
    };
    let has = if jets == 0 { "no jet" } else { "no pair of jets" };
    Some(format!("{cuts} on nothing: {} has {has}, and massive quarks are not jets", card.process))
}

fn default_coupling(card: &Card) -> Option<String> {
    let pdf = card.pdf.as_ref().filter(|_| !card.origin.given.contains(&"alpha_s"))?;
    Some(format!(
        "the card has no alpha_s, so it is {}, and not that of {pdf} as in MadGraph: give a value, \
         or let it run with `alpha_s: {{mz: 0.118, loops: 2}}` and the numbers of the set",
        card.alpha_s
    ))
}
