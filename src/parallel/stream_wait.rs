//! Decides how long a pool waits for a stream.
//!
//! Workers run only whole chunks, so records that trickle in, as from `tail -f`, would sit unseen in a partly filled
//! one. [`StallTimer`] notices that. The pool then stops, and the main VM runs the records as they arrive.

use super::clock::Clock;
use std::time::{Duration, Instant};

/// A stream has stalled if an idle pool gets no chunk for this long. A person does not notice such a delay.
const STALL_TIMEOUT: Duration = Duration::from_millis(20);
/// How long an idle pool waits in one read. It sleeps instead of spinning, but checks [`STALL_TIMEOUT`] often.
const IDLE_READ_TIMEOUT: Duration = Duration::from_millis(1);

/// How long a read may wait. With chunks in flight the main thread has those to run and merge, so it must not wait.
pub fn read_timeout(chunks_in_flight: usize) -> Duration {
    if chunks_in_flight == 0 { IDLE_READ_TIMEOUT } else { Duration::ZERO }
}

pub struct StallTimer<C> {
    clock: C,
    last_busy: Instant,
}

impl<C: Clock> StallTimer<C> {
    pub fn start(clock: C) -> StallTimer<C> {
        StallTimer { last_busy: clock.now(), clock }
    }

    /// Records that the pool still has work.
    pub fn restart(&mut self) {
        self.last_busy = self.clock.now();
    }

    pub fn has_expired(&self) -> bool {
        self.clock.now().duration_since(self.last_busy) >= STALL_TIMEOUT
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parallel::clock::fake::FakeClock;

    #[test]
    fn a_stream_stalls_twenty_milliseconds_after_the_pool_was_last_busy() {
        let clock = FakeClock::new();
        let mut timer = StallTimer::start(&clock);
        clock.advance_millis(19);
        timer.restart();
        clock.advance_millis(19);
        assert!(!timer.has_expired());
        clock.advance_millis(1);
        assert!(timer.has_expired());
    }

    #[test]
    fn only_an_idle_pool_waits_for_input() {
        assert!(!read_timeout(0).is_zero());
        assert!(read_timeout(1).is_zero());
    }
}
