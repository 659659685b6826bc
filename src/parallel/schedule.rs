//! Hands out chunks in order, and keeps a bounded number of them in flight.

use crate::runtime::Report;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// How many chunks each thread may be ahead of the merge.
const LEAD: usize = 4;
/// How often to look again before sleeping. Most waits are shorter than waking a thread takes.
const SPINS: usize = 200;

/// What the main thread does next.
pub enum Task {
    Merge(Report),
    /// A chunk, and a buffer for its output.
    Run(usize, Vec<u8>),
    Done,
}

#[derive(Default)]
struct State {
    claimed: usize,
    merged: usize,
    /// A ring, by chunk. Nothing here allocates while it is locked, so that a rescue can lock it too.
    finished: Vec<Option<Report>>,
    is_out_of_memory: bool,
    buffers: Vec<Vec<u8>>,
    /// How many chunks have had their records counted, and the total so far.
    counted: usize,
    records: usize,
    sleepers: usize,
    /// How many helper threads have done all that they will.
    departed: usize,
}

pub struct Schedule {
    state: Mutex<State>,
    changed: Condvar,
    /// The first chunk that is not wanted: one past the last, or one that failed.
    wanted: AtomicUsize,
    window: usize,
}

impl Schedule {
    pub fn new(chunks: usize, threads: usize) -> Schedule {
        let window = LEAD * threads;
        let finished = (0..window).map(|_| None).collect();
        let state = State { finished, buffers: Vec::with_capacity(window + 1), ..State::default() };
        Schedule { state: Mutex::new(state), changed: Condvar::new(), wanted: chunks.into(), window }
    }

    pub fn wanted(&self) -> &AtomicUsize {
        &self.wanted
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        let mut change = Some(change);
        self.until(|state, _| change.take().map(|change| change(state)));
    }

    /// Tries `step` until it gives a result, then lets the other threads look again.
    fn until<T>(&self, mut step: impl FnMut(&mut State, usize) -> Option<T>) -> T {
        let (mut state, mut spins) = (self.lock(), 0);
        loop {
            if let Some(result) = step(&mut state, self.wanted.load(Ordering::Relaxed)) {
                if state.sleepers > 0 {
                    self.changed.notify_all();
                }
                return result;
            }
            if spins < SPINS {
                drop(state);
                std::thread::yield_now();
                (state, spins) = (self.lock(), spins + 1);
            } else {
                state.sleepers += 1;
                state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
                state.sleepers -= 1;
            }
        }
    }

    fn try_claim(&self, state: &mut State, wanted: usize) -> Option<(usize, Vec<u8>)> {
        (state.claimed < wanted.min(state.merged + self.window)).then(|| {
            state.claimed += 1;
            (state.claimed - 1, state.buffers.pop().unwrap_or_default())
        })
    }

    /// The next chunk for a helper thread, and a buffer for its output.
    pub fn claim(&self) -> Option<(usize, Vec<u8>)> {
        self.until(
            |state, wanted| if state.claimed >= wanted { Some(None) } else { self.try_claim(state, wanted).map(Some) },
        )
    }

    pub fn next_task(&self) -> Task {
        self.until(|state, wanted| match state.finished[state.merged % self.window].take() {
            _ if state.merged >= wanted => Some(Task::Done),
            Some(report) => {
                state.merged += 1;
                Some(Task::Merge(report))
            }
            None => self.try_claim(state, wanted).map(|(chunk, buffer)| Task::Run(chunk, buffer)),
        })
    }

    /// Adds a chunk's records to the count, and returns how many came before it. `None` if it is no longer wanted.
    pub fn count(&self, chunk: usize, records: usize) -> Option<usize> {
        self.until(|state, wanted| match chunk {
            _ if chunk >= wanted => Some(None),
            _ if chunk > state.counted => None,
            _ => {
                (state.counted, state.records) = (chunk + 1, state.records + records);
                Some(Some(state.records - records))
            }
        })
    }

    pub fn finish(&self, chunk: usize, report: Report) {
        self.change(|state| state.finished[chunk % self.window] = Some(report));
    }

    /// Leaves this chunk and all after it to the main VM.
    pub fn stop_at(&self, chunk: usize) {
        self.change(|_| _ = self.wanted.fetch_min(chunk, Ordering::Relaxed));
    }

    /// No more chunks are handed out, and the run ends once those before have been merged.
    pub fn note_out_of_memory(&self) {
        self.change(|state| {
            state.is_out_of_memory = true;
            self.wanted.fetch_min(state.claimed, Ordering::Relaxed);
        });
    }

    /// A helper's last word.
    pub fn leave(&self) {
        self.change(|state| state.departed += 1);
    }

    pub fn wait_for_helpers(&self, count: usize) {
        self.until(|state, _| (state.departed == count).then_some(()));
    }

    pub fn is_out_of_memory(&self) -> bool {
        self.lock().is_out_of_memory
    }

    pub fn recycle(&self, mut buffer: Vec<u8>) {
        buffer.clear();
        self.lock().buffers.push(buffer);
    }
}
