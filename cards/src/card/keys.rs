//! Keys: how a struct declares them, and how one is found by a name that a user wrote.

use std::fmt::Display;
use std::str::FromStr;

use cfqcd_formats::text::excerpt;
use itertools::Itertools;

use super::value::{Checked, Value, normalized};

/// Other names that people try, MadGraph's among them, and the key to suggest for each.
const SYNONYMS: &[(&str, &str)] = &[
    ("ptj", "pt_min"),
    ("etaj", "eta_max"),
    ("drjj", "dr_min"),
    ("ktdurham", "kt_min"),
    ("iseed", "seed"),
    ("lhaid", "pdf"),
    ("pdlabel", "pdf"),
    ("ebeam1", "energies"),
    ("energy", "sqrt_s"),
    ("ecm", "sqrt_s"),
    ("generate", "process"),
    ("order", "loops"),
    ("xqcut", "matching"),
    ("ickkw", "matching"),
    ("polbeam1", "polarization"),
];

/// A key of the card.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    /// Its name in a card, and as a Python keyword.
    pub name: &'static str,
    /// What it sets, in one line.
    pub help: &'static str,
    /// `--flag VALUE`, with `...` at the end if it can be repeated. It is empty without a flag.
    pub(super) usage: &'static str,
}

/// A key on the command line.
#[derive(Clone, Copy, Debug)]
pub struct Flag {
    /// The name, without its dashes.
    pub long: &'static str,
    /// What the help shows for the value.
    pub value_name: &'static str,
    /// Whether it can be given several times.
    pub repeats: bool,
}

impl Key {
    /// Its flag, if it has one of its own.
    pub fn flag(&self) -> Option<Flag> {
        let (long, value) = self.usage.strip_prefix("--")?.split_once(' ')?;
        let value_name = value.trim_end_matches("...");
        Some(Flag { long, value_name, repeats: value_name != value })
    }

    /// The one of `keys` that `written` names, by its own name or its flag's.
    pub(super) fn find(keys: &[Self], written: &str) -> Checked<Self> {
        let name = normalized(written);
        let is_named = |key: &&Self| key.name == name || key.flag().is_some_and(|f| f.long == name);
        if let Some(key) = keys.iter().find(is_named) {
            return Ok(*key);
        }
        let mut names = keys.iter().map(|key| key.name);
        let distance = |key: &&str| strsim::damerau_levenshtein(&name, key);
        let nearest = names.clone().filter(|_| name.len() < 40).min_by_key(distance);
        let nearest = nearest.filter(|key| distance(key) <= key.len() / 2);
        let synonym = SYNONYMS.iter().find(|(other, _)| *other == name);
        let remedy = match synonym.map(|(_, key)| *key).or(nearest) {
            _ if name.starts_with(|c: char| c.is_ascii_digit()) => {
                "write numbers with a decimal point and no comma".into()
            }
            _ if name.contains([':', '=']) => "write `key: value`, with a colon and a space".into(),
            Some(key) => format!("did you mean `{key}`?"),
            None => format!("the keys here are {}", names.join(", ")),
        };
        Err(format!("unknown key {}: {remedy}", excerpt(written)).into())
    }
}

/// A struct whose fields are set by name. `keys!` implements this.
pub(super) trait Keys {
    const KEYS: &[Key];

    /// Reads `value` into the field of one of `KEYS`.
    fn set_key(&mut self, key: Key, value: &Value) -> Checked<()>;

    /// Sets the keys that `value` has entries for.
    fn set_all(&mut self, value: &Value, example: &str) -> Checked<()> {
        value.each_entry(example, |name, value| self.set_key(Key::find(Self::KEYS, name)?, value))
    }

    /// The same for a struct that may be left out, or turned off.
    fn set_optional(this: &mut Option<Self>, value: &Value, example: &str) -> Checked<()>
    where
        Self: Default,
    {
        if value.is_off() {
            *this = None;
            return Ok(());
        }
        this.get_or_insert_default().set_all(value, example)
    }
}

/// Declares a struct with a key for each field:
///
/// ```text
/// /// The line of help
/// name: Type = default, reader, "--flag VALUE";
/// ```
///
/// A reader is a `Fn(&mut Type, &Value) -> Checked<()>`. Fields print in their order.
macro_rules! keys {
    (
        $(#[$meta:meta])*
        $visible:vis struct $name:ident {
            $(
                #[doc = $help:literal]
                $(#[serde $serde:tt])?
                $field:ident: $type:ty = $default:expr, $reader:expr, $usage:literal;
            )*
        }
        $(beside #[serde $other_serde:tt] $other:ident: $other_type:ty)?
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, serde::Serialize)]
        $visible struct $name {
            $(#[doc = $help] $(#[serde $serde])? pub $field: $type,)*
            $(#[serde $other_serde] #[doc(hidden)] pub $other: $other_type,)?
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* $($other: Default::default(),)? }
            }
        }

        impl $crate::card::keys::Keys for $name {
            const KEYS: &[$crate::card::Key] = &[$($crate::card::Key {
                name: stringify!($field),
                help: $help.trim_ascii(),
                usage: $usage,
            }),*];

            fn set_key(&mut self, key: $crate::card::Key, value: &Value) -> Checked<()> {
                let read = match key.name {
                    $(stringify!($field) => $reader(&mut self.$field, value),)*
                    other => unreachable!("{other} is a key of another struct"),
                };
                read.map_err(|problem| problem.of(key.name))
            }
        }
    };
}
pub(super) use keys;

/// The reader of a field that takes one number or word.
pub(super) fn plain<T>(
    read: impl Fn(&str) -> Checked<T>,
) -> impl Fn(&mut T, &Value) -> Checked<()> {
    move |field, value| read(value.text()?).map(|value| *field = value)
}

/// The same, where `none` is `None`.
pub(super) fn optional<T>(
    read: impl Fn(&str) -> Checked<T>,
) -> impl Fn(&mut Option<T>, &Value) -> Checked<()> {
    move |field, value| {
        *field = if value.is_off() { None } else { Some(read(value.text()?)?) };
        Ok(())
    }
}

/// The same, where `none` is 0.
pub(super) fn or_zero(
    read: impl Fn(&str) -> Checked<f64>,
) -> impl Fn(&mut f64, &Value) -> Checked<()> {
    move |field, value| {
        *field = if value.is_off() { 0.0 } else { read(value.text()?)? };
        Ok(())
    }
}

/// A value whose type knows its spelling.
pub(super) fn parsed<T: FromStr<Err: Display>>(text: &str) -> Checked<T> {
    text.parse().map_err(|error: T::Err| error.to_string().into())
}

/// Whether a number is left out of a printed card.
pub(super) fn is_zero<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
