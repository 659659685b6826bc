//! Buffered output.
//!
//! `print` formats straight into the buffer of an [`Output`], which is flushed to its [`Sink`] when it is full. The
//! buffer outlives the sink, so a file can be closed to free its descriptor and reopened at the next flush.

use super::in_place::InPlaceEdit;
use crate::sys::descriptor::Blocking;
use crate::sys::net::Socket;
use crate::sys::{error, file};
use std::fs::File;
use std::io::{self, Write};

/// A write or a close that failed.
#[derive(Debug)]
pub struct WriteError {
    pub destination: WriteDestination,
    pub error: io::Error,
}

impl WriteError {
    /// Whether a command ended without reading all that was printed to it.
    pub fn is_unread_input(&self) -> bool {
        matches!(self.destination, WriteDestination::Command(_)) && self.error.kind() == io::ErrorKind::BrokenPipe
    }
}

/// The destination of a failed write, as a message names it.
#[derive(Debug, PartialEq)]
pub enum WriteDestination {
    Stdout,
    File(String),
    Command(String),
}

/// Where the bytes of an [`Output`] go.
pub enum Sink<'a> {
    /// Standard output or standard error.
    Host(Box<dyn Write + 'a>),
    /// A file, or a pipe to a command.
    File(File),
    Socket(Socket),
    Edit(Box<InPlaceEdit>),
    /// A file that is closed for now, to free its descriptor.
    Suspended,
}

/// The header line that an output has, for `--keep-header`.
#[derive(Clone, Copy, PartialEq)]
pub enum OutputHeader {
    Missing,
    /// The program has printed this many constants in a line. That is its own header, if its rows are as wide.
    Proposed(usize),
    /// There is a header, and rows are written below it as they are.
    Unnamed,
    /// The header has the interned list of names with this id, and the cells of a row are placed by name.
    Names(u32),
    /// This is a worker's stand-in for an output, whose header only the main VM knows.
    Deferred,
}

pub struct Output<'a> {
    /// Text is formatted straight into this.
    pub buffer: Vec<u8>,
    /// The buffer is written out once it holds this much.
    pub limit: usize,
    pub sink: Sink<'a>,
    pub header: OutputHeader,
    /// Whether any of its text has reached the sink.
    pub has_written: bool,
}

impl<'a> Output<'a> {
    /// The buffer limit for standard output and commands, where few large writes are cheapest.
    pub const LARGE: usize = 64 << 10;
    /// The buffer limit for files, of which a program may have thousands.
    pub const SMALL: usize = 16 << 10;

    pub fn new(sink: Sink<'a>, limit: usize) -> Output<'a> {
        Output { buffer: Vec::new(), limit, sink, header: OutputHeader::Missing, has_written: false }
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.buffer.len() >= self.limit
    }

    /// Writes out the buffer. After an error its contents are dropped, so that the error is reported once.
    pub fn flush(&mut self) -> io::Result<()> {
        if self.buffer.is_empty() {
            return Ok(());
        }
        self.has_written = true;
        let written = self.sink.write(&self.buffer);
        self.buffer.clear();
        // One very long record should not keep its memory for the rest of the run.
        if self.buffer.capacity() > 4 * Output::LARGE {
            self.buffer = Vec::new();
        }
        written
    }

    /// Writes what is buffered and then `bytes`, without copying them.
    pub fn write_through(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.flush()?;
        if bytes.is_empty() {
            return Ok(());
        }
        self.has_written = true;
        self.sink.write(bytes)
    }

    /// Closes a file, and keeps the buffer. Some file systems report a failed write only now.
    pub fn close_file(&mut self) -> io::Result<()> {
        match std::mem::replace(&mut self.sink, Sink::Suspended) {
            Sink::File(file) => file::close(file),
            Sink::Socket(socket) => {
                socket.finish_writing();
                Ok(())
            }
            Sink::Host(_) | Sink::Edit(_) | Sink::Suspended => Ok(()),
        }
    }
}

impl Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Sink::Host(writer) => writer.write_all(bytes).and_then(|()| writer.flush()),
            Sink::File(file) => Blocking(&*file).write_all(bytes),
            Sink::Socket(socket) => socket.write_all(bytes),
            Sink::Edit(edit) => edit.write(|preserver, out| preserver.print(bytes, out)),
            Sink::Suspended => Err(error::bad_descriptor()),
        }
    }
}
