//! The rows of a program's table.

use crate::formula::Formula;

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

/// What a step works on, beside its output.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Arguments {
    /// Those of a routine.
    Currents {
        /// The offsets of `a`, `b`, `p` and `q`.
        operands: [u32; 4],
        /// The bits of the state of `out` that are the state of `a`, and of `b`.
        masks: [u32; 2],
    },
    /// Those of a mix or a square.
    Amplitudes {
        /// Where the schedule's `rows` list their offsets, and how many there are.
        first_row: u32,
        rows: u32,
        /// Where the triangle of a square starts.
        triangle: u32,
        /// The reals in one of them.
        width: u32,
    },
}

/// One row of a program's table.
#[derive(Debug)]
pub(crate) struct Step {
    pub operation: Operation,
    /// The offset of its output.
    pub out: u32,
    pub arguments: Arguments,
    /// The name of the value that this step starts.
    pub name: Option<String>,
}
