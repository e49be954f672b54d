//! The program that sums over colors, and perhaps over helicities.
//!
//! The full sum takes linear polarizations for the gluons, which makes every current without a
//! quark real. A massless quark line keeps its helicity, so each choice of these helicities is a
//! sector of its own, with Weyl spinors and only the pairings that it allows. Parity lets one
//! quark keep a fixed helicity.

use itertools::Itertools;

use super::amplitudes::{Amplitudes, Request};
use super::calls::Calls;
use super::currents::Wave;
use super::{ColorTables, Routines, given_waves};
use crate::color::{Blocks, ColorMatrix};
use crate::formula::{Chirality, Kind, Spin};
use crate::topology::Topology;
use crate::{Content, Parton, Shape};

/// Amplitudes that interfere with each other and with no others.
struct Sector {
    waves: Vec<Wave>,
    /// Its primitives, by their numbers in the color matrix.
    members: Vec<usize>,
}

pub(super) fn sum(shape: &Shape, routines: &mut Routines) -> (Calls, ColorTables) {
    let matrix = ColorMatrix::new(shape);
    let primitives = matrix.primitives();
    let sectors = sectors(shape, &matrix);

    let topologies = primitives.iter().map(|p| Topology::of_order(&p.order, &p.pairing));
    let topologies = topologies.collect_vec();
    let members = sectors.iter().flat_map(|s| s.members.iter().map(move |&member| (s, member)));
    let requests = members.map(|(sector, member)| Request {
        topology: &topologies[member],
        waves: &sector.waves,
        ends: [0, primitives[member].order[shape.legs() - 1].into()],
    });
    let amplitudes = Amplitudes::new(&requests.collect_vec(), routines);

    let parity = shape.content != Content::HelicitySum && shape.lines() > 0;
    let width = amplitudes.kind.size() << amplitudes.currents.summed.len();
    let mut colors = ColorTables::new(width);
    let mut builder = super::calls::Builder::new(&amplitudes, shape.legs());
    let mut products = amplitudes.products.iter();
    let mut squares = Vec::new();
    for sector in &sectors {
        let name = |&member: &usize| format!("A({})", primitives[member].order.iter().join(""));
        let named = sector.members.iter().map(name).zip(products.by_ref());
        let values = builder.amplitudes(named.collect(), colors.padded_width());
        let value = |member: &usize| values[sector.members.partition_point(|m| m < member)];

        let split = Blocks::new(&matrix, &sector.members, &swaps(shape, &sector.waves));
        for orbit in split.orbits.iter().filter(|orbit| orbit.len() > 1) {
            builder.mix(orbit.iter().map(value).collect());
        }
        for block in split.blocks {
            let rows = block.rows.iter().map(value).collect();
            squares.push(builder.square(rows, colors.add(block.triangle)));
        }
    }
    let total = builder.total(&squares);
    colors.normalize(if parity { 2.0 } else { 1.0 } / Blocks::denominator(&matrix));
    (builder.finish(total), colors)
}

fn sectors(shape: &Shape, matrix: &ColorMatrix) -> Vec<Sector> {
    let partons = shape.partons();
    let all_waves = match shape.content {
        Content::HelicitySum => vec![given_waves(partons.iter().map(|p| p.flavor().is_some()))],
        _ => summed_waves(shape, &partons),
    };
    let sector = |waves: Vec<Wave>| {
        let keeps_helicity = |(quark, antiquark): (usize, usize)| match waves[quark].0 {
            Kind::Spinor(half) => waves[antiquark].0 == Kind::Spinor(half.flipped()),
            _ => false,
        };
        let primitives = matrix.primitives().iter();
        let members = primitives.positions(|p| p.pairing.lines().all(keeps_helicity)).collect_vec();
        (!members.is_empty()).then_some(Sector { waves, members })
    };
    all_waves.into_iter().filter_map(sector).collect()
}

/// The wave functions of all legs, for each choice of the helicities of the massless quarks.
fn summed_waves(shape: &Shape, partons: &[Parton]) -> Vec<Vec<Wave>> {
    // Massive families come first, so this is a massless quark if there is one.
    let fixed = (2 * shape.lines()).checked_sub(2);
    let choices = partons.iter().enumerate().map(|(leg, &parton)| {
        let weyl =
            [Chirality::Left, Chirality::Right].map(|half| (Kind::Spinor(half), Spin::Fixed));
        match (parton, shape.is_massive(parton), Some(leg) == fixed) {
            (Parton::Gluon, ..) => vec![(Kind::Polarization { complex: false }, Spin::Both)],
            (_, true, true) => vec![(Kind::Spinor(Chirality::Both), Spin::Fixed)],
            (_, true, false) => vec![(Kind::Spinor(Chirality::Both), Spin::Both)],
            (_, false, true) => weyl[..1].into(),
            (_, false, false) => weyl.into(),
        }
    });
    choices.multi_cartesian_product().collect()
}

/// Disjoint pairs of legs that can trade places within the basis of a sector.
fn swaps(shape: &Shape, waves: &[Wave]) -> Vec<(u8, u8)> {
    let partons = shape.partons();
    // The first leg never moves, and without quarks the last does not either.
    let movable = 1..shape.legs() - usize::from(shape.lines() == 0);
    let alike = movable.into_group_map_by(|&leg| (partons[leg], waves[leg].0));
    let pairs = alike.into_values().flat_map(|legs| legs.into_iter().map(|l| l as u8).tuples());
    pairs.sorted().collect()
}
