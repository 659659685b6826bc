//! How many threads fit under a limit on the process's memory, as `ulimit -v` and `ulimit -d` set.
//!
//! A thread needs a stack, an allocator arena and its own copy of the program's state, and an allocation that fails
//! ends the process. So that threads never fail a run that one thread would finish, they may use only the lower half
//! of a limit: [`MemoryLimit::spare_threads`] sizes a pool, and [`MemoryLimit::is_half_used`] stops one.

use rustix::process::{Resource, getrlimit};
use std::sync::atomic::{AtomicBool, Ordering};

/// What a thread may need besides the program's own data: its stack, its buffers, and an arena of glibc's allocator.
const THREAD_OVERHEAD: u64 = 96 << 20;

/// Whether the process is the `rawk` command, whose allocator rawk may tune.
static OWNS_ALLOCATOR: AtomicBool = AtomicBool::new(false);

pub fn take_ownership_of_allocator() {
    OWNS_ALLOCATOR.store(true, Ordering::Relaxed);
}

#[derive(Clone, Copy)]
pub struct MemoryLimit {
    bytes: u64,
}

impl MemoryLimit {
    /// `None` if the process has no such limit.
    pub fn of_process() -> Option<MemoryLimit> {
        let bytes = [Resource::As, Resource::Data].into_iter().filter_map(|kind| getrlimit(kind).current).min()?;
        Some(MemoryLimit { bytes })
    }

    /// How many more threads may start. Each is assumed to need as much as the process has needed at its peak.
    pub fn spare_threads(self) -> usize {
        share_one_arena();
        let peak = status_bytes("VmPeak:").unwrap_or(0);
        let used = status_bytes("VmSize:").unwrap_or(0);
        ((self.bytes / 2).saturating_sub(used) / (THREAD_OVERHEAD + peak)) as usize
    }

    pub fn is_half_used(self) -> bool {
        status_bytes("VmSize:").is_some_and(|used| used > self.bytes / 2)
    }
}

/// glibc reserves 64 MB for each thread's arena and never unmaps it, which the main thread might later need.
fn share_one_arena() {
    if OWNS_ALLOCATOR.load(Ordering::Relaxed) {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: `mallopt` takes two integers, and may be called at any time.
        unsafe {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}

/// A size from Linux's account of the process. `None` on other systems.
fn status_bytes(label: &str) -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(label))?;
    let kilobytes: u64 = line.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes << 10)
}

/// How many threads may start beside the calling one, as far as memory goes.
pub fn spare_threads() -> usize {
    MemoryLimit::of_process().map_or(usize::MAX, MemoryLimit::spare_threads)
}
