//! The main input: the files that ARGV names, one record at a time.

use super::header::Columns;
use super::places::Target;
use super::redirect::{Source, is_bad_data};
use super::stop::{Stop, fail};
use super::{Fallible, Vm};
use crate::bytecode::{Place, Special};
use crate::io::{Front, Input, reason};
use crate::regex::Span;
use crate::syntax::ast::Phase;
use crate::syntax::{Language, is_name};
use crate::value::escape::unescape;
use crate::value::{Key, Origin, Value, lossy};

#[derive(Default)]
pub struct MainInput<'a> {
    pub current: Option<Input<'a>>,
    /// The current file's name, for messages. The program may have changed FILENAME.
    pub(super) name: String,
    /// The index in ARGV of the last operand that was looked at.
    argument: usize,
    /// Whether any operand has been a file, so that standard input is not read.
    has_files: bool,
    /// Whether the current file's start has been dealt with.
    started: bool,
    /// Whether a record needs nothing but counting, so that `next_known_record` may take it.
    plain: bool,
    /// Whether the current file has yet to be offered to the accelerator.
    may_accelerate: bool,
    /// How many searches in a row have skipped nothing, and for how many records to stop trying.
    fruitless: u32,
    pause: u32,
    /// Whether a `getline` has been told that the current file cannot be read.
    has_failed: bool,
    hinted: bool,
    /// What has been said about files that are not text.
    pub(super) advised: foldhash::HashSet<String>,
    pub(super) columns: Columns,
}

impl<'a> MainInput<'a> {
    /// The input of a parallel worker, which ends with what the reader holds.
    pub fn for_chunks(input: Input<'a>) -> MainInput<'a> {
        MainInput { current: Some(input), plain: true, started: true, ..MainInput::default() }
    }
}

/// Splits an operand like `name=value`.
pub fn split_assignment(operand: &[u8]) -> Option<(&str, &[u8])> {
    let (name, value) = operand.split_at(operand.iter().position(|&byte| byte == b'=')?);
    Some((str::from_utf8(name).ok().filter(|_| is_name(name))?, &value[1..]))
}

impl Vm<'_> {
    /// Moves to the next record in the usual case: no call, no copy.
    #[inline(always)]
    pub(super) fn next_known_record(&mut self) -> bool {
        let Some(input) = self.input.current.as_mut().filter(|_| self.input.plain) else { return false };
        let Some(span) = input.reader.next_known() else { return false };
        self.record.load(input.reader.contents(), span);
        self.count_records(1.0);
        true
    }

    /// Adds to NR and FNR.
    #[inline(always)]
    pub fn count_records(&mut self, count: f64) {
        for counter in &mut self.globals[..=Special::Fnr as usize] {
            counter.set_raw_number(counter.raw_number() + count);
        }
    }

    /// Passes over records that no rule can match, while that pays.
    #[inline(never)]
    pub(super) fn skip_records(&mut self) {
        let main = &mut self.input;
        if main.pause > 0 {
            main.pause -= 1;
        } else if let (Some(literals), Some(input)) = (&self.program.prefilter, &mut main.current)
            && main.plain
            && (literals.is_empty() || !(self.convert.ignore_case || self.settings.csv))
        {
            let skipped = input.reader.skip_without(literals);
            main.fruitless = if skipped == 0 { main.fruitless + 1 } else { 0 };
            main.pause = if main.fruitless >= 6 { 64 } else { 0 };
            self.count_records(skipped as f64);
        }
    }

    /// Moves to the next record in any case. Returns whether there is one.
    #[inline(never)]
    pub(super) fn next_record(&mut self) -> Fallible<bool> {
        if self.journal.is_active() {
            return Ok(false);
        }
        if self.input.started && std::mem::take(&mut self.input.may_accelerate) {
            self.accelerator.map_or(Ok(()), |accelerate| accelerate(self))?;
        }
        loop {
            let error = match self.read_main_into(Target { place: Place::Record, operands: &[] }, &mut [])? {
                Ok(was_read) => return Ok(was_read),
                Err(error) => error,
            };
            // As in gawk, an ENDFILE rule can deal with the failure. That takes a look at ERRNO.
            if self.program.phase(Phase::EndFile).is_none() || !self.program.uses(Special::Errno) {
                return self.cannot_read(&error);
            }
            self.set_errno(&error);
            self.give_up_file(&error)?;
        }
    }

    pub(super) fn getline_main(&mut self, target: Target, locals: &mut [Value]) -> Fallible<Value> {
        if matches!(self.phase, Phase::BeginFile | Phase::EndFile) {
            return fail(format!("`getline` needs a redirection in {}", self.phase.name()));
        }
        loop {
            let error = match self.read_main_into(target, locals)? {
                Ok(was_read) => return Ok(Value::truth(was_read)),
                Err(error) => error,
            };
            // A loop that takes -1 for success must end.
            if self.input.has_failed {
                self.give_up_file(&error)?;
                continue;
            }
            let status = self.failed_getline(self.input.name.clone().as_bytes(), &error);
            self.input.has_failed = status == -1.0;
            return Ok(Value::number(status));
        }
    }

    fn give_up_file(&mut self, error: &std::io::Error) -> Fallible {
        self.streams.edit().into_iter().for_each(|edit| edit.spoil(error));
        self.input.has_failed = true;
        self.finish_file()
    }

    /// Returns whether there was a record. The inner error is the system's failure to read the current file.
    fn read_main_into(&mut self, target: Target, locals: &mut [Value]) -> Fallible<std::io::Result<bool>> {
        loop {
            self.report_misread_number()?;
            if self.input.current.is_none() && !self.open_next_file()? {
                return Ok(Ok(false));
            }
            let span = match self.read_main()? {
                Ok(Some(span)) => span,
                Ok(None) => {
                    self.finish_file()?;
                    continue;
                }
                Err(error) if is_bad_data(&error) => return self.cannot_read(&error),
                Err(error) => return Ok(Err(error)),
            };
            self.input.has_failed = false;
            self.count_records(1.0);
            let keeps_line_ends = self.streams.edit().is_some() && (self.settings.csv || self.settings.header);
            if keeps_line_ends {
                let row = self.reader().with_terminator(&span).to_vec();
                self.keep_line_end(&row)?;
            }
            self.deliver(Source::Main, span.clone(), target, locals)?;
            if self.settings.header && target.place == Place::Record {
                self.check_field_count(span)?;
            }
            self.input.plain = !(self.settings.header
                || keeps_line_ends
                || self.program.uses(Special::Rt)
                || self.input.may_accelerate);
            return Ok(Ok(true));
        }
    }

    /// The next record of the current file that is data.
    fn read_main(&mut self) -> Fallible<std::io::Result<Option<Span>>> {
        let Some(input) = &self.input.current else { return Ok(Ok(None)) };
        if input.reader.is_untouched()
            && let Err(error) = self.fill(Source::Main)?
        {
            return Ok(Err(error));
        }
        self.start_file()?;
        if self.settings.header { self.read_row() } else { self.read_record(Source::Main) }
    }

    pub fn cannot_read<T>(&self, error: &std::io::Error) -> Fallible<T> {
        fail(format!("cannot read {:?}: {}", self.input.name, reason(error)))
    }

    /// Deals with what comes before the current file's data, unless that has been done.
    pub(super) fn start_file(&mut self) -> Fallible {
        if self.input.current.is_none() || std::mem::replace(&mut self.input.started, true) {
            return Ok(());
        }
        if self.reader().is_untouched() {
            self.fill(Source::Main)?.or_else(|error| self.cannot_read(&error))?;
        }
        let is_edited = self.streams.edit().is_some();
        match self.binary_advice(Source::Main) {
            Some(advice) if self.settings.header || is_edited => return fail(advice),
            Some(_) => self.warn_if_binary(Source::Main)?,
            None if is_edited && matches!(self.reader().unread(), [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) => {
                return self.cannot_edit("it is UTF-16");
            }
            None => self.hint()?,
        }
        let has_preamble = self.settings.header || self.settings.skip_lines > 0;
        let front = if has_preamble { self.read_preamble()? } else { Front::default() };
        if is_edited { self.describe_front(front) } else { Ok(()) }
    }

    fn hint(&mut self) -> Fallible {
        if self.input.hinted || self.settings.effective_decoding().encoding != crate::io::Encoding::Raw {
            return Ok(());
        }
        let start = self.input.current.as_ref().map_or(&[][..], |input| input.reader.unread());
        let first_line = start.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        let (severity, advice) = match start {
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => {
                ("warning", "starts with a UTF-16 byte-order mark; decode it with --encoding auto")
            }
            _ if !self.settings.hints => return Ok(()),
            [0xef, 0xbb, 0xbf, ..] => {
                ("hint", "starts with a UTF-8 byte-order mark, which stays in $1; --encoding auto drops it")
            }
            _ if first_line.ends_with(b"\r\n") && matches!(self.terminator, crate::record::Terminator::Byte(b'\n')) => {
                ("hint", "has CRLF line ends, so each record ends in a CR; -v RS='\\r?\\n' drops it")
            }
            _ => return Ok(()),
        };
        self.input.hinted = true;
        self.say(&format!("{severity}: {:?} {advice}", self.input.name))
    }

    /// The next operand that is a file, after making the assignments before it.
    fn next_operand(&mut self) -> Fallible<Option<Value>> {
        while ((self.input.argument + 1) as f64) < self.convert.number(self.special(Special::Argc)) {
            self.input.argument += 1;
            let arguments = super::places::array_of(&self.globals[Special::Argv as usize])?.borrow();
            let Some(operand) = arguments.get(&Key::Integer(self.input.argument)).cloned() else {
                // ARGC may be far more than ARGV holds.
                let missing = self.input.argument;
                let later = arguments.iter().find_map(|(key, _)| match key {
                    Key::Integer(index) if index > missing => Some(index - 1),
                    _ => None,
                });
                let Some(later) = later else { break };
                self.input.argument = later;
                continue;
            };
            drop(arguments);
            let operand = self.convert.text(&super::places::element_value(&mut { operand })?);
            self.put(Special::Argind, Value::count(self.input.argument));
            match split_assignment(operand.bytes()).filter(|_| !self.settings.operands_are_files) {
                Some((name, value)) => self.assign_by_name(name, &assigned(value, self.program))?,
                None if operand.len() == 0 => {}
                None => return Ok(Some(operand)),
            }
        }
        Ok(None)
    }

    /// Returns whether there was another file. It may already have been skipped.
    fn open_next_file(&mut self) -> Fallible<bool> {
        self.end_edit()?;
        let name = match self.next_operand()? {
            Some(name)
                if self.settings.sandbox
                    && !self.settings.arguments.iter().skip(1).any(|given| given == name.bytes()) =>
            {
                return fail(format!("the sandbox does not let the program add {:?} to ARGV", lossy(name.bytes())));
            }
            Some(name) => name,
            None if self.input.has_files => return Ok(false),
            None => Value::text(b"-"),
        };
        self.flush_before_opening(name.bytes())?;
        let opened = self.streams.open_input(name.bytes(), self.terminator.clone(), self.settings.effective_decoding());
        let main = &mut self.input;
        (main.name, main.has_files, main.started, main.plain) = (lossy(name.bytes()).into(), true, false, false);
        main.has_failed = false;
        main.may_accelerate = self.accelerator.is_some();
        self.put(Special::Filename, name.clone());
        self.put(Special::Fnr, Value::number(0.0));
        let failure = opened.map(|input| self.input.current = Some(input)).err();
        match &failure {
            Some(error) => self.set_errno(error),
            None if self.program.language == Language::Gawk => self.set_special(Special::Errno, Value::EMPTY)?,
            None => {}
        }
        if failure.is_none() {
            self.begin_edit(&name)?;
        }
        if self.program.phase(Phase::BeginFile).is_some() {
            self.set_record(Value::EMPTY);
        }
        match (self.run_phase(Phase::BeginFile), failure) {
            (Err(stop), _) if matches!(*stop, Stop::NextFile) => self.finish_file()?,
            (Err(stop), _) => return Err(stop),
            (Ok(()), Some(error))
                if error.kind() == std::io::ErrorKind::IsADirectory && self.program.language == Language::Gawk =>
            {
                self.say(&format!("warning: {:?} is a directory, and is skipped", self.input.name))?;
            }
            (Ok(()), Some(error)) => return fail(format!("cannot open {:?}: {}", self.input.name, reason(&error))),
            (Ok(()), None) => {}
        }
        Ok(true)
    }

    pub(super) fn finish_file(&mut self) -> Fallible {
        if self.streams.edit().is_some() && !self.input.has_failed {
            self.start_file()?;
        }
        let Some(input) = self.input.current.take() else { return Ok(()) };
        if input.reader.is_finished() && input.was_truncated() {
            self.streams.edit().into_iter().for_each(|edit| edit.spoil(&std::io::Error::other("it was truncated")));
            self.say(&format!("warning: {:?} was truncated while it was being read", self.input.name))?;
        }
        self.run_phase(Phase::EndFile)
    }
}

/// The value of `name=value` on the command line: escapes are processed, and `@/.../` is a typed regex.
pub fn assigned(text: &[u8], program: &crate::bytecode::Program) -> super::settings::Assigned {
    match text {
        [b'@', b'/', pattern @ .., b'/'] if program.language == Language::Gawk => (pattern.into(), Origin::Regex),
        _ => {
            (unescape(text, program.regex_options.charset, program.language == Language::Posix, |_| {}), Origin::Input)
        }
    }
}
