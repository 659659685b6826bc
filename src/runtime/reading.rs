//! Reads records into the program: from the operands, and by `getline`. The VM runs the rules between two files.

use super::cells::array_in;
use super::editing::{self, Editing};
use super::operands::{Pace, assigned, split_assignment};
use super::places::Target;
use super::redirect::is_bad_data;
use super::state::Runtime;
use super::stop::{Fallible, fail};
use super::streams::Source;
use crate::bytecode::{Place, Special};
use crate::input::{Purpose, Start, Step, sample};
use crate::io::{Channel, reason};
use crate::regex::Span;
use crate::syntax::{Language, Phase};
use crate::value::{Origin, Value, lossy};
use std::io;

/// How reading the current operand went.
pub enum Read {
    Record,
    /// It has no more records, or none is open.
    End,
    /// The system could not read it.
    Failed(io::Error),
}

/// How opening the next operand went.
pub enum Opened {
    File,
    /// BEGINFILE may yet skip it.
    Failed(io::Error),
    NoneLeft,
}

impl<'a> Runtime<'a> {
    /// Moves to the next record in the usual case: no call, no copy.
    #[inline(always)]
    pub fn next_known_record(&mut self) -> bool {
        let Some(rows) = self.streams.main().filter(|_| self.operands.is_quick()) else { return false };
        let Some(span) = rows.input.reader.next_known() else { return false };
        self.record.load(rows.contents(), span);
        self.variables.count_records(1.0);
        true
    }

    /// Passes over records that no rule can match.
    #[inline(never)]
    pub fn skip_records(&mut self) {
        if let (Some(literals), Some(rows)) = (&self.program.prefilter, self.streams.main())
            && self.operands.is_quick()
            && (literals.is_empty() || !(self.convert.ignore_case || self.settings.format.csv))
        {
            let skipped = self.skipper.skip(&mut rows.input.reader, literals);
            self.variables.count_records(skipped as f64);
        }
    }

    /// Has `take_offer` say so once the first record of the file that has just been opened is read.
    pub fn plan_offer(&mut self) {
        self.operands.plan_offer();
    }

    pub fn take_offer(&mut self) -> bool {
        self.operands.take_offer()
    }

    /// Reads a record of the current operand into `target`.
    pub fn read_main(&mut self, target: Target, locals: &mut [Value]) -> Fallible<Read> {
        self.report_misread_number()?;
        loop {
            match self.step_main()? {
                Some(Ok(Step::Row(span))) => return self.take_row(span, target, locals).map(|()| Read::Record),
                Some(Ok(_)) => return Ok(Read::End),
                Some(Err(error)) if is_bad_data(&error) => return self.cannot_read(&error),
                Some(Err(error)) => return Ok(Read::Failed(error)),
                None => {}
            }
        }
    }

    /// Takes one step in the current operand. `None` if that was no row, and has been dealt with.
    fn step_main(&mut self) -> Fallible<Option<io::Result<Step>>> {
        match self.io().read(Source::Main)? {
            Ok(Step::Start(start)) => self.start_file(start).map(|()| None),
            Ok(Step::PassedOver(row)) => editing::pass_over(&row, &mut self.streams).map(|()| None),
            step => Ok(Some(step)),
        }
    }

    fn start_file(&mut self, mut start: Start) -> Fallible {
        if let Some(splitter) = start.splitter.take() {
            self.set_splitter(splitter);
        }
        let header = start.header.as_ref().map(|(_, header)| header.clone());
        if let (Some(header), Some(slot)) = (&header, self.program.variable("FIELDS")) {
            array_in(self.variables.get_mut(slot), Some(slot))?.set_list(header.names().iter().cloned());
        }
        self.columns.set_header(header);
        self.editing().describe_start(start)
    }

    fn take_row(&mut self, span: Span, target: Target, locals: &mut [Value]) -> Fallible {
        self.variables.count_records(1.0);
        let rows = self.streams.rows(Source::Main);
        let keeps_line_ends = rows.purpose() == Purpose::EditedOperand && editing::changes_line_ends(self.settings);
        let is_quick = rows.are_plain() && !keeps_line_ends && !self.program.uses(Special::Rt);
        self.operands.note_record(if is_quick { Pace::Quick } else { Pace::Careful });
        if keeps_line_ends {
            let line_end = editing::line_end(rows.input.reader.with_terminator(&span), self.settings);
            editing::keep_line_end(line_end, &mut self.streams)?;
        }
        self.deliver(Source::Main, span.clone(), target, locals)?;
        if let Some(header) = self.columns.header().filter(|_| target.place == Place::Record) {
            self.streams.check_width(span, self.record.field_count()?, header)?;
        }
        Ok(())
    }

    /// Assigns a record that has been read, and sets RT.
    #[inline(always)]
    fn deliver(&mut self, source: Source, span: Span, target: Target, locals: &mut [Value]) -> Fallible {
        let rows = self.streams.rows(source);
        if self.program.uses(Special::Rt) {
            self.variables.put(Special::Rt, rows.input.reader.last_terminator());
        }
        if target.place == Place::Record {
            self.record.load(rows.contents(), span);
            return Ok(());
        }
        let text = rows.contents().slice(span, Origin::Input);
        self.store(target, text, locals)
    }

    /// Reports input that lost digits when the last record's rules used it as a number.
    #[inline]
    pub fn report_misread_number(&mut self) -> Fallible {
        let Some(text) = self.convert.misread.take() else { return Ok(()) };
        let number = self.convert.text(&Value::number(self.convert.number(&text)));
        let advice = "awk reads only 0-9 and a decimal point, so change it with gsub first";
        let message = format!(
            "{} is not a plain number, and counts as {}; {advice}",
            sample(text.bytes()),
            lossy(number.bytes())
        );
        let line = match self.streams.main() {
            Some(rows) => rows.warning(self.record.offset(), &message),
            None => format!("{}: warning: {message}", self.operands.name()),
        };
        self.streams.say(&line)
    }

    pub fn cannot_read<T>(&self, error: &io::Error) -> Fallible<T> {
        fail(format!("cannot read {:?}: {}", self.operands.name(), reason(error)))
    }

    /// Decides about a failure of the main loop's read. As in gawk, an ENDFILE rule can deal with it, which takes a
    /// look at ERRNO.
    pub fn main_read_failed(&mut self, error: &io::Error) -> Fallible {
        if self.program.phase(Phase::EndFile).is_none() || !self.program.uses(Special::Errno) {
            return self.cannot_read(error);
        }
        self.variables.set_errno(error);
        self.give_up_file(error);
        Ok(())
    }

    /// What a plain `getline` returns for a failure. `None` for the second in a row, which ends the file, so that a
    /// loop that takes -1 for success ends too.
    pub fn main_getline_failed(&mut self, error: &io::Error) -> Option<f64> {
        if self.operands.has_failed() {
            self.give_up_file(error);
            return None;
        }
        let name = self.operands.name().to_owned();
        let status = self.io().failed_getline(name.as_bytes(), error);
        if status == -1.0 {
            self.operands.note_failure();
        }
        Some(status)
    }

    fn give_up_file(&mut self, error: &io::Error) {
        self.operands.note_failure();
        self.streams.spoil_edit(error);
    }

    /// The next operand that is a file, after making the assignments before it.
    fn next_file_name(&mut self) -> Fallible<Option<Value>> {
        while let Some(operand) = self.operands.next(&mut self.variables, &self.convert)? {
            let is_given = || self.settings.arguments.iter().skip(1).any(|given| given == operand.bytes());
            match split_assignment(operand.bytes()).filter(|_| !self.settings.operands_are_files) {
                Some((name, value)) => self.assign_by_name(name, &assigned(value, self.program))?,
                None if operand.len() == 0 => {}
                None if self.settings.sandbox && !is_given() => {
                    return fail(format!(
                        "the sandbox does not let the program add {:?} to ARGV",
                        lossy(operand.bytes())
                    ));
                }
                None => return Ok(Some(operand)),
            }
        }
        Ok((!self.operands.has_had_file()).then(|| Value::text(b"-")))
    }

    pub fn open_next_file(&mut self) -> Fallible<Opened> {
        self.end_edit()?;
        let Some(name) = self.next_file_name()? else { return Ok(Opened::NoneLeft) };
        let opened = self.io().open_main(name.bytes())?;
        self.operands.start(lossy(name.bytes()).into());
        self.variables.put(Special::Filename, name.clone());
        self.variables.put(Special::Fnr, Value::number(0.0));
        if self.program.phase(Phase::BeginFile).is_some() {
            self.set_record(Value::EMPTY);
        }
        if let Err(error) = opened {
            self.variables.set_errno(&error);
            return Ok(Opened::Failed(error));
        }
        if self.program.language == Language::Gawk {
            self.set_special(Special::Errno, Value::EMPTY)?;
        }
        self.editing().begin(name.bytes()).map(|()| Opened::File)
    }

    /// Decides about an operand that could not be opened, and that BEGINFILE did not skip.
    pub fn open_failed(&mut self, error: &io::Error) -> Fallible {
        let name = self.operands.name();
        if error.kind() == io::ErrorKind::IsADirectory && self.program.language == Language::Gawk {
            return self.streams.say(&format!("warning: {name:?} is a directory, and is skipped"));
        }
        fail(format!("cannot open {name:?}: {}", reason(error)))
    }

    /// Returns whether a file was open.
    pub fn close_file(&mut self) -> Fallible<bool> {
        self.start_edited_file()?;
        self.streams.close_main()
    }

    /// An edit must keep the start of a file, even if the program leaves it before its first row.
    fn start_edited_file(&mut self) -> Fallible {
        while self.streams.main().is_some_and(|rows| rows.purpose() == Purpose::EditedOperand && !rows.has_started()) {
            if self.operands.has_failed() {
                break;
            }
            if let Some(Err(error)) = self.step_main()? {
                return self.cannot_read(&error);
            }
        }
        Ok(())
    }

    /// Commits the edit in place that is under way, if there is one.
    pub fn end_edit(&mut self) -> Fallible {
        if self.streams.edit().is_none() {
            return Ok(());
        }
        self.start_edited_file()?;
        self.refresh_record()?;
        self.editing().end()
    }

    fn editing(&mut self) -> Editing<'_, 'a> {
        Editing {
            streams: &mut self.streams,
            variables: &mut self.variables,
            printer: &mut self.printer,
            convert: &self.convert,
            splitter: self.separators.splitter(),
            settings: self.settings,
        }
    }

    /// The usual case of `getline`: the stream is open, its next record is buffered, and nothing else must be done.
    #[inline(never)]
    pub fn next_known_line(&mut self, channel: Channel, name: &Value) -> Option<&[u8]> {
        if channel == Channel::Coprocess || !name.is_text() || self.program.uses(Special::Rt) {
            return None;
        }
        let reader = &mut self.streams.find(name, channel).and_then(|id| self.streams.input(id))?.input.reader;
        reader.next_known().map(|span| &reader.bytes()[span])
    }

    /// `getline` with a redirection.
    pub(super) fn getline(
        &mut self,
        channel: Channel,
        name: &Value,
        target: Target,
        locals: &mut [Value],
    ) -> Fallible<f64> {
        match self.io().read_stream(channel, name)? {
            Ok(Some((id, span))) => self.deliver(Source::Stream(id), span, target, locals).map(|()| 1.0),
            Ok(None) if target.place == Place::Element => self.load(target, locals).map(|_| 0.0),
            Ok(None) => Ok(0.0),
            Err(error) => {
                let name = self.convert.text(name);
                Ok(self.io().failed_getline(name.bytes(), &error))
            }
        }
    }
}
