//! The most multiply-adds that one core can do.

use std::hint::black_box;
use std::time::Instant;

/// More independent chains than any core needs to hide the latency.
const CHAINS: usize = 12;
const ROUNDS: usize = 20_000_000;

/// Multiply-adds of doubles a nanosecond, at the widest vectors.
pub fn peak() -> f64 {
    let timed = |_| {
        let start = Instant::now();
        (widest() * CHAINS * ROUNDS) as f64 / start.elapsed().as_nanos() as f64
    };
    (0..super::RUNS).map(timed).fold(0.0, f64::max)
}

/// Runs the chains of one vector type and gives its lanes.
macro_rules! chains {
    ($splat:expr, $fma:expr) => {{
        let (mut chains, [factor, term]) = black_box(([$splat(1.0); CHAINS], [$splat(0.5); 2]));
        for _ in 0..ROUNDS {
            for x in &mut chains {
                *x = $fma(*x, factor, term);
            }
        }
        size_of_val(&black_box(chains)[0]) / size_of::<f64>()
    }};
}

fn widest() -> usize {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_mm256_fmadd_pd, _mm256_set1_pd, _mm512_fmadd_pd, _mm512_set1_pd};

        #[target_feature(enable = "avx512f")]
        fn avx512() -> usize {
            chains!(_mm512_set1_pd, _mm512_fmadd_pd)
        }
        #[target_feature(enable = "avx2,fma")]
        fn avx2() -> usize {
            chains!(_mm256_set1_pd, _mm256_fmadd_pd)
        }
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the CPU has the feature.
            return unsafe { avx512() };
        }
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            // SAFETY: the CPU has the features.
            return unsafe { avx2() };
        }
    }
    let fma = |x: f64, a, b| {
        if cfg!(target_arch = "aarch64") { x.mul_add(a, b) } else { x * a + b }
    };
    chains!(|x: f64| [x; 2], |x: [f64; 2], a: [f64; 2], b: [f64; 2]| [0, 1]
        .map(|i| fma(x[i], a[i], b[i])))
}
