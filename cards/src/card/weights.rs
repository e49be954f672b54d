//! What a card asks of the weights: variations beside them, and a bias in them.

use cfqcd_formats::text::excerpt;

use super::keys::{Keys, keys, optional, parsed, plain};
use super::numbers::{positive, whole};
use super::value::{Checked, Value};

/// The highest power of a bias. The steepest spectra fall more slowly.
const MAX_POWER: f64 = 12.0;

keys! {
    /// Other scales and PDFs, for which the run has weights too.
    pub struct Variations {
        /// The pairs of the factors 1/2, 1 and 2: all 9, or the 7 without opposite ones
        #[serde(skip_serializing_if = "Option::is_none")]
        scale: Option<usize> = None, optional(points), "";
        /// `all` members of the card's set, some of them by number, or other sets
        #[serde(skip_serializing_if = "Vec::is_empty")]
        pdf: Vec<String> = Vec::new(), sets, "";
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
    /// Events are denser by a power of an observable, and carry its inverse as their weight.
    pub struct Bias {
        /// The name of a histogram
        observable: String = String::new(), plain(|text| parsed(&text.to_lowercase())), "";
        /// Its power
        power: f64 = 0.0, plain(power), "";
    }
}

impl Bias {
    /// Changes what `value` names, and leaves the rest.
    pub(super) fn set(bias: &mut Option<Self>, value: &Value) -> Checked<()> {
        const EXAMPLE: &str = "{observable: pt_1, power: 4}";
        if value.is_off() {
            *bias = None;
            return Ok(());
        }
        let bias = bias.get_or_insert_default();
        bias.set_all(value, EXAMPLE)?;
        let lacking = [("observable", bias.observable.is_empty()), ("power", bias.power == 0.0)];
        match lacking.iter().find(|(_, lacks)| *lacks) {
            Some((key, _)) => Err(format!("this lacks `{key}`: write {EXAMPLE}").into()),
            None => Ok(()),
        }
    }
}

fn power(text: &str) -> Checked<f64> {
    match positive(text)? {
        power @ ..=MAX_POWER => Ok(power),
        _ => Err(format!("the limit is {MAX_POWER}").into()),
    }
}
