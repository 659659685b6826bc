//! Gives chunks to the workers in input order, and their results to the main thread in the same order.
//!
//! Chunks are numbered from 0. Each becomes available, is taken by a worker, gets a result, and is merged. If arrays
//! are partitioned by key, that worker also submits a batch for each partition, whose owner takes it and adds a result
//! of its own. [`ChunkQueue`] keeps the chunks in flight in a ring of fixed size, which is both a reorder buffer and
//! back-pressure: workers wait when they are a whole ring ahead of the merge.
//!
//! One number, `first_cancelled`, ends the queue for every reason: the end of the input, a bailout, or a failure. It
//! only decreases. Chunks before it are still run and merged, and chunks from it on are left to the main VM.

use crate::runtime::{ChunkResult, RoutedRecords};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::task::Poll;

/// The size of the ring, for each thread. It lets workers continue past one slow chunk, and bounds the memory that
/// unmerged output takes behind a slow reader.
const CHUNKS_IN_FLIGHT_PER_THREAD: usize = 4;
/// How often a waiting thread yields and looks again before it sleeps. Most waits are shorter than a wake-up takes.
const SPINS_BEFORE_SLEEP: usize = 200;

/// A chunk that a worker has taken from the queue.
pub struct WorkItem {
    pub number: usize,
    /// The chunk's text, if it comes from a stream.
    pub stream_text: Option<Arc<Vec<u8>>>,
    /// Set if the worker is to run only these records of the chunk, whose keys it owns.
    pub batch: Option<RoutedRecords>,
    /// An empty buffer for the chunk's output, recycled where possible.
    pub output_buffer: Vec<u8>,
}

/// What the main thread does next, in order of priority.
pub enum MainTask {
    /// Stop the pool, because every chunk that is not cancelled has been merged.
    Stop,
    /// Merge the next chunk, given its result and one from each partition.
    Merge(Vec<ChunkResult>),
    Run(WorkItem),
    /// Read the stream, because there is room for another chunk.
    ReadStream,
}

/// One chunk in flight.
struct RingEntry {
    stream_text: Option<Arc<Vec<u8>>>,
    results: Vec<ChunkResult>,
    /// For each partition, its batch, from when the chunk has been routed until the owner takes it.
    batches: Vec<Option<RoutedRecords>>,
}

/// The state behind the lock. No code allocates while it holds the lock, because the out-of-memory handlers take the
/// lock from within a failed allocation. Every vector therefore gets its full capacity in advance.
#[derive(Default)]
struct QueueState {
    /// How many chunks exist so far. It grows only for a stream.
    available: usize,
    /// How many chunks have been taken.
    taken: usize,
    /// How many batches each partition has taken.
    taken_batches: Vec<usize>,
    /// Set once the pool stops: how many chunks were applied. It is `dequeued`, or one less if the merge refused a
    /// chunk.
    merged: Option<usize>,
    /// How many chunks the main thread has taken for merging.
    dequeued: usize,
    ring: Vec<RingEntry>,
    spare_buffers: Vec<Vec<u8>>,
    /// How many chunks have had their records counted, and the total of those records.
    counted_chunks: usize,
    counted_records: usize,
    /// How many threads are waiting on the condition variable.
    sleepers: usize,
    /// How many background threads have stopped using the queue.
    exited_threads: usize,
    is_out_of_memory: bool,
}

impl QueueState {
    fn entry(&mut self, chunk: usize) -> &mut RingEntry {
        let index = chunk % self.ring.len();
        &mut self.ring[index]
    }

    /// The first chunk that must not start, because it is cancelled or the ring has no room for it.
    fn window_end(&self, first_cancelled: usize) -> usize {
        first_cancelled.min(self.dequeued + self.ring.len())
    }

    /// Whether a stream may add another chunk.
    fn has_room(&self, first_cancelled: usize) -> bool {
        self.available < self.window_end(first_cancelled)
    }

    /// The chunk whose batch a worker must run next, or `usize::MAX` if there are no partitions.
    fn next_batch(&self, worker: usize) -> usize {
        self.taken_batches.get(worker).copied().unwrap_or(usize::MAX)
    }

    /// Takes the worker's next batch, or else a new chunk. The batch has priority, because no other worker can run it.
    fn try_take(&mut self, worker: usize, first_cancelled: usize) -> Option<WorkItem> {
        let mut number = self.next_batch(worker);
        let batch =
            if number < self.taken.min(first_cancelled) { self.entry(number).batches[worker].take() } else { None };
        let mut stream_text = None;
        if batch.is_some() {
            self.taken_batches[worker] += 1;
        } else if self.taken < self.available.min(self.window_end(first_cancelled)) {
            number = self.taken;
            self.taken += 1;
            stream_text = self.entry(number).stream_text.take();
        } else {
            return None;
        }
        Some(WorkItem { number, stream_text, batch, output_buffer: self.spare_buffers.pop().unwrap_or_default() })
    }
}

pub struct ChunkQueue {
    state: Mutex<QueueState>,
    changed: Condvar,
    /// Written only under the lock, so that no waiter misses a change. It is atomic because running workers poll it.
    first_cancelled: AtomicUsize,
    partitions: usize,
}

impl ChunkQueue {
    /// `chunk_count` is `None` for a stream, whose chunks are added by [`ChunkQueue::push`]. `partitions` is 0 or
    /// `threads`.
    pub fn new(chunk_count: Option<usize>, threads: usize, partitions: usize) -> ChunkQueue {
        let ring_size = CHUNKS_IN_FLIGHT_PER_THREAD * threads;
        let new_entry = |_| RingEntry {
            stream_text: None,
            results: Vec::with_capacity(1 + partitions),
            batches: (0..partitions).map(|_| None).collect(),
        };
        let state = QueueState {
            available: chunk_count.unwrap_or(0),
            taken_batches: vec![0; partitions],
            ring: (0..ring_size).map(new_entry).collect(),
            // One buffer for each chunk in flight, and one for the chunk that is being merged.
            spare_buffers: Vec::with_capacity(ring_size + 1),
            ..QueueState::default()
        };
        let first_cancelled = AtomicUsize::new(chunk_count.unwrap_or(usize::MAX));
        ChunkQueue { state: Mutex::new(state), changed: Condvar::new(), first_cancelled, partitions }
    }

    /// The number of the first cancelled chunk, which a worker polls in its loops.
    pub fn first_cancelled(&self) -> &AtomicUsize {
        &self.first_cancelled
    }

    /// The most chunks that a worker may have run and the main VM not merged: a whole ring, and the one being merged.
    pub fn max_unmerged(&self) -> usize {
        self.lock().ring.len() + 1
    }

    /// Waits for a background worker's next chunk or batch. `None` once it has neither left.
    pub fn take(&self, worker: usize) -> Option<WorkItem> {
        self.wait_until(|state, first_cancelled| {
            if state.taken.min(state.next_batch(worker)) >= first_cancelled {
                return Poll::Ready(None);
            }
            match state.try_take(worker, first_cancelled) {
                Some(chunk) => Poll::Ready(Some(chunk)),
                None => Poll::Pending,
            }
        })
    }

    /// Waits until the main thread has something to do. It is worker 0.
    pub fn next_main_task(&self) -> MainTask {
        // This replaces the vector that a merge takes from the ring, and must be allocated outside the lock.
        let mut empty_results = Vec::with_capacity(1 + self.partitions);
        self.wait_until(|state, first_cancelled| {
            if state.dequeued >= first_cancelled {
                return Poll::Ready(MainTask::Stop);
            }
            let entry = state.entry(state.dequeued);
            if entry.results.len() == 1 + self.partitions {
                let results = std::mem::replace(&mut entry.results, std::mem::take(&mut empty_results));
                state.dequeued += 1;
                Poll::Ready(MainTask::Merge(results))
            } else if let Some(chunk) = state.try_take(0, first_cancelled) {
                Poll::Ready(MainTask::Run(chunk))
            } else if state.has_room(first_cancelled) {
                Poll::Ready(MainTask::ReadStream)
            } else {
                Poll::Pending
            }
        })
    }

    /// Adds a chunk's `records` to the running total, once all earlier chunks have added theirs. Returns the number of
    /// records before the chunk, from which its worker computes NR. `None` if the chunk is cancelled.
    pub fn count_records(&self, chunk: usize, records: usize) -> Option<usize> {
        self.wait_until(|state, first_cancelled| {
            if chunk >= first_cancelled {
                Poll::Ready(None)
            } else if chunk > state.counted_chunks {
                Poll::Pending
            } else {
                let records_before = state.counted_records;
                state.counted_chunks = chunk + 1;
                state.counted_records += records;
                Poll::Ready(Some(records_before))
            }
        })
    }

    /// Stores one worker's result for a chunk, and the batches that it has routed, if any.
    pub fn submit(&self, chunk: usize, result: ChunkResult, mut batches: Vec<RoutedRecords>) {
        self.update(|state| {
            let entry = state.entry(chunk);
            entry.results.push(result);
            for (place, batch) in entry.batches.iter_mut().zip(batches.drain(..)) {
                *place = Some(batch);
            }
        });
    }

    /// Cancels every chunk that is left, and tells the workers how many the main VM has merged.
    pub fn stop(&self, merged: usize) {
        self.update(|state| {
            state.merged = Some(merged);
            self.lower_first_cancelled(0);
        });
    }

    /// Waits for [`ChunkQueue::stop`], and returns its count.
    pub fn wait_for_stop(&self) -> usize {
        self.wait_until(|state, _| state.merged.map_or(Poll::Pending, Poll::Ready))
    }

    /// Keeps the output buffer of a merged chunk for a later one.
    pub fn recycle_buffer(&self, mut buffer: Vec<u8>) {
        buffer.clear();
        let mut state = self.lock();
        if state.spare_buffers.len() < state.spare_buffers.capacity() {
            state.spare_buffers.push(buffer);
        }
    }

    /// The number of chunks in flight, if a stream may add another.
    pub fn in_flight_if_room(&self) -> Option<usize> {
        let state = self.lock();
        state.has_room(self.first_cancelled.load(Ordering::Relaxed)).then(|| state.available - state.dequeued)
    }

    /// Adds the next chunk of a stream. The queue must have room.
    pub fn push(&self, text: Arc<Vec<u8>>) {
        self.update(|state| {
            state.entry(state.available).stream_text = Some(text);
            state.available += 1;
        });
    }

    /// Records that a stream will add no more chunks.
    pub fn close(&self) {
        self.update(|state| self.lower_first_cancelled(state.available));
    }

    /// Cancels `chunk` and all later chunks.
    pub fn cancel_from(&self, chunk: usize) {
        self.update(|_| self.lower_first_cancelled(chunk));
    }

    /// Cancels `chunk` and all later ones, and also those whose batch `worker` has not taken yet.
    pub fn cancel_after_bailout(&self, chunk: usize, worker: usize) {
        self.update(|state| self.lower_first_cancelled(chunk.min(state.next_batch(worker))));
    }

    /// Cancels every chunk that has not been merged.
    pub fn cancel_all(&self) {
        self.cancel_from(0);
    }

    /// Records that a thread has run out of memory, and cancels the chunks that have not been taken.
    pub fn note_out_of_memory(&self) {
        self.update(|state| {
            state.is_out_of_memory = true;
            self.lower_first_cancelled(state.taken);
        });
    }

    pub fn is_out_of_memory(&self) -> bool {
        self.lock().is_out_of_memory
    }

    /// Waits for the next result in input order, without allocating. `None` once only cancelled chunks are left.
    pub fn next_result_after_out_of_memory(&self) -> Option<ChunkResult> {
        self.wait_until(|state, first_cancelled| {
            if state.dequeued >= first_cancelled {
                return Poll::Ready(None);
            }
            let Some(result) = state.entry(state.dequeued).results.pop() else { return Poll::Pending };
            state.dequeued += 1;
            Poll::Ready(Some(result))
        })
    }

    /// Records that a background thread will not use the queue again.
    pub fn note_exit(&self) {
        self.update(|state| state.exited_threads += 1);
    }

    /// Waits until this many background threads have called [`ChunkQueue::note_exit`].
    pub fn wait_for_exits(&self, threads: usize) {
        self.wait_until(|state, _| if state.exited_threads == threads { Poll::Ready(()) } else { Poll::Pending });
    }

    /// The caller must hold the lock.
    fn lower_first_cancelled(&self, chunk: usize) {
        self.first_cancelled.fetch_min(chunk, Ordering::Relaxed);
    }

    fn lock(&self) -> MutexGuard<'_, QueueState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the state under the lock, and wakes the threads that wait for a change.
    fn update(&self, change: impl FnOnce(&mut QueueState)) {
        let mut state = self.lock();
        change(&mut state);
        self.wake_sleepers(&state);
    }

    /// Calls `poll` under the lock, with the first cancelled chunk, until it is ready. It may change the state only in
    /// the call that is ready, because only that call wakes the other threads.
    fn wait_until<T>(&self, mut poll: impl FnMut(&mut QueueState, usize) -> Poll<T>) -> T {
        let mut state = self.lock();
        let mut spins = 0;
        loop {
            if let Poll::Ready(result) = poll(&mut state, self.first_cancelled.load(Ordering::Relaxed)) {
                self.wake_sleepers(&state);
                return result;
            }
            if spins < SPINS_BEFORE_SLEEP {
                spins += 1;
                drop(state);
                std::thread::yield_now();
                state = self.lock();
            } else {
                state.sleepers += 1;
                state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
                state.sleepers -= 1;
            }
        }
    }

    /// Notifying costs a system call, so it is skipped if no thread sleeps.
    fn wake_sleepers(&self, state: &QueueState) {
        if state.sleepers > 0 {
            self.changed.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn take(queue: &ChunkQueue, worker: usize) -> Option<usize> {
        queue.take(worker).map(|chunk| chunk.number)
    }

    fn submit(queue: &ChunkQueue, chunk: usize, output: &str) {
        queue.submit(chunk, ChunkResult::of_output(output.into()), Vec::new());
    }

    fn next_task(queue: &ChunkQueue) -> String {
        match queue.next_main_task() {
            MainTask::Stop => "stop".into(),
            MainTask::Merge(results) => {
                let output: Vec<u8> = results.into_iter().flat_map(|result| result.output).collect();
                format!("merge {}", output.escape_ascii())
            }
            MainTask::Run(chunk) => format!("run {}", chunk.number),
            MainTask::ReadStream => "read".into(),
        }
    }

    #[test]
    fn results_are_merged_in_input_order() {
        let queue = ChunkQueue::new(Some(2), 2, 0);
        assert_eq!(take(&queue, 0), Some(0));
        assert_eq!(take(&queue, 0), Some(1));
        assert_eq!(take(&queue, 0), None);
        submit(&queue, 1, "b");
        submit(&queue, 0, "a");
        assert_eq!(next_task(&queue), "merge a");
        assert_eq!(next_task(&queue), "merge b");
        assert_eq!(next_task(&queue), "stop");
    }

    #[test]
    fn a_bailout_keeps_earlier_results_and_drops_later_ones() {
        let queue = ChunkQueue::new(Some(9), 2, 0);
        assert_eq!(take(&queue, 0), Some(0));
        assert_eq!(take(&queue, 0), Some(1));
        assert_eq!(take(&queue, 0), Some(2));
        submit(&queue, 2, "c");
        queue.cancel_from(1);
        queue.cancel_from(5);
        submit(&queue, 0, "a");
        assert_eq!(take(&queue, 0), None);
        assert_eq!(next_task(&queue), "merge a");
        assert_eq!(next_task(&queue), "stop");
    }

    #[test]
    fn a_routed_chunk_is_merged_only_when_every_partition_has_run_its_batch() {
        let queue = ChunkQueue::new(Some(1), 2, 2);
        assert!(queue.take(1).is_some_and(|chunk| chunk.batch.is_none()));
        queue.submit(0, ChunkResult::of_output("a".into()), vec![RoutedRecords::default(), RoutedRecords::default()]);
        assert_eq!(next_task(&queue), "run 0");
        submit(&queue, 0, "b");
        assert!(queue.take(1).is_some_and(|chunk| chunk.batch.is_some()));
        submit(&queue, 0, "c");
        assert_eq!(next_task(&queue), "merge abc");
        assert_eq!(take(&queue, 1), None);
    }

    #[test]
    fn a_stream_is_read_at_most_four_chunks_a_thread_ahead_of_the_merge() {
        let queue = ChunkQueue::new(None, 2, 0);
        assert_eq!(next_task(&queue), "read");
        for in_flight in 0..8 {
            assert_eq!(queue.in_flight_if_room(), Some(in_flight));
            queue.push(Arc::default());
        }
        assert_eq!(queue.in_flight_if_room(), None);
        assert_eq!(next_task(&queue), "run 0");
        submit(&queue, 0, "a");
        assert_eq!(next_task(&queue), "merge a");
        assert_eq!(queue.in_flight_if_room(), Some(7));
        queue.close();
        assert_eq!(queue.in_flight_if_room(), None);
    }

    #[test]
    fn a_chunk_learns_how_many_records_precede_it() {
        let queue = ChunkQueue::new(Some(4), 2, 0);
        queue.cancel_from(3);
        assert_eq!([0, 1, 2, 3].map(|chunk| queue.count_records(chunk, 10)), [Some(0), Some(10), Some(20), None]);
    }
}
