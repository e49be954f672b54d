//! The cuts of a card. `phase_space/acceptance.rs` applies them.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::fmt;

use cfqcd_formats::text::excerpt;
use itertools::Itertools;

use super::keys::{Key, Keys, is_zero, keys, optional, or_zero, plain};
use super::numbers::{energy, number, positive, switch};
use super::value::{Checked, Value};

keys! {
    /// The cuts. Jets are the massless final partons. A lower bound of 0 is off.
    pub struct Cuts {
        /// The least transverse momentum of a jet
        pt_min: f64 = 0.0, or_zero(energy), "--pt-min GEV";
        /// The largest |η| of a jet, or `none`
        #[serde(skip_serializing_if = "Option::is_none")]
        eta_max: Option<f64> = None, optional(positive), "--eta-max ETA";
        /// The least min(pT_j, pT_k)·ΔR_jk of two jets
        kt_min: f64 = 0.0, or_zero(energy), "--kt-min GEV";
        /// The least ΔR of two jets
        dr_min: f64 = 0.0, or_zero(number), "--dr-min DR";
        /// The least sum of the transverse momenta of the jets
        #[serde(skip_serializing_if = "is_zero")]
        ht_min: f64 = 0.0, or_zero(energy), "--ht-min GEV";
        /// The largest sum of the transverse momenta of the jets, or `none`
        #[serde(skip_serializing_if = "Option::is_none")]
        ht_max: Option<f64> = None, optional(energy), "--ht-max GEV";
        /// The least transverse momentum of the neutrinos together
        #[serde(skip_serializing_if = "is_zero")]
        met_min: f64 = 0.0, or_zero(energy), "--met-min GEV";
        /// The least mass of all charged leptons and neutrinos together
        #[serde(skip_serializing_if = "is_zero")]
        leptons_m_min: f64 = 0.0, or_zero(energy), "--leptons-m-min GEV";
        /// The largest mass of those, or `none`
        #[serde(skip_serializing_if = "Option::is_none")]
        leptons_m_max: Option<f64> = None, optional(energy), "--leptons-m-max GEV";
    }
    beside #[serde(flatten)] selected: BTreeMap<String, Bounds>
}

keys! {
    /// The cuts on what one selector names, or on each pair that two do.
    #[derive(Copy)]
    pub struct Bounds {
        /// The least transverse momentum of one, or of the sum of a pair
        #[serde(skip_serializing_if = "is_zero")]
        pt_min: f64 = 0.0, or_zero(energy), "";
        /// The largest one
        #[serde(skip_serializing_if = "Option::is_none")]
        pt_max: Option<f64> = None, optional(energy), "";
        /// The largest |η| of one
        #[serde(skip_serializing_if = "Option::is_none")]
        eta_max: Option<f64> = None, optional(positive), "";
        /// The largest |y| of one
        #[serde(skip_serializing_if = "Option::is_none")]
        y_max: Option<f64> = None, optional(positive), "";
        /// The least mass of a pair
        #[serde(skip_serializing_if = "is_zero")]
        m_min: f64 = 0.0, or_zero(energy), "";
        /// The largest one
        #[serde(skip_serializing_if = "Option::is_none")]
        m_max: Option<f64> = None, optional(energy), "";
        /// The least ΔR of a pair, in rapidity and azimuth
        #[serde(skip_serializing_if = "is_zero")]
        dr_min: f64 = 0.0, or_zero(number), "";
        /// The least difference of their rapidities
        #[serde(skip_serializing_if = "is_zero")]
        dy_min: f64 = 0.0, or_zero(number), "";
        /// Whether their rapidities must have opposite signs
        #[serde(skip_serializing_if = "is_zero")]
        opposite: bool = false, plain(switch), "";
        /// The cone around a photon
        #[serde(skip_serializing_if = "Option::is_none")]
        isolation: Option<Isolation> = None, Isolation::set, "";
    }
}

keys! {
    /// Frixione's cone: within each ΔR ≤ r of a photon, the jets have at most its p_T times
    /// ε ((1 − cos ΔR)/(1 − cos r))ⁿ.
    #[derive(Copy)]
    pub struct Isolation {
        /// The radius
        r: f64 = 0.4, plain(radius), "";
        /// The power
        n: f64 = 1.0, plain(positive), "";
        /// The share of the photon's p_T at the edge
        epsilon: f64 = 1.0, plain(number), "";
        /// Whether charged leptons and other photons are held to the same, in a sum of their own
        #[serde(skip_serializing_if = "is_zero")]
        electromagnetic: bool = false, plain(switch), "";
    }
}

/// The cuts that act on the products of a decay chain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CutDecays {
    /// All.
    #[default]
    All,
    /// Those on H_T and on the missing p_T.
    Sums,
    /// None.
    None,
}

impl CutDecays {
    pub(super) fn read(text: &str) -> Checked<Self> {
        match switch(text) {
            Ok(is_on) => Ok(if is_on { Self::All } else { Self::None }),
            Err(_) if text.eq_ignore_ascii_case("sums") => Ok(Self::Sums),
            Err(_) => Err(format!("expected true, false or sums, not {}", excerpt(text)).into()),
        }
    }
}

impl serde::Serialize for CutDecays {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Sums => serializer.serialize_str("sums"),
            _ => serializer.serialize_bool(*self == Self::All),
        }
    }
}

impl Isolation {
    fn set(isolation: &mut Option<Self>, value: &Value) -> Checked<()> {
        Self::set_optional(isolation, value, "{r: 0.4, n: 1, epsilon: 1}")
    }
}

fn radius(text: &str) -> Checked<f64> {
    match positive(text)? {
        radius @ ..=PI => Ok(radius),
        _ => Err("the limit is π".to_owned().into()),
    }
}

/// The keys that one selector takes, and those that two take.
const TAKEN: [&[&str]; 2] = [
    &["pt_min", "pt_max", "eta_max", "y_max"],
    &["m_min", "m_max", "pt_min", "pt_max", "dr_min", "dy_min", "opposite"],
];

impl Cuts {
    /// Changes the cuts that `value` names, and leaves the others.
    pub(super) fn set(&mut self, value: &Value) -> Checked<()> {
        if value.is_off() {
            *self = Self::default();
            return Ok(());
        }
        value.each_entry("{pt_min: 20, lepton: {eta_max: 2.5}}", |name, value| {
            match Key::find(Self::KEYS, name) {
                Ok(key) => self.set_key(key, value),
                Err(_) if value.has_entries() || self.selected.contains_key(&selectors(name)) => {
                    self.select(selectors(name), value).map_err(|problem| problem.of(name))
                }
                Err(unknown) => Err(unknown),
            }
        })
    }

    fn select(&mut self, name: String, value: &Value) -> Checked<()> {
        let mut bounds =
            self.selected.remove(&name).filter(|_| !value.is_off()).unwrap_or_default();
        let Some(taken) = TAKEN.get(name.split(' ').count() - 1) else {
            return Err("a cut has one selector, such as `lepton`, or two, such as `e+ e-`"
                .to_owned()
                .into());
        };
        if !value.is_off() {
            value.each_entry("{pt_min: 20}", |written, value| {
                match Key::find(Bounds::KEYS, written)? {
                    key if taken.contains(&key.name) => bounds.set_key(key, value),
                    key if key.name == "isolation" => match &*name {
                        "photon" => bounds.set_key(key, value),
                        _ => Err("only `photon` takes an isolation".to_owned().into()),
                    },
                    _ => {
                        let what = if name.contains(' ') { "a pair" } else { "one selector" };
                        Err(format!("{what} takes {}, not {}", taken.join(", "), excerpt(written))
                            .into())
                    }
                }
            })?;
        }
        if bounds != Bounds::default() {
            self.selected.insert(name, bounds);
        }
        Ok(())
    }

    /// The key of each cut without a selector that is on, and its value.
    pub fn plain(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let values = serde_json::json!(self);
        let cuts =
            Self::KEYS.iter().filter_map(move |key| Some((key.name, values[key.name].as_f64()?)));
        cuts.filter(|&(name, value)| value > 0.0 || name.ends_with("max"))
    }
}

fn selectors(name: &str) -> String {
    name.to_lowercase().replace(['−', '–'], "-").split_whitespace().join(" ")
}

impl fmt::Display for Cuts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let selected = self.selected.iter().map(|(name, bounds)| {
            format!("{name}: {}", spelled(Bounds::KEYS, &serde_json::json!(bounds)))
        });
        let cuts =
            self.plain().map(|(key, value)| format!("{key}: {value}")).chain(selected).join(", ");
        f.write_str(if cuts.is_empty() { "none" } else { &cuts })
    }
}

/// The values of some keys, as a flag would give them.
fn spelled(keys: &[Key], values: &serde_json::Value) -> String {
    let entries = keys.iter().filter_map(|key| {
        let value = match values.get(key.name)? {
            cone if cone.is_object() => spelled(Isolation::KEYS, cone),
            other => other.as_f64().map_or(other.to_string(), |number| number.to_string()),
        };
        Some(format!("{}: {value}", key.name))
    });
    format!("{{{}}}", entries.format(", "))
}
