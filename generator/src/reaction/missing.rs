//! Why a process that keeps the conservation laws has no diagram.

use cfqcd_models::{Color, Field, Row, Slot, Structure};
use itertools::Itertools;

use super::restrictions::Restrictions;
use super::stub::Stub;
use super::survey::Survey;
use crate::model::Model;

/// The cause, and its remedy. Each restriction is lifted in turn, to see which one it is.
pub(super) fn cause(model: &Model, stub: &Stub) -> String {
    let (free, title, Stub { legs, restrictions, .. }) =
        (Restrictions::default(), model.title(), stub);
    let survey =
        |restrictions: &Restrictions| Survey::new(stub.sketch(model, restrictions), restrictions);
    if let Some(Survey { sketch, .. }) = survey(&restrictions.without_orders()) {
        let lowest = sketch.orders[0];
        let hig = if lowest.hig > 0 { " HIG=1" } else { "" };
        return format!(
            "none has these orders; the lowest are QCD={} QED={}{hig}",
            lowest.qcd(legs.len() - 2),
            lowest.qed
        );
    }
    let plain = Restrictions { channels: Default::default(), ..restrictions.without_orders() };
    if survey(&plain).is_some() {
        return "none has these s-channels. A propagator there counts as the particle that flows to the final legs, not as its antiparticle".into();
    }
    if survey(&free).is_some() {
        return "each needs a particle that is left out with /".into();
    }

    let mut zeros = stub.sketch(model, &free);
    zeros.theory.vertices.iter_mut().for_each(|vertex| vertex.couplings = [Some(Slot(0)); 2]);
    let needed = Survey::new(zeros, &free).into_iter().flat_map(|survey| survey.vertices);
    if let Some(vertex) =
        needed.into_iter().find(|&vertex| !model.theory().vertices[vertex].exists())
    {
        let row = model.spell_row(&Row { vertex, lines: Vec::new() });
        let is_yukawa = model.theory().vertices[vertex].structure == Structure::Ffs;
        let remedy = if is_yukawa {
            "; a fermion has its Yukawa coupling once --mass gives it a mass"
        } else {
            ""
        };
        return format!(
            "it needs a vertex such as `{row}`, whose coupling is zero in {title}{remedy}"
        );
    }

    let has_vertex =
        |field: Field| model.theory().vertices.iter().any(|vertex| vertex.fields.contains(&field));
    if let Some(&alone) = legs.iter().find(|&&leg| !has_vertex(leg)) {
        return format!(
            "{title} has no vertex with {}: add one to interactions.dat",
            model[alone].name
        );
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
        Survey::new(stub.sketch(&heft, &free), &free)
    });
    helps.map_or("", |_| "; --model heft has the vertex `g g h`")
}
