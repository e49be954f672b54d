//! Finds the usual structures among the vertices, which then get the routines that are tuned for them.

use std::f64::consts::FRAC_1_SQRT_2;

use itertools::Itertools;
use num_complex::Complex64;

use super::strong::constant;
use crate::expression::Coupling;
use crate::field::{Color, Field, Spin};
use crate::interaction::{Interaction, Origin};
use crate::particles::Particles;

use crate::tensor::{Rule, quartic_gluons, recognize};
use crate::theory::Orders;

/// All terms of some fields, in ascending order, that have the same orders.
pub(super) struct Piece {
    pub fields: Vec<Field>,
    pub rule: Rule,
    pub orders: Vec<(usize, i8)>,
    pub origin: Origin,
}

/// The vertices, and the coupling of the U(3) gluons if those of QCD are as they should be.
pub(super) fn interactions(
    pieces: Vec<Piece>,
    particles: &Particles,
) -> (Vec<Interaction>, Option<f64>) {
    let usual = pieces.iter().map(|piece| usual(piece, particles)).collect_vec();
    // A vertex of QCD has the coupling ±g_s for each leg past two, and no other order.
    let sign = |coupling: &Coupling, piece: &Piece| {
        let (power, value) = (piece.fields.len() as i8 - 2, constant(&coupling.formula)?);
        let sign = value.re.signum();
        let is_unit = (value - Complex64::from(sign)).norm() < 1e-12;
        (is_unit && coupling.power == power.into() && piece.orders == [(Orders::QCD, power)])
            .then_some(sign)
    };
    let sign_of = |(piece, usual): (&Piece, &Option<Interaction>)| match usual {
        Some(Interaction { structure, fields, couplings, .. }) if structure.is_gauge() => {
            let is_diagonal =
                particles[fields[0]].anti == fields[1] && particles[fields[2]].is_gluon;
            sign(&couplings[0], piece).filter(|_| {
                is_diagonal && (particles[fields[0]].is_gluon || fields[0] != fields[2])
            })
        }
        _ => None,
    };
    let signs = pieces.iter().zip(&usual).map(sign_of).collect_vec();
    let quartic = pieces.iter().position(|piece| {
        piece.fields.len() == 4
            && piece.fields.iter().all(|&field| particles[field].is_gluon)
            && quartic_gluons(&piece.rule).and_then(|coupling| sign(&coupling, piece)) == Some(1.0)
    });
    let quarks = particles.fields.iter().filter(|it| {
        (it.spin, it.color) == (Spin::Fermion, Color::Triplet) && it.unsupported.is_none()
    });
    let is_whole = quartic.is_some() && signs.iter().flatten().count() == quarks.count() + 1;
    let gauge = signs.iter().flatten().all_equal_value().ok().filter(|_| is_whole);

    let all = pieces
        .into_iter()
        .zip(usual)
        .enumerate()
        .filter(|(number, _)| gauge.is_none() || quartic != Some(*number));
    let all = all.map(|(number, (piece, usual))| {
        let usual = usual
            .filter(|it| !it.structure.is_gauge() || gauge.and(signs[number].as_ref()).is_some());
        usual.unwrap_or_else(|| {
            Interaction::general(piece.fields, &piece.rule, piece.orders, piece.origin)
        })
    });
    (all.filter(|it| !it.couplings.is_empty()).collect(), gauge.map(|sign| sign * FRAC_1_SQRT_2))
}

fn usual(piece: &Piece, particles: &Particles) -> Option<Interaction> {
    let colors = piece.fields.iter().map(|&field| particles[field].color).collect_vec();
    let (structure, order, mut couplings) = recognize(&piece.rule, &colors)?;
    let fields = order.iter().map(|&place| piece.fields[place]).collect_vec();
    couplings.resize(2, couplings[0].clone());
    let (orders, origin) = (piece.orders.clone(), piece.origin.clone());
    Some(Interaction { structure, fields, couplings, tensor: Default::default(), orders, origin })
}
