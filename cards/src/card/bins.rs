//! The bins that a card sets for a histogram.

use std::collections::BTreeMap;

use cfqcd_formats::text::{self, excerpt};

use super::keys::{Keys, keys, optional, plain};
use super::numbers::{energy, whole};
use super::value::{Checked, Value};

/// The most bins in a histogram.
const MAX_BINS: usize = 1000;

keys! {
    /// Bins of equal width. An end that is left out stays where it is by default.
    #[derive(Copy)]
    pub struct Bins {
        /// The lowest edge
        #[serde(skip_serializing_if = "Option::is_none")]
        min: Option<f64> = None, optional(edge), "";
        /// The highest edge
        #[serde(skip_serializing_if = "Option::is_none")]
        max: Option<f64> = None, optional(edge), "";
        /// The number of bins
        bins: usize = 20, plain(count), "";
    }
}

/// Adds to the histograms that have their bins.
pub(super) fn set(all: &mut BTreeMap<String, Bins>, value: &Value) -> Checked<()> {
    const EXAMPLE: &str = "{pt_1: {min: 0, max: 500, bins: 50}}";
    if value.is_off() {
        all.clear();
        return Ok(());
    }
    value.each_entry(EXAMPLE, |name, value| {
        let bins = all.entry(name.trim().to_lowercase()).or_default();
        bins.set_all(value, EXAMPLE).map_err(|problem| problem.of(name))
    })
}

fn edge(text: &str) -> Checked<f64> {
    text::number(text).filter(|edge| edge.is_finite()).map_or_else(|| energy(text), Ok)
}

fn count(text: &str) -> Checked<usize> {
    match whole(text)? as usize {
        bins @ 1..=MAX_BINS => Ok(bins),
        _ => Err(format!("expected 1 to {MAX_BINS} bins, not {}", excerpt(text)).into()),
    }
}
