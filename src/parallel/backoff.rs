//! Decides when to start a worker pool, and whether a running pool is faster than the main VM was alone.
//!
//! Starting a pool copies variables and spawns threads, and a bailout discards work. A program that bails out often, or
//! that gains nothing from threads, must not pay for that again and again. [`Backoff`] therefore makes the main VM run
//! alone for a delay, which grows exponentially while attempts fail. It also times the main VM, which gives the
//! baseline against which a pool is judged.
//!
//! Delays and positions are in bytes of records, counted across all input files.

use super::clock::{Clock, SystemClock};
use std::time::Instant;

/// How the delay grows when no pool could start. Such an attempt spawns no thread, so it may be repeated soonest.
const GROWTH_AFTER_REFUSAL: u64 = 2;
/// How the delay grows after a bailout that came before the pool had repaid the cost of starting.
const GROWTH_AFTER_EARLY_BAILOUT: u64 = 4;
/// How the delay grows after an unprofitable pool. The cause is usually the program, so a retry is least promising.
const GROWTH_AFTER_UNPROFITABLE: u64 = 8;
/// A pool that merges this many chunks has repaid the cost of starting, so its bailout resets the delay.
pub const BREAK_EVEN_CHUNKS: u64 = 16;
/// How many bytes a pool runs after warming up before its speed is judged. Shorter timings are mostly noise.
const TRIAL_BYTES: u64 = 1 << 20;
/// A pool stops if its time per byte reaches this multiple of the baseline. The margin allows for timing noise.
const TOLERATED_SLOWDOWN: f64 = 1.05;

/// Why a pool stopped.
#[derive(Clone, Copy)]
pub enum PoolExit {
    /// It merged all of its input.
    Finished,
    /// It left input to the main VM: a chunk bailed out or could not be merged, or a stream stalled or ended.
    BailedOut,
    /// It was slower than the main VM alone, or memory was short.
    Unprofitable,
}

/// A position and the time at which it was reached, from which a speed can be measured.
#[derive(Clone, Copy)]
pub struct Sample {
    time: Instant,
    position: u64,
}

pub struct Backoff<C = SystemClock> {
    clock: C,
    chunk_size: u64,
    /// The position from which the next attempt is due.
    next_attempt: u64,
    delay: u64,
    /// Where the main VM began to run alone. `None` until it has read a record, and while a pool runs.
    sequential_start: Option<Sample>,
    /// The main VM's seconds per byte, when it last ran alone for long enough to be timed.
    baseline: Option<f64>,
    has_finished_first_file: bool,
}

impl<C: Clock> Backoff<C> {
    /// The first attempt is due after one chunk. Small inputs thus never pay for threads, rules such as `NR == 1` are
    /// over by then, and the main VM has been timed.
    pub fn new(chunk_size: usize, clock: C) -> Backoff<C> {
        let chunk_size = chunk_size as u64;
        Backoff {
            clock,
            chunk_size,
            next_attempt: chunk_size,
            delay: chunk_size,
            sequential_start: None,
            baseline: None,
            has_finished_first_file: false,
        }
    }

    /// Whether to try to start a pool at `position`. Starts timing the main VM, unless that has begun.
    #[inline]
    pub fn is_due(&mut self, position: u64) -> bool {
        if self.sequential_start.is_none() && position > 0 {
            self.sequential_start = Some(self.sample(position));
        }
        position >= self.next_attempt
    }

    /// Resets the delay and restarts the timing at the end of the first file that has records. In a join
    /// (`NR == FNR { ...; next }`) that file runs different rules, so failed attempts in it predict nothing.
    pub fn file_ended(&mut self, position: u64) {
        if position == 0 || self.has_finished_first_file {
            return;
        }
        self.has_finished_first_file = true;
        self.delay = self.chunk_size;
        self.next_attempt = self.next_attempt.min(position + self.delay);
        self.sequential_start = None;
    }

    /// Records that an attempt was due, but no pool could start.
    pub fn pool_refused(&mut self, position: u64) {
        self.next_attempt = position.saturating_add(self.delay);
        self.delay = self.delay.saturating_mul(GROWTH_AFTER_REFUSAL);
    }

    /// Ends the timing of the main VM at `end`. A run of less than half a chunk is too short to replace the baseline.
    pub fn pool_started(&mut self, end: Sample) {
        let Some(start) = self.sequential_start.take() else { return };
        if end.position >= start.position + self.chunk_size / 2 {
            self.baseline = Some((end.time - start.time).as_secs_f64() / (end.position - start.position) as f64);
        }
    }

    /// Schedules the next attempt, after a pool has merged `merged_bytes` and left the main VM at `position`.
    pub fn pool_stopped(&mut self, exit: PoolExit, merged_bytes: u64, position: u64) {
        self.delay = match exit {
            PoolExit::Finished => {
                self.next_attempt = position;
                return;
            }
            PoolExit::BailedOut if merged_bytes >= BREAK_EVEN_CHUNKS * self.chunk_size => self.chunk_size,
            PoolExit::BailedOut => self.delay.saturating_mul(GROWTH_AFTER_EARLY_BAILOUT),
            PoolExit::Unprofitable => self.delay.saturating_mul(GROWTH_AFTER_UNPROFITABLE),
        };
        self.next_attempt = position.saturating_add(self.delay);
    }

    /// Pairs `position` with the present time.
    pub fn sample(&self, position: u64) -> Sample {
        Sample { time: self.clock.now(), position }
    }

    /// Whether a pool that has run from `start` to `position` is slower than the main VM was alone. False while there
    /// is too little evidence.
    pub fn is_pool_slower(&self, start: Sample, position: u64) -> bool {
        let Some(baseline) = self.baseline else { return false };
        let bytes = position - start.position;
        bytes >= TRIAL_BYTES && self.seconds_since(start) >= TOLERATED_SLOWDOWN * baseline * bytes as f64
    }

    fn seconds_since(&self, start: Sample) -> f64 {
        self.clock.now().duration_since(start.time).as_secs_f64()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parallel::clock::fake::FakeClock;

    const CHUNK: u64 = 1 << 18;

    fn backoff(clock: &FakeClock) -> Backoff<&FakeClock> {
        Backoff::new(CHUNK as usize, clock)
    }

    /// The delays, in chunks, that follow three failures in a row.
    fn delays_after(fail: impl Fn(&mut Backoff<&FakeClock>, u64)) -> [u64; 3] {
        let clock = FakeClock::new();
        let mut backoff = backoff(&clock);
        [(); 3].map(|()| {
            let position = backoff.next_attempt;
            fail(&mut backoff, position);
            (backoff.next_attempt - position) / CHUNK
        })
    }

    /// Has the main VM run `bytes` alone in `millis`, and then starts a pool.
    fn run_alone(backoff: &mut Backoff<&FakeClock>, bytes: u64, millis: u64) {
        backoff.is_due(1);
        backoff.clock.advance_millis(millis);
        backoff.pool_started(backoff.sample(1 + bytes));
    }

    fn is_slower(backoff: &Backoff<&FakeClock>, bytes: u64, millis: u64) -> bool {
        let start = backoff.sample(CHUNK);
        backoff.clock.advance_millis(millis);
        backoff.is_pool_slower(start, CHUNK + bytes)
    }

    #[test]
    fn the_first_attempt_is_due_after_one_chunk() {
        let clock = FakeClock::new();
        let mut backoff = backoff(&clock);
        assert!(!backoff.is_due(CHUNK - 1));
        assert!(backoff.is_due(CHUNK));
    }

    #[test]
    fn each_kind_of_failure_grows_the_delay_at_its_own_rate() {
        assert_eq!(delays_after(|backoff, at| backoff.pool_refused(at)), [1, 2, 4]);
        assert_eq!(delays_after(|backoff, at| backoff.pool_stopped(PoolExit::BailedOut, 0, at)), [4, 16, 64]);
        assert_eq!(delays_after(|backoff, at| backoff.pool_stopped(PoolExit::Unprofitable, 0, at)), [8, 64, 512]);
    }

    #[test]
    fn a_finished_pool_causes_no_delay() {
        assert_eq!(delays_after(|backoff, at| backoff.pool_stopped(PoolExit::Finished, 0, at)), [0, 0, 0]);
    }

    #[test]
    fn a_bailout_after_break_even_resets_the_delay() {
        let clock = FakeClock::new();
        let mut backoff = backoff(&clock);
        backoff.pool_stopped(PoolExit::BailedOut, 16 * CHUNK - 1, 20 * CHUNK);
        assert_eq!(backoff.next_attempt, 24 * CHUNK);
        backoff.pool_stopped(PoolExit::BailedOut, 16 * CHUNK, 40 * CHUNK);
        assert_eq!(backoff.next_attempt, 41 * CHUNK);
    }

    #[test]
    fn the_delay_saturates() {
        let clock = FakeClock::new();
        let mut backoff = backoff(&clock);
        for _ in 0..100 {
            backoff.pool_stopped(PoolExit::Unprofitable, 0, CHUNK);
        }
        assert!(!backoff.is_due(u64::MAX - 1));
    }

    #[test]
    fn only_the_first_file_with_records_resets_the_delay() {
        let clock = FakeClock::new();
        let mut backoff = backoff(&clock);
        backoff.file_ended(0);
        backoff.pool_stopped(PoolExit::Unprofitable, 0, CHUNK);
        backoff.file_ended(2 * CHUNK);
        assert_eq!(backoff.next_attempt, 3 * CHUNK);
        backoff.pool_stopped(PoolExit::Unprofitable, 0, 3 * CHUNK);
        backoff.file_ended(4 * CHUNK);
        assert_eq!(backoff.next_attempt, 11 * CHUNK);
    }

    #[test]
    fn a_pool_may_be_up_to_five_percent_slower_than_the_baseline() {
        let clock = FakeClock::new();
        let mut backoff = backoff(&clock);
        run_alone(&mut backoff, TRIAL_BYTES, 100);
        assert!(!is_slower(&backoff, TRIAL_BYTES, 104));
        assert!(is_slower(&backoff, TRIAL_BYTES, 106));
    }

    #[test]
    fn a_pool_is_not_judged_during_its_trial() {
        let clock = FakeClock::new();
        let mut backoff = backoff(&clock);
        run_alone(&mut backoff, TRIAL_BYTES, 100);
        assert!(!is_slower(&backoff, TRIAL_BYTES - 1, 10_000));
    }

    #[test]
    fn a_short_sequential_run_neither_sets_nor_replaces_the_baseline() {
        let clock = FakeClock::new();
        let mut backoff = backoff(&clock);
        run_alone(&mut backoff, CHUNK / 2 - 1, 1);
        assert!(!is_slower(&backoff, TRIAL_BYTES, 10_000));
        run_alone(&mut backoff, TRIAL_BYTES, 100);
        run_alone(&mut backoff, CHUNK / 2 - 1, 10_000);
        assert!(is_slower(&backoff, TRIAL_BYTES, 200));
    }

    #[test]
    fn the_wait_for_the_first_record_is_not_timed() {
        let clock = FakeClock::new();
        let mut backoff = backoff(&clock);
        backoff.is_due(0);
        clock.advance_millis(10_000);
        run_alone(&mut backoff, TRIAL_BYTES, 100);
        assert!(is_slower(&backoff, TRIAL_BYTES, 200));
    }
}
