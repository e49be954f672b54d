//! One function of a loaded `kernel.cu`, and its launches.

use std::ffi::c_void;
use std::ptr::null_mut;

use cfqcd_generator::CudaProgram;
use cudarc::driver::CudaStream;
use cudarc::driver::sys::{self, CUdeviceptr, CUfunction};

use super::Failure;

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

pub(super) struct Program {
    pub layout: CudaProgram,
    pub function: CUfunction,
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
