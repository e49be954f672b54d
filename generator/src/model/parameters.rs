//! Reads `couplings.yaml`: the values behind the names in the other two files.

use std::collections::BTreeMap;

use serde::Deserialize;

/// The newest version of the format.
const VERSION: u32 = 1;

/// Couplings in units of g_s and masses in GeV, by their upper-case names.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Parameters {
    version: u32,
    couplings: BTreeMap<String, f64>,
    masses: BTreeMap<String, f64>,
}

impl Parameters {
    /// The built-in values, overridden by those in `text`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut all = Self::default();
        for text in [cfqcd_models::COUPLINGS, text] {
            // YAML forbids tabs as indentation, but editors insert them.
            let read: Option<Self> =
                serde_yaml::from_str(&text.replace('\t', "  ")).map_err(|e| e.to_string())?;
            let read = read.unwrap_or_default();
            if read.version > VERSION {
                return Err(format!("version {} needs a newer cfqcd", read.version));
            }
            let upper = |(name, value): (String, f64)| (name.to_uppercase(), value);
            all.couplings.extend(read.couplings.into_iter().map(upper));
            all.masses.extend(read.masses.into_iter().map(upper));
        }
        Ok(all)
    }

    pub fn coupling(&self, name: &str) -> Result<f64, String> {
        match self.couplings.get(&name.to_uppercase()) {
            Some(&value) if value.is_normal() => Ok(value),
            Some(value) => Err(format!("the coupling {name} cannot be {value}")),
            None => Err(format!(
                "unknown coupling {name:?}: use G2, GG2 or GG0, or define it in couplings.yaml"
            )),
        }
    }

    /// The value of a word in the mass or width column.
    pub fn mass(&self, word: &str) -> Result<f64, String> {
        let name = word.to_uppercase();
        let named = self.masses.get(&name).copied();
        match named.or((name == "ZERO").then_some(0.0)).or(word.parse().ok()) {
            Some(mass) if mass >= 0.0 && mass.is_finite() => Ok(mass),
            Some(mass) => Err(format!("a mass or width cannot be {mass}")),
            None => Err(format!(
                "unknown mass or width {word:?}: write ZERO or a number, \
                 or define it under `masses` in couplings.yaml"
            )),
        }
    }
}
