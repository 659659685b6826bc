//! Measures how much of a run's CPU time could be spread over any number of cores, if `RAWK_THREAD_TIMES` is set.

use crate::io::sys::thread_time;
use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};

#[derive(Clone, Copy)]
pub enum Activity {
    Chunks,
    Waiting,
}

pub struct Stopwatch {
    is_on: bool,
    /// In nanoseconds, by `Activity`.
    totals: [AtomicU64; 2],
}

impl Stopwatch {
    pub fn new(is_on: bool) -> Stopwatch {
        Stopwatch { is_on, totals: Default::default() }
    }

    pub fn time<T>(&self, activity: Activity, work: impl FnOnce() -> T) -> T {
        let start = self.is_on.then(thread_time);
        let result = work();
        if let Some(start) = start {
            self.totals[activity as usize].fetch_add((thread_time() - start).as_nanos() as u64, Ordering::Relaxed);
        }
        result
    }

    pub fn report(&self) {
        if self.is_on {
            let [chunks, waiting] = self.totals.each_ref().map(|total| total.load(Ordering::Relaxed) as f64 / 1e9);
            // `eprintln!` would panic if standard error cannot be written, and a lost measurement must not end the run.
            _ = writeln!(std::io::stderr(), "rawk: CPU seconds in chunks {chunks:.6} waiting {waiting:.6}");
        }
    }
}
