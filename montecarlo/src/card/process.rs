//! The process of a card and its labels, as text.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;

use super::value::{Checked, Value};

/// A process as a card has it. Once the card is whole, all its spellings have become one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ProcessText(pub(super) String);

impl ProcessText {
    pub(super) fn read(text: &str) -> Checked<Self> {
        Ok(Self(text.split_whitespace().join(" ")))
    }

    /// Whether `text` is meant as a process, be it a possible one or not.
    pub(super) fn is_meant(text: &str) -> bool {
        let is_short = text.matches('_').count() == 1
            && text.chars().all(|c| c.is_alphanumeric() || "_+-~".contains(c));
        text.contains(['>', '→']) || is_short
    }

    /// The number of its final legs, if it is one of partons.
    pub(crate) fn final_partons(&self) -> usize {
        self.0.split_whitespace().count().saturating_sub(3)
    }
}

impl fmt::Display for ProcessText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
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
