//! The threads that work on one stretch of input.

use super::backoff::{Outcome, Pacer};
use super::chunk_source::Source;
use super::queue::{Job, Schedule, Task};
use super::thread_times::{Activity, Stopwatch};
use crate::bytecode::{Plan, Program};
use crate::input::{Fed, Feed};
use crate::io::address_space::MemoryLimit;
use crate::io::sys::Core;
use crate::io::{rescue, stack};
use crate::jit::Library;
use crate::runtime::{Fallible, Merger, Report, Settings, Share, Snapshot};
use crate::vm::{Vm, Worker};
use std::time::{Duration, Instant};

/// If a stream takes longer than this to fill a chunk, its records go to the main VM as they come.
const PATIENCE: Duration = Duration::from_millis(20);
/// How many bytes a crew gets before its speed is judged.
const TRIAL: u64 = 1 << 20;

#[derive(Clone, Copy)]
pub struct Team<'a> {
    pub program: &'a Program,
    pub settings: &'a Settings,
    pub plan: &'a Plan,
    pub threads: usize,
    pub memory_limit: Option<MemoryLimit>,
}

pub struct Crew<'a> {
    team: Team<'a>,
    /// If keys are shared out, every thread runs every chunk. Otherwise this is 1.
    lanes: usize,
    snapshot: Snapshot,
    source: Source,
    library: Library,
    schedule: Schedule,
    stopwatch: Stopwatch,
}

/// What a crew has merged.
pub struct Done {
    pub outcome: Outcome,
    pub bytes: u64,
    pub lines: usize,
    chunks: usize,
    /// When the threads had all got going, and the bytes until then.
    warm: Option<(Instant, u64)>,
}

impl<'a> Crew<'a> {
    pub fn new(team: Team<'a>, snapshot: Snapshot, source: Source, library: Library) -> Crew<'a> {
        let lanes = if team.plan.sharing.owned.is_empty() { 1 } else { team.threads };
        let schedule = Schedule::new(source.count(), team.threads, lanes);
        Crew {
            team,
            lanes,
            snapshot,
            source,
            library,
            schedule,
            stopwatch: Stopwatch::new(team.settings.times_threads),
        }
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn run(&self, vm: &mut Vm, feed: Option<&mut Feed>, pacer: &Pacer) -> Fallible<Done> {
        let core = Core::current();
        let done = std::thread::scope(|scope| {
            let start = |number: usize| {
                let help = move || {
                    core.leave();
                    self.help(number);
                };
                std::thread::Builder::new().stack_size(stack::SIZE).spawn_scoped(scope, help)
            };
            // If the system has no thread to spare, the others do its share. No other can take a lane's.
            let helpers = (1..self.team.threads).filter_map(|number| start(number).ok()).count();
            if helpers + 1 < self.lanes {
                self.schedule.stop_at(0);
            }
            std::thread::yield_now();
            let done = rescue::guarded(vm, |vm| self.save_output(vm), |vm| self.lead(vm, feed, pacer));
            self.schedule.stop_at(0);
            // A helper that has run out of memory never ends, so each must be seen off before they are joined.
            self.stopwatch.time(Activity::Waiting, || self.schedule.wait_for_helpers(helpers));
            if self.schedule.is_out_of_memory() {
                rescue::out_of_memory();
            }
            done
        });
        self.stopwatch.report();
        done
    }

    fn lane(&self, thread: usize) -> usize {
        thread % self.lanes
    }

    fn worker(&self, thread: usize) -> Worker<'_> {
        let Team { program, settings, plan, .. } = self.team;
        let share = Share { lane: self.lane(thread), lanes: self.lanes };
        Worker::new(program, settings, plan, &self.snapshot, share, self.schedule.wanted(), &self.library)
    }

    /// The main thread's part: it feeds and merges, and runs chunks when there is nothing else to do.
    fn lead(&self, vm: &mut Vm, mut feed: Option<&mut Feed>, pacer: &Pacer) -> Fallible<Done> {
        let mut worker = self.worker(0);
        let mut merger = Merger::new(&self.team.plan.sharing, self.team.threads);
        let mut done = Done { outcome: Outcome::HandedBack, bytes: 0, lines: 0, chunks: 0, warm: None };
        let mut last_fed = Instant::now();
        loop {
            if let Some(feed) = feed.as_mut() {
                self.feed(vm, feed, &mut last_fed);
            }
            match self.stopwatch.time(Activity::Waiting, || self.schedule.next_task()) {
                Task::Run(job) => self.run_chunk(&mut worker, 0, job),
                Task::Feed => {}
                Task::Merge(reports) => {
                    if !self.merge(vm, &mut merger, Report::of_lanes(reports), &mut done)? {
                        return Ok(done);
                    }
                    feed.iter_mut().for_each(|feed| feed.retire());
                    let is_slower =
                        self.team.settings.chunk_size.is_none() && !(merger.is_paying() && done.is_paying(pacer));
                    if is_slower || self.team.memory_limit.is_some_and(MemoryLimit::is_half_used) {
                        return Ok(Done { outcome: Outcome::Unprofitable, ..done });
                    }
                }
                Task::Done if Some(done.chunks) == self.source.count() => {
                    return Ok(Done { outcome: Outcome::Finished, ..done });
                }
                Task::Done => return Ok(done),
            }
        }
    }

    /// Cuts as many chunks as there is room for. It waits for input only when there is nothing else to do.
    fn feed(&self, vm: &mut Vm, feed: &mut Feed, last_fed: &mut Instant) {
        let Some(rows) = vm.current_file() else { return self.schedule.end_input() };
        while let Some(in_flight) = self.schedule.wants_input() {
            let patience = if in_flight == 0 { Duration::from_millis(1) } else { Duration::ZERO };
            match feed.next(&mut rows.input, patience) {
                Fed::Chunk(text) => self.schedule.publish(text),
                Fed::NotYet if in_flight > 0 => break,
                Fed::NotYet if last_fed.elapsed() < PATIENCE => return,
                Fed::NotYet | Fed::Done => self.schedule.end_input(),
            }
        }
        *last_fed = Instant::now();
    }

    fn merge(&self, vm: &mut Vm, merger: &mut Merger, report: Report, done: &mut Done) -> Fallible<bool> {
        if !vm.merge(merger, &report, self.source.file(done.chunks))? {
            return Ok(false);
        }
        done.chunks += 1;
        done.bytes += report.len;
        done.lines += report.lines;
        if done.chunks == self.team.threads {
            done.warm = Some((Instant::now(), done.bytes));
        }
        vm.show_progress(|rows| match &self.source {
            Source::Stretch(stretch) => stretch.start() + done.bytes,
            _ if rows.input.is_regular_file() => rows.input.position(),
            _ => rows.input.reader.offset() + done.bytes,
        });
        self.schedule.recycle(report.output);
        Ok(true)
    }

    /// The life of any other thread.
    fn help(&self, number: usize) {
        let save = |(): &mut ()| {
            self.schedule.note_out_of_memory();
            self.schedule.stop_lanes();
            self.schedule.leave();
            rescue::leave_to_main_thread()
        };
        rescue::guarded(&mut (), save, |()| {
            let mut worker = self.worker(number);
            while let Some(job) = self.stopwatch.time(Activity::Waiting, || self.schedule.claim(self.lane(number))) {
                self.run_chunk(&mut worker, number, job);
            }
        });
        self.schedule.leave();
    }

    fn run_chunk(&self, worker: &mut Worker, thread: usize, Job { number, text, buffer }: Job) {
        let schedule = &self.schedule;
        let save = |worker: &mut Worker| {
            schedule.note_out_of_memory();
            if self.lanes == 1 {
                schedule.finish(number, Report::of_output(worker.take_output()));
            }
            schedule.stop_at(number + usize::from(self.lanes == 1));
        };
        let chunk = self.source.chunk(number, text.as_deref().map_or(&[], Vec::as_slice));
        let run = |worker: &mut Worker| worker.run(chunk, number, buffer, |records| schedule.count(number, records));
        let report = self.stopwatch.time(Activity::Chunks, || rescue::guarded(worker, save, run));
        drop(text);
        match report {
            Some(mut report) => {
                report.worker = thread;
                schedule.finish(number, report);
            }
            None => schedule.stop_at(number),
        }
    }

    /// When the main thread runs out of memory: writes what the chunks before that point print.
    fn save_output(&self, vm: &mut Vm) {
        self.schedule.note_out_of_memory();
        self.schedule.stop_lanes();
        while let Some(report) = self.schedule.next_to_save() {
            _ = vm.print_merged(&report.output);
        }
    }
}

impl Done {
    fn is_paying(&self, pacer: &Pacer) -> bool {
        let judged = self.warm.filter(|&(_, bytes)| self.bytes - bytes >= TRIAL);
        judged.is_none_or(|(time, bytes)| pacer.is_paying(time.elapsed(), self.bytes - bytes))
    }
}
