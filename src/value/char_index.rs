//! Finds any character of a long UTF-8 buffer in about constant time.
//!
//! A buffer that is queried once or twice is simply scanned. Once the scans have cost a few times its length, its
//! [`CharIndex`] records the offset of every sixteenth character, so a loop over `substr(s, i, 1)` stays linear.

use super::chars::{Charset, advance, is_continuation};
use std::ops::Range;

/// The number of characters between two recorded offsets.
const STRIDE: usize = 16;
/// How many times over a buffer may be scanned before it is indexed.
const SCAN_BUDGET: usize = 3;

/// A character boundary, as an offset in bytes and in characters.
#[derive(Clone, Copy, Default)]
struct CharPosition {
    byte: usize,
    char: usize,
}

#[derive(Default)]
pub struct CharIndex {
    /// The offset of every `STRIDE`th character before `end`.
    offsets: Vec<u32>,
    /// The end of the indexed part of the buffer.
    end: CharPosition,
    /// The start and end of the last string that was queried. Queries usually repeat on one string.
    last_body: [CharPosition; 2],
    /// The last character that was looked up. The next is usually just after it.
    last_found: CharPosition,
    /// How many bytes have been scanned since the index last grew.
    scanned: usize,
}

/// A string within a buffer, as a `body` of whole characters, with `head` and `tail` bytes that belong to characters
/// cut by its ends. Each of those bytes counts as one character.
struct StringParts {
    head: usize,
    body: [CharPosition; 2],
    tail: usize,
}

/// In each method, the string is `buffer[start..]`. Every call must pass a prefix of the same buffer.
impl CharIndex {
    pub fn count(&mut self, buffer: &[u8], start: usize) -> usize {
        if self.should_scan(buffer, buffer.len() - start) {
            return Charset::Utf8.count(&buffer[start..]);
        }
        let StringParts { head, body, tail } = self.parts(buffer, start);
        head + (body[1].char - body[0].char) + tail
    }

    /// The byte range of up to `take` characters, after the first `skip`.
    pub fn range(&mut self, buffer: &[u8], start: usize, skip: usize, take: usize) -> Range<usize> {
        let text = &buffer[start..];
        let from = self.offset(buffer, start, skip);
        if take >= text.len() - from {
            from..text.len()
        } else if take < STRIDE {
            from..from + advance(&text[from..], take).0
        } else {
            from..self.offset(buffer, start, skip.saturating_add(take))
        }
    }

    fn offset(&mut self, buffer: &[u8], start: usize, char: usize) -> usize {
        if char < STRIDE || self.should_scan(buffer, char.min(buffer.len() - start)) {
            return advance(&buffer[start..], char).0;
        }
        let StringParts { head, body, tail } = self.parts(buffer, start);
        let wanted = body[0].char.saturating_add(char - head);
        match wanted.checked_sub(body[1].char) {
            Some(beyond) => body[1].byte + beyond.min(tail) - start,
            None => self.find(buffer, wanted) - start,
        }
    }

    /// Charges `cost` bytes to the scan budget, and returns whether scanning is still cheaper than indexing.
    fn should_scan(&mut self, buffer: &[u8], cost: usize) -> bool {
        // Up to three bytes of a partial character are never indexed.
        if buffer.len() <= self.end.byte + 3 {
            return false;
        }
        self.scanned += cost;
        self.scanned <= SCAN_BUDGET * (buffer.len() - self.end.byte)
    }

    fn parts(&mut self, buffer: &[u8], start: usize) -> StringParts {
        let head = buffer[start..].iter().take(3).take_while(|&&byte| is_continuation(byte)).count();
        let whole = Charset::Utf8.without_partial_char(&buffer[start + head..]).len();
        let ends = [start + head, start + head + whole];
        if ends != self.last_body.map(|position| position.byte) {
            self.extend(&buffer[..ends[1]]);
            self.last_body = ends.map(|byte| self.position_at(buffer, byte));
        }
        StringParts { head, body: self.last_body, tail: buffer.len() - ends[1] }
    }

    /// Indexes the buffer up to its end.
    fn extend(&mut self, buffer: &[u8]) {
        while self.end.byte < buffer.len() {
            if self.end.char.is_multiple_of(STRIDE) {
                self.offsets.push(self.end.byte as u32);
            }
            let (bytes, chars) = advance(&buffer[self.end.byte..], STRIDE - self.end.char % STRIDE);
            self.end = CharPosition { byte: self.end.byte + bytes, char: self.end.char + chars };
            self.scanned = 0;
        }
    }

    fn position_at(&self, buffer: &[u8], byte: usize) -> CharPosition {
        let Some(checkpoint) = self.offsets.partition_point(|&offset| offset as usize <= byte).checked_sub(1) else {
            return CharPosition::default();
        };
        CharPosition {
            byte,
            char: checkpoint * STRIDE + advance(&buffer[self.offsets[checkpoint] as usize..byte], usize::MAX).1,
        }
    }

    /// The byte offset of a character in the indexed part.
    fn find(&mut self, buffer: &[u8], char: usize) -> usize {
        let checkpoint = CharPosition { byte: self.offsets[char / STRIDE] as usize, char: char / STRIDE * STRIDE };
        let nearest =
            if (checkpoint.char..=char).contains(&self.last_found.char) { self.last_found } else { checkpoint };
        self.last_found =
            CharPosition { byte: nearest.byte + advance(&buffer[nearest.byte..], char - nearest.char).0, char };
        self.last_found.byte
    }
}
