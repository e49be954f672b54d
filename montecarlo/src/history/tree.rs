//! A diagram of three-leg vertices, in the order in which its lines were merged.

use arrayvec::ArrayVec;
use cfqcd_generator::{Color, Field, MAX_LEGS, Sides};
use cfqcd_models::{Parton, Role};
use cfqcd_runtime::Model;

/// The most lines of a tree.
pub(super) const MAX_LINES: usize = 2 * MAX_LEGS;

/// What a leg or a propagator is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub field: Field,
    pub color: Color,

    pub is_jet: bool,
    /// Whether its branchings have their own α_s: a jet, or a quark that counts as one for that.
    pub is_parton: bool,
}

impl Line {
    /// Quarks up to the code `heaviest_parton` are partons, whatever their mass.
    pub fn new(model: &Model, field: Field, heaviest_parton: u64) -> Self {
        let is_jet = model.role(field) == Role::Jet;
        let is_light = |code: i32| u64::from(code.unsigned_abs()) <= heaviest_parton;
        let is_quark = matches!(model.parton(field), Some(Parton::Quark(code)) if is_light(code));
        Self { field, color: model[field].color, is_jet, is_parton: is_jet || is_quark }
    }

    pub fn is_colored(self) -> bool {
        self.color != Color::Singlet
    }

    pub fn is_octet(self) -> bool {
        self.color == Color::Octet
    }
}

/// One vertex. It names lines by their places in the tree.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// The beam whose line is the first of the parts, if one is.
    pub beam: Option<usize>,
    pub parts: [usize; 2],
    pub merged: usize,
    /// The square of its scale.
    pub scale2: f64,
    /// The share of the collision's mass squared that is left after it; 1 for final legs.
    pub z: f64,
}

#[derive(Debug)]
pub(super) struct Tree {
    pub sides: Sides,
    /// The legs, and then what each step but the last has merged.
    pub lines: ArrayVec<Line, MAX_LINES>,
    /// The last one joins the lines of the two beams to all that is left.
    pub steps: ArrayVec<Step, MAX_LEGS>,
    /// If two final lines were the last to merge, the product of their transverse masses.
    pub last_pair: Option<f64>,
}

impl Tree {
    /// The number of the last step.
    pub fn last(&self) -> usize {
        self.steps.len() - 1
    }

    pub fn is_leg(&self, line: usize) -> bool {
        line < self.sides.legs()
    }

    /// The two parts of a step, and what they merge into.
    pub fn lines_of(&self, step: &Step) -> [Line; 3] {
        [step.parts[0], step.parts[1], step.merged].map(|line| self.lines[line])
    }

    /// The steps on the line of a beam, from the outside in, each with its number. The last step is
    /// on both, and there the beam emits all that is left, and turns into the other one.
    pub fn along(&self, beam: usize) -> impl Iterator<Item = (usize, Step)> {
        let steps =
            (0..self.steps.len()).map(move |number| Some((number, self.seen(number, beam)?)));
        steps.flatten()
    }

    /// One of those steps, if it is on that line.
    pub fn seen(&self, number: usize, beam: usize) -> Option<Step> {
        let step @ Step { parts, merged, .. } = self.steps[number];
        match number == self.last() {
            true => Some(Step { parts: [parts[beam], merged], merged: parts[1 - beam], ..step }),
            false => (step.beam == Some(beam)).then_some(step),
        }
    }

    /// Whether a step radiates a jet, from a line that has color before and after.
    pub fn radiates(&self, number: usize) -> bool {
        let step = &self.steps[number];
        let lines @ [a, b, merged] = self.lines_of(step);
        let leaves =
            |jet: Line, other: Line| jet.is_jet && (merged.is_jet || merged.field == other.field);
        number < self.last()
            && lines.iter().all(|line| line.is_colored())
            && if step.beam.is_some() { b.is_jet } else { leaves(a, b) || leaves(b, a) }
    }
}
