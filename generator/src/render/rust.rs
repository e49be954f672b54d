//! `kernel.rs`: the plan as Rust that depends on no crate.

use std::collections::BTreeMap;

use itertools::Itertools;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use serde::Serialize;

use super::frame::{self, fill};
use super::rust_routine::{function, pretty};
use super::tables::{self, MODES};
use crate::formula::Formula;
use crate::plan::{Arguments, ColorTables, Operation, Plan, Schedule};

/// The version of the C interface of `kernel.rs`.
pub const ABI: u32 = 1;

/// The work space, in vectors, past which amplitudes have left the cache when they are needed again.
const CACHED_WORK: usize = 1 << 16;

/// The most steps that are written legibly. The compiler takes 50 µs for each of those, and far
/// less for bytes.
const LEGIBLE_STEPS: usize = 10_000;

const BRACKETS: [char; 2] = ['[', ']'];

#[derive(Serialize)]
struct SimdPath {
    condition: &'static str,
    bits: u32,
}

const PATHS: [SimdPath; 2] = [
    SimdPath { condition: r#"target_feature = "avx512dq""#, bits: 512 },
    SimdPath {
        condition: r#"all(target_feature = "avx2", target_feature = "fma", not(target_feature = "avx512dq"))"#,
        bits: 256,
    },
];

#[derive(Serialize)]
struct Program<'a> {
    name: &'a str,
    work: usize,
    result: usize,
    outputs: usize,
    operations: usize,
    first: usize,
    end: usize,
}

#[derive(Serialize)]
struct Colors {
    tile: usize,
    mixes: bool,
    orders: [Order; 3],
    rows: String,
    row_count: usize,
    entries: String,
    entry_count: usize,
}

#[derive(Serialize)]
struct Order {
    start: usize,
    scale: String,
}

impl Plan {
    /// The text of `kernel.rs`.
    pub fn rust(&self) -> String {
        let mut schedules = self.programs.iter().map(|program| program.serial()).collect_vec();
        let prefetches = schedules.iter().any(|schedule| schedule.work > CACHED_WORK);
        if prefetches {
            schedules.iter_mut().for_each(announce_amplitudes);
        }
        let opcodes = tables::opcodes(self, &schedules);
        let mut end = 0;
        let programs = self.programs.iter().zip(&schedules).map(|(program, schedule)| {
            end += schedule.steps.len();
            Program {
                name: &program.name,
                work: schedule.work,
                result: schedule.result,
                outputs: program.output.reals(),
                operations: program.operations,
                first: end - schedule.steps.len(),
                end,
            }
        });
        let functions = self
            .routines
            .iter()
            .map(|(formula, routine)| {
                function(routine, prefetches && matches!(formula, Formula::Close(..)))
            })
            .chain([self.dispatch(&opcodes)]);
        let colors = self.colors.as_ref().zip(schedules.last());

        let mut context = frame::legend(&self.shape);
        context.insert("prefetches", &prefetches);
        context.insert("abi", &ABI);
        context.insert("paths", &PATHS);
        context.insert("modes", &MODES);
        context.insert("programs", &programs.collect_vec());
        context.insert("looped", &self.routines.values().any(|routine| routine.looped));
        context.insert("routines", &functions.map(pretty).join("\n"));
        context.insert("colors", &colors.map(|(tables, sum)| color_tables(tables, sum)));
        context.insert("opcodes", &opcodes.values().collect_vec());
        context.insert("step_count", &end);
        match end <= LEGIBLE_STEPS {
            true => context.insert("steps", &tables::steps(self, &schedules, BRACKETS)),
            false => context.insert("step_bytes", &tables::step_bytes(self, &schedules)),
        }
        fill("kernel.rs", &context)
    }

    /// The function that makes one step.
    fn dispatch(&self, opcodes: &BTreeMap<Operation, String>) -> TokenStream {
        let arms = opcodes.iter().map(|(&operation, opcode)| {
            let opcode = format_ident!("{opcode}");
            match operation {
                Operation::Routine(formula, mode) => {
                    let routine = format_ident!("{}", self.routines[&formula].name);
                    let mode =
                        mode.map(|mode| format_ident!("{}", MODES[tables::mode_number(mode)]));
                    let mode = mode.map(|mode| quote!(::<#mode>));
                    quote!(#opcode => #routine #mode(work, step))
                }
                Operation::Mix(rows) => {
                    let rows = Literal::usize_unsuffixed(rows);
                    quote!(#opcode => mix::<#rows>(work, step))
                }
                Operation::Square => quote!(#opcode => square(work, step, abelian)),
            }
        });
        let abelian = self.colors.as_ref().map(|_| quote!(abelian: usize));
        quote! {
            #[rustfmt::skip]
            #[inline(always)]
            fn call(work: At, step: &Step, #abelian) {
                match step[0] {
                    #(#arms,)*
                    _ => unreachable!(),
                }
            }
        }
    }
}

fn color_tables(tables: &ColorTables, sum: &Schedule) -> Colors {
    let (entries, starts) = tables.merged();
    Colors {
        tile: tables.tile,
        mixes: sum.steps.iter().any(|step| matches!(step.operation, Operation::Mix(_))),
        orders: std::array::from_fn(|order| Order {
            start: starts[order],
            scale: format!("{:?}", tables.scales[order]),
        }),
        rows: tables::numbers(sum.rows.iter().map(u32::to_string), BRACKETS),
        row_count: sum.rows.len(),
        entries: tables::numbers(entries.iter().map(|entry| format!("{entry}.")), BRACKETS),
        entry_count: entries.len(),
    }
}

/// Tells each product of two currents, in its unused `p`, the amplitude that the next one adds to.
/// A product walks its amplitude in strides that the hardware cannot foresee.
fn announce_amplitudes(schedule: &mut Schedule) {
    let mut next = 0;
    for step in schedule.steps.iter_mut().rev() {
        if let (
            Operation::Routine(Formula::Close(..), _),
            Arguments::Currents { operands: [_, _, p, _], .. },
        ) = (step.operation, &mut step.arguments)
        {
            *p = std::mem::replace(&mut next, step.out);
        }
    }
}
