//! A card in the making, with what it lacks.

use std::fmt::Display;

use cfqcd_generator::Result;

use crate::card::{Card, Value};

pub(super) struct Translation<'a> {
    keys: Vec<(&'static str, Value)>,
    overrides: &'a [(&'a str, Value)],
    pub lacking: Vec<String>,
    pub notes: Vec<String>,
}

impl<'a> Translation<'a> {
    pub fn new(overrides: &'a [(&'a str, Value)]) -> Self {
        Self { keys: Vec::new(), overrides, lacking: Vec::new(), notes: Vec::new() }
    }

    pub fn set(&mut self, key: &'static str, value: impl Display) {
        self.set_value(key, Value::Text(value.to_string()));
    }

    /// Adds one entry to a key that takes a map.
    pub fn set_in(&mut self, key: &'static str, name: &str, value: impl Display) {
        self.set_value(key, Value::Map(vec![(name.into(), Value::Text(value.to_string()))]));
    }

    pub fn set_value(&mut self, key: &'static str, value: Value) {
        self.keys.push((key, value));
    }

    /// The last value that a flag gives a key.
    pub fn flag(&self, key: &str) -> Option<&Value> {
        self.overrides.iter().rfind(|(name, _)| *name == key).map(|(_, value)| value)
    }

    /// Reports a setting, unless a flag gives one of the `keys` that take its place.
    pub fn lack(&mut self, setting: impl Display, substitute: impl Display, keys: &[&str]) {
        let text = format!("{setting}: {substitute}");
        if keys.iter().all(|key| self.flag(key).is_none()) && !self.lacking.contains(&text) {
            self.lacking.push(text);
        }
    }

    /// The card so far, with the flags.
    pub fn card(&self) -> Result<Card> {
        Card::load(None, &self.keys())
    }

    /// Its keys.
    pub fn keys(&self) -> Vec<(&str, Value)> {
        let is_replaced =
            |key: &str| key == "energies" && self.flag("sqrt_s").or(self.flag(key)).is_some();
        self.keys
            .iter()
            .filter(|(key, _)| !is_replaced(key))
            .chain(self.overrides)
            .cloned()
            .collect()
    }
}
