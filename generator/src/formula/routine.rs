//! A routine as statements, which each target prints in its own words.

/// A real value.
#[derive(Clone, Debug)]
pub(crate) enum Expr {
    /// A number that is not negative.
    Constant(f64),
    /// A variable that an earlier statement has set.
    Variable(String),
    /// `operand[index]`, read where it is used.
    Element { operand: char, index: usize },
    /// `recip`, `sqrt` or `sign` of a value.
    Call(&'static str, Box<Self>),
    /// A sum, which is zero if it has no terms.
    Sum(Vec<Signed>),
}

/// ± one factor, or ± the product of two. A product after another term is one multiply-add.
#[derive(Clone, Debug)]
pub(crate) struct Signed {
    pub negative: bool,
    pub factors: Vec<Expr>,
}

/// One line of a routine.
#[derive(Clone, Debug)]
pub(crate) enum Statement {
    /// Keeps `operand[index]` in a variable named by the two.
    Load { operand: char, index: usize },
    /// `name = value`.
    Let { name: String, value: Expr },
    /// `out[index] = value`.
    Store { index: usize, value: Expr },
    /// Adds terms to `out[index]` as the step's mode says.
    Accumulate { index: usize, terms: Vec<Signed> },
}

/// Straight-line code inside two loops: over the states of `a`, and over those of `b`.
#[derive(Clone, Debug, Default)]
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
    pub(super) operations: [usize; 3],
}

impl Routine {
    /// The arithmetic instructions of one call on currents with this many states.
    pub fn operations(&self, a_states: usize, b_states: usize) -> usize {
        let [before, outer, inner] = self.operations;
        before + a_states * (outer + b_states * inner)
    }
}
