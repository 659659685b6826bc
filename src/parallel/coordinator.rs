//! Starts worker pools for the main VM, and resumes the main VM where each pool stops.
//!
//! The main VM calls the [`Coordinator`] at three points. Within a file, the candidate input is the rest of that file.
//! Between two files, it is the run of small files that follows. In a `for (k in a)` in END, it is the remaining keys.
//! The coordinator consults [`Backoff`] or [`LoopTimer`] on whether an attempt is due and [`Sizing`] on the number of
//! threads, and takes the snapshot from which the workers start.

use super::backoff::{BREAK_EVEN_CHUNKS, Backoff, PoolExit};
use super::chunk_source::ChunkSource;
use super::clock::SystemClock;
use super::loop_timer::LoopTimer;
use super::pool::{Merged, PoolConfig, WorkerPool};
use super::programs::{CachedProgram, Task, WorkerPrograms};
use super::sizing::{BYTES_PER_KEY, MIN_THREADS, Machine, Sizing, Workload, affordable_copies, estimate_stream_bytes};
use crate::input::{ChunkSplitter, FileChunks, SMALL_FILE, StreamChunks};
use crate::runtime::{Fallible, Merger, SharedTables, Snapshot};
use crate::sys::memory::MemoryLimit;
use crate::value::FrozenList;
use crate::vm::{LoopSite, ParallelHook, Vm};

/// The most chunks of a loop's keys that one pool runs. It bounds the memory of the keys that are copied in advance.
const KEY_CHUNKS_PER_POOL: usize = 256;

/// Lets a VM use threads, if its program and settings allow.
pub fn enable(vm: &mut Vm) {
    let sizing = Sizing::new(vm.settings().jobs, vm.settings().chunk_size);
    if vm.program().plain_routines.is_ok() && sizing.allows_threads() {
        let (backoff, loop_timer) = (Backoff::new(sizing.chunk_size(), SystemClock), LoopTimer::new(SystemClock));
        let programs = WorkerPrograms::default();
        vm.set_parallel_hook(Box::new(Coordinator { sizing, backoff, loop_timer, programs, file_start: 0 }));
    }
}

struct Coordinator {
    sizing: Sizing,
    backoff: Backoff,
    loop_timer: LoopTimer<SystemClock>,
    programs: WorkerPrograms,
    /// How many bytes of input had been consumed when the current file began.
    file_start: u64,
}

/// Input that a pool could run.
struct Candidate<'a> {
    source: ChunkSource<'a>,
    splitter: ChunkSplitter,
    /// The size of the input. It is an estimate unless the source is one regular file.
    bytes: u64,
}

impl ParallelHook for Coordinator {
    fn within_file(&mut self, vm: &mut Vm) -> Fallible {
        // The end of a file does not count as a failed attempt, because the next file may be large.
        if !self.backoff.is_due(vm.consumed()) || self.is_near_end_of_file(vm) {
            return Ok(());
        }
        let task = if vm.is_in_first_file() { Task::FirstFile } else { Task::Records };
        let candidate = self.rest_of_file(vm);
        self.attempt(candidate, task, vm)
    }

    fn between_files(&mut self, vm: &mut Vm) -> Fallible {
        let position = vm.consumed();
        let last_file_size = position - self.file_start;
        self.file_start = position;
        self.backoff.file_ended(position);
        // The next files are assumed to be like the last one, which saves asking the system for the size of each.
        if !self.backoff.is_due(position) || last_file_size > SMALL_FILE {
            return Ok(());
        }
        let candidate = self.next_small_files(vm, last_file_size);
        self.attempt(candidate, Task::Records, vm)?;
        self.file_start = vm.consumed();
        Ok(())
    }

    fn within_loop(&mut self, vm: &mut Vm, site: LoopSite) -> Fallible<bool> {
        if !self.sizing.is_forced() && !self.loop_timer.is_due(site.index, site.iterations, vm.loop_len()) {
            return Ok(false);
        }
        let Some(program) = self.programs.get(Task::Loop(site.index), vm.program()) else { return Ok(false) };
        let chunk_len = self.sizing.chunk_size().div_ceil(BYTES_PER_KEY);
        let mut keys = vec![vm.loop_key(site)];
        let mut merged_chunks = 0;
        loop {
            vm.take_loop_keys(KEY_CHUNKS_PER_POOL * chunk_len, &mut keys);
            let candidate = Candidate {
                source: ChunkSource::Keys(FrozenList::new(&keys), chunk_len),
                splitter: ChunkSplitter::LINES,
                bytes: (keys.len() * BYTES_PER_KEY) as u64,
            };
            let outcome = match self.prepare_pool(&candidate, &program, vm) {
                Some(prepared) => Some(self.run_pool(&candidate, prepared, vm)?),
                None => None,
            };
            let chunks = outcome.as_ref().map_or(0, |(_, merged)| merged.chunks);
            merged_chunks += chunks;
            keys.drain(..keys.len().min(chunks * chunk_len));
            if !matches!(outcome, Some((PoolExit::Finished, _))) {
                break;
            }
        }
        // If no chunk was merged, the VM goes on with the current iteration, so its key must not be returned.
        vm.return_loop_keys(keys.into_iter().skip(usize::from(merged_chunks == 0)));
        self.loop_timer.pool_stopped(site.index, merged_chunks as u64 >= BREAK_EVEN_CHUNKS);
        Ok(merged_chunks > 0)
    }
}

impl Coordinator {
    /// Whether too little of the current file is left for a pool.
    fn is_near_end_of_file(&self, vm: &mut Vm) -> bool {
        let Some(rows) = vm.current_file() else { return true };
        if rows.input.reader.is_finished() {
            return true;
        }
        let Some(file) = rows.input.plain_file() else { return false };
        !self.sizing.is_worth_a_pool(file.length.saturating_sub(file.offset))
    }

    /// The unread part of the current file. `None` if it cannot be divided into chunks.
    fn rest_of_file(&self, vm: &mut Vm) -> Option<Candidate<'static>> {
        let splitter = vm.chunk_splitter()?;
        let consumed = vm.consumed();
        let rows = vm.current_file()?;
        let Some(file) = rows.input.plain_file() else {
            let bytes = estimate_stream_bytes(consumed, rows.input.stored_len());
            return Some(Candidate { source: ChunkSource::Stream, splitter, bytes });
        };
        let bytes = file.length.saturating_sub(file.offset);
        let chunks = FileChunks::of(rows, splitter, self.sizing.chunk_size())?;
        Some(Candidate { source: ChunkSource::LargeFile(chunks), splitter, bytes })
    }

    /// The file arguments that workers could open next, each taken to have `file_size` bytes. `None` if there are none.
    fn next_small_files(&mut self, vm: &Vm, file_size: u64) -> Option<Candidate<'static>> {
        let (files, splitter) = vm.upcoming_files()?;
        let bytes = file_size * files.len() as u64;
        if !self.sizing.is_worth_a_pool(bytes) {
            return None;
        }
        let usage = &self.programs.get(Task::Records, vm.program())?.program.plan.usage;
        // The main VM must run a file's first record if the rules rely on it, and an output may be one of the files.
        if usage.needs_first_records || usage.redirects_output {
            return None;
        }
        Some(Candidate { source: ChunkSource::SmallFiles(files), splitter, bytes })
    }

    /// Runs a pool over the candidate if one can start, and tells the back-off how the attempt went.
    fn attempt(&mut self, candidate: Option<Candidate>, task: Task, vm: &mut Vm) -> Fallible {
        let position = vm.consumed();
        let candidate = candidate.filter(|candidate| self.sizing.is_worth_a_pool(candidate.bytes));
        // The analysis must not count as time that the main VM has spent on records.
        let start = self.backoff.sample(position);
        let program = candidate.as_ref().and_then(|_| self.programs.get(task, vm.program()));
        let prepared = candidate
            .as_ref()
            .zip(program.as_ref())
            .and_then(|(candidate, program)| self.prepare_pool(candidate, program, vm));
        let (Some(candidate), Some(prepared)) = (&candidate, prepared) else {
            self.backoff.pool_refused(position);
            return Ok(());
        };
        self.backoff.pool_started(start);
        let (exit, merged) = self.run_pool(candidate, prepared, vm)?;
        self.backoff.pool_stopped(exit, merged.bytes, vm.consumed());
        Ok(())
    }

    /// Sizes a pool and takes its snapshot.
    /// `None` if fewer than two threads are worthwhile, or if workers cannot start from the VM's present state.
    fn prepare_pool<'p, 'a: 'p>(
        &self,
        candidate: &Candidate,
        CachedProgram { program, code_cache }: &'p CachedProgram,
        vm: &mut Vm<'a>,
    ) -> Option<(PoolConfig<'p>, Snapshot)> {
        let &Candidate { ref source, splitter, bytes } = candidate;
        // This test comes first because the others need system calls.
        if !self.sizing.is_worth_a_pool(bytes) {
            return None;
        }
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let memory_limit = MemoryLimit::of_process();
        let machine = Machine { cores, spare_threads: memory_limit.map(MemoryLimit::spare_threads) };
        let threads = self.sizing.threads(Workload { bytes, is_stream: source.is_stream() }, machine);
        if threads < MIN_THREADS {
            return None;
        }
        let copy_budget = self.sizing.copy_budget(bytes);
        let snapshot = vm.snapshot(&program.plan, splitter, copy_budget)?;
        let threads = threads.min(affordable_copies(copy_budget, snapshot.element_count()));
        let (settings, is_forced) = (vm.settings(), self.sizing.is_forced());
        Some((PoolConfig { program, code_cache, settings, threads, is_forced, memory_limit }, snapshot))
    }

    /// Runs a pool until it stops, and leaves the main VM in the state after the last chunk that was merged.
    fn run_pool(
        &self,
        Candidate { source, splitter, .. }: &Candidate,
        (config, snapshot): (PoolConfig, Snapshot),
        vm: &mut Vm,
    ) -> Fallible<(PoolExit, Merged)> {
        let plan = &config.program.plan;
        let lookup_tables = vm.lookup_tables(plan);
        let pool = WorkerPool::new(config, snapshot, SharedTables::new(&lookup_tables), source);
        let mut merger = Merger::new(&plan.usage, config.threads);
        let mut stream = match vm.current_file() {
            Some(rows) if source.is_stream() => {
                Some(StreamChunks::new(&mut rows.input, *splitter, self.sizing.chunk_size()))
            }
            _ => None,
        };
        let (exit, merged) = pool.run(vm, &mut merger, stream.as_mut(), &self.backoff)?;
        drop(pool);
        vm.finish_merging(merger, plan, &merged.elements)?;
        resume_main_vm(vm, source, stream.as_ref(), &merged)?;
        Ok((exit, merged))
    }
}

/// Moves the main VM's input to the first record that was not merged.
fn resume_main_vm(vm: &mut Vm, source: &ChunkSource, stream: Option<&StreamChunks>, merged: &Merged) -> Fallible {
    let Some(rows) = vm.current_file() else { return Ok(()) };
    let lines = rows.input.reader.lines_before_unread().map(|lines| lines + merged.lines);
    let moved = match (source, stream) {
        (ChunkSource::LargeFile(chunks), _) => rows.input.seek(chunks.start() + merged.bytes),
        // A stream cannot seek, so the text that was read but not merged goes back into the input's buffer.
        (ChunkSource::Stream, Some(stream)) => rows.input.return_read_ahead(merged.bytes, stream.unmerged()),
        // Merging a whole file has already advanced the position in ARGV.
        (ChunkSource::SmallFiles(_), _) | (ChunkSource::Stream, None) => Ok(()),
        (ChunkSource::Keys(..), _) => return Ok(()),
    };
    rows.input.reader.set_lines_before(lines);
    moved.or_else(|error| vm.cannot_resume(&error))
}
