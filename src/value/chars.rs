//! Characters within byte strings: decoding, counting, indexing and case.
//!
//! In UTF-8, a byte that is not part of a valid sequence is one character, and every operation keeps it.

use super::{Origin, Value};
use crate::simd::Scanner;
use std::cmp::Ordering;

/// A byte in the C locale. In UTF-8, a code point, or [`INVALID`] plus a stray byte.
pub type Char = u32;

pub const INVALID: Char = 0x11_0000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    Bytes,
    Utf8,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    Lower,
    Upper,
}

impl Charset {
    /// The first character of a non-empty `text`, and its length in bytes.
    #[inline]
    pub fn first(self, text: &[u8]) -> (Char, usize) {
        if text[0] < 0x80 || self == Charset::Bytes { (Char::from(text[0]), 1) } else { decode(text) }
    }

    /// The last character of a non-empty `text`, and its length in bytes.
    #[inline]
    pub fn last(self, text: &[u8]) -> (Char, usize) {
        let byte = text[text.len() - 1];
        if byte < 0x80 || self == Charset::Bytes {
            return (Char::from(byte), 1);
        }
        let lead = (2..=text.len().min(4)).find(|&len| !is_continuation(text[text.len() - len]));
        let whole = lead.map(|len| (decode(&text[text.len() - len..]), len)).filter(|((_, got), len)| got == len);
        whole.map_or((INVALID + Char::from(byte), 1), |(found, _)| found)
    }

    pub fn chars(self, mut text: &[u8]) -> impl Iterator<Item = Char> {
        std::iter::from_fn(move || {
            let (char, len) = (!text.is_empty()).then(|| self.first(text))?;
            text = &text[len..];
            Some(char)
        })
    }

    pub fn push(self, char: Char, out: &mut Vec<u8>) {
        match char::from_u32(char) {
            Some(char) if self == Charset::Utf8 => out.extend_from_slice(char.encode_utf8(&mut [0; 4]).as_bytes()),
            _ => out.push(char as u8),
        }
    }

    #[inline]
    pub fn count(self, text: &[u8]) -> usize {
        if self == Charset::Bytes || (text.len() < 16 && text.is_ascii()) {
            return text.len();
        }
        Scanner::detect().count_chars(text).unwrap_or_else(|| advance(text, usize::MAX).1)
    }

    /// The length in bytes of the first `count` characters, or of all of them if there are fewer.
    #[inline]
    pub fn offset(self, text: &[u8], count: usize) -> usize {
        if self == Charset::Bytes { count.min(text.len()) } else { advance(text, count).0 }
    }

    /// Whether a character starts at `offset`.
    pub fn is_boundary(self, text: &[u8], offset: usize) -> bool {
        self == Charset::Bytes || !(1..=offset.min(3)).any(|back| self.first(&text[offset - back..]).1 > back)
    }

    /// `text` without a last character that more bytes might complete.
    pub fn without_cut_char(self, text: &[u8]) -> &[u8] {
        let is_cut = |&len: &usize| text[text.len() - len].leading_ones() as usize > len;
        let lead = (1..=text.len().min(3)).find(|&len| !is_continuation(text[text.len() - len]));
        &text[..text.len() - lead.filter(|len| self == Charset::Utf8 && is_cut(len)).unwrap_or(0)]
    }

    pub fn to_lower(self, char: Char) -> Char {
        self.map_case(char, |c| c.to_lowercase().next())
    }

    pub fn to_upper(self, char: Char) -> Char {
        // A letter whose capital is several letters, like ß, stays as it is.
        self.map_case(char, |c| Some(c.to_uppercase()).filter(|upper| upper.len() == 1)?.next())
    }

    fn map_case(self, char: Char, map: impl Fn(char) -> Option<char>) -> Char {
        char::from_u32(char).filter(|c| c.is_ascii() || self == Charset::Utf8).and_then(map).map_or(char, Char::from)
    }

    /// `toupper` or `tolower` of a string.
    #[inline]
    pub fn change_case(self, text: &Value, case: Case, scratch: &mut Vec<u8>) -> Value {
        const ONES: u128 = u128::from_ne_bytes([1; 16]);
        let bits = text.short_bits();
        if text.is_short() && (bits & (ONES * 0x80) == 0 || self == Charset::Bytes) {
            let first = if case == Case::Upper { b'a' } else { b'A' };
            let low = bits & (ONES * 0x7f);
            let (from_first, past_last) =
                (low + ONES * u128::from(0x80 - first), low + ONES * u128::from(0x80 - first - 26));
            return text.with_short_bits(bits ^ (from_first & !past_last & !bits & (ONES * 0x80)) >> 2);
        }
        scratch.clear();
        self.push_case(text.bytes(), case, scratch);
        Value::copied(scratch, Origin::Program)
    }

    pub fn push_case(self, text: &[u8], case: Case, out: &mut Vec<u8>) {
        let start = out.len();
        if self == Charset::Bytes || text.is_ascii() {
            out.extend_from_slice(text);
        } else {
            for char in self.chars(text) {
                match char {
                    0..0x80 => out.push(char as u8),
                    _ => self.push(if case == Case::Upper { self.to_upper(char) } else { self.to_lower(char) }, out),
                }
            }
        }
        if case == Case::Upper { out[start..].make_ascii_uppercase() } else { out[start..].make_ascii_lowercase() }
    }

    pub fn compare_ignoring_case(self, a: &[u8], b: &[u8]) -> Ordering {
        self.chars(a).map(|c| self.to_lower(c)).cmp(self.chars(b).map(|c| self.to_lower(c)))
    }
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

#[inline]
fn decode(text: &[u8]) -> (Char, usize) {
    let join = |lead: u8, rest: &[u8]| rest.iter().fold(Char::from(lead), |c, &byte| c << 6 | Char::from(byte & 0x3f));
    match *text {
        [lead @ 0xc2..=0xdf, b @ 0x80..=0xbf, ..] => (join(lead & 0x1f, &[b]), 2),
        [lead @ 0xe0..=0xef, b @ 0x80..=0xbf, c @ 0x80..=0xbf, ..] if matches!(join(lead & 0xf, &[b, c]), 0x800..0xd800 | 0xe000..) => {
            (join(lead & 0xf, &[b, c]), 3)
        }
        [lead @ 0xf0..=0xf4, b @ 0x80..=0xbf, c @ 0x80..=0xbf, d @ 0x80..=0xbf, ..]
            if matches!(join(lead & 7, &[b, c, d]), 0x1_0000..INVALID) =>
        {
            (join(lead & 7, &[b, c, d]), 4)
        }
        _ => (INVALID + Char::from(text[0]), 1),
    }
}

/// Steps over up to `limit` UTF-8 characters. Returns the bytes and the characters passed.
fn advance(text: &[u8], limit: usize) -> (usize, usize) {
    let (mut at, mut count) = (0, 0);
    while at < text.len() && count < limit {
        if let Some(word) = text[at..].first_chunk() {
            let high = u128::from_le_bytes(*word) & u128::from_ne_bytes([0x80; 16]);
            let ascii = (high.trailing_zeros() as usize / 8).min(limit - count);
            if ascii > 0 {
                (at, count) = (at + ascii, count + ascii);
                continue;
            }
        }
        at += Charset::Utf8.first(&text[at..]).1;
        count += 1;
    }
    (at, count)
}

/// Remembers where the characters of a few recent UTF-8 strings are, so that a loop over a string is linear.
#[derive(Default)]
pub struct CharIndex {
    recent: [Cursor; 4],
    oldest: usize,
}

#[derive(Default)]
struct Cursor {
    /// Held so that its address cannot come to mean another string.
    text: Value,
    /// The number of characters, once something has needed it.
    count: Option<usize>,
    /// The last character looked up, and its offset.
    char: usize,
    byte: usize,
}

impl CharIndex {
    /// A string this short is counted sooner than it is looked up.
    pub const QUICK: usize = 256;

    /// The number of characters in a string.
    #[inline(never)]
    pub fn count(&mut self, text: &Value) -> usize {
        if !text.is_long() {
            return if is_short_ascii(text) { text.len() } else { advance(text.bytes(), usize::MAX).1 };
        }
        if text.len() <= CharIndex::QUICK {
            return Charset::Utf8.count(text.bytes());
        }
        let cursor = self.cursor(text);
        *cursor.count.get_or_insert_with(|| cursor.char + Charset::Utf8.count(&text.bytes()[cursor.byte..]))
    }

    /// The bytes of up to `count` characters, after the first `skip`.
    #[inline]
    pub fn range(&mut self, text: &Value, skip: usize, count: usize) -> std::ops::Range<usize> {
        let bytes = text.bytes();
        let as_ascii = skip.min(bytes.len())..skip.saturating_add(count).min(bytes.len());
        let start = if text.is_long() {
            let cursor = self.cursor(text);
            if cursor.count == Some(bytes.len()) {
                return as_ascii;
            }
            cursor.seek(skip)
        } else if is_short_ascii(text) {
            return as_ascii;
        } else {
            advance(bytes, skip).0
        };
        match bytes.get(start) {
            Some(0..0x80) if count == 1 => start..start + 1,
            _ if count >= bytes.len() - start => start..bytes.len(),
            _ => start..start + advance(&bytes[start..], count).0,
        }
    }

    #[inline]
    fn cursor(&mut self, text: &Value) -> &mut Cursor {
        let known = self.recent.iter().position(|cursor| cursor.text.identity() == text.identity());
        let index = known.unwrap_or_else(|| self.admit(text));
        &mut self.recent[index]
    }

    /// Starts a cursor, with the count carried over if the string is a known one grown or cut at the front.
    fn admit(&mut self, text: &Value) -> usize {
        let new = text.bytes();
        for (index, cursor) in self.recent.iter_mut().enumerate().filter(|_| new.len() > CharIndex::QUICK) {
            let (old, Some(count)) = (cursor.text.bytes(), cursor.count) else { continue };
            let (old_span, new_span) = (old.as_ptr_range(), new.as_ptr_range());
            let grown = old_span.start == new_span.start && old.len() < new.len();
            let cut = old_span.end == new_span.end && old.len() > new.len();
            let count = if grown && Charset::Utf8.is_boundary(new, old.len()) {
                count + Charset::Utf8.count(&new[old.len()..])
            } else if cut && Charset::Utf8.is_boundary(old, old.len() - new.len()) {
                count - Charset::Utf8.count(&old[..old.len() - new.len()])
            } else {
                continue;
            };
            *cursor = Cursor { text: text.clone(), count: Some(count), char: 0, byte: 0 };
            return index;
        }
        self.oldest = (self.oldest + 1) % self.recent.len();
        let count = (new.len() <= CharIndex::QUICK).then(|| Charset::Utf8.count(new));
        self.recent[self.oldest] = Cursor { text: text.clone(), count, char: 0, byte: 0 };
        self.oldest
    }
}

#[inline(always)]
fn is_short_ascii(text: &Value) -> bool {
    text.short_bits() & u128::from_ne_bytes([0x80; 16]) == 0
}

impl Cursor {
    /// Moves to a character, or to the end, and returns its offset.
    #[inline]
    fn seek(&mut self, char: usize) -> usize {
        let text = self.text.bytes();
        if char == self.char + 1 && text.get(self.byte).is_some_and(u8::is_ascii) {
            (self.char, self.byte) = (char, self.byte + 1);
            return self.byte;
        }
        if char < self.char / 2 {
            (self.char, self.byte) = (0, 0);
        }
        while char < self.char {
            self.byte -= Charset::Utf8.last(&text[..self.byte]).1;
            self.char -= 1;
        }
        let (bytes, chars) = advance(&text[self.byte..], char - self.char);
        (self.char, self.byte) = (self.char + chars, self.byte + bytes);
        self.byte
    }
}
