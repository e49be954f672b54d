//! What the back ends have in common.

use cfqcd_generator::{INPUTS_PER_LEG, MAX_LEGS};

use crate::{Abelian, Result};

/// A compiled kernel. Many threads may run it at once.
pub(crate) trait Kernel: Send + Sync {
    /// Runs a program, and gives its one or two outputs for each point in turn.
    fn run(&self, job: &Job) -> Result<Vec<f64>>;

    /// The arithmetic instructions of a program for one point.
    fn operations(&self, program: usize) -> usize;
}

/// One program on some points.
pub(crate) struct Job<'a> {
    pub program: usize,
    pub abelian: Abelian,
    pub points: usize,
    pub legs: usize,
    /// Writes the inputs of each leg of one point.
    pub fill: &'a dyn Fn(usize, &mut [LegInput]),
    /// The inputs that follow, each with its power of g_s.
    pub parameters: &'a [(f64, i32)],
    /// Their values by point and number, if the points have their own.
    pub own: Option<&'a dyn Fn(usize, usize) -> f64>,
}

pub(crate) type LegInput = [f64; INPUTS_PER_LEG];

/// Room for the inputs of `N` points, on their way into a table.
pub(crate) struct Block<const N: usize>([[LegInput; MAX_LEGS]; N]);

impl<const N: usize> Block<N> {
    pub fn new() -> Self {
        Self([Default::default(); N])
    }

    /// Writes the points from `first` on into a table with one row an input, whose rows are
    /// `stride` apart. Past the last point it repeats that one, so that no stale number slows a
    /// spare lane down.
    #[inline(always)]
    pub fn transpose(&mut self, job: &Job, first: usize, table: &mut [f64], stride: usize) {
        for (lane, point) in self.0.iter_mut().enumerate() {
            (job.fill)((first + lane).min(job.points - 1), &mut point[..job.legs]);
        }
        let (legs, rest) = table.split_at_mut(table.len().min(job.legs * INPUTS_PER_LEG * stride));
        // Two rows at a time, which the compiler can shuffle as vectors.
        for (pair, rows) in legs.chunks_mut(2 * stride).enumerate() {
            let lanes =
                self.0.each_ref().map(|point| point.as_flattened().as_chunks::<2>().0[pair]);
            let (first, second) = rows.split_at_mut(stride);
            let (first, second) = (&mut first[..N], &mut second[..N]);
            first.copy_from_slice(&lanes.map(|lane| lane[0]));
            second.copy_from_slice(&lanes.map(|lane| lane[1]));
        }
        let rows = rest.chunks_mut(stride);
        for (number, (&(value, _), row)) in job.parameters.iter().zip(rows).enumerate() {
            row[..N].copy_from_slice(&job.own.map_or([value; N], |own| {
                std::array::from_fn(|lane| own((first + lane).min(job.points - 1), number))
            }));
        }
    }
}
