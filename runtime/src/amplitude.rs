//! The paper's basic operation: the partial amplitude of one color flow.

use cfqcd_generator::Content;

use crate::{
    ColorFlow, Complex64, FlowClass, Helicities, MatrixElement, Momentum, Options, Result,
};

/// The complex partial amplitude of one CFQCD process, such as `u1 d5 > u5 d4 g43 g32 g21`.
///
/// It includes the couplings, −1/3 for each Abelian gluon and the pairings of identical quarks,
/// but no average or symmetry factor. `docs/conventions.md` gives its phase.
pub struct PartialAmplitude {
    element: MatrixElement,
    flow: ColorFlow,
}

impl PartialAmplitude {
    /// Prepares a CFQCD process. It is an error if the model lacks one of its vertices.
    pub fn new(class: &FlowClass, options: &Options) -> Result<Self> {
        options.model.check_class(class, options.abelian)?;
        let element = MatrixElement::of_checked(class.process(), options)?;
        Ok(Self { element, flow: class.flow() })
    }

    /// The mass of each leg, in GeV.
    pub fn masses(&self) -> &[f64] {
        self.element.masses()
    }

    /// The amplitude at each point, with the checks of [`MatrixElement::evaluate`].
    pub fn evaluate(&self, momenta: &[Momentum], helicities: Helicities) -> Result<Vec<Complex64>> {
        helicities.check(self.element.process())?;
        self.element.checked(momenta, Content::Flows, |points| {
            let count = points.len() / self.masses().len();
            let jobs: Vec<_> = (0..count).map(|point| (point, helicities, self.flow)).collect();
            self.element.unchecked().amplitudes(points, &jobs)
        })
    }
}
