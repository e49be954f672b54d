//! What the back ends have in common, and the kernels that this process has loaded.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use cfqcd_generator::{INPUTS_PER_LEG, Shape};

use crate::cpu::CpuKernel;
use crate::cuda::CudaKernel;
use crate::{Abelian, Backend, Options, Result, Simd};

/// A compiled kernel. Many threads may run it at once.
pub(crate) trait Kernel: Send + Sync {
    /// Runs a program, and gives its one or two outputs for each point in turn.
    fn run(&self, job: &Job) -> Result<Vec<f64>>;

    /// The arithmetic instructions of a program for one point.
    fn operations(&self, program: usize) -> usize;
}

/// One program on some points.
pub(crate) struct Job<'a> {
    pub program: usize,
    pub abelian: Abelian,
    pub points: usize,
    /// Writes the inputs of one point.
    pub fill: &'a dyn Fn(usize, Column),
}

/// The inputs of one point, in a table that has one row an input.
pub(crate) struct Column<'a> {
    /// The table, from the point's first input on.
    pub table: &'a mut [f64],
    /// The length of a row.
    pub stride: usize,
}

impl Column<'_> {
    pub fn set_leg(&mut self, leg: usize, inputs: [f64; INPUTS_PER_LEG]) {
        let start = leg * INPUTS_PER_LEG * self.stride;
        let rows = &mut self.table[start..=start + (INPUTS_PER_LEG - 1) * self.stride];
        for (row, input) in inputs.into_iter().enumerate() {
            rows[row * self.stride] = input;
        }
    }
}

/// The kernel of a shape: compiled at most once, and shared by all who ask for it.
pub(crate) fn load(shape: &Shape, options: &Options) -> Result<Arc<dyn Kernel>> {
    type Key = (Shape, Backend, Option<Simd>);
    type Slot = Arc<Mutex<Option<Arc<dyn Kernel>>>>;
    static LOADED: LazyLock<Mutex<HashMap<Key, Slot>>> = LazyLock::new(Mutex::default);

    let key = (shape.clone(), options.backend, options.simd);
    let slot = LOADED
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .entry(key)
        .or_default()
        .clone();
    let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(kernel) = &*slot {
        return Ok(kernel.clone());
    }
    let kernel: Arc<dyn Kernel> = match options.backend {
        Backend::Cpu => Arc::new(CpuKernel::load(shape, Simd::choose(options.simd)?)?),
        Backend::Cuda { device } => Arc::new(CudaKernel::load(shape, device)?),
    };
    Ok(slot.insert(kernel).clone())
}
