//! The keys of a card. A new one needs an entry here, and its line in `docs/formats.md`.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::PathBuf;

use cfqcd_formats::text::excerpt;
use cfqcd_runtime::{Abelian, Flavor};
use serde::{Serialize, Serializer};

use super::cuts::Cuts;
use super::keys::{keys, optional, parsed, plain};
use super::numbers::{energy, fraction, positive_energy, whole};
use super::process::ProcessLine;
use super::scales::{AlphaS, Scale};
use super::value::{Checked, Value};

/// The newest card format that is read, and the one that is written.
const VERSION: u64 = 1;

keys! {
    /// The set-up of a run. It prints and serializes as a card that reads back the same.
    pub struct Card {
        /// The format of the card
        version: u64 = VERSION, plain(version), "";
        /// Such as "p p > j j j" or uu_uuggg
        #[serde(serialize_with = "as_text")]
        process: ProcessLine = ProcessLine::default(), plain(parsed), "--process PROCESS";
        /// The collision energy, such as 14000 or "14 TeV"
        sqrt_s: f64 = 0.0, plain(positive_energy), "--sqrt-s GEV";
        /// A PDF set by name, path or LHAPDF id; with `none` the partons collide at sqrt_s
        pdf: Option<String> = None, optional(parsed), "--pdf SET";
        /// The factorization and renormalization scale: a fixed one, or ht/2
        scale: Scale = Scale::HalfHt, plain(Scale::read), "--scale GEV";
        /// A fixed value, or "{mz: 0.118, loops: 2}" to run with the scale
        alpha_s: AlphaS = AlphaS::Fixed(0.118), AlphaS::set, "--alpha-s VALUE";
        /// Several cuts at once, such as "{pt_min: 20, eta_max: 2.5}"
        cuts: Cuts = Cuts::default(), Cuts::set, "--cuts CUTS";
        /// A quark mass in place of the model's, such as t=172.5; repeat for several
        #[serde(serialize_with = "by_name")]
        masses: BTreeMap<Flavor, f64> = BTreeMap::new(), masses, "--mass QUARK=GEV...";
        /// The most Abelian gluons in an amplitude: 0, 1 or all
        #[serde(serialize_with = "as_text")]
        abelian: Abelian = Abelian::All, plain(parsed), "--abelian K";
        /// The sum over colors and helicities: exact, sampled or auto
        sum: Sum = Sum::Auto, plain(Sum::read), "--sum HOW";
        /// The relative error to reach, such as 0.003 or 0.3%
        precision: f64 = 0.01, plain(fraction), "--precision ERROR";
        /// The seed of all random numbers; its flag is shared with the other commands
        seed: u64 = 1, plain(whole), "";
    }
    beside origin: Origin
}

/// Where the values of a card come from. Cards are equal whatever their origins.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub file: Option<PathBuf>,
    /// The keys that were given. The others have their defaults.
    pub given: Vec<&'static str>,
}

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// How colors and helicities are summed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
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

impl Sum {
    fn read(text: &str) -> Checked<Self> {
        match &*text.to_lowercase() {
            "exact" => Ok(Self::Exact),
            "sampled" => Ok(Self::Sampled),
            "auto" => Ok(Self::Auto),
            _ => Err(format!("expected exact, sampled or auto, not {}", excerpt(text)).into()),
        }
    }
}

fn version(text: &str) -> Checked<u64> {
    match whole(text)? {
        ..=VERSION => Ok(VERSION),
        _ => Err(format!(
            "the card has format {text}, and this cfqcd reads up to {VERSION}: upgrade cfqcd"
        )
        .into()),
    }
}

/// Adds to the masses that are there.
fn masses(masses: &mut BTreeMap<Flavor, f64>, value: &Value) -> Checked<()> {
    if value.is_off() {
        masses.clear();
        return Ok(());
    }
    value.each_entry("t=172.5 or {t: 172.5}", |quark, mass| {
        let flavor = parsed(quark)?;
        masses.insert(flavor, mass.text().and_then(energy).map_err(|p| p.of(quark))?);
        Ok(())
    })
}

fn as_text<S: Serializer>(value: &impl Display, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

fn by_name<S: Serializer>(
    values: &BTreeMap<impl Display, f64>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let named = values.iter().map(|(name, value)| (name.to_string(), value));
    named.collect::<BTreeMap<_, _>>().serialize(serializer)
}
