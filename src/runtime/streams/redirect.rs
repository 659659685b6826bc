//! The rules of redirections and commands: when output is flushed, and what a failure means to the program.
//!
//! [`Io`] borrows the stream table together with the variables, because these rules depend on PROCINFO and ENVIRON,
//! and set ERRNO.

use super::inet::Endpoint;
use super::parsers::Parsers;
use super::shell::Shell;
use super::stream::{Closed, Half};
use super::table::fork::RedirectedOutput;
use super::table::{InputId, StreamId, Streams};
use crate::bytecode::Special;
use crate::config::{Language, Settings};
use crate::input::{InputRole, Step};
use crate::io::{Channel, OutputHeader, TextMode, WriteDestination, WriteError, describe_read_error};
use crate::record::Splitter;
use crate::regex::Span;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::vars::Variables;
use crate::syntax::Extension;
use crate::sys::net::Socket;
use crate::sys::platform::HAS_TEXT_MODE;
use crate::sys::{error, os_str};
use crate::value::{Converter, Value, lossy};
use std::ffi::OsString;
use std::io;
use std::time::Duration;

/// How long a read from a command may block before pending output is flushed for the user to see.
/// Flushing at once would print rawk's output before that of quick commands, which is not gawk's order.
const COMMAND_GRACE_PERIOD: Duration = Duration::from_millis(100);

/// Whether a read error comes from rawk's own checks of the data, not from the system. It always ends the run.
pub fn is_bad_data(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::Other | io::ErrorKind::OutOfMemory)
}

/// The subsystems that reading and writing use. In a `Fallible<io::Result<T>>`, the outer error ends the run, and the
/// inner one is an I/O error that the caller may report through ERRNO.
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
        self.variables.procinfo_element(subscripts, self.convert)
    }

    /// Advances an input. This handles `Step::NeedInput` and `Step::Warning` itself, and returns any other step.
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
        let timeout = self.variables.procinfo_element(&[rows.name().as_bytes(), b"READ_TIMEOUT"], self.convert);
        let timeout = timeout.map(|timeout| Duration::from_millis(self.convert.number(&timeout) as u64));
        let timeout = timeout.unwrap_or(self.settings.read_timeout);
        let has_grace_period = rows.role() == InputRole::Command && timeout.is_zero() && has_output;
        if rows.input.may_block(if has_grace_period { COMMAND_GRACE_PERIOD } else { Duration::ZERO }) {
            self.flush_all()?;
            if !timeout.is_zero() && self.streams.rows(source).input.times_out(timeout) {
                return Ok(Err(error::timed_out()));
            }
        }
        Ok(self.streams.fill(source))
    }

    /// Reads the next record of a redirection. Returns its stream and its span in the buffer, or `None` at the
    /// end of the input.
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
        if rows.is_unfiltered()
            && let Some(span) = rows.input.reader.next_indexed().or_else(|| rows.input.reader.next_matched())
        {
            return Ok(Ok(Some((id, span))));
        }
        match self.read(InputId::Stream(id), splitter)? {
            Ok(Step::Row(span)) => Ok(Ok(Some((id, span)))),
            // Bad data must not pass for the end of a loop like `while ((getline < file) > 0)`.
            Err(error) if is_bad_data(&error) => fail(describe_read_error(&lossy(self.streams.name(id)), &error)),
            Err(error) => Ok(Err(error)),
            Ok(_) => Ok(Ok(None)),
        }
    }

    /// Sets ERRNO, and returns the result of `getline`: -2 if the program may retry, and otherwise -1.
    pub fn failed_getline(&mut self, name: &[u8], error: &io::Error) -> f64 {
        self.variables.set_errno(error);
        let may_retry = error.kind() == io::ErrorKind::TimedOut && self.setting(&[name, b"RETRY"]).is_some();
        if may_retry { -2.0 } else { -1.0 }
    }

    pub fn open_main(&mut self, name: &[u8]) -> Fallible<io::Result<()>> {
        if let Some(endpoint) = self.endpoint(name)
            && !self.streams.is_opened_ahead(name)
        {
            return Ok(self.connect(&endpoint)?.map(|socket| self.streams.connect_main(name, socket)));
        }
        self.prepare_opening(name)?;
        Ok(self.streams.open_main(name))
    }

    /// The connection that `name` stands for. Without gawk's extensions, every name is a file or a command.
    fn endpoint<'n>(&self, name: &'n [u8]) -> Option<Endpoint<'n>> {
        if self.variables.program().language == Language::Gawk { Endpoint::parse(name) } else { None }
    }

    /// Opens a connection. That may take a while, so what has been printed is flushed first.
    fn connect(&mut self, endpoint: &Endpoint) -> Fallible<io::Result<Socket>> {
        if self.settings.sandbox {
            return fail("the sandbox does not allow network connections");
        }
        self.flush_all()?;
        Ok(self.streams.with_descriptor(|| endpoint.open(self.settings)))
    }

    /// Applies a new value of BINMODE, on a system that has a text mode.
    pub fn apply_binmode(&mut self) -> Fallible {
        if !HAS_TEXT_MODE {
            return Ok(());
        }
        let value = self.variables.special(Special::Binmode);
        let mode = match self.convert.numeric(value) {
            Some(number) => Some(TextMode::from_number(number)),
            None => TextMode::from_text(self.convert.text(value).bytes()),
        };
        self.streams.request_text_mode(mode.unwrap_or_default());
        if mode.is_none() {
            self.streams.warn_once("BINMODE should be 0 to 3, \"r\", \"w\" or \"rw\"; any other string means 3")?;
        }
        Ok(())
    }

    fn prepare_opening(&mut self, name: &[u8]) -> Fallible {
        let has = |extension| self.variables.program().extensions.contains(&extension);
        let reads_whole = has(Extension::Readfile) && self.setting(&[b"readfile"]).is_some();
        let lists_directories = has(Extension::Readdir);
        let splits_entries = lists_directories && self.setting(&[b"readdir_override"]).is_some();
        self.streams.set_parsers(Parsers { lists_directories, splits_entries, reads_whole });
        if self.streams.must_flush_before_opening(name) { self.flush_all() } else { Ok(()) }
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
        if name.is_text()
            && let Some(id) = self.streams.find(name, channel)
        {
            return Ok(Ok(id));
        }
        self.open_stream(channel, &self.convert.text(name))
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
        // With a plain `|`, the name is a command.
        if !matches!(channel, Channel::ReadCommand | Channel::WriteCommand)
            && let Some(endpoint) = self.endpoint(name.bytes())
        {
            return Ok(self.connect(&endpoint)?.map(|socket| self.streams.add_connection(name, channel, socket)));
        }
        match channel {
            Channel::WriteCommand => self.flush_all()?,
            Channel::ReadCommand | Channel::Coprocess => self.flush_named()?,
            Channel::ReadFile | Channel::WriteFile | Channel::AppendFile => self.prepare_opening(name.bytes())?,
        }
        let shell = if channel.is_command() { self.shell(name.bytes()) } else { Shell::default() };
        Ok(self.streams.open(name, channel, &shell))
    }

    /// Ends the run for a use of a coprocess's closed half. Under NONFATAL, returns the error for ERRNO instead.
    fn closed_half(&mut self, name: &Value, action: &str) -> Fallible<io::Error> {
        if !self.is_nonfatal(name.bytes()) {
            let kind = if self.endpoint(name.bytes()).is_some() { "connection" } else { "coprocess" };
            return fail(format!("cannot {action} {:?}: that end of the {kind} is closed", lossy(name.bytes())));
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

    /// Writes a parallel worker's output to standard output, without allocating.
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
        let needs_header = self.settings.output.has_header;
        for &RedirectedOutput { channel, ref name, header, .. } in redirected {
            let name = Value::text(name);
            let id = match self.streams.find(&name, channel) {
                Some(id) => id,
                None => {
                    if needs_header || channel.is_command() || !self.streams.can_open_ahead(name.bytes()) {
                        return false;
                    }
                    let Ok(Ok(id)) = self.open_stream(channel, &name) else { return false };
                    id
                }
            };
            let Some(output) = self.streams.own_output(id) else { return false };
            let is_unbuffered = output.limit == 0;
            let is_header_as_assumed = match output.header {
                OutputHeader::Missing | OutputHeader::Proposed(_) | OutputHeader::Deferred => false,
                OutputHeader::Unnamed => header == OutputHeader::Deferred,
                OutputHeader::Names(_) => header == OutputHeader::Deferred || header == output.header,
                OutputHeader::Given(_) | OutputHeader::Keyed | OutputHeader::Text => header == output.header,
            };
            if is_unbuffered || (needs_header && !is_header_as_assumed) {
                return false;
            }
        }
        !self.streams.has_aliased_output()
    }

    /// Writes what a chunk printed to redirections, after [`Self::prepare_merge`] has accepted them.
    pub fn merge_redirected(&mut self, redirected: &[RedirectedOutput]) -> Fallible {
        for RedirectedOutput { channel, name, text, header: _ } in redirected {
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
        for failure in self.streams.flush_named() {
            self.last_write_failed(failure)?;
        }
        Ok(())
    }

    fn flush_all(&mut self) -> Fallible {
        self.flush_stdout()?;
        self.flush_named()
    }

    /// Handles a failed flush. As in gawk, it is no error if a command exits without reading the last of its input: its
    /// exit status reports any problem.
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
        if is_lost {
            Ok(-1.0)
        } else if status.is_ok() && self.variables.program().language == Language::Posix {
            Ok(0.0)
        } else {
            Ok(self.status_or_errno(status))
        }
    }

    fn status_or_errno(&mut self, status: io::Result<i32>) -> f64 {
        match status {
            Ok(status) => status.into(),
            Err(error) => {
                self.variables.set_errno(&error);
                -1.0
            }
        }
    }

    pub fn system(&mut self, command: &[u8]) -> Fallible<f64> {
        self.flush_all()?;
        let shell = self.shell(command);
        let status = if command.is_empty() { Ok(0) } else { self.streams.system(command, &shell) };
        Ok(self.status_or_errno(status))
    }
}
