//! One file or command that a program has opened by name.

use super::names::path;
use crate::input::RowReader;
use crate::io::{Channel, Output, Sink, WriteDestination, WriteError};
use crate::sys::file::FileId;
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

/// How closing a stream went.
pub struct Closed {
    pub written: Result<(), WriteError>,
    /// A command's exit status, or 0, unless closing itself failed.
    pub status: io::Result<i32>,
}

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
    /// Whether it is a regular file that was opened by its path, and so can be closed and opened again.
    pub is_reopenable: bool,
    /// The regular file that it writes, if it writes one.
    pub file_id: Option<FileId>,
    /// The working directory when it was opened, once that has been changed.
    pub folder: Option<PathBuf>,
    /// When it was opened, and when it was last used, by the table's clock.
    pub opened: u64,
    pub used: u64,
    /// A failure to close it for a while, which its next flush reports.
    pub failure: Option<io::Error>,
}

/// Opens a file again after it was suspended. As in gawk, one that has been moved away is made anew.
pub fn reopen_output(location: &Path) -> io::Result<File> {
    OpenOptions::new().append(true).create(true).open(location)
}

impl<'a> Stream<'a> {
    /// A stream that has neither end yet.
    pub fn new(name: &Value, channel: Channel, now: u64) -> Stream<'a> {
        Stream {
            name: name.clone().compacted(),
            channel,
            target: StreamOutput::None,
            rows: None,
            child: None,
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
            destination: if self.channel.is_command() {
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
        _ = self.rows.as_mut().map(|rows| rows.input.close_file());
    }

    /// Closes one half of a coprocess, or else all. Once nothing is open, waits for a command and returns its status.
    pub fn close(&mut self, half: Option<Half>) -> io::Result<i32> {
        let half = half.filter(|_| self.channel == Channel::Coprocess);
        let written = if half == Some(Half::From) { Ok(()) } else { self.close_output() };
        let rows = self.rows.take_if(|_| half != Some(Half::To));
        let read = rows.map_or(Ok(()), |mut rows| rows.input.close_file());
        let is_closed = self.is_closed();
        let status = self.child.take_if(|_| is_closed).map_or(Ok(0), |mut child| child.wait().map(status_number));
        written.and(read).and(status)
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

    /// Writes the buffer to an open file, and closes that, without allocating.
    pub fn salvage(&mut self) {
        if let StreamOutput::Own(output @ Output { sink: Sink::File(_), .. }) = &mut self.target {
            _ = output.flush();
            _ = output.close_file();
        }
    }

    /// The same for a file that is suspended.
    pub fn salvage_suspended(&mut self) {
        let moved = self.folder.is_some().then(|| self.location());
        if let (true, StreamOutput::Own(output)) = (self.has_pending_output(), &mut self.target) {
            output.sink =
                reopen_output(moved.as_deref().unwrap_or(path(self.name.bytes()))).map_or(Sink::Suspended, Sink::File);
            self.salvage();
        }
    }
}
