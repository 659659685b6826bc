//! Finds records in blocks of input.
//!
//! A [`Reader`] buffers one block, which its caller fills, and returns each record as a span of that block. When the
//! [`Terminator`] is one byte, or CSV, a vectorised pass indexes the ends of many records at once, and
//! [`Reader::next_indexed`] then costs one lookup. The matches of a regex are indexed likewise, for
//! [`Reader::next_matched`]. [`Reader::next`] handles every terminator, extends the index, and reports when more input
//! is needed.
//!
//! Values that the program keeps may share a block, so bytes that have been read are never overwritten. When a block is
//! full, its unread tail is copied to another one. That invalidates spans, but not values.

use super::match_index::{MatchIndex, Unread};
use crate::regex::{Literals, SharedRegex, Span, StreamWindow, TooManySteps};
use crate::simd::{Offsets, QuoteState, Scanner};
use crate::value::{MAX_STRING, ReadBuffer, TextOrigin, Value};
use std::io;

/// The first block is small, for short inputs and programs that read many files at once.
const FIRST_BLOCK: usize = 8 << 10;
/// Two blocks of this size stay in the second-level cache.
const FULL_BLOCK: usize = 128 << 10;

/// What ends a record: RS, or the rules of CSV.
#[derive(Clone)]
pub enum Terminator {
    Byte(u8),
    /// This byte outside quotes, with any CR before it.
    Csv(QuoteState, u8),
    /// One or more empty lines.
    Paragraph,
    Regex {
        regex: SharedRegex,
        ignore_case: bool,
    },
}

/// The result of [`Reader::next`].
pub enum Next {
    /// A record, as its span in [`Reader::contents`].
    Record(Span),
    /// The buffer holds no complete record, so the caller must [`Reader::fill`] it.
    NeedInput,
    End,
}

/// A buffer of input, and the position of the next record in it. Offsets of type `usize` are in the current block, and
/// those of type `u64` are in the stream.
pub struct Reader {
    block: ReadBuffer,
    /// The previous block, which is reused once no value refers to it.
    spare: Option<ReadBuffer>,
    /// The bytes of `block` as a string, of which records and fields are slices.
    contents: Value,
    terminator: Terminator,
    /// Where the next record starts.
    start: usize,
    /// Where the previous record's text ended. Its terminator runs from here to `start`.
    previous_end: usize,
    /// The index: the offsets of the one-byte terminators that have been found in the block.
    ends: Offsets,
    /// How many entries of `ends` belong to records that have been returned or skipped.
    consumed: usize,
    /// The index under a regex.
    matches: MatchIndex,
    /// In a CSV table, the offset at which each field ends.
    field_ends: Option<Offsets>,
    /// How many entries of `field_ends` [`Self::field_ends_of`] has moved past.
    field_ends_consumed: usize,
    /// The offset at which the search for terminators resumes.
    scanned: usize,
    /// Whether a CR before the terminator belongs to it.
    strip_cr: bool,
    /// The offset in the stream of the block's first byte.
    base: u64,
    /// The newlines before the block's first byte, if they are being counted.
    lines_before: Option<usize>,
    /// Whether a newline in quotes is left out of that count, which then counts rows.
    counts_rows: bool,
    /// True once a read has returned no bytes.
    finished: bool,
    scanner: Scanner,
}

/// `rows` must start outside quotes.
fn count_unquoted_newlines(rows: &[u8]) -> usize {
    if memchr::memchr(b'"', rows).is_none() {
        return memchr::memchr_iter(b'\n', rows).count();
    }
    let (mut count, mut is_quoted) = (0, false);
    for &byte in rows {
        is_quoted ^= byte == b'"';
        count += usize::from(byte == b'\n' && !is_quoted);
    }
    count
}

impl Reader {
    pub fn new(terminator: Terminator) -> Reader {
        Reader {
            block: ReadBuffer::new(FIRST_BLOCK),
            spare: None,
            contents: Value::EMPTY,
            lines_before: matches!(terminator, Terminator::Csv(..)).then_some(0),
            counts_rows: false,
            strip_cr: matches!(terminator, Terminator::Csv(..)),
            terminator,
            start: 0,
            previous_end: 0,
            ends: Offsets::default(),
            consumed: 0,
            matches: MatchIndex::default(),
            field_ends: None,
            field_ends_consumed: 0,
            scanned: 0,
            base: 0,
            finished: false,
            scanner: Scanner::detect(),
        }
    }

    /// The buffered input, which the spans of records index.
    #[inline(always)]
    pub fn contents(&self) -> &Value {
        &self.contents
    }

    /// The bytes of `contents`.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        self.block.bytes()
    }

    /// The input that is buffered and has not been consumed.
    pub fn unread(&self) -> &[u8] {
        &self.block.bytes()[self.start..]
    }

    /// The offset in the stream of the next record.
    pub fn offset(&self) -> u64 {
        self.base + self.start as u64
    }

    pub fn terminator(&self) -> &Terminator {
        &self.terminator
    }

    /// The byte that ends each record, if nothing else can.
    pub fn terminator_byte(&self) -> Option<u8> {
        if let Terminator::Byte(byte) = self.terminator { Some(byte) } else { None }
    }

    pub fn splits_lines(&self) -> bool {
        self.terminator_byte() == Some(b'\n')
    }

    /// Starts counting lines across blocks, which [`Self::line_at`] needs. For CSV that is on from the start.
    pub fn count_lines(&mut self) {
        self.lines_before.get_or_insert(0);
    }

    /// Makes each row count as one line. The input must be CSV in which every quote opens or closes a field, or is
    /// doubled.
    pub fn count_rows_as_lines(&mut self) {
        self.counts_rows = true;
    }

    /// The line that an offset in `contents` is on.
    pub fn line_at(&self, offset: usize) -> usize {
        if self.counts_rows {
            return 1 + self.lines_before.unwrap_or(0) + count_unquoted_newlines(&self.block.bytes()[..offset]);
        }
        let end = if let Terminator::Byte(b'\r') | Terminator::Csv(_, b'\r') = self.terminator { b'\r' } else { b'\n' };
        1 + self.lines_before.unwrap_or(0) + memchr::memchr_iter(end, &self.block.bytes()[..offset]).count()
    }

    /// How many lines have been consumed, if they are being counted.
    pub fn lines_before_unread(&self) -> Option<usize> {
        self.lines_before.map(|_| self.line_at(self.start) - 1)
    }

    /// Sets the number of lines before the current block. `None` stops the counting.
    pub fn set_lines_before(&mut self, lines: Option<usize>) {
        self.lines_before = lines;
    }

    /// The terminator's offset for each indexed record that has not been consumed.
    pub fn indexed_ends(&self) -> &[u32] {
        &self.ends[self.consumed..]
    }

    /// Whether nothing has been read yet.
    pub fn is_untouched(&self) -> bool {
        self.base == 0 && self.bytes().is_empty() && !self.finished
    }

    pub fn is_finished(&self) -> bool {
        self.finished
    }

    /// The text that ended the last record: RT.
    pub fn last_terminator(&self) -> Value {
        self.contents.slice(self.previous_end..self.start, TextOrigin::Program)
    }

    /// The last record, which lies at `span`, with its terminator.
    pub fn with_terminator(&self, span: &Span) -> &[u8] {
        &self.bytes()[span.start..self.start]
    }

    /// Whether the input ended inside a CSV quote.
    pub fn has_open_quote(&self) -> bool {
        self.finished
            && self.unread().is_empty()
            && matches!(&self.terminator, Terminator::Csv(quoting, _) if quoting.is_open())
    }

    /// Changes the terminator from the next record on.
    pub fn set_terminator(&mut self, terminator: Terminator) {
        self.terminator = terminator;
        self.skip(0);
    }

    /// Consumes `count` bytes and discards the index. `skip(0)` therefore restarts the search at the next record.
    pub fn skip(&mut self, count: usize) {
        self.start += count;
        self.clear_index();
        self.scanned = self.start;
        self.matches.restart();
        if let Terminator::Csv(quoting, _) = &mut self.terminator {
            quoting.restart();
        }
    }

    fn clear_index(&mut self) {
        self.ends.clear();
        self.consumed = 0;
        if let Some(field_ends) = &mut self.field_ends {
            field_ends.clear();
        }
        self.field_ends_consumed = 0;
    }

    /// Makes the search for the ends of CSV records index the ends of their fields too, which saves a second pass.
    pub fn index_fields(&mut self) {
        self.field_ends.get_or_insert_default();
        self.skip(0);
    }

    /// The ends of the fields of the record that was just returned, if they are indexed and there are exactly `width`
    /// of them. The end of the record before precedes them, and other offsets follow.
    #[inline(always)]
    pub fn field_ends_of(&mut self, record: &Span, width: usize) -> Option<&[u32]> {
        let field_ends = self.field_ends.as_ref()?;
        while (*field_ends.get(self.field_ends_consumed)? as usize) < record.start {
            self.field_ends_consumed += 1;
        }
        // The index may have been started in the middle of its first record.
        let before = self.field_ends_consumed.checked_sub(1)?;
        if *field_ends.get(before + width)? as usize + 1 != self.start {
            return None;
        }
        self.field_ends_consumed += width;
        Some(field_ends.with_tail(before))
    }

    /// Consumes the next CSV record, if it is indexed, has `width` fields, and `accepts` its bytes and its end in the
    /// stream. Returns the buffer, the record's span, and what [`Self::field_ends_of`] would.
    #[inline(always)]
    pub fn next_with_fields(
        &mut self,
        width: usize,
        accepts: impl FnOnce(&[u8], u64) -> bool,
    ) -> Option<(&Value, Span, &[u32])> {
        let (field_ends, terminator) = (self.field_ends.as_ref()?, *self.ends.get(self.consumed)?);
        let before = self.field_ends_consumed.checked_sub(1)?;
        if *field_ends.get(before + width)? != terminator || field_ends[before] as usize + 1 != self.start {
            return None;
        }
        let line = self.block.bytes().get(self.start..terminator as usize)?;
        let text = if let [text @ .., b'\r'] = line { text } else { line };
        let span = self.start..self.start + text.len();
        if !accepts(text, self.offset_of(span.end)) {
            return None;
        }
        self.consumed += 1;
        self.field_ends_consumed += width;
        self.previous_end = span.end;
        self.start = terminator as usize + 1;
        Some((&self.contents, span, field_ends.with_tail(before)))
    }

    /// Discards the buffered input. The next fill must supply the stream from `offset` on, and has `room` bytes for it.
    pub fn restart_at(&mut self, offset: u64, room: usize) {
        self.skip(self.unread().len());
        self.move_to_new_block(room);
        self.base = offset;
        self.finished = false;
    }

    /// Consumes and returns the next record, if its end is indexed. `None` does not mean that the input has ended.
    #[inline(always)]
    pub fn next_indexed(&mut self) -> Option<Span> {
        let end = *self.ends.get(self.consumed)? as usize;
        self.consumed += 1;
        Some(self.consume(end, end + 1))
    }

    /// Like [`Self::next_indexed`], for a terminator that is a regex.
    #[inline(always)]
    pub fn next_matched(&mut self) -> Option<Span> {
        let terminator = self.matches.pop()?;
        Some(self.consume(terminator.start, terminator.end))
    }

    /// The span that [`Self::next_indexed`] would return.
    #[inline(always)]
    pub fn peek_indexed(&self) -> Option<Span> {
        Some(self.start..self.text_end(*self.ends.get(self.consumed)? as usize))
    }

    /// Makes the next record start at an earlier offset in `contents`.
    pub fn rewind_to(&mut self, offset: usize) {
        self.start = offset;
        self.skip(0);
    }

    /// The offset in the stream of an offset in `contents`.
    #[inline(always)]
    pub fn offset_of(&self, offset: usize) -> u64 {
        self.base + offset as u64
    }

    /// Where the text of the next record ends, given where its terminator starts. Every path that yields a record
    /// goes through this, so that all of them drop the CR of a CRLF in CSV.
    #[inline(always)]
    fn text_end(&self, terminator: usize) -> usize {
        let has_cr = self.strip_cr && terminator > self.start && self.block.bytes()[terminator - 1] == b'\r';
        terminator - usize::from(has_cr)
    }

    /// Consumes the record whose terminator is at `terminator..next`, and returns its span.
    #[inline(always)]
    fn consume(&mut self, terminator: usize, next: usize) -> Span {
        let end = self.text_end(terminator);
        self.previous_end = end;
        std::mem::replace(&mut self.start, next)..end
    }

    /// How many more records [`Self::next_indexed`] can return.
    pub fn indexed_count(&self) -> usize {
        self.ends.len() - self.consumed
    }

    /// Skips buffered records that contain none of the literals, and returns how many. The last complete record is
    /// never skipped, because END may need it.
    #[inline]
    pub fn skip_without(&mut self, literals: &Literals) -> usize {
        match self.terminator {
            Terminator::Byte(byte) if self.scanned < self.bytes().len() => self.skip_unindexed(literals, byte),
            _ => self.skip_indexed(literals),
        }
    }

    /// Skips to the first literal and only counts the terminators on the way, which is cheaper than indexing them.
    fn skip_unindexed(&mut self, literals: &Literals, terminator: u8) -> usize {
        let text = self.unread();
        let (mut stop, mut count) = literals.count_before(text, terminator, self.scanner);
        if count == 0 {
            return 0;
        }
        if let Some(distance) = memchr::memchr(terminator, &text[stop..]) {
            stop += distance;
        } else {
            // The search ended in an incomplete record, so keep the last complete one.
            stop = memchr::memrchr(terminator, text).unwrap_or(0);
            count -= 1;
        }
        // `stop` is the end of the first record that is kept, which becomes the only indexed one.
        let end = self.start + stop;
        self.skip(memchr::memrchr(terminator, &text[..stop]).map_or(0, |previous| previous + 1));
        self.ends.push(end);
        self.scanned = end + 1;
        count
    }

    #[inline]
    fn skip_indexed(&mut self, literals: &Literals) -> usize {
        let [skippable @ .., _] = &self.ends[self.consumed..] else { return 0 };
        let Some(&last) = skippable.last() else { return 0 };
        let count = match literals.find(&self.block.bytes()[self.start..last as usize]) {
            Some(hit) => skippable.iter().take_while(|&&end| (end as usize) < self.start + hit).count(),
            None => skippable.len(),
        };
        if count > 0 {
            self.start = skippable[count - 1] as usize + 1;
            self.consumed += count;
        }
        count
    }

    /// Indexes the records in up to `limit` more buffered bytes. Does nothing unless the terminator is one byte or CSV.
    pub fn index(&mut self, limit: usize) {
        let text = &self.block.bytes()[self.scanned..];
        let (text, base) = (&text[..text.len().min(limit)], self.scanned as u32);
        match &mut self.terminator {
            Terminator::Byte(byte) => self.scanner.positions(text, *byte, base, &mut self.ends),
            Terminator::Csv(quoting, byte) => match &mut self.field_ends {
                Some(field_ends) => self.scanner.rows_and_cells(text, *byte, quoting, base, &mut self.ends, field_ends),
                None => self.scanner.unquoted_positions(text, text.len(), *byte, quoting, base, &mut self.ends),
            },
            Terminator::Paragraph | Terminator::Regex { .. } => return,
        }
        self.scanned += text.len();
    }

    /// Consumes and returns the next record, searching for its terminator if it is not indexed.
    pub fn next(&mut self) -> Result<Next, TooManySteps> {
        let len = self.block.bytes().len();
        let found = match self.terminator.clone() {
            Terminator::Paragraph => self.find_blank_lines(),
            Terminator::Regex { regex, ignore_case } => {
                if self.matches.is_empty() {
                    let window = StreamWindow { is_first: self.offset() == 0, is_last: self.finished };
                    let unread = Unread { block: self.block.bytes(), start: self.start, window };
                    self.matches.refill(regex.borrow_mut().cased(ignore_case), unread, &mut self.scanned)?;
                }
                if let Some(record) = self.next_matched() {
                    return Ok(Next::Record(record));
                }
                None
            }
            Terminator::Byte(_) | Terminator::Csv(..) => {
                // The first scan is short, so a program that changes RS for each record does not index a whole block
                // each time.
                while self.indexed_count() == 0 && self.scanned < len {
                    self.index(if self.ends.is_empty() { 1024 } else { usize::MAX });
                }
                if let Some(record) = self.next_indexed() {
                    return Ok(Next::Record(record));
                }
                None
            }
        };
        if let Some(terminator) = found {
            self.scanned = terminator.end;
            return Ok(Next::Record(self.consume(terminator.start, terminator.end)));
        }
        if !self.finished {
            return Ok(Next::NeedInput);
        }
        if self.start == len {
            return Ok(Next::End);
        }
        // The last record has no terminator, but a paragraph's final newline is not part of it.
        let newline = matches!(self.terminator, Terminator::Paragraph) && self.block.bytes()[len - 1] == b'\n';
        self.scanned = len;
        Ok(Next::Record(self.consume(len - usize::from(newline), len)))
    }

    /// Skips leading newlines, and returns the span of the run of newlines that ends the paragraph.
    fn find_blank_lines(&mut self) -> Option<Span> {
        let text = self.block.bytes();
        let newlines = |at: usize| text[at..].iter().take_while(|&&byte| byte == b'\n').count();
        self.start += newlines(self.start);
        let from = self.scanned.max(self.start);
        let Some(at) = memchr::memmem::find(&text[from..], b"\n\n").map(|found| from + found) else {
            self.scanned = text.len().saturating_sub(1).max(self.start);
            return None;
        };
        self.scanned = at;
        let end = at + newlines(at);
        // A run that reaches the end of the buffer may continue in the next read.
        (end < text.len() || self.finished).then_some(at..end)
    }

    /// How many buffered bytes the next search must scan again.
    pub fn rescan_len(&self) -> usize {
        self.block.bytes().len() - self.scanned
    }

    /// Calls `read` once for more input, with room for at least `room` bytes. Reading nothing ends the stream.
    pub fn fill(&mut self, room: usize, read: impl FnOnce(&mut [u8]) -> io::Result<usize>) -> io::Result<usize> {
        let pending = self.unread().len();
        if pending >= MAX_STRING {
            return Err(io::Error::other(format!("a record is over the limit of {MAX_STRING} bytes")));
        }
        if self.block.capacity() - self.block.bytes().len() < room.max(FIRST_BLOCK / 4) {
            let usual = (4 * self.block.capacity()).clamp(FIRST_BLOCK, FULL_BLOCK);
            self.make_room(usual.max(2 * pending).max(pending + room).min(MAX_STRING));
        }
        let count = self.block.fill(room, read);
        self.finished = matches!(count, Ok(0));
        self.contents = self.block.contents();
        count
    }

    /// Grows the block in place if it holds only the start of one long record, and otherwise moves to a new block.
    fn make_room(&mut self, capacity: usize) {
        self.contents = Value::EMPTY;
        let holds_one_long_record = self.start == 0 && capacity > FULL_BLOCK;
        if holds_one_long_record && self.block.try_grow(capacity) {
            return;
        }
        self.move_to_new_block(capacity);
    }

    /// Copies the unread bytes to the front of an empty block, and rebases all offsets.
    fn move_to_new_block(&mut self, capacity: usize) {
        self.contents = Value::EMPTY;
        let mut block = if let Some(mut spare) = self.spare.take()
            && spare.capacity() >= capacity
            && spare.try_clear()
        {
            spare
        } else {
            ReadBuffer::new(capacity)
        };
        let unread = self.unread();
        _ = block.fill(unread.len(), |room| {
            room[..unread.len()].copy_from_slice(unread);
            Ok::<_, ()>(unread.len())
        });
        self.lines_before = self.lines_before_unread();
        let old = std::mem::replace(&mut self.block, block);
        // A block that grew for one long record is not kept.
        self.spare = (old.capacity() <= 16 * FULL_BLOCK).then_some(old);
        self.base += self.start as u64;
        if self.indexed_count() > 0 || !self.matches.is_empty() {
            self.skip(0);
        }
        self.clear_index();
        self.scanned -= self.start;
        self.start = 0;
        self.previous_end = 0;
    }
}
