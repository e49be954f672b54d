//! The inputs that a parameter card gives a model.

use std::path::Path;

use cfqcd_formats::slha::{self, DECAY, Entry, Value};
use cfqcd_formats::text;

use crate::error::{Error, Result};
use crate::expression::Expression;
use crate::field::Field;
use crate::inputs::Input;
use crate::model::Model;
use crate::ufo::{MAX_FILE, STRONG};

/// Where MadGraph's `sm` has the parameters of the built-in models.
const STANDARD: [(&str, i32, &str); 6] = [
    ("sminputs", 1, "AEWM1"),
    ("sminputs", 2, "GF"),
    ("wolfenstein", 1, "LAMWS"),
    ("wolfenstein", 2, "AWS"),
    ("wolfenstein", 3, "RHOWS"),
    ("wolfenstein", 4, "ETAWS"),
];

impl Model {
    /// Those of an SLHA file. An automatic width is computed at `alpha_s`.
    pub fn inputs_of_card(&self, path: &Path, alpha_s: f64) -> Result<Vec<(Input, f64)>> {
        let refuse = |(line, why): (usize, String)| {
            Error::Input(format!("{}:{line}: {why}", path.display()))
        };
        let entries = slha::entries(&text::read(path, MAX_FILE)?, |block| self.has_block(block))
            .map_err(refuse)?;
        if entries.is_empty() {
            return Err(refuse((
                1,
                format!("this parameter card has no block of {}", self.title()),
            )));
        }
        let inputs = entries.iter().filter_map(|entry| {
            self.input_of(entry, alpha_s).map_err(|why| refuse((entry.line, why))).transpose()
        });
        inputs.collect()
    }

    /// The model's own spelling of a parameter. The case counts only where two differ by no more.
    pub fn parameter(&self, name: &str) -> Option<&str> {
        self.0.description.parameters.spelled(name).ok().map(String::as_str)
    }

    /// The particle whose width is a parameter.
    pub fn owner_of_width(&self, parameter: &str) -> Option<Field> {
        let width = Expression::Name(self.parameter(parameter)?.into());
        self.fields().find(|&it| self[it].width == width)
    }

    /// Whether it has inputs in a block, whose name is in lower case.
    pub fn has_block(&self, block: &str) -> bool {
        let is_standard = !self.is_ufo() && STANDARD.iter().any(|it| it.0 == block);
        ["mass", DECAY].contains(&block)
            || is_standard
            || self.externals().any(|((own, _), _)| own == block)
    }

    /// The input that an entry sets. There is none for α_s, which is the run's, nor for what
    /// the model derives or does not have: cards list those too.
    pub fn input_of(
        &self,
        Entry { block, codes, value, .. }: &Entry,
        alpha_s: f64,
    ) -> Result<Option<(Input, f64)>, String> {
        let external = self
            .externals()
            .find(|((own, numbers), _)| (own, numbers) == (block, codes))
            .map(|it| it.1);
        let has = |name: &str| {
            self.definitions().any(|(own, formula)| own == name && formula.names().is_empty())
        };
        let is_free = |size: &Expression| {
            matches!(size, Expression::Name(name) if has(name)) || size.names().is_empty()
        };
        let field = codes
            .first()
            .and_then(|&code| self.field_of_code(code))
            .filter(|&it| !self[it].is_gluon);
        let name = |field: Field| self[field].name.clone();
        let input = match (&**block, external) {
            (_, Some(name)) if name == STRONG => None,
            (DECAY, Some(external)) => Some(
                self.owner_of_width(external)
                    .map_or(Input::Parameter(external.clone()), |it| Input::ListedWidth(name(it))),
            ),
            (_, Some(name)) => Some(Input::Parameter(name.clone())),
            _ if self.is_ufo() => None,
            ("mass", None) => {
                field.filter(|&it| is_free(&self[it].mass)).map(|it| Input::Mass(name(it)))
            }
            (DECAY, None) => {
                field.filter(|&it| is_free(&self[it].width)).map(|it| Input::ListedWidth(name(it)))
            }
            _ => STANDARD
                .iter()
                .find(|it| (it.0, &[it.1][..]) == (&**block, &codes[..]) && has(it.2))
                .map(|it| Input::Parameter(it.2.into())),
        };
        match (input, value) {
            (None, _) => Ok(None),
            (Some(input), &Value::Number(number)) => Ok(Some((input, number))),
            (Some(Input::ListedWidth(name)), Value::Automatic) => {
                Ok(Some((Input::AutoWidth(name), alpha_s)))
            }
            _ => {
                Err("expected a number: only a width can be `auto`, and a scan is a loop over runs"
                    .into())
            }
        }
    }
}
