//! The program that sums over colors, and perhaps over helicities.
//!
//! The full sum takes linear polarizations for the vectors, which makes every current without a
//! fermion or a coupling real. Each choice of the helicities of the massless fermions is a sector
//! of its own, with Weyl spinors and only the diagrams that it allows; so is each choice of the
//! vectors that are longitudinal.
//!
//! One fermion keeps a fixed helicity. Its opposite is the same sector in the mirror theory, whose
//! couplings are conjugated and have left and right swapped. That differs only in its weights.

use std::collections::BTreeSet;
use std::rc::Rc;

use cfqcd_models::{Species, Spin};
use itertools::Itertools;
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::amplitudes::{Amplitudes, Request, Routines, WeightedSum};
use super::calls::{Calls, Value};
use super::color_tables::{ColorTables, padded};
use super::dag::Product;
use super::feynman::{Diagrams, LegWave, Setting};
use super::flow::{fed_wave, given_waves};
use super::script::Script;
use crate::color::{Blocks, ColorMatrix, Primitive};
use crate::flow::Cycles;
use crate::formula::{Chirality, Kind, States};
use crate::graph::{ColorOrder, Grower, Sketch, Wave};
use crate::legs::LegSet;
use crate::polarization::Polarization;
use crate::shape::{Content, Shape, Shortcuts};

/// The number of a primitive that is not zero, and its parts.
type Member<'a> = (usize, &'a [WeightedSum]);

/// Amplitudes that interfere with each other and with no others.
struct Sector<'a> {
    waves: &'a [LegWave],
    members: Vec<Member<'a>>,
}

impl Sector<'_> {
    /// The weight that all its amplitudes have, if there is one.
    fn weight(&self) -> Option<NodeIndex> {
        self.members
            .iter()
            .flat_map(|(_, parts)| *parts)
            .map(|part| part.weight)
            .all_equal_value()
            .ok()
    }

    /// Whether another differs only by an overall weight.
    fn is_like(&self, other: &Self) -> bool {
        let same = |(a, b): (&Member, &Member)| a.0 == b.0 && a.1[0].products == b.1[0].products;
        self.weight().and(other.weight()).is_some()
            && self.members.len() == other.members.len()
            && self.members.iter().zip(&other.members).all(same)
    }
}

pub(super) fn sum(shape: &Shape, routines: &mut Routines) -> (Calls, ColorTables) {
    let (sketch, shortcuts) = (&shape.sketch, Shortcuts::of(&shape.sketch));
    let (primitives, diagrams): (Vec<_>, Vec<_>) =
        primitives(sketch, shortcuts).into_iter().unzip();
    let alike = sketch
        .legs_that(|leg| leg.is_gluon)
        .iter()
        .filter(|&leg| !sketch.marks[leg].comes_in)
        .collect();
    let matrix = ColorMatrix::new(&sketch.palette(), alike, &sketch.interference, primitives);
    let (all_waves, has_mirror) = match shape.content {
        Content::HelicitySum => (vec![given_waves(sketch)], false),
        _ => (
            summed_waves(sketch, shortcuts),
            shortcuts.has_opposites
                && !sketch.legs_that(|leg| leg.spin == Spin::Fermion).is_empty(),
        ),
    };
    // QCD is its own mirror image, which then only doubles the sum.
    let sides = if has_mirror && !shortcuts.is_qcd { &[false, true][..] } else { &[false] };

    let choices = all_waves
        .iter()
        .cartesian_product(sides)
        .cartesian_product(matrix.primitives().iter().zip(&diagrams));
    let requests = choices.map(|((waves, &mirrored), (primitive, diagrams))| Request {
        diagrams: diagrams.iter().filter(|diagrams| allows(diagrams, waves, mirrored)).collect(),
        waves,
        mirrored,
        share: primitive.share,
        ends: [
            0,
            primitive
                .cycles
                .first()
                .filter(|_| !primitive.is_flow)
                .map_or(1, |cycle| cycle[cycle.len() - 1].into()),
        ],
    });
    let amplitudes =
        Amplitudes::new(Setting { shape, sketch, shortcuts }, &requests.collect_vec(), routines);

    let script = Script::new(&amplitudes, shape.legs(), shape.inputs());
    let mut writer = Writer {
        sketch,
        matrix: &matrix,
        amplitudes: &amplitudes,
        script,
        colors: ColorTables::default(),
        blocks: FxHashMap::default(),
    };
    let mut terms = Vec::new();
    for (waves, parts) in
        all_waves.iter().zip(amplitudes.parts.chunks(sides.len() * diagrams.len()))
    {
        let sectors = parts.chunks(diagrams.len()).map(|parts| {
            let members =
                parts.iter().map(Vec::as_slice).enumerate().filter(|(_, parts)| !parts.is_empty());
            Sector { waves, members: members.collect() }
        });
        let sectors = sectors.filter(|sector| !sector.members.is_empty()).collect_vec();
        let mut sums = FxHashMap::default();
        for alike in sectors.chunk_by(Sector::is_like) {
            let squares = writer.squares(&alike[0], &mut sums);
            let weights = alike.iter().filter_map(Sector::weight).collect_vec();
            let is_bare =
                weights.len() < 2 && weights.iter().all(|&weight| amplitudes.dag.is_one(weight));
            let factor = (!is_bare).then(|| writer.script.norm(&weights));
            terms.extend(squares.into_iter().map(|square| (factor, square)));
        }
    }
    let Writer { mut script, mut colors, .. } = writer;
    let total = script.total(&terms);
    colors.normalize(
        if has_mirror && shortcuts.is_qcd { 2.0 } else { 1.0 } / Blocks::denominator(&matrix),
    );
    (script.finish(total, Kind::REAL), colors)
}

type Swaps = Vec<(u8, u8)>;

/// The blocks of the color matrix on some primitives, and where the triangle of each starts.
type Split = (Blocks, Vec<usize>);

struct Writer<'a> {
    sketch: &'a Sketch,
    matrix: &'a ColorMatrix,
    amplitudes: &'a Amplitudes,
    script: Script<'a>,
    colors: ColorTables,
    blocks: FxHashMap<(Vec<usize>, Swaps), Split>,
}

impl<'a> Writer<'a> {
    /// The terms of the color sum of a sector, without its overall weight. `sums` holds the sums
    /// of products that its mirror image may share.
    fn squares(
        &mut self,
        sector: &Sector<'a>,
        sums: &mut FxHashMap<&'a [Product], Value>,
    ) -> Vec<Value> {
        let states = 1 << sector.waves.iter().filter(|wave| wave.1.are_two()).count();
        let name = |member: usize| {
            let cycles =
                self.matrix.primitives()[member].cycles.iter().map(|cycle| cycle.iter().join(""));
            format!("A({})", cycles.format("|"))
        };
        let named = sector.members.iter().flat_map(|&(member, parts)| {
            parts.iter().map(move |part| (name(member), &part.products[..]))
        });
        let (values, width) = if sector.weight().is_some() {
            let named = named.collect_vec();
            let kind = named
                .iter()
                .map(|(_, sum)| self.amplitudes.dag.kind_of(sum))
                .fold(Kind::REAL, Kind::or);
            (self.script.close(named, kind, padded(kind.size() * states)), kind.size() * states)
        } else {
            let width = Kind::COMPLEX.size() * states;
            let new = named
                .filter(|(_, sum)| !sums.contains_key(sum))
                .unique_by(|&(_, sum)| sum)
                .collect_vec();
            let keys = new.iter().map(|&(_, sum)| sum).collect_vec();
            sums.extend(keys.into_iter().zip(self.script.close(new, Kind::COMPLEX, padded(width))));
            let weighed = sector.members.iter().map(|&(member, parts)| {
                let parts = parts.iter().map(|part| (part, sums[&part.products[..]]));
                self.script.weigh(name(member), parts, Kind::COMPLEX, states, padded(width))
            });
            (weighed.collect(), width)
        };

        let members = sector.members.iter().map(|&(member, _)| member).collect_vec();
        let value = |member: &usize| values[members.partition_point(|m| m < member)];
        let key = (members.clone(), swaps(self.sketch, sector.waves));
        let (split, triangles) = self.blocks.entry(key).or_insert_with_key(|(members, swaps)| {
            let mut split = Blocks::new(self.matrix, members, swaps);
            let triangles = split
                .blocks
                .iter_mut()
                .map(|block| self.colors.add(std::mem::take(&mut block.triangle)));
            let triangles = triangles.collect();
            (split, triangles)
        });
        self.colors.fit(width);
        for orbit in split.orbits.iter().filter(|orbit| orbit.len() > 1) {
            self.script.mix(orbit.iter().map(value).collect(), width);
        }
        let blocks = split.blocks.iter().zip(triangles);
        blocks
            .map(|(block, &mut triangle)| {
                self.script.square(block.rows.iter().map(value).collect(), triangle, width)
            })
            .collect()
    }
}

/// The primitives that have diagrams, each with the graph of each pairing of the fermions that it leaves open.
fn primitives(sketch: &Sketch, shortcuts: Shortcuts) -> Vec<(Primitive, Rc<[Diagrams]>)> {
    let (palette, grower, all) =
        (sketch.palette(), Grower::new(sketch), LegSet::first(sketch.legs.len()));
    let several = sketch.theory.vertices.iter().any(|vertex| !vertex.structure.is_gauge());
    let (basis, others, order): (_, _, fn(_) -> _) = if palette.has_quark_lines {
        let basis = sketch
            .pairings(palette.colored())
            .into_iter()
            .flat_map(|quarks| Primitive::basis(&palette, &quarks, several));
        (basis.collect(), sketch.pairings(all - palette.colored()), ColorOrder::Primitive)
    } else {
        (Primitive::flows(&palette, shortcuts.is_lie), sketch.pairings(all), ColorOrder::Flow)
    };
    let mut kept = Vec::new();
    for primitive in basis {
        let graphs = others.iter().map(|others| {
            grower.grow(&primitive.quarks.and(others), order(Cycles::of_orders(&primitive.cycles)))
        });
        let diagrams: Rc<[_]> = graphs
            .filter(|graph| graph.has_diagrams())
            .map(|graph| Diagrams::new(graph, sketch))
            .collect();
        let shares: BTreeSet<_> = diagrams
            .iter()
            .flat_map(|it| it.graph.roots(0))
            .map(|(_, orders)| sketch.interference.share(orders))
            .collect();
        kept.extend(
            shares
                .into_iter()
                .map(|share| (Primitive { share, ..primitive.clone() }, diagrams.clone())),
        );
    }
    kept
}

/// Whether the fermion lines of a graph can have the helicities of a sector.
fn allows(diagrams: &Diagrams, waves: &[LegWave], mirrored: bool) -> bool {
    let half = if mirrored { Chirality::Right } else { Chirality::Left };
    let plus = waves.iter().positions(|wave| wave.0 == Kind::Spinor(half)).collect();
    let is_given = |leg: usize| waves[leg].1 == States::Given;
    diagrams
        .lines
        .iter()
        .all(|line| is_given(line.fermion) || is_given(line.antifermion) || line.allows(plus))
}

/// The wave functions of all legs in each sector.
fn summed_waves(sketch: &Sketch, shortcuts: Shortcuts) -> Vec<Vec<LegWave>> {
    let fermions =
        sketch.legs_that(|leg| leg.spin == Spin::Fermion && shortcuts.has_opposites).iter();
    let fixed = fermions.max_by_key(|&leg| (!sketch.leg(leg).massive, sketch.leg(leg).color));
    let choices = (0..sketch.legs.len()).map(|leg| match sketch.marks[leg].wave {
        Wave::OnShell(polarization) => sectors(sketch.leg(leg), polarization, Some(leg) == fixed),
        wave => vec![fed_wave(sketch.leg(leg).spin, wave)],
    });
    choices.multi_cartesian_product().collect()
}

/// Those of one leg on shell. A fermion that `is_fixed` leaves one helicity to the mirror theory.
fn sectors(species: &Species, polarization: Polarization, is_fixed: bool) -> Vec<LegWave> {
    let (dirac, signs) = (
        Kind::Spinor(Chirality::Both),
        [1, -1].into_iter().filter(|&sign| polarization.takes(sign)),
    );
    let only = |sign: i8| States::Only { is_plus: sign > 0 };
    match (species.spin, species.massive, signs.clone().at_most_one()) {
        (Spin::Scalar, ..) => vec![(Kind::REAL, States::Fixed)],
        (Spin::Tensor, massive, _) => {
            let all = [States::Both, States::Mixed, States::Fixed]
                .map(|states| (Kind::Symmetric { complex: false }, states));
            all[..if massive { 3 } else { 1 }].into()
        }
        (Spin::Vector, massive, sign) => {
            let across = match sign {
                Ok(sign) => sign.map(|sign| (Kind::Polarization { complex: true }, only(sign))),
                Err(_) => Some((Kind::Polarization { complex: false }, States::Both)),
            };
            let along =
                (massive && polarization.takes(0)).then_some((Kind::MOMENTUM, States::Fixed));
            across.into_iter().chain(along).collect()
        }
        (_, true, Ok(Some(sign))) => vec![(dirac, only(sign))],
        (_, true, _) => vec![(dirac, if is_fixed { States::Fixed } else { States::Both })],
        (_, false, _) => {
            let half = |sign: i8| if sign > 0 { Chirality::Left } else { Chirality::Right };
            signs
                .take(2 - usize::from(is_fixed))
                .map(|sign| (Kind::Spinor(half(sign)), States::Fixed))
                .collect()
        }
    }
}

/// Disjoint pairs of like colored legs, which may be able to trade places within a sector.
fn swaps(sketch: &Sketch, waves: &[LegWave]) -> Swaps {
    let palette = sketch.palette();
    // The first leg never moves, and without quarks the last does not either.
    let movable = 1..palette.colored().len().saturating_sub(palette.quarks.is_empty().into());
    let alike = movable.into_group_map_by(|&leg| (sketch.legs[leg], waves[leg].0));
    let pairs = alike.into_values().flat_map(|legs| legs.into_iter().map(|l| l as u8).tuples());
    pairs.sorted().collect()
}
