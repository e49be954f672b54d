//! What a file constructs, and the names that it binds.

use std::collections::BTreeMap;
use std::sync::Arc;

use cfqcd_formats::text::excerpt;
use rustc_hash::FxHashMap;

use super::folder::Folder;
use crate::error::{Error, Result};
use crate::python::{self, Statement, Syntax};

/// A class: its name, and its arguments in their order.
pub(super) type Class = (&'static str, &'static [&'static str]);

/// One call of a constructor.
#[derive(Clone, Debug)]
pub(super) struct Object {
    file: Arc<str>,
    pub line: usize,
    arguments: BTreeMap<String, Syntax>,
}

/// The objects of one class, in the order of their file.
#[derive(Default)]
pub(super) struct Objects {
    pub all: Vec<Object>,
    /// What each name is last bound to, and whether to its antiparticle.
    pub names: FxHashMap<String, (usize, bool)>,
}

impl Objects {
    pub fn read(folder: &Folder, file: &str, (class, order): Class) -> Result<Self> {
        let ((file, text), mut this) = (folder.file(file), Self::default());
        let refuse = |(line, why): (usize, String)| Error::Model(format!("{file}:{line}: {why}"));
        let shared: Arc<str> = file.as_str().into();
        for Statement { line, target, value } in python::statements(text).map_err(refuse)? {
            let bound = |this: &Self, syntax: &Syntax| {
                let name = syntax.name().unwrap_or_default();
                this.names
                    .get(name)
                    .copied()
                    .ok_or_else(|| refuse((line, format!("{} is no {class} above", excerpt(name)))))
            };
            let meant = match (&target, value) {
                (Some(Syntax::Attribute(owner, key)), value) => {
                    let (number, _) = bound(&this, owner)?;
                    this.all[number].arguments.insert(key.clone(), value);
                    continue;
                }
                (None, Syntax::Text(_)) => continue,
                (Some(Syntax::Name(name)), _) if name.starts_with("__") && name.ends_with("__") => {
                    continue;
                }
                (_, Syntax::Call(function, arguments)) if function.name() == Some(class) => {
                    let named =
                        arguments.into_iter().enumerate().map(|(place, (keyword, value))| {
                            Some((
                                keyword.or_else(|| order.get(place).map(|&it| it.into()))?,
                                value,
                            ))
                        });
                    let arguments = named
                        .collect::<Option<_>>()
                        .ok_or_else(|| refuse((line, format!("{class} has too many arguments"))))?;
                    this.all.push(Object { file: shared.clone(), line, arguments });
                    (this.all.len() - 1, false)
                }
                (_, Syntax::Call(function, _)) => match *function {
                    Syntax::Attribute(owner, method) if method == "anti" => {
                        bound(&this, &owner).map(|(number, anti)| (number, !anti))?
                    }
                    _ => {
                        return Err(refuse((
                            line,
                            format!(
                                "this file can only construct a {class}, since no Python is run"
                            ),
                        )));
                    }
                },
                (_, other @ Syntax::Name(_)) => bound(&this, &other)?,
                _ => {
                    return Err(refuse((
                        line,
                        format!("this file can only construct a {class}, since no Python is run"),
                    )));
                }
            };
            match target {
                Some(Syntax::Name(name)) => drop(this.names.insert(name, meant)),
                Some(_) => return Err(refuse((line, "only one name can be assigned to".into()))),
                None => {}
            }
        }
        Ok(this)
    }
}

impl Object {
    /// Its file and its line.
    pub fn place(&self) -> String {
        format!("{}:{}", self.file, self.line)
    }

    pub fn error(&self, why: impl std::fmt::Display) -> Error {
        Error::Model(format!("{}: {why}", self.place()))
    }

    /// An argument that is there and not `None`.
    pub fn get(&self, key: &str) -> Option<&Syntax> {
        self.arguments.get(key).filter(|value| value.name() != Some("None"))
    }

    /// An argument that must be there, and be `what` the function can read.
    pub fn read<'a, T>(
        &'a self,
        key: &str,
        what: &str,
        read: impl FnOnce(&'a Syntax) -> Option<T>,
    ) -> Result<T> {
        self.get(key)
            .and_then(read)
            .ok_or_else(|| self.error(format_args!("`{key}` must be {what}")))
    }

    pub fn text(&self, key: &str) -> Result<String> {
        self.read(key, "a string", Syntax::text)
    }

    pub fn integer(&self, key: &str) -> Result<i32> {
        self.read(key, "a whole number", Syntax::integer)
    }

    /// The items of a list, each of which is `what` the function can read.
    pub fn list<T>(
        &self,
        key: &str,
        what: &str,
        read: impl Fn(&Syntax) -> Option<T>,
    ) -> Result<Vec<T>> {
        self.read(key, &format!("a list of {what}"), |list| items(list).iter().map(read).collect())
    }

    pub fn entries(&self, key: &str) -> Result<&[(Syntax, Syntax)]> {
        self.read(key, "a dictionary", |it| {
            if let Syntax::Dictionary(entries) = it { Some(&entries[..]) } else { None }
        })
    }

    /// Whether an argument is there, and neither false nor zero.
    pub fn is(&self, key: &str) -> bool {
        self.get(key)
            .is_some_and(|value| value.name() != Some("False") && value.integer() != Some(0))
    }
}

/// Those of a list, or else a value alone.
pub(super) fn items(value: &Syntax) -> &[Syntax] {
    if let Syntax::List(items) = value { items } else { std::slice::from_ref(value) }
}
