//! The masses, widths and couplings of a run.

use cfqcd_generator::{Input, Model};

use super::model::{HIGGS, PHOTON, W};
use super::param_card::ParamCard;
use super::subprocesses::Subprocesses;
use super::translation::Translation;

/// The block and the code of each parameter of the built-in models.
const PARAMETERS: [(&str, i32, &str); 6] = [
    ("sminputs", 1, "AEWM1"),
    ("sminputs", 2, "GF"),
    ("wolfenstein", 1, "LAMWS"),
    ("wolfenstein", 2, "AWS"),
    ("wolfenstein", 3, "RHOWS"),
    ("wolfenstein", 4, "ETAWS"),
];

/// Under this many GeV a Higgs boson has decays into three that count, and MadGraph adds those.
const LIGHT_HIGGS: f64 = 190.0;

/// The inputs that differ from the model's.
pub(super) fn masses(model: &Model, params: &ParamCard, out: &mut Translation) {
    for (block, key) in [("mass", "masses"), ("decay", "widths")] {
        for (code, value) in params.block(block) {
            let Some((field, value)) = model.field_of_code(code).zip(value) else {
                continue;
            };
            let own = if block == "mass" { model.mass_of(field) } else { model.width_of(field) };
            if value != own {
                out.set_in(key, &model[field].name, value);
            }
        }
    }
    for (block, code, name) in PARAMETERS {
        let is_taken = |&value: &f64| model.with([(Input::Parameter(name.into()), value)]).is_ok();
        if let Some(value) = params.get(block, code).filter(is_taken).filter(|&it| it != 0.0) {
            out.set_in("parameters", name, value);
        }
    }
}

/// MadGraph keeps the width of a leg in its timelike propagators, where a card has to ask for it.
/// That matters where one can come near its pole, and not where it only radiates.
pub(super) fn widths_of_legs(subprocesses: &Subprocesses, out: &mut Translation) {
    let model = &subprocesses.model;
    for reaction in &subprocesses.reactions {
        let (masses, finals) = (reaction.masses(), reaction.sides().outgoing());
        let mut exchanges = reaction.exchanges();
        exchanges.pop();
        for exchange in exchanges.iter().filter(|it| it.legs.len() > 1 && finals.includes(it.legs))
        {
            let (field, threshold) =
                (exchange.field, exchange.legs.iter().map(|leg| masses[leg]).sum::<f64>());
            let is_leg = subprocesses.finals.contains(&field)
                || subprocesses.finals.contains(&model[field].anti);
            if (is_leg || exchange.width < model.width_of(field))
                && !model.has_given_width(field)
                && threshold < exchange.mass
            {
                let particle = if model[field].pdg > 0 { field } else { model[field].anti };
                out.set_in("widths", &model[particle].name, model.width_of(field));
            }
        }
    }
}

/// Reports the inputs that the subprocesses depend on, and that a card cannot have.
pub(super) fn couplings(subprocesses: &Subprocesses, params: &ParamCard, out: &mut Translation) {
    let model = &subprocesses.model;
    let name = |code| model.field_of_code(code).map_or("", |field| &model[field].name);
    for (block, flag, key) in [("mass", "--mass", "masses"), ("decay", "--width", "widths")] {
        let unset = params
            .block(block)
            .filter(|&(code, value)| value.is_none() && subprocesses.have(&[code]));
        for (code, _) in unset {
            let mass = model.field_of_code(code).map_or(0.0, |field| model.mass_of(field));
            if block == "decay"
                && params.is_automatic(code)
                && (code != HIGGS || mass > LIGHT_HIGGS)
            {
                out.set_in(key, name(code), "auto");
                continue;
            }
            let substitute = format!(
                "it is not scanned, and only decays into two are computed; give {flag} {}=GEV",
                name(code)
            );
            out.lack(format!("{block} {code} without a number"), substitute, &[key]);
        }
    }
    for block in ["sminputs", "wolfenstein"] {
        for (code, _) in params.block(block).filter(|(_, value)| value.is_none()) {
            out.lack(
                format!("{block} {code} without a number"),
                "give --parameter",
                &["parameters"],
            );
        }
    }
    for (code, yukawa) in
        params.block("yukawa").filter(|&(code, _)| subprocesses.have(&[code, HIGGS]))
    {
        let mass = params.get("mass", code).or(model.field_of_code(code).map(|f| model.mass_of(f)));
        if yukawa != mass {
            let setting =
                format!("yukawa {code} = {}", yukawa.map_or("scan".into(), |y| y.to_string()));
            let substitute = format!(
                "the coupling follows the mass of {}; edit a copy from `cfqcd model`, and give --model",
                name(code)
            );
            out.lack(setting, substitute, &["model"]);
        }
    }
    if params.block("ckmblock").any(|(_, angle)| angle != Some(0.0)) && subprocesses.have(&[W]) {
        out.lack("the Cabibbo angle", "the nearest is --parameter LAMWS=0.2258", &["parameters"]);
    }
    if subprocesses.is_heft && subprocesses.have(&[PHOTON, HIGGS]) {
        out.lack("the Higgs boson's coupling to photons in heft", "it couples to gluons only", &[]);
    }
}
