//! A card from a file, from overrides, or from inside a stored file.

use std::fmt;
use std::path::Path;

use cfqcd_formats::text::{self, Lines};
use cfqcd_generator::{Error, Result};
use cfqcd_models::Model;
use serde::{Deserialize, Deserializer};

use super::cuts::Cuts;
use super::fields::Card;
use super::keys::{Key, Keys};
use super::process::ProcessText;
use super::value::{self, Checked, Document, Value, normalized, twice};
use super::version;

/// The largest card, in bytes.
const MAX_BYTES: u64 = 64 << 10;

impl Card {
    /// Reads the card at `source`, and then applies `overrides` in their order. In place of a file
    /// `source` may be a process, or nothing.
    pub fn load(source: Option<&Path>, overrides: &[(&str, Value)]) -> Result<Self> {
        let mut card = Self::default();
        let mut overrides = overrides.to_vec();
        match source.map(|path| (path, as_process(path))) {
            Some((path, None)) => card.read_file(path)?,
            Some(_) if overrides.iter().any(|(key, _)| normalized(key) == "process") => {
                return Err(Error::Input(twice("process").cause));
            }
            Some((_, Some(process))) => overrides.push(("process", process.into())),
            None => {}
        }
        let set = overrides.iter().try_for_each(|(key, value)| card.set(key, value));
        set.map_err(|problem| Error::Input(problem.cause))?;
        card.check_process().map_err(|error| match source.and_then(as_process) {
            // A mistyped file can look like the short name of a process.
            Some(text) if !text.contains(['>', '→']) => {
                Error::Input(format!("{text}: No such file, and as a {error}"))
            }
            _ => error,
        })?;
        card.check_whole().map_err(|problem| match &card.origin.file {
            Some(path) => Error::Input(format!("{}: {}", path.display(), problem.cause)),
            None => Error::Input(problem.cause),
        })?;
        Ok(card)
    }

    /// One that has only some keys, and is not checked. It serves for its model.
    pub fn unchecked(overrides: &[(&str, Value)]) -> Result<Self> {
        let mut card = Self::default();
        let set = overrides.iter().try_for_each(|(key, value)| card.set(key, value));
        set.map(|()| card).map_err(|problem| Error::Input(problem.cause))
    }

    /// The keys at the top of a card. A cut may also stand there, outside `cuts`.
    pub fn keys() -> Vec<Key> {
        let after_cuts =
            Self::KEYS.iter().position(|key| key.name == "cuts").map_or(0, |at| at + 1);
        [&Self::KEYS[..after_cuts], Cuts::KEYS, &Self::KEYS[after_cuts..]].concat()
    }

    fn set(&mut self, name: &str, value: &Value) -> Checked<()> {
        let key = Key::find(&Self::keys(), name)?;
        self.origin.given.push(key.name);
        match Cuts::KEYS.iter().any(|cut| cut.name == key.name) {
            true => self.cuts.set_key(key, value),
            false => self.set_key(key, value),
        }
    }

    /// Sets the keys of a whole card, each of which may come once.
    fn set_each(&mut self, card: &Value) -> Checked<()> {
        if card.is_off() {
            return Ok(());
        } else if !matches!(card, Value::Map(_)) {
            return Err("a card has one `key: value` on each line".to_owned().into());
        }
        let mut seen = Vec::new();
        card.each_entry("", |name, value| {
            let key = Key::find(&Self::keys(), name)?.name;
            let cuts = match (key, value) {
                // An empty `cuts:` leaves alone the cuts that stand by themselves.
                ("cuts", _) if *value == "".into() => return Ok(()),
                ("cuts", Value::Map(cuts)) => &cuts[..],
                _ => &[],
            };
            let names: Vec<_> = cuts.iter().map(|(cut, _)| normalized(cut)).collect();
            let names = [vec![key.to_owned()], names].concat();
            if let Some(name) = names.iter().find(|name| seen.contains(*name)) {
                return Err(twice(name));
            }
            seen.extend(names);
            self.set(name, value)
        })
    }

    fn read(&mut self, text: &str, name: &Path) -> Result<()> {
        let document = Document::new(text);
        let is_process = |line: &str| {
            line.trim_start_matches([' ', '{', '"', '\'']).to_lowercase().starts_with("process")
        };
        self.origin.process_line = text.lines().position(is_process).map(|line| line + 1);
        let set = |value| {
            self.set_each(&value).map_err(|p| (document.line_of(&p), p.cause))?;
            self.origin.from_file = self.origin.given.len();
            Ok(())
        };
        document.value().and_then(set).map_err(|(line, cause)| {
            let line = line.map(|line| format!(":{line}")).unwrap_or_default();
            Error::Input(format!("{}{line}: {cause}", name.display()))
        })
    }

    fn read_file(&mut self, path: &Path) -> Result<()> {
        self.read(&text::read(path, MAX_BYTES)?, path)?;
        self.origin.file = Some(path.into());
        // A relative path is taken from the card's folder, if the working folder lacks it.
        let sets = self
            .variations
            .pdf
            .iter_mut()
            .filter(|set| *set != "all" && set.parse::<u32>().is_err());
        for name in
            [&mut self.pdf, &mut self.model, &mut self.param_card].into_iter().flatten().chain(sets)
        {
            let beside = path.with_file_name(&name);
            let exists =
                |path: &Path| path.exists() || Model::locate(path).is_some_and(|it| it.1.is_some());
            if !exists(Path::new(name)) && exists(&beside) {
                *name = beside.to_string_lossy().into();
            }
        }
        Ok(())
    }

    /// Respells the process, or says where it is wrong.
    fn check_process(&mut self) -> Result<()> {
        self.respell().map_err(|error| match error {
            Error::Process(cause) => {
                let is_overridden = self.origin.given[self.origin.from_file..].contains(&"process");
                let name = self.origin.file.as_deref().unwrap_or(Path::new("card")).display();
                let line = self.origin.process_line.filter(|_| !is_overridden);
                Error::Input(format!(
                    "{}process: {cause}",
                    line.map_or(String::new(), |line| format!("{name}:{line}: "))
                ))
            }
            other => other,
        })
    }

    /// Makes `sqrt_s` and `energies` agree. A flag for one replaces the other of the file.
    fn settle_energy(&mut self) -> Checked<()> {
        let Some([first, second]) = self.energies else {
            return Ok(());
        };
        let (sqrt_s, given) = (2.0 * (first * second).sqrt(), &self.origin.given);
        let [is_sum_later, are_beams_later] =
            ["sqrt_s", "energies"].map(|key| given[self.origin.from_file..].contains(&key));
        if !given.contains(&"sqrt_s")
            || (self.sqrt_s / sqrt_s - 1.0).abs() < 1e-9
            || (are_beams_later && !is_sum_later)
        {
            self.sqrt_s = sqrt_s;
            self.origin.given.push("sqrt_s");
            self.energies.take_if(|_| first == second);
        } else if is_sum_later && !are_beams_later {
            self.energies = None;
        } else {
            return Err(format!(
                "`energies` give sqrt_s = {sqrt_s} GeV, not {}: keep one of the two",
                self.sqrt_s
            )
            .into());
        }
        Ok(())
    }

    /// Matching implies the clustered scale.
    fn settle_scale(&mut self) -> Checked<()> {
        if self.matching.is_some() && !self.origin.given.contains(&"scale") {
            self.set("scale", &"clustered".into())?;
        }
        if self.matching.is_some() && self.scale.clustered() < 2 {
            return Err(format!(
                "matching needs the clustered scale, not {}: leave `scale` out, or make both multiples of `clustered`",
                self.scale
            )
            .into());
        }
        Ok(())
    }

    /// Refuses a card that lacks a key which has no default.
    fn check_whole(&mut self) -> Checked<()> {
        self.settle_energy()?;
        self.settle_scale()?;
        self.version = version::oldest(self);
        for (key, example) in [("process", "p p > j j"), ("sqrt_s", "14 TeV")] {
            if !self.origin.given.contains(&key) {
                let flag = key.replace('_', "-");
                let remedy = format!("put `{key}: {example}` in the card, or give --{flag}");
                return Err(format!("`{key}` is missing: {remedy}").into());
            }
        }
        let (listed, bias) = (self.process.0.len(), self.bias.as_ref());
        match bias.map_or(0, |bias| bias.processes.len()) {
            factors if factors == 0 || factors == listed => Ok(()),
            factors => Err(format!(
                "bias: processes has {factors} factors, and the card lists {listed}: give one for each"
            )
            .into()),
        }
    }
}

/// The process that stands where a card's file was expected. A file of that name comes first.
pub(crate) fn as_process(path: &Path) -> Option<&str> {
    path.to_str().filter(|text| (path.is_dir() || !path.exists()) && ProcessText::is_meant(text))
}

impl std::str::FromStr for Card {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = Path::new("card");
        let lines = Lines::new(std::io::Cursor::new(text.to_owned()), name)?;
        let mut card = Self::default();
        card.read(&lines.into_text(MAX_BYTES)?, name)?;
        // The card in a stored file has been respelled, and the files of its model may be gone.
        if card.model_folder().is_none() && card.param_card.is_none() {
            card.check_process()?;
        }
        card.check_whole().map_err(|problem| Error::Input(problem.cause))?;
        Ok(card)
    }
}

impl fmt::Display for Card {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_yaml::to_string(self).map_err(|_| fmt::Error)?)
    }
}

impl<'de> Deserialize<'de> for Card {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut card = Self::default();
        let set = card.set_each(&value::deserialize(deserializer)?);
        set.and_then(|()| card.check_whole()).map_err(|p| serde::de::Error::custom(p.cause))?;
        Ok(card)
    }
}
