//! Compiles some work once for each vector path, and runs that of the CPU.

/// Does some work, which has to be inlined, on the CPU's widest vector path.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    onto(
        &mut (),
        #[inline(always)]
        |_| work(),
    )
}

/// The same for work on a `target`, which the compiler then knows to be apart from all it reads.
#[inline(always)]
pub(super) fn onto<O, T>(target: &mut O, work: impl FnOnce(&mut O) -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[inline]
        #[target_feature(enable = "avx512f,avx512dq,avx512vl,avx512bw")]
        fn avx512<O, T>(target: &mut O, work: impl FnOnce(&mut O) -> T) -> T {
            work(target)
        }

        #[inline]
        #[target_feature(enable = "avx2")]
        fn avx2<O, T>(target: &mut O, work: impl FnOnce(&mut O) -> T) -> T {
            work(target)
        }

        match vector_bits() {
            // SAFETY: `vector_bits` has seen that the CPU has these features.
            512 => return unsafe { avx512(target, work) },
            // SAFETY: as above.
            256 => return unsafe { avx2(target, work) },
            _ => {}
        }
    }

    #[cold]
    #[inline(never)]
    fn portable<O, T>(target: &mut O, work: impl FnOnce(&mut O) -> T) -> T {
        work(target)
    }
    portable(target, work)
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn vector_bits() -> u32 {
    static BITS: std::sync::LazyLock<u32> = std::sync::LazyLock::new(|| {
        let has_avx512 = is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512bw");
        if has_avx512 {
            512
        } else if is_x86_feature_detected!("avx2") {
            256
        } else {
            128
        }
    });
    *BITS
}
