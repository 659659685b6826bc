//! Everything that a run has open.

use super::names::{descriptor, is_named_pipe, path};
use super::parsers::{self, Parsers};
use super::stdout::Stdout;
use super::stream::{Closed, Half, Stream, Target, reopen_output};
use crate::input::{Doubt, Doubts, Format, Purpose, Rows, Step};
use crate::io::{
    Channel, Decoding, Edit, Host, Input, Likeness, Meter, Output, Process, Shell, Sink, Stdin, WriteError, Written,
    status_number, sys,
};
use crate::record::{Splitter, Terminator};
use crate::runtime::stop::{Fallible, give_up};
use crate::value::{Value, lossy};
use foldhash::HashMap;
use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::os::fd::OwnedFd;
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// The most files and commands that a worker collects output for.
const MAX_COLLECTORS: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub struct StreamId(usize);

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    /// The current operand.
    Main,
    Stream(StreamId),
}

/// Whose output the streams hold.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Run,
    /// A parallel worker's, which is only collected.
    Worker,
}

pub struct Streams<'a> {
    stdout: Stdout<'a>,
    stderr: Output<'a>,
    stdin: Stdin<'a>,
    process: &'static dyn Process,
    owner: Owner,
    format: &'a Format,
    doubts: Doubts,
    meter: Option<Meter>,
    main: Option<Rows<'a>>,
    /// The bytes of the operands before that.
    consumed: u64,
    streams: Vec<Option<Stream<'a>>>,
    free: Vec<usize>,
    /// For each channel, the streams by name.
    names: [HashMap<Box<[u8]>, usize>; 6],
    /// For each channel, the stream that was used last.
    recent: [usize; 6],
    clock: u64,
    parsers: Parsers,
}

/// `>` and `>>` name the same stream.
fn table(channel: Channel) -> usize {
    (if channel == Channel::AppendFile { Channel::WriteFile } else { channel }) as usize
}

/// The standard streams.
impl<'a> Streams<'a> {
    pub fn new(host: Host<'a>, format: &'a Format, meter: Option<Meter>) -> Streams<'a> {
        Streams {
            stdout: Stdout::new(Output::new(Sink::Host(host.stdout), if host.unbuffered { 0 } else { Output::LARGE })),
            stderr: Output { has_header: true, ..Output::new(Sink::Host(host.stderr), 0) },
            stdin: host.stdin,
            process: host.process,
            owner: Owner::Run,
            format,
            doubts: Doubts::default(),
            meter,
            main: None,
            consumed: 0,
            streams: Vec::new(),
            free: Vec::new(),
            names: Default::default(),
            recent: [0; 6],
            clock: 0,
            parsers: Parsers::default(),
        }
    }

    /// Collects up to `limit` bytes of output, and reads only what is put into the main input's reader.
    pub fn become_worker(&mut self, rows: Rows<'a>, doubts: Doubts, limit: usize) {
        self.main = Some(rows);
        self.doubts = doubts;
        self.owner = Owner::Worker;
        self.stdout().limit = limit;
    }

    pub fn is_worker(&self) -> bool {
        self.owner == Owner::Worker
    }

    pub fn doubts(&self) -> &Doubts {
        &self.doubts
    }

    /// A worker's stand-in for a file or a command, which only collects what is printed.
    pub fn open_collector(&mut self, name: &Value, channel: Channel) -> Fallible<StreamId> {
        if descriptor(name.bytes(), 1).is_some()
            || channel == Channel::Coprocess
            || self.streams.len() == MAX_COLLECTORS
        {
            return give_up();
        }
        let mut stream = Stream::new(name, channel, self.clock);
        stream.target = Target::Own(Output { has_header: true, ..Output::new(Sink::Suspended, self.stdout().limit) });
        Ok(self.add(stream))
    }

    /// The channel, the name and the text of each stand-in that has been used since the last call.
    pub fn take_collected(&mut self) -> Vec<(Channel, Vec<u8>, Vec<u8>)> {
        let take = |stream: &mut Stream| match &mut stream.target {
            Target::Own(output) if stream.used != u64::MAX => {
                stream.used = u64::MAX;
                let room = Vec::with_capacity(output.buffer.len() * 9 / 8);
                Some((stream.channel, stream.name.bytes().into(), std::mem::replace(&mut output.buffer, room)))
            }
            _ => None,
        };
        self.streams.iter_mut().flatten().filter_map(take).collect()
    }

    /// A worker cannot write or say anything itself, and gives up instead.
    pub fn check_is_own(&self) -> Fallible {
        if self.owner == Owner::Run { Ok(()) } else { give_up() }
    }

    #[inline(always)]
    pub fn stdout(&mut self) -> &mut Output<'a> {
        self.stdout.output()
    }

    pub fn flush_stdout(&mut self) -> Result<(), WriteError> {
        self.write_stdout(&[])
    }

    /// Flushes standard output, then writes `bytes` to it directly.
    pub fn write_stdout(&mut self, bytes: &[u8]) -> Result<(), WriteError> {
        let is_to_terminal = self.meter.is_some() && self.stdout().limit == 0;
        if is_to_terminal && !(bytes.is_empty() && self.stdout().buffer.is_empty()) {
            self.draw(Meter::erase);
        }
        self.stdout().write_through(bytes).map_err(|error| self.stdout.failed(error))
    }

    /// Writes a line to standard error, after the output so far.
    pub fn say(&mut self, line: &str) -> Fallible {
        self.check_is_own()?;
        self.flush_stdout()?;
        self.draw(Meter::erase);
        // With standard error gone there is nowhere left to report to.
        _ = writeln!(self.stderr.buffer, "rawk: {line}").and_then(|()| self.stderr.flush());
        Ok(())
    }

    /// Says a line, unless this doubt has been raised before.
    pub fn say_once(&mut self, doubt: Doubt, line: impl FnOnce(&mut Self) -> String) -> Fallible {
        if !self.doubts.raise(doubt) {
            return Ok(());
        }
        let line = line(self);
        self.say(&line)
    }

    /// Says a warning, unless the very same one has been said.
    pub fn warn_once(&mut self, warning: &str) -> Fallible {
        self.say_once(Doubt::Said(warning.into()), |_| format!("warning: {warning}"))
    }

    fn draw(&mut self, change: impl FnOnce(&mut Meter) -> Option<String>) {
        if let Some(text) = self.meter.as_mut().and_then(change) {
            _ = self.stderr.write_through(text.as_bytes());
        }
    }

    /// Tells `--progress` how far the operand has been read.
    pub fn show_progress(&mut self, position: impl FnOnce(&Rows) -> u64) {
        if let Some(position) = self.main.as_ref().filter(|_| self.meter.is_some()).map(position) {
            self.draw(|meter| meter.advance(position));
        }
    }

    /// Counts an operand that a worker has read.
    pub fn note_whole_file(&mut self, len: u64) {
        self.consumed += len;
        self.draw(|meter| meter.advance(len));
        self.meter.iter_mut().for_each(Meter::end_file);
    }

    /// How many bytes of records have been read, in all the operands.
    pub fn consumed(&self) -> u64 {
        self.consumed + self.main.as_ref().map_or(0, |rows| rows.input.reader.offset())
    }

    /// How many times as much of the current operand is known to follow as has been read of all.
    #[cfg(feature = "native")]
    pub fn share_ahead(&self) -> f64 {
        let file = self.main.as_ref().and_then(|rows| rows.input.plain_file());
        file.map_or(0.0, |file| file.length.saturating_sub(file.offset) as f64 / self.consumed().max(1) as f64)
    }

    /// Closes every stream, then flushes standard output: the order in which gawk's output appears.
    /// An edit in place that is still under way has failed, and is dropped. The program has ended and cannot look at
    /// ERRNO, so NONFATAL no longer applies.
    pub fn close_all(&mut self) -> Result<(), WriteError> {
        self.stdout.take_back();
        let mut result = Ok(());
        for id in self.newest_first((0..self.streams.len()).filter(|&index| self.streams[index].is_some()).collect()) {
            let place = self.output(id).is_some().then(|| Written::File(lossy(self.name(id)).into()));
            let Closed { written, status } = self.close(id, None);
            let written = written.or_else(|failure| if failure.is_unread_input() { Ok(()) } else { Err(failure) });
            let closed = place.zip(status.err()).map_or(Ok(()), |(place, error)| Err(WriteError { place, error }));
            result = result.and(written).and(closed);
        }
        let result = result.and(self.flush_stdout());
        if let Some(meter) = self.meter.take() {
            _ = self.stderr.write_through(meter.finish().as_bytes());
        }
        result
    }

    /// Writes every buffer without allocating, because memory has run out. An edit in place is dropped.
    pub fn salvage(&mut self) {
        self.stdout.take_back();
        _ = self.stdout().flush();
        // The open files come first, to free their descriptors for the others.
        self.streams.iter_mut().flatten().for_each(Stream::salvage);
        self.streams.iter_mut().flatten().for_each(Stream::salvage_suspended);
    }
}

/// Opening, and the limit on descriptors.
impl<'a> Streams<'a> {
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
    pub fn would_hold_up_output(&mut self, name: &[u8]) -> bool {
        // With many streams, asking the system is quicker than looking at each.
        let may_be_pending = !self.stdout().buffer.is_empty()
            || self.streams.len() > 64
            || self.streams.iter().flatten().any(Stream::has_pending_output);
        may_be_pending && is_named_pipe(name)
    }

    fn open_rows(&mut self, name: &[u8], purpose: Purpose, terminator: &Terminator) -> io::Result<Rows<'a>> {
        let decoding = self.format.effective_decoding();
        if self.parsers.lists_directories && path(name).is_dir() {
            let listing = self.with_descriptor(|| parsers::listing(&File::open(path(name))?))?;
            let input =
                Input::from_reader(Box::new(io::Cursor::new(listing)), Terminator::Byte(0), Decoding::default());
            return Ok(Rows::new(input, lossy(name).into(), purpose, self.format).with_own_records(Terminator::Byte(0)));
        }
        let input = self.retrying(|streams| match descriptor(name, 0) {
            Some(0) => Input::from_stdin(&streams.stdin, terminator.clone(), decoding),
            Some(number) => Input::from_file(sys::duplicate(number)?, terminator.clone(), decoding),
            None => Input::from_file(File::open(path(name))?, terminator.clone(), decoding),
        })?;
        let rows = Rows::new(input, lossy(name).into(), purpose, self.format);
        Ok(if self.parsers.reads_whole { rows.with_own_records(parsers::never()) } else { rows })
    }

    /// Applies to the files that are opened from now on.
    pub fn set_parsers(&mut self, parsers: Parsers) {
        self.parsers = parsers;
    }

    /// `chdir`. Files that are open can still be opened again, because they remember the folder that they were named in.
    pub fn change_directory(&mut self, name: &[u8]) -> io::Result<()> {
        let folder = std::env::current_dir().ok();
        self.streams
            .iter_mut()
            .flatten()
            .filter(|stream| stream.folder.is_none())
            .for_each(|stream| stream.folder.clone_from(&folder));
        self.process.change_directory(path(name))
    }

    fn location(&self, id: StreamId) -> PathBuf {
        self.streams[id.0].as_ref().map(Stream::location).unwrap_or_default()
    }

    pub fn open_main(&mut self, name: &[u8], terminator: &Terminator) -> io::Result<()> {
        self.main = Some(self.open_rows(name, Purpose::Operand, terminator)?);
        Ok(())
    }

    pub fn open(
        &mut self,
        name: &Value,
        channel: Channel,
        shell: &Shell,
        terminator: &Terminator,
    ) -> io::Result<StreamId> {
        self.clock += 1;
        let mut stream = Stream::new(name, channel, self.clock);
        match channel {
            Channel::ReadFile => {
                stream.rows = Some(self.open_rows(name.bytes(), Purpose::File, terminator)?);
                stream.is_reopenable = descriptor(name.bytes(), 0).is_none();
            }
            Channel::WriteFile | Channel::AppendFile => self.open_output(&mut stream)?,
            _ => self.start_command(&mut stream, shell, terminator)?,
        }
        Ok(self.add(stream))
    }

    fn add(&mut self, stream: Stream<'a>) -> StreamId {
        let index = self.free.pop().unwrap_or_else(|| {
            self.streams.push(None);
            self.streams.len() - 1
        });
        self.names[table(stream.channel)].insert(stream.name.bytes().into(), index);
        self.streams[index] = Some(stream);
        StreamId(index)
    }

    fn open_output(&mut self, stream: &mut Stream<'a>) -> io::Result<()> {
        let name = stream.name.bytes();
        let appends = stream.channel == Channel::AppendFile;
        let open = || OpenOptions::new().create(true).write(true).append(appends).truncate(!appends).open(path(name));
        stream.target = match descriptor(name, 1) {
            Some(1) => Target::Stdout,
            Some(2) => Target::Stderr,
            number => {
                let file = self.with_descriptor(|| number.map_or_else(open, sys::duplicate))?;
                stream.is_reopenable = number.is_none() && file.metadata()?.is_file();
                let is_terminal = !stream.is_reopenable && io::IsTerminal::is_terminal(&file);
                let has_header = appends && file.metadata()?.len() > 0;
                Target::Own(Output {
                    has_header,
                    ..Output::new(Sink::File(file), if is_terminal { 0 } else { Output::SMALL })
                })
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

    fn start_command(&mut self, stream: &mut Stream<'a>, shell: &Shell, terminator: &Terminator) -> io::Result<()> {
        let mut command = self.command(stream.name.bytes(), shell)?;
        let (mut to, mut from) = (None, None);
        let has_terminal = stream.channel == Channel::Coprocess && shell.terminal;
        if has_terminal {
            let (master, slave) = self.with_descriptor(sys::open_terminal)?;
            command.stdin(self.with_descriptor(|| slave.try_clone())?).stdout(slave);
            sys::give_terminal(&mut command);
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
            let decoding = Decoding { decompress: false, ..self.format.effective_decoding() };
            let mut input = Input::from_file(file, terminator.clone(), decoding)?;
            input.is_terminal_master = has_terminal;
            stream.rows = Some(Rows::new(input, lossy(stream.name.bytes()).into(), Purpose::Command, self.format));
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
}

/// Reading.
impl<'a> Streams<'a> {
    #[inline(always)]
    pub fn main(&mut self) -> Option<&mut Rows<'a>> {
        self.main.as_mut()
    }

    /// `None` if that half of a coprocess has been closed.
    #[inline]
    pub fn input(&mut self, id: StreamId) -> Option<&mut Rows<'a>> {
        self.streams[id.0].as_mut()?.rows.as_mut()
    }

    /// A source that is known to be open.
    #[inline(always)]
    pub fn rows(&mut self, source: Source) -> &mut Rows<'a> {
        rows_of(source, &mut self.main, &mut self.streams).expect("the source was checked to be open")
    }

    pub fn step(&mut self, source: Source, splitter: &Splitter) -> Fallible<Step> {
        let rows = rows_of(source, &mut self.main, &mut self.streams);
        Ok(rows.map_or(Ok(Step::End), |rows| rows.next(splitter, &mut self.doubts))?)
    }

    /// Reads more of a source, which is opened again if it was suspended.
    pub fn fill(&mut self, source: Source) -> io::Result<()> {
        if let (Source::Stream(id), true) = (source, self.rows(source).input.is_suspended()) {
            let file = self.retrying(|streams| File::open(streams.location(id)))?;
            self.rows(source).input.resume(file)?;
        }
        self.rows(source).input.fill()?;
        if source == Source::Main {
            self.show_progress(|rows| rows.input.position());
        }
        Ok(())
    }

    /// A warning about something at an offset in what a source has buffered.
    pub fn warning(&mut self, source: Source, offset: usize, message: &str) -> String {
        self.rows(source).warning(offset, message)
    }

    pub fn set_terminator(&mut self, terminator: &Terminator) {
        let named = self.streams.iter_mut().flatten().filter_map(|stream| stream.rows.as_mut());
        named.chain(&mut self.main).for_each(|rows| rows.set_terminator(terminator.clone()));
    }

    /// Returns whether an operand was open.
    pub fn close_main(&mut self) -> Fallible<bool> {
        let Some(rows) = self.main.take() else { return Ok(false) };
        self.consumed += rows.input.reader.offset();
        self.meter.iter_mut().for_each(Meter::end_file);
        if rows.input.reader.is_finished() && rows.input.was_truncated() {
            self.spoil_edit(&io::Error::other("it was truncated"));
            self.say(&format!("warning: {:?} was truncated while it was being read", rows.name()))?;
        }
        Ok(true)
    }
}

#[inline(always)]
fn rows_of<'s, 'a>(
    source: Source,
    main: &'s mut Option<Rows<'a>>,
    streams: &'s mut [Option<Stream<'a>>],
) -> Option<&'s mut Rows<'a>> {
    match source {
        Source::Main => main.as_mut(),
        Source::Stream(id) => streams[id.0].as_mut()?.rows.as_mut(),
    }
}

/// The streams that have names.
impl<'a> Streams<'a> {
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

    /// `None` if that half of a coprocess has been closed.
    #[inline]
    pub fn output(&mut self, id: StreamId) -> Option<&mut Output<'a>> {
        match &mut self.streams[id.0].as_mut()?.target {
            Target::None => None,
            Target::Stdout => Some(self.stdout.output()),
            Target::Stderr => Some(&mut self.stderr),
            Target::Own(output) => Some(output),
        }
    }

    /// `None` too for one that stands for a standard stream.
    pub fn own_output(&mut self, id: StreamId) -> Option<&mut Output<'a>> {
        if let Target::Own(output) = &mut self.streams[id.0].as_mut()?.target { Some(output) } else { None }
    }

    pub fn has_named(&self) -> bool {
        self.streams.len() > self.free.len()
    }

    pub fn output_or_stdout(&mut self, id: Option<StreamId>) -> Option<&mut Output<'a>> {
        match id {
            Some(id) => self.output(id),
            None => Some(self.stdout()),
        }
    }

    pub fn flush(&mut self, id: StreamId) -> Result<(), WriteError> {
        match self.streams[id.0] {
            Some(Stream { target: Target::Stdout, .. }) => return self.flush_stdout(),
            Some(Stream { target: Target::Stderr, .. }) => self.erase_before_stderr(),
            _ => {}
        }
        let flushed = self.flush_own(id);
        let Some(stream) = &mut self.streams[id.0] else { return Ok(()) };
        stream.failure.take().map_or(flushed, Err).map_err(|error| stream.failed(error))
    }

    fn erase_before_stderr(&mut self) {
        if let Some(erase) = self.meter.as_mut().and_then(Meter::erase) {
            self.stderr.buffer.splice(..0, erase.bytes());
        }
    }

    fn flush_own(&mut self, id: StreamId) -> io::Result<()> {
        let must_reopen = |output: &mut Output| matches!(output.sink, Sink::Suspended) && !output.buffer.is_empty();
        let reopened = self
            .output(id)
            .is_some_and(must_reopen)
            .then(|| self.retrying(|streams| reopen_output(&streams.location(id))));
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

    pub fn name(&self, id: StreamId) -> &[u8] {
        self.streams[id.0].as_ref().map_or(&[], |stream| stream.name.bytes())
    }

    pub fn is_command(&self, id: StreamId) -> bool {
        self.streams[id.0].as_ref().is_some_and(|stream| stream.channel.is_command())
    }

    /// The open streams with this name, the newest first.
    pub fn named(&self, name: &[u8]) -> Vec<StreamId> {
        self.newest_first(self.names.iter().filter_map(|names| names.get(name).copied()).collect())
    }

    fn newest_first(&self, mut indexes: Vec<usize>) -> Vec<StreamId> {
        indexes.sort_by_key(|&index| std::cmp::Reverse(self.streams[index].as_ref().map(|stream| stream.opened)));
        indexes.into_iter().map(StreamId).collect()
    }

    /// Closes a stream, or one half of a coprocess.
    pub fn close(&mut self, id: StreamId, half: Option<Half>) -> Closed {
        let written = self.flush(id);
        let status = self.streams[id.0].as_mut().map_or(Ok(0), |stream| stream.close(half));
        if let Some(stream) = self.streams[id.0].take_if(|stream| stream.is_closed()) {
            self.names[table(stream.channel)].remove(stream.name.bytes());
            self.free.push(id.0);
        }
        Closed { written, status }
    }
}

/// Editing in place.
impl Streams<'_> {
    pub fn edit(&mut self) -> Option<&mut Edit> {
        self.stdout.edit()
    }

    /// Sends standard output to a new version of a file, until the edit is committed or the run ends.
    pub fn begin_edit(&mut self, name: &[u8]) -> io::Result<()> {
        let edit = self.retrying(|streams| Edit::begin(path(name), streams.process))?;
        self.stdout.lend_to(edit);
        Ok(())
    }

    /// Lets `step` add to the edited file, after what the program has printed so far.
    pub fn add_to_edit(&mut self, step: impl FnOnce(&mut Likeness, &mut Vec<u8>)) -> Result<(), WriteError> {
        let flushed = self.flush_stdout();
        let written = self.edit().map_or(Ok(()), |edit| edit.write(step));
        flushed.and(written.map_err(|error| self.stdout.failed(error)))
    }

    /// Keeps the edit, if there is one, from being committed.
    pub fn spoil_edit(&mut self, error: &io::Error) {
        if let Some(edit) = self.edit() {
            edit.spoil(error);
        }
    }

    /// Puts the new version in place, keeping the old under `suffix` if that is not empty.
    pub fn commit_edit(&mut self, suffix: &[u8]) -> Result<(), WriteError> {
        self.flush_stdout()?;
        let Some(mut edit) = self.stdout.take_back() else { return Ok(()) };
        let place = Written::File(edit.name().display().to_string());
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
