//! Reads `couplings.yaml`: the values behind the names in the other two files.

use std::collections::BTreeMap;

use cfqcd_formats::text::excerpt;
use serde::Deserialize;
use serde_yaml::{Mapping, Value};

use crate::error::{Error, Result};
use crate::expression::{Expression, is_name};
use crate::parameters::{Definition, Parameters};

/// The newest version of the format.
const VERSION: u32 = 2;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct File {
    version: Option<Value>,
    parameters: Option<Mapping>,
    masses: Option<Mapping>,
    widths: Option<Mapping>,
    couplings: Option<Mapping>,
}

/// What the file defines, by upper-case names.
#[derive(Clone, Debug, Default)]
pub(super) struct Couplings {
    /// Parameters, masses and widths: what a formula may name.
    pub parameters: Parameters,
    /// The left and the right coupling.
    couplings: BTreeMap<String, Definition<[Expression; 2]>>,
}

impl Couplings {
    /// The definitions in `text`, and the paper's for the names that it leaves out.
    pub fn parse(text: &str, file: &str) -> Result<Self> {
        let mut all = Self::read(crate::built_in::NUMBERED_COUPLINGS, file)?;
        let own = Self::read(text, file)?;
        all.parameters.inputs.extend(own.parameters.inputs);
        all.couplings.extend(own.couplings);
        let remedy = "define it under `parameters`, `masses` or `widths`";
        let couplings = all
            .couplings
            .values()
            .flat_map(|it| it.meaning.iter().map(|formula| (formula, &it.place)));
        let inputs = all.parameters.inputs.values().map(|it| (&it.meaning, &it.place));
        for (formula, place) in couplings.chain(inputs) {
            if let Some(name) = all.parameters.unknown(formula) {
                return Err(Error::Model(format!("{place}: unknown name {name}: {remedy}")));
            }
        }
        all.parameters.evaluate().map(|()| all)
    }

    fn read(text: &str, file: &str) -> Result<Self> {
        let refuse = |why: String| Error::Model(format!("{file}: {why}"));
        // YAML forbids tabs as indentation, but editors insert them.
        let read: Option<File> =
            serde_yaml::from_str(&text.replace('\t', "  ")).map_err(|e| refuse(e.to_string()))?;
        let File { version, parameters, masses, widths, couplings } = read.unwrap_or_default();
        match version.as_ref().map(|version| scalar(version).and_then(|v| v.parse::<u32>().ok())) {
            None | Some(Some(..=VERSION)) => {}
            Some(Some(newer)) => {
                return Err(refuse(format!("version {newer} needs a newer cfqcd")));
            }
            Some(None) => return Err(refuse(format!("the version is a number up to {VERSION}"))),
        }

        let mut all = Self::default();
        let sections = [("parameters", parameters), ("masses", masses), ("widths", widths)];
        for (section, entries) in sections.into_iter().chain([("couplings", couplings)]) {
            for (key, value) in entries.unwrap_or_default() {
                let name = scalar(&key).unwrap_or_default();
                let place = format!("{file}:{}", line_of(text, section, &name));
                let refuse = |why: String| Error::Model(format!("{place}: {why}"));
                let (upper, place) = (name.to_uppercase(), place.clone());
                let is_new = if section == "couplings" {
                    let meaning = pair(&value).map_err(refuse)?;
                    all.couplings.insert(upper, Definition { meaning, place }).is_none()
                } else if section == "parameters" && !is_name(&name) {
                    return Err(refuse(format!(
                        "{} cannot name a parameter: use letters, digits and _, but not pi, i or sqrt",
                        excerpt(&name)
                    )));
                } else {
                    let meaning = formula(&value).map_err(refuse)?;
                    all.parameters.inputs.insert(upper, Definition { meaning, place }).is_none()
                };
                if !is_new {
                    return Err(refuse(format!("{name} is defined twice, whatever its case")));
                }
            }
        }
        Ok(all)
    }

    /// The left and the right part of a coupling.
    pub fn coupling(&self, name: &str) -> Result<&[Expression; 2], String> {
        let Some(Definition { meaning, place }) = self.couplings.get(&name.to_uppercase()) else {
            return Err(format!("unknown coupling {}: define it in couplings.yaml", excerpt(name)));
        };
        match meaning
            .iter()
            .map(|part| self.parameters.value(part))
            .find(|value| !value.is_finite())
        {
            Some(value) => Err(format!("the coupling {name} of {place} cannot be {}", value.re)),
            None => Ok(meaning),
        }
    }

    /// What a word in the mass or width column stands for.
    pub fn size(&self, word: &str) -> Result<Expression, String> {
        let name = word.to_uppercase();
        match (self.parameters.inputs.contains_key(&name), cfqcd_formats::text::number(word)) {
            (true, _) => Ok(Expression::Name(name)),
            (false, Some(number)) => Ok(number.into()),
            _ if name == "ZERO" => Ok(0.0.into()),
            _ => Err(format!(
                "unknown mass or width {}: write ZERO or a number, \
                 or define it under `masses` or `widths` in couplings.yaml",
                excerpt(word)
            )),
        }
    }
}

/// The text of a number or a string.
fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::Number(number) => Some(number.as_f64()?.to_string()),
        Value::String(text) => Some(text.clone()),
        _ => None,
    }
}

fn formula(value: &Value) -> Result<Expression, String> {
    match value {
        Value::Number(number) => Ok(number.as_f64().unwrap_or(f64::NAN).into()),
        Value::String(text) => text.parse(),
        _ => Err("a value is a number or a formula; only a coupling may be [left, right]".into()),
    }
}

fn pair(value: &Value) -> Result<[Expression; 2], String> {
    match value.as_sequence().map(Vec::as_slice) {
        Some([left, right]) => Ok([formula(left)?, formula(right)?]),
        Some(_) => Err("a coupling is one value or [left, right]".into()),
        None => formula(value).map(|both| [both.clone(), both]),
    }
}

/// The line on which a section has a key. The YAML reader does not keep that.
fn line_of(text: &str, section: &str, key: &str) -> usize {
    let has = |line: &str, key: &str| {
        let keys = line.split('#').next().unwrap_or_default().split([',', '{']);
        keys.filter_map(|entry| entry.split_once(':'))
            .any(|(found, _)| found.trim().trim_matches(['"', '\'']) == key)
    };
    let mut lines = (1..).zip(text.lines()).skip_while(|(_, line)| !has(line, section)).peekable();
    let first = lines.peek().map_or(1, |(number, _)| *number);
    lines.find(|(_, line)| has(line, key)).map_or(first, |(number, _)| number)
}
