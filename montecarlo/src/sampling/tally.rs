//! Sums of weights, and the estimates that follow from them.

use serde::{Deserialize, Serialize};

/// The sums over the points of one summand, or of all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Moments {
    pub sum: f64,
    pub squares: f64,
    fourth_powers: f64,
}

impl std::ops::Add for Moments {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            sum: self.sum + other.sum,
            squares: self.squares + other.squares,
            fourth_powers: self.fourth_powers + other.fourth_powers,
        }
    }
}

impl Moments {
    fn of(weight: f64) -> Self {
        let squares = weight * weight;
        Self { sum: weight, squares, fourth_powers: squares * squares }
    }

    /// The mean over this many points, and its standard error.
    pub fn estimate(self, points: u64) -> (f64, f64) {
        let n = points.max(2) as f64;
        let mean = self.sum / n;
        (mean, ((self.squares / n - mean * mean).max(0.0) / (n - 1.0)).sqrt())
    }

    fn variance(self, points: u64) -> Option<f64> {
        let (mean, error) = self.estimate(points);
        (mean != 0.0).then(|| (error / mean).powi(2) * points as f64)
    }
}

/// The sums over a run's points.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tally {
    /// All points that were drawn, those outside the cuts included.
    pub points: u64,
    /// Points whose weight was infinite or not a number. They add nothing to the sums.
    pub non_finite: u64,
    /// Points whose weight was finite and not zero.
    pub hits: u64,
    /// What negative parton densities would have added to the sum.
    pub negative: f64,
    /// The sum of the weights that rounding has spoiled.
    #[serde(default)]
    pub rounded: f64,
    /// The part of the sums that comes from beyond the grid of the PDF.
    #[serde(default)]
    outside: Moments,
    #[serde(rename = "channels")]
    pub summands: Vec<Moments>,
    /// The sums of the weights times the card's bias, if it has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    biased: Option<Moments>,
    /// The sum of the weights of each variation.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub varied: Vec<f64>,
}

impl Tally {
    pub fn new(summands: usize, points: usize) -> Self {
        let summands = vec![Moments::default(); summands];
        Self { points: points as u64, summands, ..Self::default() }
    }

    /// Adds a weight and returns `true`, or counts it as not finite.
    pub fn add(&mut self, summand: usize, weight: f64) -> bool {
        let moments = Moments::of(weight);
        let is_finite = moments.fourth_powers.is_finite();
        if is_finite {
            self.hits += u64::from(weight != 0.0);
            self.summands[summand] = self.summands[summand] + moments;
        } else {
            self.non_finite += 1;
        }
        is_finite
    }

    /// Notes that a weight which was added comes from beyond the grid.
    pub fn add_outside(&mut self, weight: f64) {
        self.outside = self.outside + Moments::of(weight);
    }

    /// Notes a weight which was added, times its bias.
    pub fn add_biased(&mut self, weight: f64) {
        self.biased = Some(self.biased.unwrap_or_default() + Moments::of(weight));
    }

    /// Notes the variations of a weight which was added.
    pub fn add_varied(&mut self, weight: f64, factors: &[f64]) {
        self.varied.resize(factors.len().max(self.varied.len()), 0.0);
        self.varied.iter_mut().zip(factors).for_each(|(sum, factor)| *sum += weight * factor);
    }

    /// The share of the cross section from beyond the grid, and its error.
    pub fn outside_share(&self) -> (f64, f64) {
        match self.total().sum {
            0.0 => (0.0, 0.0),
            total => (self.outside.sum / total, self.outside.squares.sqrt() / total),
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.points += other.points;
        self.hits += other.hits;
        self.negative += other.negative;
        self.rounded += other.rounded;
        self.outside = self.outside + other.outside;
        self.non_finite += other.non_finite;
        self.biased = self.biased.into_iter().chain(other.biased).reduce(|a, b| a + b);
        self.add_varied(1.0, &other.varied);
        self.summands.resize(other.summands.len().max(self.summands.len()), Moments::default());
        for (mine, &theirs) in self.summands.iter_mut().zip(&other.summands) {
            *mine = *mine + theirs;
        }
    }

    /// The share of the cross section that rounding has spoiled.
    pub fn rounded_share(&self) -> f64 {
        if self.rounded == 0.0 { 0.0 } else { self.rounded / self.total().sum }
    }

    pub fn total(&self) -> Moments {
        self.summands.iter().fold(Moments::default(), |sum, &moments| sum + moments)
    }

    /// The cross section and its error.
    pub fn estimate(&self) -> (f64, f64) {
        self.total().estimate(self.points)
    }

    /// The same for some of the summands.
    pub fn estimate_of(&self, is_in: impl Fn(usize) -> bool) -> (f64, f64) {
        let own = self.summands.iter().enumerate().filter(|&(summand, _)| is_in(summand));
        own.fold(Moments::default(), |sum, (_, &moments)| sum + moments).estimate(self.points)
    }

    /// The cross section times the mean bias, if there is one.
    pub fn biased(&self) -> Option<f64> {
        Some(self.biased?.estimate(self.points).0)
    }

    /// [`Self::variance`] for that; 0 without a bias.
    pub fn biased_variance(&self) -> f64 {
        self.biased.and_then(|sums| sums.variance(self.points)).unwrap_or(0.0)
    }

    /// The variance of one weight over the square of the mean. `None` if all weights are zero.
    pub fn variance(&self) -> Option<f64> {
        self.total().variance(self.points)
    }

    /// How many points the error rests on: (Σw²)² / Σw⁴.
    pub fn points_behind_error(&self) -> f64 {
        let total = self.total();
        total.squares * total.squares / total.fourth_powers
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weight_that_is_not_finite_is_counted_and_left_out() {
        let mut tally = Tally::new(1, 5);
        for weight in [1.0, f64::NAN, 3.0, f64::INFINITY, 6.0] {
            assert_eq!(tally.add(0, weight), weight.is_finite());
        }
        assert_eq!(tally.non_finite, 2);
        // The mean of 1, 0, 3, 0, 6 and the square root of their variance 26/4 over 5.
        let (mean, error) = tally.estimate();
        assert_eq!(mean, 2.0);
        assert!((error - 1.3f64.sqrt()).abs() < 1e-15);
    }
}
