//! Standard output, and the files and commands that a program has opened by name.

use super::in_place::Edit;
use super::process::status_number;
use super::sys::{self, Blocking};
use super::{Channel, Decoding, Input, Output, Shell, Stdin, WriteError};
use crate::record::Terminator;
use crate::value::{Value, lossy};
use foldhash::HashMap;
use std::ffi::OsStr;
use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

/// The standard streams of one run.
pub struct Host<'a> {
    pub stdin: Stdin<'a>,
    pub stdout: Box<dyn Write + 'a>,
    pub stderr: Box<dyn Write + 'a>,
    /// Whether each print to standard output is written at once.
    pub unbuffered: bool,
}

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
    opened: u64,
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
    /// Where the search for a file to close goes on from.
    victim: usize,
    /// An edit in place, and the real standard output meanwhile.
    edit: Option<(Edit, Output<'a>)>,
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

impl<'a> Streams<'a> {
    pub fn new(host: Host<'a>) -> Streams<'a> {
        Streams {
            stdout: Output::new(host.stdout, if host.unbuffered { 0 } else { Output::LARGE }),
            stderr: Output::new(host.stderr, 0),
            stdin: host.stdin,
            streams: Vec::new(),
            free: Vec::new(),
            names: Default::default(),
            recent: [0; 6],
            clock: 0,
            victim: 0,
            edit: None,
        }
    }

    #[inline]
    pub fn find(&mut self, name: &Value, channel: Channel) -> Option<StreamId> {
        let (kind, recent) = (table(channel), &mut self.recent[table(channel)]);
        let is_it = |stream: &Stream| table(stream.channel) == kind && stream.name.same_text(name);
        if !self.streams.get(*recent).and_then(Option::as_ref).is_some_and(is_it) {
            *recent = *self.names[kind].get(name.bytes())?;
        }
        Some(StreamId(*recent))
    }

    /// Runs `open`, closing output files for as long as it fails for want of a descriptor.
    fn with_descriptor<T>(&mut self, mut open: impl FnMut() -> io::Result<T>) -> io::Result<T> {
        loop {
            match open() {
                Err(error)
                    if matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE)) && self.suspend_one() => {}
                result => return result,
            }
        }
    }

    /// Closes an output file. Its buffer stays, and it is opened again when that must be written.
    fn suspend_one(&mut self) -> bool {
        (0..self.streams.len()).any(|_| {
            self.victim = (self.victim + 1) % self.streams.len();
            match &mut self.streams[self.victim] {
                Some(Stream { target: Target::Own(output), reopenable: true, .. }) => output.sink.take().is_some(),
                _ => false,
            }
        })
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
        let (name, opened) = (name.clone().compacted(), self.clock);
        let mut stream =
            Stream { name, channel, target: Target::None, input: None, child: None, reopenable: false, opened };
        let name = stream.name.bytes();
        match channel {
            Channel::ReadFile => stream.input = Some(self.open_input(name, terminator, decoding)?),
            Channel::WriteFile | Channel::AppendFile => {
                let mut options = OpenOptions::new();
                options
                    .create(true)
                    .write(true)
                    .append(channel == Channel::AppendFile)
                    .truncate(channel == Channel::WriteFile);
                stream.target = match descriptor(name).or((name == b"-").then_some(1)) {
                    Some(1) => Target::Stdout,
                    Some(2) => Target::Stderr,
                    number => {
                        let file =
                            self.with_descriptor(|| number.map_or_else(|| options.open(path(name)), sys::duplicate))?;
                        stream.reopenable = number.is_none() && file.metadata()?.is_file();
                        let is_terminal = !stream.reopenable && io::IsTerminal::is_terminal(&file);
                        Target::Own(Output::to_file(file, if is_terminal { 0 } else { Output::SMALL }))
                    }
                };
            }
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

    fn command(&self, text: &[u8], shell: &Shell) -> io::Result<Command> {
        let mut command = shell.command(text);
        if let Some((edit, _)) = &self.edit {
            command.stdout(edit.file()?);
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
            command.stdin(slave.try_clone()?).stdout(slave);
            (to, from) = (Some(master.try_clone()?), Some(master));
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
            stream.target = Target::Own(Output::to_file(file, Output::LARGE));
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
        self.with_descriptor(|| command.status()).map(status_number)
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

    pub fn inputs(&mut self) -> impl Iterator<Item = &mut Input<'a>> {
        self.streams.iter_mut().flatten().filter_map(|stream| stream.input.as_mut())
    }

    pub fn flush_stdout(&mut self) -> Result<(), WriteError> {
        self.write_stdout(&[])
    }

    /// Flushes standard output, then writes `bytes` to it directly.
    pub fn write_stdout(&mut self, bytes: &[u8]) -> Result<(), WriteError> {
        let name = self.edit.as_ref().map(|(edit, _)| &edit.path);
        self.stdout
            .write_through(bytes)
            .map_err(|error| WriteError { name: name.map(|path| path.display().to_string()), error })
    }

    pub fn flush(&mut self, id: StreamId) -> Result<(), WriteError> {
        let Some(stream) = &self.streams[id.0] else { return Ok(()) };
        let name = stream.name.clone();
        let failed = |error| WriteError { name: Some(lossy(name.bytes()).into()), error };
        let reopened = match &stream.target {
            Target::Stdout => return self.flush_stdout(),
            Target::Own(Output { sink: None, buffer, .. }) if !buffer.is_empty() => Some(
                self.with_descriptor(|| OpenOptions::new().append(true).open(path(name.bytes()))).map_err(failed)?,
            ),
            _ => None,
        };
        let Some(output) = self.output(id) else { return Ok(()) };
        if let Some(file) = reopened {
            output.sink = Some(Box::new(Blocking(file)));
        }
        output.flush().map_err(failed)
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

    /// Writes the buffers that can be written without allocating. An edit in place is left unfinished.
    pub fn salvage(&mut self) {
        let own = self.streams.iter_mut().flatten().filter_map(|stream| match &mut stream.target {
            Target::Own(output) => Some(output),
            _ => None,
        });
        own.chain([self.edit.as_mut().map_or(&mut self.stdout, |edit| &mut edit.1)])
            .for_each(|output| _ = output.flush());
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

    /// Closes a stream, or one half of a coprocess. Returns a command's exit status, and how the last write went.
    pub fn close(&mut self, id: StreamId, half: Option<Half>) -> (io::Result<i32>, Result<(), WriteError>) {
        let flushed = self.flush(id);
        let Some(stream) = &mut self.streams[id.0] else { return (Ok(0), flushed) };
        let half = half.filter(|_| stream.channel == Channel::Coprocess);
        if half != Some(Half::From) {
            let target = std::mem::replace(&mut stream.target, Target::None);
            if let Target::Own(mut output) = target
                && stream.input.as_ref().is_some_and(|input| input.is_terminal_master)
            {
                // A terminal has no half to close, only a character that means the end of input.
                _ = output.write_through(b"\x04");
            }
        }
        if half != Some(Half::To) {
            stream.input = None;
        }
        if stream.input.is_some() || !matches!(stream.target, Target::None) {
            return (Ok(0), flushed);
        }
        self.names[table(stream.channel)].remove(stream.name.bytes());
        let child = stream.child.take();
        self.streams[id.0] = None;
        self.free.push(id.0);
        (child.map_or(Ok(0), |mut child| child.wait().map(status_number)), flushed)
    }

    /// Sends standard output to a new version of a file, until `end_edit`.
    pub fn begin_edit(&mut self, name: &[u8]) -> io::Result<()> {
        let edit = self.with_descriptor(|| Edit::begin(path(name)))?;
        let output = Output::to_file(self.with_descriptor(|| edit.file())?, Output::LARGE);
        self.edit = Some((edit, std::mem::replace(&mut self.stdout, output)));
        Ok(())
    }

    /// Puts the new version in place, keeping the old under `suffix` if that is not empty. With `None`, drops it.
    pub fn end_edit(&mut self, suffix: Option<&[u8]>) -> Result<(), WriteError> {
        let Some((edit, stdout)) = self.edit.take() else { return Ok(()) };
        let mut output = std::mem::replace(&mut self.stdout, stdout);
        let name = Some(edit.path.display().to_string());
        suffix
            .map_or(Ok(()), |suffix| output.flush().and_then(|()| edit.commit(suffix)))
            .map_err(|error| WriteError { name, error })
    }
}
