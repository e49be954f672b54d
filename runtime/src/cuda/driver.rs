//! Starts NVIDIA's driver. cudarc panics on a missing library or function, so both are looked for
//! here before its first call.

use std::sync::atomic::{AtomicU32, Ordering};

use cudarc::driver::{result, sys};

use super::Failure;
use super::release::Release;

/// The driver's functions that are called here, or by cudarc on our behalf.
const FUNCTIONS: [&str; 26] = [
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

/// The process that first called the driver, or 0.
static OWNER: AtomicU32 = AtomicU32::new(0);

/// Loads the driver, and returns the latest release that it supports.
pub(super) fn load() -> Result<Release, Failure> {
    let mut version = 0;
    // SAFETY: NVIDIA's libraries are made to be loaded; the function exists and gets an `int`.
    unsafe {
        let found = |name: &&str| sys::culib().get::<*const ()>(name.as_bytes()).is_ok();
        if !sys::is_culib_present() || !FUNCTIONS.iter().all(found) {
            return Err(Failure::NoDriver);
        }
        sys::cuDriverGetVersion(&mut version).result()?;
    }
    result::init()?;
    OWNER.store(std::process::id(), Ordering::Relaxed);
    Ok(Release { major: version / 1000, minor: version % 1000 / 10 })
}

/// Refuses the child of a `fork`, in which the driver's state is void and its locks may be held.
pub(super) fn check_process() -> Result<(), Failure> {
    match OWNER.load(Ordering::Relaxed) {
        owner if owner == 0 || owner == std::process::id() => Ok(()),
        _ => Err(Failure::Forked),
    }
}
