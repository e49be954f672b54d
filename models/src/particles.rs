//! The fields of a model, and their names.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::declaration::Declaration;
use crate::field::{Color, Field};
use crate::names;

/// The most particles in a model, not counting antiparticles and color lines.
pub(crate) const MAX_PARTICLES: usize = 1000;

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
    /// Names as a model writes them whose lower case is another particle's, and their names here.
    pub cased: Vec<(String, String)>,
}

impl Particles {
    /// Adds a particle and its antiparticle. `rows` are its color lines, or `None` for all.
    pub fn add(&mut self, declared: Declaration, anti_name: String, rows: Vec<Option<[u8; 2]>>) {
        let field = Field(self.fields.len() as u16);
        let anti = Field(field.0 + u16::from(anti_name != declared.name));
        self.fields.push(Declaration { anti, ..declared.clone() });
        if anti != field {
            self.fields.push(Declaration {
                name: anti_name,
                anti: field,
                spin: declared.spin.anti(),
                color: declared.color.anti(),
                pdg: -declared.pdg,
                charge: declared.charge.map(|thirds| -thirds),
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

    /// A text in lower case. A word that only its case tells from another particle gets its own name.
    pub fn lowercase(&self, text: &str) -> String {
        let is_gap = |c: char| !c.is_alphanumeric() && !"+-~_'".contains(c);
        let words = text.split_inclusive(is_gap).map(|piece| {
            let (word, gap) = piece.split_at(piece.trim_end_matches(is_gap).len());
            let own = self.cased.iter().find(|(written, _)| written == word);
            own.map_or_else(|| piece.to_lowercase(), |(_, name)| format!("{name}{gap}"))
        });
        words.collect()
    }

    pub fn all(&self) -> impl Iterator<Item = (Field, &Declaration)> + Clone {
        (0..).map(Field).zip(&self.fields)
    }

    pub fn gluon(&self) -> Option<Field> {
        self.all().find(|(_, declared)| declared.is_gluon).map(|(field, _)| field)
    }

    /// The field of a lower-case name without color lines.
    pub fn named(&self, name: &str) -> Option<Field> {
        self.all().find(|(_, declared)| declared.name == name).map(|(field, _)| field)
    }

    /// The same for a name in either case and either spelling.
    pub fn spelled(&self, name: &str) -> Option<Field> {
        let name = self.lowercase(name.trim());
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
                Color::Singlet => return None,
                Color::Octet => names::gluon_lines(name, &declared.name)?,
                _ => names::quark_lines(name, &declared.name)?,
            };
            // `u3~` has the name of its quark. An antitriplet with a name of its own has no bar.
            match (declared.color, lines) {
                (Color::Triplet, [0, _]) => self
                    .has_bar(declared.anti)
                    .then_some(ColoredField { field: declared.anti, lines }),
                (Color::Antitriplet, [line, 0]) if !self.has_bar(field) => {
                    Some(ColoredField { field, lines: [0, line] })
                }
                (Color::Antitriplet, _) => None,
                _ => Some(ColoredField { field, lines }),
            }
        })
    }

    /// Whether a name is that of the antiparticle with `~` after it.
    fn has_bar(&self, field: Field) -> bool {
        self[field].name.strip_suffix('~') == Some(&self[self[field].anti].name)
    }

    /// Whether a row declares a numbered particle. Any colored particle without a number brings
    /// all gluons.
    pub fn declares(&self, particle: ColoredField) -> bool {
        let is_gluon = self[particle.field].is_gluon;
        self.numbered.contains(&particle)
            || self.unnumbered.contains(&particle.field)
            || (is_gluon && !self.unnumbered.is_empty())
    }

    /// Whether rows have to name the color lines of a field.
    pub fn is_numbered(&self, field: Field) -> bool {
        !self.unnumbered.contains(&field)
    }

    pub fn spell(&self, ColoredField { field, lines }: ColoredField) -> String {
        let (stem, lines) = match self[field].color {
            Color::Singlet => return self[field].name.clone(),
            Color::Antitriplet if self.has_bar(field) => (&self[self[field].anti].name, lines),
            Color::Antitriplet => (&self[field].name, [lines[1], 0]),
            _ => (&self[field].name, lines),
        };
        // The top quark on line 1 is `t_1` where `t1` is a particle.
        let joined = names::spell(stem, lines, stem.ends_with(|c: char| c.is_ascii_digit()));
        if self.named(&joined).is_some() { names::spell(stem, lines, true) } else { joined }
    }
}

impl std::ops::Index<Field> for Particles {
    type Output = Declaration;

    fn index(&self, field: Field) -> &Declaration {
        &self.fields[field.index()]
    }
}
