//! Runs the middle of a large file on several threads, with exactly the result of one.
//!
//! The main VM reads a file's first record and its last itself, so that BEGIN and END see nothing unusual. The bytes
//! between are cut into chunks. Each thread has a `Worker`: a VM of its own, set up from a `Snapshot` of the main one.
//! A chunk yields a `Report` that stands alone, and the `Merger` applies reports in input order on the main thread,
//! which between merges is a worker too. If a chunk meets anything unusual, an error included, its report is dropped
//! and the main VM simply goes on from that chunk's first record.

mod merge;
mod portable;
mod schedule;
mod worker;

use crate::bytecode::{Plan, Program};
use crate::io::sys::Core;
use crate::io::{rescue, stack};
use crate::record::Terminator;
use crate::vm::{Fallible, Settings, Vm};
use merge::Merger;
use schedule::{Schedule, Task};
use std::fs::File;
use std::os::unix::fs::FileExt;
use worker::{Job, Snapshot, Worker};

/// Small enough that a chunk stays in the second-level cache.
const CHUNK_SIZE: usize = 256 << 10;
/// Each thread must have this much to read to be worth starting.
const BYTES_PER_THREAD: u64 = 2 << 20;
/// Copying an array element to a worker costs about as much as reading this many bytes.
const BYTES_PER_ELEMENT: u64 = 1000;

/// Why the options rule out threads, if they do.
pub fn ruled_out(settings: &Settings) -> Option<&'static str> {
    let reasons = [
        (settings.jobs.is_some_and(|jobs| jobs.get() == 1), "only one job is allowed"),
        (settings.csv, "a CSV record can hold line breaks, so a chunk cannot tell where one starts"),
        (settings.header, "with a header, each row is checked in order"),
    ];
    reasons.into_iter().find(|reason| reason.0).map(|reason| reason.1)
}

/// Lets a VM use threads, if its program and settings allow.
pub fn enable(vm: &mut Vm) {
    if vm.program.plan.is_ok() && ruled_out(vm.settings).is_none() {
        vm.accelerator = Some(accelerate);
    }
}

/// The start of the last record that begins after `floor`.
fn last_record(file: &File, floor: u64, length: u64, terminator: u8) -> Option<u64> {
    let (mut block, mut end) = ([0; 4096], length.checked_sub(1)?);
    while end > floor {
        let start = end.saturating_sub(block.len() as u64).max(floor);
        let block = &mut block[..(end - start) as usize];
        file.read_exact_at(block, start).ok()?;
        if let Some(at) = memchr::memrchr(terminator, block) {
            return Some(start + at as u64 + 1);
        }
        end = start;
    }
    None
}

/// What to run and on how many threads, if the rest of the current file gains from threads.
fn prepare<'a>(vm: &mut Vm, program: &'a Program, plan: &'a Plan) -> Option<(Job<'a>, usize)> {
    let crate::io::PlainFile { file, offset: start, length } = vm.input.current.as_ref()?.plain_file()?;
    let (file, size, forced) = (file.clone(), length.checked_sub(start)?, vm.settings.chunk_size);
    let worthwhile = if forced.is_some() { usize::MAX } else { (size / BYTES_PER_THREAD) as usize };
    let Terminator::Byte(terminator) = vm.terminator else { return None };
    if worthwhile < 2 || vm.process_setting(&[b"sorted_in"]).is_some() {
        return None;
    }
    let threads = vm.settings.jobs.or_else(|| std::thread::available_parallelism().ok())?.get().min(worthwhile);
    let end = last_record(&file, start, length, terminator).filter(|_| threads > 1)?;
    let snapshot =
        Snapshot::of(vm, plan, if forced.is_some() { usize::MAX } else { (size / BYTES_PER_ELEMENT) as usize })?;
    let chunk_size = forced.map_or(CHUNK_SIZE, |size| size.get()) as u64;
    Some((Job { program, plan, snapshot, file, start, end, chunk_size, terminator }, threads))
}

/// The life of a helper thread.
fn help(job: &Job, settings: &Settings, schedule: &Schedule, number: usize) {
    let save = |(): &mut ()| {
        schedule.note_out_of_memory();
        schedule.leave();
        rescue::leave_to_main_thread()
    };
    rescue::guarded(&mut (), save, |()| {
        let mut worker = Worker::new(job, settings, schedule, number);
        while let Some((chunk, buffer)) = schedule.claim() {
            worker.run(chunk, buffer);
        }
    });
    schedule.leave();
}

/// When the main thread runs out of memory: writes what the chunks before that point print.
fn save_output(vm: &mut Vm, schedule: &Schedule) {
    schedule.note_out_of_memory();
    while let Task::Merge(report) = schedule.next_task() {
        _ = vm.streams.write_stdout(&report.output);
    }
}

fn accelerate(vm: &mut Vm) -> Fallible {
    let (program, settings) = (vm.program, vm.settings);
    let Ok(plan) = &program.plan else { return Ok(()) };
    let Some((job, threads)) = prepare(vm, program, plan) else { return Ok(()) };
    let Some(mut merger) = Merger::new(vm, plan, threads, job.start) else { return Ok(()) };
    let schedule = Schedule::new((job.end - job.start).div_ceil(job.chunk_size) as usize, threads);
    let (job, schedule, core) = (&job, &schedule, Core::current());
    std::thread::scope(|scope| {
        let mut helpers = 0;
        for number in 1..threads {
            // If the system has no thread to spare, the others do its share.
            let started = std::thread::Builder::new().stack_size(stack::SIZE).spawn_scoped(scope, move || {
                core.leave();
                help(job, settings, schedule, number);
            });
            helpers += usize::from(started.is_ok());
        }
        std::thread::yield_now();
        let merged = rescue::guarded(
            vm,
            |vm| save_output(vm, schedule),
            |vm| {
                let mut worker = Worker::new(job, settings, schedule, 0);
                loop {
                    match schedule.next_task() {
                        Task::Run(chunk, buffer) => worker.run(chunk, buffer),
                        Task::Merge(mut report) => match merger.merge(vm, &mut report) {
                            Ok(true) if merger.is_paying() || settings.chunk_size.is_some() => {
                                schedule.recycle(report.output)
                            }
                            result => break result.map(drop),
                        },
                        Task::Done => break Ok(()),
                    }
                }
            },
        );
        schedule.stop_at(0);
        // A helper that has run out of memory never ends, so each must be seen off before they are joined.
        schedule.wait_for_helpers(helpers);
        if schedule.is_out_of_memory() {
            rescue::out_of_memory();
        }
        merged
    })?;
    let resumed = vm.input.current.as_mut().map_or(Ok(()), |input| input.seek(merger.offset));
    resumed.or_else(|error| vm.cannot_read(&error))
}
