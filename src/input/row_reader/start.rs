//! The stages of a [`RowReader`] before its data rows: the check of the first bytes, the preamble and the header.
//!
//! Each stage can be resumed. If the buffer ends too soon it returns [`Step::NeedInput`], and is called again after a
//! fill. It returns `None` if it made progress but has nothing to report.

use super::{RowReader, Stage, filter_mode};
use crate::config::InputFormat;
use crate::input::detection::{first_line, format_by_line, format_by_name};
use crate::input::header::Header;
use crate::input::log_header::{access_log_header, w3c_header};
use crate::input::preamble::{NextLine, Preamble};
use crate::input::row_filter::{FilterMode, RowFilter};
use crate::input::separator::{Sample, declared_separator};
use crate::input::step::{FileStart, InputRole, Step};
use crate::input::warnings::{IssuedWarnings, WarningKey, excerpt};
use crate::io::{Detection, Encoding, InputTransform, Selection, UTF8_BOM, identify};
use crate::record::log::{LogFormat, w3c};
use crate::record::{Splitter, Terminator};
use crate::regex::Span;
use std::sync::Arc;
use std::time::Duration;

impl RowReader<'_> {
    /// Checks the first bytes, and enters the first stage of the input's role.
    pub(super) fn check_start(&mut self, warnings: &mut IssuedWarnings) -> Result<Option<Step>, String> {
        if let InputTransform::TableToCsv(table) = self.input.transform() {
            self.adopt_format(InputFormat::Binary(table));
            self.input.reader.count_rows_as_lines();
        } else if !self.options.alternatives.is_empty() {
            let Some(format) = self.detect_format() else { return Ok(Some(Step::NeedInput)) };
            if self.adopt_format(format) {
                return Ok(Some(Step::NeedInput));
            }
        }
        let warning = self.check_first_bytes(warnings)?;
        let format = self.options.format;
        self.stage = match self.role {
            InputRole::Main | InputRole::EditedMain => {
                Stage::Preamble(Preamble::new(self.role == InputRole::EditedMain))
            }
            InputRole::File | InputRole::Command
                if format.has_header() || format == InputFormat::Log(LogFormat::Access) =>
            {
                Stage::FirstRow(Preamble::default())
            }
            InputRole::File | InputRole::Command => Stage::Data,
        };
        if !self.is_main() {
            self.choose_comment_filter();
        }
        if self.options.format.has_names() {
            self.input.reader.count_lines();
        }
        Ok(warning.map(Step::Warning))
    }

    /// The input's format under `--from auto`. `None` if more input is needed.
    fn detect_format(&self) -> Option<InputFormat> {
        let (reader, options) = (&self.input.reader, self.options);
        let is_command = self.role == InputRole::Command;
        let by_name = if is_command { None } else { format_by_name(&self.name) };
        let format = match by_name {
            Some(format) => format,
            None => {
                let mut number = 0;
                // A coprocess may not write a second line until its first has been read.
                let line = first_line(reader.unread(), reader.is_finished(), |line| {
                    number += 1;
                    let is_title = self.is_main() && number <= options.skip_lines;
                    !is_command && (is_title || line.is_empty() || options.is_comment(line))
                })?;
                format_by_line(line).unwrap_or(options.format)
            }
        };
        let selects_array = matches!(options.for_format(InputFormat::Json).decoding.json, Some(Selection::Each(_)));
        Some(match format {
            // A command's output is never converted.
            InputFormat::Json if is_command => InputFormat::JsonLines,
            InputFormat::JsonLines if selects_array && !is_command => InputFormat::Json,
            format => format,
        })
    }

    /// Switches to the options of a detected format. Returns true if the buffered input must be read again, through a
    /// new layer.
    fn adopt_format(&mut self, format: InputFormat) -> bool {
        self.options = self.options.for_format(format);
        self.filter = RowFilter::new(self.options, filter_mode(self.role, self.options));
        self.set_terminator(self.options.terminator(self.options.csv_separator(), b'\n'));
        match &self.options.decoding.json {
            Some(selection) if !matches!(identify(self.input.reader.unread()), Detection::Is(_)) => {
                self.input.convert_json(selection.clone());
                true
            }
            _ => false,
        }
    }

    /// Returns a warning if the input looks as if it will be misread. Fails if it is binary where only data is wanted,
    /// or if an edit in place could not write it back in the same form.
    fn check_first_bytes(&self, warnings: &mut IssuedWarnings) -> Result<Option<String>, String> {
        let start = self.input.reader.unread();
        let is_edited = self.role == InputRole::EditedMain;
        if let Detection::Is(container) = identify(start)
            && self.role != InputRole::Command
        {
            let advice = format!("{:?} {}", self.name, container.advice(&self.name));
            if is_edited || self.filter.mode() == FilterMode::DataOnly {
                return Err(advice);
            }
            let is_first = warnings.insert(WarningKey::BinaryFile(self.name.clone()));
            return Ok(is_first.then(|| format!("warning: {advice}")));
        }
        if is_edited {
            let transform = self.input.transform();
            if transform == InputTransform::Decompress {
                return self.cannot_edit("it would lose its compression");
            } else if transform == InputTransform::Decode {
                return self.cannot_edit("it would lose its encoding");
            } else if transform == InputTransform::JsonToLines {
                return self.cannot_edit("--from json would rewrite it as JSON Lines");
            } else if let InputTransform::TableToCsv(_) = transform {
                return self.cannot_edit("it would be rewritten as CSV");
            } else if is_utf16(start) {
                return self.cannot_edit("it is UTF-16");
            }
        }
        if let Some(hint) = self.hint()
            && self.is_main()
            && warnings.insert(WarningKey::BomOrCrlf)
        {
            return Ok(Some(hint));
        }
        Ok(None)
    }

    /// A message about a byte-order mark or line ends that these options would leave in the data.
    fn hint(&self) -> Option<String> {
        let reader = &self.input.reader;
        let start = reader.unread();
        let has_crlf =
            || start.split_inclusive(|&byte| byte == b'\n').next().is_some_and(|line| line.ends_with(b"\r\n"));
        let has_only_cr =
            || !start.contains(&b'\n') && start.trim_ascii_end().contains(&b'\r') && !start.contains(&b'"');
        let format = self.options.format;
        let (severity, advice) = if format.is_csv() && !format.has_header() && has_only_cr() {
            ("warning", "ends its lines with CR alone, so it is one record; -H reads such a file")
        } else if self.options.effective_decoding().encoding != Encoding::Raw {
            return None;
        } else if is_utf16(start) {
            ("warning", "starts with a UTF-16 byte-order mark; decode it with --encoding auto")
        } else if !self.options.hints {
            return None;
        } else if start.starts_with(UTF8_BOM) {
            ("hint", "starts with a UTF-8 byte-order mark, which stays in $1; --encoding auto drops it")
        } else if reader.splits_lines() && has_crlf() {
            ("hint", "has CRLF line ends, so each record ends in a CR; -v RS='\\r?\\n' drops it")
        } else {
            return None;
        };
        Some(format!("{severity}: {:?} {advice}", self.name))
    }

    /// Skips the main input's preamble, and takes the line end and the CSV separator from the line after it.
    pub(super) fn skip_preamble(&mut self) -> Result<Option<Step>, String> {
        let Stage::Preamble(preamble) = &mut self.stage else { return Ok(None) };
        let has_preamble = self.options.format.has_names() || self.options.skip_lines > 0;
        let next = if has_preamble { preamble.skip(&mut self.input.reader, self.options) } else { NextLine::End };
        if matches!(next, NextLine::NeedInput) {
            return Ok(Some(Step::NeedInput));
        }
        let mark = if self.input.transform() == InputTransform::DropBom { UTF8_BOM } else { b"" };
        let mut start = FileStart {
            format: self.options.format,
            preamble: [mark, preamble.text.as_deref().unwrap_or_default()].concat(),
            ..FileStart::default()
        };
        let (declared, fields_directive) = (preamble.declared_separator, preamble.fields_directive.clone());
        let step = match next {
            NextLine::Line(len, _) if self.awaits_sample(len, declared) => return Ok(Some(Step::NeedInput)),
            NextLine::Line(len, end) if self.options.format.has_header() => {
                start.separator = self.adopt_layout(len, end, declared, b',')?;
                if start.separator.is_some() {
                    self.input.reader.index_fields();
                }
                self.stage = Stage::Header(start);
                None
            }
            _ => {
                if matches!(next, NextLine::Line(_, b"\r")) {
                    self.input.reader.set_terminator(Terminator::Byte(b'\r'));
                }
                let first_len = if let NextLine::Line(len, _) = next { Some(len) } else { None };
                start.header = self.log_header(first_len, fields_directive)?.map(|header| (Vec::new(), header));
                self.stage = Stage::Data;
                Some(Step::Start(start))
            }
        };
        self.choose_comment_filter();
        Ok(step)
    }

    /// The header of a log whose first row, if it has one, is the next `first_len` bytes.
    fn log_header(&self, first_len: Option<usize>, directive: Option<Vec<u8>>) -> Result<Option<Header>, String> {
        let InputFormat::Log(format) = self.options.format else { return Ok(None) };
        let first_row = &self.input.reader.unread()[..first_len.unwrap_or(0)];
        match (format, directive) {
            (LogFormat::Access, _) => Ok(Some(access_log_header(first_row, &self.name))),
            (LogFormat::W3c, Some(line)) => Ok(w3c_header(&line, &self.name)),
            (LogFormat::W3c, None) if first_len.is_some() => {
                let line =
                    self.input.reader.line_at(self.input.reader.bytes().len() - self.input.reader.unread().len());
                Err(format!("{}:{line}: no #Fields: line comes before the row {}", self.name, excerpt(first_row)))
            }
            (LogFormat::W3c | LogFormat::Logfmt, _) => Ok(None),
        }
    }

    /// The buffered start of the table, whose header's first line is the next `len` bytes.
    fn sample(&self, len: usize) -> Sample<'_> {
        Sample::new(self.input.reader.unread(), len, self.input.reader.is_finished())
    }

    /// Whether detecting the separator needs more rows, and they can be read without waiting.
    fn awaits_sample(&self, len: usize, declared: Option<u8>) -> bool {
        let format = self.options.format;
        let detects = format.is_csv() && format.has_header() && self.options.separator.or(declared).is_none();
        detects && self.sample(len).would_gain_from_more(self.options) && !self.input.may_block(Duration::ZERO)
    }

    /// Sets the terminator from the header's first line, which is the next `len` bytes and is followed by `end`. In CSV
    /// it returns the separator: the option's, else the one `declared` by a `sep=` line, else the one detected, else
    /// `default`.
    fn adopt_layout(
        &mut self,
        len: usize,
        end: &[u8],
        declared: Option<u8>,
        default: u8,
    ) -> Result<Option<u8>, String> {
        let line = &self.input.reader.unread()[..len];
        if line.contains(&0) && self.is_main() {
            let name = &self.name;
            return Err(format!("the header of {name:?} holds NUL bytes; if it is UTF-16, name that with --encoding"));
        }
        let given = self.options.separator.or(declared);
        let detect = || self.sample(len).separator(self.options);
        let separator = self.options.format.is_csv().then(|| given.or_else(detect).unwrap_or(default));
        let reader = &mut self.input.reader;
        if separator.is_some() || reader.splits_lines() {
            let line_end = if end == b"\r" && self.options.format.keeps_lines() { b'\r' } else { b'\n' };
            reader.set_terminator(self.options.terminator(separator, line_end));
        }
        Ok(separator)
    }

    /// Reads the main input's header, and returns it in a [`Step::Start`].
    pub(super) fn read_header(
        &mut self,
        splitter: &Splitter,
        warnings: &mut IssuedWarnings,
    ) -> Result<Option<Step>, String> {
        let Stage::Header(start) = &self.stage else { return Ok(None) };
        let splitter = self.options.splitter_for(start.separator, splitter);
        let header = match self.read_row(&splitter, warnings)? {
            Some(Step::Row(span)) => {
                let names = self.parse_header(span.clone(), &splitter)?;
                self.filter.set_width(names.width());
                if w3c::is_likely(names.text()) && warnings.insert(WarningKey::DirectiveAsHeader) {
                    let message = format!(
                        "{} is a directive, not a header; read this log with --from w3c",
                        excerpt(names.text())
                    );
                    self.warn(span.start, &message);
                }
                let line_end = &self.input.reader.with_terminator(&span)[span.len()..];
                Some(([names.text(), line_end].concat(), names))
            }
            Some(Step::End) => None,
            step => return Ok(step),
        };
        let Stage::Header(start) = std::mem::replace(&mut self.stage, Stage::Data) else { return Ok(None) };
        Ok(Some(Step::Start(FileStart { header, ..start })))
    }

    fn parse_header(&self, row: Span, splitter: &Splitter) -> Result<Header, String> {
        let header = if self.options.format == InputFormat::Log(LogFormat::Access) {
            Ok(access_log_header(&self.contents().bytes()[row], &self.name))
        } else if self.options.trims {
            Header::read_trimmed(&self.contents().bytes()[row], splitter, &self.name)
        } else {
            Header::read(self.contents(), row, splitter, &self.name)
        };
        Ok(header.map_err(|error| error.to_string())?.with_column_types(self.input.column_types()))
    }

    /// Takes the column names and the separator of an input for `getline` from its first row, and returns that row too.
    pub(super) fn read_first_row(
        &mut self,
        splitter: &Splitter,
        warnings: &mut IssuedWarnings,
    ) -> Result<Option<Step>, String> {
        let Stage::FirstRow(preamble) = &mut self.stage else { return Ok(None) };
        let declared = preamble.declared_separator;
        let is_csv = self.options.format.is_csv();
        let next = preamble.peek_line(&self.input.reader, self.options);
        let separator = if is_csv {
            let default = splitter.rule.csv_separator().unwrap_or(b',');
            match next {
                NextLine::Line(len, _) if self.awaits_sample(len, declared) => return Ok(Some(Step::NeedInput)),
                NextLine::Line(len, end) => self.adopt_layout(len, end, declared, default)?,
                NextLine::NeedInput => return Ok(Some(Step::NeedInput)),
                NextLine::End => return Ok(Some(Step::End)),
            }
        } else {
            None
        };
        let splitter = self.options.splitter_for(separator, splitter);
        self.stage = Stage::FirstRow(Preamble::with_separator(declared));
        let step = self.read_row(&splitter, warnings)?;
        if let Some(Step::Row(row)) = &step {
            self.names = Some(Arc::new(self.parse_header(row.clone(), &splitter)?));
            let line = &self.input.reader.bytes()[row.clone()];
            let declaration = if is_csv && self.options.format.keeps_lines() { declared_separator(line) } else { None };
            // After a `sep=` line or an empty one, the names are still to come.
            self.stage = if declaration.is_some() || row.is_empty() {
                Stage::FirstRow(Preamble::with_separator(declaration.or(declared)))
            } else {
                Stage::Data
            };
        }
        Ok(step)
    }
}

fn is_utf16(start: &[u8]) -> bool {
    matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..])
}
