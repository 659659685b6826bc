//! `toupper` and `tolower`.

use super::chars::{Char, Charset};
use super::{Origin, Value};

#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    Lower,
    Upper,
}

/// Enough for every character of two bytes to have a place of its own.
const PLACES: usize = 0x800;

/// Changes the case of strings. It remembers what it has looked up in Unicode's tables, which is slow.
#[derive(Default)]
pub struct Caser {
    /// For each case, by the low bits of a character: that character and what it becomes. Empty until it is needed.
    known: [Vec<(Char, Char)>; 2],
    scratch: Vec<u8>,
}

impl Caser {
    #[inline]
    pub fn change(&mut self, text: &Value, case: Case, charset: Charset) -> Value {
        const ONES: u128 = u128::from_ne_bytes([1; 16]);
        let bits = text.short_bits();
        if text.is_short() && (bits & (ONES * 0x80) == 0 || charset == Charset::Bytes) {
            let first = if case == Case::Upper { b'a' } else { b'A' };
            let low = bits & (ONES * 0x7f);
            let from_first = low + ONES * u128::from(0x80 - first);
            let past_last = low + ONES * u128::from(0x80 - first - 26);
            return text.with_short_bits(bits ^ (from_first & !past_last & !bits & (ONES * 0x80)) >> 2);
        }
        self.change_long(text.bytes(), case, charset)
    }

    #[inline(never)]
    fn change_long(&mut self, text: &[u8], case: Case, charset: Charset) -> Value {
        let mut out = std::mem::take(&mut self.scratch);
        out.clear();
        out.extend_from_slice(text);
        if charset == Charset::Utf8 && !text.is_ascii() {
            self.change_wide(text, case, &mut out);
        } else if charset == Charset::Locale {
            let change = if case == Case::Upper { Charset::to_upper } else { Charset::to_lower };
            out.iter_mut()
                .filter(|byte| !byte.is_ascii())
                .for_each(|byte| *byte = change(charset, (*byte).into()) as u8);
        }
        match case {
            Case::Upper => out.make_ascii_uppercase(),
            Case::Lower => out.make_ascii_lowercase(),
        }
        let changed = Value::copied(&out, Origin::Program);
        self.scratch = out;
        changed
    }

    /// Changes the characters beyond ASCII in `out`, which is a copy of `text`.
    fn change_wide(&mut self, text: &[u8], case: Case, out: &mut Vec<u8>) {
        let known = &mut self.known[case as usize];
        known.resize(PLACES, (0, 0));
        let mut changed = |char: Char| {
            let place = &mut known[char as usize % PLACES];
            if place.0 != char {
                let new = if case == Case::Upper { Charset::Utf8.to_upper(char) } else { Charset::Utf8.to_lower(char) };
                *place = (char, new);
            }
            place.1
        };
        // While each character keeps its length, as nearly all do, it is changed where it stands.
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
        Charset::Utf8.chars(&text[at..]).for_each(|char| Charset::Utf8.push(changed(char), out));
    }
}
