//! Linear least squares, from sums that grow point by point.

use serde::{Deserialize, Serialize};

/// It keeps the coefficients small that the points do not fix. The first, a constant, is free.
const RIDGE: f64 = 0.1;

/// A fit needs this many points for each coefficient.
const POINTS_A_COEFFICIENT: usize = 3;

/// The normal equations.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Fit {
    points: usize,
    /// The lower triangle of the weighted sum of row × row.
    products: Vec<Vec<f64>>,
}

impl Fit {
    /// Adds a row: 1, the other variables, and last the value to be fitted.
    pub fn add(&mut self, row: &[f64], weight: f64) {
        self.points += 1;
        self.products.resize(row.len(), Vec::new());
        for (i, products) in self.products.iter_mut().enumerate() {
            products.resize(i + 1, 0.0);
            products.iter_mut().zip(row).for_each(|(sum, x)| *sum += weight * row[i] * x);
        }
    }

    pub fn has_enough(&self) -> bool {
        self.points > POINTS_A_COEFFICIENT * self.products.len()
    }

    /// The coefficients, and the root mean square by which they are expected to miss.
    pub fn solve(&self) -> Option<(Vec<f64>, f64)> {
        let is_whole = self.products.iter().enumerate().all(|(i, row)| row.len() == i + 1);
        let count = self.products.len().checked_sub(1).filter(|_| is_whole && self.has_enough())?;
        // Cholesky's factor. Its last row has the values, and in its corner what they leave.
        let mut factor = self.products.clone();
        for i in 0..=count {
            for j in 0..=i {
                let known: f64 = (0..j).map(|k| factor[i][k] * factor[j][k]).sum();
                let rest = factor[i][j] - known;
                factor[i][j] = match j == i {
                    true => (rest.max(0.0) + RIDGE * f64::from(0 < i && i < count)).sqrt(),
                    false => rest / factor[j][j],
                };
            }
        }
        let mut solution = vec![0.0; count];
        for i in (0..count).rev() {
            let known: f64 = (i + 1..count).map(|k| factor[k][i] * solution[k]).sum();
            solution[i] = (factor[count][i] - known) / factor[i][i];
        }
        let freedom = 1.0 - count as f64 / self.points as f64;
        let scatter = factor[count][count] / (self.products[0][0] * freedom).sqrt();
        solution.iter().all(|x| x.is_finite()).then_some((solution, scatter))
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn finds_a_plane_and_the_noise_around_it() {
        let (mut fit, mut stream) = (Fit::default(), crate::sampling::stream(&[1]));
        for _ in 0..20_000 {
            let [x, y, noise]: [f64; 3] = stream.random();
            fit.add(&[1.0, x, y, 2.0 + 3.0 * x - y + (noise - 0.5)], 0.5);
        }
        let (solution, scatter) = fit.solve().unwrap();
        assert!(solution.iter().zip([2.0, 3.0, -1.0]).all(|(a, b)| (a - b).abs() < 0.03));
        assert!((scatter * 12f64.sqrt() - 1.0).abs() < 0.02);
    }
}
