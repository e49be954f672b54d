//! The strong coupling, fixed or running.

use std::f64::consts::PI;

use crate::card::AlphaS;

/// The mass of the Z boson in GeV, where a running coupling is given.
const MZ: f64 = 91.1876;

/// β₀, β₁ and β₂ in the MS-bar scheme with five flavors: for a = α_s/4π,
/// da/d ln Q² = −β₀a² − β₁a³ − β₂a⁴.
const BETA: [f64; AlphaS::MAX_LOOPS] = [23.0 / 3.0, 116.0 / 3.0, 9769.0 / 54.0];

impl AlphaS {
    /// The coupling at `q` GeV; NaN near the Landau pole, where it would pass 1.
    pub fn at(&self, q: f64) -> f64 {
        const STEPS: usize = 4;
        let (mz, loops) = match *self {
            Self::Fixed(value) => return value,
            Self::Running { mz, loops } => (mz, loops.min(BETA.len())),
        };
        // y = 1/a is nearly linear in ln Q², so a few Runge–Kutta steps solve for it.
        let slope = |y: f64| {
            let a = if y > 4.0 * PI { 1.0 / y } else { f64::NAN };
            BETA[..loops].iter().rfold(0.0, |sum, beta| sum * a + beta)
        };
        let h = 2.0 * (q / MZ).ln() / STEPS as f64;
        let mut y = 4.0 * PI / mz;
        for _ in 0..STEPS {
            let k1 = slope(y);
            let k2 = slope(y + 0.5 * h * k1);
            let k3 = slope(y + 0.5 * h * k2);
            let k4 = slope(y + h * k3);
            y += h * (k1 + 2.0 * (k2 + k3) + k4) / 6.0;
        }
        4.0 * PI / y
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn running(loops: usize, q: f64) -> f64 {
        AlphaS::Running { mz: 0.118, loops }.at(q)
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
