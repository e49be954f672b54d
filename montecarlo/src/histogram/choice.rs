//! Which histograms a process has, and their ranges.

use std::f64::consts::PI;

use cfqcd_cards::Card;
use cfqcd_generator::{Color, Field};
use cfqcd_models::Role;
use cfqcd_runtime::{Error, Model, Result};
use itertools::Itertools;

use super::legs::{Tag, ranked};
use super::observable::Observable;
use super::pair::{Pair, Quantity};
use super::sums::{Histogram, Histograms};
use crate::beams::uncertainty::Group;

const BINS: usize = 20;

impl Tag {
    pub fn of(model: &Model, field: Field) -> Self {
        Self {
            role: model.role(field),
            code: model[field].pdg,
            is_colored: model[field].color != Color::Singlet,
            is_decayed: false,
        }
    }
}

impl Histograms {
    /// Empty histograms for this many jets, with ranges that suit the cuts of a card.
    pub fn new(card: &Card, jets: usize) -> Self {
        Self::with(card, of_jets(jets), jets)
    }

    /// Those for the observables that any of some final states has, with the card's bins.
    pub(crate) fn of_states(
        card: &Card,
        model: &Model,
        states: &[&[Field]],
        decayed: &[Field],
        groups: &[Group],
    ) -> Result<Self> {
        let jets =
            |legs: &&[Field]| legs.iter().filter(|&&leg| model.role(leg) == Role::Jet).count();
        let fewest = states.iter().map(jets).filter(|&jets| jets > 0).min().unwrap_or(0);
        let pairs = |name: &String| {
            Pair::named(name, model).into_iter().map(|pair| Observable::OfPair(pair.into()))
        };
        let asked = card.histograms.keys().flat_map(pairs).unique_by(Observable::name);
        let mut all =
            Self::with(card, observables(model, states).into_iter().chain(asked).collect(), fewest);
        for (name, bins) in &card.histograms {
            let refuse = |cause: String| Err(Error::Input(format!("histograms: {name}: {cause}")));
            let of_pairs = pairs(name).collect_vec();
            let places = all
                .iter()
                .positions(|it| it.name() == *name || of_pairs.contains(&it.observable))
                .collect_vec();
            if places.is_empty() {
                return refuse(format!(
                    "{} has no such histogram, but {}, and those of two selectors, such as m_jet1_jet2, pt_e+_e- or dphi_lepton_photon",
                    card.process,
                    all.iter().map(Histogram::name).format(", ")
                ));
            } else if of_pairs
                .first()
                .is_some_and(|pair| !states.iter().any(|legs| has(pair, model, legs, decayed)))
            {
                return refuse(format!("{} has no such pair", card.process));
            }
            for place in places {
                let Histogram { observable, edges, .. } = &all.histograms[place];
                let (low, high) =
                    (bins.min.unwrap_or(edges[0]), bins.max.unwrap_or(edges[edges.len() - 1]));
                if high - low <= 1e-5 * bins.bins as f64 * low.abs().max(high.abs()) {
                    return refuse(format!("the bins would go from {low} to {high}: raise max"));
                }
                all.histograms[place] =
                    Histogram::new(observable.clone(), bins.bins, |t| (1.0 - t) * low + t * high);
            }
        }
        all.vary(groups);
        Ok(all)
    }

    fn with(card: &Card, observables: Vec<Observable>, jets: usize) -> Self {
        let highest = card.sqrt_s / 2.0;
        let start =
            |cut: f64| if cut > 0.0 && cut < highest { cut } else { (highest / 10.0).min(10.0) };
        let eta = |cut: Option<f64>| cut.map_or((-5.0, 5.0), |eta| (-eta.min(10.0), eta.min(10.0)));
        let of = |selector: &str| card.cuts.selected.get(selector).copied().unwrap_or_default();
        let energies = |low: f64, high: f64| (low, high.min(30.0 * low));
        let histogram = |observable| {
            let (low, high) = match observable {
                Observable::Pt(_) => energies(start(card.cuts.pt_min), highest),
                Observable::Ht => {
                    energies((jets as f64 * start(card.cuts.pt_min)).min(highest), card.sqrt_s)
                }
                Observable::Eta(_) => eta(card.cuts.eta_max),
                Observable::Dr12 | Observable::DrMin => {
                    (0.0, (2.0 * eta(card.cuts.eta_max).1).hypot(PI).ceil().min(8.0))
                }
                Observable::PtLepton(_) => energies(start(of("lepton").pt_min), highest),
                Observable::PtPhoton(_) => energies(start(of("photon").pt_min), highest),
                Observable::EtaLepton(_) => eta(of("lepton").eta_max),
                Observable::EtaPhoton(_) => eta(of("photon").eta_max),
                Observable::YOf(..) => eta(None),
                Observable::Met => energies(start(card.cuts.met_min), highest),
                Observable::PtOf(..) | Observable::PtColorless => {
                    (start(0.0), highest.min(100.0 * start(0.0)))
                }
                // The last bin has the pairs that are back to back.
                Observable::OfPair(ref pair) if pair.quantity == Quantity::Dphi => (0.0, PI + 1e-5),
                Observable::OfPair(_) => (0.0, (1.01 * card.sqrt_s).min(1000.0)),
                Observable::MColorless => {
                    (start(0.0), (1.01 * card.sqrt_s).min(100.0 * start(0.0)))
                }
            };
            match observable.is_energy() && low > 0.0 {
                true => Histogram::new(observable, BINS, |t| low * (high / low).powf(t)),
                false => Histogram::new(observable, BINS, |t| (1.0 - t) * low + t * high),
            }
        };
        Self {
            title: format!("{} at {} GeV", card.process, card.sqrt_s),
            histograms: observables.into_iter().map(histogram).collect(),
        }
    }
}

/// Whether an observable has a value among some final legs and decayed particles.
fn has(observable: &Observable, model: &Model, legs: &[Field], decayed: &[Field]) -> bool {
    let tags = legs.iter().map(|&leg| Tag::of(model, leg));
    let tags = tags.chain(decayed.iter().map(|&it| Tag { is_decayed: true, ..Tag::of(model, it) }));
    observable.values(&ranked(tags.map(|tag| (tag, [1.0; 4])))).next().is_some()
}

/// The observables that any of some final states has.
pub(super) fn observables(model: &Model, states: &[&[Field]]) -> Vec<Observable> {
    let most = |is: &dyn Fn(Tag) -> bool| {
        let count = |state: &&[Field]| state.iter().filter(|&&leg| is(Tag::of(model, leg))).count();
        states.iter().map(count).max().unwrap_or(0)
    };
    let [jets, leptons, photons, neutrinos] =
        [Role::Jet, Role::Lepton, Role::Photon, Role::Invisible]
            .map(|role| most(&|tag| tag.role == role));
    let (colorless, legs) = (most(&|tag| !tag.is_colored), most(&|_| true));
    let mut observables = of_jets(jets);
    observables.extend(
        (0..leptons)
            .flat_map(|harder| [Observable::PtLepton(harder), Observable::EtaLepton(harder)]),
    );
    observables.extend(
        (0..photons)
            .flat_map(|harder| [Observable::PtPhoton(harder), Observable::EtaPhoton(harder)]),
    );
    for &field in states
        .iter()
        .copied()
        .flatten()
        .filter(|&&leg| model.role(leg) == Role::Other)
        .sorted()
        .dedup()
    {
        let (code, name) = (model[field].pdg, model.short_name(field));
        observables.extend((legs > 1).then(|| Observable::PtOf(code, name.clone())));
        observables.push(Observable::YOf(code, name));
    }
    observables.extend((neutrinos > 0).then_some(Observable::Met));
    observables.extend((colorless > 1).then_some(Observable::MColorless));
    observables.extend(
        (colorless > 0 && most(&|tag| tag.is_colored) > 0).then_some(Observable::PtColorless),
    );

    observables
}

fn of_jets(jets: usize) -> Vec<Observable> {
    let observables = (0..jets).map(Observable::Pt).chain((0..jets).map(Observable::Eta));
    observables
        .chain([Observable::Ht, Observable::Dr12, Observable::DrMin].into_iter().take(jets))
        .collect()
}
