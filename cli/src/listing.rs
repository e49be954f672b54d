//! What `cfqcd model` says of a model.

use anyhow::Result;
use cfqcd_runtime::Model;
use itertools::Itertools;
use serde_json::json;

use crate::shared::Shared;

const SPINS: [&str; 5] = ["0", "1/2", "1", "3/2", "2"];

pub fn print(model: &Model, shared: &Shared) -> Result<()> {
    let mut lines = vec![format!(
        "{:<18} {:>9} {:>5} {:>6} {:>7} {:>13} {:>13}",
        "particle", "code", "spin", "color", "charge", "mass", "width"
    )];
    let mut particles = Vec::new();
    for field in model.fields().filter(|&field| field <= model[field].anti) {
        let (own, mass, width) = (&model[field], model.signed_mass(field), model.width_of(field));
        let spin = if own.unsupported == Some("spin 3/2") {
            SPINS[3]
        } else {
            SPINS[own.spin.states() - 1]
        };
        let color = if own.unsupported == Some("a color sextet") {
            6
        } else {
            own.color.states() as i32 * if own.color.lines() == [false, true] { -1 } else { 1 }
        };
        let charge = own.charge.map_or("".into(), |thirds| {
            if thirds % 3 == 0 { (thirds / 3).to_string() } else { format!("{thirds}/3") }
        });
        let names = [&own.name, &model[own.anti].name].into_iter().dedup().join(" ");
        let lack = own.unsupported.map_or(String::new(), |what| format!("  not supported: {what}"));
        lines.push(format!(
            "{names:<18} {:>9} {spin:>5} {color:>6} {charge:>7} {:>13} {:>13}{lack}",
            own.pdg,
            short(mass),
            short(width)
        ));
        particles.push(json!({
            "name": own.name, "antiname": model[own.anti].name, "pdg": own.pdg, "spin": spin, "color": color,
            "charge": own.charge.map(|thirds| f64::from(thirds) / 3.0), "mass_gev": mass, "width_gev": width,
        }));
    }

    // Those that follow from no other. A UFO model says which they are.
    let free = model
        .definitions()
        .filter(|(_, formula)| !model.is_ufo() && formula.names().is_empty())
        .map(|it| (it.0, String::new()))
        .sorted();
    let externals = model
        .externals()
        .map(|((block, codes), name)| (&**name, format!("{block} {}", codes.iter().format(" "))));
    let value = |name: &str| {
        model.definitions().find(|it| it.0 == name).map_or(0.0, |it| model.value(it.1).re)
    };
    let parameters =
        free.chain(externals).map(|(name, entry)| (name, value(name), entry)).collect_vec();
    lines.push(
        format!(
            "\n{:<18} {:>13}  {}",
            "parameter",
            "value",
            if model.is_ufo() { "in a parameter card" } else { "" }
        )
        .trim_end()
        .into(),
    );
    lines.extend(parameters.iter().map(|(name, value, entry)| {
        format!("{name:<18} {:>13}  {entry}", short(*value)).trim_end().into()
    }));

    lines.push(format!("\n{:<18} {:>9} {:>8}", "order", "hierarchy", "at most"));
    let most = |most: Option<i8>| most.map_or(String::new(), |most| most.to_string());
    lines.extend(model.orders().iter().map(|it| {
        format!("{:<18} {:>9} {:>8}", it.name, it.hierarchy, most(it.most)).trim_end().into()
    }));
    let parameters = parameters
        .iter()
        .map(|(name, value, entry)| json!({ "name": name, "value": value, "entry": entry }))
        .collect_vec();
    let orders = model
        .orders()
        .iter()
        .map(|it| json!({ "name": it.name, "hierarchy": it.hierarchy, "expansion_order": it.most }))
        .collect_vec();
    shared
        .print(json!({ "particles": particles, "parameters": parameters, "orders": orders }), lines)
}

/// A number to seven digits.
fn short(number: f64) -> String {
    let rounded: f64 = format!("{number:.6e}").parse().unwrap_or(number);
    if rounded == 0.0 || (1e-3..1e7).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}
