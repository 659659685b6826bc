//! Chooses the chunk size, the number of threads, and how much data may be copied to the workers.
//!
//! [`Sizing`] holds the user's settings. Its methods are pure functions of those, of the [`Workload`] and of the
//! [`Machine`]. They affect only speed and memory use, never the result of a run.

use std::num::NonZeroUsize;

/// Large enough to amortise queueing and merging, and small enough that a chunk stays in the second-level cache.
const DEFAULT_CHUNK_SIZE: usize = 256 << 10;
/// The fewest threads, the main one included, that make a pool.
pub const MIN_THREADS: usize = 2;
/// Each thread must have this much input to repay the cost of spawning it and building its VM.
const MIN_BYTES_PER_THREAD: u64 = 2 << 20;
/// Copying one array element to a worker costs about as much as reading this many bytes of input.
const INPUT_BYTES_PER_COPIED_ELEMENT: u64 = 1000;
/// All the workers' copies together may take this many copy budgets, so that memory does not multiply by the cores.
const TOTAL_COPY_BUDGETS: usize = 2;
/// A copy budget that no program reaches, and that can be multiplied by [`TOTAL_COPY_BUDGETS`] without overflow.
const UNLIMITED_COPY_BUDGET: usize = usize::MAX / 4;
/// Whatever `-j` says, a pool has at most this many threads for each core. More would only take memory.
const MAX_THREADS_PER_CORE: usize = 2;
/// `-j` may ask for this many threads however few cores there are, so that `-j8` behaves alike everywhere.
const LOWEST_THREAD_CEILING: usize = 8;
/// An iteration of a `for (k in a)` that is worth running on threads takes about as long as a record of this many
/// bytes.
pub const BYTES_PER_KEY: usize = 256;
/// A stream's length is unknown, but one that has gone on for a while is likely to go on this many times as long.
const STREAM_LENGTH_FACTOR: u64 = 4;
/// A cautious guess at how much a compressed file expands.
const DECOMPRESSION_FACTOR: u64 = 4;

#[derive(Clone, Copy)]
pub struct Sizing {
    /// The value of `-j`.
    jobs: Option<NonZeroUsize>,
    /// The value of `RAWK_CHUNK_SIZE`. Tests set it to run tiny inputs on threads, so it turns off the cost model.
    forced_chunk_size: Option<NonZeroUsize>,
}

/// What a pool would have to run.
#[derive(Clone, Copy)]
pub struct Workload {
    /// The size of the input, which may be an estimate.
    pub bytes: u64,
    /// Whether the input is a stream. A pool cannot grow later, so a stream's estimated size does not limit it.
    pub is_stream: bool,
}

/// What the process may use.
#[derive(Clone, Copy)]
pub struct Machine {
    pub cores: usize,
    /// How many threads besides the main one fit under the process's memory limit, if it has one.
    pub spare_threads: Option<usize>,
}

impl Sizing {
    pub fn new(jobs: Option<NonZeroUsize>, forced_chunk_size: Option<NonZeroUsize>) -> Sizing {
        Sizing { jobs, forced_chunk_size }
    }

    /// False under `-j1`.
    pub fn allows_threads(self) -> bool {
        self.jobs.is_none_or(|jobs| jobs.get() >= MIN_THREADS)
    }

    /// Whether a pool must run even where it is unprofitable.
    pub fn is_forced(self) -> bool {
        self.forced_chunk_size.is_some()
    }

    pub fn chunk_size(self) -> usize {
        self.forced_chunk_size.map_or(DEFAULT_CHUNK_SIZE, NonZeroUsize::get)
    }

    /// Whether `bytes` of input could keep the smallest pool busy.
    pub fn is_worth_a_pool(self, bytes: u64) -> bool {
        self.threads_kept_busy(bytes) >= MIN_THREADS
    }

    fn threads_kept_busy(self, bytes: u64) -> usize {
        if self.is_forced() && bytes > 0 { usize::MAX } else { (bytes / MIN_BYTES_PER_THREAD) as usize }
    }

    /// How many threads to run, the main one included, before the cost of copying variables is known.
    pub fn threads(self, workload: Workload, machine: Machine) -> usize {
        let ceiling = LOWEST_THREAD_CEILING.max(MAX_THREADS_PER_CORE * machine.cores);
        let mut threads = self.jobs.map_or(machine.cores, |jobs| jobs.get().min(ceiling));
        if let Some(spare_threads) = machine.spare_threads {
            threads = threads.min(1 + spare_threads);
        }
        if !workload.is_stream {
            threads = threads.min(self.threads_kept_busy(workload.bytes));
        }
        threads
    }

    /// The most array elements that are worth copying to one worker, for `bytes` of input.
    pub fn copy_budget(self, bytes: u64) -> usize {
        if self.is_forced() { UNLIMITED_COPY_BUDGET } else { (bytes / INPUT_BYTES_PER_COPIED_ELEMENT) as usize }
    }
}

/// How many workers may each get a copy of `elements` array elements. A copy within the budget allows at least two.
pub fn affordable_copies(copy_budget: usize, elements: usize) -> usize {
    TOTAL_COPY_BUDGETS * copy_budget / elements.max(1)
}

/// Guesses how much of a stream is left, from the bytes that the run has `consumed` and the size of the stream's file
/// on disk, which is 0 for a pipe.
pub fn estimate_stream_bytes(consumed: u64, stored_len: u64) -> u64 {
    (STREAM_LENGTH_FACTOR * consumed).max(DECOMPRESSION_FACTOR * stored_len)
}

#[cfg(test)]
mod tests {
    use super::*;

    const MB: u64 = 1 << 20;
    const LARGE_FILE: Workload = Workload { bytes: 1000 * MB, is_stream: false };
    const DEFAULT: Sizing = Sizing { jobs: None, forced_chunk_size: None };

    fn jobs(count: usize) -> Sizing {
        Sizing::new(NonZeroUsize::new(count), None)
    }

    fn cores(cores: usize) -> Machine {
        Machine { cores, spare_threads: None }
    }

    #[test]
    fn a_pool_needs_four_megabytes() {
        assert!(!DEFAULT.is_worth_a_pool(4 * MB - 1));
        assert!(DEFAULT.is_worth_a_pool(4 * MB));
    }

    #[test]
    fn the_default_is_one_thread_for_each_core() {
        assert_eq!([1, 2, 64].map(|count| DEFAULT.threads(LARGE_FILE, cores(count))), [1, 2, 64]);
    }

    #[test]
    fn only_one_job_forbids_threads() {
        assert_eq!([DEFAULT, jobs(1), jobs(2)].map(Sizing::allows_threads), [true, false, true]);
    }

    #[test]
    fn jobs_are_capped_at_eight_or_twice_the_cores() {
        assert_eq!(jobs(3).threads(LARGE_FILE, cores(16)), 3);
        assert_eq!(jobs(1000).threads(LARGE_FILE, cores(1)), 8);
        assert_eq!(jobs(1000).threads(LARGE_FILE, cores(16)), 32);
    }

    #[test]
    fn the_size_of_a_file_limits_threads_but_that_of_a_stream_does_not() {
        let file = Workload { bytes: 7 * MB, ..LARGE_FILE };
        assert_eq!(DEFAULT.threads(file, cores(16)), 3);
        assert_eq!(DEFAULT.threads(Workload { is_stream: true, ..file }, cores(16)), 16);
    }

    #[test]
    fn a_memory_limit_overrides_jobs() {
        let threads = |spare| jobs(8).threads(LARGE_FILE, Machine { cores: 16, spare_threads: Some(spare) });
        assert_eq!([0, 2, 100].map(threads), [1, 3, 8]);
    }

    #[test]
    fn large_variables_are_copied_to_fewer_workers() {
        let budget = DEFAULT.copy_budget(10_000_000);
        assert_eq!(budget, 10_000);
        assert_eq!([10_000, 2_500, 0].map(|elements| affordable_copies(budget, elements)), [2, 8, 20_000]);
    }

    #[test]
    fn a_forced_chunk_size_runs_any_input_that_is_not_empty() {
        let forced = Sizing::new(None, NonZeroUsize::new(10));
        assert_eq!(forced.chunk_size(), 10);
        assert!(!forced.is_worth_a_pool(0));
        assert!(forced.is_worth_a_pool(1));
        assert_eq!(forced.threads(Workload { bytes: 1, ..LARGE_FILE }, cores(4)), 4);
        assert!(affordable_copies(forced.copy_budget(1), 1_000_000) >= 4);
    }

    #[test]
    fn a_pipe_or_a_compressed_file_is_worth_a_pool_from_one_megabyte() {
        assert!(!DEFAULT.is_worth_a_pool(estimate_stream_bytes(MB - 1, MB - 1)));
        assert!(DEFAULT.is_worth_a_pool(estimate_stream_bytes(MB, 0)));
        assert!(DEFAULT.is_worth_a_pool(estimate_stream_bytes(0, MB)));
    }
}
