//! A cheap estimate of the weight of a point: its color antenna, times powers that are fitted to
//! exact values.
//!
//! The processes of a pool have the same legs but for the flavors of their jets. So all their
//! estimates, with the jets in any order, are made of the same invariants of a point. Those are
//! worked out once, and each further estimate then takes some ten nanoseconds.

mod antenna;
mod fit;
mod form;
mod invariants;
mod sums;

use serde::{Deserialize, Serialize};

pub(crate) use fit::Fit;
pub(crate) use form::{Form, Order};
pub(crate) use invariants::{Invariants, Layout};

/// A sieve reckons with an estimate that is too low by this many times its scatter.
const CAUTION: f64 = 2.0;

/// What has been fitted for one summand.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Surrogate {
    /// The binary logarithm of a constant, and the powers of its [`Form`].
    powers: Vec<f64>,
    /// The summand's part of the mean weight that the training aims at.
    pub mean: f64,
    /// The factor by which the true value seldom exceeds the estimate.
    pub margin: f64,
}

impl Surrogate {
    /// `None` if the fit has too few points, or misses by more than so many powers of two, as a
    /// root mean square.
    pub fn new(fit: &Fit, mean: f64, most_scatter: f64) -> Option<Self> {
        let (mut powers, scatter) = fit.solve()?;
        // From the median of a log-normal distribution to its mean.
        powers[0] += 0.5 * std::f64::consts::LN_2 * scatter * scatter;
        (scatter < most_scatter && mean > 0.0).then_some(Self {
            powers,
            mean,
            margin: (CAUTION * scatter).exp2(),
        })
    }

    pub fn fits(&self, form: &Form) -> bool {
        self.powers.len() == form.powers() && self.mean > 0.0 && self.margin > 0.0
    }
}
