//! Standard output, and the files and commands that a program has opened by name.

use super::channel::Channel;
use super::decode::Decoding;
use super::host::{Host, Process, Stdin};
use super::in_place::Edit;
use super::input::Input;
use super::likeness::Likeness;
use super::output::{Output, Sink, WriteError, Written};
use super::process::{Shell, status_number};
use super::sys;
use crate::record::Terminator;
use crate::value::{Value, lossy};
use foldhash::HashMap;
use std::ffi::OsStr;
use std::fs::{File, OpenOptions};
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

/// One direction of a coprocess.
#[derive(Clone, Copy, PartialEq)]
pub enum Half {
    To,
    From,
}

#[derive(Clone, Copy, PartialEq)]
pub struct StreamId(usize);

enum Target<'a> {
    None,
    Stdout,
    Stderr,
    Own(Output<'a>),
}

struct Stream<'a> {
    name: Value,
    channel: Channel,
    target: Target<'a>,
    input: Option<Input<'a>>,
    child: Option<Child>,
    /// Whether it is a regular file, which can be closed and opened again.
    reopenable: bool,
    /// When it was opened, and when it was last used, by `Streams::clock`.
    opened: u64,
    used: u64,
    /// A failure to close it for a while, which its next flush reports.
    failure: Option<io::Error>,
}

impl Stream<'_> {
    fn failed(&self, error: io::Error) -> WriteError {
        let name = lossy(self.name.bytes()).into();
        WriteError {
            place: if self.channel.is_command() { Written::Command(name) } else { Written::File(name) },
            error,
        }
    }

    fn can_suspend(&self) -> bool {
        let is_open = matches!(self.target, Target::Own(Output { sink: Sink::File(_), .. }));
        self.reopenable && (is_open || self.input.as_ref().is_some_and(Input::can_suspend))
    }

    /// Closes the file. Its buffer stays, and it is opened again when that must be written or filled.
    fn suspend(&mut self) {
        if let Target::Own(output) = &mut self.target {
            self.failure = output.close_file().err();
        }
        // Nothing is lost when a file that was only read fails to close.
        _ = self.input.as_mut().map(Input::close_file);
    }
}

pub struct Streams<'a> {
    pub stdout: Output<'a>,
    pub stderr: Output<'a>,
    stdin: Stdin<'a>,
    streams: Vec<Option<Stream<'a>>>,
    free: Vec<usize>,
    /// For each channel, the streams by name.
    names: [HashMap<Box<[u8]>, usize>; 6],
    /// For each channel, the stream that was used last.
    recent: [usize; 6],
    clock: u64,
    /// The real standard output, while `stdout` goes to a file that is edited in place.
    displaced: Option<Output<'a>>,
    process: &'static dyn Process,
}

/// `>` and `>>` name the same stream.
fn table(channel: Channel) -> usize {
    (if channel == Channel::AppendFile { Channel::WriteFile } else { channel }) as usize
}

fn path(name: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(name))
}

/// The descriptor that a name like `/dev/stdin` or `/dev/fd/3` stands for.
fn descriptor(name: &[u8]) -> Option<i32> {
    let standard = [&b"/dev/stdin"[..], b"/dev/stdout", b"/dev/stderr"].iter().position(|&known| known == name);
    standard.map(|number| number as i32).or_else(|| str::from_utf8(name.strip_prefix(b"/dev/fd/")?).ok()?.parse().ok())
}

/// Opens a file again after it was suspended. As in gawk, one that has been moved away is made anew.
fn reopen_output(name: &[u8]) -> io::Result<File> {
    OpenOptions::new().append(true).create(true).open(path(name))
}

impl<'a> Streams<'a> {
    pub fn new(host: Host<'a>) -> Streams<'a> {
        Streams {
            stdout: Output::new(Sink::Host(host.stdout), if host.unbuffered { 0 } else { Output::LARGE }),
            stderr: Output::new(Sink::Host(host.stderr), 0),
            stdin: host.stdin,
            streams: Vec::new(),
            free: Vec::new(),
            names: Default::default(),
            recent: [0; 6],
            clock: 0,
            displaced: None,
            process: host.process,
        }
    }

    #[inline]
    pub fn find(&mut self, name: &Value, channel: Channel) -> Option<StreamId> {
        let kind = table(channel);
        let is_it = |stream: &Stream| table(stream.channel) == kind && stream.name.same_text(name);
        if !self.streams.get(self.recent[kind]).and_then(Option::as_ref).is_some_and(is_it) {
            self.recent[kind] = *self.names[kind].get(name.bytes())?;
        }
        self.clock += 1;
        self.streams[self.recent[kind]].as_mut()?.used = self.clock;
        Some(StreamId(self.recent[kind]))
    }

    /// Runs `open`, freeing descriptors for as long as it fails for want of one.
    pub fn with_descriptor<T>(&mut self, mut open: impl FnMut() -> io::Result<T>) -> io::Result<T> {
        self.retrying(|_| open())
    }

    fn retrying<T>(&mut self, mut open: impl FnMut(&mut Self) -> io::Result<T>) -> io::Result<T> {
        loop {
            match open(self) {
                Err(error) if matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE)) => {
                    if !self.process.raise_descriptor_limit() && !self.suspend_some() {
                        return Err(error);
                    }
                }
                result => return result,
            }
        }
    }

    /// Closes the least recently used files: an eighth of them, so that the search is rare.
    fn suspend_some(&mut self) -> bool {
        let mut open: Vec<_> = self.streams.iter_mut().flatten().filter(|stream| stream.can_suspend()).collect();
        open.sort_unstable_by_key(|stream| stream.used);
        open.truncate(open.len().div_ceil(8));
        open.iter_mut().for_each(|stream| stream.suspend());
        !open.is_empty()
    }

    /// Whether opening this name may wait for another process, while output waits for this one.
    pub fn would_hold_up_output(&self, name: &[u8]) -> bool {
        let is_pending = |stream: &Stream| matches!(&stream.target, Target::Own(output) if !output.buffer.is_empty());
        // With many streams, asking the system is quicker than looking at each.
        let may_be_pending =
            !self.stdout.buffer.is_empty() || self.streams.len() > 64 || self.streams.iter().flatten().any(is_pending);
        may_be_pending
            && descriptor(name).is_none()
            && std::fs::metadata(path(name)).is_ok_and(|found| found.file_type().is_fifo())
    }

    /// Opens a file that is not listed by name, as the main input is not.
    pub fn open_input(&mut self, name: &[u8], terminator: Terminator, decoding: Decoding) -> io::Result<Input<'a>> {
        let stdin = self.stdin.clone();
        self.with_descriptor(|| match descriptor(name).or((name == b"-").then_some(0)) {
            Some(0) => Input::from_stdin(&stdin, terminator.clone(), decoding),
            Some(number) => Input::from_file(sys::duplicate(number)?, terminator.clone(), decoding),
            None => Input::from_file(File::open(path(name))?, terminator.clone(), decoding),
        })
    }

    pub fn open(
        &mut self,
        name: &Value,
        channel: Channel,
        shell: &Shell,
        terminator: Terminator,
        decoding: Decoding,
    ) -> io::Result<StreamId> {
        self.clock += 1;
        let mut stream = Stream {
            name: name.clone().compacted(),
            channel,
            target: Target::None,
            input: None,
            child: None,
            reopenable: false,
            opened: self.clock,
            used: self.clock,
            failure: None,
        };
        match channel {
            Channel::ReadFile => {
                stream.input = Some(self.open_input(name.bytes(), terminator, decoding)?);
                stream.reopenable = descriptor(name.bytes()).is_none() && name.bytes() != b"-";
            }
            Channel::WriteFile | Channel::AppendFile => self.open_output(&mut stream)?,
            _ => self.start_command(&mut stream, shell, terminator, Decoding { decompress: false, ..decoding })?,
        }
        let index = self.free.pop().unwrap_or_else(|| {
            self.streams.push(None);
            self.streams.len() - 1
        });
        self.names[table(channel)].insert(stream.name.bytes().into(), index);
        self.streams[index] = Some(stream);
        Ok(StreamId(index))
    }

    fn open_output(&mut self, stream: &mut Stream<'a>) -> io::Result<()> {
        let name = stream.name.bytes();
        let appends = stream.channel == Channel::AppendFile;
        let open = || OpenOptions::new().create(true).write(true).append(appends).truncate(!appends).open(path(name));
        stream.target = match descriptor(name).or((name == b"-").then_some(1)) {
            Some(1) => Target::Stdout,
            Some(2) => Target::Stderr,
            number => {
                let file = self.with_descriptor(|| number.map_or_else(open, sys::duplicate))?;
                stream.reopenable = number.is_none() && file.metadata()?.is_file();
                let is_terminal = !stream.reopenable && io::IsTerminal::is_terminal(&file);
                Target::Own(Output::new(Sink::File(file), if is_terminal { 0 } else { Output::SMALL }))
            }
        };
        Ok(())
    }

    fn command(&mut self, text: &[u8], shell: &Shell) -> io::Result<Command> {
        let mut command = shell.command(text);
        if let Some(file) = self.retrying(|streams| streams.edit().map(Edit::share).transpose())? {
            command.stdout(file);
        }
        Ok(command)
    }

    fn start_command(
        &mut self,
        stream: &mut Stream<'a>,
        shell: &Shell,
        terminator: Terminator,
        decoding: Decoding,
    ) -> io::Result<()> {
        let mut command = self.command(stream.name.bytes(), shell)?;
        let (mut to, mut from) = (None, None);
        let terminal = stream.channel == Channel::Coprocess && shell.terminal;
        if terminal {
            let (master, slave) = self.with_descriptor(sys::open_terminal)?;
            command.stdin(self.with_descriptor(|| slave.try_clone())?).stdout(slave);
            to = Some(self.with_descriptor(|| master.try_clone())?);
            from = Some(master);
        } else {
            if stream.channel != Channel::ReadCommand {
                command.stdin(Stdio::piped());
            }
            if stream.channel != Channel::WriteCommand {
                command.stdout(Stdio::piped());
            }
        }
        let mut child = self.with_descriptor(|| command.spawn())?;
        if let Some(file) = to.or(child.stdin.take().map(|pipe| OwnedFd::from(pipe).into())) {
            stream.target = Target::Own(Output::new(Sink::File(file), Output::LARGE));
        }
        if let Some(file) = from.or(child.stdout.take().map(|pipe| OwnedFd::from(pipe).into())) {
            stream.input.insert(Input::from_file(file, terminator, decoding)?).is_terminal_master = terminal;
        }
        stream.child = Some(child);
        Ok(())
    }

    /// Runs a command to its end. The caller flushes first.
    pub fn system(&mut self, text: &[u8], shell: &Shell) -> io::Result<i32> {
        let mut command = self.command(text, shell)?;
        let mut status = Ok(0);
        let process = self.process;
        process
            .leave_interrupts_to_command(&mut || status = self.with_descriptor(|| command.status()).map(status_number));
        status
    }

    /// `None` if that half of a coprocess has been closed.
    #[inline]
    pub fn output(&mut self, id: StreamId) -> Option<&mut Output<'a>> {
        match &mut self.streams[id.0].as_mut()?.target {
            Target::None => None,
            Target::Stdout => Some(&mut self.stdout),
            Target::Stderr => Some(&mut self.stderr),
            Target::Own(output) => Some(output),
        }
    }

    /// `None` if that half of a coprocess has been closed.
    #[inline]
    pub fn input(&mut self, id: StreamId) -> Option<&mut Input<'a>> {
        self.streams[id.0].as_mut()?.input.as_mut()
    }

    /// Opens a suspended input again.
    pub fn resume_input(&mut self, id: StreamId) -> io::Result<()> {
        if !self.input(id).is_some_and(|input| input.is_suspended()) {
            return Ok(());
        }
        let file = self.retrying(|streams| File::open(path(streams.name(id))))?;
        self.input(id).map_or(Ok(()), |input| input.resume(file))
    }

    pub fn inputs(&mut self) -> impl Iterator<Item = &mut Input<'a>> {
        self.streams.iter_mut().flatten().filter_map(|stream| stream.input.as_mut())
    }

    pub fn flush_stdout(&mut self) -> Result<(), WriteError> {
        self.write_stdout(&[])
    }

    /// Flushes standard output, then writes `bytes` to it directly.
    pub fn write_stdout(&mut self, bytes: &[u8]) -> Result<(), WriteError> {
        self.stdout.write_through(bytes).map_err(|error| self.stdout_failed(error))
    }

    fn stdout_failed(&mut self, error: io::Error) -> WriteError {
        let place = self.edit().map_or(Written::Stdout, |edit| Written::File(edit.path().display().to_string()));
        WriteError { place, error }
    }

    pub fn flush(&mut self, id: StreamId) -> Result<(), WriteError> {
        if let Some(Stream { target: Target::Stdout, .. }) = self.streams[id.0] {
            return self.flush_stdout();
        }
        let flushed = self.flush_own(id);
        let Some(stream) = &mut self.streams[id.0] else { return Ok(()) };
        stream.failure.take().map_or(flushed, Err).map_err(|error| stream.failed(error))
    }

    fn flush_own(&mut self, id: StreamId) -> io::Result<()> {
        let must_reopen = |output: &mut Output| matches!(output.sink, Sink::Suspended) && !output.buffer.is_empty();
        let reopened =
            self.output(id).is_some_and(must_reopen).then(|| self.retrying(|streams| reopen_output(streams.name(id))));
        let Some(output) = self.output(id) else { return Ok(()) };
        if let Some(file) = reopened {
            output.sink = Sink::File(file.inspect_err(|_| output.buffer.clear())?);
        }
        output.flush()
    }

    /// Flushes the streams that have buffers of their own, and returns every failure.
    pub fn flush_named(&mut self) -> Vec<WriteError> {
        let mut failures = Vec::new();
        for index in 0..self.streams.len() {
            if let Some(Stream { target: Target::Own(_), .. }) = self.streams[index] {
                failures.extend(self.flush(StreamId(index)).err());
            }
        }
        failures
    }

    /// Writes every buffer without allocating, because memory has run out. An edit in place is dropped.
    pub fn salvage(&mut self) {
        _ = self.displaced.as_mut().unwrap_or(&mut self.stdout).flush();
        self.abandon_edit();
        // The open files come first, to free their descriptors for the others.
        for are_suspended in [false, true] {
            for stream in self.streams.iter_mut().flatten() {
                let Target::Own(output) = &mut stream.target else { continue };
                if are_suspended && !output.buffer.is_empty() {
                    output.sink = reopen_output(stream.name.bytes()).map_or(Sink::Suspended, Sink::File);
                }
                if !matches!(output.sink, Sink::Suspended) {
                    _ = output.flush();
                    _ = output.close_file();
                }
            }
        }
    }

    pub fn name(&self, id: StreamId) -> &[u8] {
        self.streams[id.0].as_ref().map_or(&[], |stream| stream.name.bytes())
    }

    pub fn is_command(&self, id: StreamId) -> bool {
        self.streams[id.0].as_ref().is_some_and(|stream| stream.child.is_some())
    }

    /// The open streams with this name, the newest first.
    pub fn named(&self, name: &[u8]) -> Vec<StreamId> {
        self.newest_first(self.names.iter().filter_map(|names| names.get(name).copied()).collect())
    }

    /// All open streams, the newest first.
    pub fn all(&self) -> Vec<StreamId> {
        self.newest_first((0..self.streams.len()).filter(|&index| self.streams[index].is_some()).collect())
    }

    fn newest_first(&self, mut indexes: Vec<usize>) -> Vec<StreamId> {
        indexes.sort_by_key(|&index| std::cmp::Reverse(self.streams[index].as_ref().map(|stream| stream.opened)));
        indexes.into_iter().map(StreamId).collect()
    }

    /// Closes a stream, or one half of a coprocess.
    pub fn close(&mut self, id: StreamId, half: Option<Half>) -> Closed {
        let mut closed = Closed { written: self.flush(id), status: Ok(0) };
        let Some(stream) = &mut self.streams[id.0] else { return closed };
        let half = half.filter(|_| stream.channel == Channel::Coprocess);
        if half != Some(Half::From)
            && let Target::Own(mut output) = std::mem::replace(&mut stream.target, Target::None)
        {
            if stream.input.as_ref().is_some_and(|input| input.is_terminal_master) {
                // A terminal has no half to close, only a character that means the end of input.
                _ = output.write_through(b"\x04");
            }
            closed.status = output.close_file().map(|()| 0);
        }
        if half != Some(Half::To)
            && let Some(mut input) = stream.input.take()
        {
            closed.status = closed.status.and(input.close_file()).map(|()| 0);
        }
        if stream.input.is_some() || !matches!(stream.target, Target::None) {
            return closed;
        }
        self.names[table(stream.channel)].remove(stream.name.bytes());
        if let Some(mut child) = stream.child.take() {
            closed.status = closed.status.and(child.wait().map(status_number));
        }
        self.streams[id.0] = None;
        self.free.push(id.0);
        closed
    }

    /// The edit in place that is under way.
    pub fn edit(&mut self) -> Option<&mut Edit> {
        if let Sink::Edit(edit) = &mut self.stdout.sink { Some(edit) } else { None }
    }

    /// Sends standard output to a new version of a file, until the edit is committed or abandoned.
    pub fn begin_edit(&mut self, name: &[u8]) -> io::Result<()> {
        let process = self.process;
        let edit = self.with_descriptor(|| Edit::begin(path(name), process))?;
        let output = Output::new(Sink::Edit(Box::new(edit)), Output::LARGE);
        self.displaced = Some(std::mem::replace(&mut self.stdout, output));
        Ok(())
    }

    /// Lets `step` add to the edited file, after what the program has printed so far.
    pub fn add_to_edit(&mut self, step: impl FnOnce(&mut Likeness, &mut Vec<u8>)) -> Result<(), WriteError> {
        let flushed = self.flush_stdout();
        let written = self.edit().map_or(Ok(()), |edit| edit.write(step));
        flushed.and(written.map_err(|error| self.stdout_failed(error)))
    }

    /// Gives standard output back, and returns the edit that had it.
    fn take_edit(&mut self) -> Option<Box<Edit>> {
        let stdout = self.displaced.take()?;
        if let Sink::Edit(edit) = std::mem::replace(&mut self.stdout, stdout).sink { Some(edit) } else { None }
    }

    pub fn abandon_edit(&mut self) {
        self.take_edit();
    }

    /// Puts the new version in place, keeping the old under `suffix` if that is not empty.
    pub fn commit_edit(&mut self, suffix: &[u8]) -> Result<(), WriteError> {
        if self.edit().is_none() {
            return Ok(());
        }
        self.flush_stdout()?;
        let Some(mut edit) = self.take_edit() else { return Ok(()) };
        let place = Written::File(edit.path().display().to_string());
        let commit = || {
            edit.complete()?;
            if !suffix.is_empty() {
                self.with_descriptor(|| edit.back_up(suffix))?;
            }
            edit.commit()
        };
        commit().map_err(|error| WriteError { place, error })
    }
}

/// How closing a stream went.
pub struct Closed {
    pub written: Result<(), WriteError>,
    /// A command's exit status, or 0, unless closing itself failed.
    pub status: io::Result<i32>,
}
