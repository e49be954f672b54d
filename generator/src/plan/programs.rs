//! The programs of a kernel, and the routines that they call.

use std::collections::BTreeMap;

use cfqcd_models::Spin;
use itertools::Itertools;

use super::amplitudes::Routines;
use super::calls::{Calls, Reads};
use super::color_tables::ColorTables;
use super::schedule::Schedule;
use super::step::Operation;
use super::{flow, sum};
use crate::formula::{Formula, Routine};
use crate::shape::{Content, Shape, inputs_per_wave};

/// What a program gives for each point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Output {
    /// A complex partial amplitude.
    Amplitude,
    /// The current of a decay, whose mother has this spin.
    Current(Spin),
    /// A real sum of squares.
    Sum,
}

impl Output {
    pub fn reals(self) -> usize {
        match self {
            Self::Amplitude => 2,
            Self::Current(spin) => inputs_per_wave(spin),
            Self::Sum => 1,
        }
    }
}

/// One function of a kernel.
pub(crate) struct Program {
    pub name: String,
    pub output: Output,
    /// The arithmetic instructions for one point, a multiply-add counting as one.
    pub operations: usize,
    calls: Calls,
}

impl Program {
    /// The schedule for one worker.
    pub fn serial(&self) -> Schedule {
        Schedule::serial(&self.calls)
    }

    /// The schedule for many workers, with about so many `tasks` in each stage of the color sum.
    pub fn staged(&self, tile: usize, tasks: usize) -> Schedule {
        Schedule::staged(&self.calls.sliced(tile, tasks))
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
        let (mut routines, mut programs) = (Routines::default(), Vec::new());
        if matches!(shape.content, Content::Flows | Content::FlowsAndSum) {
            let shape = shape.with(Content::Flows);
            let mother = shape.sketch.open_leg().map(|leg| shape.sketch.leg(leg).spin);
            let output = mother
                .filter(|&spin| spin != Spin::Scalar)
                .map_or(Output::Amplitude, Output::Current);
            let flow = |program| {
                (shape.name_of(program), output, flow::flow(&shape, program, &mut routines))
            };
            programs.extend(shape.flow_programs().into_iter().map(flow));
        }
        let colors = (shape.content != Content::Flows).then(|| {
            let (calls, colors) = sum::sum(shape, &mut routines);
            programs.push(("sum".into(), Output::Sum, calls));
            colors
        });
        let colors = colors.filter(|colors| !colors.entries[0].is_empty());

        let mut loops = BTreeMap::new();
        for call in programs.iter().flat_map(|(.., calls)| &calls.calls) {
            if let (Operation::Routine(formula, _), Reads::Currents { masks, .. }) =
                (call.operation, &call.reads)
            {
                *loops.entry(formula).or_default() |= *masks != [0, 0];
            }
        }
        let routines =
            loops.into_iter().map(|(formula, looped)| (formula, formula.routine(looped))).collect();
        let program = |(name, output, calls)| Program {
            name,
            output,
            operations: operations(&calls, &routines),
            calls,
        };
        Self {
            shape: shape.clone(),
            programs: programs.into_iter().map(program).collect_vec(),
            routines,
            colors,
        }
    }
}

fn operations(calls: &Calls, routines: &BTreeMap<Formula, Routine>) -> usize {
    let each = calls.calls.iter().map(|call| match (call.operation, &call.reads) {
        (Operation::Routine(formula, _), Reads::Currents { masks, .. }) => {
            let [a, b] = masks.map(|mask| 1 << mask.count_ones());
            routines[&formula].operations(a, b)
        }
        (Operation::Mix(rows), Reads::Amplitudes { columns, .. }) => {
            columns.len() * rows * rows.ilog2() as usize
        }
        (_, Reads::Amplitudes { rows, columns, .. }) => {
            columns.len() * rows.len() * (rows.len() + 3) / 2
        }
        (_, Reads::Currents { .. }) => unreachable!("only routines read currents"),
    });
    each.sum()
}
