//! Decides whether the input at hand gains from threads, and hires a crew for it.

use super::backoff::Pacer;
use super::chunk_source::Source;
use super::pool::{Crew, Done, Team};
use crate::bytecode::Plan;
use crate::input::{Cutter, Feed, SMALL_FILE, Stretch};
use crate::io::PlainFile;
use crate::io::address_space::MemoryLimit;
use crate::runtime::{Fallible, Settings};
use crate::vm::{Accelerator, Vm};

/// Small enough that a chunk stays in the second-level cache.
const CHUNK_SIZE: usize = 256 << 10;
/// Each thread must have this much to read to be worth starting.
const BYTES_PER_THREAD: u64 = 2 << 20;
/// Copying an array element to a worker costs about as much as reading this many bytes.
const BYTES_PER_ELEMENT: u64 = 1000;
/// Each lane reads every record, so more of them gain little.
const MAX_LANES: usize = 4;
/// Whatever `-j` says, a pool has at most this many threads for each core. More would only take memory.
const MAX_THREADS_PER_CORE: usize = 2;
/// The ceiling on a machine with few cores, so that `-j8` behaves alike everywhere.
const LOWEST_CEILING: usize = 8;

/// Lets a VM use threads, if its program and settings allow.
pub fn enable(vm: &mut Vm) {
    let settings = vm.settings();
    if vm.program().plan.is_ok() && settings.jobs.is_none_or(|jobs| jobs.get() > 1) {
        vm.set_accelerator(Box::new(Foreman { pacer: Pacer::new(chunk_size(settings)), last_start: 0 }));
    }
}

fn chunk_size(settings: &Settings) -> usize {
    settings.chunk_size.map_or(CHUNK_SIZE, |size| size.get())
}

struct Foreman {
    pacer: Pacer,
    /// The position at which the last file started.
    last_start: u64,
}

/// Input that could be shared out.
struct Work {
    source: Source,
    cutter: Cutter,
    /// About how many bytes it has.
    size: u64,
}

impl Accelerator for Foreman {
    fn within_file(&mut self, vm: &mut Vm) -> Fallible {
        // Too little of a file is no sign that threads will not pay for the next one.
        if !self.pacer.is_due(vm.consumed()) || is_near_end(vm) {
            return Ok(());
        }
        self.take_on(rest_of_file(vm), vm)
    }

    fn between_files(&mut self, vm: &mut Vm) -> Fallible {
        let position = vm.consumed();
        let last_size = position - std::mem::replace(&mut self.last_start, position);
        self.pacer.end_file(position);
        if !self.pacer.is_due(position) || last_size > SMALL_FILE {
            return Ok(());
        }
        let Ok(plan) = &vm.program().plan else { return Ok(()) };
        let coming = vm.coming_files(plan).filter(|(files, _)| !files.is_empty());
        let work = coming.map(|(files, cutter)| Work {
            size: last_size * files.len() as u64,
            source: Source::Files(files),
            cutter,
        });
        self.take_on(work, vm)?;
        self.last_start = vm.consumed();
        Ok(())
    }
}

fn rest_of_file(vm: &mut Vm) -> Option<Work> {
    let (cutter, settings, consumed) = (vm.cutter()?, vm.settings(), vm.consumed());
    let rows = vm.current_file()?;
    let Some(file) = rows.input.plain_file() else {
        // A stream that has gone on this long is likely to go on a few times as long.
        return Some(Work { source: Source::Stream, cutter, size: (4 * consumed).max(rows.input.stored_len() * 4) });
    };
    let size = file.length.saturating_sub(file.offset);
    Some(Work { source: Source::Stretch(Stretch::of(rows, cutter, chunk_size(settings))?), cutter, size })
}

fn is_near_end(vm: &mut Vm) -> bool {
    let settings = vm.settings();
    let Some(rows) = vm.current_file() else { return true };
    let is_short = |file: PlainFile| threads_for(file.length.saturating_sub(file.offset), settings) < 2;
    rows.input.reader.is_finished() || rows.input.plain_file().is_some_and(is_short)
}

/// How many threads this many bytes could keep busy.
fn threads_for(size: u64, settings: &Settings) -> usize {
    if settings.chunk_size.is_some() && size > 0 { usize::MAX } else { (size / BYTES_PER_THREAD) as usize }
}

impl Foreman {
    fn take_on(&mut self, work: Option<Work>, vm: &mut Vm) -> Fallible {
        let position = vm.consumed();
        let Ok(plan) = &vm.program().plan else { return Ok(()) };
        let Some((crew, cutter)) = work.and_then(|work| hire(work, plan, vm)) else {
            self.pacer.wait(position);
            return Ok(());
        };
        self.pacer.start(position);
        let size = chunk_size(vm.settings());
        let is_stream = matches!(crew.source(), Source::Stream);
        let mut feed = vm.current_file().filter(|_| is_stream).map(|rows| Feed::new(&mut rows.input, cutter, size));
        let done = crew.run(vm, feed.as_mut(), &self.pacer)?;
        resume(vm, crew.source(), feed.as_ref(), &done)?;
        self.pacer.stop(done.outcome, done.bytes, vm.consumed());
        Ok(())
    }
}

fn hire<'a>(work: Work, plan: &'a Plan, vm: &mut Vm<'a>) -> Option<(Crew<'a>, Cutter)> {
    let settings = vm.settings();
    let worthwhile = threads_for(work.size, settings);
    if worthwhile < 2 {
        return None;
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let ceiling = LOWEST_CEILING.max(MAX_THREADS_PER_CORE * cores);
    let mut most = settings.jobs.map_or(cores, |jobs| jobs.get().min(ceiling));
    if !plan.sharing.owned.is_empty() {
        most = most.min(MAX_LANES);
    }
    let memory_limit = MemoryLimit::of_process();
    if let Some(limit) = memory_limit {
        most = most.min(1 + limit.spare_threads());
    }
    let wanted = if matches!(work.source, Source::Stream) { most } else { most.min(worthwhile) };
    if wanted < 2 {
        return None;
    }
    let budget = if settings.chunk_size.is_some() { usize::MAX / 4 } else { (work.size / BYTES_PER_ELEMENT) as usize };
    let snapshot = vm.snapshot(plan, work.cutter, budget)?;
    // All the copies together stay within twice the budget, however many cores there are.
    let threads = wanted.min(2 * budget / snapshot.weight().max(1));
    let team = Team { program: vm.program(), settings, plan, threads, memory_limit };
    Some((Crew::new(team, snapshot, work.source, vm.library()), work.cutter))
}

/// Has the main VM go on from the first record that was not merged.
fn resume(vm: &mut Vm, source: &Source, feed: Option<&Feed>, done: &Done) -> Fallible {
    let Some(rows) = vm.current_file() else { return Ok(()) };
    let lines = rows.input.reader.lines_before_unread().map(|lines| lines + done.lines);
    let resumed = match (source, feed) {
        (Source::Stretch(stretch), _) => rows.input.seek(stretch.start() + done.bytes),
        (_, Some(feed)) => rows.input.give_back(done.bytes, feed.rest()),
        _ => Ok(()),
    };
    rows.input.reader.set_lines(lines);
    resumed.or_else(|error| vm.cannot_resume(&error))
}
