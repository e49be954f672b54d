//! The tables of a kernel, which read nearly the same in every target.

use std::collections::BTreeMap;
use std::fmt::Write;

use itertools::Itertools;
use rustc_hash::FxHashMap;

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
            let arguments = match (step.arguments, arguments(step.arguments)) {
                (Arguments::Currents { .. }, [a, b, p, q, i, j]) => {
                    format!("{out},{a},{b}, {p},{q}, {i},{j}")
                }
                (_, [first, rows, triangle, width, ..]) => {
                    format!("{out}, {first},{rows}, {triangle},{width}, 0,0")
                }
            };
            let name = step.name.as_ref().map_or(String::new(), |name| format!(" // {name}"));
            let _ = writeln!(text, "  {open}{opcode}, {arguments}{close},{name}");
        }
    }
    text.push(close);
    text
}

/// The same as a Rust byte string, with one step a line and four bytes a number, the lowest first.
pub(super) fn step_bytes(plan: &Plan, schedules: &[Schedule]) -> String {
    let numbers: FxHashMap<_, _> = opcodes(plan, schedules).into_keys().zip(0..).collect();
    let escapes = (0..=u8::MAX).map(|byte| match byte {
        0 => r"\0".into(),
        // A line must not start with a blank.
        b' ' => r"\x20".into(),
        _ => byte.escape_ascii().to_string(),
    });
    let (escapes, mut text) = (escapes.collect_vec(), String::from("b\"\\\n"));
    for step in schedules.iter().flat_map(|schedule| &schedule.steps) {
        let row = [numbers[&step.operation], step.out].into_iter().chain(arguments(step.arguments));
        text.extend(row.flat_map(u32::to_le_bytes).map(|byte| &*escapes[usize::from(byte)]));
        text += "\\\n";
    }
    text + "\""
}

/// The numbers of a step after its operation and its output.
pub(super) fn arguments(arguments: Arguments) -> [u32; 6] {
    match arguments {
        Arguments::Currents { operands: [a, b, p, q], masks: [i, j] } => [a, b, p, q, i, j],
        Arguments::Amplitudes { first_row, rows, triangle, width } => {
            [first_row, rows, triangle, width, 0, 0]
        }
    }
}

/// A list of numbers between the two `brackets`, in lines of even length.
pub(super) fn numbers(numbers: impl Iterator<Item = String>, [open, close]: [char; 2]) -> String {
    let lines = numbers.chunks(16);
    let mut lines = lines.into_iter().map(|line| format!("  {},\n", line.format(",")));
    format!("{open}\n{}{close}", lines.join(""))
}
