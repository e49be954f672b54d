//! Finds NVIDIA's libraries. cudarc panics on a missing library or function, so both are looked
//! for here before its first call.

use std::fmt;

use cudarc::{driver, nvrtc};

use super::Failure;

/// The driver's functions that are called here, or by cudarc on our behalf.
const DRIVER: [&str; 26] = [
    "cuCtxGetCurrent",
    "cuCtxSetCurrent",
    "cuCtxSynchronize",
    "cuDeviceGet",
    "cuDeviceGetAttribute",
    "cuDeviceGetCount",
    "cuDeviceGetName",
    "cuDevicePrimaryCtxRelease_v2",
    "cuDevicePrimaryCtxRetain",
    "cuDriverGetVersion",
    "cuGetErrorString",
    "cuInit",
    "cuLaunchKernel",
    "cuMemAlloc_v2",
    "cuMemFreeHost",
    "cuMemFree_v2",
    "cuMemGetInfo_v2",
    "cuMemHostAlloc",
    "cuMemcpyDtoHAsync_v2",
    "cuMemcpyHtoDAsync_v2",
    "cuModuleGetFunction",
    "cuModuleLoadData",
    "cuModuleUnload",
    "cuStreamCreate",
    "cuStreamDestroy_v2",
    "cuStreamSynchronize",
];

const NVRTC: [&str; 12] = [
    "nvrtcCompileProgram",
    "nvrtcCreateProgram",
    "nvrtcDestroyProgram",
    "nvrtcGetCUBIN",
    "nvrtcGetCUBINSize",
    "nvrtcGetNumSupportedArchs",
    "nvrtcGetPTX",
    "nvrtcGetPTXSize",
    "nvrtcGetProgramLog",
    "nvrtcGetProgramLogSize",
    "nvrtcGetSupportedArchs",
    "nvrtcVersion",
];

/// A release of CUDA.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Release {
    pub major: i32,
    pub minor: i32,
}

impl fmt::Display for Release {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.major, self.minor)
    }
}

/// Loads the driver, and returns the latest release that it supports.
pub(super) fn load_driver() -> Result<Release, Failure> {
    let mut version = 0;
    // SAFETY: NVIDIA's libraries are made to be loaded; the function exists and gets an `int`.
    unsafe {
        let found = |name: &&str| driver::sys::culib().get::<*const ()>(name.as_bytes()).is_ok();
        if !driver::sys::is_culib_present() || !DRIVER.iter().all(found) {
            return Err(Failure::NoDriver);
        }
        driver::sys::cuDriverGetVersion(&mut version).result()?;
    }
    Ok(Release { major: version / 1000, minor: version % 1000 / 10 })
}

/// Loads NVRTC, and returns its release.
pub(super) fn load_nvrtc(driver: Release) -> Result<Release, Failure> {
    let (mut major, mut minor) = (0, 0);
    // SAFETY: NVIDIA's libraries are made to be loaded; the function exists and gets two `int`s.
    unsafe {
        let found = |name: &&str| nvrtc::sys::culib().get::<*const ()>(name.as_bytes()).is_ok();
        if !nvrtc::sys::is_culib_present() || !NVRTC.iter().all(found) {
            return Err(Failure::NoNvrtc { driver });
        }
        nvrtc::sys::nvrtcVersion(&mut major, &mut minor).result()?;
    }
    Ok(Release { major, minor })
}
