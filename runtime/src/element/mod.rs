//! The matrix element of one process, for input that has to be checked.

mod chained;
mod unchecked;

use std::f64::consts::PI;
use std::sync::{Arc, OnceLock};

use cfqcd_generator::{Content, KernelInput};
use itertools::Itertools;
use rayon::prelude::*;

use crate::chain::{self, Tables};
use crate::kernel::{Kernel, LegConstants};
use crate::kinematics::Kinematics;
use crate::{
    Abelian, Backend, ColorFlow, ColoredReaction, Colors, Complex64, Error, Helicities, Momentum,
    Options, Reaction, Result, loader,
};
pub use unchecked::Unchecked;

/// The least points that a thread checks for a GPU, so that its launches stay large.
const GPU_CHUNK: usize = 1 << 15;

/// The squared matrix element of any process, normalized as MadGraph's `SMATRIX`, and its
/// partial amplitudes.
///
/// Making one is cheap. Its kernels are compiled when they are first needed, kept on disk, and
/// shared with every process of the same shape.
///
/// ```
/// use cfqcd_runtime::{Evaluator, Options};
///
/// let options = Options::default();
/// let evaluator = Evaluator::new(&options.reaction("e+ e- > mu+ mu- / z")?, &options)?;
/// let values = evaluator.evaluate(&[
///     [5.0, 0.0, 0.0, 5.0],
///     [5.0, 0.0, 0.0, -5.0],
///     [5.0, 5.0, 0.0, 0.0],
///     [5.0, -5.0, 0.0, 0.0],
/// ])?;
///
/// // At right angles, e⁴ (1 + cos² θ) is e⁴.
/// let e2 = 4.0 * std::f64::consts::PI / 132.507;
/// assert!((values[0] / (e2 * e2) - 1.0).abs() < 1e-12);
/// # Ok::<(), cfqcd_runtime::Error>(())
/// ```
pub struct Evaluator {
    reaction: Reaction,
    pub(crate) options: Options,
    masses: Vec<f64>,
    leg_constants: Vec<LegConstants>,
    /// The leg at each place of a sum.
    places: Vec<u8>,
    pub(crate) names: Vec<String>,
    poles: Vec<(usize, usize)>,
    /// The order that the options and the model leave.
    pub(crate) abelian: Abelian,
    /// What an amplitude of a kernel is multiplied by, and what its square is.
    coupling: f64,
    average: f64,
    /// What a kernel reads after the legs.
    parameters: Vec<(f64, i32)>,
    kernels: Kernels,
    /// The kernels of each part of a chain, which then has none of its own, and how they are run.
    parts: Vec<Kernels>,
    tables: OnceLock<Tables>,
}

/// One for each [`Content`] that is run.
type Kernels = [OnceLock<Arc<dyn Kernel>>; 3];

impl Evaluator {
    /// Prepares a process, with the masses and couplings of its own model. It is an error if that
    /// lacks a row for one of its colored vertices.
    pub fn new(reaction: &Reaction, options: &Options) -> Result<Self> {
        reaction.check(options.abelian)?;
        Self::of_checked(reaction, options)
    }

    /// The same for a model that need only have the rows of one flow class.
    pub fn of_class(class: &ColoredReaction, options: &Options) -> Result<Self> {
        class.check(options.abelian)?;
        Self::of_checked(class.reaction(), options)
    }

    fn of_checked(reaction: &Reaction, options: &Options) -> Result<Self> {
        options.check()?;
        let (model, g_s) = (reaction.model(), (4.0 * PI * options.alpha_s).sqrt());
        let parameters = chain::inputs(reaction).into_iter().flat_map(|input| {
            let (values, power) = input.values(model);
            values.map(|value| (value * g_s.powi(power), power))
        });
        Ok(Self {
            reaction: reaction.clone(),
            options: options.clone(),
            masses: reaction.masses(),
            leg_constants: reaction
                .legs()
                .iter()
                .enumerate()
                .map(|(leg, &field)| {
                    LegConstants::new(reaction.sides().sign(leg), model.signed_mass(field))
                })
                .collect(),
            places: reaction.places().iter().map(|&leg| leg as u8).collect(),
            names: reaction.legs().iter().map(|&leg| model[leg].name.clone()).collect(),
            poles: reaction.collinear_poles(),
            abelian: model.abelian(options.abelian),
            coupling: (reaction.unit() * g_s).powi(reaction.legs().len() as i32 - 2),
            average: 1.0 / reaction.denominator(),
            parameters: parameters.collect(),
            kernels: Default::default(),
            parts: reaction.parts().iter().map(|_| Kernels::default()).collect(),
            tables: OnceLock::new(),
        })
    }

    /// The same with the propagators that `$` names set to zero within so many widths of their masses.
    #[doc(hidden)]
    pub fn with_window(mut self, widths: f64) -> Self {
        for place in
            chain::inputs(&self.reaction).iter().positions(|it| matches!(it, KernelInput::Window))
        {
            self.parameters[2 * place].0 = widths;
        }
        self
    }

    /// The process.
    pub fn reaction(&self) -> &Reaction {
        &self.reaction
    }

    /// The mass of each leg, in GeV.
    pub fn masses(&self) -> &[f64] {
        &self.masses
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
        self.reaction.check_states(helicities, colors)?;
        let (unchecked, legs) = (self.unchecked(), self.masses.len());
        match (helicities, colors) {
            (None, None) => self.checked(momenta, Content::Sum, |points| unchecked.sums(points)),
            (Some(given), None) => self.checked(momenta, Content::HelicitySum, |points| {
                let jobs: Vec<_> = (0..points.len() / legs).map(|point| (point, given)).collect();
                unchecked.helicity_sums(points, &jobs)
            }),
            (given, Some(colors)) => {
                let mut states =
                    given.map_or_else(|| self.reaction.allowed_helicities(), |given| vec![given]);
                states.retain(|&state| !self.reaction.vanishes(state));
                let mut flows = Vec::new();
                self.reaction.each_flow(&colors, self.abelian, |flow| flows.push(flow));
                self.checked(momenta, Content::Flows, |points| {
                    let count = points.len() / legs;
                    let jobs = itertools::iproduct!(0..count, &states);
                    let values = unchecked.squares(points, jobs, |(point, &state), jobs| {
                        jobs.extend(flows.iter().map(|&flow| (point, state, flow)));
                    })?;
                    Ok((0..count)
                        .map(|point| {
                            values[point * states.len()..][..states.len()]
                                .iter()
                                .fold(0.0, |a, b| a + b)
                        })
                        .collect())
                })
            }
        }
    }

    /// The partial amplitude of one of its flows at each point, with the checks of [`Self::evaluate`].
    ///
    /// It includes the couplings, −1/3 for each Abelian gluon and the pairings of like fermions,
    /// but no average or symmetry factor. Squared orders only say which diagrams it has. `docs/conventions.md` gives its phase.
    pub fn amplitudes(
        &self,
        momenta: &[Momentum],
        helicities: Helicities,
        flow: ColorFlow,
    ) -> Result<Vec<Complex64>> {
        self.reaction.check_states(Some(helicities), None)?;
        self.checked(momenta, Content::Flows, |points| {
            let jobs = (0..points.len() / self.masses.len()).map(|point| (point, helicities, flow));
            self.unchecked().amplitudes(points, &jobs.collect_vec())
        })
    }

    /// The evaluators that trust their input, for Monte Carlo programs.
    pub fn unchecked(&self) -> Unchecked<'_> {
        Unchecked { evaluator: self, alpha_s: None, class: None }
    }

    /// Checks the points, and evaluates them in chunks on all cores.
    fn checked<T: Value>(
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
                self.reaction
            )));
        }
        // A bad first point should not have to wait for the compiler.
        let signs = (0..legs).map(|leg| self.reaction.sides().sign(leg)).collect_vec();
        let kinematics = Kinematics {
            legs: &self.names,
            masses: &self.masses,
            signs: &signs,
            poles: &self.poles,
        };
        kinematics.prepare(&momenta[..legs.min(momenta.len())], 0)?;
        match self.parts.len() {
            0 => self.kernel(content).map(drop)?,
            count => (0..count)
                .rev()
                .try_for_each(|part| self.kernel_of_part(part, content).map(drop))?,
        }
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

    /// Whole vectors, and a few chunks for each thread; for a GPU, one at most.
    fn chunk_size(&self, points: usize) -> usize {
        let threads = rayon::current_num_threads();
        match self.options.backend {
            Backend::Cpu | Backend::Interpreter => {
                let share = points / threads;
                1 << (share / 8).clamp(share.clamp(8, 32), 512).ilog2()
            }
            Backend::Cuda { .. } => points.div_ceil((points / GPU_CHUNK).clamp(1, threads)).max(1),
        }
    }

    fn kernel(&self, content: Content) -> Result<&dyn Kernel> {
        self.load(&self.kernels, &self.reaction, content)
    }

    /// The one that a part of a chain runs where the whole is asked for this content.
    fn kernel_of_part(&self, number: usize, content: Content) -> Result<&dyn Kernel> {
        let part = &self.reaction.parts()[number];

        // The shape of the whole is its production's, but is refused if any part is too large.
        let reaction = if part.mother().is_some() { &part.reaction } else { &self.reaction };
        self.load(&self.parts[number], reaction, chain::content_of(part, content))
    }

    fn load<'a>(
        &self,
        kernels: &'a Kernels,
        reaction: &Reaction,
        content: Content,
    ) -> Result<&'a dyn Kernel> {
        let slot = &kernels[content as usize];
        if let Some(kernel) = slot.get() {
            return Ok(&**kernel);
        }
        let kernel = loader::load(&reaction.shape(content)?, &self.options)?;
        Ok(&**slot.get_or_init(|| kernel))
    }
}

/// A result for one point.
trait Value: Copy + Send {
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
