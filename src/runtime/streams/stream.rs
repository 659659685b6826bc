//! One file, command or network connection that a program has opened by name.
//!
//! A [`Stream`] has an output half, an input half or, for a coprocess, both. A regular file can be suspended to free
//! its descriptor: the file is closed, but the stream keeps its buffer and reopens the file on demand.

use super::names::path;
use crate::input::RowReader;
use crate::io::{Channel, Output, Sink, WriteDestination, WriteError};
use crate::sys::metadata::FileId;
use crate::sys::shell::status_number;
use crate::value::{Value, lossy};
use std::fs::{File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Child;

/// The index of a stream in the table of open streams.
#[derive(Clone, Copy, PartialEq)]
pub struct StreamId(pub(super) usize);

/// One direction of a coprocess.
#[derive(Clone, Copy, PartialEq)]
pub enum Half {
    To,
    From,
}

/// The results of closing a stream.
pub struct Closed {
    /// The result of the final flush.
    pub written: Result<(), WriteError>,
    /// A command's exit status, or 0, unless closing itself failed.
    pub status: io::Result<i32>,
}

/// Where a stream's output goes. `/dev/stdout` and `/dev/stderr` share the standard streams' buffers.
pub enum StreamOutput<'a> {
    None,
    Stdout,
    Stderr,
    Own(Output<'a>),
}

pub struct Stream<'a> {
    pub name: Value,
    pub channel: Channel,
    pub target: StreamOutput<'a>,
    pub rows: Option<RowReader<'a>>,
    pub child: Option<Child>,
    pub is_connection: bool,
    /// Whether it is a regular file that was opened by its path, and so can be closed and opened again.
    pub is_reopenable: bool,
    /// The regular file that it writes, if it writes one.
    pub file_id: Option<FileId>,
    /// The working directory in which the stream was opened. It is `None` until the program calls `chdir`.
    pub folder: Option<PathBuf>,
    /// When it was opened, and when it was last used, by the table's clock.
    pub opened: u64,
    pub used: u64,
    /// An error from suspending the stream, which its next flush reports.
    pub failure: Option<io::Error>,
}

/// Opens a file again after it was suspended. As in gawk, a file that has been renamed is created again.
pub fn reopen_output(location: &Path) -> io::Result<File> {
    OpenOptions::new().append(true).create(true).open(location)
}

impl<'a> Stream<'a> {
    /// Creates a stream with neither half open.
    pub fn new(name: &Value, channel: Channel, now: u64) -> Stream<'a> {
        Stream {
            name: name.clone().compacted(),
            channel,
            target: StreamOutput::None,
            rows: None,
            child: None,
            is_connection: false,
            is_reopenable: false,
            file_id: None,
            folder: None,
            opened: now,
            used: now,
            failure: None,
        }
    }

    pub fn location(&self) -> PathBuf {
        self.folder.clone().unwrap_or_default().join(path(self.name.bytes()))
    }

    pub fn failed(&self, error: io::Error) -> WriteError {
        let name = lossy(self.name.bytes()).into();
        WriteError {
            destination: if self.channel.is_command() && !self.is_connection {
                WriteDestination::Command(name)
            } else {
                WriteDestination::File(name)
            },
            error,
        }
    }

    pub fn has_pending_output(&self) -> bool {
        matches!(&self.target, StreamOutput::Own(output) if !output.buffer.is_empty())
    }

    pub fn can_suspend(&self) -> bool {
        let is_open = matches!(self.target, StreamOutput::Own(Output { sink: Sink::File(_), .. }));
        self.is_reopenable && (is_open || self.rows.as_ref().is_some_and(|rows| rows.input.can_suspend()))
    }

    /// Closes the file. Its buffer stays, and it is opened again when that must be written or filled.
    pub fn suspend(&mut self) {
        if let StreamOutput::Own(output) = &mut self.target {
            self.failure = output.close_file().err();
        }
        // Nothing is lost when a file that was only read fails to close.
        if let Some(rows) = &mut self.rows {
            _ = rows.input.close_file();
        }
    }

    /// Closes one half of a coprocess, or else all. Once nothing is open, waits for a command and returns its status.
    pub fn close(&mut self, half: Option<Half>) -> io::Result<i32> {
        let half = if self.channel == Channel::Coprocess { half } else { None };
        let written = if half == Some(Half::From) { Ok(()) } else { self.close_output() };
        let read = if half == Some(Half::To) { Ok(()) } else { self.close_input() };
        let status = if self.is_closed() { self.wait_for_child() } else { Ok(0) };
        written.and(read).and(status)
    }

    fn wait_for_child(&mut self) -> io::Result<i32> {
        let Some(mut child) = self.child.take() else { return Ok(0) };
        child.wait().map(status_number)
    }

    fn close_input(&mut self) -> io::Result<()> {
        let Some(mut rows) = self.rows.take() else { return Ok(()) };
        rows.input.close_file()
    }

    fn close_output(&mut self) -> io::Result<()> {
        let StreamOutput::Own(mut output) = std::mem::replace(&mut self.target, StreamOutput::None) else {
            return Ok(());
        };
        if self.rows.as_ref().is_some_and(|rows| rows.input.is_terminal_master) {
            // A terminal has no half to close, only a character that means the end of input.
            _ = output.write_through(b"\x04");
        }
        output.close_file()
    }

    pub fn is_closed(&self) -> bool {
        self.rows.is_none() && matches!(self.target, StreamOutput::None)
    }

    /// Flushes and closes an open file without allocating, because memory has run out.
    pub fn emergency_flush(&mut self) {
        if let StreamOutput::Own(output @ Output { sink: Sink::File(_) | Sink::Socket(_), .. }) = &mut self.target {
            output.drop_held_rows();
            _ = output.flush();
            _ = output.close_file();
        }
    }

    /// Reopens a suspended file that has pending output, then flushes and closes it, because memory has run out.
    pub fn emergency_flush_suspended(&mut self) {
        if !self.has_pending_output() {
            return;
        }
        // `location` allocates, so it is used only if the working directory has changed.
        let file = match self.folder {
            Some(_) => reopen_output(&self.location()),
            None => reopen_output(path(self.name.bytes())),
        };
        if let StreamOutput::Own(output) = &mut self.target {
            output.sink = file.map_or(Sink::Suspended, Sink::File);
        }
        self.emergency_flush();
    }
}
