//! The threads that run the chunks of one [`ChunkSource`], from one snapshot of the main VM.
//!
//! A [`WorkerPool`] lives for one attempt. The main thread is worker 0: it reads a stream, merges results in input
//! order, and runs a chunk whenever it has neither to do. The other workers are background threads, which only run
//! chunks. They all meet in the [`ChunkQueue`].
//!
//! Each chunk is run by one worker. If the program's arrays are partitioned by key, that worker routes the chunk's
//! records to the owners of their keys, and all their results are joined before the merge.
//!
//! When an allocation fails, the command's allocator runs the failing thread's out-of-memory handlers, and the code
//! that was allocating never resumes. The handlers here ensure that the output of the earlier chunks is still written.

#![allow(unsafe_code)]

use super::backoff::{Backoff, PoolExit, Sample};
use super::chunk_source::{ChunkInput, ChunkSource};
use super::clock::SystemClock;
use super::queue::{ChunkQueue, MainTask, WorkItem};
use super::stream_wait::{StallTimer, read_timeout};
use super::thread_times::{Activity, ThreadTimes};
use crate::bytecode::WorkerProgram;
use crate::config::Settings;
use crate::input::{NextChunk, StreamChunks};
use crate::jit::CodeCache;
use crate::runtime::{ChunkResult, Fallible, Merger, OwnedElements, Partitioning, SharedTables, Snapshot};
use crate::sys::cpu::Cpu;
use crate::sys::memory::MemoryLimit;
use crate::sys::{oom, stack};
use crate::vm::{Vm, Worker, WorkerContext};
use std::thread::{self, Scope, ScopedJoinHandle};

/// The worker number of the main thread.
const MAIN_WORKER: usize = 0;

#[derive(Clone, Copy)]
pub struct PoolConfig<'a> {
    pub program: &'a WorkerProgram,
    pub code_cache: &'a CodeCache,
    pub settings: &'a Settings,
    /// The number of workers, the main thread included.
    pub threads: usize,
    /// Whether the pool continues even if it is slower than one thread, as tests need.
    pub is_forced: bool,
    pub memory_limit: Option<MemoryLimit>,
}

pub struct WorkerPool<'a> {
    config: PoolConfig<'a>,
    snapshot: Snapshot,
    tables: SharedTables<'a>,
    source: &'a ChunkSource<'a>,
    queue: ChunkQueue,
    times: ThreadTimes,
}

/// What a pool has merged.
#[derive(Default)]
pub struct Merged {
    /// Each worker's part of the partitioned arrays, which the main VM stores after the pool has stopped.
    pub elements: Vec<OwnedElements>,
    pub bytes: u64,
    /// The number of line ends, if the input counts them for its warnings.
    pub lines: usize,
    pub chunks: usize,
    /// The end of the warm-up, which is one chunk for each thread. The pool's speed is measured from here, so that
    /// spawning threads and copying the snapshot do not count against it.
    warmed_up: Option<Sample>,
}

impl PoolConfig<'_> {
    fn is_partitioned(&self) -> bool {
        !self.program.plan.usage.partitioned.is_empty()
    }
}

impl<'a> WorkerPool<'a> {
    pub fn new(
        config: PoolConfig<'a>,
        snapshot: Snapshot,
        tables: SharedTables<'a>,
        source: &'a ChunkSource<'a>,
    ) -> WorkerPool<'a> {
        let partitions = if config.is_partitioned() { config.threads } else { 0 };
        let queue = ChunkQueue::new(source.chunk_count(), config.threads, partitions);
        let times = ThreadTimes::new(config.settings.times_threads);
        WorkerPool { config, snapshot, tables, source, queue, times }
    }

    /// Runs chunks and merges them into `vm` until the pool stops. `stream` must be given if the source is a stream.
    /// All background threads have ended when this returns.
    pub fn run(
        &self,
        vm: &mut Vm,
        merger: &mut Merger,
        stream: Option<&mut StreamChunks>,
        backoff: &Backoff,
    ) -> Fallible<(PoolExit, Merged)> {
        let result = thread::scope(|scope| {
            let threads = self.spawn_background_workers(scope);
            // The other workers can do the work of a thread that failed to spawn, unless it was to own a partition.
            if threads.len() + 1 < self.config.threads {
                self.cancel_all_if_partitioned();
            }
            // A new thread may be queued on this core, and must run before it can move to another.
            thread::yield_now();
            let mut merged = Merged::default();
            let save = |vm: &mut Vm| self.save_finished_output(vm);
            let run = |vm: &mut Vm| {
                let mut worker = self.new_worker();
                let exit = self.run_main_thread(vm, &mut worker, merger, stream, &mut merged, backoff);
                self.queue.stop(merged.chunks);
                merged.elements.push(worker.finish(merged.chunks));
                exit
            };
            // SAFETY: the handler only writes to the VM's standard output, whose buffer is valid at every allocation.
            let exit = unsafe { oom::with_state_handler(vm, save, run) };
            // A thread that has run out of memory never ends, so that must be ruled out before it is joined.
            self.times.measure(Activity::Waiting, || self.queue.wait_for_exits(threads.len()));
            if self.queue.is_out_of_memory() {
                oom::out_of_memory();
            }
            for thread in threads {
                merged.elements.push(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            Ok((exit?, merged))
        });
        self.times.report();
        result
    }

    /// Returns the threads that the system allowed.
    fn spawn_background_workers<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
    ) -> Vec<ScopedJoinHandle<'scope, OwnedElements>> {
        let main_core = Cpu::current();
        let mut threads = Vec::new();
        for worker_number in 1..self.config.threads {
            let body = move || {
                main_core.leave();
                self.run_background_thread(worker_number)
            };
            threads.extend(thread::Builder::new().stack_size(stack::SIZE).spawn_scoped(scope, body).ok());
        }
        threads
    }

    fn new_worker(&self) -> Worker<'_> {
        let PoolConfig { program, code_cache, settings, threads, .. } = self.config;
        let partitioning = Partitioning { count: threads, max_unmerged: self.queue.max_unmerged() };
        Worker::new(WorkerContext {
            program,
            code_cache,
            settings,
            snapshot: &self.snapshot,
            tables: &self.tables,
            partitioning: self.config.is_partitioned().then_some(partitioning),
            first_cancelled: self.queue.first_cancelled(),
        })
    }

    fn run_main_thread<'w>(
        &'w self,
        vm: &mut Vm,
        worker: &mut Worker<'w>,
        merger: &mut Merger,
        mut stream: Option<&mut StreamChunks>,
        merged: &mut Merged,
        backoff: &Backoff,
    ) -> Fallible<PoolExit> {
        let mut stall_timer = StallTimer::start(SystemClock);
        loop {
            if let Some(stream) = &mut stream {
                self.read_stream(vm, stream, &mut stall_timer);
            }
            match self.times.measure(Activity::Waiting, || self.queue.next_main_task()) {
                MainTask::Run(chunk) => self.run_chunk(worker, MAIN_WORKER, chunk),
                MainTask::ReadStream => thread::yield_now(),
                MainTask::Merge(results) => {
                    if !self.merge(vm, merger, ChunkResult::join(results), merged, backoff)? {
                        return Ok(PoolExit::BailedOut);
                    }
                    if let Some(stream) = &mut stream {
                        stream.release_oldest();
                    }
                    if self.is_unprofitable(merged, backoff) || self.is_short_of_memory() {
                        return Ok(PoolExit::Unprofitable);
                    }
                }
                MainTask::Stop if self.source.chunk_count() == Some(merged.chunks) => return Ok(PoolExit::Finished),
                MainTask::Stop => return Ok(PoolExit::BailedOut),
            }
        }
    }

    fn is_unprofitable(&self, merged: &Merged, backoff: &Backoff) -> bool {
        !self.config.is_forced && merged.warmed_up.is_some_and(|start| backoff.is_pool_slower(start, merged.bytes))
    }

    fn is_short_of_memory(&self) -> bool {
        self.config.memory_limit.is_some_and(MemoryLimit::is_half_used)
    }

    /// Queues as many chunks as the stream has ready and the queue has room for. Closes the queue if the stream has
    /// ended or stalled.
    fn read_stream(&self, vm: &mut Vm, stream: &mut StreamChunks, stall_timer: &mut StallTimer<SystemClock>) {
        let Some(rows) = vm.current_file() else { return self.queue.close() };
        while let Some(in_flight) = self.queue.in_flight_if_room() {
            match stream.next(&mut rows.input, read_timeout(in_flight)) {
                NextChunk::Chunk(text) => self.queue.push(text),
                NextChunk::Done => self.queue.close(),
                NextChunk::Pending => {
                    if in_flight > 0 {
                        break;
                    }
                    if !stall_timer.has_expired() {
                        // The pool is idle, so the timer keeps running.
                        return;
                    }
                    self.queue.close();
                }
            }
        }
        stall_timer.restart();
    }

    /// Merges the next chunk's result into `vm`, and counts it in `merged`. Returns false if it cannot be merged, in
    /// which case the main VM must run the chunk.
    fn merge(
        &self,
        vm: &mut Vm,
        merger: &mut Merger,
        result: ChunkResult,
        merged: &mut Merged,
        backoff: &Backoff,
    ) -> Fallible<bool> {
        if !vm.merge(merger, &result, self.source.whole_file(merged.chunks))? {
            return Ok(false);
        }
        merged.chunks += 1;
        merged.bytes += result.len;
        merged.lines += result.lines;
        if merged.chunks == self.config.threads {
            merged.warmed_up = Some(backoff.sample(merged.bytes));
        }
        vm.show_progress(|rows| {
            if let ChunkSource::LargeFile(chunks) = self.source {
                chunks.start() + merged.bytes
            } else if rows.input.is_regular_file() {
                // The progress through a compressed file is measured in its stored bytes.
                rows.input.position()
            } else {
                rows.input.reader.offset() + merged.bytes
            }
        });
        self.queue.recycle_buffer(result.output);
        Ok(true)
    }

    fn run_background_thread(&self, worker_number: usize) -> OwnedElements {
        let on_out_of_memory = || {
            self.queue.note_out_of_memory();
            self.cancel_all_if_partitioned();
            self.queue.note_exit();
            oom::wait_for_exit()
        };
        let elements = oom::with_handler(on_out_of_memory, || {
            let mut worker = self.new_worker();
            while let Some(chunk) = self.times.measure(Activity::Waiting, || self.queue.take(worker_number)) {
                self.run_chunk(&mut worker, worker_number, chunk);
            }
            if !self.config.is_partitioned() {
                return OwnedElements::default();
            }
            worker.finish(self.times.measure(Activity::Waiting, || self.queue.wait_for_stop()))
        });
        self.queue.note_exit();
        elements
    }

    /// Runs one chunk or batch and submits its result. If the worker bails out, cancels the chunk and all later ones.
    fn run_chunk<'w>(&'w self, worker: &mut Worker<'w>, worker_number: usize, item: WorkItem) {
        let WorkItem { number, stream_text, batch, output_buffer: output } = item;
        let input = self.source.chunk(number, stream_text.as_deref().map_or(&[], Vec::as_slice));
        let run = |worker: &mut Worker<'w>| match (batch, input) {
            (Some(batch), _) => {
                Some((worker.run_batch(batch, number, self.source.whole_file(number), output)?, Vec::new()))
            }
            (None, ChunkInput::Keys(keys)) => Some((worker.run_keys(keys, number, output)?, Vec::new())),
            (None, ChunkInput::Records(chunk)) => {
                worker.run_records(chunk, number, output, |records| self.queue.count_records(number, records))
            }
        };
        let save = |worker: &mut Worker| self.save_partial_output(worker, number);
        // SAFETY: the handler only takes the worker's output buffer, a `Vec<u8>` that is valid at every allocation.
        let run_with_handler = || unsafe { oom::with_state_handler(worker, save, run) };
        let result = self.times.measure(Activity::RunningChunks, run_with_handler);
        // The stream reuses the text's buffer after the merge, but only if no worker still refers to it.
        drop(stream_text);
        match result {
            Some((mut result, batches)) => {
                result.worker = worker_number;
                self.queue.submit(number, result, batches);
            }
            // A bailout leaves the worker in mid-record, so its pending batches of earlier chunks are cancelled too.
            None => self.queue.cancel_after_bailout(number, worker_number),
        }
    }

    /// The out-of-memory handler for a chunk. It submits what the chunk has printed so far as the last result. One
    /// partition's output lacks the records of the others, so it is dropped.
    fn save_partial_output(&self, worker: &mut Worker, chunk: usize) {
        self.queue.note_out_of_memory();
        if self.config.is_partitioned() {
            self.queue.cancel_all();
        } else {
            self.queue.submit(chunk, ChunkResult::of_output(worker.take_output()), Vec::new());
            self.queue.cancel_from(chunk + 1);
        }
    }

    /// The out-of-memory handler for the main thread. It writes the output of the chunks that precede the failure.
    fn save_finished_output(&self, vm: &mut Vm) {
        self.queue.note_out_of_memory();
        self.cancel_all_if_partitioned();
        while let Some(result) = self.queue.next_result_after_out_of_memory() {
            _ = vm.print_merged(&result.output);
        }
    }

    /// A chunk needs a result from every partition, so none can be merged once a partition's thread has failed.
    fn cancel_all_if_partitioned(&self) {
        if self.config.is_partitioned() {
            self.queue.cancel_all();
        }
    }
}
