//! The run card: what to compute, and how.

mod draft;
mod values;
mod yaml;

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use cfqcd_formats::text;
use cfqcd_generator::{Error, Result};
use cfqcd_runtime::{Abelian, Flavor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use draft::Draft;

/// The newest card format that is read, and the one that is written.
const VERSION: u64 = 1;

/// The largest card, in bytes.
const MAX_BYTES: u64 = 64 << 10;

/// The set-up of a run. It prints and serializes as a card that reads back the same.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Card {
    /// The process, in the spelling `u u~ > g g` or `p p > j j`.
    pub process: String,
    /// The collision energy, in GeV.
    pub sqrt_s: f64,
    /// The PDF set, by name or path. Without one the partons collide at `sqrt_s`.
    pub pdf: Option<String>,
    /// The factorization and renormalization scale.
    pub scale: Scale,
    /// The strong coupling.
    pub alpha_s: AlphaS,
    /// The cuts on massless final partons.
    pub cuts: Cuts,
    /// The quark masses that replace the model's, in GeV.
    pub masses: BTreeMap<Flavor, f64>,
    /// The most Abelian gluons in an amplitude.
    pub abelian: Abelian,
    /// How colors and helicities are summed.
    pub sum: Sum,
    /// The relative error at which integration stops.
    pub precision: f64,
    /// The seed of all random numbers.
    pub seed: u64,
}

/// The factorization and renormalization scale.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Scale {
    /// This many GeV.
    Fixed(f64),
    /// Half the sum of the final transverse masses.
    HalfHt,
}

/// α_s as a function of the scale.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum AlphaS {
    /// The same at every scale.
    Fixed(f64),
    /// Running with five flavors at every scale.
    Running {
        /// The value at the Z mass.
        mz: f64,
        /// The terms kept in the β function: 1, 2 or 3.
        loops: usize,
    },
}

impl AlphaS {
    pub(crate) const MAX_LOOPS: usize = 3;
}

/// Cuts on massless final partons. A lower bound of 0 is off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cuts {
    /// The least transverse momentum, in GeV.
    pub pt_min: f64,
    /// The largest |η|.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub eta_max: Option<f64>,
    /// The least min(pT_j, pT_k)·ΔR_jk of any pair, in GeV.
    pub kt_min: f64,
    /// The least ΔR of any pair.
    pub dr_min: f64,
}

/// How colors and helicities are summed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Sum {
    /// All of them at each point.
    Exact,
    /// By Monte Carlo.
    Sampled,
    /// Whichever reaches the precision sooner.
    Auto,
}

impl Card {
    /// Reads the card at `path`, if there is one, and applies `overrides`.
    ///
    /// An override is a key and its value as a card would spell it: `("sqrt_s", "14 TeV")`,
    /// `("pt_min", "30")`, `("alpha_s", "{mz: 0.118, loops: 2}")`, `("masses", "t=172.5")`.
    pub fn load(path: Option<&Path>, overrides: &[(&str, &str)]) -> Result<Self> {
        let mut draft = Draft::default();
        if let Some(path) = path {
            yaml::read(&text::read(path, MAX_BYTES)?, &mut draft).map_err(|e| e.in_file(path))?;
            draft.find_pdf_beside(path);
        }
        for (key, value) in overrides {
            yaml::set(key, value, &mut draft).map_err(Error::Input)?;
        }
        draft.finish().map_err(|problem| match path {
            Some(path) => Error::Input(format!("{}: {problem}", path.display())),
            None => Error::Input(problem),
        })
    }

    /// The number of final partons that are massless in the built-in model with the card's masses.
    pub(crate) fn jets(&self) -> usize {
        let is_massless = |name: &&str| match name.trim_end_matches('~').parse() {
            Ok(quark) => self.masses.get(&quark).map_or(quark != Flavor::Top, |&m| m == 0.0),
            Err(_) => true,
        };
        self.process.split(' ').skip(3).filter(is_massless).count()
    }

    /// The first entry in which two cards differ, as each of them spells it.
    pub(crate) fn difference(&self, other: &Self) -> Option<(String, String)> {
        let entries = |card| match serde_json::to_value(card) {
            Ok(serde_json::Value::Object(entries)) => entries,
            _ => Default::default(),
        };
        let mut pairs = entries(self).into_iter().zip(entries(other));
        let ((key, ours), (_, theirs)) = pairs.find(|(ours, theirs)| ours != theirs)?;
        Some((format!("{key}: {ours}"), format!("{key}: {theirs}")))
    }
}

impl std::str::FromStr for Card {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = Path::new("card");
        let bytes = std::io::Cursor::new(text.to_owned());
        let text = text::Lines::new(bytes, name)?.into_text(MAX_BYTES)?;
        let mut draft = Draft::default();
        yaml::read(&text, &mut draft).map_err(|error| error.in_file(name))?;
        draft.finish().map_err(Error::Input)
    }
}

impl fmt::Display for Card {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_yaml::to_string(self).map_err(|_| fmt::Error)?)
    }
}

impl Serialize for Card {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let masses = self.masses.iter();
        let masses: BTreeMap<_, _> = masses.map(|(quark, m)| (quark.to_string(), m)).collect();
        let mut card = serializer.serialize_map(None)?;
        card.serialize_entry("version", &VERSION)?;
        card.serialize_entry("process", &self.process)?;
        card.serialize_entry("sqrt_s", &self.sqrt_s)?;
        card.serialize_entry("pdf", &self.pdf)?;
        match self.scale {
            Scale::Fixed(scale) => card.serialize_entry("scale", &scale)?,
            Scale::HalfHt => card.serialize_entry("scale", "ht/2")?,
        }
        card.serialize_entry("alpha_s", &self.alpha_s)?;
        card.serialize_entry("cuts", &self.cuts)?;
        card.serialize_entry("masses", &masses)?;
        card.serialize_entry("abelian", &self.abelian.to_string())?;
        card.serialize_entry("sum", &self.sum)?;
        card.serialize_entry("precision", &self.precision)?;
        card.serialize_entry("seed", &self.seed)?;
        card.end()
    }
}

impl<'de> Deserialize<'de> for Card {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut draft = Draft::default();
        yaml::deserialize(deserializer, &mut draft)?;
        draft.finish().map_err(serde::de::Error::custom)
    }
}
