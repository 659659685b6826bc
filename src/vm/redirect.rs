//! Redirections and commands: `getline`, `>`, `|`, `close`, `fflush` and `system`.

use super::places::Target;
use super::print::Printer;
use super::stop::fail;
use super::{Fallible, Vm};
use crate::bytecode::{Place, Special};
use crate::io::{Channel, Closed, Half, Input, Shell, StreamId, Verdict, WriteError, Written, identify, reason};
use crate::record::{Next, csv};
use crate::regex::Span;
use crate::syntax::Language;
use crate::value::{Origin, Value, lossy};
use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

/// How long a command may take to answer before output is flushed for a person to see.
/// Flushing at once would move output past that of commands which gawk lets finish first.
const COMMAND_PATIENCE: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Main,
    Stream(StreamId),
}

/// Whether a read failed by rawk's own finding rather than the system's. Such a failure always ends the run.
pub fn is_bad_data(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::Other | io::ErrorKind::OutOfMemory)
}

impl<'a> Vm<'a> {
    #[inline(always)]
    fn input_of(&mut self, source: Source) -> &mut Input<'a> {
        let input = match source {
            Source::Main => self.input.current.as_mut(),
            Source::Stream(id) => self.streams.input(id),
        };
        input.expect("the source was checked to be open")
    }

    fn name_of(&self, source: Source) -> Vec<u8> {
        match source {
            Source::Main => self.input.name.clone().into(),
            Source::Stream(id) => self.streams.name(id).into(),
        }
    }

    /// Reads more input. If that may take a while, what has been printed is flushed first.
    pub(super) fn fill(&mut self, source: Source) -> Fallible<io::Result<()>> {
        let is_command = matches!(source, Source::Stream(id) if self.streams.is_command(id));
        let timeout = self.process_setting(&[&self.name_of(source), b"READ_TIMEOUT"]);
        let timeout = Duration::from_millis(timeout.map_or(0.0, |timeout| self.convert.number(&timeout)) as u64);
        let is_patient = is_command && timeout.is_zero() && !self.streams.stdout.buffer.is_empty();
        if self.input_of(source).may_block(if is_patient { COMMAND_PATIENCE } else { Duration::ZERO }) {
            self.flush_all()?;
            if !timeout.is_zero() && self.input_of(source).times_out(timeout) {
                return Ok(Err(io::Error::from_raw_os_error(libc::ETIMEDOUT)));
            }
        }
        let Source::Stream(id) = source else { return Ok(self.input_of(source).fill()) };
        let is_first = self.input_of(source).reader.is_untouched();
        let filled = self.streams.resume_input(id).and_then(|()| self.input_of(source).fill());
        if is_first && !is_command {
            self.warn_if_binary(source)?;
        }
        Ok(filled)
    }

    /// What a file that has just been opened is and what to do about it, if it is compressed or an archive.
    pub(super) fn binary_advice(&mut self, source: Source) -> Option<String> {
        let Verdict::Is(container) = identify(self.input_of(source).reader.unread()) else { return None };
        let name = lossy(&self.name_of(source)).into_owned();
        Some(format!("{name:?} {}", container.advice(&name)))
    }

    pub(super) fn warn_if_binary(&mut self, source: Source) -> Fallible {
        match self.binary_advice(source) {
            Some(advice) if self.input.advised.insert(advice.clone()) => self.say(&format!("warning: {advice}")),
            _ => Ok(()),
        }
    }

    /// The place of the next record in the source's block. The inner error is a failure to read.
    pub(super) fn read_record(&mut self, source: Source) -> Fallible<io::Result<Option<Span>>> {
        loop {
            let reader = &mut self.input_of(source).reader;
            match reader.next()? {
                Next::Record(span) => {
                    if reader.has_open_quote() {
                        let line =
                            reader.line_at(span.start + csv::open_quote(&reader.contents().bytes()[span.clone()]));
                        let name = self.name_of(source);
                        let message =
                            "the quote that opens on this line is never closed, so the rest of the file is one field";
                        self.say(&format!("{}:{line}: warning: {message}", lossy(&name)))?;
                    }
                    return Ok(Ok(Some(span)));
                }
                Next::End => return Ok(Ok(None)),
                Next::Hungry => {
                    if let Err(error) = self.fill(source)? {
                        return Ok(Err(error));
                    }
                }
            }
        }
    }

    /// Assigns a record that has been read, and sets RT.
    #[inline(always)]
    pub(super) fn deliver(&mut self, source: Source, span: Span, target: Target, locals: &mut [Value]) -> Fallible {
        if self.program.uses(Special::Rt) {
            let terminator = self.input_of(source).reader.last_terminator();
            self.put(Special::Rt, terminator);
        }
        let contents = self.input_of(source).reader.contents();
        if target.place == Place::Record {
            let contents = contents.clone();
            self.record.load(&contents, span);
            return Ok(());
        }
        let text = contents.slice(span, Origin::Input);
        self.store(target, text, locals)
    }

    fn shell(&self, command: &[u8]) -> Shell {
        let environment = self.special(Special::Environ).as_array().map(|array| {
            let text = |value: &Value| {
                OsStr::from_bytes(self.convert.text(value).bytes().split(|&byte| byte == 0).next().unwrap_or_default())
                    .into()
            };
            array
                .borrow()
                .iter()
                .filter(|(_, value)| !value.is_array())
                .map(|(name, value)| (text(&name.to_text()), text(value)))
                .collect()
        });
        Shell {
            environment,
            terminal: self.process_setting(&[command, b"pty"]).is_some_and(|pty| self.convert.truth(&pty)),
        }
    }

    /// The stream for a redirection, opened if need be. The inner error is a failure to open it.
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
        if self.settings.sandbox {
            return fail("the sandbox does not allow redirection");
        }
        if name.len() == 0 {
            return fail("the name in this redirection is empty");
        }
        if [&b"/inet/"[..], b"/inet4/", b"/inet6/"].iter().any(|prefix| name.bytes().starts_with(prefix)) {
            return fail("rawk does not support network connections (`/inet`)");
        }
        let mut shell = Shell::default();
        if !channel.is_command() {
            self.flush_before_opening(name.bytes())?;
        } else {
            if channel == Channel::WriteCommand { self.flush_all() } else { self.flush_streams() }?;
            shell = self.shell(name.bytes());
        }
        Ok(self.streams.open(name, channel, &shell, self.terminator.clone(), self.settings.effective_decoding()))
    }

    pub(super) fn flush_before_opening(&mut self, name: &[u8]) -> Fallible {
        if self.streams.would_hold_up_output(name) { self.flush_all() } else { Ok(()) }
    }

    /// The usual case of `getline`: the stream is open, its next record is buffered, and nothing else must be done.
    #[inline(never)]
    pub(super) fn next_known_line(&mut self, channel: Channel, name: &Value) -> Option<&[u8]> {
        if channel == Channel::Coprocess || !name.is_text() || self.program.uses(Special::Rt) {
            return None;
        }
        let reader = &mut self.streams.find(name, channel).and_then(|id| self.streams.input(id))?.reader;
        reader.next_known().map(|span| &reader.bytes()[span])
    }

    pub(super) fn getline(
        &mut self,
        channel: Channel,
        name: &Value,
        target: Target,
        locals: &mut [Value],
    ) -> Fallible<Value> {
        let read = match self.stream(channel, name)? {
            Ok(id) => match self.streams.input(id).map(|input| input.reader.next_known()) {
                Some(Some(span)) if channel != Channel::Coprocess => Ok(Some((id, span))),
                Some(known) => {
                    self.streams.flush(id).or_else(|error| self.write_failed(error))?;
                    let span = if known.is_some() { Ok(known) } else { self.read_record(Source::Stream(id))? };
                    span.map(|span| span.map(|span| (id, span)))
                }
                None => return self.closed_half(name, "read from").map(|()| Value::number(-1.0)),
            },
            Err(error) => Err(error),
        };
        Ok(Value::number(match read {
            Ok(Some((id, span))) => self.deliver(Source::Stream(id), span, target, locals).map(|()| 1.0)?,
            Ok(None) if target.place == Place::Element => self.load(target, locals).map(|_| 0.0)?,
            Ok(None) => 0.0,
            // Bad data must not pass for the end of a loop like `while ((getline < file) > 0)`.
            Err(error) if is_bad_data(&error) => {
                return fail(format!("cannot read {:?}: {}", lossy(name.bytes()), reason(&error)));
            }
            Err(error) => self.failed_getline(name.bytes(), &error),
        }))
    }

    /// Sets ERRNO, and returns what `getline` does.
    pub(super) fn failed_getline(&mut self, name: &[u8], error: &io::Error) -> f64 {
        self.set_errno(error);
        let retry = error.kind() == io::ErrorKind::TimedOut && self.process_setting(&[name, b"RETRY"]).is_some();
        if retry { -2.0 } else { -1.0 }
    }

    fn closed_half(&mut self, name: &Value, action: &str) -> Fallible {
        if !self.is_nonfatal(name.bytes()) {
            return fail(format!("cannot {action} {:?}: that end of the coprocess is closed", lossy(name.bytes())));
        }
        self.set_errno(&io::Error::from_raw_os_error(libc::EBADF));
        Ok(())
    }

    /// Lets `write` append to the buffer of a redirection.
    #[inline]
    pub(super) fn write_to(
        &mut self,
        channel: Channel,
        name: &Value,
        write: impl FnOnce(&mut Printer, &mut Vec<u8>) -> Fallible,
    ) -> Fallible {
        let id = match self.stream(channel, name)? {
            Ok(id) => id,
            Err(error) => {
                let place = Written::File(lossy(self.convert.text(name).bytes()).into());
                return self.write_failed(WriteError { place, error });
            }
        };
        let (mut printer, streams, _) = self.printer();
        let Some(output) = streams.output(id) else { return self.closed_half(name, "write to") };
        write(&mut printer, &mut output.buffer)?;
        if output.is_full() { self.streams.flush(id).or_else(|error| self.write_failed(error)) } else { Ok(()) }
    }

    fn is_nonfatal(&self, name: &[u8]) -> bool {
        self.process_setting(&[b"NONFATAL"]).or_else(|| self.process_setting(&[name, b"NONFATAL"])).is_some()
    }

    /// Ends the run, unless PROCINFO says that this stream's errors only set ERRNO.
    pub fn write_failed(&mut self, failure: WriteError) -> Fallible {
        let names = match &failure.place {
            Written::Stdout => vec!["-", "/dev/stdout"],
            Written::File(name) | Written::Command(name) => vec![name.as_str()],
        };
        if !names.iter().any(|name| self.is_nonfatal(name.as_bytes())) {
            return Err(failure.into());
        }
        self.set_errno(&failure.error);
        Ok(())
    }

    /// Flushes everything but standard output.
    fn flush_streams(&mut self) -> Fallible {
        self.streams.flush_named().into_iter().try_for_each(|failure| self.flush_failed(failure))
    }

    fn flush_all(&mut self) -> Fallible {
        self.flush_stdout()?;
        self.flush_streams()
    }

    /// As in gawk, a command may end without reading the last of its input. Its exit status tells of that.
    fn flush_failed(&mut self, failure: WriteError) -> Fallible {
        if failure.is_unread_input() { Ok(()) } else { self.write_failed(failure) }
    }

    pub(super) fn fflush(&mut self, name: &[u8]) -> Fallible<f64> {
        let flushed = match name {
            b"" => return self.flush_all().map(|()| 0.0),
            b"/dev/stdout" | b"-" => self.streams.flush_stdout(),
            b"/dev/stderr" => Ok(()),
            _ => match self.streams.named(name).into_iter().find(|&id| self.streams.output(id).is_some()) {
                Some(id) => self.streams.flush(id),
                None => return self.warn(&format!("fflush: {:?} is not open for writing", lossy(name))).map(|()| -1.0),
            },
        };
        flushed.map(|()| 0.0).or_else(|error| self.write_failed(error).map(|()| -1.0))
    }

    pub(super) fn close(&mut self, name: &[u8], half: Option<&[u8]>) -> Fallible<f64> {
        let half = match half.map(<[u8]>::to_ascii_lowercase).as_deref() {
            None => None,
            Some(b"to") => Some(Half::To),
            Some(b"from") => Some(Half::From),
            Some(_) => return fail("the second argument of `close` must be \"to\" or \"from\""),
        };
        let Some(&id) = self.streams.named(name).first() else {
            self.set_errno(&io::Error::other("close of redirection that was never opened"));
            return Ok(-1.0);
        };
        if self.streams.is_command(id) && self.streams.output(id).is_some() {
            self.flush_stdout()?;
        }
        let Closed { written, status } = self.streams.close(id, half);
        let lost = written.as_ref().is_err_and(|failure| !failure.is_unread_input());
        written.or_else(|failure| self.flush_failed(failure))?;
        Ok(match status {
            _ if lost => -1.0,
            Ok(_) if self.program.language == Language::Posix => 0.0,
            status => self.status_or_errno(status),
        })
    }

    fn status_or_errno(&mut self, status: io::Result<i32>) -> f64 {
        status.inspect_err(|error| self.set_errno(error)).map_or(-1.0, f64::from)
    }

    pub(super) fn system(&mut self, command: &[u8]) -> Fallible<f64> {
        if self.settings.sandbox {
            return fail("the sandbox does not allow `system`");
        }
        self.flush_all()?;
        let status = if command.is_empty() { Ok(0) } else { self.streams.system(command, &self.shell(command)) };
        Ok(self.status_or_errno(status))
    }

    /// Closes every stream, then flushes standard output: the order in which gawk's output appears.
    /// An edit in place that is still under way has failed, and is dropped. The program has ended and cannot look at
    /// ERRNO, so NONFATAL no longer applies.
    pub(super) fn close_all(&mut self) -> Fallible {
        self.streams.abandon_edit();
        let mut result = Ok(());
        for id in self.streams.all() {
            let place = Written::File(lossy(self.streams.name(id)).into());
            let is_output = self.streams.output(id).is_some();
            let Closed { written, status } = self.streams.close(id, None);
            result =
                result.and(written.or_else(|failure| if failure.is_unread_input() { Ok(()) } else { Err(failure) }));
            if is_output {
                result = result.and(status.map(drop).map_err(|error| WriteError { place, error }));
            }
        }
        Ok(result.and(self.streams.flush_stdout())?)
    }
}
