//! Numbers that a card gives by name: masses, widths and parameters.

use std::collections::BTreeMap;

use cfqcd_formats::text::{self, excerpt};
use serde::Serialize;

use super::value::{Checked, Value};

/// Numbers by their lower-case names.
pub(super) type Named<T = f64> = BTreeMap<String, T>;

/// The width that a card gives a particle.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Width {
    /// That of its decays into two.
    Auto,
    /// So many GeV.
    #[serde(untagged)]
    Given(f64),
}

impl Width {
    /// `auto`, or what `number` reads.
    pub(super) fn read_with(text: &str, number: fn(&str) -> Checked<f64>) -> Checked<Self> {
        if text.eq_ignore_ascii_case("auto") {
            Ok(Self::Auto)
        } else {
            number(text).map(Self::Given)
        }
    }
}

/// The reader that adds to the named numbers that are there.
pub(super) fn named<T>(
    read: fn(&str) -> Checked<T>,
) -> impl Fn(&mut Named<T>, &Value) -> Checked<()> {
    move |all, value| {
        if value.is_off() {
            all.clear();
            return Ok(());
        }
        value.each_entry("t=172.5 or {t: 172.5}", |name, entry| {
            all.insert(
                name.trim().to_lowercase(),
                entry.text().and_then(read).map_err(|p| p.of(name))?,
            );
            Ok(())
        })
    }
}

pub(super) fn signed(text: &str) -> Checked<f64> {
    text::number(text)
        .filter(|number| number.is_finite())
        .ok_or_else(|| format!("{} is not a finite number", excerpt(text)).into())
}
