//! What a card does that its author may not expect.

use std::collections::HashMap;

use cfqcd_cards::{AlphaS, Beam, Card, Selector};
use cfqcd_generator::{Choice, Field, ProcessLine, Subprocess};
use cfqcd_models::Role;
use itertools::Itertools;

use crate::integration::{Integrand, Summand};
use crate::process::Family;

pub(super) fn of(card: &Card, integrand: &Integrand) -> Vec<String> {
    let whole = [
        idle_cuts,
        default_coupling,
        idle_pdf,
        fixed_coupling,
        lone_member,
        whole_photon,
        overlap,
        massive_partons,
    ];
    whole
        .iter()
        .filter_map(|warn| warn(card, integrand))
        .chain(idle_selections(card, integrand))
        .chain(small_widths(card, integrand))
        .chain(massless_fermions(card, integrand))
        .chain(integrand.options.model.warnings())
        .collect()
}

/// The different final legs that some cut can act on.
fn cut_states(card: &Card, integrand: &Integrand) -> Vec<Vec<Field>> {
    let of_family = |family: &Family| {
        let [_, legs] = family.cut_legs(card.cut_decays);
        family
            .members
            .iter()
            .map(|member| legs.iter().map(|leg| member.field(leg)).collect_vec())
            .collect_vec()
    };
    integrand.summands.iter().flat_map(|summand| of_family(&summand.family)).unique().collect()
}

/// The most legs of a role among those in any subprocess.
fn most(card: &Card, integrand: &Integrand, role: Role) -> usize {
    let count =
        |legs: &[_]| legs.iter().filter(|&&leg| integrand.options.model.role(leg) == role).count();
    cut_states(card, integrand).iter().map(|legs| count(legs)).max().unwrap_or(0)
}

/// The selectors of the final legs.
fn selectors<'a>(card: &Card, integrand: &'a Integrand) -> Vec<&'a str> {
    let legs = cut_states(card, integrand)
        .into_iter()
        .flatten()
        .filter(|&leg| integrand.options.model.role(leg) != Role::Invisible);
    legs.map(|leg| Selector::word(&integrand.options.model, leg)).unique().collect()
}

fn idle_cuts(card: &Card, integrand: &Integrand) -> Option<String> {
    let (jets, neutrinos) =
        (most(card, integrand, Role::Jet), most(card, integrand, Role::Invisible));
    let is_idle = |&(key, _): &(&str, f64)| match key {
        "met_min" => neutrinos == 0,
        "leptons_m_min" | "leptons_m_max" => neutrinos + most(card, integrand, Role::Lepton) < 2,
        "kt_min" | "dr_min" => jets < 2,
        _ => jets == 0,
    };
    let idle = card.cuts.plain().filter(is_idle).collect_vec();
    let ((last, _), others) = idle.split_last()?;
    let cuts = match others {
        [] => format!("the cut {last} acts"),
        _ => format!("the cuts {} and {last} act", others.iter().map(|cut| cut.0).format(", ")),
    };
    let has = match jets {
        _ if idle[0].0 == "met_min" => "no neutrino or other invisible particle",
        _ if idle[0].0.starts_with("leptons") => "no two leptons",
        0 => "no jet, and massive quarks are not jets",
        _ => "no pair of jets",
    };
    let keys = |wanted: &[&str]| {
        idle.iter()
            .filter(|cut| wanted.contains(&cut.0))
            .map(|(key, value)| format!("{key}: {value}"))
            .join(", ")
    };
    let (selectors, [single, pair]) =
        (selectors(card, integrand), [keys(&["pt_min", "eta_max"]), keys(&["dr_min"])]);
    let others = selectors.iter().filter(|&&selector| selector != "jet");
    let meant = others.flat_map(|selector| {
        let partner = if jets > 0 { "jet" } else { selector };
        [(selector.to_string(), &single), (format!("{partner} {selector}"), &pair)]
    });
    let meant = meant
        .filter(|(_, keys)| !keys.is_empty())
        .map(|(name, keys)| format!("`{name}: {{{keys}}}`"))
        .join(" and ");
    let remedy = if meant.is_empty() {
        meant
    } else {
        format!("; to cut on the other legs, write {meant} under cuts")
    };
    Some(format!("{cuts} on nothing: {} has {has}{remedy}", card.process))
}

fn idle_selections(card: &Card, integrand: &Integrand) -> Vec<String> {
    let (model, states) = (&integrand.options.model, cut_states(card, integrand));
    let idle = integrand
        .selections
        .iter()
        .filter(|cut| !states.iter().any(|legs| cut.acts_on(model, legs)));
    let warn = |name: &str| {
        format!(
            "the cut on `{name}` acts on nothing: the final legs of {} go by {}",
            card.process,
            selectors(card, integrand).join(", ")
        )
    };
    idle.map(|cut| warn(&cut.name)).collect()
}

fn idle_pdf(card: &Card, integrand: &Integrand) -> Option<String> {
    let pdf = card
        .pdf
        .as_ref()
        .filter(|_| integrand.beams.pdf.is_none() && card.alpha_s != AlphaS::Pdf)?;
    Some(format!("the PDF {pdf} is not used: no beam of {} is a proton", card.process))
}

fn default_coupling(card: &Card, integrand: &Integrand) -> Option<String> {
    let pdf = card
        .pdf
        .as_ref()
        .filter(|_| !card.origin.given.contains(&"alpha_s") && integrand.beams.pdf.is_some())?;
    Some(format!(
        "the card has no alpha_s, so it is {}, and not that of {pdf} as in MadGraph: write \
         `alpha_s: pdf`, give a value, or let it run with `alpha_s: {{mz: 0.118, loops: 2}}`",
        card.alpha_s
    ))
}

fn fixed_coupling(card: &Card, _: &Integrand) -> Option<String> {
    (card.variations.scale.is_some() && matches!(card.alpha_s, AlphaS::Fixed(_))).then(|| {
        format!(
            "alpha_s is fixed at {}, so varying mu_r changes nothing and the scale uncertainty is \
             too small: let it run with `alpha_s: pdf` or `alpha_s: {{mz: 0.118, loops: 2}}`",
            card.alpha_s
        )
    })
}

fn lone_member(card: &Card, integrand: &Integrand) -> Option<String> {
    let own = integrand.beams.pdf.as_ref().filter(|pdf| pdf.members() == 1)?;
    let is_asked = card.variations.pdf.iter().any(|name| name.eq_ignore_ascii_case("all"));
    is_asked.then(|| {
        format!("{} has a single member here, so it gives no PDF uncertainty", own.name().0)
    })
}

fn whole_photon(card: &Card, integrand: &Integrand) -> Option<String> {
    let (kinds, model) = (integrand.beams.kinds, &integrand.options.model);
    let is_photon =
        |beam: &Beam| matches!(*beam, Beam::Point(field) if model.role(field) == Role::Photon);
    let pdf = card.pdf.as_ref().filter(|_| {
        card.beams.is_none() && kinds.iter().any(is_photon) && integrand.beams.pdf.is_some()
    })?;
    Some(format!(
        "the photon of {} has the whole energy of its beam: to take it from a proton of {pdf}, name the beams, as in `beams: p p`",
        card.process
    ))
}

fn massive_partons(card: &Card, integrand: &Integrand) -> Option<String> {
    let model = &integrand.options.model;
    let is_label = |leg: &Choice| {
        ["p", "p~", "j"].contains(&&*leg.name)
            && leg.fields.iter().all(|&it| model.mass_of(it) == 0.0)
    };
    card.lines(model)
        .ok()
        .filter(|lines| model.is_ufo() && lines.iter().flat_map(ProcessLine::legs).any(is_label))?;
    let quarks =
        (1..=4).filter_map(|code| model.field_of_code(code)).filter(|&it| model.mass_of(it) > 0.0);
    let names = quarks.map(|it| &model[it].name).collect_vec();
    (!names.is_empty()).then(|| {
        let (names, masses) = (names.iter().format(", "), names.iter().map(|name| format!("{name}: 0")).join(", "));
        format!("`p` and `j` have only massless quarks, and so lack {names}: write `masses: {{{masses}}}`")
    })
}

fn overlap(card: &Card, integrand: &Integrand) -> Option<String> {
    let mut entries = HashMap::new();
    for summand in integrand.summands.iter().filter(|_| card.process.entries().len() > 1) {
        let process = &summand.family.process;
        let orders = process.shown().restrictions;
        for member in &summand.family.members {
            let key = Subprocess { restrictions: orders.clone(), ..member.subprocess.sorted() };
            if let Some(first) =
                entries.insert(key, summand.entry).filter(|&at| at != summand.entry)
            {
                let (texts, name) = (card.process.entries(), member.name(&integrand.options.model));
                let (first, second) = (&texts[first], &texts[summand.entry]);
                return Some(format!(
                    "{first} and {second} both hold {name}, which so counts twice"
                ));
            }
        }
    }
    None
}

/// A width may be this far under the decays of its particle, which are known only at tree level.
const WIDTH_TOLERANCE: f64 = 0.95;

fn small_widths(card: &Card, integrand: &Integrand) -> Vec<String> {
    let model = &integrand.options.model;
    let resonances = integrand.summands.iter().flat_map(|summand| {
        let (finals, inner) = (
            summand.family.process.sides().outgoing(),
            &summand.exchanges[..summand.exchanges.len() - 1],
        );
        inner
            .iter()
            .filter(move |it| it.width > 0.0 && it.legs.len() > 1 && finals.includes(it.legs))
    });
    let warn = |field: Field| {
        let (name, width, open) = (
            &model[field].name,
            model.width_of(field),
            model.open_width(field, card.alpha_s_of_decays()),
        );
        (width < WIDTH_TOLERANCE * open).then(|| {
            format!(
                "the width of {name} is {width:.4e} GeV, and its open decays have {open:.4e} GeV, so that its branching \
                 ratios add up to {:.3}: write `widths: {{{name}: auto}}`",
                open / width
            )
        })
    };
    resonances
        .map(|it| it.field.min(model[it.field].anti))
        .sorted()
        .dedup()
        .filter_map(warn)
        .collect()
}

/// The fermions that a line names, if they are heavy enough in nature for their Yukawa couplings to count.
fn massless_fermions(card: &Card, integrand: &Integrand) -> Vec<String> {
    fn named(line: &ProcessLine) -> Vec<Field> {
        let own = line.legs().iter().filter(|leg| !leg.is_label).map(|leg| leg.fields[0]);
        own.chain(line.decays().iter().flat_map(named)).collect()
    }
    let model = &integrand.options.model;
    let fermions = card.lines(model).unwrap_or_default().into_iter().flat_map(|line| named(&line));
    let fermions = fermions.filter(|&it| model.mass_of(it) == 0.0 && model.has_notable_mass(it));
    let warn = |fermion: Field| {
        let scalar = integrand.summands.iter().find_map(|Summand { family, .. }| {
            let leg = family
                .members
                .iter()
                .find_map(|it| (0..it.legs.len()).find(|&leg| it.field(leg) == fermion))?;
            family.process.lacks_yukawa(family.process.legs()[leg])
        })?;
        let (name, scalar) = (&model[fermion.min(model[fermion].anti)].name, &model[scalar].name);
        Some(format!(
            "{} lacks the diagrams in which {scalar} couples to {name}, only because that has no mass: give it one, \
             as in `masses: {{{name}: GEV}}`, or leave them out with `/ {scalar}`",
            card.process
        ))
    };
    fermions.unique_by(|&it| it.min(model[it].anti)).filter_map(warn).collect()
}
