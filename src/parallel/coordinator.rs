//! Starts worker pools for the main VM, and resumes the main VM where each pool stops.
//!
//! The main VM calls the [`Coordinator`] at two points. Within a file, the candidate input is the rest of that file.
//! Between two files, it is the run of small files that follows. The coordinator consults [`Backoff`] on whether an
//! attempt is due and [`Sizing`] on the number of threads, and takes the snapshot from which the workers start.

use super::backoff::Backoff;
use super::chunk_source::ChunkSource;
use super::clock::SystemClock;
use super::pool::{Merged, PoolConfig, WorkerPool};
use super::sizing::{MIN_THREADS, Machine, Sizing, Workload, affordable_copies, estimate_stream_bytes};
use crate::bytecode::ParallelPlan;
use crate::input::{ChunkSplitter, FileChunks, SMALL_FILE, StreamChunks};
use crate::runtime::{Fallible, Merger, SharedTables, Snapshot};
use crate::sys::memory::MemoryLimit;
use crate::vm::{ParallelHook, Vm};

/// Lets a VM use threads, if its program and settings allow.
pub fn enable(vm: &mut Vm) {
    let sizing = Sizing::new(vm.settings().jobs, vm.settings().chunk_size);
    if vm.program().plans().next().is_some() && sizing.allows_threads() {
        let backoff = Backoff::new(sizing.chunk_size(), SystemClock);
        vm.set_parallel_hook(Box::new(Coordinator { sizing, backoff, file_start: 0 }));
    }
}

struct Coordinator {
    sizing: Sizing,
    backoff: Backoff,
    /// How many bytes of input had been consumed when the current file began.
    file_start: u64,
}

/// Input that a pool could run.
struct Candidate {
    source: ChunkSource,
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
        let candidate = self.rest_of_file(vm);
        let program = vm.program();
        let first_file_plan = if vm.is_in_first_file() { program.first_file_plan.as_ref() } else { None };
        self.attempt(candidate, first_file_plan.or(program.plan.as_ref().ok()), vm)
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
        let candidate = next_small_files(vm, last_file_size);
        self.attempt(candidate, vm.program().plan.as_ref().ok(), vm)?;
        self.file_start = vm.consumed();
        Ok(())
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
    fn rest_of_file(&self, vm: &mut Vm) -> Option<Candidate> {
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

    /// Runs a pool over the candidate if one can start, and tells the back-off how the attempt went.
    fn attempt<'a>(
        &mut self,
        candidate: Option<Candidate>,
        plan: Option<&'a ParallelPlan>,
        vm: &mut Vm<'a>,
    ) -> Fallible {
        let position = vm.consumed();
        let prepared =
            candidate.as_ref().zip(plan).and_then(|(candidate, plan)| self.prepare_pool(candidate, plan, vm));
        let (Some(Candidate { source, splitter, .. }), Some((config, snapshot))) = (candidate, prepared) else {
            self.backoff.pool_refused(position);
            return Ok(());
        };
        self.backoff.pool_started(position);
        let lookup_tables = vm.lookup_tables(config.plan);
        let pool = WorkerPool::new(config, snapshot, SharedTables::new(&lookup_tables), source, vm.code_cache());
        let mut merger = Merger::new(&config.plan.usage, config.threads);
        let mut stream = match vm.current_file() {
            Some(rows) if pool.source().is_stream() => {
                Some(StreamChunks::new(&mut rows.input, splitter, self.sizing.chunk_size()))
            }
            _ => None,
        };
        let (exit, merged) = pool.run(vm, &mut merger, stream.as_mut(), &self.backoff)?;
        resume_main_vm(vm, pool.source(), stream.as_ref(), &merged)?;
        drop(pool);
        vm.finish_merging(merger)?;
        self.backoff.pool_stopped(exit, merged.bytes, vm.consumed());
        Ok(())
    }

    /// Sizes a pool and takes its snapshot.
    /// `None` if fewer than two threads are worthwhile, or if workers cannot start from the VM's present state.
    fn prepare_pool<'a>(
        &self,
        candidate: &Candidate,
        plan: &'a ParallelPlan,
        vm: &mut Vm<'a>,
    ) -> Option<(PoolConfig<'a>, Snapshot)> {
        let &Candidate { ref source, splitter, bytes } = candidate;
        // This test comes first because the others need system calls.
        if !self.sizing.is_worth_a_pool(bytes) {
            return None;
        }
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let memory_limit = MemoryLimit::of_process();
        let machine = Machine { cores, spare_threads: memory_limit.map(MemoryLimit::spare_threads) };
        let is_partitioned = !plan.usage.partitioned.is_empty();
        let threads = self.sizing.threads(Workload { bytes, is_stream: source.is_stream(), is_partitioned }, machine);
        if threads < MIN_THREADS {
            return None;
        }
        let copy_budget = self.sizing.copy_budget(bytes);
        let snapshot = vm.snapshot(plan, splitter, copy_budget)?;
        let threads = threads.min(affordable_copies(copy_budget, snapshot.element_count()));
        let config = PoolConfig {
            program: vm.program(),
            settings: vm.settings(),
            plan,
            threads,
            partitions: if is_partitioned { threads } else { 1 },
            is_forced: self.sizing.is_forced(),
            memory_limit,
        };
        Some((config, snapshot))
    }
}

/// The file arguments that workers could open next, each taken to have `file_size` bytes. `None` if there are none.
fn next_small_files(vm: &Vm, file_size: u64) -> Option<Candidate> {
    let plan = vm.program().plan.as_ref().ok()?;
    let (files, splitter) = vm.upcoming_files(plan)?;
    if files.is_empty() {
        return None;
    }
    let bytes = file_size * files.len() as u64;
    Some(Candidate { source: ChunkSource::SmallFiles(files), splitter, bytes })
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
    };
    rows.input.reader.set_lines_before(lines);
    moved.or_else(|error| vm.cannot_resume(&error))
}
