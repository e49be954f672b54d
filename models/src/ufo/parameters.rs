//! Reads `parameters.py`, and a restriction.

use cfqcd_formats::slha::{self, DECAY, Value};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::folder::{Folder, RESTRICTION};
use super::formulas::Formulas;
use super::objects::{Class, Objects};
use super::strong;
use crate::error::{Error, Result};
use crate::expression::{Expression, Function};
use crate::parameters::{Definition, Parameters};
use crate::python::Syntax;

const CLASS: Class =
    ("Parameter", &["name", "nature", "type", "value", "texname", "lhablock", "lhacode"]);

/// The most parameters in a model.
const MAX_PARAMETERS: usize = 100_000;

/// What a restriction writes for a 0 and for a 1 that it does not fix.
const FREE: [(f64, f64); 2] = [(0.000001e-99, 0.0), (9.999999e-1, 1.0)];

/// The parameters, still without values, and what each Python name stands for.
pub(super) fn read(
    folder: &Folder,
    formulas: &Formulas,
) -> Result<(Parameters, FxHashMap<String, Expression>)> {
    let (objects, mut parameters) =
        (Objects::read(folder, "parameters.py", CLASS)?, Parameters::default());
    if let Some(object) = objects.all.get(MAX_PARAMETERS) {
        return Err(object.error(format_args!("a model has at most {MAX_PARAMETERS} parameters")));
    }
    let (mut names, mut complex) = (Vec::new(), rustc_hash::FxHashSet::default());
    for object in &objects.all {
        let (name, mut meaning) = (object.text("name")?, formulas.value(object)?);
        let is_complex = meaning.has_i() || meaning.names().iter().any(|&it| complex.contains(it));
        if object.text("type")? == "complex" {
            complex.insert(name.clone());
        } else if is_complex {
            meaning = meaning.apply(Function::Re);
        }
        if object.text("nature")? == "external" {
            let address = (
                object.text("lhablock")?.to_lowercase(),
                object.list("lhacode", "whole numbers", Syntax::integer)?,
            );
            parameters.externals.insert(address, name.clone());
        }
        let earlier = parameters
            .inputs
            .insert(name.clone(), Definition { meaning: meaning.clone(), place: object.place() });
        // FeynRules may write a mass twice: as an input, and then as it follows from others.
        if earlier.is_some_and(|earlier| earlier.meaning != meaning)
            && object.text("nature")? != "external"
        {
            parameters.externals.retain(|_, own| *own != name);
        }
        names.push(if name == "ZERO" { 0.0.into() } else { Expression::Name(name) });
    }
    for Definition { meaning, place } in parameters.inputs.values() {
        if let Some(name) = parameters.unknown(meaning) {
            return Err(Error::Model(format!("{place}: unknown name {name}")));
        }
    }
    let bound =
        objects.names.into_iter().map(|(bound, (number, _))| (bound, names[number].clone()));
    Ok((parameters, bound.collect()))
}

/// Gives the external parameters the values of the restriction. As in MadGraph, those of one block
/// that are equal there but for their signs stay so, unless they are widths, 0 or 1.
pub(super) fn restrict(folder: &Folder, parameters: &mut Parameters) -> Result<()> {
    let (file, text) = folder.file(RESTRICTION);
    let refuse = |(line, why): (usize, String)| Error::Model(format!("{file}:{line}: {why}"));
    let blocks = parameters.externals.keys().map(|address| address.0.clone()).dedup().collect_vec();
    let mut firsts = FxHashMap::default();
    let entries =
        slha::entries(text, |block| blocks.iter().any(|own| own == block)).map_err(refuse)?;
    for entry in
        entries.into_iter().sorted_by(|a, b| (&a.block, &a.codes).cmp(&(&b.block, &b.codes)))
    {
        let address = (entry.block, entry.codes);
        let (Some(name), Value::Number(number)) =
            (parameters.externals.get(&address).cloned(), entry.value)
        else {
            continue;
        };
        let number = FREE.iter().find(|free| free.0 == number).map_or(number, |free| free.1);
        let (first, value) = firsts
            .entry((address.0.clone(), number.abs().to_bits()))
            .or_insert((name.clone(), number));
        let is_tied = *first != name
            && address.0 != DECAY
            && ![0.0, 1.0].contains(&number.abs())
            && !strong::is_given_by_run(first);
        let meaning = match (is_tied, Expression::Name(first.clone())) {
            (false, _) => number.into(),
            (true, first) if *value == number => first,
            (true, first) => first.apply(Function::Negate),
        };
        if is_tied {
            parameters.externals.remove(&address);
        }
        parameters.inputs.entry(name).and_modify(|definition| definition.meaning = meaning);
    }
    Ok(())
}
