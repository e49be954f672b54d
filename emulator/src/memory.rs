//! Allocations that start as NaN and lie between guard pages.

use std::collections::BTreeMap;
use std::ffi::{c_int, c_void};
use std::ptr;

use cudarc::driver::sys::cudaError_enum::*;

use crate::{Outcome, refuse};

/// A double of these bytes is a NaN.
pub(crate) const POISON: u8 = 0xff;

/// Address space on either side of an allocation that faults when it is touched.
const GUARD: usize = 1 << 26;
/// A multiple of every page size in use.
const PAGE: usize = 1 << 16;

// Linux's values.
const PROT_NONE: c_int = 0;
const PROT_READ_WRITE: c_int = 3;
const MAP_PRIVATE_ANONYMOUS: c_int = 0x22;

unsafe extern "C" {
    fn mmap(at: *mut c_void, n: usize, prot: c_int, flags: c_int, fd: c_int, o: i64)
    -> *mut c_void;
    fn mprotect(at: *mut c_void, n: usize, prot: c_int) -> c_int;
    fn munmap(at: *mut c_void, n: usize) -> c_int;
}

/// Host memory whose last double touches a guard page. The slack before its start stays poisoned.
pub(crate) struct Pages {
    mapping: usize,
    size: usize,
}

impl Pages {
    pub fn new(size: usize) -> Outcome<Self> {
        if size == 0 {
            return refuse(CUDA_ERROR_INVALID_VALUE, "an allocation of no bytes");
        }
        let open = size.next_multiple_of(PAGE);
        // SAFETY: the mapping is new, and only the part that was opened is written.
        unsafe {
            let whole = open + 2 * GUARD;
            let mapping = mmap(ptr::null_mut(), whole, PROT_NONE, MAP_PRIVATE_ANONYMOUS, -1, 0);
            if mapping as isize == -1 {
                return Err(CUDA_ERROR_OUT_OF_MEMORY);
            }
            let pages = Self { mapping: mapping as usize, size };
            if mprotect(mapping.add(GUARD), open, PROT_READ_WRITE) != 0 {
                return Err(CUDA_ERROR_OUT_OF_MEMORY);
            }
            mapping.add(GUARD).cast::<u8>().write_bytes(POISON, open);
            Ok(pages)
        }
    }

    pub fn start(&self) -> usize {
        self.mapping + GUARD + self.slack()
    }

    fn slack(&self) -> usize {
        self.size.next_multiple_of(PAGE) - self.size.next_multiple_of(8)
    }

    /// Whether nothing was written before the start.
    fn is_intact(&self) -> bool {
        let slack = (self.mapping + GUARD) as *const u8;
        // SAFETY: the slack lies in the open part of the mapping.
        let slack = unsafe { std::slice::from_raw_parts(slack, self.slack()) };
        slack.iter().fold(POISON, |all, byte| all & byte) == POISON
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        let whole = self.size.next_multiple_of(PAGE) + 2 * GUARD;
        // SAFETY: this is the mapping that `new` made.
        unsafe { munmap(self.mapping as *mut c_void, whole) };
    }
}

/// Where an address of the API is on the host.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    /// The API's address of the allocation.
    pub allocation: u64,
    pub host: usize,
}

/// The allocations of one kind in one context, by the address that the API knows them by.
#[derive(Default)]
pub(crate) struct Memory(BTreeMap<u64, Pages>);

impl Memory {
    pub fn insert(&mut self, address: u64, pages: Pages) {
        self.0.insert(address, pages);
    }

    pub fn remove(&mut self, address: u64) -> Outcome {
        match self.0.remove(&address) {
            Some(_) => Ok(()),
            None => refuse(CUDA_ERROR_INVALID_VALUE, "a free of no allocation"),
        }
    }

    pub fn used(&self) -> usize {
        self.0.values().map(|pages| pages.size).sum()
    }

    /// The place of `size` bytes, which must lie in one allocation.
    pub fn find(&self, address: u64, size: usize) -> Option<Place> {
        let (&allocation, pages) = self.0.range(..=address).next_back()?;
        let offset = (address - allocation) as usize;
        let fits = offset.checked_add(size)? <= pages.size;
        fits.then(|| Place { allocation, host: pages.start() + offset })
    }

    pub fn is_intact(&self, allocation: u64) -> bool {
        self.0.get(&allocation).is_some_and(Pages::is_intact)
    }
}
