//! MadGraph's models and their restrictions.

use std::path::{Path, PathBuf};

use cfqcd_generator::{Model, Result};

use super::param_card::ParamCard;
use super::sources::Source;
use super::translation::Translation;
use crate::card::Value;

pub(super) const PHOTON: i32 = 22;
pub(super) const W: i32 = 24;
pub(super) const HIGGS: i32 = 25;

/// The masses and widths that are zero in MadGraph's models, whatever a parameter card says.
const ZERO: [(&str, &[i32]); 2] = [
    ("mass", &[1, 2, 3, 12, 14, 16, 21, 22]),
    ("decay", &[1, 2, 3, 4, 5, 11, 12, 13, 14, 16, 21, 22]),
];

/// The light fermions, with the masses that MadGraph's `sm` can give them.
const LIGHT: [(i32, f64); 5] = [(4, 1.55), (5, 4.7), (11, 5.11e-4), (13, 0.10566), (15, 1.777)];

/// λ, A, ρ and η, where quarks mix.
const WOLFENSTEIN: [f64; 4] = [0.2253, 0.808, 0.132, 0.341];

/// What the restriction `no_widths` has unlike the others.
const NO_WIDTHS: [(&str, i32, f64); 7] = [
    ("decay", 6, 0.0),
    ("decay", 23, 0.0),
    ("decay", W, 0.0),
    ("decay", HIGGS, 0.0),
    ("mass", HIGGS, 120.0),
    ("yukawa", 5, 4.2),
    ("yukawa", 6, 164.5),
];

/// Each restriction of that model, those that CMS adds among them, and the light fermions that have a mass under it.
const RESTRICTIONS: [(&str, &[i32]); 15] = [
    ("", &[5, 15]),
    ("default", &[5, 15]),
    ("ckm", &[5, 15]),
    ("no_widths", &[5, 15]),
    ("no_b_mass", &[15]),
    ("ckm_no_b_mass", &[15]),
    ("no_tau_mass", &[5]),
    ("no_masses", &[]),
    ("zeromass_ckm", &[]),
    ("c_mass", &[4, 5, 15]),
    ("lepton_masses", &[5, 11, 13, 15]),
    ("ckm_lepton_masses", &[5, 11, 13, 15]),
    ("lepton_masses_no_b_mass", &[11, 13, 15]),
    ("ckm_lepton_masses_no_b_mass", &[11, 13, 15]),
    ("full", &[4, 5, 11, 13, 15]),
];

/// MadGraph's own models, for which a built-in one stands.
const BUILT_IN: [&str; 3] = ["sm", "loop_sm", "heft"];

/// The UFO model that `import model` names, if it is found and none of those. It becomes the card's.
pub(super) fn ufo(written: &str, script: &Source, out: &mut Translation) -> Result<Option<Model>> {
    let written = written.trim_end_matches('/');
    let last = written.rsplit('/').next().unwrap_or(written);
    let is_own = BUILT_IN.contains(&last.to_lowercase().split('-').next().unwrap_or_default());
    let places = match out.flag("model") {
        Some(Value::Text(name)) => vec![name.into()],
        _ if is_own => Vec::new(),
        _ => vec![written.into(), script.beside(written), last.into(), script.beside(last)],
    };
    let is_there = |path: &&PathBuf| {
        path.to_str().and_then(Model::built_in).is_none()
            && cfqcd_models::Model::locate(path).is_some()
    };
    let Some(path) = places.iter().find(is_there) else { return Ok(None) };
    let model = Model::named(path)?.0;
    out.set("model", path.display());
    Ok(model.is_ufo().then_some(model))
}

/// Whether MadGraph puts b quarks into `p` and `j` with this model. Where its restriction is not
/// known, the parameter card tells.
pub(super) fn has_massless_b(name: &str, params: &ParamCard) -> bool {
    if let Some(model) = &params.ufo {
        return model.field_of_code(5).is_some_and(|b| model.mass_of(b) == 0.0);
    }
    let restriction = name.split_once('-').map_or("", |parts| parts.1);
    match RESTRICTIONS.iter().find(|(own, _)| *own == restriction) {
        Some((_, massive)) => !massive.contains(&5),
        None if params.block("mass").next().is_some() => {
            params.get("mass", 5).unwrap_or(0.0) == 0.0
        }
        None => restriction.ends_with("no_b_mass"),
    }
}

/// The model that stands for MadGraph's `name`. Its restriction goes into `params`.
pub(super) fn model(name: &str, params: &mut ParamCard, out: &mut Translation) -> Result<Model> {
    if let Some(model) = &params.ufo {
        return Ok(model.clone());
    }
    let (base, restriction) = name.split_once('-').unwrap_or((name, ""));
    let massive = RESTRICTIONS.iter().find(|(own, _)| *own == restriction).map(|known| known.1);
    let own = if base == "heft" { "heft" } else { "sm" };
    if own == "heft" {
        out.set("model", own);
    }
    let is_known = BUILT_IN.contains(&base);
    if !is_known {
        let substitute =
            "the model is not found; put its folder under CFQCD_MODEL_PATH, or give --model";
        out.lack(format!("import model {name}"), substitute, &["model"]);
    } else if let Some(massive) = massive {
        if restriction == "no_widths" {
            NO_WIDTHS
                .into_iter()
                .for_each(|(block, code, value)| params.restrict(block, code, value));
        }
        for (code, mass) in LIGHT {
            let mass = if massive.contains(&code) { mass } else { 0.0 };
            ["mass", "yukawa"].into_iter().for_each(|block| params.restrict(block, code, mass));
        }
        params.restrict("yukawa", 6, 173.0);
        let mixes = restriction.contains("ckm") || restriction == "full";
        for (code, value) in (1..).zip(WOLFENSTEIN).filter(|_| base != "heft") {
            params.restrict("wolfenstein", code, if mixes { value } else { 0.0 });
        }
        if mixes && base == "heft" {
            params.restrict("ckmblock", 1, 0.227736);
        }
    } else if params.block("mass").next().is_none() {
        let substitute =
            "the restriction is not known; put the run's param_card.dat beside its cards";
        out.lack(format!("import model {name}"), substitute, &[]);
    }
    for (block, codes) in ZERO.into_iter().filter(|_| is_known) {
        codes.iter().for_each(|&code| params.remove(block, code));
    }
    let name = if let Some(Value::Text(name)) = out.flag("model") { name } else { own };
    if Model::built_in(name).is_some() {
        // It follows from the other inputs, here as there.
        params.remove("mass", W);
    }
    Ok(Model::named(Path::new(name))?.0)
}
