//! Which CPU a thread runs on, and how much CPU time it has used.

use rustix::time::{ClockId, clock_gettime};
use std::time::Duration;

/// The CPU that a thread was running on.
///
/// Linux often starts a thread on its parent's CPU, and takes milliseconds to notice that another is idle. That is a
/// large share of a short run, so a new thread calls [`Cpu::leave`], and its parent yields or waits to let it.
#[derive(Clone, Copy)]
pub struct Cpu(#[cfg(target_os = "linux")] usize);

#[cfg(target_os = "linux")]
impl Cpu {
    pub fn current() -> Cpu {
        Cpu(rustix::thread::sched_getcpu())
    }

    /// If the calling thread is on this CPU, migrates it to another that it may use. It is not pinned there.
    pub fn leave(self) {
        use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

        if Cpu::current().0 != self.0 || self.0 >= CpuSet::MAX_CPU {
            return;
        }
        let Ok(allowed) = sched_getaffinity(None) else { return };
        let mut others = allowed;
        others.unset(self.0);
        _ = sched_setaffinity(None, &others);
        _ = sched_setaffinity(None, &allowed);
    }
}

#[cfg(not(target_os = "linux"))]
impl Cpu {
    pub fn current() -> Cpu {
        Cpu()
    }

    pub fn leave(self) {}
}

/// The CPU time that the calling thread has used.
pub fn thread_time() -> Duration {
    let time = clock_gettime(ClockId::ThreadCPUTime);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
