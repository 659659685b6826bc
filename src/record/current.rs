//! The current record: `$0`, its fields and NF.
//!
//! A [`Record`] does its work lazily, because most programs use little of each record. Loading stores only a span of
//! the input block. Fields are split when one is first read, and only as far as the program needs. Assigning a field or
//! NF makes `$0` stale, and the caller must then rebuild it, with [`Record::join`] and [`Record::set_joined`], before
//! reading it. That is left to the caller because it needs OFS and CONVFMT.
//!
//! [`RecordEdits`] carries a record's assignments from one thread to another.

use super::csv::{Quoter, quote_empty_row};
use super::tree_slot::TreeSlot;
use super::{FieldSpans, SplitRule, Splitter};
use crate::regex::{Span, TooManySteps};
use crate::value::{Charset, Converter, Kind, MAX_STRING, TextOrigin, Value, push_range};
use std::borrow::Cow;
use std::sync::Arc;

/// The highest field that can be assigned, and the largest NF.
pub const MAX_FIELDS: usize = 100_000_000;

/// A record shorter than this is scanned each time its characters matter. A longer one uses the index of its buffer.
const MAX_SCANNED_LEN: usize = 256;

/// The assignments that a program has made to a record. `V` is the type of a value, which differs while it is sent
/// between threads.
pub struct RecordEdits<V> {
    fields: Option<Vec<V>>,
    whole: V,
    is_stale: bool,
    columns: ColumnEdits,
}

/// What has been done to the columns of a table's row, apart from assigning cells.
#[derive(Clone, Default)]
pub(super) struct ColumnEdits {
    /// Once a cell has been removed or inserted: for each field, its index when the row was read.
    pub span_indexes: Vec<u32>,
    /// Whether the row's names differ from its file's.
    pub has_own_names: bool,
    /// The CSV separator of an assigned `$0`, if that is not the file's.
    pub separator: Option<u8>,
    /// Whether `$0` was assigned, rather than read.
    is_assigned_whole: bool,
    /// Whether `$0` has been joined from the fields since it was read or assigned.
    is_rebuilt: bool,
}

impl<V> RecordEdits<V> {
    pub fn map<T>(&self, convert: impl Fn(&V) -> T) -> RecordEdits<T> {
        let fields = self.fields.as_ref().map(|fields| fields.iter().map(&convert).collect());
        RecordEdits { fields, whole: convert(&self.whole), is_stale: self.is_stale, columns: self.columns.clone() }
    }
}

/// `$0` and its fields.
pub struct Record {
    /// The string that the record was read from or assigned as.
    pub(super) source: Value,
    /// The record's position in `source`.
    pub(super) span: Span,
    pub(super) spans: FieldSpans,
    /// Holds the assignments to a JSON record's members, in place of `assigned`.
    pub(super) tree: TreeSlot,
    pub(super) columns: ColumnEdits,
    /// In logfmt, while `columns.has_own_names` is set: the keys to rebuild the line with.
    pub(super) keys: Arc<[Box<[u8]>]>,
    pub(super) splitter: Splitter,
    /// A splitter that takes over from the next record on.
    pub(super) next_splitter: Option<Splitter>,
    /// Whether a changed record is rebuilt in the format of its rule, rather than joined by OFS.
    pub(super) keeps_format: bool,
    /// The highest field that the program is known to use. Splitting goes this far at once.
    fields_used: usize,
    /// True if the record as it was read has been found to be ASCII, even if the rest of `source` is not.
    is_ascii: bool,
    /// True if any state may differ from that of a freshly read record. `load` and JIT code test only this flag.
    pub(super) altered: bool,
    /// Once a field or NF is assigned: one entry for each field, which is absent if the field is as it was read.
    pub(super) assigned: Vec<Value>,
    /// True once a field, a member or NF has been assigned.
    has_assigned: bool,
    /// `$0` as it was assigned, rebuilt or cached. It is absent if `$0` is `source[span]`, or is stale.
    whole: Value,
    /// True if `$0` must be rebuilt from the fields.
    stale: bool,
    /// Once `$0` is assigned: the buffer identity and the offset of the record that was read, for line numbers.
    origin: Option<(u64, usize)>,
}

/// The offsets of a [`Record`]'s fields, for JIT code. Unless `ALTERED` is set, `$0` is `SOURCE[START..END]`.
#[cfg(feature = "native")]
pub struct RecordLayout;

#[cfg(feature = "native")]
impl RecordLayout {
    pub const ALTERED: i32 = std::mem::offset_of!(Record, altered) as i32;
    pub const IS_ASCII: i32 = std::mem::offset_of!(Record, is_ascii) as i32;
    pub const SOURCE: i32 = std::mem::offset_of!(Record, source) as i32;
    pub const START: i32 = std::mem::offset_of!(Record, span.start) as i32;
    pub const END: i32 = std::mem::offset_of!(Record, span.end) as i32;
}

impl Record {
    pub fn new(splitter: Splitter, fields_used: usize) -> Record {
        Record {
            source: Value::EMPTY,
            span: 0..0,
            spans: FieldSpans::default(),
            tree: TreeSlot::default(),
            columns: ColumnEdits::default(),
            keys: Arc::default(),
            splitter,
            next_splitter: None,
            keeps_format: false,
            fields_used,
            is_ascii: false,
            altered: true,
            assigned: Vec::new(),
            has_assigned: false,
            whole: Value::UNASSIGNED,
            stale: false,
            origin: None,
        }
    }

    /// Makes `source[span]` the record, and discards all assignments.
    #[inline(always)]
    pub fn load(&mut self, source: &Value, span: Span) {
        if self.source.identity() != source.identity() {
            self.source = source.clone();
        }
        self.span = span;
        self.is_ascii = false;
        self.spans.reset();
        if self.altered {
            self.reset_edits();
        }
    }

    /// Takes the field ends of a row that has just been loaded, so that it needs no splitting. The arguments are those
    /// of [`FieldSpans::adopt`].
    #[inline(always)]
    pub fn adopt_field_ends(&mut self, ends: &[u32], width: usize) {
        self.spans.adopt(ends, width, &self.span);
    }

    #[inline(never)]
    fn reset_edits(&mut self) {
        self.assigned.clear();
        self.tree.reset();
        self.columns.span_indexes.clear();
        self.columns =
            ColumnEdits { span_indexes: std::mem::take(&mut self.columns.span_indexes), ..Default::default() };
        self.altered = false;
        self.origin = None;
        self.has_assigned = false;
        self.stale = false;
        self.whole = Value::ABSENT;
        if let Some(splitter) = self.next_splitter.take() {
            self.splitter = splitter;
        }
    }

    /// Assigns `$0`. `text` is `value` as a string.
    #[inline]
    pub fn assign_whole(&mut self, text: Value, value: Value) {
        let origin = self.origin();
        self.load(&text, 0..text.len());
        self.origin = Some(origin);
        self.columns.is_assigned_whole = true;
        self.whole = value;
        self.altered = true;
    }

    /// Makes `text` the record as if it had been read, at the place in the input of the one that has just been loaded.
    pub(super) fn reload(&mut self, text: &Value) {
        let origin = self.origin();
        self.load(text, 0..text.len());
        self.origin = Some(origin);
        self.altered = true;
    }

    /// Changes the splitter from the next record, or the next assignment to `$0`, on.
    pub fn set_splitter(&mut self, splitter: Splitter) {
        self.next_splitter = Some(splitter);
        self.altered = true;
    }

    /// Splits the record that has just been loaded at `separator`. The next is split as before.
    pub fn split_once_at(&mut self, separator: u8) {
        self.set_splitter(self.splitter.clone());
        self.splitter.rule = SplitRule::Byte(separator);
    }

    /// The offset at which the record started in the buffer that it was read from.
    #[inline(always)]
    pub fn offset(&self) -> usize {
        self.origin().1
    }

    fn origin(&self) -> (u64, usize) {
        self.origin.unwrap_or((self.source.identity().0, self.span.start))
    }

    /// The offset in `contents` at which the record was read, even if `$0` has been assigned since. `None` if it came
    /// from another buffer.
    pub fn offset_in(&self, contents: &Value) -> Option<usize> {
        let (buffer, offset) = self.origin();
        (buffer == contents.identity().0).then_some(offset)
    }

    /// Whether `$0` must be rebuilt before it is used.
    #[inline(always)]
    pub fn is_stale(&self) -> bool {
        self.stale
    }

    /// `$0`, which must not be stale.
    #[inline(always)]
    pub fn whole(&self) -> Value {
        if self.whole.is_absent() {
            self.source.slice(self.span.clone(), TextOrigin::Input)
        } else {
            self.whole.clone()
        }
    }

    /// The text of `$0`, which must not be stale.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        if self.whole.is_text() { self.whole.bytes() } else { &self.source.bytes()[self.span.clone()] }
    }

    /// The text of `$0` followed by the rest of its source, and the length of `$0`. Vector code may read past the end
    /// of the record.
    #[inline(always)]
    pub fn bytes_with_tail(&self) -> (&[u8], usize) {
        if self.whole.is_text() {
            (self.whole.bytes(), self.whole.len())
        } else {
            (&self.source.bytes()[self.span.start..], self.span.end - self.span.start)
        }
    }

    /// Whether `$0`, which must not be stale, is as it was read and known to be ASCII.
    #[inline(always)]
    pub fn is_known_ascii(&self) -> bool {
        self.whole.is_absent() && (self.is_ascii || self.source.is_known_ascii(self.span.end))
    }

    /// Whether `$0`, which must not be stale, is as it was read, and each of its bytes is a character.
    #[inline(always)]
    pub fn is_single_byte(&mut self, charset: Charset) -> bool {
        self.is_known_ascii() || (self.whole.is_absent() && (charset.is_bytes() || self.detect_ascii()))
    }

    /// Finds out whether the record is ASCII. It scans the whole block first, because that answers for the later
    /// records too.
    #[inline(never)]
    fn detect_ascii(&mut self) -> bool {
        self.is_ascii = self.source.scan_ascii() || (self.span.len() < MAX_SCANNED_LEN && self.bytes().is_ascii());
        self.is_ascii
    }

    /// Up to `take` bytes of `$0`, after the first `skip`. [`Self::is_single_byte`] must be true.
    #[inline(always)]
    pub fn substring(&self, skip: usize, take: usize) -> Value {
        let start = self.span.start + skip.min(self.span.len());
        self.source.slice(start..start + take.min(self.span.end - start), TextOrigin::Program)
    }

    /// A range of [`Self::bytes`].
    #[inline(always)]
    pub fn slice(&self, range: Span, origin: TextOrigin) -> Value {
        if self.whole.is_text() {
            self.whole.slice(range, origin)
        } else {
            self.source.slice(self.span.start + range.start..self.span.start + range.end, origin)
        }
    }

    /// The number of characters in `$0` as UTF-8. It must not be stale.
    #[inline(never)]
    pub fn char_count(&mut self) -> usize {
        if self.whole.is_absent() {
            if self.detect_ascii() {
                return self.span.len();
            }
            if self.span.len() < MAX_SCANNED_LEN {
                return Charset::Utf8.count(self.bytes());
            }
        }
        self.text().char_count()
    }

    /// `$0`, if it was assigned a value that is not a string.
    #[inline(always)]
    pub fn assigned_number(&self) -> Option<&Value> {
        if self.whole.is_absent() || self.whole.is_text() { None } else { Some(&self.whole) }
    }

    pub fn is_typed_regex(&self) -> bool {
        self.whole.kind() == Kind::Text(TextOrigin::Regex)
    }

    /// The length of `$0` in bytes, which must not be stale.
    #[inline(always)]
    pub fn len(&self) -> usize {
        if self.whole.is_text() { self.whole.len() } else { self.span.len() }
    }

    #[inline(never)]
    fn split(&mut self, wanted: usize) -> Result<(), TooManySteps> {
        // Splitting starts again from the front, so a second attempt goes to the end.
        let wanted = if self.spans.count() > 0 { usize::MAX } else { wanted.max(self.fields_used) };
        self.splitter.split(&self.source.bytes()[self.span.start..], self.span.len(), wanted, &mut self.spans)
    }

    /// Returns NF, splitting the record if need be.
    #[inline(always)]
    pub fn field_count(&mut self) -> Result<usize, TooManySteps> {
        if !self.has_assigned && self.spans.is_complete() { Ok(self.spans.count()) } else { self.field_count_slow() }
    }

    #[inline(never)]
    fn field_count_slow(&mut self) -> Result<usize, TooManySteps> {
        if self.has_assigned {
            return Ok(self.tree.loaded().map_or(self.assigned.len(), |tree| tree.members().len()));
        }
        if !self.spans.is_complete() {
            // If the program reads no field by a constant number, counting words is likely to be all that it needs.
            if self.fields_used == 0 && matches!(self.splitter.rule, SplitRule::Blanks) && self.span.len() < 1024 {
                return Ok(self.spans.count_words(&self.source.bytes()[self.span.start..], self.span.len()));
            }
            self.split(usize::MAX)?;
        }
        Ok(self.spans.count())
    }

    /// Returns `$number`, where `number` is at least 1.
    #[inline(always)]
    pub fn field(&mut self, number: usize) -> Result<Value, TooManySteps> {
        let index = number.wrapping_sub(1);
        if self.has_assigned {
            return Ok(self.edited_field(index));
        }
        if index >= self.spans.count() {
            if !self.spans.is_complete() {
                self.split(number)?;
            }
            if index >= self.spans.count() {
                return Ok(Value::MISSING_FIELD);
            }
        }
        Ok(self.spans.value(&self.source, self.span.start, index))
    }

    /// The fast path of [`Self::field`], which makes no call.
    #[inline(always)]
    pub fn short_field(&self, number: usize) -> Option<Value> {
        if self.has_assigned {
            None
        } else {
            self.spans.short_value(&self.source, self.span.start, number.wrapping_sub(1))
        }
    }

    /// Returns `$number` of a table's row, if that field is already split and no field has been assigned.
    #[inline(always)]
    pub fn field_if_split(&self, number: usize) -> Option<Value> {
        let index = number.wrapping_sub(1);
        (index < self.spans.count() && !self.has_assigned)
            .then(|| self.spans.table_value(&self.source, self.span.start, index))
    }

    #[inline(always)]
    fn split_all(&mut self) -> Result<(), TooManySteps> {
        if self.spans.is_complete() { Ok(()) } else { self.split(usize::MAX) }
    }

    /// NF, with all the fields split.
    #[inline]
    pub fn split_field_count(&mut self) -> Result<usize, TooManySteps> {
        self.split_all()?;
        self.field_count()
    }

    /// The text that the record was read from or assigned as.
    #[inline(always)]
    pub fn text_as_read(&self) -> &[u8] {
        &self.source.bytes()[self.span.clone()]
    }

    /// The range of [`Self::text_as_read`] that is the value of the field at `index`. `None` if the field has been
    /// assigned, or needs decoding. The record must be split.
    #[inline(always)]
    pub fn verbatim_span(&self, index: usize) -> Option<Span> {
        if self.has_assigned && !self.assigned.get(index)?.is_absent() {
            return None;
        }
        self.spans.verbatim_span(self.text_as_read(), self.span_index(index))
    }

    /// NF, before any field was assigned.
    pub fn count_as_read(&mut self) -> Result<usize, TooManySteps> {
        self.split_all()?;
        Ok(self.spans.count())
    }

    /// Returns `$number` as it was before any field was assigned.
    pub fn field_as_read(&mut self, number: usize) -> Result<Value, TooManySteps> {
        let exists = number.wrapping_sub(1) < self.count_as_read()?;
        Ok(if exists { self.spans.value(&self.source, self.span.start, number - 1) } else { Value::MISSING_FIELD })
    }

    pub fn is_assigned_whole(&self) -> bool {
        self.columns.is_assigned_whole
    }

    /// Whether `$0` is, or will be, joined from the fields.
    pub fn is_rebuilt(&self) -> bool {
        self.stale || self.columns.is_rebuilt
    }

    /// The index in `spans` of the field at `index`, which must not have been assigned.
    #[inline(always)]
    pub(super) fn span_index(&self, index: usize) -> usize {
        self.columns.span_indexes.get(index).map_or(index, |&moved| moved as usize)
    }

    /// Applies a change to the fields that must not make `$0` stale.
    pub fn keeping_text(
        &mut self,
        change: impl FnOnce(&mut Record) -> Result<(), TooManySteps>,
    ) -> Result<(), TooManySteps> {
        let (whole, stale) = (self.whole.clone(), self.stale);
        change(self)?;
        (self.whole, self.stale) = (whole, stale);
        Ok(())
    }

    pub fn has_assigned_fields(&self) -> bool {
        self.has_assigned
    }

    /// The number of columns to write for a row that should have `expected` fields. That is NF if the program has
    /// removed fields or added some beyond `expected`, and otherwise `expected`.
    pub fn changed_field_count(&self, expected: usize) -> usize {
        let count = self.assigned.len();
        // Removing or inserting a cell pads the row, so from then on any other count is the program's doing.
        let as_read = if self.columns.span_indexes.is_empty() { self.spans.count() } else { expected };
        let surplus = self.columns.span_indexes.len().saturating_sub(expected);
        let is_changed = count < as_read || count > as_read.max(expected) + surplus;
        if self.has_assigned && is_changed { count } else { expected }
    }

    pub fn splitter(&self) -> &Splitter {
        &self.splitter
    }

    /// The rule by which this record is split.
    #[inline(always)]
    pub fn rule(&self) -> &SplitRule {
        &self.splitter.rule
    }

    #[inline(never)]
    fn edited_field(&self, index: usize) -> Value {
        match self.assigned.get(index) {
            Some(value) if value.is_absent() => self.spans.value(&self.source, self.span.start, self.span_index(index)),
            Some(value) => value.clone(),
            None => self.edited_member(index).unwrap_or(Value::MISSING_FIELD),
        }
    }

    fn edited_member(&self, index: usize) -> Option<Value> {
        let tree = self.tree.loaded()?;
        Some(tree.value(*tree.members().get(index)?))
    }

    /// Splits all the fields, gives each an entry in `assigned`, and marks `$0` as stale.
    #[inline]
    pub fn begin_assignment(&mut self) -> Result<(), TooManySteps> {
        if !self.has_assigned {
            self.split_all()?;
            self.assigned.resize_with(self.spans.count(), || Value::ABSENT);
        }
        self.mark_stale();
        Ok(())
    }

    /// Notes that a field or a member has been assigned, so that `$0` must be rebuilt.
    #[inline(always)]
    pub(super) fn mark_stale(&mut self) {
        self.altered = true;
        self.has_assigned = true;
        self.stale = true;
        self.whole = Value::ABSENT;
    }

    /// Assigns NF.
    pub fn set_field_count(&mut self, count: usize) -> Result<(), TooManySteps> {
        self.begin_assignment()?;
        self.assigned.resize_with(count, || Value::MISSING_FIELD);
        Ok(())
    }

    /// Raises NF to at least `count`, without changing `$0`.
    pub fn extend_to(&mut self, count: usize) -> Result<(), TooManySteps> {
        if count > 0 && count > self.field_count()? {
            self.keeping_text(|record| record.set_field_count(count))?;
        }
        Ok(())
    }

    /// Assigns a field from `$1` on.
    #[inline]
    pub fn assign_field(&mut self, number: usize, value: Value) -> Result<(), TooManySteps> {
        self.begin_assignment()?;
        if number > self.assigned.len() {
            self.set_field_count(number)?;
        }
        self.assigned[number - 1] = value;
        Ok(())
    }

    /// Appends the fields of a stale record, joined by `separator`. Stops early once they are too long for a string.
    pub fn join(&self, separator: &Value, converter: &Converter, quoter: Option<&Quoter>, out: &mut Vec<u8>) {
        if let Some(tree) = self.tree.loaded() {
            return tree.render(out);
        }
        if self.keeps_format && quoter.is_none() && self.join_as_read(converter, out) {
            return;
        }
        let text = &self.source.bytes()[self.span.start..];
        let limit = out.len() + MAX_STRING;
        if let (Some(Quoter::Plain | Quoter::JoinedOnly), &SplitRule::Table(byte)) = (quoter, &self.splitter.rule)
            && separator.bytes() == [byte]
        {
            return self.join_cells(byte, converter, out);
        }
        let verbatim = quoter.is_none() && self.spans.are_plain() && self.columns.span_indexes.is_empty();
        // If the output separator is the input's, a run of unassigned fields can be copied at once.
        let same_separator =
            verbatim && matches!(self.splitter.rule, SplitRule::Byte(byte) if separator.bytes() == [byte]);
        let mut index = 0;
        while index < self.assigned.len() && out.len() <= limit {
            if index > 0 {
                separator.write_to(out);
            }
            let (value, start) = (&self.assigned[index], out.len());
            if !value.is_absent() {
                converter.write_cell(value, out);
            } else if verbatim {
                let from = self.spans.span(index).start;
                while same_separator && self.assigned.get(index + 1).is_some_and(Value::is_absent) {
                    index += 1;
                }
                push_range(out, text, from..self.spans.span(index).end);
            } else {
                self.spans.text(&self.source, self.span.start, self.span_index(index)).write_to(out);
            }
            if let Some(quoter) = quoter {
                quoter.quote_value(&self.edited_field(index), converter, start, separator.bytes(), out);
                if self.assigned.len() == 1 {
                    quote_empty_row(start, out);
                }
            }
            index += 1;
        }
    }

    /// Joins a table's row with its own separator. A cell that was not assigned is copied with its quotes and spaces.
    pub(super) fn join_cells(&self, separator: u8, converter: &Converter, out: &mut Vec<u8>) {
        let text = &self.source.bytes()[self.span.start..];
        let (row, limit) = (out.len(), out.len() + MAX_STRING);
        for (index, value) in self.assigned.iter().enumerate() {
            if index > 0 {
                out.push(separator);
            }
            let start = out.len();
            if value.is_absent() {
                push_range(out, text, self.spans.span(self.span_index(index)));
            } else if start <= limit {
                converter.write_cell(value, out);
                Quoter::Plain.quote_value(value, converter, start, &[separator], out);
            }
        }
        if self.assigned.len() == 1 {
            quote_empty_row(row, out);
        }
    }

    /// `$number` as the text that a rebuilt record has for it. The record must be split.
    pub fn cell_text(&self, number: usize, converter: &Converter) -> Value {
        if !self.has_assigned {
            return self.spans.text(&self.source, self.span.start, number - 1);
        } else if self.assigned.get(number - 1).is_some_and(Value::is_absent) {
            return self.spans.text(&self.source, self.span.start, self.span_index(number - 1));
        }
        let value = self.edited_field(number - 1);
        if value.is_text() {
            return value;
        }
        let mut text = Vec::new();
        converter.write_cell(&value, &mut text);
        converter.apply_notation(&value, 0, &mut text);
        Value::input(&text)
    }

    /// Appends the fields as CSV. `$0` does not change, and need not be stale.
    pub fn write_as_csv(
        &mut self,
        separator: &Value,
        converter: &Converter,
        quoter: Quoter,
        out: &mut Vec<u8>,
    ) -> Result<(), TooManySteps> {
        let (whole, stale) = (self.whole.clone(), self.stale);
        self.begin_assignment()?;
        self.join(separator, converter, Some(&quoter), out);
        (self.whole, self.stale) = (whole, stale);
        Ok(())
    }

    /// The text that the record was read from or assigned as, and the assignments made since. A JSON record's are
    /// already applied to the text.
    pub fn to_parts(&self) -> (Cow<'_, [u8]>, RecordEdits<Value>) {
        if self.has_assigned
            && let Some(tree) = self.tree.loaded()
        {
            let mut line = Vec::new();
            tree.render(&mut line);
            let whole = Value::text(&line);
            return (line.into(), RecordEdits { fields: None, whole, is_stale: false, columns: self.columns.clone() });
        }
        let fields = self.has_assigned.then(|| self.assigned.clone());
        let text = &self.source.bytes()[self.span.clone()];
        (
            text.into(),
            RecordEdits { fields, whole: self.whole.clone(), is_stale: self.stale, columns: self.columns.clone() },
        )
    }

    /// Rebuilds a record from the result of [`Self::to_parts`].
    pub fn restore(&mut self, text: &Value, edits: RecordEdits<Value>) -> Result<(), TooManySteps> {
        self.load(text, 0..text.len());
        if let Some(separator) = edits.columns.separator {
            self.split_at(separator);
        }
        self.columns = edits.columns;
        if let Some(fields) = edits.fields {
            self.begin_assignment()?;
            self.assigned = fields;
        }
        self.whole = edits.whole;
        self.stale = edits.is_stale;
        self.altered = true;
        Ok(())
    }

    /// Keeps the result of `join` as `$0`.
    pub fn set_joined(&mut self, text: Value) {
        self.whole = text;
        self.stale = false;
        self.columns.is_rebuilt = true;
    }

    /// `$0` as a string, which must not be stale. It is cached, so that a loop over its characters creates it once.
    #[inline(always)]
    pub fn text(&mut self) -> &Value {
        if self.whole.is_absent() {
            // Copying the line to its own buffer lets it be recognised as ASCII, even if the rest of its block is not.
            let whole = self.whole();
            self.whole = if whole.is_known_ascii(whole.len()) { whole } else { whole.compacted() };
            self.altered = true;
        }
        // A `$0` that is not a string was assigned, and then its text is all of the source.
        if self.whole.is_text() { &self.whole } else { &self.source }
    }
}
