//! Turns a formula into statements: equal values are computed once, each in the outermost loop
//! that can hold it.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::algebra::{Atom, Monomial, Real};
use super::routine::{Expr, Routine, Signed, Statement};

/// Gives an empty routine the statements for these outputs.
pub(super) fn lower(routine: Routine, outputs: &[Real]) -> Routine {
    let mut lowering = Lowering { routine, values: FxHashMap::default(), temporaries: 0 };
    // Every value comes before the first store, since a propagator overwrites what it reads.
    let atoms = outputs.iter().flat_map(|sum| &sum.0).flat_map(|term| &term.factors);
    atoms.for_each(|atom| drop(lowering.atom(atom)));
    for (index, output) in outputs.iter().enumerate() {
        let (statement, operations) = match lowering.routine.accumulates {
            true => (
                Statement::Accumulate { index, terms: lowering.terms(&output.0).0 },
                output.0.len(),
            ),
            false => {
                (Statement::Store { index, value: lowering.sum(output).0 }, instructions(output))
            }
        };
        lowering.define(statement, 2, operations);
    }
    let mut routine = lowering.routine;
    routine.operands = routine.operands.into_iter().sorted().dedup().collect();
    routine
}

struct Lowering {
    routine: Routine,
    /// The value and the level of each atom seen so far.
    values: FxHashMap<Atom, (Expr, usize)>,
    temporaries: usize,
}

impl Lowering {
    fn atom(&mut self, atom: &Atom) -> (Expr, usize) {
        if let Some(known) = self.values.get(atom) {
            return known.clone();
        }
        let (value, level) = match atom {
            Atom::Constant(number) => (Expr::Constant(number.value()), 0),
            &Atom::Read { operand, index, held } => {
                self.routine.operands.push(operand);
                let level = "ab".find(operand).map_or(0, |place| place + 1);
                if held {
                    self.define(Statement::Load { operand, index }, level, 0);
                    (Expr::Variable(format!("{operand}{index}")), level)
                } else {
                    (Expr::Element { operand, index }, level)
                }
            }
            Atom::Sum(sum) | Atom::Call(_, sum) => {
                let (mut value, level) = self.sum(sum);
                let mut operations = instructions(sum);
                if let Atom::Call(function, _) = atom {
                    (value, operations) = (Expr::Call(function, Box::new(value)), operations + 1);
                }
                self.temporaries += 1;
                let name = format!("t{}", self.temporaries);
                self.define(Statement::Let { name: name.clone(), value }, level, operations);
                (Expr::Variable(name), level)
            }
        };
        self.values.insert(atom.clone(), (value.clone(), level));
        (value, level)
    }

    fn define(&mut self, statement: Statement, level: usize, operations: usize) {
        let level = if self.routine.looped { level } else { 2 };
        self.routine.operations[level] += operations;
        self.routine.levels[level].push(statement);
    }

    /// A sum as an expression, and its level.
    fn sum(&mut self, sum: &Real) -> (Expr, usize) {
        // A lone atom goes first, so that every product fuses with an addition.
        let terms = sum.0.iter().cloned().sorted_by_key(|term| term.factors.len()).collect_vec();
        let (terms, level) = self.terms(&terms);
        (Expr::Sum(terms), level)
    }

    fn terms(&mut self, terms: &[Monomial]) -> (Vec<Signed>, usize) {
        let mut level = 0;
        let terms = terms.iter().map(|term| {
            let (factors, levels): (_, Vec<_>) =
                term.factors.iter().map(|atom| self.atom(atom)).unzip();
            level = levels.into_iter().fold(level, usize::max);
            Signed { negative: term.negative, factors }
        });
        (terms.collect(), level)
    }
}

/// One instruction a term, but none for a lone atom that starts the sum.
fn instructions(sum: &Real) -> usize {
    sum.0.len() - usize::from(sum.0.iter().any(|term| term.factors.len() == 1))
}
