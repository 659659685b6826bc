//! Lets the library's time limit and cancellation stop a read loop that yields no record.
//!
//! The VM polls the interrupt flag between instructions, but no instruction runs while rawk skips blank rows, comments
//! or the padding after a compressed stream. [`Interruptible`] polls the flag before each read, on whichever thread
//! reads. It wraps both the raw source and the decompressor, because either can go on without the other.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Another thread sets this to end a run.
pub type InterruptFlag = Arc<AtomicBool>;

pub struct Interruptible<R> {
    source: R,
    flag: Option<InterruptFlag>,
}

impl<R> Interruptible<R> {
    pub fn new(source: R, flag: &Option<InterruptFlag>) -> Interruptible<R> {
        Interruptible { source, flag: flag.clone() }
    }
}

impl<R: Read> Read for Interruptible<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.flag.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            // Not `ErrorKind::Interrupted`, which callers retry. This kind ends the run, also under `getline`.
            return Err(io::Error::other("the run was cancelled"));
        }
        self.source.read(out)
    }
}
