//! The running of α_s in the MS-bar scheme: for a = α_s/4π, da/d ln Q² = −β₀a² − β₁a³ − ….

use std::f64::consts::PI;

/// The mass of the Z boson in GeV, where a running coupling is given.
pub(crate) const MZ: f64 = 91.1876;

/// β₀ to β₄ (Baikov, Chetyrkin and Kühn, arXiv:1606.08659).
pub(crate) const fn betas(flavors: usize) -> [f64; 5] {
    let n = flavors as f64;
    [
        11.0 - n * 2.0 / 3.0,
        102.0 - n * 38.0 / 3.0,
        2857.0 / 2.0 + n * (-5033.0 / 18.0 + n * 325.0 / 54.0),
        29242.964 + n * (-6946.2896 + n * (405.08904 + n * 1.4993141)),
        537147.67 + n * (-186161.95 + n * (17567.758 + n * (-231.27767 - n * 1.8424744))),
    ]
}

/// α_s after ln Q² has grown by `distance`; NaN near the Landau pole, where it would pass 1.
#[inline]
pub(crate) fn run(alpha_s: f64, distance: f64, betas: &[f64], steps: u32) -> f64 {
    // y = 1/a is nearly linear in ln Q², so a few Runge–Kutta steps solve for it.
    let slope = |y: f64| {
        let a = if y > 4.0 * PI { 1.0 / y } else { f64::NAN };
        betas.iter().rfold(0.0, |sum, beta| sum * a + beta)
    };
    let h = distance / f64::from(steps);
    let mut y = 4.0 * PI / alpha_s;
    for _ in 0..steps {
        let k1 = slope(y);
        let k2 = slope(y + 0.5 * h * k1);
        let k3 = slope(y + 0.5 * h * k2);
        let k4 = slope(y + h * k3);
        y += h * (k1 + 2.0 * (k2 + k3) + k4) / 6.0;
    }
    4.0 * PI / y
}

/// α_s as a series in 1/`log`, with `log` = ln(Q²/Λ²), up to four loops.
pub(crate) fn series(log: f64, betas: &[f64; 5], loops: usize) -> f64 {
    let ([_, b1, b2, b3, _], l) = (betas.map(|beta| beta / betas[0]), log.ln());
    let terms = [
        1.0,
        -b1 * l,
        b1 * b1 * (l * l - l - 1.0) + b2,
        b1.powi(3) * (-0.5 + l * (2.0 + l * (2.5 - l))) - 3.0 * b1 * b2 * l + 0.5 * b3,
    ];
    let step = if log > 0.0 { (betas[0] * log).recip() } else { f64::NAN };
    4.0 * PI * terms.iter().take(loops).rfold(0.0, |sum, term| (sum + term) * step)
}

/// A coupling with five flavors at every scale, with 1/α_s tabulated where it is smooth.
#[derive(Clone, Debug, PartialEq)]
pub struct Running {
    mz: f64,
    loops: usize,
    inverses: Vec<f64>,
}

impl Running {
    /// The first ln(Q/M_Z), and the distance and the number of the knots.
    const KNOTS: (f64, f64, u32) = (-3.0, 1.0 / 64.0, 640);

    /// That with this value at the Z mass, and so many terms of the β function.
    pub fn new(mz: f64, loops: usize) -> Self {
        let (mut table, (first, step, count)) =
            (Self { mz, loops, inverses: Vec::new() }, Self::KNOTS);
        table.inverses =
            (0..count).map(|knot| table.solve(first + step * f64::from(knot)).recip()).collect();
        table
    }

    fn solve(&self, log: f64) -> f64 {
        run(self.mz, 2.0 * log, &betas(5)[..self.loops], 4)
    }

    /// α_s at `q` GeV, by the parabola through the nearest three knots.
    #[inline]
    pub fn at(&self, q: f64) -> f64 {
        let log = (q / MZ).ln();
        let place = (log - Self::KNOTS.0) / Self::KNOTS.1;
        match self.inverses.get(place as usize..) {
            Some(&[a, b, c, ..]) if place >= 0.0 && a > 3.0 => {
                let t = place - f64::from(place as u32);
                (a + t * (b - a + 0.5 * (t - 1.0) * (c - 2.0 * b + a))).recip()
            }
            _ => self.solve(log),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn running(loops: usize, q: f64) -> f64 {
        Running::new(0.118, loops).at(q)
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
