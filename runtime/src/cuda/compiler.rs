//! Compiles `kernel.cu` for one device with NVRTC.

use std::ffi::{CString, c_char};

use cudarc::driver::{DriverError, sys::cudaError_enum::*};
use cudarc::nvrtc::{result as nvrtc, sys};

use super::Failure;
use super::library::{self, Release};

/// NVRTC, set to a target that the device and its driver run.
pub(super) struct Compiler {
    pub release: Release,
    driver: Release,
    architecture: i32,
    /// The device is newer than NVRTC, so the driver must finish the compilation.
    stops_at_ptx: bool,
}

impl Compiler {
    /// The compiler for a device of architecture `device`: 80 for `sm_80`.
    pub fn new(device: i32, driver: Release) -> Result<Self, Failure> {
        let nvrtc = library::load_nvrtc(driver)?;
        let mut count = 0;
        // SAFETY: NVRTC is loaded, and the list has the length that it asks for.
        let known = unsafe {
            sys::nvrtcGetNumSupportedArchs(&mut count).result()?;
            let mut known = vec![0; count as usize];
            sys::nvrtcGetSupportedArchs(known.as_mut_ptr()).result()?;
            known
        };
        let architecture = known.into_iter().filter(|&known| known <= device).max();
        let architecture =
            architecture.ok_or(Failure::OldDevice { nvrtc, architecture: device })?;
        if nvrtc.major > driver.major {
            return Err(Failure::NewNvrtc { nvrtc, driver });
        }
        Ok(Self { release: nvrtc, driver, architecture, stops_at_ptx: architecture != device })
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
        let source = CString::new(source).expect("generated text holds no zero");
        let program = nvrtc::create_program(&source, Some(c"kernel.cu"))?;
        // SAFETY: the program was just created, and nothing uses it after it is destroyed.
        unsafe {
            let image = self.build(program);
            nvrtc::destroy_program(program)?;
            image
        }
    }

    /// # Safety
    /// `program` is a live program.
    unsafe fn build(&self, program: sys::nvrtcProgram) -> Result<Vec<u8>, Failure> {
        let bytes = |text: Vec<c_char>| text.into_iter().map(|c| c as u8).collect::<Vec<_>>();
        // SAFETY: the caller vouches for the program, and the image has the size that it asks for.
        unsafe {
            if let Err(nvrtc::NvrtcError(status)) = nvrtc::compile_program(program, &self.options())
            {
                let log = bytes(nvrtc::get_program_log(program)?);
                let log = String::from_utf8_lossy(&log).replace('\0', "");
                return Err(Failure::Compilation { status, log });
            }
            if self.stops_at_ptx {
                return Ok(bytes(nvrtc::get_ptx(program)?));
            }
            let mut size = 0;
            sys::nvrtcGetCUBINSize(program, &mut size).result()?;
            let mut cubin = vec![0u8; size];
            sys::nvrtcGetCUBIN(program, cubin.as_mut_ptr().cast()).result()?;
            Ok(cubin)
        }
    }
}
