//! The tables of a kernel, which read nearly the same in every target.

use std::collections::BTreeMap;
use std::fmt::Write;

use itertools::Itertools;

use crate::plan::{Arguments, Mode, Operation, Plan, Schedule};

/// The names of the modes, by [`mode_number`].
pub(super) const MODES: [&str; 4] = ["SET", "NEG", "ADD", "SUB"];

pub(super) fn mode_number(mode: Mode) -> usize {
    2 * usize::from(mode.adds) + usize::from(mode.negative)
}

/// The name of each operation of some schedules. Their order gives their numbers.
pub(super) fn opcodes(plan: &Plan, schedules: &[Schedule]) -> BTreeMap<Operation, String> {
    let name = |operation| match operation {
        Operation::Routine(formula, mode) => {
            let routine = plan.routines[&formula].name.to_uppercase();
            mode.map(|mode| MODES[mode_number(mode)]).into_iter().chain([&*routine]).join("_")
        }
        Operation::Mix(rows) => format!("MIX_{rows}"),
        Operation::Square => "SQUARE".into(),
    };
    let steps = schedules.iter().flat_map(|schedule| &schedule.steps);
    steps.map(|step| step.operation).unique().map(|op| (op, name(op))).collect()
}

/// The steps of all programs, one a line, each between the two `brackets`.
pub(super) fn steps(plan: &Plan, schedules: &[Schedule], [open, close]: [char; 2]) -> String {
    let opcodes = opcodes(plan, schedules);
    let mut text = format!("{open}\n");
    for (program, schedule) in plan.programs.iter().zip(schedules) {
        let _ = writeln!(text, "  // {}", program.name);
        for step in &schedule.steps {
            let (opcode, out) = (&opcodes[&step.operation], step.out);
            let arguments = match step.arguments {
                Arguments::Currents { operands: [a, b, p, q], masks: [i, j] } => {
                    format!("{out},{a},{b}, {p},{q}, {i},{j}")
                }
                Arguments::Amplitudes { first_row, rows, triangle, width } => {
                    format!("{out}, {first_row},{rows}, {triangle},{width}, 0,0")
                }
            };
            let name = step.name.as_ref().map_or(String::new(), |name| format!(" // {name}"));
            let _ = writeln!(text, "  {open}{opcode}, {arguments}{close},{name}");
        }
    }
    text.push(close);
    text
}

/// A list of numbers between the two `brackets`, in lines of even length.
pub(super) fn numbers(numbers: impl Iterator<Item = String>, [open, close]: [char; 2]) -> String {
    let lines = numbers.chunks(16);
    let mut lines = lines.into_iter().map(|line| format!("  {},\n", line.format(",")));
    format!("{open}\n{}{close}", lines.join(""))
}
