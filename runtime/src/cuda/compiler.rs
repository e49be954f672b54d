//! Compiles `kernel.cu` for one device with NVRTC.

use std::ffi::CString;

use cudarc::driver::{DriverError, sys::cudaError_enum::*};

use super::Failure;
use super::nvrtc::{self, Nvrtc};
use super::release::Release;

/// NVRTC, set to a target that the device and its driver run.
pub(super) struct Compiler {
    library: Nvrtc,
    pub release: Release,
    driver: Release,
    architecture: i32,
    /// The device is newer than NVRTC, so the driver must finish the compilation.
    stops_at_ptx: bool,
}

impl Compiler {
    /// The compiler for a device of architecture `device`: 80 for `sm_80`.
    pub fn new(device: i32, driver: Release) -> Result<Self, Failure> {
        let mut first_failure = None;
        for library in nvrtc::candidates(driver).iter().filter_map(|file| Nvrtc::load(file)) {
            match Self::of(library, device, driver) {
                Ok(compiler) => return Ok(compiler),
                Err(failure) => first_failure = first_failure.or(Some(failure)),
            }
        }
        Err(first_failure.unwrap_or(Failure::NoNvrtc { driver }))
    }

    fn of(library: Nvrtc, device: i32, driver: Release) -> Result<Self, Failure> {
        let (nvrtc, known) = (library.release()?, library.architectures()?);
        let architecture = known.into_iter().filter(|&known| known <= device).max();
        let architecture =
            architecture.ok_or(Failure::OldDevice { nvrtc, architecture: device })?;
        if nvrtc.major > driver.major {
            return Err(Failure::NewNvrtc { nvrtc, driver });
        }
        Ok(Self {
            library,
            release: nvrtc,
            driver,
            architecture,
            stops_at_ptx: architecture != device,
        })
    }

    /// Why the driver would not load an image. It should take machine code of its whole major
    /// release, but takes no PTX that is newer than itself.
    pub fn explain(&self, refusal: DriverError) -> Failure {
        let (nvrtc, driver) = (self.release, self.driver);
        match refusal.0 {
            CUDA_ERROR_UNSUPPORTED_PTX_VERSION
            | CUDA_ERROR_INVALID_PTX
            | CUDA_ERROR_INVALID_IMAGE
            | CUDA_ERROR_NO_BINARY_FOR_GPU
                if nvrtc > driver =>
            {
                Failure::NewNvrtc { nvrtc, driver }
            }
            _ => refusal.into(),
        }
    }

    pub fn options(&self) -> [String; 2] {
        let kind = if self.stops_at_ptx { "compute" } else { "sm" };
        [format!("-arch={kind}_{}", self.architecture), "-std=c++17".into()]
    }

    /// An image for the driver: machine code, or PTX that ends in a zero.
    pub fn compile(&self, source: &str) -> Result<Vec<u8>, Failure> {
        let text = |text: &str| CString::new(text).expect("generated text holds no zero");
        let options = self.options().map(|option| text(&option));
        self.library.compile(&text(source), &options, self.stops_at_ptx)
    }
}
