//! The masses, widths and couplings of a run.

use cfqcd_generator::{Input, Model};

use super::model::{HIGGS, PHOTON, W};
use super::param_card::ParamCard;
use super::subprocesses::Subprocesses;
use super::translation::Translation;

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
    for (code, name) in [(1, "AEWM1"), (2, "GF")] {
        let is_taken = |&value: &f64| model.with([(Input::Parameter(name.into()), value)]).is_ok();
        if let Some(value) = params.get("sminputs", code).filter(is_taken) {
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
        for exchange in
            reaction.exchanges().iter().filter(|it| it.legs.len() > 1 && finals.includes(it.legs))
        {
            let (field, threshold) =
                (exchange.field, exchange.legs.iter().map(|leg| masses[leg]).sum::<f64>());
            if exchange.width < model.width_of(field) && threshold < exchange.mass {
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
            let substitute =
                format!("it is not computed or scanned; give {flag} {}=GEV", name(code));
            out.lack(format!("{block} {code} without a number"), substitute, &[key]);
        }
    }
    for (code, _) in params.block("sminputs").filter(|(_, value)| value.is_none()) {
        out.lack(format!("sminputs {code} without a number"), "give --parameter", &["parameters"]);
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
    let mut angles =
        params.block("wolfenstein").chain(params.block("ckmblock")).filter(|entry| entry.0 == 1);
    if angles.any(|(_, angle)| angle != Some(0.0)) && subprocesses.have(&[W]) {
        let substitute =
            "quarks do not mix; add those vertices to a copy from `cfqcd model`, and give --model";
        out.lack("the CKM matrix", substitute, &["model"]);
    }
    if subprocesses.is_heft && subprocesses.have(&[PHOTON, HIGGS]) {
        out.lack("the Higgs boson's coupling to photons in heft", "it couples to gluons only", &[]);
    }
}
