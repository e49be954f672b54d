//! Columns in single precision, for estimates: twice the lanes in a vector, and rough functions.

use super::{Column, LANES, vectorized};

pub(crate) type Single = Column<f32>;

/// The binary logarithm of |x| to 0.008, from its exponent and a parabola through its mantissa.
#[inline(always)]
pub(crate) fn log2(x: f32) -> f32 {
    const MANTISSA: u32 = (1 << 23) - 1;
    let bits = x.abs().to_bits();
    let fraction = f32::from_bits(bits & MANTISSA | 1f32.to_bits()) - 1.0;
    ((bits >> 23) as i32 - 127) as f32 + fraction * (1.3466 - 0.3466 * fraction)
}

/// 2ˣ to 0.2%, for x held between ±100. It keeps NaN.
#[inline(always)]
pub(crate) fn exp2(x: f32) -> f32 {
    /// Adding this rounds a number to a whole one, which then stands in the lowest bits.
    const ROUNDER: f32 = (3 << 22) as f32;
    let x = x.clamp(-100.0, 100.0);
    let rounded = x + ROUNDER;
    let rest = x - (rounded - ROUNDER);
    (1.0004 + rest * (0.7034 + rest * 0.2384))
        * f32::from_bits(rounded.to_bits().wrapping_add(127) << 23)
}

/// Σ a b over some pairs of columns.
#[inline(always)]
pub(crate) fn products<'a>(pairs: impl Iterator<Item = [&'a Single; 2]>) -> Single {
    vectorized(
        #[inline(always)]
        || {
            let mut sum = Single::of(0.0);
            for [a, b] in pairs {
                for lane in 0..LANES {
                    sum[lane] += a[lane] * b[lane];
                }
            }
            sum
        },
    )
}

/// The sum of some columns, each times a number.
#[inline(always)]
pub(crate) fn weighted<'a>(terms: impl Iterator<Item = (f32, &'a Single)>) -> Single {
    vectorized(
        #[inline(always)]
        || {
            let mut sum = Single::of(0.0);
            for (weight, column) in terms {
                for lane in 0..LANES {
                    sum[lane] += weight * column[lane];
                }
            }
            sum
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rough_functions_keep_their_bounds() {
        for x in (-9000..9000).map(|step| 0.011 * step as f32) {
            assert!((exp2(x) / x.exp2() - 1.0).abs() < 0.002, "{x}");
            assert!((log2(x.exp2()) - x).abs() < 0.008, "{x}");
        }
    }
}
