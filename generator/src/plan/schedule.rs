//! Gives each value of a program its storage, for one worker or for many.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::calls::{Call, Calls, Reads, Value};
use super::step::{Arguments, Step};

/// The steps of a program on one array of reals a point, which starts with the inputs.
/// Those are never overwritten.
#[derive(Debug)]
pub(crate) struct Schedule {
    pub steps: Vec<Step>,
    /// The offsets of the amplitudes that the mixes and squares list.
    pub rows: Vec<u32>,
    /// The length of the array.
    pub work: usize,
    /// Where the result ends up.
    pub result: usize,
    /// The tasks of each stage, as runs of steps. The tasks of a stage are independent.
    pub stages: Vec<Vec<Range<usize>>>,
}

impl Schedule {
    /// One task, which reuses storage as soon as it can.
    pub(super) fn serial(calls: &Calls) -> Self {
        let mut schedule = Self::place(calls, calls.calls.iter().map(|call| vec![call]).collect());
        schedule.stages = vec![vec![0..schedule.steps.len()]; 1];
        schedule
    }

    /// One task for each value, as early as the values that it reads allow.
    pub(super) fn staged(calls: &Calls) -> Self {
        // The first stage in which each value can be read.
        let mut ready = vec![0; calls.values.len()];
        let mut tasks = Vec::<(usize, Vec<&Call>)>::new();
        let mut task_of = FxHashMap::default();
        for call in &calls.calls {
            let fresh = tasks.len();
            let task = call.out.map_or(fresh, |out| *task_of.entry(out).or_insert(fresh));
            if task == fresh {
                tasks.push((0, Vec::new()));
            }
            let (stage, members) = &mut tasks[task];
            let others = call.reads.values().filter(|&value| Some(value) != call.out);
            *stage = others.fold(*stage, |stage, value| stage.max(ready[value.0]));
            members.push(call);
            let written = match &call.reads {
                // The slices of a mix share a stage, so only the last one counts.
                Reads::Amplitudes { rows, columns, .. }
                    if columns.start == 0 && call.out.is_none() =>
                {
                    rows
                }
                _ => call.out.as_slice(),
            };
            written.iter().for_each(|value| ready[value.0] = *stage + 1);
        }

        let by_stage =
            tasks.into_iter().into_group_map().into_iter().sorted_by_key(|stage| stage.0);
        let by_stage = by_stage.map(|(_, tasks)| tasks).collect_vec();
        let mut schedule =
            Self::place(calls, by_stage.iter().map(|tasks| tasks.concat()).collect());
        let mut end = 0;
        let mut run = |task: &Vec<&Call>| {
            end += task.len();
            end - task.len()..end
        };
        schedule.stages =
            by_stage.iter().map(|tasks| tasks.iter().map(&mut run).collect()).collect();
        schedule
    }

    /// Lays out groups of calls. Storage is free again after the last group that touches it, and
    /// the storage freed last is taken first, since it is the likeliest to be in the cache.
    fn place(calls: &Calls, groups: Vec<Vec<&Call>>) -> Self {
        let mut last_use = vec![0; calls.values.len()];
        for (number, group) in groups.iter().enumerate() {
            group
                .iter()
                .flat_map(|call| call.reads.values())
                .for_each(|value| last_use[value.0] = number);
        }
        let mut offsets = vec![None; calls.values.len()];
        (0..calls.inputs).for_each(|input| offsets[input] = Some(input));
        let mut free = FxHashMap::<usize, Vec<usize>>::default();
        let (mut steps, mut rows, mut work) = (Vec::new(), Vec::new(), calls.inputs);

        for (number, group) in groups.iter().enumerate() {
            for call in group {
                let new = call.out.filter(|out| offsets[out.0].is_none());
                if let Some(Value(out)) = new {
                    let size = calls.values[out].0;
                    offsets[out] = free.entry(size).or_default().pop().or_else(|| {
                        work += size;
                        Some(work - size)
                    });
                }
                let offset =
                    |value: Option<Value>| value.and_then(|v| offsets[v.0]).unwrap_or(0) as u32;
                let arguments = match call.reads {
                    Reads::Currents { operands, masks } => {
                        Arguments::Currents { operands: operands.map(offset), masks }
                    }
                    Reads::Amplitudes { rows: ref listed, triangle, ref columns } => {
                        let [first_row, count, triangle, width] =
                            [rows.len(), listed.len(), triangle, columns.len()].map(|n| n as u32);
                        rows.extend(
                            listed.iter().map(|&row| offset(Some(row)) + columns.start as u32),
                        );
                        Arguments::Amplitudes { first_row, rows: count, triangle, width }
                    }
                };
                let name = new.map(|out| calls.values[out.0].1.clone());
                steps.push(Step {
                    operation: call.operation,
                    out: offset(call.out),
                    arguments,
                    name,
                });
            }
            let read = group.iter().flat_map(|call| call.reads.values()).unique();
            for Value(value) in
                read.filter(|value| value.0 >= calls.inputs && last_use[value.0] == number)
            {
                free.entry(calls.values[value].0).or_default().extend(offsets[value]);
            }
        }
        let result = offsets[calls.result.0].expect("the result is computed");
        Self { steps, rows, work, result, stages: Vec::new() }
    }
}
