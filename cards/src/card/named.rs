//! Numbers that a card gives by name: masses, widths and parameters.

use std::collections::BTreeMap;

use cfqcd_formats::text::{self, excerpt};
use cfqcd_generator::Model;
use serde::{Serialize, Serializer};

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

/// Values of parameters in the order given. Their names keep their case, since a model may have both `Mh` and `MH`.
#[derive(Clone, Debug, PartialEq)]
pub struct Assignments<T = f64>(pub(super) Vec<(String, T)>);

impl<T: Copy> Assignments<T> {
    pub(super) const NONE: Self = Self(Vec::new());

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The reader that adds to those that are there.
    pub(super) fn reader(
        read: fn(&str) -> Checked<T>,
    ) -> impl Fn(&mut Self, &Value) -> Checked<()> {
        move |Self(all), value| {
            if value.is_off() {
                all.clear();
                return Ok(());
            }
            value.each_entry("GF=1.2e-5 or {GF: 1.2e-5}", |name, entry| {
                all.retain(|earlier| earlier.0 != name.trim());
                all.push((
                    name.trim().into(),
                    entry.text().and_then(read).map_err(|p| p.of(name))?,
                ));
                Ok(())
            })
        }
    }

    /// Keeps the last value of each parameter, sorted by name, which is in lower case unless that means another.
    pub(super) fn respell(&mut self, model: &Model) {
        let spelled = |(name, value): &(String, T)| {
            let (lower, own) = (name.to_lowercase(), model.parameter(name));
            (own.filter(|_| own != model.parameter(&lower)).map_or(lower, String::from), *value)
        };
        self.0 = self.0.iter().map(spelled).collect::<BTreeMap<_, _>>().into_iter().collect();
    }
}

impl<T: Serialize> Serialize for Assignments<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

pub(super) fn signed(text: &str) -> Checked<f64> {
    text::number(text)
        .filter(|number| number.is_finite())
        .ok_or_else(|| format!("{} is not a finite number", excerpt(text)).into())
}
