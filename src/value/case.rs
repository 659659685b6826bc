//! `toupper` and `tolower`.
//!
//! A [`CaseMapper`] maps a short ASCII string within registers. For other characters it caches its lookups in Unicode's
//! tables, which are slow.

use super::chars::{Char, Charset};
use super::{TextOrigin, Value};

#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    Lower,
    Upper,
}

/// Enough for every two-byte character to have a slot of its own.
const CACHE_SLOTS: usize = 0x800;

/// Converts strings to upper or lower case.
#[derive(Default)]
pub struct CaseMapper {
    /// For each case, a direct-mapped cache of characters and their mappings. It is empty until it is needed.
    cache: [Vec<(Char, Char)>; 2],
    scratch: Vec<u8>,
}

/// Like `make_ascii_lowercase` or its opposite, but with no scalar loop over the last bytes.
#[inline]
fn change_ascii_case(text: &mut Vec<u8>, case: Case) {
    let len = text.len();
    let first_letter = if case == Case::Upper { b'a' } else { b'A' };
    text.extend_from_slice(&[0; 15]);
    for chunk in text.as_chunks_mut::<16>().0 {
        *chunk = chunk.map(|byte| byte ^ u8::from(byte.wrapping_sub(first_letter) < 26) << 5);
    }
    text.truncate(len);
}

impl CaseMapper {
    #[inline]
    pub fn convert(&mut self, text: &Value, case: Case, charset: Charset) -> Value {
        const ONES: u128 = u128::from_ne_bytes([1; 16]);
        let bits = text.short_bits();
        if text.is_short() && (bits & (ONES * 0x80) == 0 || charset == Charset::Bytes) {
            let first = if case == Case::Upper { b'a' } else { b'A' };
            // Each sum sets the top bit of the bytes that reach its bound. That bit, shifted to 0x20, flips the case.
            let low = bits & (ONES * 0x7f);
            let from_first = low + ONES * u128::from(0x80 - first);
            let past_last = low + ONES * u128::from(0x80 - first - 26);
            return text.with_short_bits(bits ^ (from_first & !past_last & !bits & (ONES * 0x80)) >> 2);
        }
        self.convert_long(text.bytes(), case, charset)
    }

    #[inline(never)]
    fn convert_long(&mut self, text: &[u8], case: Case, charset: Charset) -> Value {
        let mut out = std::mem::take(&mut self.scratch);
        out.clear();
        out.extend_from_slice(text);
        if charset == Charset::Utf8 && !text.is_ascii() {
            self.convert_non_ascii(text, case, &mut out);
        } else if charset == Charset::Locale {
            let map = if case == Case::Upper { Charset::to_upper } else { Charset::to_lower };
            for byte in out.iter_mut().filter(|byte| !byte.is_ascii()) {
                *byte = map(charset, (*byte).into()) as u8;
            }
        }
        change_ascii_case(&mut out, case);
        let changed = Value::copied(&out, TextOrigin::Program);
        self.scratch = out;
        changed
    }

    /// Maps the non-ASCII characters in `out`, which is a copy of `text`.
    fn convert_non_ascii(&mut self, text: &[u8], case: Case, out: &mut Vec<u8>) {
        let cache = &mut self.cache[case as usize];
        cache.resize(CACHE_SLOTS, (0, 0));
        let mut changed = |char: Char| {
            let slot = &mut cache[char as usize % CACHE_SLOTS];
            if slot.0 != char {
                let new = if case == Case::Upper { Charset::Utf8.to_upper(char) } else { Charset::Utf8.to_lower(char) };
                *slot = (char, new);
            }
            slot.1
        };
        // Nearly every character keeps its encoded length, and is overwritten in place. After the first that does not,
        // the rest of `out` is rebuilt.
        let mut at = 0;
        while at < text.len() {
            at += match text[at..] {
                [..0x80, ..] => 1,
                [lead @ 0xc2..=0xdf, next @ 0x80..=0xbf, ..] => {
                    let new @ 0x80..0x800 = changed(Char::from(lead & 0x1f) << 6 | Char::from(next & 0x3f)) else {
                        break;
                    };
                    out[at..at + 2].copy_from_slice(&[0xc0 | (new >> 6) as u8, 0x80 | new as u8 & 0x3f]);
                    2
                }
                _ => match Charset::Utf8.first(&text[at..]) {
                    (char, len) if changed(char) == char => len,
                    _ => break,
                },
            };
        }
        out.truncate(at);
        for char in Charset::Utf8.chars(&text[at..]) {
            Charset::Utf8.push(changed(char), out);
        }
    }
}
