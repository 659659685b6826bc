//! Measures the CPU time that a pool's threads spend in chunks and in waiting, if `RAWK_THREAD_TIMES` is set.
//!
//! Time in chunks could be spread over any number of cores. What remains of the process's CPU time after both totals
//! are subtracted is serial, so a benchmark can estimate the speed-up on more cores than its machine has.

use crate::sys::cpu::thread_time;
use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};

#[derive(Clone, Copy)]
pub enum Activity {
    RunningChunks,
    Waiting,
}

pub struct ThreadTimes {
    is_enabled: bool,
    /// The totals of all threads, indexed by [`Activity`].
    nanoseconds: [AtomicU64; 2],
}

impl ThreadTimes {
    pub fn new(is_enabled: bool) -> ThreadTimes {
        ThreadTimes { is_enabled, nanoseconds: Default::default() }
    }

    /// Runs `work`, and adds the CPU time that it takes on this thread to the total of `activity`.
    pub fn measure<T>(&self, activity: Activity, work: impl FnOnce() -> T) -> T {
        let start = self.is_enabled.then(thread_time);
        let result = work();
        if let Some(start) = start {
            let elapsed = thread_time() - start;
            self.nanoseconds[activity as usize].fetch_add(elapsed.as_nanos() as u64, Ordering::Relaxed);
        }
        result
    }

    /// Prints the totals to standard error.
    pub fn report(&self) {
        if self.is_enabled {
            let [chunks, waiting] = self.nanoseconds.each_ref().map(|total| total.load(Ordering::Relaxed) as f64 / 1e9);
            // `eprintln!` would panic if standard error cannot be written, and a lost measurement must not end the run.
            _ = writeln!(std::io::stderr(), "rawk: CPU seconds in chunks {chunks:.6} waiting {waiting:.6}");
        }
    }
}
