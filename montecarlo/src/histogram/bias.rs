//! The factor by which a card wants more events at a point.

use cfqcd_cards::Card;
use cfqcd_generator::{Field, Sides};
use cfqcd_runtime::{Error, Model, Momentum, RandomPoints, Result};
use itertools::Itertools;

use super::choice::observables;
use super::observable::{Observable, Tag, ranked};

/// Energies count in this many GeV, which keeps their powers in range.
const UNIT: f64 = 100.0;

/// A power of an observable.
pub(crate) struct Bias {
    observable: Observable,
    power: f64,
}

impl Bias {
    /// Refuses an observable that is not positive for each of the final states.
    pub fn new(card: &Card, model: &Model, states: &[&[Field]]) -> Result<Option<Self>> {
        let Some(cfqcd_cards::Bias { observable: name, power }) = &card.bias else {
            return Ok(None);
        };
        let point = |state: &&[Field]| {
            let masses = [0.0; 2].into_iter().chain(state.iter().map(|&leg| model.mass_of(leg)));
            let momenta = RandomPoints::new(&masses.collect_vec(), None, 1)?.take(1);
            let tags = state.iter().map(|&leg| Tag::of(model, leg));
            Ok(ranked(tags.zip(Sides::collision(momenta.len()).finals(&momenta).iter().copied())))
        };
        let points = states.iter().map(point).collect::<Result<Vec<_>>>()?;
        // One that is not zero at a random point is zero almost nowhere.
        let is_positive = |observable: &Observable| {
            let is_there = |legs: &Vec<_>| observable.values(legs).any(|value| value > 1e-3);
            !observable.has_sign() && points.iter().all(is_there)
        };
        let (good, bad): (Vec<_>, Vec<_>) =
            observables(model, states).into_iter().partition(is_positive);
        let is_meant = |observable: &&Observable| observable.name() == *name;
        let cause = match (good.iter().find(is_meant), bad.iter().find(is_meant)) {
            (Some(observable), _) => {
                return Ok(Some(Self { observable: observable.clone(), power: *power }));
            }
            (_, Some(_)) => "is not positive for every process of the card",
            _ => "is no histogram of this card",
        };
        let remedy = match good[..] {
            [] => "leave the bias out".into(),
            _ => format!("take one of {}", good.iter().map(Observable::name).format(", ")),
        };
        Err(Error::Input(format!("bias: {name} {cause}: {remedy}")))
    }

    /// Its value for some final legs. Of like particles, the one with the larger value counts.
    pub fn at(&self, legs: impl Iterator<Item = (Tag, Momentum)>) -> f64 {
        let value = self.observable.values(&ranked(legs)).fold(0.0, f64::max);
        (if self.observable.is_energy() { value / UNIT } else { value }).powf(self.power)
    }
}
