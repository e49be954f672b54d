//! A compiled `kernel.cu`, loaded on a device.

use std::ffi::{CString, c_void};
use std::path::Path;
use std::ptr::null_mut;

use cfqcd_generator::{CudaProgram, Plan, Shape};
use cudarc::driver::sys::{self, CUdeviceptr, CUfunction, CUmodule};
use cudarc::driver::{CudaStream, result};

use super::Failure;
use super::device::Device;
use crate::{Error, Result, cache};

/// The parameters of every kernel in `kernel.cu`.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Arguments {
    pub input: CUdeviceptr,
    pub output: CUdeviceptr,
    pub scratch: CUdeviceptr,
    pub points: u32,
    pub stride: u32,
    pub abelian: u32,
    pub first_task: u32,
}

pub(super) struct Module {
    pub device: &'static Device,
    pub programs: Vec<Program>,
    handle: CUmodule,
}

pub(super) struct Program {
    pub layout: CudaProgram,
    function: CUfunction,
}

// SAFETY: the driver's handles serve every thread that has their context current.
unsafe impl Send for Module {}
// SAFETY: as above; the driver API is safe to call from many threads.
unsafe impl Sync for Module {}

impl Module {
    /// An entry of the cache is one line of JSON that describes the programs, then the image.
    pub fn load(shape: &Shape, device: &'static Device) -> Result<Self> {
        let inputs = [&*device.description, &device.compiler.options().join(" ")];
        let name = cache::entry_name(&format!("{shape}-cuda"), &inputs, "bin");
        let build = || {
            let source = Plan::new(shape).cuda();
            let programs = serde_json::to_vec(&source.programs).expect("programs are plain data");
            Ok([programs, device.compiler.compile(&source.text)?].join(&b'\n'))
        };
        cache::fetch(&name, build, |path| Self::open(path, device))
    }

    fn open(path: &Path, device: &'static Device) -> Result<Self> {
        let entry = std::fs::read(path).map_err(cache::failed("read", path))?;
        let mut parts = entry.splitn(2, |&byte| byte == b'\n');
        let layouts = serde_json::from_slice(parts.next().unwrap_or_default());
        let layouts =
            layouts.map_err(|cause| Error::Backend(format!("{}: {cause}", path.display())))?;
        // A copy, since the driver reads a cubin as ELF structures and these must be aligned.
        let image = parts.next().unwrap_or_default().to_vec();
        Ok(Self::of_image(&image, layouts, device)?)
    }

    fn of_image(
        image: &[u8],
        layouts: Vec<CudaProgram>,
        device: &'static Device,
    ) -> Result<Self, Failure> {
        device.context.bind_to_thread()?;
        // SAFETY: the cache has checked that this is the whole image that NVRTC gave.
        let handle = unsafe { result::module::load_data(image.as_ptr().cast()) };
        let handle = handle.map_err(|refusal| device.compiler.explain(refusal))?;
        let mut module = Self { device, programs: Vec::new(), handle };
        for layout in layouts {
            let name = CString::new(&*layout.entry).unwrap_or_default();
            // SAFETY: the module is loaded.
            let function = unsafe { result::module::get_function(handle, name) }?;
            module.programs.push(Program { layout, function });
        }
        Ok(module)
    }
}

impl Drop for Module {
    fn drop(&mut self) {
        if self.device.context.bind_to_thread().is_ok() {
            // SAFETY: a run borrows the module until its launches have ended.
            let _ = unsafe { result::module::unload(self.handle) };
        }
    }
}

impl Program {
    /// Queues all launches of the program.
    ///
    /// # Safety
    /// The stream's context is current, and the buffers have the sizes that the layout asks for
    /// and serve nothing else until the stream is synchronized.
    pub unsafe fn launch(
        &self,
        stream: &CudaStream,
        mut arguments: Arguments,
    ) -> Result<(), Failure> {
        let threads = arguments.stride.min(CudaProgram::BLOCK as u32);
        let blocks = arguments.points.div_ceil(threads);
        for tasks in &self.layout.launches {
            arguments.first_task = tasks.start as u32;
            // Packed with their size, the arguments are checked against the kernel's parameters.
            let mut size = size_of::<Arguments>();
            let mut extra: [*mut c_void; 5] = [
                sys::CU_LAUNCH_PARAM_BUFFER_POINTER_AS_INT as _,
                (&raw mut arguments).cast(),
                sys::CU_LAUNCH_PARAM_BUFFER_SIZE_AS_INT as _,
                (&raw mut size).cast(),
                sys::CU_LAUNCH_PARAM_END_AS_INT as _,
            ];
            let (function, height, stream) =
                (self.function, tasks.len() as u32, stream.cu_stream());
            // SAFETY: the caller vouches for the buffers, and the driver copies the arguments.
            let status = unsafe {
                let extra = extra.as_mut_ptr();
                sys::cuLaunchKernel(
                    function,
                    blocks,
                    height,
                    1,
                    threads,
                    1,
                    1,
                    0,
                    stream,
                    null_mut(),
                    extra,
                )
            };
            status.result().map_err(Failure::of_launch)?;
        }
        Ok(())
    }
}
