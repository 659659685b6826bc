//! The clock that the heuristics read, behind a trait so that their tests control the time.

use std::time::Instant;

pub trait Clock {
    fn now(&self) -> Instant;
}

/// The system's monotonic clock.
pub struct SystemClock;

impl Clock for SystemClock {
    fn now(&self) -> Instant {
        Instant::now()
    }
}

#[cfg(test)]
pub mod fake {
    use super::{Clock, Instant};
    use std::cell::Cell;
    use std::time::Duration;

    /// A clock that moves only when a test advances it.
    pub struct FakeClock(Cell<Instant>);

    impl FakeClock {
        pub fn new() -> FakeClock {
            FakeClock(Cell::new(Instant::now()))
        }

        pub fn advance_millis(&self, millis: u64) {
            self.0.set(self.0.get() + Duration::from_millis(millis));
        }
    }

    impl Clock for &FakeClock {
        fn now(&self) -> Instant {
            self.0.get()
        }
    }
}
