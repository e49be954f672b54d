//! One GPU: its context, its compiler, and the queues that threads borrow.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use cudarc::driver::CudaContext;
use cudarc::driver::sys::CUdevice_attribute as Attribute;

use super::compiler::Compiler;
use super::queue::Queue;
use super::{Failure, driver};

/// Two queues let a copy overlap a launch. More would leave each less memory, and smaller chunks.
const QUEUES: usize = 2;

pub(super) struct Device {
    pub context: Arc<CudaContext>,
    pub compiler: Compiler,
    /// The name, the architecture and the releases of the driver and of NVRTC.
    pub description: String,
    /// The bytes that the queues and the local arrays may take together.
    budget: usize,
    /// The threads that can run at once. The driver keeps the largest local array for each.
    resident: usize,
    local_bytes: AtomicUsize,
    idle: Mutex<Vec<Queue>>,
    returned: Condvar,
}

impl Device {
    /// The device stays open until the program ends.
    pub fn open(ordinal: usize) -> Result<&'static Self, Failure> {
        static OPEN: Mutex<BTreeMap<usize, &Device>> = Mutex::new(BTreeMap::new());
        driver::check_process()?;
        let mut open = lock(&OPEN);
        if let Some(device) = open.get(&ordinal) {
            return Ok(device);
        }
        let device = Box::leak(Box::new(Self::new(ordinal)?));
        Ok(open.entry(ordinal).or_insert(device))
    }

    pub fn count() -> Result<usize, Failure> {
        driver::check_process()?;
        driver::load()?;
        Some(CudaContext::device_count()? as usize)
            .filter(|&count| count > 0)
            .ok_or(Failure::NoDevice)
    }

    fn new(ordinal: usize) -> Result<Self, Failure> {
        let driver = driver::load()?;
        let last = Self::count()? - 1;
        if ordinal > last {
            return Err(Failure::NoSuchDevice { ordinal, last });
        }
        let context = CudaContext::new(ordinal)?;
        let (major, minor) = context.compute_capability()?;
        let compiler = Compiler::new(10 * major + minor, driver)?;
        let (name, nvrtc) = (context.name()?, compiler.release);

        let processors = context.attribute(Attribute::CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT)?;
        let threads =
            context.attribute(Attribute::CU_DEVICE_ATTRIBUTE_MAX_THREADS_PER_MULTIPROCESSOR)?;
        let queue = |_| Queue::new(&context);
        Ok(Self {
            description: format!(
                "{name}, sm_{major}{minor}, driver for CUDA {driver}, NVRTC {nvrtc}"
            ),
            budget: context.mem_get_info()?.0 / 2,
            resident: processors as usize * threads as usize,
            local_bytes: AtomicUsize::new(0),
            idle: Mutex::new((0..QUEUES).map(queue).collect::<Result<_, _>>()?),
            returned: Condvar::new(),
            context,
            compiler,
        })
    }

    /// The bytes that each queue may take. The queues keep an eighth of the budget in any case.
    pub fn share(&self) -> usize {
        let rest = self.budget.saturating_sub(self.local_bytes.load(Ordering::Relaxed));
        rest.max(self.budget / 8) / QUEUES
    }

    /// Makes room for a kernel with a local array of so many reals, before its first launch.
    pub fn count_local(&self, reals: usize) -> Result<(), Failure> {
        let bytes = size_of::<f64>() * reals * self.resident;
        if self.local_bytes.fetch_max(bytes, Ordering::Relaxed) < bytes {
            // The queues give back what they took under the larger share.
            self.borrow(usize::MAX, QUEUES)?;
        }
        Ok(())
    }

    /// Waits for one queue, and takes up to `wanted` if they are idle. A queue that needs
    /// `bytes` past its share gets the memory of them all.
    pub fn borrow(&self, bytes: usize, wanted: usize) -> Result<Loan<'_>, Failure> {
        driver::check_process()?;
        self.context.bind_to_thread()?;
        let is_exclusive = bytes > self.share();
        let least = if is_exclusive { QUEUES } else { 1 };
        let idle = self.returned.wait_while(lock(&self.idle), |idle| idle.len() < least);
        let mut idle = idle.unwrap_or_else(PoisonError::into_inner);
        let kept = idle.len().saturating_sub(wanted.max(least));
        let mut loan = Loan { queues: idle.split_off(kept), device: self, is_exclusive };
        drop(idle);
        if is_exclusive {
            loan.queues.iter_mut().try_for_each(Queue::release)?;
        }
        Ok(loan)
    }
}

/// Queues that go back to their device, with no work left in them, when this is dropped.
pub(super) struct Loan<'a> {
    queues: Vec<Queue>,
    device: &'a Device,
    is_exclusive: bool,
}

impl Loan<'_> {
    /// The queues to work with, and the bytes that each may take.
    pub fn queues(&mut self) -> (&mut [Queue], usize) {
        if self.is_exclusive {
            (&mut self.queues[..1], self.device.share() * QUEUES)
        } else {
            (&mut self.queues, self.device.share())
        }
    }
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        // Work is left only after a failure, and that has been reported.
        self.queues.iter_mut().for_each(|queue| drop(queue.wait()));
        if self.is_exclusive {
            drop(self.queues[0].release());
        }
        lock(&self.device.idle).append(&mut self.queues);
        self.device.returned.notify_all();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
