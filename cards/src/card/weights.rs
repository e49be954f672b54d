//! What a card asks of the weights: variations beside them, and a bias in them.

use std::fmt;

use cfqcd_formats::text::excerpt;
use itertools::Itertools;

use super::keys::{Keys, is_zero, keys, optional, parsed, plain};
use super::numbers::{positive, whole};
use super::points::Points;
use super::value::{Checked, Value};

/// The highest power of a bias. The steepest spectra fall more slowly.
const MAX_POWER: f64 = 12.0;

/// The largest factor of a process.
const MAX_FACTOR: f64 = 1e9;

keys! {
    /// Other scales, PDFs and parameters, for which the run has weights too.
    pub struct Variations {
        /// The pairs of the factors 1/2, 1 and 2: all 9, or the 7 without opposite ones
        #[serde(skip_serializing_if = "Option::is_none")]
        scale: Option<usize> = None, optional(points), "";
        /// `all` members of the card's set, some of them by number, or other sets
        #[serde(skip_serializing_if = "Vec::is_empty")]
        pdf: Vec<String> = Vec::new(), sets, "";
        /// Other values of the model's parameters, each set under a name
        #[serde(skip_serializing_if = "Points::is_empty")]
        parameters: Points = Points::default(), Points::set, "";
    }
}

impl Variations {
    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Changes what `value` names, and leaves the rest.
    pub(super) fn set(&mut self, value: &Value) -> Checked<()> {
        if value.is_off() {
            *self = Self::default();
            return Ok(());
        }
        self.set_all(value, "{scale: 7, pdf: all}")
    }
}

fn points(text: &str) -> Checked<usize> {
    match whole(text) {
        Ok(points @ (7 | 9)) => Ok(points as usize),
        _ => Err(format!("expected 7 or 9, not {}", excerpt(text)).into()),
    }
}

fn sets(sets: &mut Vec<String>, value: &Value) -> Checked<()> {
    let spelled = |set: &str| if set.eq_ignore_ascii_case("all") { "all" } else { set }.to_owned();
    *sets = value.items()?.into_iter().map(spelled).collect();
    Ok(())
}

keys! {
    /// Events are denser by a factor, and carry its inverse as their weight.
    pub struct Bias {
        /// The name of a histogram
        #[serde(skip_serializing_if = "String::is_empty")]
        observable: String = String::new(), plain(|text| parsed(&text.to_lowercase())), "";
        /// Its power
        #[serde(skip_serializing_if = "is_zero")]
        power: f64 = 0.0, plain(power), "";
        /// A factor for each process of the card's list
        #[serde(skip_serializing_if = "Vec::is_empty")]
        processes: Vec<f64> = Vec::new(), factors, "";
    }
}

impl Bias {
    /// Changes what `value` names, and leaves the rest.
    pub(super) fn set(bias: &mut Option<Self>, value: &Value) -> Checked<()> {
        const EXAMPLE: &str = "{observable: pt_1, power: 4} or {processes: [1, 3, 10]}";
        Self::set_optional(bias, value, EXAMPLE)?;
        let Some(bias) = bias else { return Ok(()) };
        let lacking = match (bias.observable.is_empty(), bias.power == 0.0) {
            (true, true) if !bias.processes.is_empty() => return Ok(()),
            (false, false) => return Ok(()),
            (true, _) => "observable",
            (false, true) => "power",
        };
        Err(format!("this lacks `{lacking}`: write {EXAMPLE}").into())
    }
}

impl fmt::Display for Bias {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { observable, power, processes } = self;
        let parts = [
            (*power > 0.0).then(|| format!("{observable}^{power}")),
            (!processes.is_empty()).then(|| format!("{} by process", processes.iter().join(", "))),
        ];
        f.write_str(&parts.iter().flatten().join(", times "))
    }
}

fn factors(factors: &mut Vec<f64>, value: &Value) -> Checked<()> {
    let factor = |text| match positive(text)? {
        factor if (MAX_FACTOR.recip()..=MAX_FACTOR).contains(&factor) => Ok(factor),
        _ => Err(format!("the limits are {:e} and {MAX_FACTOR:e}", MAX_FACTOR.recip()).into()),
    };
    *factors = value.items()?.into_iter().map(factor).collect::<Checked<_>>()?;
    Ok(())
}

fn power(text: &str) -> Checked<f64> {
    match positive(text)? {
        power @ ..=MAX_POWER => Ok(power),
        _ => Err(format!("the limit is {MAX_POWER}").into()),
    }
}
