//! Elementary functions without a call or a branch, so that formulas with them are vectorized.
//! They are right to a few units of the last digit, and keep NaN.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, FRAC_PI_8, LOG2_E, PI, SQRT_2, TAU};

/// Adding this rounds a number to a whole one, which then stands in the lowest bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// ln 2 and π/2, each as a part whose small multiples are exact, and the rest.
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
const HALF_PI: [f64; 2] = [1.570_796_326_734_125_6, 6.077_100_506_506_192e-11];

/// 1/n! for n = `first`, `first + step` and so on, with alternating signs if `step` is 2.
const fn taylor<const N: usize>(first: usize, step: usize) -> [f64; N] {
    let (mut terms, mut term, mut n) = ([0.0; N], 1.0, 0);
    while n < first + step * N {
        if n >= first && (n - first).is_multiple_of(step) {
            let place = (n - first) / step;
            terms[place] = if step == 2 && place % 2 == 1 { -term } else { term };
        }
        n += 1;
        term /= n as f64;
    }
    terms
}

/// 1, 1/3, 1/5 and so on.
const fn odd_inverses<const N: usize>() -> [f64; N] {
    let (mut terms, mut n) = ([0.0; N], 0);
    while n < N {
        terms[n] = 1.0 / (2 * n + 1) as f64;
        n += 1;
    }
    terms
}

/// A polynomial, in two chains of products that do not wait for each other.
#[inline(always)]
fn polynomial<const N: usize>(terms: [f64; N], x: f64) -> f64 {
    const { assert!(N.is_multiple_of(2)) };
    let (square, mut even, mut odd) = (x * x, terms[N - 2], terms[N - 1]);
    let mut n = N - 2;
    while n > 0 {
        n -= 2;
        (even, odd) = (even * square + terms[n], odd * square + terms[n + 1]);
    }
    even + odd * x
}

/// The larger of two numbers; `a` if one is NaN.
#[inline(always)]
pub(crate) fn max(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// The smaller of two numbers; `a` if one is NaN.
#[inline(always)]
pub(crate) fn min(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

/// A number, or NaN unless it `holds`.
#[inline(always)]
pub(crate) fn only_if(holds: bool, value: f64) -> f64 {
    if holds { value } else { f64::NAN }
}

#[inline(always)]
pub(crate) fn square(x: f64) -> f64 {
    x * x
}

#[inline(always)]
pub(crate) fn exp(x: f64) -> f64 {
    let x = min(max(x, -700.0), 700.0);
    let rounded = x * LOG2_E + ROUNDER;
    let twos = rounded - ROUNDER;
    let rest = x - twos * LN_2[0] - twos * LN_2[1];
    polynomial(const { taylor::<14>(0, 1) }, rest)
        * f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52)
}

/// NaN unless `x` is finite and above 0.
#[inline(always)]
pub(crate) fn ln(x: f64) -> f64 {
    // x = 2ⁿ m, with m between √½ and √2.
    let exponent = x.to_bits().wrapping_add(1f64.to_bits() - (0.5 * SQRT_2).to_bits()) >> 52;
    let m = f64::from_bits(x.to_bits().wrapping_sub(exponent.wrapping_sub(1023) << 52));
    let twos = f64::from_bits(ROUNDER.to_bits() | exponent) - (ROUNDER + 1023.0);
    let t = (m - 1.0) / (m + 1.0);
    let log = 2.0 * t * polynomial(const { odd_inverses::<10>() }, t * t);
    only_if((x > 0.0) & (x < f64::INFINITY), twos * LN_2[0] + (log + twos * LN_2[1]))
}

/// For angles up to some thousands.
#[inline(always)]
pub(crate) fn sin_cos(x: f64) -> (f64, f64) {
    let rounded = x * FRAC_2_PI + ROUNDER;
    let (quarters, quadrant) = (rounded - ROUNDER, rounded.to_bits());
    let rest = x - quarters * HALF_PI[0] - quarters * HALF_PI[1];
    let sin = rest * polynomial(const { taylor::<8>(1, 2) }, rest * rest);
    let cos = polynomial(const { taylor::<10>(0, 2) }, rest * rest);
    let (sin, cos) = if quadrant & 1 == 0 { (sin, cos) } else { (cos, -sin) };
    if quadrant & 2 == 0 { (sin, cos) } else { (-sin, -cos) }
}

/// The angle of a vector, from −π to π; 0 if it is zero.
#[inline(always)]
pub(crate) fn angle(x: f64, y: f64) -> f64 {
    let is_steep = y.abs() > x.abs();
    let (near, far) = if is_steep { (x.abs(), y.abs()) } else { (y.abs(), x.abs()) };
    // From the nearest of 0, π/8 and π/4, the tangent is under 0.2.
    let (base, slope) = if near > 0.2 * far { (FRAC_PI_8, SQRT_2 - 1.0) } else { (0.0, 0.0) };
    let (base, slope) = if near > 0.668 * far { (FRAC_PI_4, 1.0) } else { (base, slope) };
    let t = (near - slope * far) / max(far + slope * near, f64::MIN_POSITIVE);
    let first = base + t * polynomial(const { odd_inverses::<12>() }, -t * t);
    let first = if is_steep { FRAC_PI_2 - first } else { first };
    (if x < 0.0 { PI - first } else { first }).copysign(y)
}

/// Brings an angle between −3π and 3π to between −π and π.
#[inline(always)]
pub(crate) fn wrap(phi: f64) -> f64 {
    if phi.abs() > PI { phi - TAU.copysign(phi) } else { phi }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::columns::{Column, LANES, lanes};

    #[test]
    fn they_are_those_of_the_standard_library() {
        let mut stream = crate::sampling::stream(&[1]);
        for _ in 0..1000 {
            let size = 10f64.powf(stream.random_range(-12.0..2.5));
            let [x, y] =
                [0; 2].map(|_| Column([0; LANES].map(|_| size * stream.random_range(-1.0..1.0))));
            let found = lanes!(|i| [
                exp(x[i]),
                ln(x[i].abs()),
                sin_cos(x[i]).0,
                sin_cos(x[i]).1,
                angle(x[i], y[i])
            ]);
            for (i, (x, y)) in x.into_iter().zip(*y).enumerate() {
                let expected = [x.exp(), x.abs().ln(), x.sin(), x.cos(), y.atan2(x)];
                for (found, expected) in found.iter().zip(expected) {
                    assert!(
                        (found[i] / expected - 1.0).abs() < 2e-15,
                        "{x}: {} for {expected}",
                        found[i]
                    );
                }
            }
        }
        let none = f64::NAN;
        assert!(
            [exp(none), ln(none), ln(-1.0), sin_cos(none).1, angle(none, 1.0), angle(1.0, none)]
                .iter()
                .all(|x| x.is_nan())
        );
    }
}
