//! What a training learns.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::cost::Method;
use crate::sampling::Moments;
use crate::sampling::vegas::{Goal, Vegas};
use crate::surrogate::Surrogate;

/// With a bias, the training still gives this much regard to the physical cross section.
const PHYSICAL: f64 = 0.1;

/// The part of a pool's share that an iteration leaves as it is.
const INERTIA: f64 = 0.2;

/// How points are drawn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Adaptation {
    /// One for each kin of pools.
    pub vegas: Vec<Vegas>,
    /// The probability of each pool.
    pub shares: Vec<f64>,
    pub method: Method,
    /// The relative variance of a weight, as last measured.
    pub variance: Option<f64>,
    /// The least points of a whole integration.
    pub points: u64,
    /// Those that it spends on outweighing a stray weight, before another training is quicker.
    #[serde(default)]
    pub reserve: u64,
    /// None at all, or a place for each summand.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub surrogates: Vec<Option<Surrogate>>,
    /// The mean of the card's bias over the cross section, as last measured.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_bias: Option<f64>,
    /// For each pool, its place in `vegas`. Empty if each has its own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub kins: Vec<usize>,
}

impl Adaptation {
    pub(super) fn kin(&self, pool: usize) -> usize {
        self.kins.get(pool).copied().unwrap_or(pool)
    }

    pub(super) fn vegas_of(&self, pool: usize) -> &Vegas {
        &self.vegas[self.kin(pool)]
    }

    /// The first pool of each kin.
    pub(super) fn leaders(&self) -> impl Iterator<Item = usize> {
        (0..self.shares.len()).unique_by(|&pool| self.kin(pool))
    }

    /// What the training multiplies the weight of a point with this bias by.
    pub(super) fn emphasis(&self, bias: f64) -> f64 {
        self.mean_bias.map_or(1.0, |mean| bias / mean + PHYSICAL)
    }

    pub fn has_surrogates(&self) -> bool {
        self.surrogates.iter().any(Option::is_some)
    }

    /// Moves each pool's share towards its share of the error, √⟨w²⟩, or of the large weights,
    /// ⟨w⁴⟩^¼. The part `even` is spread evenly, so that the small pools learn too and none is ever
    /// given up.
    pub(super) fn share_out(
        &mut self,
        pools: impl Iterator<Item = Moments>,
        goal: Goal,
        even: f64,
    ) {
        let error = |(share, sums): (&f64, Moments)| match goal {
            Goal::Variance => (share * sums.squares).sqrt(),
            Goal::Tail => (share.powi(3) * sums.fourth_powers).powf(0.25),
        };
        let errors = self.shares.iter().zip(pools).map(error).collect_vec();
        let (total, count) = (errors.iter().sum::<f64>(), errors.len() as f64);
        for (share, error) in self.shares.iter_mut().zip(errors) {
            let aim = even / count + (1.0 - even) * error / total;
            *share = INERTIA * *share + (1.0 - INERTIA) * aim;
        }
    }
}
