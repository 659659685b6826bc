//! Splits a record, or a string passed to `split` or `patsplit`, into fields.
//!
//! A [`Splitter`] holds a [`SplitRule`], which comes from FS, FPAT, FIELDWIDTHS or the input format. It writes the
//! positions of the fields to a [`FieldSpans`], which the caller reuses from record to record. Splitting copies no text
//! and can stop after the fields that the caller needs. A field becomes a [`Value`] only when it is read.

use super::column_type::{ColumnType, ColumnTypes};
use super::csv;
use super::json::{Document, NodeId};
use super::log::{LogFormat, access, logfmt, w3c};
use crate::regex::{Empties, Regex, SharedRegex, Span, TooManySteps};
use crate::simd::{ByteSet, Offsets, QuoteState, Scanner, Strays, equal_bytes_64};
use crate::value::{Charset, TextOrigin, Value};
use std::rc::Rc;
use std::sync::Arc;

/// The offset -1, as the position of an imaginary separator before the first field.
const BEFORE_START: u32 = u32::MAX;

/// One column of FIELDWIDTHS, written `take` or `skip:take`.
#[derive(Clone, Copy)]
pub struct Width {
    /// The number of characters to skip before the field.
    pub skip: usize,
    /// The number of characters in the field, or `usize::MAX` for `*`, which takes the rest of the record.
    pub take: usize,
}

/// How text divides into fields. `R` is the handle to a compiled regex.
#[derive(Clone)]
pub enum SplitRule<R = SharedRegex> {
    /// Runs of spaces, tabs and newlines separate fields, and are ignored at the ends.
    Blanks,
    /// Each occurrence of this byte separates two fields.
    Byte(u8),
    /// Each character is a field.
    Chars,
    /// Each non-empty match of the regex separates two fields.
    Separator(R),
    /// Each match of the regex is a field, as with FPAT.
    Content(R),
    /// Fields have fixed widths, as with FIELDWIDTHS.
    Widths(Arc<[Width]>),
    /// CSV with this separator.
    Csv(u8),
    /// CSV with this separator, in a file with a header. Quoting is lenient: spaces may surround a quoted field.
    Table(u8),
    /// Each member value of a JSON object is a field.
    Json,
    /// The fields of a line in a log.
    Log(LogFormat),
}

impl<R> SplitRule<R> {
    /// The one byte that separates fields, if there is one.
    pub fn separator_byte(&self) -> Option<u8> {
        if let SplitRule::Byte(byte) = *self { Some(byte) } else { self.csv_separator() }
    }

    pub fn csv_separator(&self) -> Option<u8> {
        if let SplitRule::Csv(byte) | SplitRule::Table(byte) = *self { Some(byte) } else { None }
    }

    /// Copies the rule, converting its regex handle if it has one.
    fn map<T>(&self, convert: impl FnOnce(&R) -> T) -> SplitRule<T> {
        match self {
            SplitRule::Blanks => SplitRule::Blanks,
            SplitRule::Byte(byte) => SplitRule::Byte(*byte),
            SplitRule::Chars => SplitRule::Chars,
            SplitRule::Separator(regex) => SplitRule::Separator(convert(regex)),
            SplitRule::Content(regex) => SplitRule::Content(convert(regex)),
            SplitRule::Widths(widths) => SplitRule::Widths(widths.clone()),
            SplitRule::Csv(separator) => SplitRule::Csv(*separator),
            SplitRule::Table(separator) => SplitRule::Table(*separator),
            SplitRule::Json => SplitRule::Json,
            SplitRule::Log(format) => SplitRule::Log(*format),
        }
    }
}

/// A split rule, with the settings that affect how it is applied.
#[derive(Clone)]
pub struct Splitter<R = SharedRegex> {
    pub rule: SplitRule<R>,
    pub ignore_case: bool,
    pub charset: Charset,
}

/// A splitter that owns its regex, so that it can be sent to a worker thread.
pub type SendSplitter = Splitter<Box<Regex>>;

impl SendSplitter {
    /// Copies `splitter`, with a clone of its regex.
    pub fn of(splitter: &Splitter) -> SendSplitter {
        let rule = splitter.rule.map(|regex| Box::new(regex.borrow().clone()));
        Splitter { rule, ignore_case: splitter.ignore_case, charset: splitter.charset }
    }

    /// Creates a splitter for the current thread, with its own clone of the regex.
    pub fn to_splitter(&self) -> Splitter {
        let rule = self.rule.map(|regex| Rc::new(Regex::clone(regex).into()));
        Splitter { rule, ignore_case: self.ignore_case, charset: self.charset }
    }
}

/// How to turn a field's text into its value. Up to `Table`, a field without quotes is its text.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum FieldDecoding {
    /// The value is the text itself.
    #[default]
    Verbatim,
    /// Quotes are removed from a field that starts with one.
    Csv,
    /// Quotes, and the spaces around them, are removed from a field that is quoted as a whole.
    Table,
    /// The field is a cell of a table with column types.
    Typed,
    /// The value is decoded from a node of the parsed JSON document.
    Json,
    Logfmt,
    AccessLog,
    W3c,
}

/// The positions of the fields that have been found so far in one text.
#[derive(Default)]
pub struct FieldSpans {
    /// The field positions, in one of three layouts:
    ///
    /// - By default, the start and the end of each field.
    /// - If `lists_separators`, the offsets of the one-byte separators. [`BEFORE_START`] comes first, and the text's
    ///   length comes last once the split is complete.
    /// - For JSON, the `NodeId` of each field.
    boundaries: Offsets,
    /// True if `boundaries` lists separators, which takes one entry per field instead of two.
    lists_separators: bool,
    decoding: FieldDecoding,
    /// If present, the rows of a table are decoded by these types.
    column_types: Option<ColumnTypes>,
    document: Document,
    /// True if `document` was parsed from the current text. Access by name needs only the document, so `boundaries` is
    /// filled only when a field is read by number.
    has_document: bool,
    count: usize,
    /// True if all the fields have been found.
    complete: bool,
    /// True if the fields of a regex or of fixed widths exclude the spaces around them.
    trims: bool,
    /// A scratch buffer for the matches of a regex separator, or the blanks and equals signs of logfmt.
    matches: Offsets,
    /// In logfmt: the start and the end of each field's key.
    keys: Offsets,
    /// The result of `Scanner::detect`, cached on first use.
    scanner: Option<Scanner>,
}

impl FieldSpans {
    /// Forgets the fields, in preparation for a new text.
    #[inline(always)]
    pub fn reset(&mut self) {
        self.count = 0;
        self.complete = false;
        self.has_document = false;
    }

    /// The number of fields found so far.
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    /// True if all the fields have been found.
    #[inline(always)]
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// The byte range of a field in the text. The first field has index 0.
    #[inline(always)]
    pub fn span(&self, index: usize) -> Span {
        let first = if self.lists_separators { index } else { 2 * index };
        let boundaries = &self.boundaries[first..first + 2];
        // A field starts one byte after its separator.
        boundaries[0].wrapping_add(u32::from(self.lists_separators)) as usize..boundaries[1] as usize
    }

    /// The byte range of a logfmt field's key.
    #[inline(always)]
    pub fn key_span(&self, index: usize) -> Span {
        self.keys[2 * index] as usize..self.keys[2 * index + 1] as usize
    }

    /// True if each field's value is its text, with no unquoting or decoding.
    #[inline(always)]
    pub fn are_plain(&self) -> bool {
        self.decoding == FieldDecoding::Verbatim
    }

    pub(super) fn set_column_types(&mut self, types: Option<&ColumnTypes>) {
        self.column_types = types.cloned();
    }

    #[inline(always)]
    pub(super) fn has_column_types(&self) -> bool {
        self.column_types.is_some()
    }

    #[inline(always)]
    fn table_decoding(&self) -> FieldDecoding {
        if self.has_column_types() { FieldDecoding::Typed } else { FieldDecoding::Table }
    }

    pub(super) fn start_trimming(&mut self) {
        self.trims = true;
    }

    /// Shrinks each field to exclude the spaces around it. `boundaries` must not list separators.
    #[cold]
    fn trim_spans(&mut self, text: &[u8]) {
        let spans: Vec<Span> = (0..self.boundaries.len() / 2).map(|index| self.span(index)).collect();
        self.boundaries.clear();
        for span in spans {
            self.boundaries.push_span(without_spaces(text, span));
        }
    }

    pub(super) fn use_standard_json_numbers(&mut self) {
        self.document.use_standard_numbers();
    }

    /// Parses `text` as a JSON object, once per text. The document is empty if `text` is not a valid object.
    #[inline(always)]
    pub fn document(&mut self, text: &[u8]) -> &Document {
        if !self.has_document {
            _ = self.document.read_object(text);
            self.has_document = true;
        }
        &self.document
    }

    /// The value of field `index`. The text that was split starts at byte `offset` of `source`.
    #[inline(always)]
    pub fn value(&self, source: &Value, offset: usize, index: usize) -> Value {
        match self.decoding {
            FieldDecoding::Verbatim => source.slice(self.span_in_source(offset, index), TextOrigin::Input),
            FieldDecoding::Csv
            | FieldDecoding::Table
            | FieldDecoding::Typed
            | FieldDecoding::Json
            | FieldDecoding::Logfmt
            | FieldDecoding::AccessLog
            | FieldDecoding::W3c => self.decoded_value(source, offset, index),
        }
    }

    /// The fast path of [`Self::value`], which makes no call: a field that has been found, is short and needs no
    /// decoding.
    #[inline(always)]
    pub fn short_value(&self, source: &Value, offset: usize, index: usize) -> Option<Value> {
        if index >= self.count {
            return None;
        }
        if self.decoding > FieldDecoding::Table {
            return self.short_typed_value(source, offset, index);
        }
        let value = source.short_slice(self.span_in_source(offset, index), TextOrigin::Input)?;
        // In CSV, only a field that starts with a quote or a space may need decoding.
        (self.decoding == FieldDecoding::Verbatim || value.short_bits() as u8 > b'"').then_some(value)
    }

    /// [`Self::short_value`] for a cell without quotes in a column of text or numbers.
    #[inline(always)]
    fn short_typed_value(&self, source: &Value, offset: usize, index: usize) -> Option<Value> {
        if self.decoding != FieldDecoding::Typed {
            return None;
        }
        let origin = match self.column_types.as_ref()?.get(index)? {
            ColumnType::Text => TextOrigin::Quoted,
            ColumnType::Number if !self.document.marks_numbers() => TextOrigin::Input,
            _ => return None,
        };
        let value = source.short_slice(self.span_in_source(offset, index), origin)?;
        (value.short_bits() as u8 > b'"').then_some(value)
    }

    /// Like [`Self::value`], but a cell with a type is its text, such as `false`.
    #[inline]
    pub fn text(&self, source: &Value, offset: usize, index: usize) -> Value {
        if self.decoding == FieldDecoding::Typed {
            csv::field_value(source, self.span_in_source(offset, index))
        } else {
            self.value(source, offset, index)
        }
    }

    /// Equivalent to [`Self::value`], but inlines the case of a table row instead of the case of plain text.
    #[inline(always)]
    pub fn table_value(&self, source: &Value, offset: usize, index: usize) -> Value {
        if self.decoding != FieldDecoding::Table {
            return self.value(source, offset, index);
        }
        csv::table_field_value(source, self.span_in_source(offset, index))
    }

    /// The byte range of a field in `text`, if its value is exactly those bytes.
    #[inline(always)]
    pub(super) fn verbatim_span(&self, text: &[u8], index: usize) -> Option<Span> {
        match self.decoding {
            FieldDecoding::Verbatim => Some(self.span(index)),
            FieldDecoding::Csv | FieldDecoding::Table => {
                let span = self.span(index);
                if matches!(text.get(span.start), Some(b'"' | b' ')) { None } else { Some(span) }
            }
            FieldDecoding::Typed
            | FieldDecoding::Json
            | FieldDecoding::Logfmt
            | FieldDecoding::AccessLog
            | FieldDecoding::W3c => None,
        }
    }

    /// The byte range of a field in a buffer in which the text starts at `offset`.
    #[inline(always)]
    fn span_in_source(&self, offset: usize, index: usize) -> Span {
        let span = self.span(index);
        offset + span.start..offset + span.end
    }

    /// The out-of-line path of [`Self::value`], for fields that may have quotes or escapes.
    #[inline(never)]
    fn decoded_value(&self, source: &Value, offset: usize, index: usize) -> Value {
        let span = || self.span_in_source(offset, index);
        match self.decoding {
            FieldDecoding::Verbatim => source.slice(span(), TextOrigin::Input),
            FieldDecoding::Csv => csv::field_value(source, span()),
            FieldDecoding::Table => csv::table_field_value(source, span()),
            FieldDecoding::Typed => {
                let column_type =
                    self.column_types.as_ref().and_then(|types| types.get(index)).unwrap_or(&ColumnType::Mixed);
                column_type.value(source, span(), self.document.marks_numbers())
            }
            FieldDecoding::Json => self.document.node(NodeId(self.boundaries[index])).value(source, offset),
            FieldDecoding::Logfmt => logfmt::value(source, span()),
            FieldDecoding::AccessLog => access::value(source, span(), index),
            FieldDecoding::W3c => w3c::value(source, span()),
        }
    }

    /// Finds all the fields of the line `text[..len]` of a log.
    #[inline(never)]
    fn split_log(&mut self, format: LogFormat, text: &[u8], len: usize) {
        const LOGFMT_MARKS: ByteSet = ByteSet::of(b" \t=");
        let (scanner, line) = (self.scanner(), &text[..len]);
        match format {
            LogFormat::Logfmt => {
                self.matches.clear();
                self.keys.clear();
                scanner.members(line, &LOGFMT_MARKS, &mut self.matches);
                logfmt::split(line, &self.matches, &mut self.keys, &mut self.boundaries);
                self.decoding = FieldDecoding::Logfmt;
            }
            LogFormat::Access => {
                access::split((text, len), scanner, &mut self.boundaries);
                self.decoding = FieldDecoding::AccessLog;
            }
            LogFormat::W3c if !scanner.contains_either(text, len, b'\t', b'"') => {
                scanner.word_spans(text, len, usize::MAX, &mut self.boundaries);
            }
            LogFormat::W3c if scanner.contains(text, len, b'\t') => {
                scanner.positions_up_to(text, len, b'\t', usize::MAX, self.begin_separators());
            }
            LogFormat::W3c => {
                w3c::split_at_spaces(line, &mut self.boundaries);
                self.decoding = FieldDecoding::W3c;
            }
        }
    }

    /// Lists the members of a JSON object as the fields. A text that is not an object has no fields.
    #[inline(never)]
    fn split_json(&mut self, text: &[u8]) {
        self.document(text);
        for (id, _) in self.document.children(NodeId::ROOT) {
            self.boundaries.push(id.0 as usize);
        }
        self.decoding = FieldDecoding::Json;
        self.count = self.boundaries.len();
    }

    #[inline(always)]
    fn scanner(&mut self) -> Scanner {
        *self.scanner.get_or_insert_with(Scanner::detect)
    }

    /// Counts the fields of `text[..len]` under [`SplitRule::Blanks`], without recording their positions.
    #[inline]
    pub fn count_words(&mut self, text: &[u8], len: usize) -> usize {
        self.scanner().count_words(text, len)
    }

    /// Finds all the fields of `text` under [`SplitRule::Byte`].
    #[inline(always)]
    pub fn find_between(&mut self, text: &[u8], separator: u8) {
        let scanner = self.scanner();
        self.boundaries.clear();
        self.decoding = FieldDecoding::Verbatim;
        self.complete = true;
        scanner.positions_up_to(text, text.len(), separator, usize::MAX, self.begin_separators());
        self.boundaries.push(text.len());
        self.count = if text.is_empty() { 0 } else { self.boundaries.len() - 1 };
    }

    /// Sets the `width` fields of a table's row from the reader's index. `ends` starts with the end of the row before,
    /// and may go on after this row. It and `row` are offsets in the reader's buffer.
    #[inline(always)]
    pub fn adopt(&mut self, ends: &[u32], width: usize, row: &Span) {
        /// Copying a fixed number of offsets takes a few vector instructions, and no loop.
        const BLOCK: usize = 16;
        let relative = |end: u32| end.wrapping_sub(row.start as u32);
        match ends.first_chunk::<BLOCK>() {
            Some(block) if width < BLOCK => {
                self.boundaries.resize_for_overwrite(BLOCK).copy_from_slice(&block.map(relative));
            }
            _ => {
                for (boundary, &end) in self.boundaries.resize_for_overwrite(width).iter_mut().zip(ends) {
                    *boundary = relative(end);
                }
            }
        }
        self.boundaries.resize_for_overwrite(width + 1)[width] = row.len() as u32;
        self.lists_separators = true;
        self.decoding = self.table_decoding();
        self.count = width;
        self.complete = true;
    }

    /// Finds all the fields of a text under [`SplitRule::Byte`], given the mask of its separators.
    #[inline(always)]
    fn set_separators(&mut self, mut mask: u64, len: usize) {
        let boundaries = self.boundaries.resize_for_overwrite(128);
        boundaries[0] = BEFORE_START;
        let mut count = 1;
        while mask != 0 {
            boundaries[count % 128] = mask.trailing_zeros();
            mask &= mask - 1;
            count += 1;
        }
        boundaries[count % 128] = len as u32;
        self.boundaries.resize_for_overwrite(count + 1);
        self.lists_separators = true;
        self.decoding = FieldDecoding::Verbatim;
        self.count = count;
        self.complete = true;
    }

    /// Switches the empty `boundaries` to the separator layout, and returns it for the caller to append separators to.
    #[inline(always)]
    fn begin_separators(&mut self) -> &mut Offsets {
        self.lists_separators = true;
        self.boundaries.push(BEFORE_START as usize);
        &mut self.boundaries
    }
}

impl Splitter {
    /// Finds at least `wanted` fields of `text[..len]`, or all of them if there are fewer.
    ///
    /// The bytes past `len` do not affect the result. They let the SIMD kernels load their last vector without a copy.
    #[inline(always)]
    pub fn split(&self, text: &[u8], len: usize, wanted: usize, fields: &mut FieldSpans) -> Result<(), TooManySteps> {
        match (&self.rule, text.first_chunk()) {
            // For a short line, calling a kernel would cost more than the search.
            (&SplitRule::Byte(byte), Some(vector)) if (1..64).contains(&len) => {
                fields.set_separators(equal_bytes_64(vector, len, byte), len);
            }
            (SplitRule::Blanks, _) => {
                fields.boundaries.clear();
                fields.lists_separators = false;
                fields.decoding = FieldDecoding::Verbatim;
                fields.complete =
                    fields.scanner().word_spans(text, len, wanted.saturating_mul(2), &mut fields.boundaries);
                fields.count = fields.boundaries.len() / 2;
            }
            _ => return self.split_by_rule(text, len, wanted, fields),
        }
        Ok(())
    }

    #[inline(never)]
    fn split_by_rule(
        &self,
        text: &[u8],
        len: usize,
        wanted: usize,
        fields: &mut FieldSpans,
    ) -> Result<(), TooManySteps> {
        let scanner = fields.scanner();
        fields.boundaries.clear();
        fields.lists_separators = false;
        fields.decoding = FieldDecoding::Verbatim;
        fields.complete = true;
        match self.rule {
            SplitRule::Json => {
                fields.split_json(&text[..len]);
                return Ok(());
            }
            _ if len == 0 => {}
            SplitRule::Blanks => unreachable!("`split` handles this rule itself"),
            SplitRule::Byte(byte) => {
                fields.complete =
                    scanner.positions_up_to(text, len, byte, wanted.saturating_add(1), fields.begin_separators())
            }
            SplitRule::Csv(separator) | SplitRule::Table(separator) => {
                let is_table = matches!(self.rule, SplitRule::Table(_));
                let mut quoting =
                    QuoteState::new(separator, if is_table { Strays::LiteralAfterText } else { Strays::Literal });
                scanner.unquoted_positions(text, len, separator, &mut quoting, 0, fields.begin_separators());
                fields.decoding = if is_table { fields.table_decoding() } else { FieldDecoding::Csv };
            }
            SplitRule::Log(format) => fields.split_log(format, text, len),
            SplitRule::Chars | SplitRule::Separator(_) | SplitRule::Content(_) | SplitRule::Widths(_) => {
                self.split_slow(text, len, wanted, fields)?
            }
        }
        if fields.lists_separators && fields.complete {
            fields.boundaries.push(len);
        }
        fields.count = if fields.lists_separators { fields.boundaries.len() - 1 } else { fields.boundaries.len() / 2 };
        Ok(())
    }

    /// The out-of-line path of [`Self::split`], for regexes, fixed widths and characters.
    #[inline(never)]
    fn split_slow(
        &self,
        with_tail: &[u8],
        len: usize,
        wanted: usize,
        fields: &mut FieldSpans,
    ) -> Result<(), TooManySteps> {
        let (text, mut at) = (&with_tail[..len], 0);
        match &self.rule {
            SplitRule::Separator(regex) => {
                let mut regex = regex.borrow_mut();
                let regex = regex.cased(self.ignore_case);
                if !fields.trims
                    && let Some(set) = regex.as_byte_class()
                {
                    fields.scanner().members(text, set, fields.begin_separators());
                    return Ok(());
                }
                fields.matches.clear();
                regex.find_all(text, Empties::Skip, &mut fields.matches)?;
                // The fields are the gaps between the matches.
                fields.boundaries.push(0);
                for &boundary in fields.matches.iter() {
                    fields.boundaries.push(boundary as usize);
                }
                fields.boundaries.push(text.len());
            }
            SplitRule::Content(regex) => {
                let (scanner, mut regex) = (fields.scanner(), regex.borrow_mut());
                let regex = regex.cased(self.ignore_case);
                if let Some(search) = regex.token_search() {
                    fields.complete = search.find_all((with_tail, len), wanted, scanner, &mut fields.boundaries);
                } else {
                    regex.find_all(text, Empties::Keep, &mut fields.boundaries)?;
                }
            }
            SplitRule::Widths(widths) => {
                for width in widths.iter() {
                    if at == text.len() {
                        break;
                    }
                    let start = at + self.charset.offset(&text[at..], width.skip);
                    at = start + self.charset.offset(&text[start..], width.take);
                    fields.boundaries.push_span(start..at);
                }
            }
            SplitRule::Chars => {
                while at < text.len() {
                    let start = at;
                    at += self.charset.first(&text[at..]).1;
                    fields.boundaries.push_span(start..at);
                }
            }
            SplitRule::Blanks
            | SplitRule::Byte(_)
            | SplitRule::Csv(_)
            | SplitRule::Table(_)
            | SplitRule::Json
            | SplitRule::Log(_) => {
                unreachable!("`split` handles this rule itself")
            }
        }
        if fields.trims {
            fields.trim_spans(text);
        }
        Ok(())
    }
}

/// The part of `text[span]` that lies between its leading and its trailing spaces.
pub(super) fn without_spaces(text: &[u8], span: Span) -> Span {
    let start = span.start + text[span.clone()].iter().take_while(|&&byte| byte == b' ').count();
    start..span.end - text[start..span.end].iter().rev().take_while(|&&byte| byte == b' ').count()
}

impl Width {
    /// Parses a value of FIELDWIDTHS, such as `2 1:3 *`.
    pub fn parse_list(text: &str) -> Result<Arc<[Width]>, String> {
        let mut widths = Vec::new();
        let mut words = text.split_whitespace().peekable();
        while let Some(word) = words.next() {
            let is_last = words.peek().is_none();
            let Some(width) = Width::parse(word, is_last) else {
                return Err(format!(
                    "FIELDWIDTHS has `{word}` where a width like `5` or `2:5`, or a final `*`, belongs"
                ));
            };
            widths.push(width);
        }
        Ok(widths.into())
    }

    /// Parses one column. Both numbers must be positive, and only the last column may take `*`.
    fn parse(word: &str, is_last: bool) -> Option<Width> {
        let positive = |digits: &str| match digits.parse::<u32>() {
            Ok(0) | Err(_) => None,
            Ok(number) => Some(number as usize),
        };
        let (skip, take) = match word.split_once(':') {
            Some((skip, take)) => (positive(skip)?, take),
            None => (0, word),
        };
        let take = if take == "*" && is_last { usize::MAX } else { positive(take)? };
        Some(Width { skip, take })
    }
}
