//! The table of Feynman rules: the value over i of a vertex with a wave at each of its ends.

use cfqcd_models::{Color, ColoredField, Field, Orders, Spin, Structure};
use cfqcd_runtime::{Complex64, Model};
use itertools::Itertools;

use super::wave::{Wave, dot, minus};
use super::{fermions, gluons};

/// The particles that flow out of a vertex, the colored ones in their cyclic order.
type Ends = [(ColoredField, Wave)];

pub(super) fn value(model: &Model, number: usize, ends: &Ends, g_s: f64) -> Complex64 {
    let vertex = &model.theory().vertices[number];
    let (row, couplings) = model.written(number);
    let power =
        vertex.orders.counts[Orders::QCD] + 2 * i8::from(vertex.structure == Structure::Ggs);
    let (couplings, g) = (couplings.map(|c| c * g_s.powi(power.into())), model.unit() * g_s);
    // The paper's `GG0` is −1/3 of `GG2`, and the scalar couples to the Abelian gluon likewise.
    let is_abelian =
        |(p, _): &(ColoredField, Wave)| model[p.field].color == Color::Octet && p.lines == [0, 0];
    let abelian = if ends.iter().any(is_abelian) { -1.0 / 3.0 } else { 1.0 };
    match vertex.structure {
        Structure::Gluons => gluons::gluon(&gluons_among(model, ends), g),
        Structure::QuarkGluon => of_fermions(model, row, [(abelian * g).into(); 2], ends),
        Structure::Ffv | Structure::Ffs => of_fermions(model, row, couplings, ends),
        Structure::Ggs => {
            let scalars = ends.iter().filter(|(p, _)| model[p.field].spin == Spin::Scalar);
            let (scalar, wave) = scalars.exactly_one().ok().expect("gluons meet one scalar");
            let is_direct = scalar.field == model[row[2]].anti;
            let coupling = if is_direct { couplings[0] } else { couplings[0].conj() };
            abelian * coupling * wave.components[0] * gluons::fusion(&gluons_among(model, ends), g)
        }
        structure => of_bosons(model, structure, row, couplings[0], ends),
    }
}

/// The paper orders gluons by ascending color lines, against the order of the color matrices.
pub(super) fn gluons_among(model: &Model, ends: &Ends) -> Vec<Wave> {
    let gluons =
        ends.iter().rev().filter(|(particle, _)| model[particle.field].color == Color::Octet);
    gluons.map(|&(_, wave)| wave).collect()
}

/// The waves of some fields in their order, if those are the ones that flow out.
fn matched(fields: impl IntoIterator<Item = Field>, ends: &Ends) -> Option<Vec<Wave>> {
    let mut left = ends.to_vec();
    let take = |field| Some(left.remove(left.iter().position(|(p, _)| p.field == field)?).1);
    fields.into_iter().map(take).collect()
}

/// In the row `f1 f2 b`, `f1` turns into `f2` and emits `b`.
fn of_fermions(
    model: &Model,
    row: &[Field],
    [left, right]: [Complex64; 2],
    ends: &Ends,
) -> Complex64 {
    let (anti, boson) = (|field: Field| model[field].anti, row[2]);
    let is_vector = model[boson].spin == Spin::Vector;
    let (from, to, [left, right]) = match model[row[0]].spin {
        Spin::Fermion => (row[0], row[1], [left, right]),
        _ => (anti(row[1]), anti(row[0]), if is_vector { [-right, -left] } else { [left, right] }),
    };
    let direct = matched([anti(from), to, boson], ends).map(|waves| (waves, [left, right]));
    let conjugate = || {
        let couplings = if is_vector { [left, right] } else { [right, left] };
        Some((matched([anti(to), from, anti(boson)], ends)?, couplings.map(|c| c.conj())))
    };
    let (waves, couplings) = direct.or_else(conjugate).expect("a vertex is a row or its conjugate");
    let routine = if is_vector { fermions::iovxxx } else { fermions::iosxxx };
    routine(&waves[0], &waves[1], &waves[2], couplings)
}

/// The particles of a row of bosons flow in, and so do the momenta of its rule.
fn of_bosons(
    model: &Model,
    structure: Structure,
    row: &[Field],
    c: Complex64,
    ends: &Ends,
) -> Complex64 {
    let direct = matched(row.iter().map(|&field| model[field].anti), ends).map(|waves| (waves, c));
    // Conjugation turns the momentum of a derivative around.
    let sign = if structure == Structure::Vvv { -1.0 } else { 1.0 };
    let conjugate = || Some((matched(row.iter().copied(), ends)?, sign * c.conj()));
    let (waves, c) = direct.or_else(conjugate).expect("a vertex is a row or its conjugate");

    let g = |i: usize, j: usize| dot(&waves[i].components, &waves[j].components);
    let scalars =
        |first: usize| waves[first..].iter().map(|wave| wave.components[0]).product::<Complex64>();
    let derivative = |[i, j, k]: [usize; 3]| {
        g(i, j) * dot(&minus(waves[j].momentum, waves[i].momentum), &waves[k].components)
    };
    c * match structure {
        Structure::Vvv => [[0, 1, 2], [1, 2, 0], [2, 0, 1]].map(derivative).into_iter().sum(),
        Structure::Vvvv => 2.0 * g(0, 2) * g(1, 3) - g(0, 1) * g(2, 3) - g(0, 3) * g(1, 2),
        Structure::Vvs | Structure::Vvss => g(0, 1) * scalars(2),
        Structure::Sss | Structure::Ssss => scalars(0),
        _ => unreachable!("the others have colors or fermions"),
    }
}
