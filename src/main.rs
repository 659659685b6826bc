//! The `rawk` command. What belongs to a process rather than a library is here: its entry point, its signals, and
//! what happens when memory runs out.

// Rust's own start-up reads the process's memory map, which would be a large share of a short run.
#![cfg_attr(not(test), no_main)]

use rawk::cli::{self, Ending};
use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{CStr, c_char, c_int};

// Linking the unwinder statically spares loading one shared library at every start.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

#[cfg(target_os = "linux")]
const HUGE_PAGE: usize = 2 << 20;

/// The system's allocator, ending the process with a message and status 2 when it fails.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// Ends the process if there is no memory. Asks for huge pages for a large table, which cuts the cost of both its page
/// faults and its lookups.
#[inline(always)]
fn checked(memory: *mut u8, size: usize) -> *mut u8 {
    if memory.is_null() {
        cli::out_of_memory();
    }
    #[cfg(target_os = "linux")]
    if size >= HUGE_PAGE {
        // SAFETY: the advice changes no contents, so it is harmless on the pages shared with neighbours too.
        unsafe {
            libc::madvise(
                memory.map_addr(|address| address & !4095).cast(),
                size + memory.addr() % 4096,
                libc::MADV_HUGEPAGE,
            )
        };
    }
    memory
}

// SAFETY: every method passes its arguments, and so its caller's promises, on to `System`.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for the trait.
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for the trait.
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as for the trait.
        checked(unsafe { System.realloc(memory, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as for the trait.
        unsafe { System.dealloc(memory, layout) }
    }
}

/// # Safety
/// `argv` must hold `argc` C strings, as it does when the C runtime calls this.
#[cfg_attr(not(test), unsafe(no_mangle))]
#[cfg_attr(test, allow(dead_code))]
unsafe extern "C" fn main(argc: c_int, argv: *const *const c_char) -> c_int {
    // SAFETY: the arguments are as promised. No other thread exists yet, and the rest are plain system calls.
    unsafe {
        // A standard stream that is closed must not be taken over by the first file opened. Using it still fails.
        for descriptor in (0..3).filter(|&descriptor| libc::fcntl(descriptor, libc::F_GETFD) == -1) {
            libc::open(c"/dev/null".as_ptr(), if descriptor == 0 { libc::O_WRONLY } else { libc::O_RDONLY });
        }
        // By default, blocks of input and of results are mapped and unmapped one by one, which stalls every thread.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        {
            libc::mallopt(libc::M_MMAP_THRESHOLD, HUGE_PAGE as c_int);
            libc::mallopt(libc::M_TRIM_THRESHOLD, 4 * HUGE_PAGE as c_int);
        }
        // A command that stops reading is an error to report, so the signal is kept for standard output alone.
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        match cli::main((0..argc as usize).map(|index| CStr::from_ptr(*argv.add(index)).to_bytes().to_vec()).collect())
        {
            Ending::Status(status) => libc::_exit(status),
            Ending::OutputClosed => {
                libc::signal(libc::SIGPIPE, libc::SIG_DFL);
                libc::raise(libc::SIGPIPE);
                128 + libc::SIGPIPE
            }
        }
    }
}
