//! What a stored checkpoint, adaptation or result was computed for.

use std::path::Path;

use cfqcd_runtime::{Flavor, Options};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Card, Error, PhaseSpace, Result};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Job {
    pub card: Card,
    /// Of d, u, s, c, b and t, whether the card or the model sets them.
    quark_masses: [f64; 6],
    pub phase_space: PhaseSpace,
}

impl Job {
    pub fn new(card: &Card, options: &Options, phase_space: PhaseSpace) -> Self {
        let quark_masses = Flavor::ALL.map(|flavor| options.mass(flavor));
        Self { card: card.clone(), quark_masses, phase_space }
    }

    /// The keys of the card and the other settings, but for those in `free`.
    pub fn settings(&self, free: &[&str]) -> serde_json::Map<String, Value> {
        let Ok(Value::Object(mut settings)) = serde_json::to_value(&self.card) else {
            unreachable!("a card is a map");
        };
        settings.insert("masses".into(), self.quark_masses.into());
        settings.insert("phase space".into(), serde_json::json!(self.phase_space));
        settings.retain(|key, _| !free.contains(&key.as_str()));
        settings
    }

    /// Refuses the file at `path`, made for `stored`, if any setting outside `free` differs.
    pub fn check(&self, stored: &Self, free: &[&str], path: &Path) -> Result<()> {
        let (mine, theirs) = (self.settings(free), stored.settings(free));
        let Some(key) =
            mine.keys().chain(theirs.keys()).find(|&key| mine.get(key) != theirs.get(key))
        else {
            return Ok(());
        };
        let [mine, theirs] =
            [&mine, &theirs].map(|settings| settings.get(key).unwrap_or(&Value::Null));
        Err(Error::Input(format!(
            "{} belongs to a different card: its {key} is {theirs}, not {mine}; use one card throughout",
            path.display()
        )))
    }
}
