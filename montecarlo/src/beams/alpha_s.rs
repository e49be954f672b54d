//! The strong coupling of a run.

use cfqcd_runtime::{Error, Result};

use super::pdf::{Pdf, SetCoupling};
use super::running::Table;
use crate::card::AlphaS;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Coupling {
    Fixed(f64),
    /// With five flavors at every scale.
    Running(Table),
    Set(SetCoupling),
}

impl Coupling {
    pub(super) fn new(alpha_s: AlphaS, pdf: Option<&Pdf>) -> Result<Self> {
        match (alpha_s, pdf) {
            (AlphaS::Fixed(value), _) => Ok(Self::Fixed(value)),
            (AlphaS::Running { mz, loops }, _) => Ok(Self::Running(Table::new(mz, loops))),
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

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::super::running::MZ;
    use super::*;

    fn running(loops: usize, q: f64) -> f64 {
        Table::new(0.118, loops).at(q)
    }

    #[test]
    fn one_and_two_loops_obey_their_closed_solutions() {
        let (b0, b1) = (11.0 - 10.0 / 3.0, 102.0 - 190.0 / 3.0);
        for q in [5.0, 20.0, MZ, 1000.0, 14000.0] {
            let log = (q * q / (MZ * MZ)).ln();
            let one_loop = 0.118 / (1.0 + 0.118 * b0 * log / (4.0 * PI));
            assert!((running(1, q) / one_loop - 1.0).abs() < 1e-13);
            let (y, y0, b) = (4.0 * PI / running(2, q), 4.0 * PI / 0.118, b1 / b0);
            let residual = y - y0 - b * ((y + b) / (y0 + b)).ln() - b0 * log;
            assert!((residual / y).abs() < 1e-6, "{q}: {residual}");
        }
    }

    #[test]
    fn three_loops_follow_the_beta_function() {
        let a = |log_q2: f64| running(3, (log_q2 / 2.0).exp()) / (4.0 * PI);
        let (at, slope) = (a(7.0), (a(7.001) - a(6.999)) / 0.002);
        let b2 = 2857.0 / 2.0 - 5033.0 / 18.0 * 5.0 + 325.0 / 54.0 * 25.0;
        let expected = -at * at * (23.0 / 3.0 + at * (116.0 / 3.0 + at * b2));
        assert!((slope / expected - 1.0).abs() < 1e-6);
    }

    #[test]
    fn has_no_value_at_the_landau_pole() {
        assert!((1..=3).all(|loops| running(loops, 0.05).is_nan()));
    }
}
