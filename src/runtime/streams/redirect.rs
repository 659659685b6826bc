//! The rules of redirections and commands: when output is flushed, and what a failure means to the program.

use super::parsers::Parsers;
use super::stream::{Closed, Half};
use super::table::{InputId, RedirectedOutput, StreamId, Streams};
use crate::bytecode::Special;
use crate::config::{Language, Settings};
use crate::input::{InputRole, Step};
use crate::io::{Channel, WriteDestination, WriteError};
use crate::record::Splitter;
use crate::regex::Span;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::vars::Variables;
use crate::syntax::Extension;
use crate::sys::error::reason;
use crate::sys::shell::Shell;
use crate::sys::{error, os_str};
use crate::value::{Converter, Value, lossy};
use std::ffi::OsString;
use std::io;
use std::time::Duration;

/// How long a command may take to answer before output is flushed for a person to see.
/// Flushing at once would move output past that of commands which gawk lets finish first.
const COMMAND_PATIENCE: Duration = Duration::from_millis(100);

/// Whether a read failed by rawk's own finding rather than the system's. Such a failure always ends the run.
pub fn is_bad_data(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::Other | io::ErrorKind::OutOfMemory)
}

/// The parts that reading and writing use. Where a method returns two results, the inner error is the system's.
pub struct Io<'r, 'a> {
    streams: &'r mut Streams<'a>,
    variables: &'r mut Variables<'a>,
    convert: &'r Converter,
    settings: &'r Settings,
}

impl<'r, 'a> Io<'r, 'a> {
    #[inline(always)]
    pub fn new(
        streams: &'r mut Streams<'a>,
        variables: &'r mut Variables<'a>,
        convert: &'r Converter,
        settings: &'r Settings,
    ) -> Self {
        Io { streams, variables, convert, settings }
    }
    fn setting(&self, subscripts: &[&[u8]]) -> Option<Value> {
        self.variables.process_setting(subscripts, self.convert)
    }

    /// The next step of a source, other than waiting for input or saying something.
    pub fn read(&mut self, source: InputId, splitter: &Splitter) -> Fallible<io::Result<Step>> {
        loop {
            match self.streams.step(source, splitter)? {
                Step::Warning(line) => self.streams.print_message(&line)?,
                Step::NeedInput => {
                    if let Err(error) = self.fill(source)? {
                        return Ok(Err(error));
                    }
                }
                step => return Ok(Ok(step)),
            }
        }
    }

    /// Reads more input. If that may take a while, what has been printed is flushed first.
    fn fill(&mut self, source: InputId) -> Fallible<io::Result<()>> {
        let has_output = !self.streams.stdout().buffer.is_empty();
        let rows = self.streams.rows(source);
        let timeout = self.variables.process_setting(&[rows.name().as_bytes(), b"READ_TIMEOUT"], self.convert);
        let timeout = timeout.map(|timeout| Duration::from_millis(self.convert.number(&timeout) as u64));
        let timeout = timeout.unwrap_or(self.settings.read_timeout);
        let is_patient = rows.role() == InputRole::Command && timeout.is_zero() && has_output;
        if rows.input.may_block(if is_patient { COMMAND_PATIENCE } else { Duration::ZERO }) {
            self.flush_all()?;
            if !timeout.is_zero() && self.streams.rows(source).input.times_out(timeout) {
                return Ok(Err(error::timed_out()));
            }
        }
        Ok(self.streams.fill(source))
    }

    /// The place of the next record of a redirection.
    pub fn read_stream(
        &mut self,
        channel: Channel,
        name: &Value,
        splitter: &Splitter,
    ) -> Fallible<io::Result<Option<(StreamId, Span)>>> {
        let id = match self.stream(channel, name)? {
            Ok(id) => id,
            Err(error) => return Ok(Err(error)),
        };
        if channel == Channel::Coprocess {
            self.flush(id)?;
        }
        let Some(rows) = self.streams.input(id) else { return self.closed_half(name, "read from").map(Err) };
        if let Some(span) = rows.is_unfiltered().then(|| rows.input.reader.next_indexed()).flatten() {
            return Ok(Ok(Some((id, span))));
        }
        match self.read(InputId::Stream(id), splitter)? {
            Ok(Step::Row(span)) => Ok(Ok(Some((id, span)))),
            // Bad data must not pass for the end of a loop like `while ((getline < file) > 0)`.
            Err(error) if is_bad_data(&error) => {
                fail(format!("cannot read {:?}: {}", lossy(self.streams.name(id)), reason(&error)))
            }
            step => Ok(step.map(|_| None)),
        }
    }

    /// Sets ERRNO, and returns what `getline` does.
    pub fn failed_getline(&mut self, name: &[u8], error: &io::Error) -> f64 {
        self.variables.set_errno(error);
        let may_retry = error.kind() == io::ErrorKind::TimedOut && self.setting(&[name, b"RETRY"]).is_some();
        if may_retry { -2.0 } else { -1.0 }
    }

    pub fn open_main(&mut self, name: &[u8]) -> Fallible<io::Result<()>> {
        self.prepare_opening(name)?;
        Ok(self.streams.open_main(name))
    }

    fn prepare_opening(&mut self, name: &[u8]) -> Fallible {
        let has = |extension| self.variables.program().extensions.contains(&extension);
        let reads_whole = has(Extension::Readfile) && self.setting(&[b"readfile"]).is_some();
        self.streams.set_parsers(Parsers { lists_directories: has(Extension::Readdir), reads_whole });
        if self.streams.would_hold_up_output(name) { self.flush_all() } else { Ok(()) }
    }

    fn shell(&self, command: &[u8]) -> Shell {
        let text = |value: &Value| -> OsString {
            let text = self.convert.text(value);
            os_str::from_bytes(text.bytes().split(|&byte| byte == 0).next().unwrap_or_default()).into()
        };
        let environment = self.variables.special(Special::Environ).as_array().map(|array| {
            let array = array.borrow();
            let scalars = array.iter().filter(|(_, value)| !value.is_array());
            scalars.map(|(name, value)| (text(&name.to_text()), text(value))).collect()
        });
        Shell { environment, terminal: self.setting(&[command, b"pty"]).is_some_and(|pty| self.convert.truth(&pty)) }
    }

    /// The stream for a redirection, opened if need be.
    #[inline(always)]
    fn stream(&mut self, channel: Channel, name: &Value) -> Fallible<io::Result<StreamId>> {
        match name.is_text().then(|| self.streams.find(name, channel)).flatten() {
            Some(id) => Ok(Ok(id)),
            None => self.open_stream(channel, &self.convert.text(name)),
        }
    }

    #[inline(never)]
    fn open_stream(&mut self, channel: Channel, name: &Value) -> Fallible<io::Result<StreamId>> {
        if let Some(id) = self.streams.find(name, channel) {
            return Ok(Ok(id));
        }
        if self.streams.is_worker() {
            return self.streams.open_collector(name, channel).map(Ok);
        }
        if self.settings.sandbox {
            return fail("the sandbox does not allow redirection");
        }
        if name.len() == 0 {
            return fail("the name in this redirection is empty");
        }
        if [&b"/inet/"[..], b"/inet4/", b"/inet6/"].iter().any(|prefix| name.bytes().starts_with(prefix)) {
            return fail("rawk does not support network connections (`/inet`)");
        }
        match channel {
            Channel::WriteCommand => self.flush_all()?,
            Channel::ReadCommand | Channel::Coprocess => self.flush_named()?,
            _ => self.prepare_opening(name.bytes())?,
        }
        let shell = if channel.is_command() { self.shell(name.bytes()) } else { Shell::default() };
        Ok(self.streams.open(name, channel, &shell))
    }

    /// Ends the run, or else returns the error for ERRNO.
    fn closed_half(&mut self, name: &Value, action: &str) -> Fallible<io::Error> {
        if !self.is_nonfatal(name.bytes()) {
            return fail(format!("cannot {action} {:?}: that end of the coprocess is closed", lossy(name.bytes())));
        }
        Ok(error::bad_descriptor())
    }

    /// The stream to print to. `None` after a failure that only sets ERRNO.
    #[inline]
    pub fn output(&mut self, channel: Channel, name: &Value) -> Fallible<Option<StreamId>> {
        match self.stream(channel, name)? {
            Ok(id) if self.streams.output(id).is_some() => return Ok(Some(id)),
            Ok(_) => {
                let error = self.closed_half(name, "write to")?;
                self.variables.set_errno(&error);
            }
            Err(error) => {
                let destination = WriteDestination::File(lossy(self.convert.text(name).bytes()).into());
                self.write_failed(WriteError { destination, error })?;
            }
        }
        Ok(None)
    }

    fn is_nonfatal(&self, name: &[u8]) -> bool {
        self.setting(&[b"NONFATAL"]).or_else(|| self.setting(&[name, b"NONFATAL"])).is_some()
    }

    /// Ends the run, unless PROCINFO says that this stream's errors only set ERRNO.
    fn write_failed(&mut self, failure: WriteError) -> Fallible {
        let names = match &failure.destination {
            WriteDestination::Stdout => vec!["-", "/dev/stdout"],
            WriteDestination::File(name) | WriteDestination::Command(name) => vec![name.as_str()],
        };
        if !names.iter().any(|name| self.is_nonfatal(name.as_bytes())) {
            return Err(failure.into());
        }
        self.variables.set_errno(&failure.error);
        Ok(())
    }

    pub fn flush(&mut self, id: StreamId) -> Fallible {
        self.streams.require_main_vm()?;
        self.streams.flush(id).or_else(|failure| self.write_failed(failure))
    }

    #[inline(never)]
    pub fn flush_stdout(&mut self) -> Fallible {
        self.streams.require_main_vm()?;
        self.streams.flush_stdout().or_else(|failure| self.write_failed(failure))
    }

    /// Prints what a parallel worker printed. It allocates nothing.
    pub fn write_merged(&mut self, text: &[u8]) -> Fallible {
        let stdout = self.streams.stdout();
        if stdout.buffer.len() + text.len() < stdout.limit.min(stdout.buffer.capacity()) {
            stdout.buffer.extend_from_slice(text);
            return Ok(());
        }
        self.streams.write_stdout(text).or_else(|failure| self.write_failed(failure))
    }

    /// Opens the files that a chunk printed to. Returns whether each output can take the chunk's text at once, with
    /// the same result as if it had come a record at a time.
    pub fn prepare_merge(&mut self, redirected: &[RedirectedOutput]) -> bool {
        let needs_header = !self.variables.program().columns.headers.is_empty();
        for &RedirectedOutput { channel, ref name, .. } in redirected {
            let name = Value::text(name);
            let id = match self.streams.find(&name, channel) {
                Some(id) => id,
                None if needs_header || channel.is_command() || !self.streams.can_open_ahead(name.bytes()) => {
                    return false;
                }
                None => match self.open_stream(channel, &name) {
                    Ok(Ok(id)) => id,
                    _ => return false,
                },
            };
            let Some(output) = self.streams.own_output(id) else { return false };
            let is_unbuffered = output.limit == 0;
            if is_unbuffered || (needs_header && !output.has_header) {
                return false;
            }
        }
        !self.streams.has_aliased_output()
    }

    /// Writes what a chunk printed to redirections, after [`Self::prepare_merge`] has accepted them.
    pub fn merge_redirected(&mut self, redirected: &[RedirectedOutput]) -> Fallible {
        for RedirectedOutput { channel, name, text } in redirected {
            let Some(id) = self.output(*channel, &Value::text(name))? else { continue };
            let Some(output) = self.streams.output(id) else { continue };
            output.buffer.extend_from_slice(text);
            if output.is_full() {
                self.flush(id)?;
            }
        }
        Ok(())
    }

    /// Flushes everything but standard output.
    fn flush_named(&mut self) -> Fallible {
        self.streams.flush_named().into_iter().try_for_each(|failure| self.last_write_failed(failure))
    }

    fn flush_all(&mut self) -> Fallible {
        self.flush_stdout()?;
        self.flush_named()
    }

    /// As in gawk, a command may end without reading the last of its input. Its exit status tells of that.
    fn last_write_failed(&mut self, failure: WriteError) -> Fallible {
        if failure.is_unread_input() { Ok(()) } else { self.write_failed(failure) }
    }

    /// Returns the status of `fflush`, or the warning for a name that is not open.
    pub fn fflush(&mut self, name: &[u8]) -> Fallible<Result<f64, String>> {
        let flushed = match name {
            b"" => return self.flush_all().map(|()| Ok(0.0)),
            b"/dev/stdout" | b"-" => self.streams.flush_stdout(),
            b"/dev/stderr" => Ok(()),
            _ => match self.streams.named(name).into_iter().find(|&id| self.streams.output(id).is_some()) {
                Some(id) => self.streams.flush(id),
                None => return Ok(Err(format!("fflush: {:?} is not open for writing", lossy(name)))),
            },
        };
        match flushed {
            Ok(()) => Ok(Ok(0.0)),
            Err(failure) => self.write_failed(failure).map(|()| Ok(-1.0)),
        }
    }

    pub fn close(&mut self, name: &[u8], half: Option<&[u8]>) -> Fallible<f64> {
        let half = match half.map(<[u8]>::to_ascii_lowercase).as_deref() {
            None => None,
            Some(b"to") => Some(Half::To),
            Some(b"from") => Some(Half::From),
            Some(_) => return fail("the second argument of `close` must be \"to\" or \"from\""),
        };
        let Some(&id) = self.streams.named(name).first() else {
            self.variables.set_errno(&io::Error::other("close of redirection that was never opened"));
            return Ok(-1.0);
        };
        if self.streams.is_command(id) && self.streams.output(id).is_some() {
            self.flush_stdout()?;
        }
        let Closed { written, status } = self.streams.close(id, half);
        let is_lost = written.as_ref().is_err_and(|failure| !failure.is_unread_input());
        written.or_else(|failure| self.last_write_failed(failure))?;
        Ok(match status {
            _ if is_lost => -1.0,
            Ok(_) if self.variables.program().language == Language::Posix => 0.0,
            status => self.status_or_errno(status),
        })
    }

    fn status_or_errno(&mut self, status: io::Result<i32>) -> f64 {
        status.inspect_err(|error| self.variables.set_errno(error)).map_or(-1.0, f64::from)
    }

    pub fn system(&mut self, command: &[u8]) -> Fallible<f64> {
        self.flush_all()?;
        let shell = self.shell(command);
        let status = if command.is_empty() { Ok(0) } else { self.streams.system(command, &shell) };
        Ok(self.status_or_errno(status))
    }
}
