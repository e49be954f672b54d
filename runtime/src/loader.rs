//! The kernels that this process has loaded, on any back end. A new back end gets its arm here.

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::{Arc, LazyLock, Mutex, Once, OnceLock, PoisonError};

use cfqcd_generator::Shape;

use crate::cpu::{CpuKernel, Deferred, Interpreter};
use crate::cuda::CudaKernel;
use crate::kernel::Kernel;
use crate::{Backend, Options, Result, Simd};

static NOTICES: OnceLock<fn(&str)> = OnceLock::new();

/// Has `tell` say that there is no compiler, in place of a line on standard error.
pub fn send_notices_to(tell: fn(&str)) {
    NOTICES.get_or_init(|| tell);
}

/// The kernel of a shape: compiled at most once, and shared by all who ask for it.
pub(crate) fn load(shape: &Shape, options: &Options) -> Result<Arc<dyn Kernel>> {
    type Key = (Shape, Backend, Option<Simd>, bool);
    type Slot = Arc<Mutex<Option<Arc<dyn Kernel>>>>;
    static LOADED: LazyLock<Mutex<HashMap<Key, Slot>>> = LazyLock::new(Mutex::default);

    let key = (shape.clone(), options.backend, options.simd, options.defers_compiling);
    let slot =
        LOADED.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default().clone();
    let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(kernel) = &*slot {
        return Ok(kernel.clone());
    }
    let simd = || Simd::choose(options.simd);
    let kernel: Arc<dyn Kernel> = match options.backend {
        Backend::Cpu if options.defers_compiling && CpuKernel::is_to_compile(shape, simd()?) => {
            Arc::new(Deferred::new(shape, simd()?))
        }
        Backend::Cpu => {
            match CpuKernel::load(shape, simd()?)? {
                Ok(compiled) => Arc::new(compiled),
                Err(no_compiler) => {
                    static TOLD: Once = Once::new();
                    let tell = NOTICES
                        .get()
                        .copied()
                        .unwrap_or(|text| drop(writeln!(io::stderr(), "cfqcd: {text}")));
                    TOLD.call_once(|| tell(&format!("kernels are interpreted, and compiled ones would be faster; {no_compiler}")));
                    Arc::new(Interpreter::new(shape, simd()?))
                }
            }
        }
        Backend::Interpreter => Arc::new(Interpreter::new(shape, simd()?)),
        Backend::Cuda { device } => Arc::new(CudaKernel::load(shape, device)?),
    };
    Ok(slot.insert(kernel).clone())
}
