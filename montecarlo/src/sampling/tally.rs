//! Sums of weights, and the estimates that follow from them.

use serde::{Deserialize, Serialize};

/// Where weights of both signs cancel, an error counts against at least this share of their magnitude.
/// Otherwise an interference that is zero by a symmetry would never reach a precision.
const LEAST_SURPLUS: f64 = 0.1;

/// The sums over the points of one summand, or of all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Moments {
    pub sum: f64,
    pub squares: f64,
    pub fourth_powers: f64,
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

    /// That of one weight, over the square of the mean, or of `least` if that is more.
    fn variance(self, points: u64, least: f64) -> Option<f64> {
        let (mean, error) = self.estimate(points);
        let mean = mean.abs().max(least);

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
    /// The sum of the weights below zero, and of such parts of weights.
    #[serde(default)]
    pub below_zero: f64,
    /// The sum of the weights that rounding has spoiled. This and the next two leave out their signs.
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
    /// The sum of their squares.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    varied_squares: Vec<f64>,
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
            self.below_zero += weight.min(0.0);
            self.summands[summand] = self.summands[summand] + moments;
        } else {
            self.non_finite += 1;
        }
        is_finite
    }

    /// Notes that a weight which was added comes from beyond the grid.
    pub fn add_outside(&mut self, weight: f64) {
        self.outside = self.outside + Moments::of(weight.abs());
    }

    /// Notes a weight which was added, times its bias.
    pub fn add_biased(&mut self, weight: f64) {
        self.biased = Some(self.biased.unwrap_or_default() + Moments::of(weight));
    }

    /// Notes the variations of a weight which was added.
    pub fn add_varied(&mut self, weight: f64, factors: &[f64]) {
        add_each(&mut self.varied, factors.iter().map(|factor| weight * factor));
        add_each(&mut self.varied_squares, factors.iter().map(|factor| (weight * factor).powi(2)));
    }

    /// The standard error of a variation. Results of older releases have none.
    pub fn error_of_varied(&self, place: usize) -> Option<f64> {
        let (&sum, &squares) = self.varied.get(place).zip(self.varied_squares.get(place))?;
        Some(Moments { sum, squares, fourth_powers: 0.0 }.estimate(self.points).1)
    }

    fn absolute_sum(&self) -> f64 {
        self.total().sum - 2.0 * self.below_zero
    }

    /// The mean of the weights without their signs.
    pub fn magnitude(&self) -> f64 {
        self.absolute_sum() / self.points.max(2) as f64
    }

    /// The share of that in weights below zero.
    pub fn negative_share(&self) -> f64 {
        if self.below_zero == 0.0 { 0.0 } else { -self.below_zero / self.absolute_sum() }
    }

    /// Whether the signs cancel so far that the precision is not that of the cross section.
    pub fn cancels(&self) -> bool {
        self.total().sum.abs() < LEAST_SURPLUS * self.absolute_sum()
    }

    /// The share of the cross section from beyond the grid, and its error.
    pub fn outside_share(&self) -> (f64, f64) {
        match self.absolute_sum() {
            0.0 => (0.0, 0.0),
            total => (self.outside.sum / total, self.outside.squares.sqrt() / total),
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.points += other.points;
        self.hits += other.hits;
        self.negative += other.negative;
        self.rounded += other.rounded;
        self.below_zero += other.below_zero;
        self.outside = self.outside + other.outside;
        self.non_finite += other.non_finite;
        self.biased = self.biased.into_iter().chain(other.biased).reduce(|a, b| a + b);
        add_each(&mut self.varied, other.varied.iter().copied());
        add_each(&mut self.varied_squares, other.varied_squares.iter().copied());
        self.summands.resize(other.summands.len().max(self.summands.len()), Moments::default());
        for (mine, &theirs) in self.summands.iter_mut().zip(&other.summands) {
            *mine = *mine + theirs;
        }
    }

    /// The share of the cross section that rounding has spoiled.
    pub fn rounded_share(&self) -> f64 {
        if self.rounded == 0.0 { 0.0 } else { self.rounded / self.absolute_sum() }
    }

    pub fn total(&self) -> Moments {
        self.summands.iter().fold(Moments::default(), |sum, &moments| sum + moments)
    }

    /// Those of some of the summands.
    pub fn total_of(&self, summands: impl Iterator<Item = usize>) -> Moments {
        summands.fold(Moments::default(), |sum, summand| sum + self.summands[summand])
    }

    /// The cross section and its error.
    pub fn estimate(&self) -> (f64, f64) {
        self.total().estimate(self.points)
    }

    /// The same for some of the summands.
    pub fn estimate_of(&self, is_in: impl Fn(usize) -> bool) -> (f64, f64) {
        self.total_of((0..self.summands.len()).filter(|&it| is_in(it))).estimate(self.points)
    }

    /// The cross section times the mean bias, if there is one.
    pub fn biased(&self) -> Option<f64> {
        Some(self.biased?.estimate(self.points).0)
    }

    /// The weight of an unweighted event, without its sign and times its bias.
    pub fn unit(&self) -> f64 {
        self.biased().unwrap_or(self.magnitude())
    }

    /// [`Self::variance`] for the weights with their bias; 0 without a bias.
    pub fn biased_variance(&self) -> f64 {
        self.biased.and_then(|sums| sums.variance(self.points, 0.0)).unwrap_or(0.0)
    }

    /// The variance of one weight over the square of the mean. `None` if all weights are zero.
    pub fn variance(&self) -> Option<f64> {
        self.total().variance(self.points, LEAST_SURPLUS * self.magnitude())
    }

    /// How many points the error rests on: (Σw²)² / Σw⁴.
    pub fn points_behind_error(&self) -> f64 {
        let total = self.total();
        total.squares * total.squares / total.fourth_powers
    }
}

fn add_each(sums: &mut Vec<f64>, terms: impl ExactSizeIterator<Item = f64>) {
    sums.resize(terms.len().max(sums.len()), 0.0);
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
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
