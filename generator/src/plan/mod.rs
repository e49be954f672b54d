//! The plan of a kernel: what is computed, in which order and where. It knows no target language.
//!
//! A program goes from trees (`Topology`) to shared currents (`currents`, `amplitudes`), to an
//! ordered list of calls (`calls`), to steps with storage (`schedule`).

mod amplitudes;
mod calls;
mod color_tables;
mod currents;
mod schedule;
mod sum;

use std::collections::BTreeMap;

use itertools::Itertools;

use amplitudes::{Amplitudes, Request};
use calls::{Builder, Calls};
pub(crate) use color_tables::ColorTables;
use currents::Wave;
pub(crate) use schedule::Schedule;

use crate::flow::Pattern;
use crate::formula::{Chirality, Formula, Kind, Routine, Spin};
use crate::topology::Topology;
use crate::{Content, Shape};

/// How a routine's result meets its output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Mode {
    /// Whether the output holds earlier terms.
    pub adds: bool,
    pub negative: bool,
}

/// What a step does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Operation {
    /// Calls a routine, with a mode if it accumulates.
    Routine(Formula, Option<Mode>),
    /// The Walsh–Hadamard transform of this many amplitudes, in place.
    Mix(usize),
    /// The quadratic form of one block of the color matrix.
    Square,
}

/// One row of a program's table.
#[derive(Debug)]
pub(crate) struct Step {
    pub operation: Operation,
    /// For a routine: the offsets of `out`, `a`, `b`, `p` and `q`, and the bits of the state of
    /// `out` that belong to `a` and to `b`. For a mix or a square: `out`, the start and the number
    /// of its entries in [`Schedule::rows`], and the start of its triangle.
    pub arguments: [u32; 7],
    /// The name of the value that this step starts.
    pub name: Option<String>,
}

/// One function of a kernel, from the inputs of the legs to one or two reals.
pub(crate) struct Program {
    pub name: String,
    /// 2 for an amplitude, 1 for a sum.
    pub outputs: usize,
    /// The arithmetic instructions for one point, a multiply-add counting as one.
    pub operations: usize,
    calls: Calls,
}

impl Program {
    /// The schedule for one worker.
    pub fn serial(&self) -> Schedule {
        Schedule::serial(&self.calls)
    }

    /// The schedule for many workers.
    pub fn staged(&self) -> Schedule {
        Schedule::staged(&self.calls)
    }
}

/// Everything that a kernel computes.
pub struct Plan {
    pub(crate) shape: Shape,
    pub(crate) programs: Vec<Program>,
    /// The routines that the programs call.
    pub(crate) routines: BTreeMap<Formula, Routine>,
    /// The color matrix, if there is a sum.
    pub(crate) colors: Option<ColorTables>,
}

impl Plan {
    /// Plans the kernel of a shape.
    pub fn new(shape: &Shape) -> Self {
        let mut routines = Routines::default();
        let flow = |&pattern: &Pattern| (format!("flow {pattern}"), flow(pattern, &mut routines));
        let mut programs = shape.patterns().iter().map(flow).collect_vec();
        let colors = (shape.content != Content::Flows).then(|| {
            let (calls, colors) = sum::sum(shape, &mut routines);
            programs.push(("sum".into(), calls));
            colors
        });

        let mut loops = BTreeMap::new();
        for call in programs.iter().flat_map(|(_, calls)| &calls.calls) {
            if let Operation::Routine(formula, _) = call.operation {
                *loops.entry(formula).or_default() |= call.masks != [0, 0];
            }
        }
        let routine = |(formula, looped)| (formula, Routine::new(formula, looped));
        let routines = loops.into_iter().map(routine).collect();
        let mut plan = Self { shape: shape.clone(), programs: Vec::new(), routines, colors };
        for (name, calls) in programs {
            let (outputs, operations) = (calls.values[calls.result.0].0, plan.operations(&calls));
            plan.programs.push(Program { name, outputs, operations, calls });
        }
        plan
    }

    fn operations(&self, calls: &Calls) -> usize {
        let width = self.colors.as_ref().map_or(0, |colors| colors.width);
        let each = calls.calls.iter().map(|call| match (call.operation, call.rows.len()) {
            (Operation::Routine(formula, _), _) => {
                let [a, b] = call.masks.map(|mask| 1 << mask.count_ones());
                self.routines[&formula].operations(a, b)
            }
            (Operation::Mix(_), rows) => width * rows * rows.ilog2() as usize,
            (Operation::Square, rows) => width * rows * (rows + 3) / 2,
        });
        each.sum()
    }
}

/// The routines made so far, for their operation counts.
#[derive(Default)]
struct Routines(rustc_hash::FxHashMap<Formula, Routine>);

impl Routines {
    fn get(&mut self, formula: Formula) -> &Routine {
        self.0.entry(formula).or_insert_with(|| Routine::new(formula, true))
    }
}

/// The program for the partial amplitude of one pattern.
fn flow(pattern: Pattern, routines: &mut Routines) -> Calls {
    let (flow, pairing) = pattern.flow();
    let topology = Topology::of_flow(&flow, &pairing);
    let waves = given_waves((0..flow.legs()).map(|leg| pairing.partner(leg).is_some()));
    let ends = [0, pairing.partner(0).unwrap_or(flow.legs() - 1)];
    let amplitudes =
        Amplitudes::new(&[Request { topology: &topology, waves: &waves, ends }], routines);
    let mut builder = Builder::new(&amplitudes, flow.legs());
    let named = vec![("the amplitude".into(), &amplitudes.products[0])];
    let result = builder.amplitudes(named, amplitudes.kind.size())[0];
    builder.finish(result)
}

/// The wave functions for helicities and masses that are given point by point.
fn given_waves(are_fermions: impl Iterator<Item = bool>) -> Vec<Wave> {
    let kind = |fermion| match fermion {
        true => Kind::Spinor(Chirality::Both),
        false => Kind::Polarization { complex: true },
    };
    are_fermions.map(|fermion| (kind(fermion), Spin::Given)).collect()
}
