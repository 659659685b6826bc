//! Finds records in blocks of input.

use crate::regex::{Literals, Partial, SharedRegex, Span, TooManySteps, Window};
use crate::simd::{Offsets, Quoting, Scanner};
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
    Csv(Quoting, u8),
    /// One or more empty lines.
    Paragraph,
    Regex {
        regex: SharedRegex,
        ignore_case: bool,
    },
}

pub enum Next {
    /// A record lies here in `Reader::contents`.
    Record(Span),
    /// The reader must be filled before it can say.
    NeedInput,
    End,
}

pub struct Reader {
    block: ReadBuffer,
    /// The previous block, to be used again once nothing is a view of it.
    spare: Option<ReadBuffer>,
    /// A view of `block`.
    contents: Value,
    terminator: Terminator,
    /// Where the next record starts.
    start: usize,
    /// Where the previous record's text ended. Its terminator runs from here to `start`.
    previous_end: usize,
    /// With a one-byte terminator, where the records in the block end, and how many have been handed out.
    ends: Offsets,
    taken: usize,
    /// In a table, where each field ends, and how many of those lie before the last record that was asked about.
    cells: Option<Offsets>,
    cells_passed: usize,
    /// How far the search for terminators has come.
    scanned: usize,
    /// Whether a CR before the terminator belongs to it.
    strip_cr: bool,
    /// The offset in the stream of the block's first byte.
    base: u64,
    /// The newlines before the block's first byte, if they are being counted.
    lines: Option<usize>,
    finished: bool,
    scanner: Scanner,
}

impl Reader {
    pub fn new(terminator: Terminator) -> Reader {
        Reader {
            block: ReadBuffer::new(FIRST_BLOCK),
            spare: None,
            contents: Value::EMPTY,
            lines: matches!(terminator, Terminator::Csv(..)).then_some(0),
            strip_cr: matches!(terminator, Terminator::Csv(..)),
            terminator,
            start: 0,
            previous_end: 0,
            ends: Offsets::default(),
            taken: 0,
            cells: None,
            cells_passed: 0,
            scanned: 0,
            base: 0,
            finished: false,
            scanner: Scanner::detect(),
        }
    }

    /// The buffered input, which records are parts of.
    #[inline(always)]
    pub fn contents(&self) -> &Value {
        &self.contents
    }

    /// The bytes of `contents`.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        self.block.bytes()
    }

    /// The input that is buffered but not yet handed out.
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

    /// Makes `line_at` work. It does from the start for CSV.
    pub fn count_lines(&mut self) {
        self.lines.get_or_insert(0);
    }

    /// The line that an offset in `contents` is on.
    pub fn line_at(&self, offset: usize) -> usize {
        let end = if let Terminator::Byte(b'\r') | Terminator::Csv(_, b'\r') = self.terminator { b'\r' } else { b'\n' };
        1 + self.lines.unwrap_or(0) + memchr::memchr_iter(end, &self.block.bytes()[..offset]).count()
    }

    /// How many lines have been handed out, if they are being counted.
    pub fn lines_before_unread(&self) -> Option<usize> {
        self.lines.map(|_| self.line_at(self.start) - 1)
    }

    /// Says how many lines stand before what is buffered. With `None`, they are not counted.
    pub fn set_lines(&mut self, lines: Option<usize>) {
        self.lines = lines;
    }

    /// Where each record ends that `next_known` can still give.
    pub fn known_ends(&self) -> &[u32] {
        &self.ends[self.taken..]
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

    /// Applies from the next record on.
    pub fn set_terminator(&mut self, terminator: Terminator) {
        self.terminator = terminator;
        self.skip(0);
    }

    /// Drops some unread bytes.
    pub fn skip(&mut self, count: usize) {
        self.start += count;
        self.forget_ends();
        self.scanned = self.start;
        if let Terminator::Csv(quoting, _) = &mut self.terminator {
            quoting.restart();
        }
    }

    fn forget_ends(&mut self) {
        self.ends.clear();
        self.taken = 0;
        self.cells.iter_mut().for_each(Offsets::clear);
        self.cells_passed = 0;
    }

    /// Has the search for the ends of CSV records find the ends of their fields too, which saves a second pass.
    pub fn index_cells(&mut self) {
        self.cells.get_or_insert_default();
        self.skip(0);
    }

    /// Where the fields of the last record end, if they are known and there are `width` of them.
    #[inline(always)]
    pub fn cells_of(&mut self, record: &Span, width: usize) -> Option<&[u32]> {
        let cells = self.cells.as_ref()?;
        while (*cells.get(self.cells_passed)? as usize) < record.start {
            self.cells_passed += 1;
        }
        // The list may have been begun in the middle of its first record.
        let own = cells.get(self.cells_passed..self.cells_passed + width).filter(|_| self.cells_passed > 0)?;
        (*own.last()? as usize + 1 == self.start).then(|| {
            self.cells_passed += width;
            own
        })
    }

    /// Forgets what is buffered. The next fill must supply the stream from `offset` on, and has `room`.
    pub fn restart_at(&mut self, offset: u64, room: usize) {
        self.skip(self.unread().len());
        self.move_to_new_block(room);
        self.base = offset;
        self.finished = false;
    }

    /// The next record, if its end is already known.
    #[inline(always)]
    pub fn next_known(&mut self) -> Option<Span> {
        let end = *self.ends.get(self.taken)? as usize;
        self.taken += 1;
        Some(self.take(end, end + 1))
    }

    /// The span that `next_known` would return.
    #[inline(always)]
    pub fn peek_known(&self) -> Option<Span> {
        Some(self.start..self.text_end(*self.ends.get(self.taken)? as usize))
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

    #[inline(always)]
    fn take(&mut self, terminator: usize, next: usize) -> Span {
        let end = self.text_end(terminator);
        self.previous_end = end;
        std::mem::replace(&mut self.start, next)..end
    }

    /// How many of the known records have been handed out or passed over.
    #[inline(always)]
    pub fn taken(&self) -> usize {
        self.taken
    }

    /// Passes over known records until that many have been taken.
    #[inline(always)]
    pub fn take_until(&mut self, taken: usize) {
        if let Some(&end) = self.ends.get(taken.wrapping_sub(1)) {
            self.start = end as usize + 1;
            self.taken = taken;
        }
    }

    /// How many records `next_known` can still give.
    pub fn known(&self) -> usize {
        self.ends.len() - self.taken
    }

    /// Passes over buffered records that contain none of the literals, and returns how many.
    /// The last whole record is never passed over, because END may need it.
    #[inline]
    pub fn skip_without(&mut self, literals: &Literals) -> usize {
        match self.terminator {
            Terminator::Byte(byte) if self.scanned < self.bytes().len() => self.skip_unindexed(literals, byte),
            _ => self.skip_known(literals),
        }
    }

    /// Counts the records on the way to a literal, which is cheaper than noting where each ends.
    fn skip_unindexed(&mut self, literals: &Literals, terminator: u8) -> usize {
        let text = self.unread();
        let (mut stop, mut count) = literals.count_before(text, terminator, self.scanner);
        match memchr::memchr(terminator, &text[stop..]) {
            _ if count == 0 => return 0,
            Some(distance) => stop += distance,
            None => (stop, count) = (memchr::memrchr(terminator, text).unwrap_or(0), count - 1),
        }
        let end = self.start + stop;
        self.skip(memchr::memrchr(terminator, &text[..stop]).map_or(0, |previous| previous + 1));
        self.ends.push(end);
        self.scanned = end + 1;
        count
    }

    #[inline]
    fn skip_known(&mut self, literals: &Literals) -> usize {
        let [skippable @ .., _] = &self.ends[self.taken..] else { return 0 };
        let Some(&last) = skippable.last() else { return 0 };
        let count = match literals.find(&self.block.bytes()[self.start..last as usize]) {
            Some(hit) => skippable.iter().take_while(|&&end| (end as usize) < self.start + hit).count(),
            None => skippable.len(),
        };
        if count > 0 {
            self.start = skippable[count - 1] as usize + 1;
            self.taken += count;
        }
        count
    }

    /// Finds the ends of buffered records, at most `limit` bytes ahead, if the terminator is one byte.
    pub fn index(&mut self, limit: usize) {
        let text = &self.block.bytes()[self.scanned..];
        let (text, base) = (&text[..text.len().min(limit)], self.scanned as u32);
        match &mut self.terminator {
            Terminator::Byte(byte) => self.scanner.positions(text, *byte, base, &mut self.ends),
            Terminator::Csv(quoting, byte) => match &mut self.cells {
                Some(cells) => self.scanner.rows_and_cells(text, *byte, quoting, base, &mut self.ends, cells),
                None => self.scanner.unquoted_positions(text, text.len(), *byte, quoting, base, &mut self.ends),
            },
            Terminator::Paragraph | Terminator::Regex { .. } => return,
        }
        self.scanned += text.len();
    }

    pub fn next(&mut self) -> Result<Next, TooManySteps> {
        let len = self.block.bytes().len();
        let found = match self.terminator.clone() {
            Terminator::Paragraph => self.find_blank_lines(),
            Terminator::Regex { regex, ignore_case } => self.find_match(&regex, ignore_case)?,
            Terminator::Byte(_) | Terminator::Csv(..) => {
                // Steps grow, so a program that changes RS for each record does not index a whole block each time.
                while self.known() == 0 && self.scanned < len {
                    self.index(if self.ends.is_empty() { 1024 } else { usize::MAX });
                }
                if let Some(record) = self.next_known() {
                    return Ok(Next::Record(record));
                }
                None
            }
        };
        Ok(match found {
            Some(terminator) => {
                self.scanned = terminator.end;
                Next::Record(self.take(terminator.start, terminator.end))
            }
            None if !self.finished => Next::NeedInput,
            None if self.start == len => Next::End,
            None => {
                let newline = matches!(self.terminator, Terminator::Paragraph) && self.block.bytes()[len - 1] == b'\n';
                self.scanned = len;
                Next::Record(self.take(len - usize::from(newline), len))
            }
        })
    }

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
        Some(at..at + newlines(at)).filter(|run| run.end < text.len() || self.finished)
    }

    fn find_match(&mut self, regex: &SharedRegex, ignore_case: bool) -> Result<Option<Span>, TooManySteps> {
        let mut regex = regex.borrow_mut();
        let regex = regex.cased(ignore_case);
        let mut text = &self.block.bytes()[self.start..];
        if !self.finished {
            text = regex.charset().without_partial_char(text);
        }
        let window = Window { is_first: self.offset() == 0, is_last: self.finished };
        let mut from = (self.scanned - self.start).min(text.len());
        loop {
            match regex.find_in_stream(text, from, window)? {
                Partial::Found(span) if !span.is_empty() => {
                    return Ok(Some(self.start + span.start..self.start + span.end));
                }
                Partial::Found(span) if span.end < text.len() => {
                    from = span.end + regex.charset().first(&text[span.end..]).1
                }
                Partial::Found(Span { start: resume, .. }) | Partial::Undecided(resume) => {
                    self.scanned = self.start + resume;
                    return Ok(None);
                }
            }
        }
    }

    /// How many buffered bytes the next search must look at again.
    pub fn unsettled(&self) -> usize {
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

    /// A block that holds nothing but the start of one long record grows where it is.
    fn make_room(&mut self, capacity: usize) {
        self.contents = Value::EMPTY;
        if !(self.start == 0 && capacity > FULL_BLOCK && self.block.try_grow(capacity)) {
            self.move_to_new_block(capacity);
        }
    }

    /// Carries the unread bytes over to the front of an empty block.
    fn move_to_new_block(&mut self, capacity: usize) {
        self.contents = Value::EMPTY;
        let mut spare = self.spare.take().filter(|spare| spare.capacity() >= capacity);
        let mut block = spare.take_if(|spare| spare.try_clear()).unwrap_or_else(|| ReadBuffer::new(capacity));
        let unread = self.unread();
        _ = block.fill(unread.len(), |room| {
            room[..unread.len()].copy_from_slice(unread);
            Ok::<_, ()>(unread.len())
        });
        self.lines = self.lines_before_unread();
        // A block that grew for one long record is not kept.
        self.spare = Some(std::mem::replace(&mut self.block, block)).filter(|old| old.capacity() <= 16 * FULL_BLOCK);
        self.base += self.start as u64;
        if self.known() > 0 {
            self.skip(0);
        }
        self.forget_ends();
        self.scanned -= self.start;
        self.start = 0;
        self.previous_end = 0;
    }
}
