//! The named numbers of a model, and how they follow from each other.

use std::collections::BTreeMap;

use cfqcd_formats::text::excerpt;
use itertools::Itertools;
use num_complex::Complex64;
use petgraph::algo::{kosaraju_scc, toposort};
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::expression::Expression;

/// What a name stands for, and where a file says so.
#[derive(Clone, Debug)]
pub(crate) struct Definition<T> {
    pub meaning: T,
    pub place: String,
}

/// The block and the numbers of an entry in a parameter card.
pub type Address = (String, Vec<i32>);

/// Parameters, masses and widths.
#[derive(Clone, Debug, Default)]
pub(crate) struct Parameters {
    pub inputs: BTreeMap<String, Definition<Expression>>,
    /// Those that a parameter card sets.
    pub externals: BTreeMap<Address, String>,
    values: FxHashMap<String, Complex64>,
    /// Each name after those in its formula.
    order: Vec<String>,
}

impl Parameters {
    /// A name in a formula that is not defined.
    pub fn unknown<'a>(&self, formula: &'a Expression) -> Option<&'a str> {
        formula.names().into_iter().find(|&name| !self.inputs.contains_key(name))
    }

    /// Gives every input its value. Their formulas have no unknown name.
    pub fn evaluate(&mut self) -> Result<()> {
        let mut graph = DiGraph::<&String, ()>::new();
        let nodes: BTreeMap<_, _> =
            self.inputs.keys().map(|name| (&**name, graph.add_node(name))).collect();
        for (name, Definition { meaning, .. }) in &self.inputs {
            for needed in meaning.names().into_iter().unique() {
                graph.add_edge(nodes[needed], nodes[&**name], ());
            }
        }
        let order = toposort(&graph, None).map_err(|cycle| {
            let circles = kosaraju_scc(&graph).into_iter();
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
        self.order = order.into_iter().map(|node| graph[node].clone()).collect();
        for name in &self.order {
            let value = self.value(&self.inputs[name].meaning);
            self.values.insert(name.clone(), value);
        }
        Ok(())
    }

    /// The name that is meant by one in any letter case.
    pub fn spelled(&self, name: &str) -> Result<&String> {
        let exact = self.inputs.get_key_value(name).map(|entry| entry.0);
        let alike = self.inputs.keys().filter(|own| own.eq_ignore_ascii_case(name)).collect_vec();
        let external =
            alike.iter().filter(|&&own| self.externals.values().contains(own)).exactly_one().ok();
        exact.or(alike.iter().exactly_one().ok().or(external).copied()).ok_or_else(|| {
            let known = match self.inputs.len() {
                _ if !alike.is_empty() => format!("the model has {}", alike.iter().format(" and ")),
                ..=100 => format!("the model has {}", self.inputs.keys().format(", ")),
                _ => "`cfqcd model` lists those of a model".into(),
            };
            Error::Input(format!("unknown parameter {}: {known}", excerpt(name)))
        })
    }

    /// Replaces the definitions of some inputs by numbers.
    pub fn set(&mut self, numbers: &[(String, f64)]) -> Result<()> {
        let before = self.rooted();
        for (name, number) in numbers {
            let name = self.spelled(name)?.clone();
            self.inputs.entry(name).and_modify(|definition| definition.meaning = (*number).into());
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
        let is_real = |name: &&str| self.values[*name].im == 0.0;
        let rooted = self.definitions().filter(|(name, formula)| {
            !is_real(name) && !formula.has_i() && formula.names().iter().all(is_real)
        });
        rooted.map(|(name, _)| name.into()).collect()
    }

    pub fn value(&self, formula: &Expression) -> Complex64 {
        formula.evaluate(&|name| self.values[name])
    }

    /// Each input and its formula, after those that the formula names.
    pub fn definitions(&self) -> impl Iterator<Item = (&str, &Expression)> {
        self.order.iter().map(|name| (&**name, &self.inputs[name].meaning))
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
