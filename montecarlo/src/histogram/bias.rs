//! The factor by which a card wants more events at a point.

use cfqcd_cards::Card;
use cfqcd_generator::{Field, Sides};
use cfqcd_runtime::{Error, Model, Momentum, RandomPoints, Result};
use itertools::Itertools;

use super::choice::observables;
use super::legs::{Tag, ranked};
use super::observable::Observable;

/// Energies count in this many GeV, which keeps their powers in range.
const UNIT: f64 = 100.0;

pub(crate) struct Bias {
    /// An observable and its power.
    tail: Option<(Observable, f64)>,
    /// The factor of each listed process, if they have any.
    processes: Vec<f64>,
}

impl Bias {
    pub fn new(card: &Card, model: &Model, states: &[&[Field]]) -> Result<Option<Self>> {
        let Some(cfqcd_cards::Bias { observable: name, power, processes }) = &card.bias else {
            return Ok(None);
        };
        let observable =
            (*power > 0.0).then(|| Self::observable(name, model, states)).transpose()?;
        Ok(Some(Self { tail: observable.map(|it| (it, *power)), processes: processes.clone() }))
    }

    /// Refuses one that is not positive for each of the final states.
    fn observable(name: &str, model: &Model, states: &[&[Field]]) -> Result<Observable> {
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
        let is_meant = |observable: &&Observable| observable.name() == name;
        let cause = match (good.iter().find(is_meant), bad.iter().find(is_meant)) {
            (Some(observable), _) => return Ok(observable.clone()),
            (_, Some(_)) => "is not positive for every process of the card",
            _ => "is no histogram of this card",
        };
        let remedy = match good[..] {
            [] => "leave the bias out".into(),
            _ => format!("take one of {}", good.iter().map(Observable::name).format(", ")),
        };
        Err(Error::Input(format!("bias: {name} {cause}: {remedy}")))
    }

    /// Its value for some final legs of a listed process. Of like particles, the one with the larger
    /// value counts.
    pub fn at(&self, entry: usize, legs: impl Iterator<Item = (Tag, Momentum)>) -> f64 {
        let tail = self.tail.as_ref().map_or(1.0, |(observable, power)| {
            let value = observable.values(&ranked(legs)).fold(0.0, f64::max);
            (if observable.is_energy() { value / UNIT } else { value }).powf(*power)
        });
        tail * self.processes.get(entry).unwrap_or(&1.0)
    }
}
