//! The CUDA back end: `kernel.cu`, compiled by NVRTC and launched through the driver API.
//!
//! NVIDIA's libraries are loaded when a GPU is first asked for, so nothing else needs them.

mod compiler;
mod device;
mod driver;
mod failure;
mod module;
mod nvrtc;
mod program;
mod queue;
mod release;

use cfqcd_generator::{CudaProgram, Shape};

use crate::kernel::{Job, Kernel};
use crate::{Error, Result};
use device::Device;
use failure::Failure;
use module::Module;

/// A batch of more points than this is cut in two at least, so that copies overlap launches.
const SMALL_BATCH: usize = 1 << 15;
/// The most points in a chunk: enough to fill a large GPU.
const CHUNK: usize = 1 << 18;

pub(crate) struct CudaKernel(Module);

impl CudaKernel {
    pub fn load(shape: &Shape, device: usize) -> Result<Self> {
        Module::load(shape, Device::open(device)?).map(Self)
    }

    /// Two queues take turns: while the device works on a chunk, the next is filled and copied.
    fn run_in_chunks(&self, job: &Job, values: &mut [f64]) -> Result<(), Failure> {
        let program = &self.0.programs[job.program];
        let (layout, warp) = (&program.layout, CudaProgram::WARP);
        let bytes = queue::bytes_per_point(layout);
        let device = self.0.device;
        let fits_one = job.points <= SMALL_BATCH && job.points * bytes <= device.share();
        let mut loan = device.borrow(warp * bytes, if fits_one { 1 } else { 2 })?;
        let (queues, room) = loan.queues();

        // Powers of two, so that batches of varying length seldom allocate anew.
        let whole = job.points.next_power_of_two();
        let wanted = whole.min((whole / 2).clamp(SMALL_BATCH, CHUNK));
        let mut chunk = (wanted.min(room / bytes) / warp).max(1) * warp;
        let mut usable = 0;
        for queue in queues.iter_mut() {
            match queue.reserve(layout, chunk) {
                Ok(points) => (chunk, usable) = (points, usable + 1),
                Err(Failure::OutOfMemory) if usable > 0 => break,
                Err(failure) => return Err(failure),
            }
        }
        // Chunks of one size, so that the last launch is no small one.
        let chunk = job.points.div_ceil(job.points.div_ceil(chunk)).next_multiple_of(warp);
        for (turn, first) in (0..job.points).step_by(chunk).enumerate() {
            let queue = &mut queues[turn % usable];
            queue.collect(layout, values)?;
            queue.submit(program, job, first..job.points.min(first + chunk))?;
        }
        queues.iter_mut().try_for_each(|queue| queue.collect(layout, values))
    }
}

impl Kernel for CudaKernel {
    fn run(&self, job: &Job) -> Result<Vec<f64>> {
        let mut values = vec![f64::NAN; job.points * self.0.programs[job.program].layout.outputs];
        if job.points > 0 {
            self.run_in_chunks(job, &mut values)?;
        }
        Ok(values)
    }

    fn operations(&self, program: usize) -> usize {
        self.0.programs[program].layout.operations
    }
}

/// The number of GPUs, which is at least one.
pub(crate) fn count() -> Result<usize> {
    Ok(Device::count()?)
}

/// Opens a GPU, and says what it is.
pub(crate) fn describe(device: usize) -> Result<String> {
    Ok(Device::open(device)?.description.clone())
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self::Backend(failure.to_string())
    }
}
