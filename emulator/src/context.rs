//! The primary context of one device: its memory, modules and streams.
//!
//! Work waits in its stream until the stream is synchronized, which is as late as a device could
//! do it. A program that reads a result too early thus finds NaN.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use cudarc::driver::sys::{CUresult, cudaError_enum::*};
use libloading::Library;

use crate::emulation::{Fault, MACHINE};
use crate::kernel::{Kernel, Shape};
use crate::memory::{Memory, POISON, Pages, Place};
use crate::{Outcome, refuse};

/// A number that names nothing else, so that a stale or foreign handle is never valid.
pub(crate) fn new_handle() -> usize {
    static NEXT: AtomicUsize = AtomicUsize::new(0x100);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

enum Action {
    /// `sent` is what the source held when the copy was queued.
    Upload {
        to: usize,
        from: usize,
        sent: Vec<u8>,
    },
    Download {
        to: usize,
        from: usize,
        size: usize,
    },
    Launch(Kernel, Shape, Vec<u64>),
}

struct Work {
    action: Action,
    /// The allocations that it reads or writes.
    touches: Vec<u64>,
}

#[derive(Default)]
pub(crate) struct Context {
    pub device: usize,
    pub references: usize,
    /// A kernel's failure, which every later call returns.
    pub failure: Option<CUresult>,
    pub modules: BTreeMap<usize, Arc<Library>>,
    pub kernels: BTreeMap<usize, Kernel>,
    memory: Memory,
    pinned: Memory,
    streams: BTreeMap<usize, Vec<Work>>,
}

impl Context {
    pub fn new(device: usize) -> Self {
        Self { device, ..Self::default() }
    }

    pub fn free_memory(&self) -> usize {
        MACHINE.memory - self.memory.used()
    }

    /// A device address is no host address, so the host faults if it reads one.
    pub fn allocate(&mut self, size: usize) -> Outcome<u64> {
        let taken = match MACHINE.fault {
            Some(Fault::OutOfMemory) => MACHINE.memory,
            Some(Fault::Crowded) => MACHINE.memory / 16 * 15,
            _ => 0,
        };
        if size > self.free_memory().saturating_sub(taken) {
            return Err(CUDA_ERROR_OUT_OF_MEMORY);
        }
        let address = 1 << 63 | (new_handle() as u64) << 36;
        self.memory.insert(address, Pages::new(size)?);
        Ok(address)
    }

    pub fn free(&mut self, address: u64) -> Outcome {
        self.check_idle(&[address], None)?;
        self.memory.remove(address)
    }

    pub fn allocate_pinned(&mut self, size: usize) -> Outcome<usize> {
        let pages = Pages::new(size)?;
        let address = pages.start();
        self.pinned.insert(address as u64, pages);
        Ok(address)
    }

    pub fn free_pinned(&mut self, address: usize) -> Outcome {
        self.check_idle(&[address as u64], None)?;
        self.pinned.remove(address as u64)
    }

    pub fn create_stream(&mut self) -> usize {
        let stream = new_handle();
        self.streams.insert(stream, Vec::new());
        stream
    }

    /// A destroyed stream still does its work.
    pub fn destroy_stream(&mut self, stream: usize) -> Outcome {
        self.synchronize(stream)?;
        self.streams.remove(&stream);
        Ok(())
    }

    pub fn unload(&mut self, module: usize) -> Outcome {
        let Some(library) = self.modules.remove(&module) else {
            return refuse(CUDA_ERROR_INVALID_HANDLE, "no such module in this context");
        };
        self.kernels.retain(|_, kernel| !Arc::ptr_eq(&kernel.library, &library));
        if Arc::strong_count(&library) > 1 {
            return refuse(CUDA_ERROR_ILLEGAL_STATE, "a module was unloaded in use");
        }
        Ok(())
    }

    pub fn upload(&mut self, to: u64, from: usize, size: usize, stream: usize) -> Outcome {
        let (to, from) = (self.on_device(to, size)?, self.on_host(from, size)?);
        let touches = vec![to.allocation, from.allocation];
        let (to, from) = (to.host, from.host);
        let sent = bytes(from, size).to_vec();
        self.queue(stream, Action::Upload { to, from, sent }, touches)
    }

    pub fn download(&mut self, to: usize, from: u64, size: usize, stream: usize) -> Outcome {
        let (to, from) = (self.on_host(to, size)?, self.on_device(from, size)?);
        let touches = vec![to.allocation, from.allocation];
        let (to, from) = (to.host, from.host);
        self.queue(stream, Action::Download { to, from, size }, touches)?;
        bytes(to, size).fill(POISON);
        Ok(())
    }

    pub fn launch(&mut self, kernel: usize, shape: Shape, buffer: &[u8], stream: usize) -> Outcome {
        let Some(kernel) = self.kernels.get(&kernel).cloned() else {
            return refuse(CUDA_ERROR_INVALID_HANDLE, "no such kernel in this context");
        };
        kernel.check(shape)?;
        let mut arguments = kernel.unpack(buffer)?;
        let mut touches = Vec::new();
        for (argument, parameter) in arguments.iter_mut().zip(kernel.parameters()?) {
            if parameter.is_pointer != 0 && *argument != 0 {
                let place = self.on_device(*argument, 0)?;
                touches.push(place.allocation);
                *argument = place.host as u64;
            }
        }
        if MACHINE.has(Fault::LaunchRefused) {
            return Err(CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES);
        }
        let busy = self.streams.values().filter(|work| !work.is_empty()).count();
        let (device, name, [x, y, _]) = (self.device, &kernel.name, shape.grid);
        MACHINE.record(format_args!(
            "launch {name} device={device} grid={x}x{y} stream={stream} busy={busy}"
        ));
        self.queue(stream, Action::Launch(kernel, shape, arguments), touches)
    }

    pub fn synchronize(&mut self, stream: usize) -> Outcome {
        let work = std::mem::take(self.stream(stream)?);
        let outcome = work.into_iter().try_for_each(|work| self.perform(work));
        self.failure = outcome.err();
        outcome
    }

    pub fn synchronize_all(&mut self) -> Outcome {
        let streams: Vec<_> = self.streams.keys().copied().collect();
        streams.into_iter().try_for_each(|s| self.synchronize(s))
    }

    fn perform(&self, Work { action, touches }: Work) -> Outcome {
        match action {
            Action::Upload { from, sent, .. } if *bytes(from, sent.len()) != *sent => {
                let reason = "the source of a copy changed before its stream was synchronized";
                return refuse(CUDA_ERROR_ILLEGAL_STATE, reason);
            }
            Action::Upload { to, sent, .. } => bytes(to, sent.len()).copy_from_slice(&sent),
            Action::Download { to, from, size } => {
                bytes(to, size).copy_from_slice(bytes(from, size))
            }
            Action::Launch(..) if MACHINE.has(Fault::LaunchFailed) => {
                return Err(CUDA_ERROR_LAUNCH_FAILED);
            }
            Action::Launch(kernel, shape, arguments) => {
                kernel.run(shape, &arguments)?;
                if !touches.iter().all(|&at| self.memory.is_intact(at)) {
                    let reason = format!("{} wrote before an allocation", kernel.name);
                    return refuse(CUDA_ERROR_ILLEGAL_ADDRESS, reason);
                }
            }
        }
        Ok(())
    }

    fn queue(&mut self, stream: usize, action: Action, touches: Vec<u64>) -> Outcome {
        self.check_idle(&touches, Some(stream))?;
        self.stream(stream)?.push(Work { action, touches });
        Ok(())
    }

    /// Nothing orders two streams, so an allocation belongs to the one that has work for it.
    fn check_idle(&self, allocations: &[u64], except: Option<usize>) -> Outcome {
        let others = self.streams.iter().filter(|&(&s, _)| Some(s) != except);
        let mut busy = others.flat_map(|(_, work)| work).flat_map(|w| &w.touches);
        if busy.any(|allocation| allocations.contains(allocation)) {
            let reason = "an allocation is in use by a stream that was not synchronized";
            return refuse(CUDA_ERROR_ILLEGAL_STATE, reason);
        }
        Ok(())
    }

    fn stream(&mut self, stream: usize) -> Outcome<&mut Vec<Work>> {
        let refused = || refuse(CUDA_ERROR_INVALID_HANDLE, "no such stream in this context");
        self.streams.get_mut(&stream).map_or_else(refused, Ok)
    }

    fn on_device(&self, address: u64, size: usize) -> Outcome<Place> {
        let reason = "an address range is not within an allocation on this device";
        let place = self.memory.find(address, size);
        place.map_or_else(|| refuse(CUDA_ERROR_INVALID_VALUE, reason), Ok)
    }

    /// A device would copy pageable memory too, but would overlap nothing with it.
    fn on_host(&self, address: usize, size: usize) -> Outcome<Place> {
        let reason = "an address range is not within a page-locked allocation";
        let place = self.pinned.find(address as u64, size);
        place.map_or_else(|| refuse(CUDA_ERROR_INVALID_VALUE, reason), Ok)
    }
}

fn bytes<'a>(address: usize, size: usize) -> &'a mut [u8] {
    // SAFETY: `Memory::find` placed the range in an allocation, and none is freed with work queued.
    unsafe { std::slice::from_raw_parts_mut(address as *mut u8, size) }
}
