//! Characters within byte strings: decoding, counting and case.
//!
//! Strings are bytes, and a [`Charset`] says how they divide into characters. In UTF-8, a byte that is not part of a
//! valid sequence is one character, and every operation preserves it.

use crate::simd::{ByteSet, Scanner};
use crate::sys::locale;
use std::cmp::Ordering;

/// In a single-byte charset, a byte. In UTF-8, a code point, or [`INVALID`] plus a stray byte.
pub type Char = u32;

/// The first number beyond Unicode.
pub const INVALID: Char = 0x11_0000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    /// The C locale: each byte is a character, and only those of ASCII are letters.
    Bytes,
    /// The single-byte encoding of the environment's locale.
    Locale,
    Utf8,
}

impl Charset {
    /// Whether each byte is a character.
    #[inline(always)]
    pub fn is_bytes(self) -> bool {
        self != Charset::Utf8
    }

    /// The Unicode character for `char`, if there is one.
    pub fn unicode(self, char: Char) -> Option<char> {
        match self {
            Charset::Locale if char >= 0x80 => locale::byte_info(char as u8).unicode,
            _ => char::from_u32(char).filter(|c| c.is_ascii() || self == Charset::Utf8),
        }
    }

    /// The first character of a non-empty `text`, and its length in bytes.
    #[inline]
    pub fn first(self, text: &[u8]) -> (Char, usize) {
        if text[0] < 0x80 || self.is_bytes() { (Char::from(text[0]), 1) } else { decode(text) }
    }

    /// The last character of a non-empty `text`, and its length in bytes.
    #[inline]
    pub fn last(self, text: &[u8]) -> (Char, usize) {
        let byte = text[text.len() - 1];
        if byte < 0x80 || self.is_bytes() {
            return (Char::from(byte), 1);
        }
        if let Some(len) = (2..=text.len().min(4)).find(|&len| !is_continuation(text[text.len() - len])) {
            let (char, decoded_len) = decode(&text[text.len() - len..]);
            if decoded_len == len {
                return (char, len);
            }
        }
        (INVALID + Char::from(byte), 1)
    }

    pub fn chars(self, mut text: &[u8]) -> impl Iterator<Item = Char> {
        std::iter::from_fn(move || {
            if text.is_empty() {
                return None;
            }
            let (char, len) = self.first(text);
            text = &text[len..];
            Some(char)
        })
    }

    /// Appends the encoding of `char`.
    pub fn push(self, char: Char, out: &mut Vec<u8>) {
        match char::from_u32(char) {
            Some(char) if self == Charset::Utf8 => out.extend_from_slice(char.encode_utf8(&mut [0; 4]).as_bytes()),
            _ => out.push(char as u8),
        }
    }

    #[inline]
    pub fn count(self, text: &[u8]) -> usize {
        if self.is_bytes() || (text.len() < 16 && text.is_ascii()) {
            return text.len();
        }
        Scanner::detect().count_chars(text).unwrap_or_else(|| advance(text, usize::MAX).1)
    }

    /// The length in bytes of the first `count` characters, or of all of them if there are fewer.
    #[inline]
    pub fn offset(self, text: &[u8], count: usize) -> usize {
        if self.is_bytes() { count.min(text.len()) } else { advance(text, count).0 }
    }

    /// Whether a character starts at `offset`.
    pub fn is_boundary(self, text: &[u8], offset: usize) -> bool {
        self.is_bytes() || !(1..=offset.min(3)).any(|back| self.first(&text[offset - back..]).1 > back)
    }

    /// `text` without a last character that more bytes might complete.
    pub fn without_partial_char(self, text: &[u8]) -> &[u8] {
        if self == Charset::Utf8
    && let Some(len) = (1..=text.len().min(3)).find(|&len| !is_continuation(text[text.len() - len]))
    // A lead byte has as many leading ones as its character has bytes.
    && text[text.len() - len].leading_ones() as usize > len
        {
            return &text[..text.len() - len];
        }
        text
    }

    pub fn to_lower(self, char: Char) -> Char {
        if self == Charset::Locale && char >= 0x80 {
            return locale::byte_info(char as u8).lower.into();
        }
        self.map_case(char, |c| c.to_lowercase().next())
    }

    pub fn to_upper(self, char: Char) -> Char {
        if self == Charset::Locale && char >= 0x80 {
            return locale::byte_info(char as u8).upper.into();
        }
        // A letter whose capital is several letters, like ß, stays as it is. Greek letters with an iota subscript also
        // have a single-letter capital, eight or nine code points later.
        self.map_case(char, |small| {
            let mut capitals = small.to_uppercase();
            if capitals.len() == 1 {
                return capitals.next();
            }
            let mut candidates = (8..=9).filter_map(|step| char::from_u32(small as u32 + step));
            candidates.find(|capital| capital.to_lowercase().eq([small]))
        })
    }

    fn map_case(self, char: Char, map: impl Fn(char) -> Option<char>) -> Char {
        self.unicode(char).and_then(map).map_or(char, Char::from)
    }

    pub fn compare_ignoring_case(self, a: &[u8], b: &[u8]) -> Ordering {
        self.chars(a).map(|c| self.to_lower(c)).cmp(self.chars(b).map(|c| self.to_lower(c)))
    }
}

pub(super) fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// Decodes a first character that is not ASCII. Overlong forms and surrogates are invalid.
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

/// Skips up to `limit` UTF-8 characters. Returns how many bytes and how many characters it skipped.
#[inline]
pub(super) fn advance(text: &[u8], limit: usize) -> (usize, usize) {
    let (mut at, mut count) = (0, 0);
    while at < text.len() && count < limit {
        let (bytes, chars) = match (text[at], text[at..].first_chunk()) {
            (0..0x80, Some(word)) => {
                let high = u128::from_le_bytes(*word) & u128::from_ne_bytes([0x80; 16]);
                let ascii = (high.trailing_zeros() as usize / 8).min(limit - count);
                (ascii, ascii)
            }
            _ => (Charset::Utf8.first(&text[at..]).1, 1),
        };
        at += bytes;
        count += chars;
    }
    (at, count)
}

/// How many bytes at the start of `text` are ASCII.
#[inline]
pub(super) fn ascii_prefix(text: &[u8]) -> usize {
    // Short text is checked without the cost of starting a vector scan.
    if text.len() <= 64 && text.is_ascii() {
        text.len()
    } else if text.first().is_some_and(u8::is_ascii) {
        Scanner::detect().find(text, &ByteSet::ASCII.complement()).unwrap_or(text.len())
    } else {
        0
    }
}
