//! The VM's interface to parallel execution.
//!
//! The methods of [`Vm`] here are for the main VM: they describe its input, take a snapshot of its state, and merge the
//! result of a chunk. A [`Worker`] is a private VM that starts from such a snapshot and runs one chunk at a time. The
//! `parallel` folder owns the threads, and reaches the runtime only through this file.

use super::machine::{ParallelHook, Vm};
use crate::bytecode::{ParallelPlan, Program, Special};
use crate::config::Settings;
use crate::input::{Chunk, ChunkSplitter, FileArgument, RowReader};
use crate::io::Host;
use crate::jit::CodeCache;
use crate::runtime::{self, ChunkResult, ChunkTracker, Fallible, Merger, PartitionId, SharedTables, Snapshot};
use crate::value::Value;
use std::sync::atomic::AtomicUsize;

impl<'a> Vm<'a> {
    /// Installs the hook that the main loop calls between records, to offer its input to other threads.
    pub fn set_parallel_hook(&mut self, hook: Box<dyn ParallelHook>) {
        self.parallel_hook = Some(hook);
    }

    /// A handle on this VM's JIT code, so that workers reuse it and add to it.
    pub fn code_cache(&self) -> CodeCache {
        self.jit.code_cache().clone()
    }

    /// The file that the main loop is reading.
    pub fn current_file(&mut self) -> Option<&mut RowReader<'a>> {
        self.runtime.core.streams.main()
    }

    /// How many bytes of records the main loop has consumed, across all files.
    pub fn consumed(&self) -> u64 {
        self.runtime.core.streams.consumed()
    }

    /// Whether NR equals FNR.
    pub fn is_in_first_file(&self) -> bool {
        let variables = &self.runtime.core.variables;
        variables.special(Special::Nr).identity() == variables.special(Special::Fnr).identity()
    }

    /// How to split the rest of the current file into chunks. `None` if workers cannot read it.
    pub fn chunk_splitter(&mut self) -> Option<ChunkSplitter> {
        runtime::chunk_splitter(&mut self.runtime.core)
    }

    /// Between two files: the next file arguments that workers could open themselves, and how their records end.
    pub fn upcoming_files(&self, plan: &ParallelPlan) -> Option<(Vec<FileArgument>, ChunkSplitter)> {
        runtime::upcoming_files(&self.runtime, &plan.usage)
    }

    /// The error that ends the run if the current file cannot be moved to where the workers stopped.
    pub fn cannot_resume(&self, error: &std::io::Error) -> Fallible {
        Err(self.runtime.core.streams.main_read_error(error))
    }

    /// Copies the state that workers start from. `None` if they could not reproduce this VM's behaviour from its
    /// present state, or if the copy would exceed `budget` array elements.
    pub fn snapshot(&mut self, plan: &ParallelPlan, splitter: ChunkSplitter, budget: usize) -> Option<Snapshot> {
        if !Merger::can_merge_into(&plan.usage, &self.runtime.core.variables, &self.runtime.core.convert) {
            return None;
        }
        Snapshot::of(&mut self.runtime, &plan.usage, splitter, budget)
    }

    /// The variables from which [`SharedTables`] are made.
    pub fn lookup_tables(&self, plan: &ParallelPlan) -> Vec<Value> {
        plan.usage.shared_tables.iter().map(|&slot| self.runtime.core.variables.get(slot).clone()).collect()
    }

    /// Applies what the merger has held back until its pool and the shared tables are gone.
    pub fn finish_merging(&mut self, merger: Merger) -> Fallible {
        merger.finish(&mut self.runtime.core.variables)
    }

    /// Applies a chunk's effects to this VM. `file` is given if the chunk is a whole file. Returns false, with nothing
    /// printed or assigned, if this VM must run the chunk itself.
    pub fn merge(&mut self, merger: &mut Merger, result: &ChunkResult, file: Option<&FileArgument>) -> Fallible<bool> {
        runtime::merge(&mut self.runtime, merger, result, file)
    }

    /// Writes a chunk's standard output without merging its other effects, for when memory has run out.
    pub fn print_merged(&mut self, output: &[u8]) -> Fallible {
        // A stage that holds rows would need memory for these, and the run ends before it could write any.
        if self.runtime.core.streams.stdout().stage.as_ref().is_some_and(|stage| stage.holds_rows()) {
            return Ok(());
        }
        self.runtime.core.io().write_merged(output)
    }

    /// Tells `--progress` how far the current file has been read.
    pub fn show_progress(&mut self, position: impl FnOnce(&RowReader) -> u64) {
        self.runtime.core.streams.show_progress(position);
    }
}

/// A VM that runs the worker routine of the main rules over one chunk at a time.
pub struct Worker<'a> {
    vm: Vm<'a>,
    plan: &'a ParallelPlan,
    tracker: ChunkTracker<'a>,
    /// The number of records in the chunks that this worker has run.
    records_run: usize,
}

impl<'a> Worker<'a> {
    /// The worker abandons a chunk whose number is `first_cancelled` or more.
    pub fn new(
        program: &'a Program,
        settings: &'a Settings,
        plan: &'a ParallelPlan,
        (snapshot, tables): (&'a Snapshot, &'a SharedTables<'a>),
        partition: PartitionId,
        first_cancelled: &'a AtomicUsize,
        code_cache: &CodeCache,
    ) -> Worker<'a> {
        let mut vm = Vm::new(program, settings, Host::silent());
        vm.jit.share(code_cache);
        let tracker = ChunkTracker::new(&mut vm.runtime, &plan.usage, snapshot, tables, partition, first_cancelled);
        Worker { vm, plan, tracker, records_run: 0 }
    }

    /// Runs a chunk, printing into `output_buffer`. `None` is a bailout: the main VM must run the chunk, and this
    /// worker must not run another. Any error is a bailout too, because the main VM will meet it and report it.
    ///
    /// `count_records` is called only if NR must be known. It takes the number of records in this chunk, and returns
    /// the number in all earlier chunks, or `None` if the chunk is cancelled.
    pub fn run(
        &mut self,
        chunk: Chunk,
        number: usize,
        output_buffer: Vec<u8>,
        count_records: impl FnOnce(usize) -> Option<usize>,
    ) -> Option<ChunkResult> {
        let file = match chunk {
            Chunk::Part(part) => {
                part.load(self.vm.current_file()?)?;
                None
            }
            Chunk::WholeFile(argument) => Some(runtime::open_whole_file(&mut self.vm.runtime, argument).ok()?),
        };
        let rows = self.vm.current_file()?;
        let len = rows.input.reader.offset_of(rows.input.reader.bytes().len());
        let lines = rows.count_line_ends();

        // A partition runs every chunk, so its own count gives NR. If the rules do not read NR, any count will do.
        let usage = &self.plan.usage;
        let needs_shared_count = usage.reads_record_numbers && usage.partitioned.is_empty();
        let announced_records = needs_shared_count.then(|| rows.count_buffered_rows());
        let records_before = match announced_records {
            Some(records) => count_records(records)?,
            None => self.records_run,
        };

        self.tracker.begin(&mut self.vm.runtime, number, records_before, output_buffer).ok()?;
        if let (Chunk::WholeFile(argument), Some(file)) = (chunk, &file) {
            runtime::enter_whole_file(&mut self.vm.runtime, argument, file).ok()?;
        }
        crate::regex::with_interrupt_flag(self.vm.settings().interrupt.as_ref(), || self.vm.run_main(self.plan.main))
            .ok()?;

        let mut result = self.tracker.take_result(&mut self.vm.runtime)?;
        self.records_run += result.records;
        // Later chunks computed NR from the announced count. If it was wrong, bailing out cancels them.
        if announced_records.is_some_and(|announced| announced != result.records) {
            return None;
        }
        result.file = file;
        result.len = len;
        result.lines = lines;
        Some(result)
    }

    /// Takes what the current chunk has printed so far. It does not allocate.
    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.vm.runtime.core.streams.stdout().buffer)
    }
}
