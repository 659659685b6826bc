//! The methods through which `parallel` shares out a VM's work.

use super::machine::{Accelerator, Vm};
use crate::bytecode::{Plan, Program};
use crate::input::{Chunk, Cutter, Operand, Rows};
use crate::io::Host;
use crate::jit::Library;
use crate::runtime::{Fallible, Merger, Report, Settings, Share, Snapshot, Watch};
use std::sync::atomic::AtomicUsize;

impl<'a> Vm<'a> {
    pub fn set_accelerator(&mut self, accelerator: Box<dyn Accelerator>) {
        self.accelerator = Some(accelerator);
    }

    /// The native code that workers share with this VM.
    pub fn library(&self) -> Library {
        self.tier.library().clone()
    }

    /// The operand that is being read.
    pub fn current_file(&mut self) -> Option<&mut Rows<'a>> {
        self.runtime.streams.main()
    }

    /// How many bytes of records have been run, in all the operands.
    pub fn consumed(&self) -> u64 {
        self.runtime.streams.consumed()
    }

    /// How to cut up the rest of the current operand, if workers can read it.
    pub fn cutter(&mut self) -> Option<Cutter> {
        self.runtime.cutter()
    }

    /// Between two files: those that workers could take next.
    pub fn coming_files(&self, plan: &Plan) -> Option<(Vec<Operand>, Cutter)> {
        self.runtime.coming_files(&plan.sharing)
    }

    /// Ends the run because the current operand cannot be read on from where workers left it.
    pub fn cannot_resume(&self, error: &std::io::Error) -> Fallible {
        self.runtime.cannot_read(error)
    }

    /// `None` if workers could not stand in for this VM as it is, or would need over `budget` array elements.
    pub fn snapshot(&mut self, plan: &Plan, cutter: Cutter, budget: usize) -> Option<Snapshot> {
        if !Merger::accepts(&plan.sharing, &self.runtime.variables, &self.runtime.convert) {
            return None;
        }
        Snapshot::of(&mut self.runtime, &plan.sharing, cutter, budget)
    }

    /// Takes on what a chunk did, which may have been a whole file. Returns whether it could.
    pub fn merge(&mut self, merger: &mut Merger, report: &Report, file: Option<&Operand>) -> Fallible<bool> {
        self.runtime.merge(merger, report, file)
    }

    pub fn print_merged(&mut self, output: &[u8]) -> Fallible {
        self.runtime.io().write_merged(output)
    }

    /// Tells `--progress` how far the current operand has been read.
    pub fn show_progress(&mut self, position: impl FnOnce(&Rows) -> u64) {
        self.runtime.streams.show_progress(position);
    }
}

/// A VM that runs the main rules over one chunk at a time.
pub struct Worker<'a> {
    vm: Vm<'a>,
    plan: &'a Plan,
    watch: Watch<'a>,
    /// The records of its chunks so far. A lane sees every chunk, and so knows how many come before the next.
    records: usize,
}

impl<'a> Worker<'a> {
    /// `wanted` is the first chunk that is no longer wanted.
    pub fn new(
        program: &'a Program,
        settings: &'a Settings,
        plan: &'a Plan,
        snapshot: &'a Snapshot,
        share: Share,
        wanted: &'a AtomicUsize,
        library: &Library,
    ) -> Worker<'a> {
        let mut vm = Vm::new(program, settings, Host::silent());
        vm.tier.share(library);
        let watch = Watch::new(&mut vm.runtime, &plan.sharing, snapshot, share, wanted);
        Worker { vm, plan, watch, records: 0 }
    }

    /// `records_before` is given the number of the chunk's records, and says how many come before them.
    /// `None` if the chunk must be run by the main VM instead.
    pub fn run(
        &mut self,
        chunk: Chunk,
        number: usize,
        buffer: Vec<u8>,
        records_before: impl FnOnce(usize) -> Option<usize>,
    ) -> Option<Report> {
        let sharing = &self.plan.sharing;
        let file = match chunk {
            Chunk::Part(part) => {
                part.load(self.vm.current_file()?)?;
                None
            }
            Chunk::Whole(operand) => Some(self.vm.runtime.open_whole_file(operand).ok()?),
        };
        let rows = self.vm.current_file()?;
        let len = rows.input.reader.offset_of(rows.input.reader.bytes().len());
        let lines = rows.count_line_ends();
        let expected = (sharing.reads_record_numbers && sharing.owned.is_empty()).then(|| rows.count_ahead());
        let before = expected.map_or(Some(self.records), records_before)?;
        self.watch.begin(&mut self.vm.runtime, number, before, buffer).ok()?;
        if let (Chunk::Whole(operand), Some(file)) = (chunk, &file) {
            self.vm.runtime.enter_whole_file(operand, file).ok()?;
        }
        crate::regex::watching(self.vm.settings().interrupt.as_ref(), || self.vm.run_main(self.plan.main)).ok()?;
        let mut report = self.watch.report(&mut self.vm.runtime)?;
        self.records += report.records;
        report.file = file;
        report.len = len;
        report.lines = lines;
        expected.is_none_or(|expected| expected == report.records).then_some(report)
    }

    /// What the current chunk has printed so far.
    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.vm.runtime.streams.stdout().buffer)
    }
}
