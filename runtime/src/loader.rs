//! The kernels that this process has loaded, on any back end. A new back end gets its arm here.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use cfqcd_generator::Shape;

use crate::cpu::CpuKernel;
use crate::cuda::CudaKernel;
use crate::kernel::Kernel;
use crate::{Backend, Options, Result, Simd};

/// The kernel of a shape: compiled at most once, and shared by all who ask for it.
pub(crate) fn load(shape: &Shape, options: &Options) -> Result<Arc<dyn Kernel>> {
    type Key = (Shape, Backend, Option<Simd>);
    type Slot = Arc<Mutex<Option<Arc<dyn Kernel>>>>;
    static LOADED: LazyLock<Mutex<HashMap<Key, Slot>>> = LazyLock::new(Mutex::default);

    let key = (shape.clone(), options.backend, options.simd);
    let slot =
        LOADED.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default().clone();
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
