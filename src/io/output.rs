//! A buffer in front of a place that output goes.

use super::sys::Blocking;
use std::fs::File;
use std::io::{self, Write};

/// A write that failed.
#[derive(Debug)]
pub struct WriteError {
    /// What was being written to, for a message. `None` for standard output.
    pub name: Option<String>,
    pub error: io::Error,
}

pub struct Output<'a> {
    /// Text is formatted straight into this.
    pub buffer: Vec<u8>,
    /// The buffer is written out once it holds this much.
    pub limit: usize,
    /// `None` while a file is closed to free its descriptor.
    pub(super) sink: Option<Box<dyn Write + 'a>>,
}

impl<'a> Output<'a> {
    /// For standard output and commands, where few large writes are cheapest.
    pub const LARGE: usize = 64 << 10;
    /// For files, of which a program may have thousands.
    pub const SMALL: usize = 16 << 10;

    pub fn new(sink: Box<dyn Write + 'a>, limit: usize) -> Output<'a> {
        Output { buffer: Vec::new(), limit, sink: Some(sink) }
    }

    pub fn to_file(file: File, limit: usize) -> Output<'a> {
        Output::new(Box::new(Blocking(file)), limit)
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.buffer.len() >= self.limit
    }

    /// Writes out the buffer. After an error its contents are dropped, so that the error is reported once.
    pub fn flush(&mut self) -> io::Result<()> {
        let buffer = std::mem::take(&mut self.buffer);
        let written = self.write_through(&buffer);
        if buffer.capacity() <= 4 * Output::LARGE {
            self.buffer = buffer;
            self.buffer.clear();
        }
        written
    }

    /// Writes what is buffered and then `bytes`, without copying them.
    pub fn write_through(&mut self, bytes: &[u8]) -> io::Result<()> {
        if !self.buffer.is_empty() {
            self.flush()?;
        }
        match &mut self.sink {
            Some(sink) if !bytes.is_empty() => sink.write_all(bytes).and_then(|()| sink.flush()),
            _ => Ok(()),
        }
    }
}
