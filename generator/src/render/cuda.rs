//! `kernel.cu`: the plan as CUDA that needs no header.
//!
//! The threads of a warp are neighboring points at the same step of the same table, so they never
//! diverge and their loads coalesce. Each routine is inlined once into the loop over the steps,
//! and takes its mode at run time: the code, and the time to compile it, hardly grow with the
//! process.

use std::collections::BTreeMap;
use std::ops::Range;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::cuda_routine::function;
use super::frame::{self, fill};
use super::tables::{self, MODES};
use crate::plan::{Operation, Output, Plan, Program, Schedule};

type Opcodes = BTreeMap<Operation, String>;

const BRACES: [char; 2] = ['{', '}'];

/// The most reals that a thread holds of a sum. The driver reserves a local array for every
/// thread that the device can run at once, some 250 000, so 8 KiB each are 2 GiB.
const LOCAL_REALS: usize = 1024;

/// The color sum is cut into up to this many tasks, as many as the amplitudes before it have.
const COLOR_TASKS: usize = 256;

/// The constant memory of a module, in bytes.
const CONSTANT_BYTES: usize = 1 << 16;

/// The most blocks along y.
const GRID_HEIGHT: usize = 65535;

/// The text of `kernel.cu`, and how to launch its programs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CudaSource {
    /// The source.
    pub text: String,
    /// The programs, in the order of the plan.
    pub programs: Vec<CudaProgram>,
}

/// How one program of `kernel.cu` is launched.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CudaProgram {
    /// What it computes.
    pub name: String,
    /// The `__global__` function that runs it.
    pub entry: String,
    /// The tasks of each launch, in order.
    pub launches: Vec<Range<usize>>,
    /// The reals that it reads for one point.
    pub inputs: usize,
    /// The reals that it writes for one point.
    pub outputs: usize,
    /// The reals of global scratch memory that it needs for one point.
    pub scratch: usize,
    /// The reals of the local array that it needs in each thread.
    pub local: usize,
    /// The arithmetic instructions for one point, a multiply-add counting as one.
    pub operations: usize,
}

impl CudaProgram {
    /// The most threads in a block.
    pub const BLOCK: usize = 128;
    /// The points whose scratch memory is interleaved: one warp.
    pub const WARP: usize = 32;
}

/// One `__global__` function.
#[derive(Serialize)]
struct Entry {
    name: String,
    staged: bool,
    work: usize,
    outputs: usize,
    /// Its first and its last task.
    tasks: [usize; 2],
    cases: Vec<String>,
}

#[derive(Serialize)]
struct Table {
    space: &'static str,
    length: usize,
    values: String,
}

impl Plan {
    /// The text of `kernel.cu`.
    pub fn cuda(&self) -> CudaSource {
        let tile = self.colors.as_ref().map_or(1, |colors| colors.tile);
        let schedules = self.programs.iter().map(|program| schedule(program, tile)).collect_vec();
        let (programs, tasks) = self.tasks(&schedules);
        let opcodes = tables::opcodes(self, &schedules);

        // The tables that are read most often get the constant memory.
        let mut room = CONSTANT_BYTES - 256;
        let mut table = |length: usize, bytes: usize, values: String| {
            let fits = room.checked_sub(length * bytes).inspect(|&rest| room = rest).is_some();
            let space = if fits { "__constant__" } else { "__device__" };
            Table { space, length, values }
        };
        let mut context = frame::legend(&self.shape);
        if let Some((colors, sum)) = self.colors.as_ref().zip(schedules.last()) {
            let (entries, starts) = colors.merged();
            let matrix = tables::numbers(entries.iter().map(i64::to_string), BRACES);
            let rows = tables::numbers(sum.rows.iter().map(u32::to_string), BRACES);
            context.insert("matrix", &table(entries.len(), 8, matrix));
            context.insert("rows", &table(sum.rows.len(), 4, rows));
            context.insert("starts", &starts);
            context.insert("scales", &colors.scales.map(|scale| format!("{scale:?}")));
            context.insert("tile", &colors.tile);
        }
        let steps = schedules.iter().map(|schedule| schedule.steps.len()).sum();
        let starts = tables::numbers(tasks.iter().map(usize::to_string), BRACES);
        context.insert("steps", &table(steps, 32, tables::steps(self, &schedules, BRACES)));
        context.insert("tasks", &table(tasks.len(), 4, starts));

        let numbers =
            opcodes.iter().enumerate().map(|(number, (operation, name))| match operation {
                Operation::Routine(_, Some(mode)) => {
                    format!("{name} = {number} * 4 + {}", MODES[tables::mode_number(*mode)])
                }
                _ => format!("{name} = {number} * 4"),
            });
        context.insert("block", &CudaProgram::BLOCK);
        context.insert("warp", &CudaProgram::WARP);
        context.insert("modes", &MODES);
        context.insert("opcodes", &numbers.collect_vec());
        context.insert("routines", &self.routines.values().map(function).join("\n"));
        context.insert("programs", &programs);
        context.insert("results", &schedules.iter().map(|s| s.result).collect_vec());
        context.insert("entries", &self.entries(&programs, &schedules, &opcodes));
        CudaSource { text: fill("kernel.cu", &context), programs }
    }

    /// Numbers the tasks of all programs. The list has the first step of each, and then the end.
    fn tasks(&self, schedules: &[Schedule]) -> (Vec<CudaProgram>, Vec<usize>) {
        let (mut programs, mut starts, mut offset) = (Vec::new(), Vec::new(), 0);
        for (program, schedule) in self.programs.iter().zip(schedules) {
            let mut launches = Vec::new();
            for tasks in schedule.stages.iter().flat_map(|stage| stage.chunks(GRID_HEIGHT)) {
                launches.push(starts.len()..starts.len() + tasks.len());
                starts.extend(tasks.iter().map(|task| offset + task.start));
            }
            offset += schedule.steps.len();
            programs.push(CudaProgram {
                name: program.name.clone(),
                entry: if program.output == Output::Sum { "sum" } else { "flow" }.into(),
                scratch: if launches.len() > 1 { schedule.work } else { 0 },
                local: if launches.len() > 1 { 0 } else { schedule.work },
                launches,
                inputs: self.shape.inputs(),
                outputs: program.output.reals(),
                operations: program.operations,
            });
        }
        starts.push(offset);
        (programs, starts)
    }

    fn entries(
        &self,
        programs: &[CudaProgram],
        schedules: &[Schedule],
        opcodes: &Opcodes,
    ) -> Vec<Entry> {
        let groups = programs.iter().zip(schedules).chunk_by(|(program, _)| &program.entry);
        let entries = groups.into_iter().map(|(name, members)| {
            let (programs, schedules): (Vec<_>, Vec<_>) = members.unzip();
            let tasks = programs.iter().flat_map(|p| p.launches.iter().cloned().flatten());
            let steps = schedules.iter().flat_map(|schedule| &schedule.steps);
            Entry {
                name: name.clone(),
                staged: programs[0].scratch > 0,
                work: schedules.iter().map(|schedule| schedule.work).fold(0, usize::max),
                outputs: programs[0].outputs,
                tasks: tasks.minmax().into_option().unwrap_or_default().into(),
                cases: self.cases(steps.map(|step| step.operation), opcodes),
            }
        });
        entries.collect()
    }

    /// The lines of a `switch` over these operations. The modes of a routine share one call.
    fn cases(&self, operations: impl Iterator<Item = Operation>, opcodes: &Opcodes) -> Vec<String> {
        let calls = operations.unique().sorted().chunk_by(|&operation| match operation {
            Operation::Routine(formula, _) => {
                format!("{}(work, step)", self.routines[&formula].name)
            }
            Operation::Mix(rows) => format!("mix<{rows}>(work, step)"),
            Operation::Square => "square(work, step, abelian)".into(),
        });
        let cases = calls.into_iter().map(|(call, operations)| {
            let mut labels = operations.map(|operation| format!("case {}:", opcodes[&operation]));
            format!("{} {call}; break;", labels.join(" "))
        });
        cases.collect()
    }
}

/// A thread runs a whole program if it can hold its values, as it can for every flow.
fn schedule(program: &Program, tile: usize) -> Schedule {
    let serial = program.serial();
    if program.output != Output::Sum || serial.work <= LOCAL_REALS {
        return serial;
    }
    let mut staged = program.staged(tile, COLOR_TASKS);
    // A task without steps copies the inputs to the scratch memory.
    staged.stages.insert(0, vec![0..0; 1]);
    staged
}
