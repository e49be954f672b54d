//! Walks the YAML of a card and sets each key as it comes.
//!
//! No tree is built. Every key must be known and may come once, so aliases cannot multiply.

use std::fmt;
use std::path::Path;

use cfqcd_generator::Error;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::draft::{self, Draft, Key};
use super::values::Checked;

/// The most brackets open at once. The YAML scanner is quadratic in their number.
const MAX_NESTING: usize = 16;

/// What is wrong with a card, and on which line.
pub(super) struct Problem {
    line: Option<usize>,
    cause: String,
}

impl Problem {
    pub(super) fn in_file(self, path: &Path) -> Error {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        Error::Input(format!("{}{line}: {}", path.display(), self.cause))
    }
}

/// Sets the keys of a whole card.
pub(super) fn read(text: &str, draft: &mut Draft) -> Result<(), Problem> {
    read_value("", text, draft)
}

/// Sets one key from a plain value, or from several in braces.
pub(super) fn set(key: &str, text: &str, draft: &mut Draft) -> Checked<()> {
    let key = draft::key("", key)?;
    match text.trim() {
        _ if draft::keys_of(key).is_empty() => draft.set(key, text),
        list if list.contains([':', '{']) => {
            let list = list.strip_prefix('{').unwrap_or(list);
            let list = list.strip_suffix('}').unwrap_or(list).replace(':', ": ");
            read_value(key, &format!("{{{list}}}"), draft).map_err(|problem| problem.cause)
        }
        _ => draft.set(key, text),
    }
}

/// Sets the keys of a card that is part of another file.
pub(super) fn deserialize<'de, D>(deserializer: D, draft: &mut Draft) -> Result<(), D::Error>
where
    D: Deserializer<'de>,
{
    Value("", &mut Walk::new(draft)).deserialize(deserializer)
}

fn read_value(key: Key, text: &str, draft: &mut Draft) -> Result<(), Problem> {
    check_nesting(text)?;
    let text = without_tabs(&text.replace('\u{a0}', " "));
    let mut walk = Walk::new(draft);
    let result = Value(key, &mut walk).deserialize(serde_yaml::Deserializer::from_str(&text));
    result.map_err(|error| Problem {
        line: error.location().map(|location| location.line()),
        cause: walk.problem.unwrap_or_else(|| {
            format!("{error}; a card is YAML, with one `key: value` on each line")
        }),
    })
}

/// YAML forbids tabs in indentation, and editors put them there. Each becomes as wide as the
/// first indentation that is made of spaces.
fn without_tabs(text: &str) -> String {
    let keys = text.lines().filter(|line| line.trim_start().starts_with(char::is_alphabetic));
    let mut widths = keys.map(|line| line.len() - line.trim_start_matches(' ').len());
    let width = widths.find(|width| (1..=8).contains(width)).unwrap_or(2);
    text.replace('\t', &" ".repeat(width))
}

fn check_nesting(text: &str) -> Result<(), Problem> {
    let mut depth = 0_usize;
    for (index, line) in text.lines().enumerate() {
        let line = line.trim_start();
        let code = if line.starts_with('#') { "" } else { line };
        for byte in code.bytes() {
            match byte {
                b'[' | b'{' => depth += 1,
                b']' | b'}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth > MAX_NESTING {
                return Err(Problem {
                    line: Some(index + 1),
                    cause: format!("brackets nest deeper than the limit of {MAX_NESTING}"),
                });
            }
        }
    }
    Ok(())
}

struct Walk<'a> {
    draft: &'a mut Draft,
    seen: Vec<Key>,
    /// Our own message, before the parser decorates it.
    problem: Option<String>,
}

impl<'a> Walk<'a> {
    fn new(draft: &'a mut Draft) -> Self {
        Self { draft, seen: Vec::new(), problem: None }
    }

    fn refuse<E: de::Error>(&mut self, problem: String) -> E {
        E::custom(self.problem.insert(problem))
    }
}

/// Reads the name of one of the keys that a key holds.
struct Name<'a, 'b>(Key, &'a mut Walk<'b>);

impl<'de> DeserializeSeed<'de> for Name<'_, '_> {
    type Value = Key;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Key, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for Name<'_, '_> {
    type Value = Key;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, written: &str) -> Result<Key, E> {
        let Self(parent, walk) = self;
        let key = draft::key(parent, written).map_err(|problem| walk.refuse(problem))?;
        if walk.seen.contains(&key) {
            return Err(walk.refuse(format!("`{key}` is given twice: keep one")));
        }
        walk.seen.push(key);
        Ok(key)
    }
}

/// Reads the value of a key.
struct Value<'a, 'b>(Key, &'a mut Walk<'b>);

impl Value<'_, '_> {
    fn wrong_shape<E: de::Error>(self) -> E {
        let Self(key, walk) = self;
        walk.refuse(match draft::keys_of(key) {
            [] => format!("`{key}` takes one value, not a list"),
            _ if key.is_empty() => "a card has one `key: value` on each line".into(),
            keys => format!("`{key}` takes {{key: value}} with {}", keys.join(", ")),
        })
    }
}

impl<'de> DeserializeSeed<'de> for Value<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Value<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number or a word")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        match self {
            Self("", _) if text.is_empty() => Ok(()),
            Self("", _) => Err(self.wrong_shape()),
            Self(key, walk) => walk.draft.set(key, text).map_err(|p| walk.refuse(p)),
        }
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<(), E> {
        self.visit_str(if value { "true" } else { "off" })
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<(), E> {
        self.visit_str(&value.to_string())
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<(), E> {
        self.visit_str(&value.to_string())
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        self.visit_str(&value.to_string())
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        // An empty `cuts:` leaves alone the cuts that stand by themselves.
        match self.0 {
            "cuts" => Ok(()),
            _ => self.visit_str(""),
        }
    }

    fn visit_none<E: de::Error>(self) -> Result<(), E> {
        self.visit_unit()
    }

    fn visit_seq<A: SeqAccess<'de>>(self, _: A) -> Result<(), A::Error> {
        Err(self.wrong_shape())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        if draft::keys_of(self.0).is_empty() {
            return Err(self.wrong_shape());
        }
        while let Some(key) = map.next_key_seed(Name(self.0, self.1))? {
            map.next_value_seed(Value(key, self.1))?;
        }
        Ok(())
    }
}
