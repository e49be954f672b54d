//! A plan as plain data, for an interpreter: the routines as sums of products, and the same tables
//! that `kernel.rs` has.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::tables::arguments;
use crate::formula::{Expr, Routine, Signed, Statement};
use crate::plan::{Operation, Plan};

/// All that it takes to run the programs of a kernel.
pub struct Code {
    /// Those that the steps call.
    pub routines: Vec<Instructions>,
    /// The values of the first registers.
    pub constants: Vec<f64>,
    /// The most registers that a routine uses, those included.
    pub registers: usize,
    /// In the order of the kernel.
    pub programs: Vec<Steps>,
    /// The lower triangles of the color matrix, with the entries off the diagonal doubled.
    pub color_matrix: Vec<f64>,
    /// For each Abelian order, where its matrix starts, and its factor.
    pub orders: [(usize, f64); 3],
    /// The number of the partial sums of a quadratic form, to which its columns go in turn.
    pub tile: usize,
}

/// One program.
pub struct Steps {
    /// Each with the offset of its output, and its other numbers as `kernel.rs` has them.
    pub steps: Vec<(Action, u32, [u32; 6])>,
    /// The offsets of the amplitudes that the color sum lists.
    pub rows: Vec<u32>,
    /// The length of its array.
    pub work: usize,
    /// Where it leaves its result.
    pub result: usize,
    /// The reals of that.
    pub outputs: usize,
    /// The arithmetic instructions of the compiled program.
    pub operations: usize,
}

/// What a step does.
#[derive(Clone, Copy)]
pub enum Action {
    /// Runs a routine.
    Call {
        /// Its number.
        routine: u32,
        /// Whether its output holds earlier terms.
        adds: bool,
        /// Whether its terms are subtracted.
        negative: bool,
    },
    /// The Walsh–Hadamard transform of some amplitudes.
    Mix,
    /// The quadratic form of one block of the color matrix.
    Square,
}

/// One routine.
#[derive(Default)]
pub struct Instructions {
    /// Whether it loops over the states of `a`, and over those of `b`. With `b` alone, that is its output.
    pub loops: [bool; 2],
    /// The reals in one state of `out`, `a` and `b`.
    pub strides: [usize; 3],
    /// Before the loops, in the outer one and in the inner one.
    pub levels: [Vec<Instruction>; 3],
}

/// A function of a sum of products.
pub struct Instruction {
    /// Where it goes.
    pub target: Slot,
    /// What becomes of the sum.
    pub finish: Finish,
    /// Those of the sum.
    pub terms: Terms,
}

/// The sign and the two factors of each of some products.
pub type Terms = Box<[(f64, [Slot; 2])]>;

/// What becomes of a sum.
#[derive(Clone, Copy, PartialEq)]
pub enum Finish {
    /// It is stored.
    Store,
    /// It meets the target as the step says.
    Accumulate,
    /// Its inverse is stored.
    Recip,
    /// Its root is stored.
    Sqrt,
    /// ±1 is stored.
    Sign,
}

/// The place of a real: one of [`Slot::BASES`], and the offset from there.
#[derive(Clone, Copy)]
pub struct Slot(pub u8, pub u32);

impl Slot {
    /// The registers, the output, and the four operands.
    pub const BASES: &str = "roabpq";

    /// The first constant.
    const ONE: Self = Self(0, 0);

    fn of(base: char, offset: usize) -> Self {
        Self(Self::BASES.find(base).expect("a routine has no other operand") as u8, offset as u32)
    }
}

impl Plan {
    /// It for an interpreter.
    pub fn code(&self) -> Code {
        let statements = self.routines.values().flat_map(|routine| routine.levels.iter().flatten());
        let mut constants = vec![1.0];
        statements.for_each(|statement| match statement {
            Statement::Load { .. } => {}
            Statement::Let { value, .. } | Statement::Store { value, .. } => {
                gather(value, &mut constants)
            }
            Statement::Accumulate { terms, .. } => {
                terms.iter().flat_map(|it| &it.factors).for_each(|it| gather(it, &mut constants))
            }
        });
        let (routines, registers): (_, Vec<_>) =
            self.routines.values().map(|it| Assembler::routine(it, &constants)).unzip();
        let numbers: BTreeMap<_, _> = self.routines.keys().zip(0..).collect();
        let programs = self.programs.iter().map(|program| {
            let schedule = program.serial();
            let steps = schedule.steps.iter().map(|step| {
                let action = match step.operation {
                    Operation::Routine(formula, mode) => {
                        let (adds, negative) =
                            mode.map_or((false, false), |it| (it.adds, it.negative));
                        Action::Call { routine: numbers[&formula], adds, negative }
                    }
                    Operation::Mix(_) => Action::Mix,
                    Operation::Square => Action::Square,
                };
                (action, step.out, arguments(step.arguments))
            });
            Steps {
                steps: steps.collect(),
                rows: schedule.rows,
                work: schedule.work,
                result: schedule.result,
                outputs: program.output.reals(),
                operations: program.operations,
            }
        });
        let (color_matrix, orders) = self.colors.as_ref().map_or_else(Default::default, |tables| {
            let (entries, starts) = tables.merged();
            (
                entries.into_iter().map(|it| it as f64).collect(),
                [0, 1, 2].map(|it| (starts[it], tables.scales[it])),
            )
        });
        let registers = registers.into_iter().fold(constants.len(), usize::max);
        let (programs, tile) = (programs.collect(), self.colors.as_ref().map_or(1, |it| it.tile));
        Code { routines, constants, registers, programs, color_matrix, orders, tile }
    }
}

/// Adds the constants of a value that are new.
fn gather(value: &Expr, constants: &mut Vec<f64>) {
    match value {
        Expr::Constant(number) if !constants.contains(number) => constants.push(*number),
        Expr::Call(_, argument) => gather(argument, constants),
        Expr::Sum(terms) => {
            terms.iter().flat_map(|it| &it.factors).for_each(|it| gather(it, constants))
        }
        _ => {}
    }
}

struct Assembler<'a> {
    constants: &'a [f64],
    variables: FxHashMap<String, Slot>,
    registers: usize,
    /// Whether the output may be an operand, whose values must then be kept before it is written.
    is_in_place: bool,
}

impl<'a> Assembler<'a> {
    /// Also gives the registers that it uses.
    fn routine(routine: &Routine, constants: &'a [f64]) -> (Instructions, usize) {
        let loops = [routine.looped && routine.operands.contains(&'a'), routine.looped];
        let mut this = Self {
            constants,
            variables: FxHashMap::default(),
            registers: constants.len(),
            is_in_place: !loops[0],
        };
        let levels = routine
            .levels
            .each_ref()
            .map(|level| level.iter().filter_map(|it| this.statement(it)).collect());
        (Instructions { loops, strides: routine.strides, levels }, this.registers)
    }

    fn statement(&mut self, statement: &Statement) -> Option<Instruction> {
        let (target, (finish, terms)) = match statement {
            &Statement::Load { operand, index } => {
                let (name, source) = (format!("{operand}{index}"), Slot::of(operand, index));
                if !self.is_in_place || operand != 'b' {
                    self.variables.insert(name, source);
                    return None;
                }
                (self.register(name), (Finish::Store, [(1.0, [source, Slot::ONE])].into()))
            }
            Statement::Let { name, value } => (self.register(name.clone()), self.value(value)),
            Statement::Store { index, value } => (Slot::of('o', *index), self.value(value)),
            Statement::Accumulate { index, terms } => {
                (Slot::of('o', *index), (Finish::Accumulate, self.terms(terms)))
            }
        };
        Some(Instruction { target, finish, terms })
    }

    fn register(&mut self, name: String) -> Slot {
        self.registers += 1;
        *self.variables.entry(name).or_insert(Slot::of('r', self.registers - 1))
    }

    fn value(&self, value: &Expr) -> (Finish, Terms) {
        match value {
            Expr::Call("recip", sum) => (Finish::Recip, self.value(sum).1),
            Expr::Call("sqrt", sum) => (Finish::Sqrt, self.value(sum).1),
            Expr::Call(_, sum) => (Finish::Sign, self.value(sum).1),
            Expr::Sum(terms) => (Finish::Store, self.terms(terms)),
            atom => (Finish::Store, [(1.0, [self.slot(atom), Slot::ONE])].into()),
        }
    }

    fn terms(&self, terms: &[Signed]) -> Terms {
        let term = |Signed { negative, factors }: &Signed| {
            let slots = factors.iter().map(|it| self.slot(it)).pad_using(2, |_| Slot::ONE);
            (
                if *negative { -1.0 } else { 1.0 },
                slots.collect_array().expect("a term has at most two factors"),
            )
        };
        terms.iter().map(term).collect()
    }

    fn slot(&self, atom: &Expr) -> Slot {
        match *atom {
            Expr::Constant(number) => {
                Slot::of('r', self.constants.iter().take_while(|&&it| it != number).count())
            }
            Expr::Variable(ref name) => self.variables[name],
            Expr::Element { operand, index } => Slot::of(operand, index),
            _ => unreachable!("a factor is a number, a variable or an element"),
        }
    }
}
