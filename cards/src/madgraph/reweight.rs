//! `reweight_card.dat`: each `launch` names a point, which its `set` lines move from the run's own.

use cfqcd_formats::slha::{self, Entry};
use cfqcd_generator::{Input, Model};
use cfqcd_models::Expression;
use itertools::Itertools;

use super::param_card::ParamCard;
use super::proc_card::cased_commands;
use super::sources::Source;
use super::translation::Translation;
use crate::card::Value;

/// What `change` can name that changes the weights. MadGraph passes over an option that it does not know.
const CHANGES: [&str; 6] = ["model", "process", "output", "boost", "systematics", "tree_path"];

pub(super) fn points(source: &Source, model: &Model, params: &ParamCard, out: &mut Translation) {
    let (mut points, mut next_name) = (Vec::<(String, ParamCard)>::new(), None);
    for command in cased_commands(&source.text) {
        let spaced = command.replace('=', " ");
        let (cased, lower) = (spaced.split_whitespace().collect_vec(), spaced.to_lowercase());
        let named = cased.iter().skip_while(|word| !word.ends_with("rwgt_name")).nth(1);
        next_name = named.map(|name| name.trim_matches(['"', '\'']).to_owned()).or(next_name);
        match lower.split_whitespace().filter(|&word| word != "param_card").collect_vec()[..] {
            ["launch", ..] => points.push((
                next_name.take().unwrap_or(format!("rwgt_{}", points.len() + 1)),
                params.blank(),
            )),
            ["set", ref words @ ..]
                if points.last_mut().is_some_and(|point| point.1.set(words)) => {}
            ["change", option, ..] if !CHANGES.contains(&option) => {}
            ["done" | "0"] => {}
            _ => out.lack(
                format!("the reweighting's {command}"),
                "a point sets parameters of the run's own model and process; give --variations",
                &["variations"],
            ),
        }
    }
    for (name, edits) in points {
        let values = edits.entries().filter_map(|entry| {
            let found = parameter(model, &entry);
            // A Yukawa coupling of a built-in model follows its mass, which is what cards mostly set it to.
            let is_idle = entry.block == "yukawa"
                && entry.codes.iter().all(|&it| edits.get("mass", it) == edits.get("yukawa", it));
            if found.is_none() && !is_idle {
                let setting =
                    format!("the reweighting's {} {}", entry.block, entry.codes.iter().format(" "));
                out.lack(
                    setting,
                    "the model has no such input that a point can set; give --variations",
                    &["variations"],
                );
            }
            found
        });
        let point = Value::Map(vec![(name, Value::Map(values.collect()))]);
        out.set_value("variations", Value::Map(vec![("parameters".into(), point)]));
    }
}

/// The name and the value of the parameter that an entry sets.
fn parameter(model: &Model, entry: &Entry) -> Option<(String, Value)> {
    let name_of = |size: &Expression| {
        if let Expression::Name(name) = size { Some(name.clone()) } else { None }
    };
    let (input, number) = model.input_of(entry, 0.0).ok()??;
    let name = match input {
        Input::Parameter(name) => name,
        Input::Mass(particle) => name_of(&model[model.field(&particle)?].mass)?,
        Input::ListedWidth(particle) | Input::AutoWidth(particle) => {
            name_of(&model[model.field(&particle)?].width)?
        }
        _ => return None,
    };
    Some((
        name,
        Value::Text(if entry.value == slha::Value::Automatic {
            "auto".into()
        } else {
            number.to_string()
        }),
    ))
}
