//! Decides whether the iterations of a `for (k in a)` in END are slow enough to gain from threads.

use super::clock::Clock;
use foldhash::HashMap;
use std::time::{Duration, Instant};

/// A shorter iteration costs less than sending its key to a worker, and gains more from the JIT.
const MIN_ITERATION: Duration = Duration::from_nanos(80);
/// A shorter loop cannot repay compiling a worker program and starting threads.
const MIN_LOOP: Duration = Duration::from_millis(4);

enum LoopState {
    /// When the loop last called the parallel hook, or its last pool stopped.
    Timed(Instant),
    /// A pool stopped before it had repaid the cost of starting, so no other is tried.
    Sequential,
}

pub struct LoopTimer<C> {
    clock: C,
    /// By `LoopSite::index`.
    loops: HashMap<usize, LoopState>,
}

impl<C: Clock> LoopTimer<C> {
    pub fn new(clock: C) -> LoopTimer<C> {
        LoopTimer { clock, loops: HashMap::default() }
    }

    /// Whether to try threads on a loop over `len` keys, which has made `iterations` since the last call for it.
    pub fn is_due(&mut self, index: usize, iterations: u16, len: usize) -> bool {
        let now = self.clock.now();
        let LoopState::Timed(last) = self.loops.entry(index).or_insert(LoopState::Timed(now)) else { return false };
        let iteration = (now - std::mem::replace(last, now)) / u32::from(iterations.max(1));
        iteration >= MIN_ITERATION && iteration.as_secs_f64() * len as f64 >= MIN_LOOP.as_secs_f64()
    }

    /// Restarts the timing after a pool has run. Unless it repaid the cost of starting, the loop stays on one thread.
    pub fn pool_stopped(&mut self, index: usize, has_repaid: bool) {
        self.loops.insert(index, if has_repaid { LoopState::Timed(self.clock.now()) } else { LoopState::Sequential });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parallel::clock::fake::FakeClock;

    #[test]
    fn only_a_long_loop_of_slow_iterations_is_due() {
        let clock = FakeClock::new();
        let mut timer = LoopTimer::new(&clock);
        let mut is_due = |millis, iterations, len| {
            clock.advance_millis(millis);
            timer.is_due(0, iterations, len)
        };
        assert!(!is_due(1000, 2000, 1_000_000), "the first call has nothing to time");
        assert!(!is_due(1, 20_000, 1_000_000));
        assert!(!is_due(1, 2000, 7000));
        assert!(is_due(1, 2000, 9000));
    }

    #[test]
    fn a_loop_whose_pool_did_not_get_far_is_not_tried_again() {
        let clock = FakeClock::new();
        let mut timer = LoopTimer::new(&clock);
        timer.pool_stopped(0, false);
        timer.pool_stopped(1, true);
        clock.advance_millis(10);
        assert_eq!([0, 1].map(|index| timer.is_due(index, 2000, 1_000_000)), [false, true]);
    }
}
