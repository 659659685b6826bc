//! The VM's interface to parallel execution.
//!
//! The methods of [`Vm`] here are for the main VM: they describe its input, take a snapshot of its state, and merge the
//! result of a chunk. A [`Worker`] is a private VM that starts from such a snapshot and runs one chunk at a time. The
//! `parallel` folder owns the threads, and reaches the runtime only through this file.

use super::machine::{LoopSite, ParallelHook, Vm};
use crate::bytecode::{ParallelPlan, Special, WorkerProgram};
use crate::config::Settings;
use crate::input::{Chunk, ChunkSplitter, FileArgument, RowReader};
use crate::io::Host;
use crate::jit::CodeCache;
use crate::runtime::{
    self, ChunkResult, ChunkTracker, Fallible, Merger, OwnedElements, Partitioning, RoutedRecords, SharedTables,
    Snapshot,
};
use crate::value::{FrozenCopies, Value};
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

impl<'a> Vm<'a> {
    /// Installs the hook that the main loop calls between records, to offer its input to other threads.
    pub fn set_parallel_hook(&mut self, hook: Box<dyn ParallelHook>) {
        self.parallel_hook = Some(hook);
    }

    /// The file that the main loop is reading.
    pub fn current_file(&mut self) -> Option<&mut RowReader<'a>> {
        self.runtime.core.streams.main()
    }

    /// How many bytes of records the main loop has consumed, across all files.
    pub fn consumed(&self) -> u64 {
        self.runtime.core.streams.consumed()
    }

    /// Whether NR equals FNR, which is how a join tests for its first file.
    pub fn is_in_first_file(&self) -> bool {
        let variables = &self.runtime.core.variables;
        variables.special(Special::Nr).identity() == variables.special(Special::Fnr).identity()
    }

    /// How to split the rest of the current file into chunks. `None` if workers cannot read it.
    pub fn chunk_splitter(&mut self) -> Option<ChunkSplitter> {
        runtime::chunk_splitter(&mut self.runtime.core)
    }

    /// Between two files: the next file arguments that workers could open themselves, and how their records end.
    pub fn upcoming_files(&self) -> Option<(Vec<FileArgument>, ChunkSplitter)> {
        runtime::upcoming_files(&self.runtime)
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

    /// Stores the partitioned arrays and the missing keys of lookup tables. The pool must have stopped.
    pub fn finish_merging(&mut self, merger: Merger, plan: &ParallelPlan, elements: &[OwnedElements]) -> Fallible {
        let core = &mut self.runtime.core;
        runtime::store_elements(elements, &plan.usage.partitioned, &mut core.variables, &core.convert)?;
        merger.finish(&mut core.variables)
    }

    /// How many keys the innermost `for (k in a)` began with.
    pub fn loop_len(&self) -> usize {
        self.runtime.loops.innermost_len()
    }

    /// The key of the iteration that is about to start.
    pub fn loop_key(&self, site: LoopSite) -> Value {
        self.runtime.core.variables.get(site.variable).clone()
    }

    /// Moves the loop's next keys to `keys`, until that has `most`.
    pub fn take_loop_keys(&mut self, most: usize, keys: &mut Vec<Value>) {
        self.runtime.loops.take_keys(most, keys);
    }

    /// Returns to the loop the keys that workers have not run.
    pub fn return_loop_keys(&mut self, keys: impl DoubleEndedIterator<Item = Value>) {
        self.runtime.loops.return_keys(keys);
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

/// What all the workers of a pool start from.
#[derive(Clone, Copy)]
pub struct WorkerContext<'a> {
    pub program: &'a WorkerProgram,
    /// The JIT code of that program, which the workers share and add to.
    pub code_cache: &'a CodeCache,
    pub settings: &'a Settings,
    pub snapshot: &'a Snapshot,
    pub tables: &'a SharedTables<'a>,
    /// Set if arrays are partitioned by key.
    pub partitioning: Option<Partitioning>,
    /// A worker abandons a chunk whose number is this or more.
    pub first_cancelled: &'a AtomicUsize,
}

/// A VM that runs a worker routine over one chunk at a time.
///
/// Each method that runs a chunk prints into the `output` buffer. `None` is a bailout: the main VM must run the chunk.
/// Any error is a bailout too, because the main VM will meet it and report it.
pub struct Worker<'a> {
    vm: Vm<'a>,
    plan: &'a ParallelPlan,
    tracker: ChunkTracker<'a>,
}

impl<'a> Worker<'a> {
    pub fn new(context: WorkerContext<'a>) -> Worker<'a> {
        let WorkerContext { program, code_cache, settings, snapshot, tables, partitioning, first_cancelled } = context;
        let WorkerProgram { program, plan } = program;
        let mut vm = Vm::new(program, settings, Host::silent());
        vm.jit.share(code_cache);
        let tracker = ChunkTracker::new(&mut vm.runtime, &plan.usage, snapshot, tables, partitioning, first_cancelled);
        Worker { vm, plan, tracker }
    }

    /// Runs a chunk of records. If arrays are partitioned by key, it also returns a batch for each partition.
    ///
    /// `count_records` is called only if NR must be known. It takes the number of records in this chunk, and returns
    /// the number in all earlier chunks, or `None` if the chunk is cancelled.
    pub fn run_records(
        &mut self,
        chunk: Chunk,
        number: usize,
        output: Vec<u8>,
        count_records: impl FnOnce(usize) -> Option<usize>,
    ) -> Option<(ChunkResult, Vec<RoutedRecords>)> {
        let file = match chunk {
            Chunk::Part(part) => {
                part.load(self.vm.current_file()?)?;
                None
            }
            Chunk::WholeFile(argument) => {
                Some(Arc::new(runtime::open_whole_file(&mut self.vm.runtime, argument).ok()?))
            }
        };
        let rows = self.vm.current_file()?;
        let len = rows.input.reader.offset_of(rows.input.reader.bytes().len());
        let lines = rows.count_line_ends();

        // If the rules do not read NR, any count will do.
        let announced_records = self.plan.usage.reads_record_numbers.then(|| rows.count_buffered_rows());
        let records_before = announced_records.map_or(Some(0), count_records)?;

        self.tracker.begin(&mut self.vm.runtime, (number, records_before), output);
        if let (Chunk::WholeFile(argument), Some(file)) = (chunk, &file) {
            runtime::enter_whole_file(&mut self.vm.runtime, argument, file).ok()?;
        }
        let mut result = self.run()?;
        // Later chunks computed NR from the announced count. If it was wrong, bailing out cancels them.
        if announced_records.is_some_and(|announced| announced != result.records) {
            return None;
        }
        let mut batches = self.tracker.take_batches(&mut self.vm.runtime);
        for batch in &mut batches {
            batch.records_before = records_before;
            batch.file.clone_from(&file);
        }
        (result.file, result.len, result.lines) = (file, len, lines);
        Some((result, batches))
    }

    /// Runs the records that have been routed to this worker from one chunk. `argument` is given if that is a whole
    /// file.
    pub fn run_batch(
        &mut self,
        batch: RoutedRecords,
        number: usize,
        argument: Option<&FileArgument>,
        output: Vec<u8>,
    ) -> Option<ChunkResult> {
        self.tracker.begin(&mut self.vm.runtime, (number, batch.records_before), output);
        if let (Some(argument), Some(file)) = (argument, &batch.file) {
            runtime::enter_whole_file(&mut self.vm.runtime, argument, file).ok()?;
        }
        runtime::load_batch(&mut self.vm.runtime, batch)?;
        self.run()
    }

    /// Runs the body of a `for (k in a)` for some of its keys.
    pub fn run_keys(&mut self, keys: FrozenCopies<'a>, number: usize, output: Vec<u8>) -> Option<ChunkResult> {
        self.tracker.begin(&mut self.vm.runtime, (number, 0), output);
        self.tracker.set_loop_keys(&mut self.vm.runtime, keys);
        self.run()
    }

    fn run(&mut self) -> Option<ChunkResult> {
        let interrupt = self.vm.settings().interrupt.as_ref();
        crate::regex::with_interrupt_flag(interrupt, || self.vm.run_main(self.plan.main)).ok()?;
        self.tracker.take_result(&mut self.vm.runtime)
    }

    /// Ends the worker. Returns its part of the partitioned arrays, rolled back to the first `merged` chunks.
    pub fn finish(mut self, merged: usize) -> OwnedElements {
        self.tracker.take_elements(&mut self.vm.runtime, merged)
    }

    /// Takes what the current chunk has printed so far. It does not allocate.
    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.vm.runtime.core.streams.stdout().buffer)
    }
}
