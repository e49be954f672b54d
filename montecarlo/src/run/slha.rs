//! The `<slha>` block of an event file, from which a shower learns the particles of the model.

use std::collections::BTreeSet;

use cfqcd_generator::{Field, Model};
use cfqcd_models::Decay;
use itertools::Itertools;

use crate::integration::Integrand;

/// The masses and widths in the diagrams of a run, and the quantum numbers and the decays of particles beyond the
/// Standard Model. The partons of QCD need none.
pub(super) fn block(integrand: &Integrand, alpha_s: f64) -> Option<String> {
    let (model, families) =
        (&integrand.options.model, integrand.summands.iter().map(|summand| &summand.family));
    let legs =
        families.clone().flat_map(|family| &family.members).flat_map(|member| &member.fields);
    let mut fields: BTreeSet<_> =
        families.clone().flat_map(|family| family.process.fields()).chain(legs.copied()).collect();
    let is_new = |&&field: &&Field| !model.is_standard(field) && model.parton(field).is_none();
    // What a new particle decays into is lighter, so that comes to an end.
    let mut open = fields.iter().filter(is_new).copied().collect_vec();
    while let Some(mother) = open.pop() {
        let products = model.decays(mother, alpha_s).into_iter().flat_map(|decay| decay.products);
        open.extend(products.filter(|&product| fields.insert(product) && is_new(&&product)));
    }
    let fields = fields
        .into_iter()
        .map(|field| if model[field].pdg > 0 { field } else { model[field].anti })
        .sorted()
        .dedup()
        .collect_vec();
    if families.clone().all(|family| family.process.is_qcd())
        && !fields.iter().any(|field| is_new(&field))
    {
        return None;
    }

    let massive = fields.iter().filter(|&field| model.mass_of(*field) > 0.0 || is_new(&field));
    let masses = massive.clone().map(|&field| {
        format!("  {} {:e} # {}\n", model[field].pdg, model.signed_mass(field), model[field].name)
    });
    // A shower takes a width of zero for a stable particle. It knows those of the Standard Model.
    let widths =
        massive.filter(|&field| model.width_of(*field) > 0.0 || is_new(&field)).map(|&field| {
            let (declared, width) = (&model[field], model.width_of(field));
            let table = if is_new(&&field) && width > 0.0 {
                table(model, field, alpha_s)
            } else {
                String::new()
            };
            format!("DECAY {} {width:e} # {}\n{table}", declared.pdg, declared.name)
        });
    let numbers = fields.iter().filter(is_new).map(|&field| {
        let (declared, has_anti) = (&model[field], model[field].anti != field);
        let names = [field, declared.anti].iter().dedup().map(|&field| &model[field].name).join(" ");
        let states = declared.spin.states();
        let sign = if declared.color.lines() == [false, true] { "-" } else { "" };
        format!(
            "BLOCK QNUMBERS {} # {names}\n  1 {} # 3 times the charge\n  2 {states} # 2 times the spin, plus 1\n  \
             3 {sign}{} # the color representation\n  4 {} # whether it has an antiparticle\n",
            declared.pdg,
            model.charge_thirds(field).unwrap_or(0),
            declared.color.states(),
            u8::from(has_anti)
        )
    });
    Some(format!("{}BLOCK MASS\n{}{}", numbers.format(""), masses.format(""), widths.format("")))
}

/// The branching ratio of each decay into two.
fn table(model: &Model, mother: Field, alpha_s: f64) -> String {
    let whole = model.open_width(mother, alpha_s);
    let row = |Decay { products, width, .. }| {
        let [a, b] = products.map(|it| model.event_code(it));
        format!("  {:e} 2 {a} {b}\n", width / whole)
    };
    model.decays(mother, alpha_s).into_iter().map(row).collect()
}
