//! `$0` and its fields.

use super::csv::{Quoter, quote_empty_row};
use super::members::TreeSlot;
use super::{FieldSpans, SplitRule, Splitter};
use crate::regex::{Span, TooManySteps};
use crate::value::{Charset, Converter, Kind, MAX_STRING, TextOrigin, Value, push_range};
use std::borrow::Cow;

/// The highest field that can be assigned, and the largest NF.
pub const MAX_FIELDS: usize = 100_000_000;

/// What a program has done to a record.
pub struct RecordEdits<V> {
    fields: Option<Vec<V>>,
    whole: V,
    is_stale: bool,
}

impl<V> RecordEdits<V> {
    pub fn map<T>(&self, convert: impl Fn(&V) -> T) -> RecordEdits<T> {
        let fields = self.fields.as_ref().map(|fields| fields.iter().map(&convert).collect());
        RecordEdits { fields, whole: convert(&self.whole), is_stale: self.is_stale }
    }
}

pub struct Record {
    /// The string that the record was read from or assigned as, and the record's place in it.
    pub(super) source: Value,
    pub(super) span: Span,
    pub(super) spans: FieldSpans,
    /// Where the members of a JSON record are assigned, in place of `assigned`.
    pub(super) tree: TreeSlot,
    splitter: Splitter,
    /// A splitter that takes over from the next record on.
    next_splitter: Option<Splitter>,
    /// The highest field that the program is known to use. Splitting goes this far at once.
    fields_used: usize,
    /// Whether the record as it was read has been found to be ASCII, in a source that is not.
    is_ascii: bool,
    /// Whether anything below differs from a freshly read record. One test of this keeps the usual path short.
    pub(super) altered: bool,
    /// Once a field or NF is assigned: a place for each field, absent where the field is as it was read.
    assigned: Vec<Value>,
    has_assigned: bool,
    /// `$0` where that is not simply `source[span]`; absent where it is, or where it must be rebuilt.
    whole: Value,
    stale: bool,
    /// Once `$0` is assigned: where the record that was read lay.
    origin: Option<(u64, usize)>,
}

/// Offsets in a record, for machine code. Unless it is altered, `$0` is its source from the start to the end.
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
            splitter,
            next_splitter: None,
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

    /// Makes part of a block the record.
    #[inline(always)]
    pub fn load(&mut self, source: &Value, span: Span) {
        if self.source.identity() != source.identity() {
            self.source = source.clone();
        }
        self.span = span;
        self.is_ascii = false;
        self.spans.reset();
        if self.altered {
            self.forget_changes();
        }
    }

    /// Splits a table's row that has just been loaded, given where its fields end in its source.
    #[inline(always)]
    pub fn adopt_cells(&mut self, ends: &[u32]) {
        self.spans.adopt(ends, &self.span);
    }

    #[inline(never)]
    fn forget_changes(&mut self) {
        self.assigned.clear();
        self.tree.reset();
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
    pub fn assign_whole(&mut self, text: Value, value: Value) {
        let origin = self.origin();
        self.load(&text, 0..text.len());
        self.origin = Some(origin);
        self.whole = value;
        self.altered = true;
    }

    /// Takes effect when `$0` is next read or assigned.
    pub fn set_splitter(&mut self, splitter: Splitter) {
        self.next_splitter = Some(splitter);
        self.altered = true;
    }

    /// Where in its source the record starts.
    pub fn offset(&self) -> usize {
        self.span.start
    }

    fn origin(&self) -> (u64, usize) {
        self.origin.unwrap_or((self.source.identity().0, self.span.start))
    }

    /// Where the record was read in `contents`, whatever has been assigned since, if it was read from there.
    pub fn offset_in(&self, contents: &Value) -> Option<usize> {
        Some(self.origin()).filter(|origin| origin.0 == contents.identity().0).map(|origin| origin.1)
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

    /// `bytes` with whatever follows them in their source, and their length.
    #[inline(always)]
    pub fn bytes_and_beyond(&self) -> (&[u8], usize) {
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
    pub fn is_plain(&mut self, charset: Charset) -> bool {
        self.is_known_ascii() || (self.whole.is_absent() && (charset.is_bytes() || self.learn_ascii()))
    }

    /// This looks at the whole block, for the records to come. A long record is left to the marks of its buffer.
    #[inline(never)]
    fn learn_ascii(&mut self) -> bool {
        self.is_ascii = self.source.scan_ascii() || (self.span.len() < 256 && self.bytes().is_ascii());
        self.is_ascii
    }

    /// Up to `take` bytes of a plain `$0`, after the first `skip`.
    #[inline(always)]
    pub fn part(&self, skip: usize, take: usize) -> Value {
        let start = self.span.start + skip.min(self.span.len());
        self.source.slice(start..start + take.min(self.span.end - start), TextOrigin::Program)
    }

    /// The number of characters in `$0` as UTF-8. It must not be stale.
    #[inline(never)]
    pub fn char_count(&mut self) -> usize {
        match self.whole.is_absent() {
            true if self.learn_ascii() => self.span.len(),
            true if self.span.len() < 256 => Charset::Utf8.count(self.bytes()),
            _ => self.text().char_count(),
        }
    }

    /// `$0`, if it was assigned a value that is not a string.
    #[inline(always)]
    pub fn assigned_number(&self) -> Option<&Value> {
        Some(&self.whole).filter(|whole| !whole.is_absent() && !whole.is_text())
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

    /// NF.
    #[inline]
    pub fn field_count(&mut self) -> Result<usize, TooManySteps> {
        if self.has_assigned {
            return Ok(self.tree.loaded().map_or(self.assigned.len(), |tree| tree.members().len()));
        }
        if !self.spans.is_complete() {
            if self.fields_used == 0 && matches!(self.splitter.rule, SplitRule::Blanks) && self.span.len() < 1024 {
                return Ok(self.spans.count_words(&self.source.bytes()[self.span.start..], self.span.len()));
            }
            self.split(usize::MAX)?;
        }
        Ok(self.spans.count())
    }

    /// A field from `$1` on.
    #[inline(always)]
    pub fn field(&mut self, number: usize) -> Result<Value, TooManySteps> {
        let index = number.wrapping_sub(1);
        if self.has_assigned {
            return Ok(self.altered_field(index));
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

    /// A field, if it needs no splitting and none has been assigned.
    #[inline(always)]
    pub fn found_field(&self, number: usize) -> Option<Value> {
        let index = number.wrapping_sub(1);
        (index < self.spans.count() && !self.has_assigned)
            .then(|| self.spans.table_value(&self.source, self.span.start, index))
    }

    #[inline(always)]
    fn split_whole(&mut self) -> Result<(), TooManySteps> {
        if self.spans.is_complete() { Ok(()) } else { self.split(usize::MAX) }
    }

    /// NF, before any field was assigned.
    pub fn count_as_read(&mut self) -> Result<usize, TooManySteps> {
        self.split_whole().map(|()| self.spans.count())
    }

    pub fn field_as_read(&mut self, number: usize) -> Result<Value, TooManySteps> {
        let exists = number.wrapping_sub(1) < self.count_as_read()?;
        Ok(if exists { self.spans.value(&self.source, self.span.start, number - 1) } else { Value::MISSING_FIELD })
    }

    pub fn has_assigned_fields(&self) -> bool {
        self.has_assigned
    }

    /// What the program has made of a row that should have `usual` fields: fewer, more, or as many.
    pub fn changed_field_count(&self, usual: usize) -> usize {
        let count = self.assigned.len();
        let is_changed = count < self.spans.count() || count > self.spans.count().max(usual);
        if self.has_assigned && is_changed { count } else { usual }
    }

    /// How this record is split.
    #[inline(always)]
    pub fn rule(&self) -> &SplitRule {
        &self.splitter.rule
    }

    #[inline(never)]
    fn altered_field(&self, index: usize) -> Value {
        match self.assigned.get(index) {
            Some(value) if value.is_absent() => self.spans.value(&self.source, self.span.start, index),
            Some(value) => value.clone(),
            None => self.edited_member(index).unwrap_or(Value::MISSING_FIELD),
        }
    }

    fn edited_member(&self, index: usize) -> Option<Value> {
        let tree = self.tree.loaded()?;
        Some(tree.value(*tree.members().get(index)?))
    }

    #[inline]
    fn begin_assignment(&mut self) -> Result<(), TooManySteps> {
        if !self.has_assigned {
            self.split_whole()?;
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
            let (whole, stale) = (self.whole.clone(), self.stale);
            self.set_field_count(count)?;
            (self.whole, self.stale) = (whole, stale);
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
        let (text, limit) = (&self.source.bytes()[self.span.start..], out.len() + MAX_STRING);
        let verbatim = quoter.is_none() && self.spans.are_plain();
        // Where fields are still joined by what split them, a stretch of unassigned ones is one copy.
        let same_separator =
            verbatim && matches!(self.splitter.rule, SplitRule::Byte(byte) if separator.bytes() == [byte]);
        let mut index = 0;
        while index < self.assigned.len() && out.len() <= limit {
            if index > 0 {
                separator.write_to(out);
            }
            let (value, start) = (&self.assigned[index], out.len());
            if !value.is_absent() {
                converter.write(value, out);
            } else if verbatim {
                let from = self.spans.span(index).start;
                while same_separator && self.assigned.get(index + 1).is_some_and(Value::is_absent) {
                    index += 1;
                }
                push_range(out, text, from..self.spans.span(index).end);
            } else {
                self.altered_field(index).write_to(out);
            }
            if let Some(quoter) = quoter {
                quoter.quote_value(&self.altered_field(index), converter, start, separator.bytes(), out);
                if self.assigned.len() == 1 {
                    quote_empty_row(start, out);
                }
            }
            index += 1;
        }
    }

    /// Appends the fields as CSV, without changing `$0`.
    pub fn join_as_is(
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

    /// The text that the record was read from or assigned as, and what has been done to it since.
    pub fn to_parts(&self) -> (Cow<'_, [u8]>, RecordEdits<Value>) {
        if let (true, Some(tree)) = (self.has_assigned, self.tree.loaded()) {
            let mut line = Vec::new();
            tree.render(&mut line);
            let whole = Value::text(&line);
            return (line.into(), RecordEdits { fields: None, whole, is_stale: false });
        }
        let fields = self.has_assigned.then(|| self.assigned.clone());
        let text = &self.source.bytes()[self.span.clone()];
        (text.into(), RecordEdits { fields, whole: self.whole.clone(), is_stale: self.stale })
    }

    pub fn restore(&mut self, text: &Value, changes: RecordEdits<Value>) -> Result<(), TooManySteps> {
        self.load(text, 0..text.len());
        if let Some(fields) = changes.fields {
            self.begin_assignment()?;
            self.assigned = fields;
        }
        self.whole = changes.whole;
        self.stale = changes.is_stale;
        self.altered = true;
        Ok(())
    }

    /// Keeps the result of `join` as `$0`.
    pub fn set_joined(&mut self, text: Value) {
        self.whole = text;
        self.stale = false;
    }

    /// `$0` as a string, which must not be stale. It is kept, so that a loop over its characters makes it once.
    #[inline(always)]
    pub fn text(&mut self) -> &Value {
        if self.whole.is_absent() {
            // In a buffer of its own, an ASCII line is known as one whatever else its block holds.
            let whole = self.whole();
            self.whole = if whole.is_known_ascii(whole.len()) { whole } else { whole.compacted() };
            self.altered = true;
        }
        // A `$0` that is not a string was assigned, and then its text is all of the source.
        if self.whole.is_text() { &self.whole } else { &self.source }
    }
}
