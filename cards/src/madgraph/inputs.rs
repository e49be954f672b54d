//! The masses, widths and couplings of a run.

use cfqcd_formats::slha::{DECAY, Entry, Value};
use cfqcd_generator::{Color, Field, Input, Model};
use cfqcd_models::Expression;
use itertools::Itertools;

use super::beams::Lpp;
use super::model::{HIGGS, PHOTON, W};
use super::param_card::ParamCard;
use super::proc_card::ProcCard;
use super::subprocesses::Subprocesses;
use super::translation::Translation;
use crate::card::Card;

/// MadGraph drops the decays of a colored particle whose widths are under this many GeV.
const QCD_SCALE: f64 = 0.1;

/// The share of a width that is not worth giving up `auto` for.
const NEGLIGIBLE: f64 = 0.003;

/// Under this many GeV a Higgs boson has decays into three that count, and MadGraph adds those.
const LIGHT_HIGGS: f64 = 190.0;

/// The inputs that differ from the model's.
pub(super) fn masses(model: &Model, params: &ParamCard, out: &mut Translation) {
    let (is_ufo, own) =
        (params.ufo.is_some(), |name: &String| model.value(&Expression::Name(name.clone())).re);
    for entry in params.entries() {
        let field = entry.codes.first().and_then(|&code| model.field_of_code(code));
        let number = if let Value::Number(number) = entry.value { number } else { continue };
        match (&*entry.block, field, model.input_of(&entry, 0.0).ok().flatten()) {
            (.., Some((Input::Parameter(name), _))) if number != own(&name) => {
                out.set_in("parameters", &name, number)
            }
            ("mass", Some(field), _) if !is_ufo && number != model.mass_of(field) => {
                out.set_in("masses", &model[field].name, number)
            }
            (DECAY, Some(field), input)
                if (!is_ufo || input.is_some()) && number.abs() != model.width_of(field) =>
            {
                out.set_in("widths", &model[field].name, number.abs())
            }
            _ => {}
        }
    }
}

/// A quark of MadGraph's `p` is a jet whatever its mass, and here only without one. The Yukawa
/// couplings of a UFO model are inputs of their own, and stay.
pub(super) fn massless_partons(
    model: &Model,
    commands: &ProcCard,
    beams: [Lpp; 2],
    out: &mut Translation,
) {
    let is_used =
        |label: &&str| commands.processes.iter().any(|(text, _)| text.split(' ').contains(label));
    let members =
        ["p", "j"].iter().filter(|it| is_used(it)).flat_map(|&label| &commands.labels[label]);
    let fields = members
        .filter_map(|name| model.field(name).or_else(|| model.field_of_code(name.parse().ok()?)));
    let is_light =
        |&field: &Field| (1..=4).contains(&model[field].pdg) && model.mass_of(field) > 0.0;
    for quark in
        fields.filter(is_light).unique().filter(|_| model.is_ufo() && beams != [Lpp::Point; 2])
    {
        let name = &model[quark].name;
        out.set_in("masses", name, 0);
        out.notes.push(format!(
            "{name} counts as massless, so that it is a jet; the model has {} GeV",
            model.mass_of(quark)
        ));
    }
}

/// `auto`, or MadGraph's number where that differs.
fn automatic_width(model: &Model, mother: Field, out: &mut Translation) -> String {
    let alpha_s = Card::default().alpha_s_of_decays();
    let parts = model.decays(mother, alpha_s).into_iter().map(|decay| decay.width);
    let kept: f64 =
        parts.filter(|&width| model[mother].color == Color::Singlet || width >= QCD_SCALE).sum();
    let (name, whole) = (&model[mother].name, model.open_width(mother, alpha_s));
    if kept == 0.0 || kept > (1.0 - NEGLIGIBLE) * whole {
        return "auto".into();
    }
    out.notes.push(format!(
        "as in MadGraph, the width of {name} lacks its decays of under {QCD_SCALE} GeV; `auto` gives {whole:.6} GeV"
    ));
    kept.to_string()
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
                let width =
                    model.field_of_code(code).map(|field| automatic_width(model, field, out));
                out.set_in(key, name(code), width.unwrap_or_default());
                continue;
            }
            let substitute = format!(
                "it is not scanned, and only decays into two are computed; give {flag} {}=GEV",
                name(code)
            );
            out.lack(format!("{block} {code} without a number"), substitute, &[key]);
        }
    }
    for Entry { block, codes, value, .. } in params.entries() {
        if !matches!(value, Value::Number(_)) && !["mass", DECAY].contains(&&*block) {
            out.lack(
                format!("{block} {} without a number", codes.iter().format(" ")),
                "give --parameter",
                &["parameters"],
            );
        }
    }
    if params.ufo.is_some() {
        return;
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
