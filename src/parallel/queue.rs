//! Hands out chunks in order, and keeps a bounded number of them in flight.

use crate::runtime::Report;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

/// How many chunks each thread may be ahead of the merge.
const LEAD: usize = 4;
/// How often to look again before sleeping. Most waits are shorter than waking a thread takes.
const SPINS: usize = 200;

/// A chunk to run.
pub struct Job {
    pub number: usize,
    /// Its text, if the main thread has read that.
    pub text: Option<Arc<Vec<u8>>>,
    /// For its output.
    pub buffer: Vec<u8>,
}

/// What the main thread does next.
pub enum Task {
    /// A chunk's report from each lane.
    Merge(Vec<Report>),
    Run(Job),
    /// A stream has no chunk ready, and there is room for one.
    Feed,
    Done,
}

/// A place in the ring of chunks in flight.
#[derive(Default)]
struct Place {
    text: Option<Arc<Vec<u8>>>,
    reports: Vec<Report>,
}

/// Nothing here allocates while it is locked, so that a rescue can lock it too.
#[derive(Default)]
struct State {
    /// How many chunks there are so far, how many of them each lane has claimed, and how many have been merged.
    available: usize,
    claimed: Vec<usize>,
    merged: usize,
    ring: Vec<Place>,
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
    lanes: usize,
}

impl Schedule {
    /// Without a number of chunks, each must be published.
    pub fn new(chunks: Option<usize>, threads: usize, lanes: usize) -> Schedule {
        let window = LEAD * threads;
        let state = State {
            available: chunks.unwrap_or(0),
            claimed: vec![0; lanes],
            ring: (0..window).map(|_| Place { text: None, reports: Vec::with_capacity(lanes) }).collect(),
            buffers: Vec::with_capacity(window + 1),
            ..State::default()
        };
        Schedule {
            state: Mutex::new(state),
            changed: Condvar::new(),
            wanted: chunks.unwrap_or(usize::MAX).into(),
            window,
            lanes,
        }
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

    fn try_claim(&self, state: &mut State, wanted: usize, lane: usize) -> Option<Job> {
        let number = state.claimed[lane];
        (number < wanted.min(state.available).min(state.merged + self.window)).then(|| {
            state.claimed[lane] += 1;
            Job {
                number,
                text: state.ring[number % self.window].text.clone(),
                buffer: state.buffers.pop().unwrap_or_default(),
            }
        })
    }

    /// The next chunk for a helper thread.
    pub fn claim(&self, lane: usize) -> Option<Job> {
        self.until(|state, wanted| {
            if state.claimed[lane] >= wanted { Some(None) } else { self.try_claim(state, wanted, lane).map(Some) }
        })
    }

    fn has_room(&self, state: &State, wanted: usize) -> bool {
        state.available < wanted.min(state.merged + self.window)
    }

    /// How many chunks are in flight, if there is room for another to be published.
    pub fn wants_input(&self) -> Option<usize> {
        let state = self.lock();
        self.has_room(&state, self.wanted.load(Ordering::Relaxed)).then(|| state.available - state.merged)
    }

    pub fn publish(&self, text: Arc<Vec<u8>>) {
        self.change(|state| {
            state.ring[state.available % self.window].text = Some(text);
            state.available += 1;
        });
    }

    /// No more chunks will be published.
    pub fn end_input(&self) {
        self.change(|state| _ = self.wanted.fetch_min(state.available, Ordering::Relaxed));
    }

    pub fn next_task(&self) -> Task {
        let mut spare = Vec::with_capacity(self.lanes);
        let task = self.until(|state, wanted| {
            let place = &mut state.ring[state.merged % self.window];
            if state.merged >= wanted {
                return Some(Task::Done);
            }
            if place.reports.len() == self.lanes {
                place.text = None;
                state.merged += 1;
                return Some(Task::Merge(std::mem::replace(&mut place.reports, std::mem::take(&mut spare))));
            }
            self.try_claim(state, wanted, 0)
                .map(Task::Run)
                .or_else(|| self.has_room(state, wanted).then_some(Task::Feed))
        });
        if matches!(task, Task::Feed) {
            std::thread::yield_now();
        }
        task
    }

    /// The next report, once memory has run out. It allocates nothing.
    pub fn next_to_save(&self) -> Option<Report> {
        self.until(|state, wanted| {
            let report =
                if state.merged < wanted { Some(state.ring[state.merged % self.window].reports.pop()?) } else { None };
            state.merged += 1;
            Some(report)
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
        self.change(|state| state.ring[chunk % self.window].reports.push(report));
    }

    /// Leaves this chunk and all after it to the main VM.
    pub fn stop_at(&self, chunk: usize) {
        self.change(|_| _ = self.wanted.fetch_min(chunk, Ordering::Relaxed));
    }

    /// No more chunks are handed out, and the run ends once those before have been merged.
    pub fn note_out_of_memory(&self) {
        self.change(|state| {
            state.is_out_of_memory = true;
            self.wanted.fetch_min(state.claimed[0], Ordering::Relaxed);
        });
    }

    /// Without one of several lanes, no more chunks can be merged.
    pub fn stop_lanes(&self) {
        if self.lanes > 1 {
            self.stop_at(0);
        }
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
        let mut state = self.lock();
        if state.buffers.len() < state.buffers.capacity() {
            state.buffers.push(buffer);
        }
    }
}
