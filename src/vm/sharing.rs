//! The methods through which `parallel` shares out a VM's work.

use super::machine::{Accelerator, Vm};
use crate::bytecode::{Plan, Program};
use crate::input::{Chunks, Rows};
use crate::io::Host;
use crate::runtime::{Fallible, Merger, Report, Settings, Snapshot, Watch};
use std::sync::atomic::AtomicUsize;

impl<'a> Vm<'a> {
    /// Has each file offered to `accelerator`, once its first record has been run.
    pub fn set_accelerator(&mut self, accelerator: Accelerator) {
        self.accelerator = Some(accelerator);
    }

    /// The operand that is being read.
    pub fn current_file(&mut self) -> Option<&mut Rows<'a>> {
        self.runtime.streams.main()
    }

    /// Goes on reading the current operand from the record at `offset`.
    pub fn resume_at(&mut self, offset: u64) -> Fallible {
        let resumed = self.current_file().map_or(Ok(()), |rows| rows.input.seek(offset));
        resumed.or_else(|error| self.runtime.cannot_read(&error))
    }

    /// `None` if workers could not stand in for this VM as it is, or would need over `budget` array elements.
    pub fn snapshot(&self, plan: &Plan, budget: usize) -> Option<Snapshot> {
        let can_merge = Merger::accepts(&plan.sharing, &self.runtime.variables, &self.runtime.convert);
        can_merge.then(|| Snapshot::of(&self.runtime, &plan.sharing, budget))?
    }

    /// Takes on what a chunk did. Returns whether it could; if not, nothing has changed.
    pub fn merge(&mut self, merger: &mut Merger, report: &Report) -> Fallible<bool> {
        if !merger.fits(report, &self.runtime.variables) {
            return Ok(false);
        }
        // The output comes first, so that it is kept if memory runs out below.
        self.print_merged(&report.output)?;
        merger.apply(report, &mut self.runtime.variables, &self.runtime.convert);
        Ok(true)
    }

    pub fn print_merged(&mut self, output: &[u8]) -> Fallible {
        self.runtime.io().write_merged(output)
    }
}

/// A VM that runs the main rules over one chunk at a time.
pub struct Worker<'a> {
    vm: Vm<'a>,
    plan: &'a Plan,
    watch: Watch<'a>,
}

impl<'a> Worker<'a> {
    /// `wanted` is the first chunk that is no longer wanted.
    pub fn new(
        program: &'a Program,
        settings: &'a Settings,
        plan: &'a Plan,
        snapshot: &'a Snapshot,
        wanted: &'a AtomicUsize,
    ) -> Worker<'a> {
        let mut vm = Vm::new(program, settings, Host::silent());
        let watch = Watch::new(&mut vm.runtime, &plan.sharing, snapshot, wanted);
        Worker { vm, plan, watch }
    }

    /// `records_before` is given the number of the chunk's records, and says how many come before them.
    /// `None` if the chunk must be run by the main VM instead.
    pub fn run(
        &mut self,
        chunks: &Chunks,
        chunk: usize,
        buffer: Vec<u8>,
        records_before: impl FnOnce(usize) -> Option<usize>,
    ) -> Option<Report> {
        let rows = self.vm.current_file()?;
        chunks.read(chunk, rows).ok()?;
        let records = rows.input.reader.known();
        let len = rows.input.reader.unread().len() as u64;
        let before = if self.plan.sharing.reads_record_numbers { records_before(records)? } else { 0 };
        self.watch.begin(&mut self.vm.runtime, chunk, before, buffer);
        self.vm.run_main(self.plan.main).ok()?;
        let mut report = self.watch.report(&mut self.vm.runtime)?;
        report.records = records;
        report.len = len;
        Some(report)
    }

    /// What the current chunk has printed so far.
    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.vm.runtime.streams.stdout().buffer)
    }
}
