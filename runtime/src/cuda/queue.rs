//! A stream with memory of its own. It works on one chunk of points at a time: a copy in, the
//! launches, and a copy out.

use std::ops::Range;
use std::sync::Arc;

use cfqcd_generator::CudaProgram;
use cudarc::driver::sys::CUdeviceptr;
use cudarc::driver::{CudaContext, CudaStream, result};

use super::Failure;
use super::program::{Arguments, Program};
use crate::kernel::Job;

const WARP: usize = CudaProgram::WARP;
const REAL: usize = size_of::<f64>();

pub(super) struct Queue {
    stream: Arc<CudaStream>,
    /// The inputs, the outputs and the scratch of a chunk, and their room in reals.
    device: Option<(CUdeviceptr, usize)>,
    /// The inputs and the outputs in page-locked memory, without which no copy overlaps a launch.
    host: Option<(*mut f64, usize)>,
    /// The points of the chunk that is under way.
    pending: Option<Range<usize>>,
}

// SAFETY: the queue owns the memory behind its pointer, and any thread may use or free it.
unsafe impl Send for Queue {}

/// The device memory that a program needs for one point.
pub(super) fn bytes_per_point(layout: &CudaProgram) -> usize {
    REAL * (layout.inputs + layout.outputs + layout.scratch)
}

/// Every method but `new` needs the device's context to be current.
impl Queue {
    pub fn new(context: &Arc<CudaContext>) -> Result<Self, Failure> {
        Ok(Self { stream: context.new_stream()?, device: None, host: None, pending: None })
    }

    /// Makes room for a chunk of `points`, or of fewer if other programs hold the memory, and
    /// gives that number. Both are whole warps.
    pub fn reserve(&mut self, layout: &CudaProgram, mut points: usize) -> Result<usize, Failure> {
        loop {
            match self.grow(layout, points) {
                Err(Failure::OutOfMemory) if points > WARP => {
                    points = (points / 2).next_multiple_of(WARP)
                }
                outcome => return outcome.map(|()| points),
            }
        }
    }

    fn grow(&mut self, layout: &CudaProgram, points: usize) -> Result<(), Failure> {
        let on_host = points * (layout.inputs + layout.outputs);
        let on_device = on_host + points * layout.scratch;
        // SAFETY: no chunk is under way, so nothing uses the memory that is freed. The new host
        // memory is zeroed before any of it is lent out as numbers.
        unsafe {
            if self.device.is_none_or(|(_, room)| room < on_device) {
                self.release()?;
                self.device = Some((result::malloc_sync(REAL * on_device)?, on_device));
            }
            if self.host.is_none_or(|(_, room)| room < on_host) {
                self.host.take().map(|(old, _)| result::free_host(old.cast())).transpose()?;
                let start = result::malloc_host(REAL * on_host, 0)?.cast::<f64>();
                start.write_bytes(0, on_host);
                self.host = Some((start, on_host));
            }
        }
        Ok(())
    }

    /// Frees the device memory.
    pub fn release(&mut self) -> Result<(), Failure> {
        assert!(self.pending.is_none(), "a queue in use keeps its memory");
        // SAFETY: nothing uses the memory, as no chunk is under way.
        let freed = self.device.take().map(|(start, _)| unsafe { result::free_sync(start) });
        Ok(freed.unwrap_or(Ok(()))?)
    }

    /// Starts a chunk for which there is room, and returns without waiting for it.
    pub fn submit(
        &mut self,
        program: &Program,
        job: &Job,
        points: Range<usize>,
    ) -> Result<(), Failure> {
        let (layout, stride) = (&program.layout, points.len().next_multiple_of(WARP));
        let (device, room) = self.device.unwrap_or_default();
        assert!(self.pending.is_none() && REAL * room >= stride * bytes_per_point(layout));
        let stream = self.stream.clone();
        self.pending = Some(points.clone());

        let (inputs, outputs) = self.tables(layout, stride);
        // A warp at a time: the rows are far apart, and would evict each other from the cache.
        let mut warp = vec![[0.0; WARP]; layout.inputs];
        for (number, first) in points.clone().step_by(WARP).enumerate() {
            job.write_inputs(first, &mut warp);
            for (row, values) in inputs.chunks_exact_mut(stride).zip(&warp) {
                row[number * WARP..][..WARP].copy_from_slice(values);
            }
        }
        let output = device + size_of_val(inputs) as u64;
        let arguments = Arguments {
            input: device,
            output,
            scratch: output + size_of_val(outputs) as u64,
            points: points.len() as u32,
            stride: stride as u32,
            abelian: job.abelian as u32,
            first_task: 0,
        };
        // SAFETY: both memories have the room, and nothing touches them while `pending` is set.
        unsafe {
            result::memcpy_htod_async(arguments.input, inputs, stream.cu_stream())?;
            program.launch(&stream, arguments)?;
            Ok(result::memcpy_dtoh_async(outputs, arguments.output, stream.cu_stream())?)
        }
    }

    /// Waits for the chunk that is under way, if there is one, and puts its outputs in their place.
    pub fn collect(&mut self, layout: &CudaProgram, values: &mut [f64]) -> Result<(), Failure> {
        let Some(points) = self.wait()? else {
            return Ok(());
        };
        let stride = points.len().next_multiple_of(WARP);
        for (row, outputs) in self.tables(layout, stride).1.chunks(stride).enumerate() {
            for (point, &output) in points.clone().zip(outputs) {
                values[point * layout.outputs + row] = output;
            }
        }
        Ok(())
    }

    /// Waits for the chunk that is under way, and gives its points.
    pub fn wait(&mut self) -> Result<Option<Range<usize>>, Failure> {
        let points = self.pending.take();
        if points.is_some() {
            self.stream.synchronize().map_err(Failure::of_launch)?;
        }
        Ok(points)
    }

    /// The inputs and the outputs on the host, one row a real.
    fn tables(&mut self, layout: &CudaProgram, stride: usize) -> (&mut [f64], &mut [f64]) {
        let (start, room) = self.host.expect("room was reserved");
        // SAFETY: the queue owns this memory, and the callers have no copy under way.
        let memory = unsafe { std::slice::from_raw_parts_mut(start, room) };
        memory[..(layout.inputs + layout.outputs) * stride].split_at_mut(layout.inputs * stride)
    }
}
