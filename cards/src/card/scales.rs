//! The scales and the strong coupling, as a card gives them. `beams/` evaluates them.

use std::fmt;

use cfqcd_formats::text::excerpt;
use serde::{Serialize, Serializer};

use super::keys::{Keys, keys, plain};
use super::numbers::{fraction, positive, positive_energy, whole};
use super::value::{Checked, Value};

/// One scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// This many GeV.
    Fixed(f64),
    /// This multiple of the sum of the final transverse masses.
    Ht(f64),
    /// This multiple of the partonic energy.
    Shat(f64),
    /// This multiple of what a k_T clustering along the diagrams gives.
    Clustered(f64),
}

impl Scale {
    /// Reads an energy, or a product such as `ht/2`, `0.5*shat` or `3 ht / 4`.
    fn read(text: &str) -> Checked<Self> {
        let plain = text.to_lowercase().replace('_', "").replace(['×', '·'], "*");
        let plain = plain.replace("sqrt(shat)", "shat");
        let bases = [
            ("shat", Self::Shat as fn(f64) -> Self),
            ("ht", Self::Ht),
            ("clustered", Self::Clustered),
        ];
        let found = bases.iter().find_map(|(name, base)| Some((plain.split_once(name)?, base)));
        let refuse = || {
            format!(
                "expected GeV, or a multiple of ht, shat or clustered such as ht/2, not {}",
                excerpt(text)
            )
        };
        let Some(((before, after), base)) = found else {
            return match plain.starts_with(char::is_alphabetic) {
                true => Err(refuse().into()),
                false => positive_energy(text).map(Self::Fixed),
            };
        };
        let before = match before.trim() {
            "" => "1",
            factor => factor.strip_suffix('*').unwrap_or(factor),
        };
        let product = format!("{before}{after}");
        let term = |term: &str| {
            let numbers = term.split('/').map(|number| positive(number.trim()).ok());
            numbers.reduce(|quotient, next| Some(quotient? / next?))?
        };
        let is_joined = after.trim().is_empty() || after.trim_start().starts_with(['*', '/']);
        match product.split('*').map(term).product::<Option<f64>>() {
            Some(factor) if is_joined && (1e-6..=1e6).contains(&factor) => Ok(base(factor)),
            _ => Err(refuse().into()),
        }
    }
}

impl fmt::Display for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, factor) = match *self {
            Self::Fixed(scale) => return write!(f, "{scale} GeV"),
            Self::Ht(factor) => ("ht", factor),
            Self::Shat(factor) => ("shat", factor),
            Self::Clustered(factor) => ("clustered", factor),
        };
        match factor.recip().round() {
            _ if factor == 1.0 => f.write_str(name),
            divisor if divisor.recip() == factor => write!(f, "{name}/{divisor}"),
            _ => write!(f, "{factor}*{name}"),
        }
    }
}

impl Serialize for Scale {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Fixed(scale) => scale.serialize(serializer),
            _ => serializer.collect_str(self),
        }
    }
}

keys! {
    /// The two scales. They are written as one if they are equal.
    #[derive(Copy)]
    pub struct Scales {
        /// The renormalization scale
        mu_r: Scale = Scale::Ht(0.5), plain(Scale::read), "";
        /// The factorization scale
        mu_f: Scale = Scale::Ht(0.5), plain(Scale::read), "";
    }
}

impl Scales {
    /// A map keeps the scale that it does not name.
    pub(super) fn set(&mut self, value: &Value) -> Checked<()> {
        if value.has_entries() {
            return self.set_all(value, "{mu_r: ht/4, mu_f: 91.188}");
        }
        self.mu_r = Scale::read(value.text()?)?;
        self.mu_f = self.mu_r;
        Ok(())
    }

    pub(super) fn shortest<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.mu_r == self.mu_f {
            true => self.mu_r.serialize(serializer),
            false => self.serialize(serializer),
        }
    }

    /// How many of the two come from a clustering.
    pub fn clustered(&self) -> usize {
        [self.mu_r, self.mu_f].iter().filter(|it| matches!(it, Scale::Clustered(_))).count()
    }

    /// Whether a card of format 1 can have these.
    pub(super) fn are_first(&self) -> bool {
        self.mu_r == self.mu_f && matches!(self.mu_r, Scale::Fixed(_) | Scale::Ht(0.5))
    }
}

impl fmt::Display for Scales {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.mu_r == self.mu_f {
            true => self.mu_r.fmt(f),
            false => write!(f, "μ_R = {}, μ_F = {}", self.mu_r, self.mu_f),
        }
    }
}

/// α_s as a function of the scale.
#[derive(Clone, Copy, Debug, PartialEq)]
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
    /// That of the PDF set.
    Pdf,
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
    /// A running coupling keeps what `value` does not name.
    pub(super) fn set(&mut self, value: &Value) -> Checked<()> {
        const EXAMPLE: &str = "{mz: 0.118, loops: 2}";
        if !value.has_entries() {
            *self = match value.text()? {
                word if word.eq_ignore_ascii_case("pdf") => Self::Pdf,
                number => Self::Fixed(fraction(number)?),
            };
            return Ok(());
        }
        let mut running = match *self {
            Self::Running { mz, loops } => Running { mz: Some(mz), loops },
            _ => Running::default(),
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
    match whole(text)? {
        loops @ 1..=3 => Ok(loops as usize),
        _ => Err(format!("expected 1, 2 or 3, not {}", excerpt(text)).into()),
    }
}

impl Serialize for AlphaS {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Fixed(value) => value.serialize(serializer),
            Self::Running { mz, loops } => Running { mz: Some(mz), loops }.serialize(serializer),
            Self::Pdf => "pdf".serialize(serializer),
        }
    }
}

impl fmt::Display for AlphaS {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(value) => write!(f, "{value}, fixed"),
            Self::Running { mz, loops } => write!(f, "{mz} at the Z mass, {loops}-loop running"),
            Self::Pdf => f.write_str("that of the PDF"),
        }
    }
}
