//! A program as a list of calls on values that have no storage yet.

use super::step::Operation;

/// A value of a program. The first ones are the inputs, one for each real.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Value(pub usize);

/// One step, before storage is assigned.
#[derive(Clone, Debug)]
pub(super) struct Call {
    pub operation: Operation,
    /// The value that it writes; a mix overwrites its rows instead.
    pub out: Option<Value>,
    pub reads: Reads,
}

/// What a call works on; see [`super::step::Arguments`].
#[derive(Clone, Debug)]
pub(super) enum Reads {
    Currents { operands: [Option<Value>; 4], masks: [u32; 2] },
    Amplitudes { rows: Vec<Value>, triangle: usize, width: usize },
}

impl Reads {
    pub fn values(&self) -> impl Iterator<Item = Value> + '_ {
        let (operands, rows): (&[_], &[_]) = match self {
            Self::Currents { operands, .. } => (operands, &[]),
            Self::Amplitudes { rows, .. } => (&[], rows),
        };
        operands.iter().flatten().chain(rows).copied()
    }
}

/// The calls of a program, in an order in which one worker can make them.
pub(super) struct Calls {
    pub calls: Vec<Call>,
    /// The size in reals and the name of each value.
    pub values: Vec<(usize, String)>,
    pub inputs: usize,
    pub result: Value,
}
