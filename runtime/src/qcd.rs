//! The evaluators of the first release, which take processes of partons. Each is a view of an
//! [`Evaluator`].

use std::path::{Path, PathBuf};

use crate::{
    ColorFlow, Colors, Complex64, Evaluator, FlowClass, Helicities, Momentum, Options, Process,
    Result, Unchecked,
};

/// The squared matrix element of one QCD process, normalized as MadGraph's `SMATRIX`.
///
/// Making one is cheap. Its kernels are compiled when they are first needed, kept on disk, and
/// shared with every process of the same shape.
pub struct MatrixElement {
    process: Process,
    general: Evaluator,
}

impl MatrixElement {
    /// Prepares a process. It is an error if the model lacks one of its vertices.
    pub fn new(process: &Process, options: &Options) -> Result<Self> {
        let general = Evaluator::new(&process.in_model(&options.effective_model()?)?, options)?;
        Ok(Self { process: process.clone(), general })
    }

    /// The process.
    pub fn process(&self) -> &Process {
        &self.process
    }

    /// See [`Evaluator::masses`].
    pub fn masses(&self) -> &[f64] {
        self.general.masses()
    }

    /// Whether colors can be summed exactly: up to 8 partons, and 9 gluons.
    pub fn has_sum(&self) -> bool {
        self.general.reaction().has_sum()
    }

    /// See [`Evaluator::evaluate`].
    pub fn evaluate(&self, momenta: &[Momentum]) -> Result<Vec<f64>> {
        self.general.evaluate(momenta)
    }

    /// See [`Evaluator::evaluate_part`].
    pub fn evaluate_part(
        &self,
        momenta: &[Momentum],
        helicities: Option<Helicities>,
        colors: Option<Colors>,
    ) -> Result<Vec<f64>> {
        self.general.evaluate_part(momenta, helicities, colors)
    }

    /// See [`Evaluator::unchecked`].
    pub fn unchecked(&self) -> Unchecked<'_> {
        self.general.unchecked()
    }

    /// See [`Evaluator::export`].
    pub fn export(&self, folder: &Path, cpu: Option<&str>) -> Result<Vec<PathBuf>> {
        self.general.export(folder, cpu)
    }
}

/// The complex partial amplitude of one CFQCD process, such as `u1 d5 > u5 d4 g43 g32 g21`.
///
/// It includes the couplings, −1/3 for each Abelian gluon and the pairings of identical quarks,
/// but no average or symmetry factor. `docs/conventions.md` gives its phase.
pub struct PartialAmplitude {
    general: Evaluator,
    flow: ColorFlow,
}

impl PartialAmplitude {
    /// Prepares a CFQCD process. It is an error if the model lacks one of its vertices.
    pub fn new(class: &FlowClass, options: &Options) -> Result<Self> {
        let general = Evaluator::of_class(&class.in_model(&options.effective_model()?)?, options)?;
        Ok(Self { general, flow: class.flow() })
    }

    /// The mass of each leg, in GeV.
    pub fn masses(&self) -> &[f64] {
        self.general.masses()
    }

    /// The amplitude at each point, with the checks of [`MatrixElement::evaluate`].
    pub fn evaluate(&self, momenta: &[Momentum], helicities: Helicities) -> Result<Vec<Complex64>> {
        self.general.amplitudes(momenta, helicities, self.flow)
    }
}
