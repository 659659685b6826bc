//! Opening files and starting commands, within the limit on descriptors.

use super::{StreamId, Streams, namespace};
use crate::input::{InputRole, RowReader, Step};
use crate::io::{Channel, DecodeOptions, InPlaceEdit, Input, Output, OutputHeader, Sink, TextMode};
use crate::record::Terminator;
use crate::runtime::streams::names::{descriptor, is_named_pipe, path};
use crate::runtime::streams::parsers::{self, Parsers};
use crate::runtime::streams::shell::Shell;
use crate::runtime::streams::stream::{Stream, StreamOutput};
use crate::sys;
use crate::sys::file_kind::FileKind;
use crate::sys::metadata::FileStatus;
use crate::sys::shell::status_number;
use crate::value::{Value, lossy};
use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::process::Command;

impl<'a> Streams<'a> {
    /// Runs `open`. While it fails for lack of a descriptor, raises the limit or suspends files, and tries again.
    pub fn with_descriptor<T>(&mut self, mut open: impl FnMut() -> io::Result<T>) -> io::Result<T> {
        self.retrying(|_| open())
    }

    /// Like [`Self::with_descriptor`], for a closure that needs the table.
    pub(super) fn retrying<T>(&mut self, mut open: impl FnMut(&mut Self) -> io::Result<T>) -> io::Result<T> {
        loop {
            match open(self) {
                Err(error) if sys::error::is_out_of_descriptors(&error) => {
                    if !self.process.raise_descriptor_limit() && !self.suspend_least_recently_used() {
                        return Err(error);
                    }
                }
                result => return result,
            }
        }
    }

    /// Suspends an eighth of the open files at once, so that the search is rare. Returns whether there were any.
    fn suspend_least_recently_used(&mut self) -> bool {
        let mut open: Vec<_> = self.streams.iter_mut().flatten().filter(|stream| stream.can_suspend()).collect();
        open.sort_unstable_by_key(|stream| stream.used);
        open.truncate(open.len().div_ceil(8));
        for stream in &mut open {
            stream.suspend();
        }
        !open.is_empty()
    }

    /// Whether `name` is a named pipe and output may be pending. Opening it blocks until another process opens it,
    /// and that process may be waiting for the output.
    pub fn must_flush_before_opening(&mut self, name: &[u8]) -> bool {
        // With many streams, asking the system is quicker than looking at each.
        let may_be_pending = !self.stdout().buffer.is_empty()
            || self.streams.len() > 64
            || self.streams.iter().flatten().any(Stream::has_pending_output);
        may_be_pending && is_named_pipe(name)
    }

    /// A reader of `records`, each of which ends in a NUL.
    fn rows_in_memory(&self, records: Vec<u8>, name: &[u8], role: InputRole) -> RowReader<'a> {
        let input =
            Input::from_reader(Box::new(io::Cursor::new(records)), Terminator::Byte(0), DecodeOptions::default());
        RowReader::new(input, lossy(name).into(), role, self.options).with_fixed_terminator(Terminator::Byte(0))
    }

    fn open_rows(&mut self, name: &[u8], role: InputRole) -> io::Result<RowReader<'a>> {
        let mut decoding = DecodeOptions { is_inline: self.is_worker(), ..self.options.effective_decoding() };
        let is_stdin = descriptor(name, 0) == Some(0);
        decoding.is_text_mode = if is_stdin { self.text_modes.reads_stdin() } else { self.text_modes.reads() };
        if let Some(table) = &mut decoding.table {
            table.columns.clone_from(&self.column_selection);
            if role == InputRole::File {
                table.sheet.skip_rows = 0;
            }
        }
        if self.parsers.lists_directories && path(name).is_dir() {
            let listing = self.with_descriptor(|| parsers::listing(path(name)))?;
            let mut rows = self.rows_in_memory(listing, name, role);
            rows.input.field_separator = self.parsers.splits_entries.then_some(b'/');
            return Ok(rows);
        }
        if self.parsers.reads_whole && descriptor(name, 0).is_none() && parsers::is_empty_file(path(name)) {
            return Ok(self.rows_in_memory(vec![0], name, role));
        }
        let input = self.retrying(|streams| match descriptor(name, 0) {
            Some(0) => Input::from_stdin(&streams.stdin, streams.terminator.clone(), decoding.clone()),
            Some(number) => {
                Input::from_file(sys::descriptor::duplicate(number)?, streams.terminator.clone(), decoding.clone())
            }
            None => {
                let file = sys::file::open(File::options().read(true), path(name))?;
                Input::from_file(file, streams.terminator.clone(), decoding.clone())
            }
        })?;
        let rows = RowReader::new(input, lossy(name).into(), role, self.options);
        Ok(if self.parsers.reads_whole { rows.with_fixed_terminator(parsers::whole_file_terminator()) } else { rows })
    }

    /// Applies to the files that are opened from now on.
    pub fn set_parsers(&mut self, parsers: Parsers) {
        self.parsers = parsers;
    }

    /// Applies to the files and commands that are opened from now on.
    pub fn request_text_mode(&mut self, mode: TextMode) {
        self.text_modes.request(mode);
    }

    /// `chdir`. Each open stream records the old directory, so that its relative name can still be reopened.
    pub fn change_directory(&mut self, name: &[u8]) -> io::Result<()> {
        let folder = std::env::current_dir().ok();
        for stream in self.streams.iter_mut().flatten() {
            if stream.folder.is_none() {
                stream.folder.clone_from(&folder);
            }
        }
        self.process.change_directory(path(name))
    }

    pub(super) fn location(&self, id: StreamId) -> PathBuf {
        self.streams[id.0].as_ref().map(Stream::location).unwrap_or_default()
    }

    pub fn open_main(&mut self, name: &[u8]) -> io::Result<()> {
        self.main = Some(match self.opened_ahead.iter().position(|(known, _)| **known == *name) {
            Some(index) => self.opened_ahead.remove(index).1,
            None => self.open_rows(name, InputRole::Main)?,
        });
        Ok(())
    }

    /// Ends a look at the start of a later file, which gave `step`. A pipe cannot be read twice, so it stays open, and
    /// gives that step again when it becomes the main input.
    pub fn set_main_aside(&mut self, name: &[u8], step: Option<Step>) {
        let Some(mut rows) = self.main.take() else { return };
        if descriptor(name, 0).is_some() || !rows.input.is_regular_file() {
            if let Some(step) = step {
                rows.repeat(step);
            }
            self.opened_ahead.push((name.into(), rows));
        }
    }

    pub fn is_opened_ahead(&self, name: &[u8]) -> bool {
        self.opened_ahead.iter().any(|(known, _)| **known == *name)
    }

    pub fn open(&mut self, name: &Value, channel: Channel, shell: &Shell) -> io::Result<StreamId> {
        self.clock += 1;
        let mut stream = Stream::new(name, channel, self.clock);
        match channel {
            Channel::ReadFile => {
                stream.rows = Some(self.open_rows(name.bytes(), InputRole::File)?);
                stream.is_reopenable = descriptor(name.bytes(), 0).is_none();
            }
            Channel::WriteFile | Channel::AppendFile => self.open_output(&mut stream)?,
            Channel::ReadCommand | Channel::WriteCommand | Channel::Coprocess => {
                self.start_command(&mut stream, shell)?
            }
        }
        let id = self.add(stream);
        self.register_output(id);
        Ok(id)
    }

    pub(super) fn add(&mut self, stream: Stream<'a>) -> StreamId {
        let index = match self.free.pop() {
            Some(index) => index,
            None => {
                self.streams.push(None);
                self.streams.len() - 1
            }
        };
        self.names[namespace(stream.channel)].insert(stream.name.bytes().into(), index);
        self.streams[index] = Some(stream);
        StreamId(index)
    }

    fn open_output(&mut self, stream: &mut Stream<'a>) -> io::Result<()> {
        let name = stream.name.bytes();
        let appends = stream.channel == Channel::AppendFile;
        let open =
            || sys::file::open(File::options().create(true).write(true).append(appends).truncate(!appends), path(name));
        stream.target = match descriptor(name, 1) {
            Some(1) => StreamOutput::Stdout,
            Some(2) => StreamOutput::Stderr,
            number => {
                let file = self.with_descriptor(|| number.map_or_else(open, sys::descriptor::duplicate))?;
                let status = FileStatus::of(&file)?;
                let is_regular = status.kind() == FileKind::Regular;
                if is_regular {
                    stream.file_id = Some(status.id());
                }
                stream.is_reopenable = number.is_none() && is_regular;
                let is_terminal = !stream.is_reopenable && io::IsTerminal::is_terminal(&file);
                let header = if appends && status.size() > 0 { OutputHeader::Unnamed } else { OutputHeader::Missing };
                StreamOutput::Own(Output {
                    header,
                    is_text_mode: self.text_modes.writes(),
                    ..Output::new(Sink::File(file), if is_terminal { 0 } else { Output::SMALL })
                })
            }
        };
        Ok(())
    }

    /// Builds a shell command. During an edit in place, its standard output goes to the edited file too.
    fn command(&mut self, text: &[u8], shell: &Shell) -> io::Result<Command> {
        let mut command = shell.command(text);
        if let Some(file) = self.retrying(|streams| streams.edit().map(InPlaceEdit::file_for_command).transpose())? {
            command.stdout(file);
        }
        Ok(command)
    }

    fn start_command(&mut self, stream: &mut Stream<'a>, shell: &Shell) -> io::Result<()> {
        let mut command = self.command(stream.name.bytes(), shell)?;
        let (mut to, mut from) = (None, None);
        let has_terminal = stream.channel == Channel::Coprocess && shell.terminal;
        if has_terminal {
            let (writer, reader) = self.with_descriptor(|| sys::terminal::attach(&mut command))?;
            (to, from) = (Some(writer), Some(reader));
        } else {
            if stream.channel != Channel::ReadCommand {
                let (reader, writer) = self.with_descriptor(sys::descriptor::pipe)?;
                command.stdin(reader);
                to = Some(writer);
            }
            if stream.channel != Channel::WriteCommand {
                let (reader, writer) = self.with_descriptor(sys::descriptor::pipe)?;
                command.stdout(writer);
                from = Some(reader);
            }
        }
        let child = self.with_descriptor(|| command.spawn())?;
        if let Some(file) = to {
            let is_text_mode = self.text_modes.writes();
            stream.target = StreamOutput::Own(Output { is_text_mode, ..Output::new(Sink::File(file), Output::LARGE) });
        }
        if let Some(file) = from {
            let decoding = DecodeOptions {
                decompress: false,
                json: None,
                table: None,
                is_text_mode: self.text_modes.reads(),
                ..self.options.effective_decoding()
            };
            let mut input = Input::from_file(file, self.terminator.clone(), decoding)?;
            input.is_terminal_master = has_terminal;
            stream.rows =
                Some(RowReader::new(input, lossy(stream.name.bytes()).into(), InputRole::Command, self.options));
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
