//! How many threads fit under a limit on the process's memory, as `ulimit -v` and `ulimit -d` set.
//!
//! A thread needs a stack, an allocator arena and its own copy of the program's state, and an allocation that fails
//! ends the process. So that threads never fail a run that one thread would finish, they may use only the lower half
//! of a limit: [`MemoryLimit::spare_threads`] sizes a pool, and [`MemoryLimit::is_half_used`] stops one.

use super::{allocator, limits};

/// What a thread may need besides the program's own data: its stack, its buffers, and an arena of glibc's allocator.
const THREAD_OVERHEAD: u64 = 96 << 20;

#[derive(Clone, Copy)]
pub struct MemoryLimit {
    bytes: u64,
}

impl MemoryLimit {
    /// `None` if the process has no such limit.
    pub fn of_process() -> Option<MemoryLimit> {
        Some(MemoryLimit { bytes: limits::memory_limit()? })
    }

    /// How many more threads may start. Each is assumed to need as much as the process has needed at its peak.
    pub fn spare_threads(self) -> usize {
        allocator::share_one_arena();
        let peak = status_bytes("VmPeak:").unwrap_or(0);
        let used = status_bytes("VmSize:").unwrap_or(0);
        ((self.bytes / 2).saturating_sub(used) / (THREAD_OVERHEAD + peak)) as usize
    }

    pub fn is_half_used(self) -> bool {
        status_bytes("VmSize:").is_some_and(|used| used > self.bytes / 2)
    }
}

/// Reads one size from Linux's `/proc/self/status`. `None` on other systems.
fn status_bytes(label: &str) -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(label))?;
    let kilobytes: u64 = line.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes << 10)
}

/// How many more threads the memory limit allows, which is `usize::MAX` if there is no limit.
pub fn spare_threads() -> usize {
    MemoryLimit::of_process().map_or(usize::MAX, MemoryLimit::spare_threads)
}
