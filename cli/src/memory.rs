//! The allocator of the program and of the Python package.
//!
//! A run takes millions of aligned columns, each for some microseconds. The system's allocator is
//! slow for those. mimalloc is quicker, but hands out its free blocks in turn, and so those that have
//! left the cache. So each thread keeps the last few that it has freed, for itself.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::RefCell;

use arrayvec::ArrayVec;
use mimalloc::MiMalloc;

/// The alignment of a column, and the bytes of the smallest.
const ALIGN: usize = 64;
const STEP: usize = 256;

/// A thread keeps so many blocks of each of so many sizes.
const DEPTH: usize = 32;
const SIZES: usize = 64;

/// The blocks of each size, the last one freed on top.
struct Shelves(RefCell<[ArrayVec<*mut u8, DEPTH>; SIZES]>);

thread_local! {
    static SHELVES: Shelves =
        const { Shelves(RefCell::new([const { ArrayVec::new_const() }; SIZES])) };
}

impl Drop for Shelves {
    fn drop(&mut self) {
        for block in self.0.get_mut().iter().flatten() {
            // SAFETY: it is mimalloc's, and only the shelf has it.
            unsafe { libmimalloc_sys::mi_free(block.cast()) }
        }
    }
}

/// Works on the shelf for a layout. There is none for most, and none once a thread is ending.
#[inline]
fn on_shelf<T>(
    layout: Layout,
    work: impl FnOnce(&mut ArrayVec<*mut u8, DEPTH>) -> Option<T>,
) -> Option<T> {
    if layout.align() != ALIGN || !layout.size().is_multiple_of(STEP) {
        return None;
    }
    SHELVES.try_with(|it| work(it.0.try_borrow_mut().ok()?.get_mut(layout.size() / STEP)?)).ok()?
}

/// mimalloc, behind each thread's shelves of columns.
pub struct Allocator;

// SAFETY: every block is mimalloc's. One on a shelf has been freed, and has that shelf's layout.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        on_shelf(layout, ArrayVec::pop).unwrap_or_else(|| unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if on_shelf(layout, |shelf| shelf.try_push(block).ok()).is_none() {
            // SAFETY: the caller's promise.
            unsafe { MiMalloc.dealloc(block, layout) }
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        unsafe { MiMalloc.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise.
        unsafe { MiMalloc.realloc(block, layout, size) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_in_use_are_aligned_and_apart() {
        let sizes = (1..2 * SIZES).flat_map(|steps| [steps * STEP, steps * STEP + ALIGN]);
        let layouts = sizes.flat_map(|size| [8, ALIGN].map(|to| Layout::from_size_align(size, to)));
        let layouts: Vec<_> = layouts.flat_map(|it| [it.unwrap(); DEPTH + 1]).collect();
        for _ in 0..2 {
            // SAFETY: each block is filled and read within its size, and freed once.
            unsafe {
                let blocks: Vec<_> = layouts.iter().map(|&it| (Allocator.alloc(it), it)).collect();
                for (mark, &(block, layout)) in (0..=u8::MAX).cycle().zip(&blocks) {
                    assert!(block.addr().is_multiple_of(layout.align()));
                    block.write_bytes(mark, layout.size());
                }
                for (mark, &(block, layout)) in (0..=u8::MAX).cycle().zip(&blocks) {
                    assert_eq!([*block, *block.add(layout.size() - 1)], [mark; 2]);
                    Allocator.dealloc(block, layout);
                }
            }
        }
    }
}
