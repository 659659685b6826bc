//! Reads a record into an lvalue, from the main input or from a redirection, and opens the main input's next file.
//!
//! These span the input and assignment, because `getline` can assign any lvalue and an argument like `name=value` can
//! assign any variable. The VM runs the rules between two files.

use super::error::Fallible;
use super::input::Argument;
use super::lvalues::LvalueRef;
use super::output::in_place;
use super::state::Runtime;
use super::streams::{InputId, is_bad_data};
use crate::bytecode::{Lvalue, Special};
use crate::config::Language;
use crate::input::Step;
use crate::io::Channel;
use crate::record::FieldSpans;
use crate::regex::Span;
use crate::syntax::Phase;
use crate::value::{TextOrigin, Value};
use std::io;

pub enum ReadResult {
    Record,
    /// The current file has no more records, or none is open.
    End,
    /// The system could not read the file.
    Failed(io::Error),
}

pub enum OpenResult {
    File,
    /// The file could not be opened. BEGINFILE may still skip it.
    Failed(io::Error),
    NoneLeft,
}

impl Runtime<'_> {
    /// Reads a record of the main input's current file into `target`, by the slow path.
    pub fn read_main(&mut self, target: LvalueRef, locals: &mut [Value]) -> Fallible<ReadResult> {
        self.records.report_number_warnings(&mut self.core)?;
        loop {
            match self.input.step(&mut self.records, &mut self.output, &mut self.core)? {
                Some(Ok(Step::Row(span))) => {
                    self.input.accept_row(&span, self.worker.is_active(), &self.records, &mut self.core)?;
                    self.store_row(InputId::Main, span, target, locals)?;
                    return Ok(ReadResult::Record);
                }
                Some(Ok(_)) => return Ok(ReadResult::End),
                Some(Err(error)) if is_bad_data(&error) => return Err(self.core.streams.main_read_error(&error)),
                Some(Err(error)) => return Ok(ReadResult::Failed(error)),
                None => {}
            }
        }
    }

    /// `getline` from the file or command `name`. Returns its status.
    pub(super) fn getline(
        &mut self,
        channel: Channel,
        name: &Value,
        target: LvalueRef,
        locals: &mut [Value],
    ) -> Fallible<f64> {
        match self.core.io().read_stream(channel, name, self.input.splitter())? {
            Ok(Some((id, span))) => {
                self.store_row(InputId::Stream(id), span, target, locals)?;
                Ok(1.0)
            }
            Ok(None) => {
                // As in gawk, the element is created even if nothing is read into it.
                if target.lvalue == Lvalue::Element {
                    self.load(target, locals)?;
                }
                Ok(0.0)
            }
            Err(error) => {
                let name = self.core.convert.text(name);
                Ok(self.core.io().failed_getline(name.bytes(), &error))
            }
        }
    }

    /// Assigns the row at `span` in a source's buffer to `target`, and sets RT.
    #[inline(always)]
    fn store_row(&mut self, source: InputId, span: Span, target: LvalueRef, locals: &mut [Value]) -> Fallible {
        let rows = self.core.streams.rows(source);
        if self.core.program.uses(Special::Rt) {
            let terminator =
                if rows.has_fixed_terminator() { Value::EMPTY } else { rows.input.reader.last_terminator() };
            self.core.variables.put(Special::Rt, terminator);
        }
        if target.lvalue != Lvalue::Record {
            let mut text = rows.contents().slice(span, TextOrigin::Input);
            if rows.options().trims {
                text = self.trimmed(source, &text)?;
            }
            self.store(target, text, locals)
        } else if self.core.settings.input.format.has_names() {
            self.input.load_named(source, span, &mut self.records, &mut self.core)
        } else {
            self.records.current().load(rows.contents(), span);
            if let Some(separator) = rows.input.field_separator {
                self.records.current().split_once_at(separator);
            }
            Ok(())
        }
    }

    /// The text that a row of `source` would have as `$0`, under `--trim`.
    #[inline(never)]
    fn trimmed(&mut self, source: InputId, row: &Value) -> Fallible<Value> {
        let separator = self.core.streams.rows(source).names().and_then(|header| header.csv_separator());
        let splitter = self.core.settings.input.splitter_for(separator, self.input.splitter());
        Ok(splitter.trim(row.bytes(), &mut FieldSpans::default())?)
    }

    /// Makes the assignments up to the next file argument, and opens that file.
    pub fn open_next_file(&mut self) -> Fallible<OpenResult> {
        // A file that was read in the wrong format must not be replaced.
        if self.core.streams.edit().is_some() {
            self.records.require_json_object(&self.core)?;
        }
        self.input.end_edit(&mut self.records, &mut self.output, &mut self.core)?;
        let name = loop {
            match self.input.next_argument(&mut self.core)? {
                Some(Argument::File(name)) => break name,
                Some(Argument::Assignment(name, value)) => self.assign_by_name(&name, &value)?,
                None => return Ok(OpenResult::NoneLeft),
            }
        };
        if self.core.settings.input.unites_columns && !self.core.streams.has_had_main() {
            self.input.collect_union(&mut self.records, &mut self.core)?;
        }
        let opened = self.core.io().open_main(name.bytes())?;
        self.input.name_file(name.clone(), &mut self.core);
        if self.core.program.phase(Phase::BeginFile).is_some() {
            self.records.assign_whole(Value::EMPTY, &mut self.core)?;
        }
        if let Err(error) = opened {
            self.core.variables.set_errno(&error);
            return Ok(OpenResult::Failed(error));
        }
        if self.core.program.language == Language::Gawk {
            self.assign_special(Special::Errno, Value::EMPTY)?;
        }
        in_place::begin(name.bytes(), &mut self.core)?;
        Ok(OpenResult::File)
    }
}
