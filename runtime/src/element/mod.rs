//! The matrix element of one process, for input that has to be checked.

mod unchecked;

use std::f64::consts::PI;
use std::sync::{Arc, OnceLock};

use cfqcd_generator::{Content, Pairing, Pattern, Shape};
use itertools::Itertools;
use rayon::prelude::*;

pub use unchecked::Unchecked;

use crate::kernel::Kernel;
use crate::kinematics::Kinematics;
use crate::{
    Abelian, Backend, Colors, Complex64, Error, Helicities, Momentum, Options, Parton, Process,
    Result, loader,
};

/// The squared matrix element of one process, normalized as MadGraph's `SMATRIX`.
///
/// Making one is cheap. Its kernels are compiled when they are first needed, kept on disk, and
/// shared with every process of the same shape.
pub struct MatrixElement {
    process: Process,
    pub(crate) options: Options,
    masses: Vec<f64>,
    /// A bit for each massless leg.
    pub(crate) massless: u16,
    /// The order that the options and the model leave.
    pub(crate) abelian: Abelian,
    /// The product of the couplings of an amplitude.
    pub(crate) coupling: f64,
    pub(crate) pairings: Vec<Pairing>,
    kernels: [OnceLock<Loaded>; 3],
}

/// A kernel, and how the process maps to it.
pub(crate) struct Loaded {
    pub kernel: Arc<dyn Kernel>,
    /// The leg of the process at each leg of a sum.
    pub legs: Vec<usize>,
    /// The pattern of each flow program.
    pub patterns: Vec<Pattern>,
}

impl MatrixElement {
    /// Prepares a process. It is an error if the model lacks one of its vertices.
    pub fn new(process: &Process, options: &Options) -> Result<Self> {
        options.model.check(process, options.abelian)?;
        Self::of_checked(process, options)
    }

    pub(crate) fn of_checked(process: &Process, options: &Options) -> Result<Self> {
        options.check()?;
        let mass = |leg: &Parton| leg.flavor().map_or(0.0, |flavor| options.mass(flavor));
        let vertex = options.model.coupling() * (4.0 * PI * options.alpha_s).sqrt();
        let masses: Vec<_> = process.legs().iter().map(mass).collect();
        Ok(Self {
            process: process.clone(),
            options: options.clone(),
            massless: masses
                .iter()
                .enumerate()
                .map(|(leg, &mass)| u16::from(mass == 0.0) << leg)
                .sum(),
            masses,
            abelian: options.model.abelian(options.abelian),
            coupling: vertex.powi(process.legs().len() as i32 - 2),
            pairings: Pairing::all(process),
            kernels: Default::default(),
        })
    }

    /// The process.
    pub fn process(&self) -> &Process {
        &self.process
    }

    /// The mass of each leg, in GeV.
    pub fn masses(&self) -> &[f64] {
        &self.masses
    }

    /// Whether colors can be summed exactly: up to 8 partons, and 9 gluons.
    pub fn has_sum(&self) -> bool {
        Shape::has_sum(&self.process)
    }

    /// The value at each point, summed over colors and helicities, on all cores.
    ///
    /// A point that is not physical is an error. One that is exactly soft or collinear gives NaN.
    pub fn evaluate(&self, momenta: &[Momentum]) -> Result<Vec<f64>> {
        self.evaluate_part(momenta, None, None)
    }

    /// The same for one helicity configuration, one color configuration, or both. The parts add
    /// up to the whole.
    pub fn evaluate_part(
        &self,
        momenta: &[Momentum],
        helicities: Option<Helicities>,
        colors: Option<Colors>,
    ) -> Result<Vec<f64>> {
        helicities.map(|given| given.check(&self.process)).transpose()?;
        colors.map(|given| given.check(&self.process)).transpose()?;
        let (unchecked, legs) = (self.unchecked(), self.masses.len());
        match (helicities, colors) {
            (None, None) => self.checked(momenta, Content::Sum, |points| unchecked.sums(points)),
            (Some(given), None) => self.checked(momenta, Content::HelicitySum, |points| {
                let jobs: Vec<_> = (0..points.len() / legs).map(|point| (point, given)).collect();
                unchecked.helicity_sums(points, &jobs)
            }),
            (given, Some(colors)) => {
                let all = || Helicities::all(&self.process).collect();
                let states = given.map_or_else(all, |given| vec![given]);
                self.checked(momenta, Content::Flows, |points| {
                    let jobs = itertools::iproduct!(0..points.len() / legs, &states);
                    let values =
                        unchecked.squares(points, jobs.map(|(point, &h)| (point, h, colors)))?;
                    Ok(values.chunks(states.len()).map(|parts| parts.iter().sum()).collect())
                })
            }
        }
    }

    /// The evaluators that trust their input, for Monte Carlo programs.
    pub fn unchecked(&self) -> Unchecked<'_> {
        Unchecked(self)
    }

    pub(crate) fn kinematics(&self) -> Kinematics<'_, Parton> {
        let legs = self.process.outgoing().enumerate();
        let massless = legs.filter(|&(leg, _)| self.masses[leg] == 0.0);
        let merge =
            |a: Parton, b: Parton| a == Parton::Gluon || b == Parton::Gluon || a == b.anti();
        let pairs = massless.tuple_combinations().filter(|&((_, a), (_, b))| merge(a, b));
        Kinematics {
            legs: self.process.legs(),
            masses: &self.masses,
            poles: pairs.map(|((i, _), (j, _))| (i, j)).collect(),
        }
    }

    /// Checks the points, and evaluates them in chunks on all cores.
    pub(crate) fn checked<T: Value>(
        &self,
        momenta: &[Momentum],
        content: Content,
        evaluate: impl Fn(&[Momentum]) -> Result<Vec<T>> + Sync,
    ) -> Result<Vec<T>> {
        let legs = self.masses.len();
        if !momenta.len().is_multiple_of(legs) {
            return Err(Error::Input(format!(
                "{} momenta are no whole number of points: {} has {legs} legs",
                momenta.len(),
                self.process
            )));
        }
        // A bad first point should not have to wait for the compiler.
        let kinematics = self.kinematics();
        kinematics.prepare(&momenta[..legs.min(momenta.len())], 0)?;
        self.kernel(content)?;

        let size = self.chunk_size(momenta.len() / legs);
        let chunks = momenta.par_chunks(size * legs).enumerate().map(|(chunk, momenta)| {
            let (points, singular) = kinematics.prepare(momenta, chunk * size)?;
            let mut values = evaluate(&points)?;
            singular.into_iter().for_each(|point| values[point] = T::NAN);
            values.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = T::NAN);
            Ok(values)
        });
        // Collected in order, so that the error is that of the first bad point.
        let chunks: Vec<Result<Vec<T>>> = chunks.collect();
        chunks.into_iter().flatten_ok().collect()
    }

    /// Whole vectors, and a few chunks for each thread; a GPU takes the batch in one piece.
    fn chunk_size(&self, points: usize) -> usize {
        match self.options.backend {
            Backend::Cpu => (points / (8 * rayon::current_num_threads())).clamp(8, 512) / 8 * 8,
            Backend::Cuda { .. } => points.max(1),
        }
    }

    pub(crate) fn kernel(&self, content: Content) -> Result<&Loaded> {
        let slot = &self.kernels[content as usize];
        if let Some(loaded) = slot.get() {
            return Ok(loaded);
        }
        let massive = |flavor| self.options.mass(flavor) > 0.0;
        let (shape, legs) = Shape::of(&self.process, content, massive)?;
        let kernel = loader::load(&shape, &self.options)?;
        Ok(slot.get_or_init(|| Loaded { kernel, legs, patterns: shape.patterns() }))
    }
}

/// A result for one point.
pub(crate) trait Value: Copy + Send {
    const NAN: Self;

    fn is_finite(&self) -> bool;
}

impl Value for f64 {
    const NAN: Self = f64::NAN;

    fn is_finite(&self) -> bool {
        f64::is_finite(*self)
    }
}

impl Value for Complex64 {
    const NAN: Self = Self::new(f64::NAN, f64::NAN);

    fn is_finite(&self) -> bool {
        Complex64::is_finite(*self)
    }
}
