//! The scale and the strong coupling, as a card gives them. `beams/` evaluates them.

use std::fmt;

use cfqcd_formats::text::excerpt;
use serde::{Serialize, Serializer};

use super::keys::{Keys, keys, plain};
use super::numbers::{fraction, positive_energy, whole};
use super::value::{Checked, Value};

/// The factorization and renormalization scale.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Scale {
    /// This many GeV.
    Fixed(f64),
    /// Half the sum of the final transverse masses.
    HalfHt,
}

impl Scale {
    pub(super) fn read(text: &str) -> Checked<Self> {
        match &*text.to_lowercase().replace([' ', '_'], "") {
            "ht/2" => Ok(Self::HalfHt),
            word if word.starts_with(char::is_alphabetic) => {
                Err(format!("expected GeV or ht/2, not {}", excerpt(text)).into())
            }
            _ => positive_energy(text).map(Self::Fixed),
        }
    }
}

impl fmt::Display for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(scale) => write!(f, "{scale} GeV"),
            Self::HalfHt => f.write_str("ht/2"),
        }
    }
}

impl Serialize for Scale {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Fixed(scale) => scale.serialize(serializer),
            Self::HalfHt => serializer.collect_str(self),
        }
    }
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

keys! {
    /// What has been given of a running coupling.
    struct Running {
        /// The value at the Z mass
        mz: Option<f64> = None, plain(|text| fraction(text).map(Some)), "";
        /// The terms kept in the β function
        loops: usize = 2, plain(loops), "";
    }
}

impl AlphaS {
    pub(crate) const MAX_LOOPS: usize = 3;

    /// A running coupling keeps what `value` does not name.
    pub(super) fn set(&mut self, value: &Value) -> Checked<()> {
        const EXAMPLE: &str = "{mz: 0.118, loops: 2}";
        if !value.has_entries() {
            *self = Self::Fixed(fraction(value.text()?)?);
            return Ok(());
        }
        let mut running = match *self {
            Self::Fixed(_) => Running::default(),
            Self::Running { mz, loops } => Running { mz: Some(mz), loops },
        };
        running.set_all(value, EXAMPLE)?;
        match running.mz {
            Some(mz) => *self = Self::Running { mz, loops: running.loops },
            None => return Err(format!("this lacks `mz`: write {EXAMPLE}").into()),
        }
        Ok(())
    }
}

fn loops(text: &str) -> Checked<usize> {
    match whole(text)? as usize {
        loops @ 1..=AlphaS::MAX_LOOPS => Ok(loops),
        _ => Err(format!("expected 1, 2 or 3, not {}", excerpt(text)).into()),
    }
}

impl fmt::Display for AlphaS {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(value) => write!(f, "{value}, fixed"),
            Self::Running { mz, loops } => write!(f, "{mz} at the Z mass, {loops}-loop running"),
        }
    }
}
