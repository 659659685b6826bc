//! Saves buffered output when memory runs out, which ends the process without unwinding.

use crate::io::Streams;
use crate::vm::{Fallible, Vm};
use std::cell::Cell;
use std::ptr::NonNull;

thread_local! {
    /// The streams of the run that this thread is in the middle of.
    static STREAMS: Cell<Option<NonNull<Streams<'static>>>> = const { Cell::new(None) };
}

/// Runs a program so that `save_output` can reach what it has printed.
pub fn run_program(vm: &mut Vm) -> Fallible<i32> {
    STREAMS.set(NonNull::new((&raw mut vm.streams).cast()));
    let status = vm.run_program();
    STREAMS.set(None);
    status
}

/// Writes out what the current thread's run has buffered. It allocates nothing.
///
/// # Safety
/// Only for an allocator that has failed. It must end the process afterwards, and not return to the run.
pub unsafe fn save_output() {
    if let Some(mut streams) = STREAMS.take() {
        // SAFETY: the run is suspended in an allocation and never resumes. A collection whose growth fails is left
        // as it was, so the streams and their buffers are whole.
        unsafe { streams.as_mut() }.salvage();
    }
}
