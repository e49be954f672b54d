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
    /// The g_s of each point in units of theirs, if it is not the same.
    pub strength: Option<&'a dyn Fn(usize) -> f64>,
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
        let mut rows = table.chunks_mut(stride);
        for (input, row) in (0..job.legs * INPUTS_PER_LEG).zip(&mut rows) {
            row[..N].copy_from_slice(&self.0.each_ref().map(|point| point.as_flattened()[input]));
        }
        let strengths: Option<[f64; N]> = job
            .strength
            .map(|of| std::array::from_fn(|lane| of((first + lane).min(job.points - 1))));
        for (&(value, power), row) in job.parameters.iter().zip(rows) {
            row[..N].copy_from_slice(
                &strengths
                    .map_or([value; N], |all| all.map(|strength| value * strength.powi(power))),
            );
        }
    }
}
