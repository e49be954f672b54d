//! What the back ends have in common.

use cfqcd_generator::INPUTS_PER_LEG;

use crate::{Abelian, Helicities, Momentum, Result};

/// A compiled kernel. Many threads may run it at once.
pub(crate) trait Kernel: Send + Sync {
    /// Runs a program, and gives its one or two outputs for each point in turn.
    fn run(&self, job: &Job) -> Result<Vec<f64>>;

    /// The arithmetic instructions of a program for one point.
    fn operations(&self, program: usize) -> usize;
}

/// One program on some points.
pub(crate) struct Job<'a, 'b> {
    pub program: usize,
    pub abelian: Abelian,
    pub points: usize,
    pub legs: usize,
    /// The legs of each point.
    pub point: &'a dyn Fn(usize) -> Legs<'b>,
    /// The inputs that follow, each with its power of g_s.
    pub parameters: &'a [(f64, i32)],
    /// Their values by point and number, if the points have their own.
    pub own: Option<&'a dyn Fn(usize, usize) -> f64>,
    /// The inputs after those, for each point in turn.
    pub rest: &'a [f64],
}

impl<'a> Job<'a, '_> {
    /// That of points whose inputs are all written out.
    pub fn of_inputs(program: usize, abelian: Abelian, points: usize, rest: &'a [f64]) -> Self {
        let point = &|_| Legs { constants: &[], momenta: &[], helicities: None, places: &[] };
        Self { program, abelian, points, legs: 0, point, parameters: &[], own: None, rest }
    }

    /// Writes the points from `first` on, one row an input. Past the last point it repeats that
    /// one, so that no stale number slows a spare lane down.
    #[inline(never)]
    pub fn write_inputs<const LANES: usize>(&self, first: usize, rows: &mut [[f64; LANES]]) {
        let (legs, others) = rows.split_at_mut(self.legs * INPUTS_PER_LEG);
        let (legs, _) = legs.as_chunks_mut::<INPUTS_PER_LEG>();
        let (parameters, rest) = others.split_at_mut(self.parameters.len());
        let point = |lane: usize| (first + lane).min(self.points - 1);
        for lane in 0..LANES {
            for (rows, inputs) in legs.iter_mut().zip((self.point)(point(lane)).inputs()) {
                rows.iter_mut().zip(inputs).for_each(|(row, input)| row[lane] = input);
            }
        }
        for (number, row) in parameters.iter_mut().enumerate() {
            *row = std::array::from_fn(|lane| self.parameter(point(lane), number));
        }
        if !self.rest.is_empty() {
            let lanes: [_; LANES] = std::array::from_fn(|lane| self.rest(point(lane)));
            for (number, row) in rest[..lanes[0].len()].iter_mut().enumerate() {
                *row = std::array::from_fn(|lane| lanes[lane][number]);
            }
        }
    }

    /// The last inputs of a point.
    #[inline(always)]
    fn rest(&self, point: usize) -> &[f64] {
        let width = self.rest.len() / self.points;
        &self.rest[point * width..][..width]
    }

    /// One of the inputs after the legs of a point.
    #[inline(always)]
    fn parameter(&self, point: usize, number: usize) -> f64 {
        self.own.map_or(self.parameters[number].0, |own| own(point, number))
    }
}

/// The legs of one point, in the order of its process.
#[derive(Clone, Copy)]
pub(crate) struct Legs<'a> {
    pub constants: &'a [LegConstants],
    pub momenta: &'a [Momentum],
    pub helicities: Option<Helicities>,
    /// The leg at each place of the program.
    pub places: &'a [u8],
}

impl Legs<'_> {
    /// The inputs of each place, all flowing out.
    #[inline(always)]
    fn inputs(self) -> impl Iterator<Item = [f64; INPUTS_PER_LEG]> {
        let momenta = &self.momenta[..self.constants.len()];
        self.places.iter().map(move |&leg| {
            let leg = usize::from(leg);
            let LegConstants { sign, mass, ref helicities } = self.constants[leg];
            let state = self.helicities.map_or(0, |given| given.sign(leg)) + 2;
            let [e, x, y, z] = momenta[leg].map(|p| sign * p);
            [e, x, y, z, mass, helicities[state as usize]]
        })
    }
}

/// What turns a leg into inputs. It is a table, since a branch on the leg could not be predicted.
pub(crate) struct LegConstants {
    /// −1 for an incoming leg.
    sign: f64,
    mass: f64,
    /// Its outgoing helicity, for the helicities from −2 to 2.
    helicities: [f64; 5],
}

impl LegConstants {
    pub fn new(sign: f64, mass: f64) -> Self {
        Self { sign, mass, helicities: [-2.0 * sign, -sign, 0.0, sign, 2.0 * sign] }
    }
}
