//! Buffered output.
//!
//! `print` formats straight into the buffer of an [`Output`], which is flushed to its [`Sink`] when it is full. The
//! buffer outlives the sink, so a file can be closed to free its descriptor and reopened at the next flush. A
//! [`Stage`] between the two can hold the bytes back, and write the end of a document when the output is closed.

use super::in_place::InPlaceEdit;
use super::line_ends::write_crlf;
use crate::sys::descriptor::Blocking;
use crate::sys::net::Socket;
use crate::sys::platform::HAS_TEXT_MODE;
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

/// A step between the buffer of an [`Output`] and its sink, such as a sort.
pub trait Stage {
    /// Takes whole rows, in the form that this stage expects.
    fn write(&mut self, rows: &[u8], sink: &mut dyn Write) -> io::Result<()>;

    /// Writes all that it has held back, and the end of the document.
    fn finish(self: Box<Self>, sink: &mut dyn Write) -> io::Result<()>;

    /// Whether [`Self::write`] keeps rows, and so may allocate.
    fn holds_rows(&self) -> bool;
}

/// The header line that an output has, for `--keep-header` and `--to`.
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
    /// Under `--to`: the program has printed the names in the list with this id, and cells stand under them by
    /// position.
    Given(u32),
    /// Under `--to`: there are rows, and each has its own names.
    Keyed,
    /// Under `--to`: there is text, and no document has begun after it.
    Text,
}

impl OutputHeader {
    /// Whether the output is inside a document of `--to`.
    #[inline(always)]
    pub fn has_begun_document(self) -> bool {
        use OutputHeader::*;
        match self {
            Names(_) | Given(_) | Keyed => true,
            Missing | Proposed(_) | Unnamed | Deferred | Text => false,
        }
    }
}

pub struct Output<'a> {
    /// Text is formatted straight into this.
    pub buffer: Vec<u8>,
    /// The buffer is written out once it holds this much.
    pub limit: usize,
    pub sink: Sink<'a>,
    pub stage: Option<Box<dyn Stage>>,
    pub header: OutputHeader,
    /// Whether any of its text has reached the sink.
    pub has_written: bool,
    /// Whether LF is written as CRLF. An output with a stage is never in text mode.
    pub is_text_mode: bool,
}

impl<'a> Output<'a> {
    /// The buffer limit for standard output and commands, where few large writes are cheapest.
    pub const LARGE: usize = 64 << 10;
    /// The buffer limit for files, of which a program may have thousands.
    pub const SMALL: usize = 16 << 10;

    pub fn new(sink: Sink<'a>, limit: usize) -> Output<'a> {
        Output {
            buffer: Vec::new(),
            limit,
            sink,
            stage: None,
            header: OutputHeader::Missing,
            has_written: false,
            is_text_mode: false,
        }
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
        let written = write_staged(&self.buffer, &mut self.stage, &mut self.sink, self.is_text_mode);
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
        write_staged(bytes, &mut self.stage, &mut self.sink, self.is_text_mode)
    }

    /// Flushes the buffer, and lets the stage write the rest of its document to the sink.
    pub fn finish(&mut self) -> io::Result<()> {
        self.flush()?;
        self.stage.take().map_or(Ok(()), |stage| stage.finish(&mut self.sink))
    }

    /// Removes the stage, and leaves the rest of its document in the buffer. The sink need not be open.
    pub fn finish_in_buffer(&mut self) {
        let Some(mut stage) = self.stage.take() else { return };
        let rows = std::mem::take(&mut self.buffer);
        // Writing to a `Vec` cannot fail.
        _ = stage.write(&rows, &mut self.buffer).and_then(|()| stage.finish(&mut self.buffer));
    }

    /// Drops a stage that holds rows, with the rows that were buffered for it. Returns whether there was one.
    pub fn drop_held_rows(&mut self) -> bool {
        let has_held_rows = self.stage.take_if(|stage| stage.holds_rows()).is_some();
        if has_held_rows {
            self.buffer.clear();
        }
        has_held_rows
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

fn write_staged(
    bytes: &[u8],
    stage: &mut Option<Box<dyn Stage>>,
    sink: &mut Sink,
    is_text_mode: bool,
) -> io::Result<()> {
    match stage {
        Some(stage) => stage.write(bytes, sink),
        None if HAS_TEXT_MODE && is_text_mode => write_crlf(bytes, sink),
        None => sink.write_all(bytes),
    }
}

/// A sink has no buffer of its own, and writes all that it is given.
impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Sink::Host(writer) => writer.write_all(bytes).and_then(|()| writer.flush()),
            Sink::File(file) => Blocking(&*file).write_all(bytes),
            Sink::Socket(socket) => socket.write_all(bytes),
            Sink::Edit(edit) => edit.write(|preserver, out| preserver.print(bytes, out)),
            Sink::Suspended => Err(error::bad_descriptor()),
        }
    }
}
