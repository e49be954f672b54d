//! One GPU: its context, its compiler, and the queues that threads borrow.

use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use cudarc::driver::CudaContext;

use super::compiler::Compiler;
use super::queue::Queue;
use super::{Failure, driver};

/// Two queues let a copy overlap a launch; more let several threads prepare points at once.
const QUEUES: (usize, usize) = (2, 16);
/// The memory of a queue: there are more than two only if each gets the first size.
const QUEUE_BYTES: (usize, usize) = (1 << 28, 1 << 30);

pub(super) struct Device {
    pub context: Arc<CudaContext>,
    pub compiler: Compiler,
    /// The name, the architecture and the releases of the driver and of NVRTC.
    pub description: String,
    /// The number of queues, and the bytes that each may take.
    queues: usize,
    pub share: usize,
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

    fn new(ordinal: usize) -> Result<Self, Failure> {
        let driver = driver::load()?;
        let last = (CudaContext::device_count()? as usize).checked_sub(1);
        let last = last.ok_or(Failure::NoDevice)?;
        if ordinal > last {
            return Err(Failure::NoSuchDevice { ordinal, last });
        }
        let context = CudaContext::new(ordinal)?;
        let (major, minor) = context.compute_capability()?;
        let compiler = Compiler::new(10 * major + minor, driver)?;
        let (name, nvrtc) = (context.name()?, compiler.release);

        // The other half is for the kernels' local arrays, which the driver allocates.
        let budget = context.mem_get_info()?.0 / 2;
        let queues = (budget / QUEUE_BYTES.0).clamp(QUEUES.0, QUEUES.1);
        let queue = |_| Queue::new(&context);
        Ok(Self {
            description: format!(
                "{name}, sm_{major}{minor}, driver for CUDA {driver}, NVRTC {nvrtc}"
            ),
            queues,
            share: QUEUE_BYTES.1.min(budget / queues),
            idle: Mutex::new((0..queues).map(queue).collect::<Result<_, _>>()?),
            returned: Condvar::new(),
            context,
            compiler,
        })
    }

    /// Waits for one queue, and takes up to `wanted` if they are idle. A queue that needs
    /// `bytes` past its share gets the memory of them all.
    pub fn borrow(&self, bytes: usize, wanted: usize) -> Result<Loan<'_>, Failure> {
        driver::check_process()?;
        self.context.bind_to_thread()?;
        let is_exclusive = bytes > self.share;
        let least = if is_exclusive { self.queues } else { 1 };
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
            (&mut self.queues[..1], self.device.share * self.device.queues)
        } else {
            (&mut self.queues, self.device.share)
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
