//! The vector paths of the CPU kernels.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// The instructions that a CPU kernel uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Simd {
    /// Eight points at once.
    Avx512,
    /// Four points at once, with fused multiply-add.
    Avx2,
    /// Two points at once, on any CPU.
    Portable,
}

impl Simd {
    const ALL: [Self; 3] = [Self::Avx512, Self::Avx2, Self::Portable];

    /// The paths that this CPU has, the widest first.
    pub fn available() -> Vec<Self> {
        Self::ALL.into_iter().filter(|path| path.is_available()).collect()
    }

    /// The path that is wanted, or else that of `CFQCD_SIMD`, or else the widest.
    pub fn choose(wanted: Option<Self>) -> Result<Self> {
        let named = std::env::var("CFQCD_SIMD").ok().filter(|name| !name.is_empty());
        let path = match (wanted, named) {
            (Some(path), _) => path,
            (None, Some(name)) => name.parse()?,
            (None, None) => Self::available()[0],
        };
        if !path.is_available() {
            let widest = Self::available()[0];
            return Err(Error::Input(format!(
                "this CPU has no {path}: its widest path is {widest}"
            )));
        }
        Ok(path)
    }

    /// The argument of `-C target-feature`.
    pub(crate) fn features(self) -> &'static str {
        match self {
            Self::Avx512 => "+avx512f,+avx512dq",
            Self::Avx2 => "+avx2,+fma",
            Self::Portable => "",
        }
    }

    #[cfg(target_arch = "x86_64")]
    fn is_available(self) -> bool {
        use std::arch::is_x86_feature_detected as has;
        match self {
            Self::Avx512 => has!("avx512f") && has!("avx512dq"),
            Self::Avx2 => has!("avx2") && has!("fma"),
            Self::Portable => true,
        }
    }

    #[cfg(not(target_arch = "x86_64"))]
    fn is_available(self) -> bool {
        self == Self::Portable
    }
}

impl fmt::Display for Simd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["avx512", "avx2", "portable"][*self as usize])
    }
}

impl FromStr for Simd {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let named = |path: &Self| text.replace('-', "").eq_ignore_ascii_case(&path.to_string());
        Self::ALL.into_iter().find(named).ok_or_else(|| {
            Error::Input(format!("unknown SIMD path {text:?}: choose avx512, avx2 or portable"))
        })
    }
}
