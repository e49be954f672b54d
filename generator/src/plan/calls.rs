//! A program as a list of calls on values that have no storage yet.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::step::{Mode, Operation};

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
    Amplitudes { rows: Vec<Value>, triangle: usize, columns: Range<usize> },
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

impl Calls {
    /// The same with each mix and each square cut into slices of whole `tile`s of columns, until
    /// there are about `tasks` of either. The slice with the first column comes last.
    pub fn sliced(&self, tile: usize, tasks: usize) -> Self {
        let mut sliced = Self { calls: Vec::new(), values: self.values.clone(), ..*self };
        let count = |is_mix: bool| {
            let is_such = |call: &&Call| {
                matches!(call.reads, Reads::Amplitudes { .. }) && call.out.is_none() == is_mix
            };
            self.calls.iter().filter(is_such).count().max(1)
        };
        let (counts, mut parts) = ([false, true].map(count), FxHashMap::<_, Vec<Value>>::default());
        for call in &self.calls {
            match (&call.reads, call.operation) {
                (Reads::Amplitudes { rows, triangle, columns }, _) => {
                    let slices = (tasks / counts[usize::from(call.out.is_none())]).max(1);
                    let size = columns.len().div_ceil(slices).next_multiple_of(tile);
                    for first in columns.clone().step_by(size).rev() {
                        let mut out = call.out;
                        if let Some(whole) = call.out.filter(|_| first > 0) {
                            out = Some(Value(sliced.values.len()));
                            sliced.values.push(self.values[whole.0].clone());
                            parts.entry(whole).or_default().extend(out);
                        }
                        let columns = first..columns.end.min(first + size);
                        let reads =
                            Reads::Amplitudes { rows: rows.clone(), triangle: *triangle, columns };
                        sliced.calls.push(Call { operation: call.operation, out, reads });
                    }
                }
                // The total takes every part of a square.
                (
                    &Reads::Currents { operands: [factor, Some(term), p, q], masks },
                    Operation::Routine(formula, Some(mode)),
                ) => {
                    let operation = Operation::Routine(formula, Some(Mode { adds: true, ..mode }));
                    let others = parts.get(&term).into_iter().flatten().map(|&part| {
                        let reads = Reads::Currents { operands: [factor, Some(part), p, q], masks };
                        Call { operation, out: call.out, reads }
                    });
                    sliced.calls.extend([call.clone()].into_iter().chain(others));
                }
                _ => sliced.calls.push(call.clone()),
            }
        }
        sliced
    }
}
