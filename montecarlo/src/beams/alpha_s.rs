//! The strong coupling of a run.

use cfqcd_cards::AlphaS;
use cfqcd_pdf::{Pdf, Running, SetCoupling};
use cfqcd_runtime::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Coupling {
    Fixed(f64),
    /// With five flavors at every scale.
    Running(Running),
    Set(SetCoupling),
}

impl Coupling {
    pub(super) fn new(alpha_s: AlphaS, pdf: Option<&Pdf>) -> Result<Self> {
        match (alpha_s, pdf) {
            (AlphaS::Fixed(value), _) => Ok(Self::Fixed(value)),
            (AlphaS::Running { mz, loops }, _) => Ok(Self::Running(Running::new(mz, loops))),
            (AlphaS::Pdf, Some(pdf)) => Ok(Self::Set(pdf.coupling()?)),
            (AlphaS::Pdf, None) => Err(Error::Input(
                "alpha_s: pdf needs a set: give `pdf`, or write `alpha_s: {mz: 0.118, loops: 2}`"
                    .into(),
            )),
        }
    }

    /// The coupling at `q` GeV; NaN near the Landau pole, where it would pass 1.
    pub fn at(&self, q: f64) -> f64 {
        match *self {
            Self::Fixed(value) => value,
            Self::Running(ref table) => table.at(q),
            Self::Set(ref set) => {
                Some(set.at(q)).filter(|value| (0.0..=1.0).contains(value)).unwrap_or(f64::NAN)
            }
        }
    }
}
