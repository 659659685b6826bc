//! `--trace`: lists each instruction on standard error before it runs, as `--dump-bytecode` shows it.

use crate::runtime::Fallible;
use crate::sys::descriptor::StandardStream;
use crate::vm::{Frames, Resume, TrapHook, Vm};
use std::io::Write;

/// Traces the run of a program that has been compiled with traps.
pub fn trace(vm: &mut Vm) {
    vm.set_trap_hook(Box::new(Tracer));
}

struct Tracer;

impl<'a> TrapHook<'a> for Tracer {
    fn before_instruction(&mut self, vm: &mut Vm<'a>, frames: Frames) -> Fallible<Resume> {
        let Some(frame) = frames.all().last() else { return Ok(Resume::Continue) };
        // The output so far comes first, in case both streams go to one place.
        vm.runtime().core.streams.flush_stdout()?;
        let line = format!("+{}\n", vm.program().disassemble(frame.at));
        // With standard error gone there is nowhere left to report to.
        _ = StandardStream::Error.write_all(line.as_bytes());
        Ok(Resume::Continue)
    }
}
