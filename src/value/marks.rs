//! Finds any character of a long UTF-8 buffer in about constant time.
//!
//! A buffer that is looked into once or twice is simply read. Once that has cost a few times its length, it gets a
//! mark at every sixteenth character, so the whole cost stays linear.

use super::chars::{Charset, advance, is_continuation};
use std::ops::Range;

const STEP: usize = 16;
/// How many times over a buffer is read before it is marked.
const PATIENCE: usize = 3;

/// A place between two characters.
#[derive(Clone, Copy, Default)]
struct Place {
    byte: usize,
    char: usize,
}

#[derive(Default)]
pub struct Marks {
    /// The offset of every `STEP`th character before `end`.
    offsets: Vec<u32>,
    end: Place,
    /// The last string's start and end, and the last character that was looked up.
    last_body: [Place; 2],
    last_found: Place,
    /// How many bytes have been read without the marks.
    read: usize,
}

/// A string within a buffer. Bytes at its ends that belong to characters outside it are each a character of their own.
struct Parts {
    head: usize,
    body: [Place; 2],
    tail: usize,
}

/// In each method, the string is `buffer[start..]`, and `buffer` is what has been given before or a longer form of it.
impl Marks {
    pub fn count(&mut self, buffer: &[u8], start: usize) -> usize {
        if self.is_patient(buffer, buffer.len() - start) {
            return Charset::Utf8.count(&buffer[start..]);
        }
        let Parts { head, body, tail } = self.parts(buffer, start);
        head + (body[1].char - body[0].char) + tail
    }

    /// The bytes of up to `take` characters, after the first `skip`.
    pub fn range(&mut self, buffer: &[u8], start: usize, skip: usize, take: usize) -> Range<usize> {
        let text = &buffer[start..];
        let from = self.offset(buffer, start, skip);
        match take {
            _ if take >= text.len() - from => from..text.len(),
            0..STEP => from..from + advance(&text[from..], take).0,
            _ => from..self.offset(buffer, start, skip.saturating_add(take)),
        }
    }

    fn offset(&mut self, buffer: &[u8], start: usize, char: usize) -> usize {
        if char < STEP || self.is_patient(buffer, char.min(buffer.len() - start)) {
            return advance(&buffer[start..], char).0;
        }
        let Parts { head, body, tail } = self.parts(buffer, start);
        let wanted = body[0].char.saturating_add(char - head);
        match wanted.checked_sub(body[1].char) {
            Some(beyond) => body[1].byte + beyond.min(tail) - start,
            None => self.find(buffer, wanted) - start,
        }
    }

    fn is_patient(&mut self, buffer: &[u8], cost: usize) -> bool {
        if buffer.len() <= self.end.byte + 3 {
            return false;
        }
        self.read += cost;
        self.read <= PATIENCE * (buffer.len() - self.end.byte)
    }

    fn parts(&mut self, buffer: &[u8], start: usize) -> Parts {
        let head = buffer[start..].iter().take(3).take_while(|&&byte| is_continuation(byte)).count();
        let whole = Charset::Utf8.without_cut_char(&buffer[start + head..]).len();
        let ends = [start + head, start + head + whole];
        if ends != self.last_body.map(|place| place.byte) {
            self.extend(&buffer[..ends[1]]);
            self.last_body = ends.map(|byte| self.place_at(buffer, byte));
        }
        Parts { head, body: self.last_body, tail: buffer.len() - ends[1] }
    }

    fn extend(&mut self, buffer: &[u8]) {
        while self.end.byte < buffer.len() {
            if self.end.char.is_multiple_of(STEP) {
                self.offsets.push(self.end.byte as u32);
            }
            let (bytes, chars) = advance(&buffer[self.end.byte..], STEP - self.end.char % STEP);
            self.end = Place { byte: self.end.byte + bytes, char: self.end.char + chars };
            self.read = 0;
        }
    }

    fn place_at(&self, buffer: &[u8], byte: usize) -> Place {
        let Some(mark) = self.offsets.partition_point(|&offset| offset as usize <= byte).checked_sub(1) else {
            return Place::default();
        };
        Place { byte, char: mark * STEP + advance(&buffer[self.offsets[mark] as usize..byte], usize::MAX).1 }
    }

    /// The offset of a character before `end`.
    fn find(&mut self, buffer: &[u8], char: usize) -> usize {
        let mark = Place { byte: self.offsets[char / STEP] as usize, char: char / STEP * STEP };
        let near = if (mark.char..=char).contains(&self.last_found.char) { self.last_found } else { mark };
        self.last_found = Place { byte: near.byte + advance(&buffer[near.byte..], char - near.char).0, char };
        self.last_found.byte
    }
}
