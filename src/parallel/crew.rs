//! The threads that work on one file.

use super::schedule::{Schedule, Task};
use crate::bytecode::{Plan, Program};
use crate::input::Chunks;
use crate::io::sys::Core;
use crate::io::{rescue, stack};
use crate::runtime::{Fallible, Merger, Report, Settings, Snapshot};
use crate::vm::{Vm, Worker};

pub struct Crew<'a> {
    program: &'a Program,
    settings: &'a Settings,
    plan: &'a Plan,
    snapshot: Snapshot,
    chunks: Chunks,
    threads: usize,
    schedule: Schedule,
}

impl<'a> Crew<'a> {
    pub fn new(
        program: &'a Program,
        settings: &'a Settings,
        plan: &'a Plan,
        snapshot: Snapshot,
        chunks: Chunks,
        threads: usize,
    ) -> Crew<'a> {
        let schedule = Schedule::new(chunks.count(), threads);
        Crew { program, settings, plan, snapshot, chunks, threads, schedule }
    }

    /// Returns the offset of the first record that is left for the main VM.
    pub fn run(&self, vm: &mut Vm) -> Fallible<u64> {
        let core = Core::current();
        std::thread::scope(|scope| {
            let start = |number: usize| {
                let help = move || {
                    core.leave();
                    self.help(number);
                };
                std::thread::Builder::new().stack_size(stack::SIZE).spawn_scoped(scope, help)
            };
            // If the system has no thread to spare, the others do its share.
            let helpers = (1..self.threads).filter_map(|number| start(number).ok()).count();
            std::thread::yield_now();
            let offset = rescue::guarded(vm, |vm| self.save_output(vm), |vm| self.lead(vm));
            self.schedule.stop_at(0);
            // A helper that has run out of memory never ends, so each must be seen off before they are joined.
            self.schedule.wait_for_helpers(helpers);
            if self.schedule.is_out_of_memory() {
                rescue::out_of_memory();
            }
            offset
        })
    }

    fn worker(&self) -> Worker<'_> {
        Worker::new(self.program, self.settings, self.plan, &self.snapshot, self.schedule.wanted())
    }

    /// The main thread's part: it merges, and runs chunks when there is nothing to merge.
    fn lead(&self, vm: &mut Vm) -> Fallible<u64> {
        let mut worker = self.worker();
        let mut merger = Merger::new(&self.plan.sharing, self.threads);
        let mut offset = self.chunks.start();
        while merger.is_paying() || self.settings.chunk_size.is_some() {
            match self.schedule.next_task() {
                Task::Run(chunk, buffer) => self.run_chunk(&mut worker, 0, chunk, buffer),
                Task::Merge(report) if vm.merge(&mut merger, &report)? => {
                    offset += report.len;
                    self.schedule.recycle(report.output);
                }
                Task::Merge(_) | Task::Done => break,
            }
        }
        Ok(offset)
    }

    /// The life of any other thread.
    fn help(&self, number: usize) {
        let save = |(): &mut ()| {
            self.schedule.note_out_of_memory();
            self.schedule.leave();
            rescue::leave_to_main_thread()
        };
        rescue::guarded(&mut (), save, |()| {
            let mut worker = self.worker();
            while let Some((chunk, buffer)) = self.schedule.claim() {
                self.run_chunk(&mut worker, number, chunk, buffer);
            }
        });
        self.schedule.leave();
    }

    fn run_chunk(&self, worker: &mut Worker, number: usize, chunk: usize, buffer: Vec<u8>) {
        let schedule = &self.schedule;
        let save = |worker: &mut Worker| {
            schedule.note_out_of_memory();
            schedule.finish(chunk, Report::of_output(worker.take_output()));
            schedule.stop_at(chunk + 1);
        };
        let run =
            |worker: &mut Worker| worker.run(&self.chunks, chunk, buffer, |records| schedule.count(chunk, records));
        match rescue::guarded(worker, save, run) {
            Some(mut report) => {
                report.worker = number;
                schedule.finish(chunk, report);
            }
            None => schedule.stop_at(chunk),
        }
    }

    /// When the main thread runs out of memory: writes what the chunks before that point print.
    fn save_output(&self, vm: &mut Vm) {
        self.schedule.note_out_of_memory();
        while let Task::Merge(report) = self.schedule.next_task() {
            _ = vm.print_merged(&report.output);
        }
    }
}
