//! Decides whether a file gains from threads.

use super::crew::Crew;
use crate::input::Chunks;
use crate::runtime::{Fallible, Settings};
use crate::vm::Vm;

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
        (settings.format.csv, "a CSV record can hold line breaks, so a chunk cannot tell where one starts"),
        (
            settings.format.has_names() || settings.format.comment.is_some(),
            "with a header, each row is checked in order",
        ),
    ];
    reasons.into_iter().find(|reason| reason.0).map(|reason| reason.1)
}

/// Lets a VM use threads, if its program and settings allow.
pub fn enable(vm: &mut Vm) {
    if vm.program().plan.is_ok() && ruled_out(vm.settings()).is_none() {
        vm.set_accelerator(accelerate);
    }
}

fn accelerate(vm: &mut Vm) -> Fallible {
    let Some(crew) = hire(vm) else { return Ok(()) };
    let offset = crew.run(vm)?;
    vm.resume_at(offset)
}

fn hire<'a>(vm: &mut Vm<'a>) -> Option<Crew<'a>> {
    let program = vm.program();
    let settings = vm.settings();
    let plan = program.plan.as_ref().ok()?;
    let rows = vm.current_file()?;
    let file = rows.input.plain_file()?;
    let size = if settings.chunk_size.is_some() { u64::MAX } else { file.length.checked_sub(file.offset)? };
    let worthwhile = Some((size / BYTES_PER_THREAD) as usize).filter(|&threads| threads > 1)?;
    let cores = settings.jobs.or_else(|| std::thread::available_parallelism().ok())?;
    let threads = Some(cores.get().min(worthwhile)).filter(|&threads| threads > 1)?;
    let chunks = Chunks::of(rows, settings.chunk_size.map_or(CHUNK_SIZE, |size| size.get()))?;
    let snapshot = vm.snapshot(plan, (size / BYTES_PER_ELEMENT) as usize)?;
    Some(Crew::new(program, settings, plan, snapshot, chunks, threads))
}
