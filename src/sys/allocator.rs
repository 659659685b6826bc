//! The global allocator of the `rawk` command, and the tuning of the C library's `malloc` behind it.
//!
//! [`Allocator`] adds two things to the system's allocator: a failure runs the out-of-memory handlers instead of
//! aborting, and large blocks get huge pages. The library uses its host's allocator, and never tunes it.

#![allow(unsafe_code)]

use super::oom;
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering};

#[cfg(target_os = "linux")]
const HUGE_PAGE: usize = 2 << 20;

/// True once [`tune`] has run, which means that the process is the `rawk` command.
static MAY_TUNE: AtomicBool = AtomicBool::new(false);

/// Takes over the settings of `malloc`. Call it before any other thread starts.
pub fn tune() {
    MAY_TUNE.store(true, Ordering::Relaxed);
    // By default, glibc maps and unmaps each block of input or of results separately, which stalls every thread.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `mallopt` takes two integers, and may be called at any time.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, HUGE_PAGE as libc::c_int);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 4 * HUGE_PAGE as libc::c_int);
    }
}

/// Makes all threads allocate from one arena, if [`tune`] has run. Otherwise glibc reserves 64 MB for each thread's
/// arena and never unmaps it, and under a memory limit the main thread might later need that address space.
pub(super) fn share_one_arena() {
    if MAY_TUNE.load(Ordering::Relaxed) {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: `mallopt` takes two integers, and may be called at any time.
        unsafe {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}

/// The system's allocator, except that a failure ends the process with a message and status 2.
pub struct Allocator;

// SAFETY: every method forwards its arguments to `System` and returns its result, and none unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds the contract of `GlobalAlloc::alloc`.
        after_allocation(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds the contract of `GlobalAlloc::alloc_zeroed`.
        after_allocation(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller upholds the contract of `GlobalAlloc::realloc`, and `System` allocated the block.
        after_allocation(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller upholds the contract of `GlobalAlloc::dealloc`, and `System` allocated the block.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Ends the process if the allocation failed. Asks for huge pages for a large block, which cuts the cost of both the
/// page faults and the lookups of a large hash table.
#[inline(always)]
fn after_allocation(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        oom::out_of_memory();
    }
    #[cfg(target_os = "linux")]
    if size >= HUGE_PAGE {
        advise_huge_pages(block, size);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = size;
    block
}

#[cfg(target_os = "linux")]
#[cold]
fn advise_huge_pages(block: *mut u8, size: usize) {
    // SAFETY: `sysconf` takes an integer, and may be called at any time.
    let page_size = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
    let offset_in_page = block.addr() % page_size;
    let first_page = block.wrapping_sub(offset_in_page);
    // SAFETY: this advice changes no contents, so it is harmless at any address, also on pages that hold other blocks.
    _ = unsafe { rustix::mm::madvise(first_page.cast(), size + offset_in_page, rustix::mm::Advice::LinuxHugepage) };
}
