//! Values from YAML, or from the JSON of a stored card, and the line on which one stands.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::{Problem, Value};

/// The most lists and maps inside each other. The YAML scanner is quadratic in open brackets.
const MAX_NESTING: usize = 16;

/// The most bytes of text in a value, with its aliases written out.
const MAX_BYTES: usize = 1 << 20;

/// YAML as people type it.
pub(in crate::card) struct Document(String);

impl Document {
    pub fn new(text: &str) -> Self {
        Self(without_tabs(&text.replace('\u{a0}', " ")))
    }

    /// Its value, or the line and the cause of an error.
    pub fn value(&self) -> Result<Value, (Option<usize>, String)> {
        if let Some(line) = line_past_nesting(&self.0) {
            return Err((Some(line), too_deep()));
        }
        deserialize(serde_yaml::Deserializer::from_str(&self.0)).map_err(|error| {
            let cause = format!("{error}; a card is YAML, with one `key: value` on each line");
            (error.location().map(|location| location.line()), cause)
        })
    }

    /// The line of a problem with its value. The parser tells a line only with an error, so this
    /// walks to the place and fails there.
    pub fn line_of(&self, problem: &Problem) -> Option<usize> {
        let error = Locate(&problem.place).deserialize(serde_yaml::Deserializer::from_str(&self.0));
        Some(error.err()?.location()?.line())
    }
}

pub(in crate::card) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Value, D::Error> {
    Build { depth: 0, room: &Cell::new(MAX_BYTES) }.deserialize(from)
}

/// YAML forbids tabs in indentation, and editors put them there. Each becomes as wide as the
/// first indentation that is made of spaces.
fn without_tabs(text: &str) -> String {
    let keys = text.lines().filter(|line| line.trim_start().starts_with(char::is_alphabetic));
    let mut widths = keys.map(|line| line.len() - line.trim_start_matches(' ').len());
    let width = widths.find(|width| (1..=8).contains(width)).unwrap_or(2);
    text.replace('\t', &" ".repeat(width))
}

fn line_past_nesting(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    let mut is_past = |byte| {
        match byte {
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > MAX_NESTING
    };
    let mut code = (1..).zip(text.lines()).filter(|(_, line)| !line.trim_start().starts_with('#'));
    code.find(|(_, line)| line.bytes().any(&mut is_past)).map(|(number, _)| number)
}

fn too_deep() -> String {
    format!("lists nest deeper than the limit of {MAX_NESTING}")
}

/// Builds a value within the limits.
#[derive(Clone, Copy)]
struct Build<'a> {
    depth: usize,
    /// The bytes that may still come.
    room: &'a Cell<usize>,
}

impl Build<'_> {
    fn take<E: de::Error>(self, bytes: usize) -> Result<(), E> {
        let full = || E::custom(format!("aliases repeat more than the limit of {MAX_BYTES} bytes"));
        self.room.set(self.room.get().checked_sub(bytes + 1).ok_or_else(full)?);
        Ok(())
    }

    fn inner<E: de::Error>(self) -> Result<Self, E> {
        self.take(0)?;
        match self.depth {
            MAX_NESTING => Err(E::custom(too_deep())),
            depth => Ok(Self { depth: depth + 1, ..self }),
        }
    }
}

impl<'de> DeserializeSeed<'de> for Build<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Build<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number or a word")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        self.take(text.len()).map(|()| text.into())
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Value, E> {
        self.visit_str(if value { "true" } else { "off" })
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Value, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Value, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Value, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
        self.visit_str("")
    }

    fn visit_none<E: de::Error>(self) -> Result<Value, E> {
        self.visit_unit()
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Value, A::Error> {
        let inner = self.inner()?;
        let items = std::iter::from_fn(|| list.next_element_seed(inner).transpose());
        items.collect::<Result<_, _>>().map(Value::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let (inner, mut entries) = (self.inner()?, Vec::new());
        while let Some(key) = map.next_key::<String>()? {
            self.take(key.len())?;
            entries.push((key, map.next_value_seed(inner)?));
        }
        Ok(Value::Map(entries))
    }
}

/// Fails at the place of a problem, or at the first value on the way that is no map.
struct Locate<'a>(&'a [usize]);

impl<'de> DeserializeSeed<'de> for Locate<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Locate<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let (&index, inner) = self.0.split_last().ok_or_else(|| de::Error::custom("here"))?;
        for _ in 0..index {
            map.next_entry::<IgnoredAny, IgnoredAny>()?;
        }
        if inner.is_empty() {
            return map.next_key_seed(Locate(inner)).map(drop);
        }
        map.next_entry_seed(std::marker::PhantomData::<IgnoredAny>, Locate(inner)).map(drop)
    }
}
