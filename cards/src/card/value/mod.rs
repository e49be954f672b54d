//! The value of a key, before it is read into its field.

mod yaml;

use cfqcd_formats::text::excerpt;

pub(super) use yaml::{Document, deserialize};

/// A value as a file, a flag or Python gives it.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A number or some words. Where a key takes a map, this may spell one: `{t: 173}` or `t=173`.
    Text(String),
    /// Values in their order.
    List(Vec<Value>),
    /// Keys and their values.
    Map(Vec<(String, Value)>),
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

/// What is wrong with a value.
#[derive(Debug)]
pub(super) struct Problem {
    pub cause: String,
    /// The number of its entry in each map around it, from the innermost out.
    place: Vec<usize>,
}

pub(super) type Checked<T> = Result<T, Problem>;

impl From<String> for Problem {
    fn from(cause: String) -> Self {
        Self { cause, place: Vec::new() }
    }
}

impl Problem {
    /// Names the key that has the problem.
    pub fn of(self, key: &str) -> Self {
        Self { cause: format!("{key}: {}", self.cause), ..self }
    }
}

/// A key in the spelling by which keys are compared.
pub(super) fn normalized(key: &str) -> String {
    key.trim().to_lowercase().replace('-', "_")
}

impl Value {
    /// The one number or word, without the quotes that a word processor may have put around it.
    pub(super) fn text(&self) -> Checked<&str> {
        match self {
            Self::Text(text) => Ok(unquoted(text)),
            _ => Err("expected one value, not a list".to_owned().into()),
        }
    }

    /// The items of a list. A flag separates them by commas, with or without brackets.
    pub(super) fn items(&self) -> Checked<Vec<&str>> {
        match self {
            _ if self.is_off() => Ok(Vec::new()),
            Self::List(items) => items.iter().map(Self::text).collect(),
            _ => {
                let text = self.text()?;
                let inside = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
                Ok(inside.unwrap_or(text).split(',').map(unquoted).collect())
            }
        }
    }

    /// Whether this switches its key off.
    pub(super) fn is_off(&self) -> bool {
        self.text().is_ok_and(|text| ["", "none", "null", "off"].contains(&&*text.to_lowercase()))
    }

    /// Whether this is a map, or text that spells one.
    pub(super) fn has_entries(&self) -> bool {
        matches!(self, Self::Map(_)) || self.text().is_ok_and(|text| text.contains([':', '{', '=']))
    }

    /// Reads each key of a map with its value. A key may come once.
    pub(super) fn each_entry(
        &self,
        example: &str,
        mut read: impl FnMut(&str, &Self) -> Checked<()>,
    ) -> Checked<()> {
        let entries = match self {
            Self::Map(entries) => entries,
            Self::List(_) => return Err(format!("expected {example}, not a list").into()),
            Self::Text(_) => return spelled(self.text()?, example)?.each_entry(example, read),
        };
        let mut seen = std::collections::HashSet::new();
        for (index, (key, value)) in entries.iter().enumerate() {
            let outcome =
                if seen.insert(normalized(key)) { read(key, value) } else { Err(twice(key)) };
            outcome.map_err(|mut problem| {
                problem.place.push(index);
                problem
            })?;
        }
        Ok(())
    }
}

fn unquoted(text: &str) -> &str {
    text.trim().trim_matches(['"', '\'', '“', '”', '‘', '’']).trim()
}

pub(super) fn twice(key: &str) -> Problem {
    format!("`{key}` is given twice: keep one").into()
}

/// The map that a flag spells. It may lack its braces, and the blanks after its colons.
fn spelled(text: &str, example: &str) -> Checked<Value> {
    if text.contains([':', '{']) {
        let inside = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        let map = format!("{{{}}}", inside.unwrap_or(text).replace(':', ": "));
        return Document::new(&map).value().map_err(|(_, cause)| cause.into());
    }
    let entry = |entry: &str| entry.split_once('=').map(|(key, value)| (key.into(), value.into()));
    let entries = text.split(',').map(entry).collect::<Option<_>>();
    entries.map(Value::Map).ok_or(format!("expected {example}, not {}", excerpt(text)).into())
}
