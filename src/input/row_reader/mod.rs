//! [`RowReader`], the state machine that reads one file or command a row at a time.
//!
//! This file holds the state and reads data rows. `start.rs` has the stages before the first row, and `chunk.rs` what a
//! worker thread needs.
//!
//! There are three paths to the next row. All give the same span, so a caller may switch between them at any row.
//!
//! - The fast path takes an already indexed record straight from the underlying [`Reader`], with `next_indexed`. It is
//!   valid only while [`RowReader::is_unfiltered`], because it drops and checks nothing.
//! - The checked path is [`RowReader::next_checked`], which is valid once [`RowReader::has_started`]. It returns an
//!   indexed record, trimmed, if the filter neither drops it nor might warn about it. Otherwise it consumes nothing.
//! - The slow path is [`RowReader::next`], which is always valid. Only it indexes more records, asks for input, reports
//!   the end, and returns headers, warnings and dropped text. Callers fall back to it when another path returns `None`.
//!
//! While [`RowReader::restores_comments`], every row must take the slow path.

mod chunk;
mod start;

use super::header::Header;
use super::log_header::w3c_header;
use super::preamble::Preamble;
use super::row_filter::{FilterMode, RowFilter};
use super::step::{FileStart, InputRole, Step};
use super::warnings::IssuedWarnings;
use crate::config::{InputFormat, InputOptions, RecordKind};
use crate::io::{CommentQueue, Input};
use crate::record::log::LogFormat;
use crate::record::{Next, Reader, Splitter, Terminator, csv};
use crate::regex::Span;
use crate::value::Value;
use std::collections::VecDeque;
use std::sync::Arc;

/// How far reading has come. The main input goes through `Unread`, `Preamble`, `Header` if it has one, and `Data`. An
/// input for `getline` goes through `Unread`, `FirstRow` if the format has a header, and `Data`.
enum Stage {
    /// The first bytes have not been checked yet.
    Unread,
    Preamble(Preamble),
    /// The header is next, and will complete this `FileStart`.
    Header(FileStart),
    /// The row that names the columns of an input for `getline` is next. A `sep=` line may have named its separator.
    FirstRow(Preamble),
    Data,
}

/// Reads the rows of one input.
pub struct RowReader<'a> {
    pub input: Input<'a>,
    name: String,
    role: InputRole,
    options: &'a InputOptions,
    stage: Stage,
    filter: RowFilter<'a>,
    /// The names in the first row of an input for `getline`.
    names: Option<Arc<Header>>,
    /// True if an extension has chosen the terminator, so that assignments to RS do not apply.
    has_fixed_terminator: bool,
    /// Steps that have not been returned yet. One record can produce several, such as a warning and then the row.
    pending: VecDeque<Step>,
    /// In an edited file whose records are not lines: the comments that were filtered out of the bytes, and have not
    /// been returned as [`Step::Skipped`] yet.
    removed_comments: Option<CommentQueue>,
    /// Whether the last record's terminator ended a line, so that a comment may follow it.
    is_at_line_start: bool,
}

fn filter_mode(role: InputRole, options: &InputOptions) -> FilterMode {
    let is_main = match role {
        InputRole::Main | InputRole::EditedMain => true,
        InputRole::File => false,
        InputRole::Command => return FilterMode::Off,
    };
    let wants_only_data = match options.format.record_kind() {
        RecordKind::Text => false,
        // Only a table's rows have positions that `getline` may count on.
        RecordKind::Table => is_main || !options.format.has_header(),
        RecordKind::Json => true,
    };
    if wants_only_data {
        FilterMode::DataOnly
    } else if options.comment.is_some() {
        FilterMode::Comments
    } else {
        FilterMode::Off
    }
}

impl<'a> RowReader<'a> {
    pub fn new(input: Input<'a>, name: String, role: InputRole, options: &'a InputOptions) -> RowReader<'a> {
        let filter = RowFilter::new(options, filter_mode(role, options));
        RowReader {
            input,
            name,
            role,
            options,
            stage: Stage::Unread,
            filter,
            names: None,
            has_fixed_terminator: false,
            pending: VecDeque::new(),
            removed_comments: None,
            is_at_line_start: true,
        }
    }

    /// True if an edit in place must put comments back between the records, so that `next` has to see each record.
    pub fn restores_comments(&self) -> bool {
        self.removed_comments.is_some()
    }

    /// True if the format treats a CR before a line end as part of the terminator.
    pub fn drops_cr(&self) -> bool {
        self.options.format.is_csv() || self.options.format.has_names()
    }

    /// The name that the input was opened by.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The options for this input's format. Under `--from auto`, that is known after the first step.
    pub fn options(&self) -> &'a InputOptions {
        self.options
    }

    pub fn role(&self) -> InputRole {
        self.role
    }

    /// Makes the reader return the text that it drops. Call it before the first read.
    pub fn mark_as_edited(&mut self) {
        self.role = InputRole::EditedMain;
    }

    /// True if the preamble and the header have been returned, and no step is pending.
    pub fn has_started(&self) -> bool {
        matches!(self.stage, Stage::Data) && self.pending.is_empty()
    }

    /// The buffered input, which the spans of rows index.
    #[inline(always)]
    pub fn contents(&self) -> &Value {
        self.input.reader.contents()
    }

    fn is_main(&self) -> bool {
        matches!(self.role, InputRole::Main | InputRole::EditedMain)
    }

    /// True if every remaining record is a row as it stands, which allows the fast path.
    #[inline(always)]
    pub fn is_unfiltered(&self) -> bool {
        self.filter.mode() == FilterMode::Off && matches!(self.stage, Stage::Data)
    }

    /// The column names of an input for `getline`, once its first row has been read.
    pub fn names(&self) -> Option<&Arc<Header>> {
        self.names.as_ref()
    }

    /// The checked path: returns the next record if it is indexed, is a row, and cannot need a warning. Otherwise it
    /// consumes nothing, and the caller must use [`Self::next`].
    #[inline(always)]
    pub fn next_checked(&mut self) -> Option<Span> {
        let reader = &mut self.input.reader;
        let row = self.filter.trim(reader.bytes(), reader.peek_indexed()?)?;
        if !self.filter.needs_no_warning(reader, &row) {
            return None;
        }
        reader.next_indexed();
        Some(row)
    }

    /// The checked path for a row of CSV that has `width` cells and needs no trimming. Returns what
    /// [`Reader::next_with_fields`] does.
    #[inline(always)]
    pub fn next_table_row(&mut self, width: usize) -> Option<(&Value, Span, &[u32])> {
        self.input.reader.next_with_fields(width, |record, end| self.filter.is_plain_row(record, end))
    }

    /// The slow path: advances to the next step. `splitter` is the program's current one, which is needed to split a
    /// header and to recognise an empty row. An error is a message that ends the run.
    pub fn next(&mut self, splitter: &Splitter, warnings: &mut IssuedWarnings) -> Result<Step, String> {
        loop {
            if let Some(step) = self.pending.pop_front() {
                return Ok(step);
            }
            // A stage returns `None` if it made progress but has nothing to report.
            let step = match self.stage {
                Stage::Unread if self.input.reader.is_untouched() => Some(Step::NeedInput),
                Stage::Unread => self.check_start(warnings)?,
                Stage::Preamble(_) => self.skip_preamble()?,
                Stage::Header(_) => self.read_header(splitter, warnings)?,
                Stage::FirstRow(_) => self.read_first_row(splitter, warnings)?,
                Stage::Data => self.read_row(splitter, warnings)?,
            };
            // Steps that the stage queued come before the one that it returned.
            match step {
                Some(step) if self.pending.is_empty() => return Ok(step),
                step => self.pending.extend(step),
            }
        }
    }

    /// Makes [`Self::next`] return the step that it has just returned once more.
    pub fn repeat(&mut self, step: Step) {
        self.pending.push_front(step);
    }

    fn cannot_edit<T>(&self, why: &str) -> Result<T, String> {
        Err(format!("cannot edit {:?} in place: {why}", self.name))
    }

    /// Decides whether comments are dropped as records or filtered out of the bytes. It runs whenever the terminator is
    /// chosen or changed, so that no record is taken from text that still holds a comment.
    fn choose_comment_filter(&mut self) {
        let Some(prefix) = self.filter.set_terminator(self.input.reader.terminator()) else { return };
        if !self.input.filters_comments() {
            self.removed_comments = (self.role == InputRole::EditedMain).then(CommentQueue::default);
            self.input.filter_comments(prefix, self.removed_comments.clone());
        }
    }

    /// Queues the removed comments that preceded `offset` in the stream. A comment from inside a record goes above that
    /// record.
    fn restore_comments(&mut self, offset: u64) -> Result<(), String> {
        let (Some(removed), Stage::Data) = (&self.removed_comments, &self.stage) else { return Ok(()) };
        while let Some(comment) = removed.borrow_mut().pop_front_if(|comment| comment.offset < offset) {
            if !self.is_at_line_start {
                return self.cannot_edit("a comment stands inside a record that does not start a line");
            }
            self.pending.push_back(Step::Skipped(comment.text));
        }
        Ok(())
    }

    /// Reads one record. Returns `None` if it is dropped.
    fn read_row(&mut self, splitter: &Splitter, warnings: &mut IssuedWarnings) -> Result<Option<Step>, String> {
        let reader = &mut self.input.reader;
        let mut span = match reader.next().map_err(|error| error.to_string())? {
            Next::Record(span) => span,
            Next::NeedInput => return Ok(Some(Step::NeedInput)),
            Next::End => {
                self.restore_comments(u64::MAX)?;
                return Ok(Some(Step::End));
            }
        };
        if self.removed_comments.is_some() {
            let ends_line = reader.with_terminator(&span).ends_with(b"\n");
            let end = reader.offset_of(span.end.max(span.start + 1));
            self.restore_comments(end)?;
            self.is_at_line_start = ends_line;
        }
        if self.options.format == InputFormat::Log(LogFormat::W3c) {
            self.follow_directive(&span);
        }
        let reader = &mut self.input.reader;
        let record = &reader.bytes()[span.clone()];
        let is_comment = self.filter.is_comment(record);
        // A quote in a comment does not open a field, so the comment ends at its first line end.
        if is_comment
            && let Terminator::Csv(_, line_end) = *reader.terminator()
            && let Some(len) = memchr::memchr(line_end, record)
        {
            span.end = span.start + len;
            reader.rewind_to(span.end + 1);
        }
        if reader.has_open_quote() && !is_comment {
            let quote = span.start + csv::open_quote(&reader.bytes()[span.clone()]);
            self.warn(quote, "the quote that opens on this line is never closed, so the rest of the file is one field");
        }
        if self.filter.mode() == FilterMode::Off {
            return Ok(Some(Step::Row(span)));
        }
        Ok(self.filter_record(span, splitter, warnings))
    }

    /// If the record at `span` is a `#Fields:` line, makes it the header of the rows that follow.
    fn follow_directive(&mut self, span: &Span) {
        let Some(header) = w3c_header(&self.input.reader.bytes()[span.clone()], &self.name) else { return };
        if self.is_main() {
            self.pending.push_back(Step::Header(Box::new(header)));
        } else {
            self.names = Some(Arc::new(header));
        }
    }

    /// Drops or trims a record, and queues any warning about it.
    fn filter_record(&mut self, span: Span, splitter: &Splitter, warnings: &mut IssuedWarnings) -> Option<Step> {
        let reader = &self.input.reader;
        self.filter.set_separator(splitter.rule.separator_byte(), warnings);
        let Some(row) = self.filter.trim(reader.bytes(), span.clone()) else {
            let is_edited = self.role == InputRole::EditedMain;
            return is_edited.then(|| Step::Skipped(reader.with_terminator(&span).to_vec()));
        };
        if let Some(message) = self.filter.inspect(reader, &row, warnings) {
            self.warn(row.start, &message);
        }
        Some(Step::Row(row))
    }

    fn warn(&mut self, offset: usize, message: &str) {
        self.pending.push_back(Step::Warning(self.warning(offset, message)));
    }

    /// Formats a warning, with the input's name and the line of `offset` in `contents`.
    pub fn warning(&self, offset: usize, message: &str) -> String {
        let reader: &Reader = &self.input.reader;
        let unit = if self.options.format.keeps_lines() { ":" } else { ": record " };
        // The header of a converted table is not a record.
        let header_lines = usize::from(self.input.column_types().is_some());
        let line = (offset <= reader.bytes().len()).then(|| format!("{unit}{}", reader.line_at(offset) - header_lines));
        format!("{}{}: warning: {message}", self.name, line.unwrap_or_default())
    }

    /// Changes the terminator from the next row on, unless it is fixed.
    pub fn set_terminator(&mut self, terminator: Terminator) {
        if self.has_fixed_terminator {
            return;
        }
        self.input.reader.set_terminator(terminator);
        if !matches!(self.stage, Stage::Unread | Stage::Preamble(_)) {
            self.choose_comment_filter();
        }
    }

    /// Sets a terminator that later assignments to RS do not change.
    pub fn with_fixed_terminator(mut self, terminator: Terminator) -> RowReader<'a> {
        self.set_terminator(terminator);
        RowReader { has_fixed_terminator: true, ..self }
    }

    pub fn has_fixed_terminator(&self) -> bool {
        self.has_fixed_terminator
    }
}
