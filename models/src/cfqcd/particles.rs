//! Reads `particles.dat`. The rows of a numbered particle, one for each color line, make one field.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::entry::Entry;
use super::parameters::Parameters;
use super::table;
use crate::declaration::Declaration;
use crate::error::Result;
use crate::names;
use crate::theory::{Color, Field, Spin};

/// The most particles in a model, not counting antiparticles and color lines.
const MAX_PARTICLES: usize = 1000;

/// A field on its color lines: a particle of the CFQCD model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ColoredField {
    /// The field.
    pub field: Field,
    /// Its color line and its anticolor line, or 0 where it has none. A gluon without lines is
    /// the Abelian one.
    pub lines: [u8; 2],
}

/// The fields of a model, in the order of their PDG codes, each before its antiparticle.
#[derive(Clone, Debug, Default)]
pub(crate) struct Particles {
    pub fields: Vec<Declaration>,
    /// The numbered particles that have a row.
    numbered: FxHashSet<ColoredField>,
    /// The colored fields that stand for every line.
    unnumbered: FxHashSet<Field>,
}

impl Particles {
    pub fn parse(text: &str, file: &str, parameters: &Parameters) -> Result<Self> {
        let stems = table::rows(text).map(|(_, words)| {
            (names::stem(&words[0].to_lowercase()).to_owned(), words[words.len() - 1].to_owned())
        });
        let repeated = stems.counts();
        let (mut entries, mut owners) = (Vec::<Entry>::new(), FxHashMap::default());
        table::each_row(text, file, |_, words| {
            let key = (names::stem(&words[0].to_lowercase()).into(), words[words.len() - 1].into());
            let entry = Entry::read(words, repeated[&key] > 1, parameters)?;
            if let Some(&known) = owners.get(&entry.declared.name) {
                return Entry::merge(&mut entries[known], entry, parameters);
            }
            entries.iter().try_for_each(|earlier| earlier.check_apart(&entry))?;
            if entries.len() == MAX_PARTICLES {
                return Err(format!("a model has at most {MAX_PARTICLES} particles"));
            }
            owners.insert(entry.declared.name.clone(), entries.len());
            entries.push(entry);
            Ok(())
        })?;

        let mut all = Self::default();
        entries.sort_by_key(|entry| entry.declared.pdg.abs());
        entries.into_iter().for_each(|entry| all.add(entry));
        Ok(all)
    }

    fn add(&mut self, Entry { declared, anti_name, rows }: Entry) {
        let field = Field(self.fields.len() as u16);
        let anti = Field(field.0 + u16::from(anti_name != declared.name));
        self.fields.push(Declaration { anti, ..declared.clone() });
        if anti != field {
            self.fields.push(Declaration {
                name: anti_name,
                anti: field,
                spin: if declared.spin.is_half() { Spin::Antifermion } else { declared.spin },
                color: if declared.color == Color::Triplet {
                    Color::Antitriplet
                } else {
                    declared.color
                },
                pdg: -declared.pdg,
                ..declared.clone()
            });
        }
        for row in rows {
            match row {
                Some([color, anticolor]) => self.numbered.extend([
                    ColoredField { field, lines: [color, anticolor] },
                    ColoredField { field: anti, lines: [anticolor, color] },
                ]),
                None if declared.color != Color::Singlet => self.unnumbered.extend([field, anti]),
                None => {}
            }
        }
    }

    pub fn all(&self) -> impl Iterator<Item = (Field, &Declaration)> + Clone {
        (0..).map(Field).zip(&self.fields)
    }

    pub fn gluon(&self) -> Option<Field> {
        self.all().find(|(_, declared)| declared.color == Color::Octet).map(|(field, _)| field)
    }

    /// The field of a lower-case name without color lines.
    pub fn named(&self, name: &str) -> Option<Field> {
        self.all().find(|(_, declared)| declared.name == name).map(|(field, _)| field)
    }

    /// The same for a name in either case and either spelling.
    pub fn spelled(&self, name: &str) -> Option<Field> {
        let name = name.trim().to_lowercase();
        let short = || self.all().find(|(_, declared)| names::short(&declared.name) == name);
        self.named(&name).or_else(|| Some(short()?.0))
    }

    /// The names of all fields, for a message.
    pub fn list(&self) -> String {
        self.fields.iter().map(|declared| &declared.name).join(" ")
    }

    /// The field and the lines of a lower-case name with color lines, declared or not.
    pub fn numbered(&self, name: &str) -> Option<ColoredField> {
        self.all().find_map(|(field, declared)| {
            let lines = match declared.color {
                Color::Octet => names::gluon_lines(name, &declared.name)?,
                Color::Triplet => names::quark_lines(name, &declared.name)?,
                _ => return None,
            };
            Some(ColoredField { field: if lines[0] == 0 { declared.anti } else { field }, lines })
        })
    }

    /// Whether a row declares a numbered particle. Any colored particle without a number brings
    /// all gluons.
    pub fn declares(&self, particle: ColoredField) -> bool {
        let is_gluon = self[particle.field].color == Color::Octet;
        self.numbered.contains(&particle)
            || self.unnumbered.contains(&particle.field)
            || (is_gluon && !self.unnumbered.is_empty())
    }

    /// Whether rows have to name the color lines of a field.
    pub fn is_numbered(&self, field: Field) -> bool {
        !self.unnumbered.contains(&field)
    }

    pub fn spell(&self, ColoredField { field, lines }: ColoredField) -> String {
        match self[field].color {
            Color::Singlet => self[field].name.clone(),
            Color::Antitriplet => names::spell(&self[self[field].anti].name, lines),
            _ => names::spell(&self[field].name, lines),
        }
    }
}

impl std::ops::Index<Field> for Particles {
    type Output = Declaration;

    fn index(&self, field: Field) -> &Declaration {
        &self.fields[field.index()]
    }
}
