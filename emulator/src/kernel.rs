//! Compiled code: the images that NVRTC hands to the driver, and the kernels in them.

use std::ffi::CStr;
use std::path::PathBuf;
use std::sync::Arc;

use cudarc::driver::sys::cudaError_enum::*;
use libloading::Library;

use crate::emulation::MACHINE;
use crate::{Outcome, host, refuse};

/// What stands for a cubin or for PTX: the name of a host library, and what it may be loaded on.
#[derive(Clone)]
pub(crate) struct Image {
    pub is_ptx: bool,
    pub architecture: u32,
    pub nvrtc_version: i32,
    pub library: PathBuf,
}

impl Image {
    pub fn new(library: PathBuf, architecture: u32, is_ptx: bool) -> Self {
        Self { is_ptx, architecture, nvrtc_version: MACHINE.nvrtc_version(), library }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let (revision, library) = (host::revision(), self.library.display());
        let (is_ptx, architecture, version) = (self.is_ptx, self.architecture, self.nvrtc_version);
        format!("emulated-{revision} {is_ptx} {architecture} {version} {library}\0").into()
    }

    pub fn parse(image: &CStr) -> Option<Self> {
        let mark = format!("emulated-{} ", host::revision());
        let mut words = image.to_str().ok()?.strip_prefix(&mark)?.splitn(4, ' ');
        Some(Self {
            is_ptx: words.next()?.parse().ok()?,
            architecture: words.next()?.parse().ok()?,
            nvrtc_version: words.next()?.parse().ok()?,
            library: words.next()?.into(),
        })
    }

    /// Loads the code on a device of architecture `device`, by CUDA's rules of compatibility:
    /// machine code holds within one major architecture and one major release, and PTX holds for
    /// every later architecture but for no earlier driver.
    pub fn load(&self, device: u32) -> Outcome<Library> {
        let driver = MACHINE.driver_version();
        if self.is_ptx && self.nvrtc_version > driver {
            return Err(CUDA_ERROR_UNSUPPORTED_PTX_VERSION);
        }
        if self.nvrtc_version / 1000 > driver / 1000 {
            return Err(CUDA_ERROR_INVALID_IMAGE);
        }
        if self.architecture > device || !self.is_ptx && self.architecture / 10 != device / 10 {
            let reason = format!("code for sm_{} on sm_{device}", self.architecture);
            return refuse(CUDA_ERROR_NO_BINARY_FOR_GPU, reason);
        }
        // SAFETY: `host::compile` made the library, and it has no initializers.
        unsafe { Library::new(&self.library) }.or(Err(CUDA_ERROR_INVALID_IMAGE))
    }
}

/// A kernel parameter, as grid.h describes it.
#[repr(C)]
pub(crate) struct Parameter {
    pub size: u32,
    pub is_pointer: u32,
}

#[repr(C)]
struct Entry {
    most_threads: u32,
    parameter_count: u32,
    parameters: *const Parameter,
    run: unsafe extern "C" fn(&[u32; 3], &[u32; 3], *const u64) -> bool,
}

/// The blocks of a launch and the threads of each.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub grid: [u32; 3],
    pub block: [u32; 3],
}

/// A `__global__` function.
#[derive(Clone)]
pub(crate) struct Kernel {
    pub name: String,
    pub library: Arc<Library>,
}

impl Kernel {
    pub fn find(library: &Arc<Library>, name: &CStr) -> Outcome<Self> {
        let name = name.to_string_lossy().into();
        let library = library.clone();
        let kernel = Self { name, library };
        kernel.entry()?;
        Ok(kernel)
    }

    fn entry(&self) -> Outcome<&Entry> {
        let symbol = format!("emulated_{}", self.name);
        // SAFETY: such a symbol is an `Entry`, and it lives as long as the library.
        let entry = unsafe { self.library.get(symbol.as_bytes()).map(|entry| *entry) };
        entry.or(Err(CUDA_ERROR_NOT_FOUND))
    }

    pub fn parameters(&self) -> Outcome<&[Parameter]> {
        let entry = self.entry()?;
        // SAFETY: grid.h gives the address and the length of one array.
        Ok(unsafe { std::slice::from_raw_parts(entry.parameters, entry.parameter_count as usize) })
    }

    /// Checks the limits that all architectures share, and the kernel's `__launch_bounds__`.
    pub fn check(&self, Shape { grid, block }: Shape) -> Outcome {
        let within = |sizes: [u32; 3], limits: [u32; 3]| {
            (0..3).all(|axis| (1..=limits[axis]).contains(&sizes[axis]))
        };
        if within(grid, [i32::MAX as u32, 65535, 65535])
            && within(block, [1024, 1024, 64])
            && block.iter().product::<u32>() <= self.entry()?.most_threads
        {
            return Ok(());
        }
        let reason = format!("{} cannot run {grid:?} blocks of {block:?}", self.name);
        refuse(CUDA_ERROR_INVALID_VALUE, reason)
    }

    /// Cuts a packed parameter buffer into arguments, each aligned to its size.
    pub fn unpack(&self, buffer: &[u8]) -> Outcome<Vec<u64>> {
        let mut end = 0usize;
        let mut arguments = Vec::new();
        for parameter in self.parameters()? {
            let size = parameter.size as usize;
            end = end.next_multiple_of(size) + size;
            let mut word = [0; 8];
            word[..size].copy_from_slice(buffer.get(end - size..end).unwrap_or(&[0; 8][..size]));
            arguments.push(u64::from_ne_bytes(word));
        }
        if end != buffer.len() {
            let reason = format!("{} takes {end} bytes, not {}", self.name, buffer.len());
            return refuse(CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES, reason);
        }
        Ok(arguments)
    }

    /// Runs every thread. The pointers among `arguments` are host addresses.
    pub fn run(&self, shape: Shape, arguments: &[u64]) -> Outcome {
        // SAFETY: there is one argument a parameter, the pointers are to guarded pages, and the
        // driver's lock keeps other launches away from the library's `threadIdx`.
        if unsafe { (self.entry()?.run)(&shape.grid, &shape.block, arguments.as_ptr()) } {
            return Ok(());
        }
        let reason = format!("{} went out of bounds", self.name);
        refuse(CUDA_ERROR_ILLEGAL_ADDRESS, reason)
    }
}
