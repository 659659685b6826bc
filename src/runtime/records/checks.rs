//! Warns about rows and numbers in a table or in JSON that would otherwise be misread in silence.
//!
//! Each kind of warning is given once, with the file and the line. A worker that would give one bails out instead, and
//! the main VM meets the same row.

use super::Records;
use super::json_stats::DocumentStart;
use crate::bytecode::ColumnId;
use crate::config::{InputFormat, RecordKind};
use crate::input::{WarningKey, excerpt};
use crate::record::SplitRule;
use crate::record::json::{Document, JsonError};
use crate::record::log::LogFormat;
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::streams::InputId;
use crate::value::{Converter, NumberNotation, NumberWarning, Value, is_formatted_number, lossy};

impl Records<'_> {
    /// Checks the record that has just been read from `source`.
    #[inline(always)]
    pub fn check_row(&mut self, source: InputId, core: &mut Core) -> Fallible {
        match self.kind {
            RecordKind::Text => Ok(()),
            RecordKind::Table => {
                let (InputId::Main, Some(header)) = (source, self.columns.main()) else { return Ok(()) };
                let count = self.record.field_count()?;
                let is_regular = count == header.width() && count == header.names().len();
                if is_regular { Ok(()) } else { self.check_width(count, core) }
            }
            RecordKind::Json => {
                let (document, text) = self.record.document();
                self.json_stats.add(document, text, &core.program.columns.names);
                if document.is_empty() {
                    self.warn_about_invalid_line(source, core)?;
                }
                self.list_members(core)
            }
        }
    }

    /// Warns about a row that has `count` fields where the header has another number, and pads it for added columns.
    #[inline(never)]
    fn check_width(&mut self, count: usize, core: &mut Core) -> Fallible {
        let Some(header) = self.columns.main() else { return Ok(()) };
        let (width, needed, padded) = (header.width(), self.columns.needed(), header.names().len());
        let (row, offset) = (self.record.bytes(), self.record.offset());
        let fields = if count == 1 { "field" } else { "fields" };
        let message = || format!("the row {} has {count} {fields}, but the header has {width}", excerpt(row));
        if count == 0 && self.format == InputFormat::Log(LogFormat::Access) {
            core.streams.print_once(WarningKey::InvalidLogLine, |streams| {
                let message = format!(
                    "{} is not in the common or the combined log format, so its fields are empty",
                    excerpt(row)
                );
                streams.warning(InputId::Main, offset, &message)
            })?;
        } else if count > width && !matches!(self.record.rule(), SplitRule::Blanks) {
            // If blanks separate the fields, the last column often holds several words.
            core.streams
                .print_once(WarningKey::TooManyFields, |streams| streams.warning(InputId::Main, offset, &message()))?;
        } else if count == 0 && header.column_types().is_some() {
            // The row's only cell is null, which is why its text is empty.
            self.record.keeping_text(|record| record.set_field_count(1))?;
        } else if count < needed {
            let name = lossy(header.name(needed).unwrap_or_default());
            let message = || format!("{}, so {name:?} is empty", message());
            core.streams
                .print_once(WarningKey::MissingColumn, |streams| streams.warning(InputId::Main, offset, &message()))?;
        }
        if padded > width {
            let is_csv_in_text_out = self.record.rule().csv_separator().is_some() && self.joiner.quoter().is_none();
            // Rebuilding `$0` with an OFS that is not CSV's would make it impossible to split again.
            let would_mix = is_csv_in_text_out && !self.record.keeps_format() && !core.settings.output.has_header;
            // An access log's extra fields are optional, so a line gets one only if it is assigned.
            if would_mix || self.format == InputFormat::Log(LogFormat::Access) {
                self.record.keeping_text(|record| record.insert_fields(width, padded - width))?;
            } else {
                self.record.insert_fields(width, padded - width)?;
            }
        }
        Ok(())
    }

    #[cold]
    fn warn_about_invalid_line(&mut self, source: InputId, core: &mut Core) -> Fallible {
        let (line, offset) = (self.record.bytes(), self.record.offset());
        if source == InputId::Main && core.program.columns.checks_line_after_rules {
            self.json_stats.postpone_warning(line);
            return Ok(());
        }
        core.streams.print_once(WarningKey::InvalidJson, |streams| {
            streams.warning(source, offset, &format!("{} {}", excerpt(line), why_not_an_object(line, self.format)))
        })
    }

    /// Gives the postponed warning for a line that is not an object, unless the rules have made `$0` one.
    pub fn warn_if_still_invalid(&mut self, core: &mut Core) -> Fallible {
        let Some(line) = self.json_stats.take_pending_line() else { return Ok(()) };
        let offset = core.streams.main().and_then(|rows| self.record.offset_in(rows.contents()));
        core.streams.print_once(WarningKey::InvalidJson, |streams| {
            let message = format!("{} {}", excerpt(line), why_not_an_object(line, self.format));
            match offset {
                Some(offset) => streams.warning(InputId::Main, offset, &message),
                None => format!("{}: warning: {message}", streams.main_name()),
            }
        })
    }

    /// Fails if the program names a member, and the lines so far are those of a document in which none is an object.
    pub fn require_json_object(&self, core: &Core) -> Fallible {
        match self.json_stats.error(&core.program.columns.names) {
            Some(error) if self.format.keeps_lines() => fail(error),
            _ => Ok(()),
        }
    }

    /// Gives the error or the warnings that only the end of JSON input can show.
    pub fn report_json_stats(&mut self, core: &mut Core) -> Fallible {
        self.require_json_object(core)?;
        let unit = if self.format.keeps_lines() { "line" } else { "record" };
        let part = if self.format.has_keys() { "key" } else { "member" };
        for warning in self.json_stats.warnings(&core.program.columns.names, unit, part) {
            core.streams.print_message(&format!("warning: {warning}"))?;
        }
        Ok(())
    }

    /// Warns about text that the rules used as a number, once for each column. It must run before the record changes.
    #[inline]
    pub fn report_number_warnings(&mut self, core: &mut Core) -> Fallible {
        if !core.convert.warnings.has_any() {
            return Ok(());
        }
        for (text, warning) in core.convert.warnings.take() {
            self.report_number_warning(&text, warning, core)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn report_number_warning(&mut self, text: &Value, warning: NumberWarning, core: &mut Core) -> Fallible {
        let columns = self.columns_holding(text, core)?;
        // Text that is not in the record may not come from a file at all.
        if columns.is_empty() && !is_formatted_number(text.bytes()) {
            return Ok(());
        }
        let Core { streams, convert, .. } = core;
        let getline_file = self.columns.getline_header().map(|header| header.file());
        let offset = match streams.main() {
            Some(rows) if getline_file.is_none() && !columns.is_empty() => self.record.offset_in(rows.contents()),
            _ => None,
        };
        streams.print_once(WarningKey::NonNumericColumn(columns.clone()), |streams| {
            let place = if columns.is_empty() { String::new() } else { format!(" in column {}", columns.join(" or ")) };
            let message = format!("{}{place} {}", excerpt(text.bytes()), consequence(text, warning, convert));
            match offset {
                Some(offset) => streams.warning(InputId::Main, offset, &message),
                None => format!("{}: warning: {message}", getline_file.unwrap_or(streams.main_name())),
            }
        })
    }

    /// The columns in which the record was read with this text: those that the program names, or else any.
    fn columns_holding(&mut self, text: &Value, core: &Core) -> Fallible<Vec<String>> {
        let quoted = |name: &[u8]| format!("{:?}", lossy(name));
        let mut columns = Vec::new();
        for (index, constant) in core.program.columns.names.iter().enumerate() {
            let (value, name) = match self.kind {
                RecordKind::Json => (self.record.member_as_read(&constant.text), &constant.text[..]),
                RecordKind::Text | RecordKind::Table => {
                    let number = self.columns.known_number(ColumnId(index as u32));
                    let Some(name) = self.columns.current().and_then(|header| header.name(number)) else { continue };
                    (self.record.field_as_read(number)?, name)
                }
            };
            if value.same_text(text) {
                columns.push(quoted(name));
            }
        }
        if !columns.is_empty() {
            return Ok(columns);
        }
        for number in 1..=self.record.count_as_read()? {
            if self.record.field_as_read(number)?.same_text(text) {
                let name = self.columns.current().and_then(|header| header.name(number));
                columns.push(name.map_or(number.to_string(), quoted));
            }
        }
        Ok(columns)
    }
}

/// The end of a sentence that starts with the line.
fn why_not_an_object(line: &[u8], format: InputFormat) -> String {
    // Under `--from json`, a record that is an array is an element of the document, and not its first line.
    let start = if format.keeps_lines() { DocumentStart::of(line) } else { None };
    match start {
        Some(DocumentStart::PrettyPrinted) => {
            "starts a pretty-printed document, which needs --from json; --jsonl reads one object a line".into()
        }
        Some(DocumentStart::Array) => {
            "starts an array, which needs --from json; --jsonl reads one object a line".into()
        }
        None => {
            let error = Document::default().read_object(line).err().unwrap_or(JsonError::NotAnObject);
            format!("{error}, so it has no members")
        }
    }
}

/// The end of a sentence that starts with `text`: how it was read, and what would help.
fn consequence(text: &Value, warning: NumberWarning, convert: &Converter) -> String {
    let number = convert.text(&Value::number(convert.number_without_warnings(text)));
    let number = lossy(number.bytes());
    let accepts = |example: &&str| NumberNotation::from_example(example).is_some_and(|it| it.accepts(text.bytes()));
    let examples: Vec<String> =
        NumberNotation::EXAMPLES.into_iter().filter(accepts).take(2).map(|example| format!("\"{example}\"")).collect();
    let advice = if !examples.is_empty() {
        format!("read it with --number-format {}", examples.join(" or "))
    } else if lossy(text.bytes()).contains(char::is_numeric) {
        // The result of `gsub` is a string, which would still be compared as text.
        let then = if warning == NumberWarning::ComparedAsText { ", and then add 0" } else { "" };
        format!("change it with gsub first{then}")
    } else {
        "pass over such values with a test like ~ /[0-9]/".into()
    };
    match warning {
        NumberWarning::Coerced => format!("is not a plain number, and counts as {number}; {advice}"),
        NumberWarning::ComparedAsText => format!("is not a plain number, so it is compared as text; {advice}"),
        NumberWarning::Ambiguous if convert.notation().is_some() => {
            format!("does not fit --number-format, and counts as {number}")
        }
        NumberWarning::Ambiguous => {
            format!("counts as {number}; if its point groups thousands, read it with --number-format \"1.234,5\"")
        }
    }
}
