//! Reads records into the program: from the operands, and by `getline`. The VM runs the rules between two files.

use super::editing::{self, Editing};
use super::operands::{Pace, assigned, split_assignment};
use super::places::LvalueRef;
use super::redirect::is_bad_data;
use super::state::Runtime;
use super::stop::{Fallible, fail};
use super::streams::Source;
use crate::bytecode::{Lvalue, Special};
use crate::config::Language;
use crate::input::{FileStart, Header, InputRole, Step};
use crate::io::Channel;
use crate::regex::Span;
use crate::syntax::Phase;
use crate::sys::error::reason;
use crate::value::{NumberCheck, TextOrigin, Value, lossy};
use std::io;
use std::sync::Arc;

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

    /// The same for a table or JSON Lines, where each row is checked.
    #[inline(always)]
    pub fn next_screened_record(&mut self) -> Fallible<bool> {
        let is_clear = self.operands.is_screened() && !self.convert.warnings.has_any();
        let Some(rows) = self.streams.main().filter(|_| is_clear) else { return Ok(false) };
        let Some(span) = rows.next_clear() else { return Ok(false) };
        self.record.load(rows.contents(), span.clone());
        self.variables.count_records(1.0);
        if let Some(header) = self.columns.main()
            && let Some(ends) = rows.input.reader.cells_of(&span, header.width())
        {
            self.record.adopt_cells(ends);
        }
        self.audit_row(Source::Main).map(|()| true)
    }

    /// Passes over records that no rule can match.
    #[inline(never)]
    pub fn skip_records(&mut self) {
        if let (Some(literals), Some(rows)) = (&self.program.prefilter, self.streams.main())
            && self.operands.is_quick()
            && (literals.is_empty() || !(self.convert.ignore_case || self.settings.input.format.is_csv()))
        {
            let skipped = self.skipper.skip(&mut rows.input.reader, literals);
            self.variables.count_records(skipped as f64);
        }
    }

    /// Reads a record of the current operand into `target`.
    pub fn read_main(&mut self, target: LvalueRef, locals: &mut [Value]) -> Fallible<Read> {
        self.report_misuses()?;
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
            Ok(Step::Skipped(row)) => editing::pass_over(&row, &mut self.streams).map(|()| None),
            step => Ok(Some(step)),
        }
    }

    pub(super) fn start_file(&mut self, start: FileStart) -> Fallible {
        if start.separator.is_some() {
            self.set_splitter(self.settings.input.splitter_for(start.separator, self.separators.splitter()));
        }
        let header = start.header.as_ref().map(|(_, header)| Arc::new(header.clone()));
        if let Some(separator) = header.as_ref().and_then(|header| header.csv_separator()) {
            self.adopt_separator(separator);
        }
        self.columns.start_file(header);
        self.written.start_file();
        if self.settings.input.format.has_header() {
            self.list_names()?;
        }
        self.editing().describe_start(start)
    }

    fn adopt_separator(&mut self, separator: u8) {
        self.printer.offer_separator(separator, &mut self.variables);
        // Where semicolons separate, the comma is likely to be the decimal mark.
        self.convert.set_number_check(if separator == b';' { NumberCheck::TextAndPoints } else { NumberCheck::Text });
    }

    /// Makes the names and the separator those of the source that the next record comes from.
    #[inline(never)]
    fn follow_source(&mut self, source: Source) {
        let names: Option<&Arc<Header>> = self.streams.rows(source).names();
        if self.columns.set_foreign(names) || source != Source::Main {
            let separator = names.and_then(|names| names.csv_separator());
            self.record.set_splitter(self.settings.input.splitter_for(separator, self.separators.splitter()));
        }
    }

    fn take_row(&mut self, span: Span, target: LvalueRef, locals: &mut [Value]) -> Fallible {
        self.count_record();
        let rows = self.streams.rows(Source::Main);
        let keeps_line_ends = rows.purpose() == InputRole::EditedMain && editing::changes_line_ends(self.settings);
        self.operands.note_record(match rows.are_plain() {
            // Only `count_record` counts exactly beyond 2^53.
            _ if self.columns.foreign().is_some() || self.program.is_bignum => Pace::Careful,
            // Threads are offered the input between careful reads, and tests want that after each record.
            _ if self.settings.chunk_size.is_some() && !self.journal.is_active() => Pace::Careful,
            _ if keeps_line_ends || rows.holds_comments() || self.program.uses(Special::Rt) => Pace::Careful,
            true => Pace::Quick,
            false => Pace::Screened,
        });
        if keeps_line_ends {
            let line_end = editing::line_end(rows.input.reader.with_terminator(&span), self.settings);
            editing::note_row(&span, &mut self.streams)?;
            editing::keep_line_end(line_end, &mut self.streams)?;
        }
        self.deliver(Source::Main, span, target, locals)
    }

    /// Assigns a record that has been read, and sets RT.
    #[inline(always)]
    fn deliver(&mut self, source: Source, span: Span, target: LvalueRef, locals: &mut [Value]) -> Fallible {
        let rows = self.streams.rows(source);
        if self.program.uses(Special::Rt) {
            let terminator = if rows.has_own_records() { Value::EMPTY } else { rows.input.reader.last_terminator() };
            self.variables.put(Special::Rt, terminator);
        }
        if target.lvalue == Lvalue::Record && self.settings.input.format.has_names() {
            return self.deliver_named(source, span);
        }
        if target.lvalue == Lvalue::Record {
            self.record.load(rows.contents(), span);
            return Ok(());
        }
        let text = rows.contents().slice(span, TextOrigin::Input);
        self.store(target, text, locals)
    }

    #[inline(never)]
    fn deliver_named(&mut self, source: Source, span: Span) -> Fallible {
        self.report_misuses()?;
        self.follow_source(source);
        if source != Source::Main {
            self.operands.slow_down();
        }
        self.record.load(self.streams.rows(source).contents(), span);
        self.audit_row(source)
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
            // The search starts at the operand's own place, which keeps it linear while ARGV is as it was given.
            let given = self.settings.arguments.get(1..).unwrap_or_default();
            let (before, after) = given.split_at(given.len().min(self.operands.index() - 1));
            let is_given = || after.iter().chain(before).any(|given| given == operand.bytes());
            match split_assignment(operand.bytes()).filter(|_| !self.settings.arguments_are_files) {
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
        Ok(self.operands.imply_stdin().then(|| Value::text(b"-")))
    }

    /// Sets FILENAME and FNR for a new operand.
    pub(super) fn name_file(&mut self, name: Value) {
        self.operands.start(lossy(name.bytes()).into());
        // As in gawk, standard input goes on from what BEGIN has made FNR, unless it is named.
        if self.operands.is_implied() {
            self.variables.put(Special::Filename, name);
        } else {
            self.variables.start_file(name);
        }
    }

    pub fn open_next_file(&mut self) -> Fallible<Opened> {
        self.end_edit()?;
        let Some(name) = self.next_file_name()? else { return Ok(Opened::NoneLeft) };
        let opened = self.io().open_main(name.bytes())?;
        self.name_file(name.clone());
        if self.program.phase(Phase::BeginFile).is_some() {
            self.set_record(Value::EMPTY)?;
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
        let is_option = name.starts_with('-') && error.kind() == io::ErrorKind::NotFound;
        let hint = if is_option { "; options go before the program" } else { "" };
        fail(format!("cannot open {name:?}: {}{hint}", reason(error)))
    }

    /// Returns whether a file was open.
    pub fn close_file(&mut self) -> Fallible<bool> {
        self.start_edited_file()?;
        self.streams.close_main()
    }

    /// An edit must keep the start of a file, even if the program leaves it before its first row.
    fn start_edited_file(&mut self) -> Fallible {
        while self.streams.main().is_some_and(|rows| rows.purpose() == InputRole::EditedMain && !rows.has_started()) {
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
        if self.streams.edit().is_none() || self.program.edits_by_call {
            return Ok(());
        }
        self.start_edited_file()?;
        self.refresh_record()?;
        self.editing().end()
    }

    pub(super) fn editing(&mut self) -> Editing<'_, 'a> {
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
    pub fn next_known_line(&mut self, channel: Channel, name: &Value) -> Option<(&Value, Span)> {
        if channel == Channel::Coprocess || !name.is_text() || self.program.uses(Special::Rt) {
            return None;
        }
        let rows =
            self.streams.find(name, channel).and_then(|id| self.streams.input(id)).filter(|rows| rows.are_plain())?;
        let reader = &mut rows.input.reader;
        reader.next_known().map(|span| (reader.contents(), span))
    }

    /// `getline` with a redirection.
    pub(super) fn getline(
        &mut self,
        channel: Channel,
        name: &Value,
        target: LvalueRef,
        locals: &mut [Value],
    ) -> Fallible<f64> {
        match self.io().read_stream(channel, name)? {
            Ok(Some((id, span))) => self.deliver(Source::Stream(id), span, target, locals).map(|()| 1.0),
            Ok(None) if target.lvalue == Lvalue::Element => self.load(target, locals).map(|_| 0.0),
            Ok(None) => Ok(0.0),
            Err(error) => {
                let name = self.convert.text(name);
                Ok(self.io().failed_getline(name.bytes(), &error))
            }
        }
    }
}
