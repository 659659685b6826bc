//! The threads that run the chunks of one [`ChunkSource`], from one snapshot of the main VM.
//!
//! A [`WorkerPool`] lives for one attempt. The main thread is worker 0: it reads a stream, merges results in input
//! order, and runs a chunk whenever it has neither to do. The other workers are background threads, which only run
//! chunks. They all meet in the [`ChunkQueue`].
//!
//! Normally each chunk is run by one worker. If the program's arrays are partitioned by key, each worker is one
//! partition and runs every chunk, and the results of all partitions are joined before the merge.
//!
//! When an allocation fails, the command's allocator runs the failing thread's out-of-memory handlers, and the code
//! that was allocating never resumes. The handlers here ensure that the output of the earlier chunks is still written.

#![allow(unsafe_code)]

use super::backoff::{Backoff, PoolExit, Sample};
use super::chunk_source::ChunkSource;
use super::clock::SystemClock;
use super::queue::{ChunkQueue, ClaimedChunk, MainTask};
use super::stream_wait::{StallTimer, read_timeout};
use super::thread_times::{Activity, ThreadTimes};
use crate::bytecode::{ParallelPlan, Program};
use crate::config::Settings;
use crate::input::{NextChunk, StreamChunks};
use crate::jit::CodeCache;
use crate::runtime::{ChunkResult, Fallible, Merger, PartitionId, SharedTables, Snapshot};
use crate::sys::cpu::Cpu;
use crate::sys::memory::MemoryLimit;
use crate::sys::{oom, stack};
use crate::vm::{Vm, Worker};
use std::thread::{self, Scope};

/// The worker number of the main thread.
const MAIN_WORKER: usize = 0;

#[derive(Clone, Copy)]
pub struct PoolConfig<'a> {
    pub program: &'a Program,
    pub settings: &'a Settings,
    pub plan: &'a ParallelPlan,
    /// The number of workers, the main thread included.
    pub threads: usize,
    /// Equal to `threads` if arrays are partitioned by key, and otherwise 1.
    pub partitions: usize,
    /// Whether the pool continues even if it is slower than one thread, as tests need.
    pub is_forced: bool,
    pub memory_limit: Option<MemoryLimit>,
}

pub struct WorkerPool<'a> {
    config: PoolConfig<'a>,
    snapshot: Snapshot,
    tables: SharedTables<'a>,
    source: ChunkSource,
    code_cache: CodeCache,
    queue: ChunkQueue,
    times: ThreadTimes,
}

/// How much input a pool has merged.
#[derive(Default)]
pub struct Merged {
    pub bytes: u64,
    /// The number of line ends, if the input counts them for its warnings.
    pub lines: usize,
    chunks: usize,
    /// The end of the warm-up, which is one chunk for each thread. The pool's speed is measured from here, so that
    /// spawning threads and copying the snapshot do not count against it.
    warmed_up: Option<Sample>,
}

impl<'a> WorkerPool<'a> {
    pub fn new(
        config: PoolConfig<'a>,
        snapshot: Snapshot,
        tables: SharedTables<'a>,
        source: ChunkSource,
        code_cache: CodeCache,
    ) -> WorkerPool<'a> {
        let queue = ChunkQueue::new(source.chunk_count(), config.threads, config.partitions);
        let times = ThreadTimes::new(config.settings.times_threads);
        WorkerPool { config, snapshot, tables, source, code_cache, queue, times }
    }

    pub fn source(&self) -> &ChunkSource {
        &self.source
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
            let spawned = self.spawn_background_workers(scope);
            // The other workers can do the work of a thread that failed to spawn, unless it was to own a partition.
            if spawned + 1 < self.config.partitions {
                self.queue.cancel_all();
            }
            // A new thread may be queued on this core, and must run before it can move to another.
            thread::yield_now();
            let save = |vm: &mut Vm| self.save_finished_output(vm);
            // SAFETY: the handler only writes to the VM's standard output, whose buffer is valid at every allocation.
            let result =
                unsafe { oom::with_state_handler(vm, save, |vm| self.run_main_thread(vm, merger, stream, backoff)) };
            self.queue.cancel_all();
            // A thread that has run out of memory never ends, so that must be ruled out before the scope joins it.
            self.times.measure(Activity::Waiting, || self.queue.wait_for_exits(spawned));
            if self.queue.is_out_of_memory() {
                oom::out_of_memory();
            }
            result
        });
        self.times.report();
        result
    }

    /// Returns how many threads the system allowed.
    fn spawn_background_workers<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) -> usize {
        let main_core = Cpu::current();
        let mut spawned = 0;
        for worker_number in 1..self.config.threads {
            let body = move || {
                main_core.leave();
                self.run_background_thread(worker_number);
            };
            if thread::Builder::new().stack_size(stack::SIZE).spawn_scoped(scope, body).is_ok() {
                spawned += 1;
            }
        }
        spawned
    }

    fn partition_of(&self, worker_number: usize) -> usize {
        worker_number % self.config.partitions
    }

    fn is_partitioned(&self) -> bool {
        self.config.partitions > 1
    }

    fn new_worker(&self, worker_number: usize) -> Worker<'_> {
        let PoolConfig { program, settings, plan, partitions, .. } = self.config;
        let partition = PartitionId { index: self.partition_of(worker_number), count: partitions };
        Worker::new(
            program,
            settings,
            plan,
            (&self.snapshot, &self.tables),
            partition,
            self.queue.first_cancelled(),
            &self.code_cache,
        )
    }

    fn run_main_thread(
        &self,
        vm: &mut Vm,
        merger: &mut Merger,
        mut stream: Option<&mut StreamChunks>,
        backoff: &Backoff,
    ) -> Fallible<(PoolExit, Merged)> {
        let mut worker = self.new_worker(MAIN_WORKER);
        let mut merged = Merged::default();
        let mut stall_timer = StallTimer::start(SystemClock);
        let exit = loop {
            if let Some(stream) = &mut stream {
                self.read_stream(vm, stream, &mut stall_timer);
            }
            match self.times.measure(Activity::Waiting, || self.queue.next_main_task()) {
                MainTask::Run(chunk) => self.run_chunk(&mut worker, MAIN_WORKER, chunk),
                MainTask::ReadStream => thread::yield_now(),
                MainTask::Merge(results) => {
                    if !self.merge(vm, merger, ChunkResult::join_partitions(results), &mut merged, backoff)? {
                        break PoolExit::BailedOut;
                    }
                    if let Some(stream) = &mut stream {
                        stream.release_oldest();
                    }
                    if self.is_unprofitable(&merged, backoff) || self.is_short_of_memory() {
                        break PoolExit::Unprofitable;
                    }
                }
                MainTask::Stop if self.source.chunk_count() == Some(merged.chunks) => break PoolExit::Finished,
                MainTask::Stop => break PoolExit::BailedOut,
            }
        };
        Ok((exit, merged))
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
            if let ChunkSource::LargeFile(chunks) = &self.source {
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

    fn run_background_thread(&self, worker_number: usize) {
        let on_out_of_memory = || {
            self.queue.note_out_of_memory();
            self.cancel_all_if_partitioned();
            self.queue.note_exit();
            oom::wait_for_exit()
        };
        oom::with_handler(on_out_of_memory, || {
            let mut worker = self.new_worker(worker_number);
            let partition = self.partition_of(worker_number);
            while let Some(chunk) = self.times.measure(Activity::Waiting, || self.queue.claim(partition)) {
                self.run_chunk(&mut worker, worker_number, chunk);
            }
        });
        self.queue.note_exit();
    }

    /// Runs one chunk and submits its result. If the worker bails out, cancels the chunk and all later ones.
    fn run_chunk(&self, worker: &mut Worker, worker_number: usize, claimed: ClaimedChunk) {
        let ClaimedChunk { number, stream_text, output_buffer } = claimed;
        let chunk = self.source.chunk(number, stream_text.as_deref().map_or(&[], Vec::as_slice));
        let count_records = |records| self.queue.count_records(number, records);
        let run = |worker: &mut Worker| worker.run(chunk, number, output_buffer, count_records);
        let save = |worker: &mut Worker| self.save_partial_output(worker, number);
        // SAFETY: the handler only takes the worker's output buffer, a `Vec<u8>` that is valid at every allocation.
        let run_with_handler = || unsafe { oom::with_state_handler(worker, save, run) };
        let result = self.times.measure(Activity::RunningChunks, run_with_handler);
        // The stream reuses the text's buffer after the merge, but only if no worker still refers to it.
        drop(stream_text);
        match result {
            Some(mut result) => {
                result.worker = worker_number;
                self.queue.submit(number, result);
            }
            None => self.queue.cancel_from(number),
        }
    }

    /// The out-of-memory handler for a chunk. It submits what the chunk has printed so far as the last result. One
    /// partition's output lacks the records of the others, so it is dropped.
    fn save_partial_output(&self, worker: &mut Worker, chunk: usize) {
        self.queue.note_out_of_memory();
        if self.is_partitioned() {
            self.queue.cancel_from(chunk);
        } else {
            self.queue.submit(chunk, ChunkResult::of_output(worker.take_output()));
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
        if self.is_partitioned() {
            self.queue.cancel_all();
        }
    }
}
