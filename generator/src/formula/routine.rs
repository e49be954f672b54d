//! Turns a formula into statements: equal values are computed once, each in the outermost loop
//! that can hold it.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::algebra::{Atom, Real, Term};
use super::{Formula, Kind, Spin, rules, waves};

/// One line of a routine. Its expressions read the same in Rust and in C++, given the functions
/// `splat`, `mul`, `recip`, `sqrt` and `sign`.
#[derive(Clone, Debug)]
pub(crate) enum Statement {
    /// Keeps `operand[index]` in a variable named by the two.
    Load { operand: char, index: usize },
    /// `name = value`.
    Let { name: String, value: String },
    /// `out[index] = value`.
    Store { index: usize, value: String },
    /// Adds to `out[index]` as the step's mode says. Each of the `terms` starts with its sign.
    Accumulate { index: usize, terms: String },
}

/// Straight-line code inside two loops: over the states of `a`, and over those of `b`.
#[derive(Clone, Debug)]
pub(crate) struct Routine {
    pub name: String,
    pub summary: &'static str,
    /// Whether it has modes, because it adds to its output.
    pub accumulates: bool,
    /// Whether it has the loops. Without them all its statements are at the last level.
    pub looped: bool,
    /// The reals in one state of `out`, `a` and `b`.
    pub strides: [usize; 3],
    /// The operands that it reads.
    pub operands: Vec<char>,
    /// The statements before the loops, in the outer loop, and in the inner loop.
    pub levels: [Vec<Statement>; 3],
    /// The arithmetic instructions at each level, a multiply-add counting as one.
    operations: [usize; 3],
}

impl Routine {
    pub fn new(formula: Formula, looped: bool) -> Self {
        let (p, q) = (Kind::MOMENTUM.read('p'), Kind::MOMENTUM.read('q'));
        let real = Kind::Scalar { complex: false };
        let (name, summary, kinds, outputs) = match formula {
            Formula::Wave(kind, spin) => {
                let states = if spin == Spin::Both { "waves" } else { "wave" };
                let given = if spin == Spin::Given { "given_" } else { "" };
                let summary = "The wave function of an external leg.";
                (format!("{given}{states}_{kind}"), summary, [kind; 3], waves::wave(kind, spin))
            }
            Formula::Momentum => {
                let summary = "The momentum, the mass and the pole of a propagator.";
                ("momentum".into(), summary, [real; 3], rules::momentum(&p, &q))
            }
            Formula::Join(out, a, b) => {
                let summary = match (a.is_spinor(), b.is_spinor()) {
                    (false, false) => "The three- and four-gluon vertices of two gluon currents.",
                    (true, true) => "The gluon current of a quark line.",
                    _ => "A gluon current attached to a quark line.",
                };
                let vertex = out.pack(&rules::join(a, b, &p, &q));
                (format!("{out}_{a}_{b}"), summary, [out, a, b], vertex)
            }
            Formula::Propagate(kind) => {
                let out = match kind {
                    Kind::Spinor(half) => Kind::Spinor(half.flipped()),
                    // A tensor has no propagator, and stays as it is.
                    _ => Kind::Gluon { complex: kind.is_complex(), tensor: false },
                };
                let current = out.pack(&rules::propagate(kind, &p));
                (format!("propagate_{kind}"), "The propagator, in place.", [kind; 3], current)
            }
            Formula::Close(out, a, b) => {
                let summary = "The diagrams that two currents make together.";
                (format!("{out}_{a}_{b}"), summary, [out, a, b], out.pack(&[rules::close(a, b)]))
            }
            Formula::Total => {
                ("total".into(), "One term of the result.", [real; 3], real.pack(&real.read('b')))
            }
        };
        let routine = Self {
            name,
            summary,
            accumulates: formula.accumulates(),
            looped,
            strides: kinds.map(Kind::size),
            operands: Vec::new(),
            levels: Default::default(),
            operations: [0; 3],
        };
        Lowering { routine, values: FxHashMap::default(), temporaries: 0 }.finish(&outputs)
    }

    /// The arithmetic instructions of one call on currents with this many states.
    pub fn operations(&self, a_states: usize, b_states: usize) -> usize {
        let [before, outer, inner] = self.operations;
        before + a_states * (outer + b_states * inner)
    }
}

struct Lowering {
    routine: Routine,
    /// The text and the level of each atom seen so far.
    values: FxHashMap<Atom, (String, usize)>,
    temporaries: usize,
}

impl Lowering {
    fn finish(mut self, outputs: &[Real]) -> Routine {
        // Every value comes before the first store, since a propagator overwrites what it reads.
        let atoms = outputs.iter().flat_map(|sum| &sum.0).flat_map(|term| &term.factors);
        atoms.for_each(|atom| drop(self.atom(atom)));
        for (index, output) in outputs.iter().enumerate() {
            let statement = if self.routine.accumulates {
                let (terms, _) = self.terms(&output.0);
                self.routine.operations[2] += output.0.len();
                Statement::Accumulate { index, terms }
            } else {
                let (value, _) = self.sum(output);
                self.routine.operations[2] += instructions(output);
                Statement::Store { index, value }
            };
            self.routine.levels[2].push(statement);
        }
        self.routine.operands = self.routine.operands.into_iter().sorted().dedup().collect();
        self.routine
    }

    fn atom(&mut self, atom: &Atom) -> (String, usize) {
        if let Some(known) = self.values.get(atom) {
            return known.clone();
        }
        let (text, level) = match atom {
            Atom::Constant(digits) => (format!("splat({digits})"), 0),
            &Atom::Read { operand, index, held } => {
                self.routine.operands.push(operand);
                let level = "ab".find(operand).map_or(0, |place| place + 1);
                if held {
                    self.define(Statement::Load { operand, index }, level, 0);
                    (format!("{operand}{index}"), level)
                } else {
                    (format!("{operand}[{index}]"), level)
                }
            }
            Atom::Sum(sum) | Atom::Call(_, sum) => {
                let (mut value, level) = self.sum(sum);
                let mut operations = instructions(sum);
                if let Atom::Call(function, _) = atom {
                    (value, operations) = (format!("{function}({value})"), operations + 1);
                }
                self.temporaries += 1;
                let name = format!("t{}", self.temporaries);
                self.define(Statement::Let { name: name.clone(), value }, level, operations);
                (name, level)
            }
        };
        self.values.insert(atom.clone(), (text.clone(), level));
        (text, level)
    }

    fn define(&mut self, statement: Statement, level: usize, operations: usize) {
        let level = if self.routine.looped { level } else { 2 };
        self.routine.operations[level] += operations;
        self.routine.levels[level].push(statement);
    }

    /// A sum as an expression, and its level.
    fn sum(&mut self, sum: &Real) -> (String, usize) {
        // A lone atom goes first, so that every product fuses with an addition.
        let mut terms = sum.0.clone();
        terms.sort_by_key(|term| term.factors.len());
        let (text, level) = self.terms(&terms);
        let text = text.strip_prefix(" + ").map_or(text.replacen(" - ", "-", 1), String::from);
        let text = match text.split_once(" * ") {
            Some((a, b)) if terms.len() == 1 => format!("mul({a}, {b})"),
            _ if terms.is_empty() => "splat(0.0)".into(),
            _ => text,
        };
        (text, level)
    }

    fn terms(&mut self, terms: &[Term]) -> (String, usize) {
        let (mut text, mut level) = (String::new(), 0);
        for term in terms {
            let factors = term.factors.iter().map(|atom| self.atom(atom)).collect_vec();
            level = factors.iter().fold(level, |level, factor| level.max(factor.1));
            text += if term.negative { " - " } else { " + " };
            text += &factors.iter().map(|factor| &factor.0).join(" * ");
        }
        (text, level)
    }
}

/// One instruction a term, but none for a lone atom that starts the sum.
fn instructions(sum: &Real) -> usize {
    sum.0.len() - usize::from(sum.0.iter().any(|term| term.factors.len() == 1))
}
