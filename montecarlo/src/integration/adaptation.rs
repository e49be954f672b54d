//! What a training learns.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::cost::Method;
use crate::sampling::Tally;
use crate::sampling::vegas::Vegas;

/// How points are drawn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Adaptation {
    /// One a channel.
    pub vegas: Vec<Vegas>,
    /// The probability of each channel.
    pub shares: Vec<f64>,
    pub method: Method,
    /// The relative variance of a weight, as last measured.
    pub variance: Option<f64>,
}

impl Adaptation {
    /// Whether this has the variables of `fresh`: a stored adaptation may have been edited.
    pub fn fits(&self, fresh: &Self) -> bool {
        (self.vegas.len(), self.shares.len()) == (fresh.vegas.len(), fresh.shares.len())
            && self.vegas.iter().zip(&fresh.vegas).all(|(vegas, fresh)| vegas.fits(fresh))
            && self.shares.iter().all(|&share| share > 0.0)
            && (self.shares.iter().sum::<f64>() - 1.0).abs() < 1e-12
    }

    /// Moves each channel's share towards its share of the error, √⟨w²⟩. The part `even` is
    /// spread evenly, so that the small channels learn too and none is ever given up.
    pub(super) fn share_out(&mut self, tally: &Tally, even: f64) {
        let pairs = self.shares.iter().zip(&tally.channels);
        let errors = pairs.map(|(share, moments)| (share * moments.squares).sqrt()).collect_vec();
        let (total, count) = (errors.iter().sum::<f64>(), errors.len() as f64);
        for (share, error) in self.shares.iter_mut().zip(errors) {
            *share = 0.2 * *share + 0.8 * (even / count + (1.0 - even) * error / total);
        }
    }
}
