//! Why a process that keeps the conservation laws has no diagram.

use cfqcd_models::{Color, Field, Structure};
use itertools::Itertools;

use super::bound::{Bound, spell_orders};
use super::restrictions::Restrictions;
use super::stub::Stub;
use super::survey::Survey;
use crate::model::Model;

/// The cause, and its remedy. Each restriction is lifted in turn, to see which one it is.
pub(super) fn cause(model: &Model, stub: &Stub) -> String {
    let (free, title, Stub { legs, restrictions, .. }) =
        (Restrictions::default(), model.title(), stub);
    let survey = |restrictions: &Restrictions| stub.survey(model, restrictions);
    if let Some(Survey { sketch, counted, .. }) = survey(&restrictions.without_orders()) {
        // Those that the line names are among them, if the same diagrams can be had with these.
        let named = Restrictions {
            bounds: restrictions.bounds.iter().map(Bound::lifted).collect(),
            ..restrictions.clone()
        };
        let with_named = survey(&Restrictions {
            bounds: [named.bounds, vec![Bound::weight_up_to(sketch.orders[0].weight)]].concat(),
            ..named
        });
        let (lowest, counted) =
            with_named.map_or((sketch.orders[0], counted), |it| (it.sketch.orders[0], it.counted));
        return format!(
            "none has these orders; the lowest are {}",
            spell_orders(model, &counted, lowest, "=")
        );
    }
    let plain = restrictions.without_orders().without_channels();
    if survey(&plain).is_some() {
        return "none has these s-channels. A propagator there counts as the particle that flows to the final legs, not as its antiparticle".into();
    }
    if survey(&free).is_some() {
        return "each needs a particle that is left out with /".into();
    }

    if let Some(Survey { counted, vertices, .. }) = stub.survey_with(model, &free, |_| true)
        && let Some(vertex) =
            vertices.into_iter().find(|&vertex| !counted.theory.vertices[vertex].exists())
    {
        let is_yukawa = counted.theory.vertices[vertex].structure == Structure::Ffs;
        let remedy = match () {
            _ if model.is_ufo() => "; its restriction or its parameters make it so",
            _ if is_yukawa => "; a fermion has its Yukawa coupling once --mass gives it a mass",
            _ => "",
        };
        return format!(
            "it needs a vertex such as `{}`, whose coupling is zero in {title}{remedy}",
            model.spell_vertex(&counted, vertex)
        );
    }

    let has_vertex =
        |field: Field| model.theory().vertices.iter().any(|vertex| vertex.fields.contains(&field));
    if let Some(&alone) = legs.iter().find(|&&leg| !has_vertex(leg)) {
        let remedy = if model.is_ufo() { "" } else { ": add one to interactions.dat" };
        return format!("{title} has no vertex with {}{remedy}", model[alone].name);
    }
    let is_colored = |field: &Field| model[*field].color != Color::Singlet;
    let [colored, colorless] = [true, false].map(|wanted| {
        legs.iter().filter(|leg| is_colored(leg) == wanted).map(|&leg| &model[leg].name).join(" ")
    });
    match legs.iter().filter(|leg| is_colored(leg)).count() {
        1 => format!("color is not conserved, since {colored} is the only colored leg"),
        _ if colored.is_empty() || colorless.is_empty() => {
            format!("no vertices of {title} join these legs at tree level")
        }
        _ => format!(
            "{title} has no vertex that joins {colored} to {colorless} at tree level{}",
            heft_hint(model, stub)
        ),
    }
}

fn heft_hint(model: &Model, stub: &Stub) -> &'static str {
    let helps = Model::built_in("heft").filter(|_| model.is_built_in()).and_then(|heft| {
        let legs = stub.legs.iter().map(|&leg| heft.field_of_code(model[leg].pdg));
        let (stub, free) = (
            Stub { legs: legs.collect::<Option<_>>()?, widthless: Vec::new(), ..stub.clone() },
            Restrictions::default(),
        );
        stub.survey(&heft, &free)
    });
    helps.map_or("", |_| "; --model heft has the vertex `g g h`")
}
