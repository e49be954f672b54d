//! Reads `couplings.yaml`: the values behind the names in the other two files.

use std::collections::BTreeMap;

use cfqcd_formats::text::excerpt;
use itertools::Itertools;
use num_complex::Complex64;
use petgraph::algo::{tarjan_scc, toposort};
use petgraph::graph::DiGraph;
use serde::Deserialize;
use serde_yaml::{Mapping, Value};

use crate::error::{Error, Result};
use crate::expression::{Expression, is_name};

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

/// What a name stands for, and where the file says so.
#[derive(Clone, Debug)]
struct Definition<T> {
    meaning: T,
    place: String,
}

/// The definitions of a model, by their upper-case names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Parameters {
    /// Parameters, masses and widths: what a formula may name.
    inputs: BTreeMap<String, Definition<Expression>>,
    /// The left and the right coupling.
    couplings: BTreeMap<String, Definition<[Expression; 2]>>,
    /// The value of each input, after those of the names in its formula.
    values: Vec<(String, Complex64)>,
}

impl Parameters {
    /// The definitions in `text`, and the paper's for the names that it leaves out.
    pub fn parse(text: &str, file: &str) -> Result<Self> {
        let mut all = Self::read(crate::built_in::NUMBERED_COUPLINGS, file)?;
        let own = Self::read(text, file)?;
        all.inputs.extend(own.inputs);
        all.couplings.extend(own.couplings);
        all.evaluate()?;
        Ok(all)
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
                    all.inputs.insert(upper, Definition { meaning, place }).is_none()
                };
                if !is_new {
                    return Err(refuse(format!("{name} is defined twice, whatever its case")));
                }
            }
        }
        Ok(all)
    }

    /// Gives every input its value, and checks the names in all formulas.
    fn evaluate(&mut self) -> Result<()> {
        let mut graph = DiGraph::<&String, ()>::new();
        let nodes: BTreeMap<_, _> =
            self.inputs.keys().map(|name| (&**name, graph.add_node(name))).collect();
        let node = |name: &str, place: &str| {
            nodes.get(name).copied().ok_or_else(|| {
                Error::Model(format!(
                    "{place}: unknown name {name}: define it under `parameters`, `masses` or `widths`"
                ))
            })
        };
        for Definition { meaning, place } in self.couplings.values() {
            meaning
                .iter()
                .flat_map(Expression::names)
                .try_for_each(|n| node(n, place).map(drop))?;
        }
        for (name, Definition { meaning, place }) in &self.inputs {
            for needed in meaning.names() {
                graph.add_edge(node(needed, place)?, nodes[&**name], ());
            }
        }
        let order = toposort(&graph, None).map_err(|cycle| {
            let circles = tarjan_scc(&graph).into_iter();
            let circle = circles
                .filter(|circle| circle.len() > 1 || graph.contains_edge(circle[0], circle[0]));
            let circle = circle.min().unwrap_or(vec![cycle.node_id()]);
            let names = circle.iter().map(|&node| graph[node]).sorted().collect_vec();
            let place = &self.inputs[names[0]].place;
            let names = names.iter().format(", ");
            Error::Model(format!(
                "{place}: the definitions of {names} go in a circle: give one a number"
            ))
        })?;

        self.values.clear();
        for name in order.into_iter().map(|node| graph[node]) {
            let value = self.value(&self.inputs[name].meaning);
            self.values.push((name.clone(), value));
        }
        Ok(())
    }

    /// Replaces the definitions of some inputs by numbers.
    pub fn set(&mut self, numbers: &[(String, f64)]) -> Result<()> {
        let before = self.rooted();
        for (name, number) in numbers {
            let Some(definition) = self.inputs.get_mut(&name.to_uppercase()) else {
                return Err(Error::Input(format!(
                    "unknown parameter {}: the model has {}",
                    excerpt(name),
                    self.inputs.keys().format(", ")
                )));
            };
            definition.meaning = (*number).into();
        }
        self.evaluate()?;
        match self.rooted().into_iter().find(|name| !before.contains(name)) {
            None => Ok(()),
            Some(name) => Err(Error::Input(format!(
                "with these inputs {name} is the root of a negative number: take inputs that the model allows"
            ))),
        }
    }

    /// The inputs that are complex, although their formulas have only real numbers.
    fn rooted(&self) -> Vec<String> {
        let is_real =
            |name: &&str| self.values.iter().any(|(own, value)| own == name && value.im == 0.0);
        let rooted = self.definitions().filter(|(name, formula)| {
            !is_real(name) && !formula.has_i() && formula.names().iter().all(is_real)
        });
        rooted.map(|(name, _)| name.into()).collect()
    }

    pub fn value(&self, formula: &Expression) -> Complex64 {
        let known = |name: &str| self.values.iter().find(|(known, _)| known == name);
        formula.evaluate(&|name| known(name).expect("names are checked before their use").1)
    }

    /// Each input and its formula, after those that the formula names.
    pub fn definitions(&self) -> impl Iterator<Item = (&str, &Expression)> {
        self.values.iter().map(|(name, _)| (&**name, &self.inputs[name].meaning))
    }

    /// The left and the right part of a coupling.
    pub fn coupling(&self, name: &str) -> Result<&[Expression; 2], String> {
        let Some(Definition { meaning, place }) = self.couplings.get(&name.to_uppercase()) else {
            return Err(format!("unknown coupling {}: define it in couplings.yaml", excerpt(name)));
        };
        match meaning.iter().map(|part| self.value(part)).find(|value| !value.is_finite()) {
            Some(value) => Err(format!("the coupling {name} of {place} cannot be {}", value.re)),
            None => Ok(meaning),
        }
    }

    /// What a word in the mass or width column stands for.
    pub fn size(&self, word: &str) -> Result<Expression, String> {
        let name = word.to_uppercase();
        match (self.inputs.contains_key(&name), cfqcd_formats::text::number(word)) {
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

    /// The value of a mass or a width, if it can be one.
    pub fn real_size(&self, formula: &Expression) -> Result<f64, String> {
        match self.value(formula) {
            Complex64 { re, im: 0.0 } if re >= 0.0 && re.is_finite() => Ok(re),
            Complex64 { re, im: 0.0 } => Err(format!("cannot be {re}")),
            complex => Err(format!("cannot be {complex:.4}")),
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
