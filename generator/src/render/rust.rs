//! `kernel.rs`: the plan as Rust that depends on no crate.

use std::collections::BTreeMap;

use itertools::Itertools;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use serde::Serialize;
use tera::Context;

use super::tables::{self, MODES};
use crate::Plan;
use crate::formula::{Formula, Routine, Statement};
use crate::plan::{ColorTables, Operation, Schedule};

/// The version of the C interface of `kernel.rs`.
pub const ABI: u32 = 1;

/// The work space, in vectors, past which amplitudes have left the cache when they are needed again.
const CACHED_WORK: usize = 1 << 16;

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
    width: usize,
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
                outputs: program.outputs,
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

        let mut context = Context::new();
        context.insert("shape", &self.shape.to_string());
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
        context.insert("steps", &tables::steps(self, &schedules, BRACKETS));
        super::fill("kernel.rs", &context)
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
        width: tables.width,
        tile: tables.tile(),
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
        if let Operation::Routine(Formula::Close(..), _) = step.operation {
            step.arguments[3] = std::mem::replace(&mut next, step.arguments[0]);
        }
    }
}

fn function(routine: &Routine, prefetches: bool) -> TokenStream {
    let name = format_ident!("{}", routine.name);
    let summary = format!(" {}", routine.summary);
    let mode = routine.accumulates.then(|| quote!(<const MODE: u8>));
    let output = |at: TokenStream| match routine.accumulates {
        true => quote!(let o = Out::<MODE>(#at);),
        false => quote!(let mut out = #at;),
    };
    let [out_size, a_size, b_size] = routine.strides.map(Literal::usize_unsuffixed);
    let operands = "abpq".chars().map(|operand| match routine.operands.contains(&operand) {
        true => format_ident!("{operand}"),
        false => format_ident!("_"),
    });
    let [before, outer, inner] = routine.levels.each_ref().map(|level| statements(level));
    let body = match (routine.looped, routine.operands.contains(&'a')) {
        (false, _) => {
            let output = output(quote!(work.at(step[1])));
            quote!(#output #inner)
        }
        (true, false) => {
            let output = output(quote!(b));
            quote! {
                #before
                for (b, _) in b.states(#b_size, step[7]) { #output #inner }
            }
        }
        (true, true) => {
            let mut output = output(quote!(work.at(step[1] + (i | j) * #out_size)));
            output.extend(
                prefetches
                    .then(|| quote!(work.at(step[4] + (i | j) * #out_size).prefetch(#out_size);)),
            );
            quote! {
                #before
                for (a, i) in a.states(#a_size, step[6]) {
                    #outer
                    for (b, j) in b.states(#b_size, step[7]) { #output #inner }
                }
            }
        }
    };
    quote! {
        #[doc = #summary]
        #[rustfmt::skip]
        #[inline(never)]
        fn #name #mode(work: At, step: &Step) {
            let [#(#operands),*] = work.operands(step);
            #body
        }
    }
}

fn statements(statements: &[Statement]) -> TokenStream {
    let mut loads = BTreeMap::<char, Vec<String>>::new();
    let mut lines = String::new();
    for statement in statements {
        match statement {
            &Statement::Load { operand, index } => {
                let names = loads.entry(operand).or_default();
                names.resize(names.len().max(index + 1), "_".into());
                names[index] = format!("{operand}{index}");
            }
            Statement::Let { name, value } => lines += &format!("let {name} = {value};"),
            Statement::Store { index, value } => lines += &format!("out[{index}] = {value};"),
            Statement::Accumulate { index, terms } => {
                lines += &format!("o.put({index}, o.get({index}){terms});");
            }
        }
    }
    let load = |(operand, names): (char, Vec<String>)| {
        format!("let [{}] = {operand}.load();", names.join(","))
    };
    let text = loads.into_iter().map(load).join("") + &lines;
    text.parse().expect("statements are Rust tokens")
}

fn pretty(item: TokenStream) -> String {
    prettyplease::unparse(&syn::parse2(item).expect("routines are Rust items"))
}
