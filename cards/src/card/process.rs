//! The processes of a card and its labels, as text.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;

use super::value::{Checked, Value};

/// The most processes in a card.
const MAX_PROCESSES: usize = 100;

/// The processes as a card has them. Once the card is whole, all spellings of one have become the
/// same.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ProcessText(pub(super) Vec<String>);

impl ProcessText {
    pub(super) fn set(&mut self, value: &Value) -> Checked<()> {
        // A comma outside brackets is that of a decay chain.
        let texts = match value.text() {
            Ok(text) if !text.starts_with('[') => vec![text],
            _ => value.items()?,
        };
        if !(1..=MAX_PROCESSES).contains(&texts.len()) {
            return Err(format!("a list has 1 to {MAX_PROCESSES} processes").into());
        }
        self.0 = texts.iter().map(|text| text.split_whitespace().join(" ")).collect();
        Ok(())
    }

    /// Whether one particle comes in, once the card is whole.
    pub fn is_decay(&self) -> bool {
        self.0.first().is_some_and(|text| text.split(' ').nth(1) == Some(">"))
    }

    /// Whether it has only collisions without chains, s-channels and polarizations.
    pub(super) fn is_simple(&self) -> bool {
        let is_simple =
            |text: &String| !text.contains([',', '$', '{']) && text.matches(" > ").count() < 2;
        self.0.iter().all(is_simple) && !self.is_decay()
    }

    /// Each process, in the order of their ids.
    pub fn entries(&self) -> &[String] {
        &self.0
    }

    /// Whether `text` is meant as a process, be it a possible one or not.
    pub(super) fn is_meant(text: &str) -> bool {
        let is_short = text.matches('_').count() == 1
            && text.chars().all(|c| c.is_alphanumeric() || "_+-~".contains(c));
        text.contains(['>', '→']) || is_short
    }

    /// The number of its final legs, if it is one of partons.
    pub fn final_partons(&self) -> usize {
        self.to_string().split_whitespace().count().saturating_sub(3)
    }
}

impl fmt::Display for ProcessText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join(", "))
    }
}

impl serde::Serialize for ProcessText {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.len() {
            ..=1 => serializer.collect_str(self),
            _ => self.0.serialize(serializer),
        }
    }
}

/// Labels of one's own, in their order, since one may use those before it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Labels(pub(super) Vec<(String, String)>);

impl Labels {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds to the labels that are there.
    pub(super) fn set(&mut self, value: &Value) -> Checked<()> {
        if value.is_off() {
            self.0.clear();
            return Ok(());
        }
        value.each_entry("{q: u d u~ d~}", |name, members| {
            let members = match members {
                Value::List(items) => {
                    items.iter().map(Value::text).collect::<Checked<Vec<_>>>()?.join(" ")
                }
                _ => members.text()?.split_whitespace().join(" "),
            };
            self.0.push((name.trim().to_lowercase(), members));
            Ok(())
        })
    }
}

impl serde::Serialize for Labels {
    /// A stored card may sort its keys, so a label that uses another is written out.
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut spelled = BTreeMap::<&str, String>::new();
        for (name, members) in &self.0 {
            let members = members
                .split(' ')
                .map(|word| spelled.get(&*word.to_lowercase()).map_or(word, String::as_str))
                .join(" ");
            spelled.insert(name, members);
        }
        spelled.serialize(serializer)
    }
}
